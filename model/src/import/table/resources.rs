//! Which column of the jobs goes with which column of the supplies.

use super::TableError;
use super::sheet::Sheet;

/// Headings of a column that may only number the rows.
const COUNTERS: [&str; 10] =
    ["no", "nr", "n", "number", "row", "index", "id", "supply", "delivery", "resource"];

/// A column, and what tells its resource from the others.
#[derive(Clone)]
struct Keyed {
    key: String,
    column: usize,
}

/// A table's columns that may be resources.
struct Candidates {
    /// Their headings say so, as `a1` and `Demand steel` do.
    marked: Vec<Keyed>,
    /// They have numbers and a name, such as `steel`.
    bare: Vec<Keyed>,
}

impl Candidates {
    fn of(sheet: &Sheet) -> Self {
        let mut columns: Vec<_> =
            sheet.free_columns().filter(|&column| !sheet.headings[column].name().is_empty()).collect();
        // A column such as `supply note` holds no amounts.
        let is_numbered = |column: usize| {
            sheet.headings[column].resource(sheet.vocabulary).is_some_and(|key| !is_name(&key))
        };
        columns.retain(|&column| is_numbered(column) || sheet.is_numeric(column));
        if columns.len() > 1 {
            columns.retain(|&column| {
                !(sheet.headings[column].is_named(&COUNTERS) && sheet.numbers_rows(column))
            });
        }
        let mut candidates = Self { marked: Vec::new(), bare: Vec::new() };
        for column in columns {
            match sheet.headings[column].resource(sheet.vocabulary) {
                Some(key) => candidates.marked.push(Keyed { key, column }),
                None => candidates.bare.push(Keyed { key: sheet.headings[column].name(), column }),
            }
        }
        candidates
    }

    /// All of them under their whole headings.
    fn by_heading(&self, sheet: &Sheet) -> Vec<Keyed> {
        let keyed = |found: &Keyed| Keyed { key: sheet.headings[found.column].name(), column: found.column };
        self.marked.iter().chain(&self.bare).map(keyed).collect()
    }
}

fn is_name(key: &str) -> bool {
    key.contains(char::is_alphabetic)
}

fn has(columns: &[Keyed], key: &str) -> bool {
    columns.iter().any(|found| found.key == key)
}

fn sorted(columns: impl IntoIterator<Item = Keyed>) -> Vec<Keyed> {
    let mut columns: Vec<_> = columns.into_iter().collect();
    columns.sort_by_key(|found| (found.key.parse::<u64>().ok(), found.key.clone()));
    columns
}

