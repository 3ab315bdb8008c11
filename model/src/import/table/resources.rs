//! Which column of the jobs goes with which column of the supplies.

use itertools::{Itertools, chain};

use super::column::Column;
use super::error::TableError;
use super::sheet::Sheet;

/// Headings of a column that may only number the rows.
const COUNTERS: [&str; 10] =
    ["no", "nr", "n", "number", "row", "index", "id", "supply", "delivery", "resource"];

/// A column, and what tells its resource from the others.
#[derive(Clone)]
struct Keyed<'a> {
    key: String,
    column: &'a Column,
}

/// The columns of the demands and those of the amounts, each in the order of their keys.
type Pairing<'a> = (Vec<Keyed<'a>>, Vec<Keyed<'a>>);

/// A table's columns that may be resources.
#[derive(Default)]
struct Candidates<'a> {
    /// Their headings say so, as `a1` and `Demand steel` do.
    marked: Vec<Keyed<'a>>,
    /// They have numbers and a name, such as `steel`.
    bare: Vec<Keyed<'a>>,
}

impl<'a> Candidates<'a> {
    fn of(sheet: &'a Sheet) -> Self {
        let mut columns = sheet.free_columns().filter(|column| !column.name().is_empty()).collect_vec();
        // A column such as `supply note` holds no amounts.
        let is_numbered =
            |column: &Column| column.resource(sheet.vocabulary).is_some_and(|key| !is_name(&key));
        columns.retain(|column| is_numbered(column) || sheet.is_numeric(column));
        if columns.len() > 1 {
            let counts_from = |column, first| {
                sheet.sample(column).zip(first..).all(|(entry, row)| entry.parse() == Ok::<usize, _>(row))
            };
            columns.retain(|column| {
                !(column.is_named(&COUNTERS) && (0..2).any(|first| counts_from(column, first)))
            });
        }
        let mut candidates = Self::default();
        for column in columns {
            match column.resource(sheet.vocabulary) {
                Some(key) => candidates.marked.push(Keyed { key, column }),
                None => candidates.bare.push(Keyed { key: column.name(), column }),
            }
        }
        candidates
    }

    fn columns(&self) -> impl Iterator<Item = &'a Column> {
        chain(&self.marked, &self.bare).map(|found| found.column)
    }

    /// The columns with the same heading in the other table, unless that leaves a marked one over.
    fn shared_with(&self, other: &Self) -> Option<Vec<Keyed<'a>>> {
        let names = other.columns().map(Column::name).collect_vec();
        let by_heading = self.columns().map(|column| Keyed { key: column.name(), column });
        let is_complete = self.marked.iter().all(|found| names.contains(&found.column.name()));
        is_complete.then(|| sorted(by_heading.filter(|found| names.contains(&found.key))))
    }

    fn bare_outside(&self, used: &[Keyed]) -> impl Iterator<Item = &Keyed<'a>> {
        self.bare.iter().filter(|found| used.iter().all(|taken| taken.column.index != found.column.index))
    }
}

fn is_name(key: &str) -> bool {
    key.contains(char::is_alphabetic)
}

fn has(columns: &[Keyed], key: &str) -> bool {
    columns.iter().any(|found| found.key == key)
}

fn sorted<'a>(columns: impl Iterator<Item = Keyed<'a>>) -> Vec<Keyed<'a>> {
    columns.sorted_by_key(|found| (found.key.parse::<u64>().ok(), found.key.clone())).collect()
}

fn headings(columns: &[Keyed]) -> String {
    columns.iter().map(|found| found.column).join(", ")
}

/// Whether both sides name the same resources.
fn corresponds((demands, amounts): &Pairing) -> bool {
    // One table may count its resources from 0 and the other from 1.
    let is_counted = |columns: &[Keyed]| {
        (0..2).any(|first| columns.iter().zip(first..).all(|(found, number)| found.key == number.to_string()))
    };
    let are_same = demands.iter().zip(amounts).all(|(demand, amount)| demand.key == amount.key);
    match (&demands[..], &amounts[..]) {
        ([demand], [amount]) => are_same || !is_name(&demand.key) || !is_name(&amount.key),
        _ if demands.is_empty() || demands.len() != amounts.len() => false,
        _ if are_same => demands.windows(2).all(|pair| pair[0].key != pair[1].key),
        _ => is_counted(demands) && is_counted(amounts),
    }
}

