//! Calendar dates, which must not be read as the numbers that they look like.

use std::ops::RangeInclusive;

use super::sheet::Sheet;
use super::vocabulary::Field;
use crate::import::ReadError;

const DAYS: RangeInclusive<u32> = 1..=31;
const MONTHS: RangeInclusive<u32> = 1..=12;
const YEARS: RangeInclusive<u32> = 1900..=2100;

/// Fails if each fraction in a column may be a date such as `3/15`, or each of its entries one such as `20240315`.
pub fn refuse(sheet: &Sheet, field: Field) -> Result<(), ReadError> {
    let Some(column) = sheet.column(field) else { return Ok(()) };
    let all_dates = |is_candidate: fn(&str) -> bool, is_date: fn(&str) -> bool| {
        let mut records = sheet.body().filter(|record| is_candidate(record.cell(column.index)));
        let first = records.next().filter(|record| is_date(record.cell(column.index)))?;
        records.all(|record| is_date(record.cell(column.index))).then_some(first)
    };
    let slashed = sheet.text.contains('/').then(|| all_dates(|cell| cell.contains('/'), is_slashed_date));
    let Some(record) = slashed.flatten().or_else(|| all_dates(|cell| !cell.is_empty(), is_compact_date))
    else {
        return Ok(());
    };
    let date = record.cell(column.index);
    let number = if date.contains('/') { date.replace('/', "e0/") } else { format!("{date}e0") };
    Err(record.error(format!(
        "column {column}: `{date}` may be a calendar date. For dates, write the time since the start; \
         if it is a number, write it as a decimal or as {number}"
    )))
}

fn is_in(range: RangeInclusive<u32>, text: &str) -> bool {
    text.trim().parse().is_ok_and(|number| range.contains(&number))
}

fn is_slashed_date(cell: &str) -> bool {
    let has_month = |month, other| is_in(MONTHS, month) && (is_in(DAYS, other) || is_in(YEARS, other));
    cell.split_once('/').is_some_and(|(left, right)| has_month(left, right) || has_month(right, left))
}

fn is_compact_date(cell: &str) -> bool {
    cell.len() == 8
        && cell.is_ascii()
        && is_in(YEARS, &cell[..4])
        && is_in(MONTHS, &cell[4..6])
        && is_in(DAYS, &cell[6..])
}