fn headings(sheet: &Sheet, columns: &[Keyed]) -> String {
    columns
        .iter()
        .map(|found| format!("`{}`", sheet.headings[found.column].text))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Whether two sorted lists name the same resources.
fn correspond(demands: &[Keyed], amounts: &[Keyed]) -> bool {
    // One table may count its resources from 0 and the other from 1.
    let is_counted = |columns: &[Keyed]| {
        (0..2).any(|first| columns.iter().zip(first..).all(|(found, number)| found.key == number.to_string()))
    };
    let are_same = demands.iter().zip(amounts).all(|(demand, amount)| demand.key == amount.key);
    match (demands, amounts) {
        ([demand], [amount]) => are_same || !is_name(&demand.key) || !is_name(&amount.key),
        _ if demands.is_empty() || demands.len() != amounts.len() => false,
        _ => {
            demands.windows(2).all(|pair| pair[0].key != pair[1].key)
                && (are_same || is_counted(demands) && is_counted(amounts))
        }
    }
}

/// The marked columns, and the bare ones that the other table names.
fn by_keys(jobs: &Candidates, supplies: &Candidates) -> (Vec<Keyed>, Vec<Keyed>) {
    let is_resource = |found: &Keyed| {
        has(&supplies.marked, &found.key) || jobs.marked.is_empty() && has(&supplies.bare, &found.key)
    };
    let demands =
        sorted(jobs.marked.iter().chain(jobs.bare.iter().filter(|found| is_resource(found))).cloned());
    let is_only_one = supplies.marked.is_empty() && supplies.bare.len() == 1;
    let named = supplies.bare.iter().filter(|found| is_only_one || has(&demands, &found.key));
    (demands.clone(), sorted(supplies.marked.iter().chain(named).cloned()))
}

/// The columns with the same heading in both tables, such as `A`, `B` and `C`, if no marked one is left over.
fn by_headings(tables: [(&Sheet, &Candidates); 2]) -> Option<(Vec<Keyed>, Vec<Keyed>)> {
    let all = tables.map(|(sheet, candidates)| candidates.by_heading(sheet));
    let [demands, amounts] =
        [0, 1].map(|side| sorted(all[side].iter().filter(|found| has(&all[1 - side], &found.key)).cloned()));
    let covers = |side: usize, shared: &[Keyed]| {
        tables[side].1.marked.iter().all(|marked| shared.iter().any(|found| found.column == marked.column))
    };
    (covers(0, &demands) && covers(1, &amounts) && correspond(&demands, &amounts))
        .then_some((demands, amounts))
}

/// Sets the columns of both tables' resources, in the order of their numbers or names.
pub fn match_columns(jobs: &mut Sheet, supplies: Option<&mut Sheet>) -> Result<(), TableError> {
    let error = |cause: String| Err(TableError::Jobs(jobs.header_error(cause)));
    let of_jobs = Candidates::of(jobs);
    let Some(supplies) = supplies else {
        let cause =
            format!("there are demands in {}, but no table of supplies", headings(jobs, &of_jobs.marked));
        return if of_jobs.marked.is_empty() { Ok(()) } else { error(cause) };
    };
    let of_supplies = Candidates::of(supplies);
    let (mut demands, mut amounts) = by_keys(&of_jobs, &of_supplies);
    if !correspond(&demands, &amounts) {
        let Some(shared) = by_headings([(jobs, &of_jobs), (supplies, &of_supplies)]) else {
            if amounts.is_empty() {
                return Err(TableError::Supplies(
                    supplies.header_error("no column holds amounts; name it `amount`, or as in the jobs"),
                ));
            }
            let found = if demands.is_empty() {
                "no column, such as `a` or `demand`".to_owned()
            } else {
                headings(jobs, &demands)
            };
            return error(format!(
                "the demands are in {found}, and that does not match the supplies in {}",
                headings(supplies, &amounts)
            ));
        };
        (demands, amounts) = shared;
    }

    for (demand, amount) in demands.iter().zip(&amounts) {
        let (demand, amount) = (&jobs.headings[demand.column], &supplies.headings[amount.column]);
        if !demand.aside.is_empty()
            && !amount.aside.is_empty()
            && is_name(&demand.aside)
            && demand.aside != amount.aside
        {
            return error(format!(
                "`{}` and the supplies' `{}` seem to be in different units",
                demand.text, amount.text
            ));
        }
    }
    // Where the supplies go by bare names, another name that both tables have may be one more resource.
    let unused = |bare: &[Keyed], used: &[Keyed]| {
        bare.iter()
            .filter(|found| used.iter().all(|taken| taken.column != found.column))
            .cloned()
            .collect::<Vec<_>>()
    };
    let left = if of_supplies.marked.is_empty() { unused(&of_supplies.bare, &amounts) } else { Vec::new() };
    for found in unused(&of_jobs.bare, &demands) {
        if let Some(twin) = left.iter().find(|other| {
            strsim::damerau_levenshtein(&other.key, &found.key) <= usize::from(found.key.len() > 3)
        }) {
            let (own, twin) = (&jobs.headings[found.column].text, &supplies.headings[twin.column].text);
            return error(format!(
                "`{own}` may be a demand for the supplies' `{twin}`; name it `demand {twin}`, or remove one of them"
            ));
        }
    }
    jobs.amounts = demands.iter().map(|found| found.column).collect();
    supplies.amounts = amounts.iter().map(|found| found.column).collect();
    Ok(())
}