/// The marked columns, and the bare ones that the other table names.
fn by_keys<'a>(jobs: &Candidates<'a>, supplies: &Candidates<'a>) -> Pairing<'a> {
    let is_demand = |found: &&Keyed| {
        has(&supplies.marked, &found.key) || jobs.marked.is_empty() && has(&supplies.bare, &found.key)
    };
    let demands = sorted(chain(&jobs.marked, jobs.bare.iter().filter(is_demand)).cloned());
    let is_only_one = supplies.marked.is_empty() && supplies.bare.len() == 1;
    let is_amount = |found: &&Keyed| is_only_one || has(&demands, &found.key);
    let amounts = sorted(chain(&supplies.marked, supplies.bare.iter().filter(is_amount)).cloned());
    (demands, amounts)
}

/// Fails if a pairing may be one in different units, or may have missed a resource.
fn check(jobs: &Candidates, supplies: &Candidates, (demands, amounts): &Pairing) -> Result<(), String> {
    for (demand, amount) in demands.iter().zip(amounts) {
        let (demand, amount) = (demand.column, amount.column);
        if is_name(&demand.aside) && !amount.aside.is_empty() && demand.aside != amount.aside {
            return Err(format!("{demand} and the supplies' {amount} seem to be in different units"));
        }
    }
    // Where the supplies go by bare names, another name that both tables have may be one more resource.
    let left = supplies.bare_outside(amounts).filter(|_| supplies.marked.is_empty()).collect_vec();
    for (own, twin) in jobs.bare_outside(demands).cartesian_product(left) {
        if strsim::damerau_levenshtein(&own.key, &twin.key) <= usize::from(own.key.len() > 3) {
            let (own, twin) = (own.column, &twin.column.heading);
            return Err(format!(
                "{own} may be a demand for the supplies' `{twin}`; name it `demand {twin}`, or remove one of them"
            ));
        }
    }
    Ok(())
}

/// Sets the columns of both tables' resources, in the order of their numbers or names.
pub fn match_columns(jobs: &mut Sheet, supplies: Option<&mut Sheet>) -> Result<(), TableError> {
    let error = |cause: String| TableError::Jobs(jobs.header.error(cause));
    let of_jobs = Candidates::of(jobs);
    let Some(supplies) = supplies else {
        let cause = format!("there are demands in {}, but no table of supplies", headings(&of_jobs.marked));
        return if of_jobs.marked.is_empty() { Ok(()) } else { Err(error(cause)) };
    };
    let of_supplies = Candidates::of(supplies);
    let mismatch = |(demands, amounts): &Pairing| {
        if amounts.is_empty() {
            let cause = "no column holds amounts; name it `amount`, or as in the jobs";
            return TableError::Supplies(supplies.header.error(cause));
        }
        let demands =
            if demands.is_empty() { "no column, such as `a` or `demand`" } else { &headings(demands) };
        error(format!(
            "the demands are in {demands}, and that does not match the supplies in {}",
            headings(amounts)
        ))
    };
    let mut pairing = by_keys(&of_jobs, &of_supplies);
    if !corresponds(&pairing) {
        // Whole headings match where a marker is a name, as in `A`, `B` and `C`.
        let by_headings = of_jobs.shared_with(&of_supplies).zip(of_supplies.shared_with(&of_jobs));
        pairing = by_headings.filter(corresponds).ok_or_else(|| mismatch(&pairing))?;
    }
    check(&of_jobs, &of_supplies, &pairing).map_err(error)?;
    let indices = |columns: Vec<Keyed>| columns.iter().map(|found| found.column.index).collect();
    (jobs.amounts, supplies.amounts) = (indices(pairing.0), indices(pairing.1));
    Ok(())
}
