//! Notes on what was left out of a table, or may not do what its author expects.

use std::ops::RangeInclusive;

use itertools::{Itertools, chain};

use super::column::Column;
use super::sheet::Sheet;
use super::vocabulary::{Field, Spelling};
use crate::Number;

/// A note lists at most so many columns or lines.
const MAX_LISTED: usize = 20;

const DAYS: RangeInclusive<u32> = 1..=31;
const MONTHS: RangeInclusive<u32> = 1..=12;
const YEARS: RangeInclusive<u32> = 1900..=2100;

/// On the title, the columns and `skipped` lines that are not read, and the meanings that are a guess.
pub fn on_layout(sheet: &Sheet, skipped: &[usize]) -> Vec<String> {
    let is_text = |line: &str| line.contains(char::is_alphanumeric) && !line.starts_with("sep=");
    let has_title = sheet.text.lines().take(sheet.header.line - 1).any(is_text);
    let unread = sheet.free_columns().filter(|column| !column.heading.is_empty());
    let is_bare = |column: &&Column| column.resource(sheet.vocabulary).is_none();
    let guess = |&Spelling { field, names, .. }: &Spelling| {
        let column = sheet.column(field).filter(|column| field != Field::Name && !column.is_named(names))?;
        Some(format!("{column} is read as {}", names[0]))
    };
    chain!(
        has_title.then(|| format!("the text above line {} is not read", sheet.header.line)),
        listed("columns that are not read", unread),
        listed("columns that are taken for resources", sheet.amount_columns().filter(is_bare)),
        sheet.vocabulary.fields.iter().filter_map(guess),
        listed("lines that are taken for remarks or totals", skipped.iter()),
    )
    .collect()
}

fn listed(what: &str, items: impl Iterator<Item: std::fmt::Display>) -> Option<String> {
    let list = items.take(MAX_LISTED).join(", ");
    (!list.is_empty()).then(|| format!("{what}: {list}"))
}

/// If a column of times has a cell that looks like a calendar date, and none of that form that cannot be one.
pub fn on_dates(sheet: &Sheet, field: Field) -> Option<String> {
    let column = sheet.column(field)?;
    let date = sheet.sample(column).find(|cell| is_date(cell) == Some(true))?;
    let number: Number = date.parse().ok()?;
    sheet.sample(column).all(|cell| is_date(&cell) != Some(false)).then(|| {
        format!(
            "`{date}` in {column} looks like a calendar date, and is read as the number {number}; \
             for dates, write the time since the start"
        )
    })
}

fn is_in(range: RangeInclusive<u32>, text: &str) -> bool {
    text.trim().parse().is_ok_and(|number| range.contains(&number))
}

/// Whether a cell may be a date. `None` if it has neither the form `3/15` nor `20240315`.
fn is_date(cell: &str) -> Option<bool> {
    if let Some((left, right)) = cell.split_once('/') {
        let has_month = |month, other| is_in(MONTHS, month) && (is_in(DAYS, other) || is_in(YEARS, other));
        return Some(has_month(left, right) || has_month(right, left));
    }
    (cell.len() == 8 && cell.is_ascii())
        .then(|| is_in(YEARS, &cell[..4]) && is_in(MONTHS, &cell[4..6]) && is_in(DAYS, &cell[6..]))
}
