//! Which column of the jobs goes with which column of the supplies.

use super::TableError;
use super::sheet::Sheet;

/// A column, and what tells its resource from the others.
type Keyed = (String, usize);

/// The columns whose headings say that they are resources, such as `a1` or `Demand steel`.
fn marked(sheet: &Sheet) -> Vec<Keyed> {
    let keyed = |column: usize| Some((sheet.headings[column].resource(sheet.vocabulary)?, column));
    // A column such as `supply note` holds no amounts.
    let is_plausible =
        |(key, column): &Keyed| !key.contains(char::is_alphabetic) || sheet.is_numeric(*column);
    sheet.free_columns().filter_map(keyed).filter(is_plausible).collect()
}

/// The columns that have nothing but a name, such as `steel`.
fn bare(sheet: &Sheet) -> Vec<Keyed> {
    let named = sheet.free_columns().map(|column| (sheet.headings[column].joined(), column));
    named
        .filter(|(key, column)| {
            !key.is_empty() && sheet.headings[*column].resource(sheet.vocabulary).is_none()
        })
        .collect()
}

fn headings(sheet: &Sheet, columns: &[Keyed]) -> String {
    columns
        .iter()
        .map(|(_, column)| format!("`{}`", sheet.headings[*column].text))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Sets the columns of both tables' resources, in the order of their numbers or names.
pub fn match_columns(jobs: &mut Sheet, supplies: Option<&mut Sheet>) -> Result<(), TableError> {
    let mut demands = marked(jobs);
    let Some(supplies) = supplies else {
        let cause = format!("there are demands in {}, but no table of supplies", headings(jobs, &demands));
        return if demands.is_empty() { Ok(()) } else { Err(TableError::Jobs(jobs.header_error(cause))) };
    };
    let mut amounts = marked(supplies);
    // A bare name is a resource if the other table has it too, unless both mark their resources.
    let (mut job_names, mut supply_names) = (bare(jobs), bare(supplies));
    supply_names.retain(|(_, column)| supplies.is_numeric(*column));
    let has = |columns: &[Keyed], key: &str| columns.iter().any(|(known, _)| known == key);
    job_names.retain(|(key, _)| has(&amounts, key) || demands.is_empty() && has(&supply_names, key));
    demands.extend(job_names);
    let is_only_one = amounts.is_empty() && demands.len() == 1 && supply_names.len() == 1;
    amounts.extend(supply_names.into_iter().filter(|(key, _)| is_only_one || has(&demands, key)));

    for columns in [&mut demands, &mut amounts] {
        columns.sort_by_key(|(key, _)| (key.parse::<u64>().ok(), key.clone()));
    }
    if amounts.is_empty() {
        return Err(TableError::Supplies(
            supplies.header_error("no column holds amounts; name it `amount`, or as in the jobs"),
        ));
    }
    let keys = |columns: &[Keyed]| columns.iter().map(|(key, _)| key.clone()).collect::<Vec<_>>();
    // One table may count its resources from 0 and the other from 1.
    let is_counted = |columns: &[Keyed]| {
        (0..2).any(|first| {
            keys(columns).into_iter().eq((first..first + columns.len()).map(|number| number.to_string()))
        })
    };
    let is_unnamed = |columns: &[Keyed]| !columns[0].0.contains(char::is_alphabetic);
    let is_match = demands.len() == amounts.len()
        && keys(&demands).windows(2).all(|pair| pair[0] != pair[1])
        && (keys(&demands) == keys(&amounts)
            || is_counted(&demands) && is_counted(&amounts)
            || demands.len() == 1 && (is_only_one || is_unnamed(&demands) || is_unnamed(&amounts)));
    if !is_match {
        let found = if demands.is_empty() {
            "no column, such as `a` or `demand`".to_owned()
        } else {
            headings(jobs, &demands)
        };
        let cause = format!(
            "the demands are in {found}, and that does not match the supplies in {}",
            headings(supplies, &amounts)
        );
        return Err(TableError::Jobs(jobs.header_error(cause)));
    }
    jobs.amounts = demands.into_iter().map(|(_, column)| column).collect();
    supplies.amounts = amounts.into_iter().map(|(_, column)| column).collect();
    Ok(())
}
