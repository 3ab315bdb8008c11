//! Calendar dates that happen to read as numbers.

use std::ops::RangeInclusive;

const DAYS: RangeInclusive<u32> = 1..=31;
const MONTHS: RangeInclusive<u32> = 1..=12;
const YEARS: RangeInclusive<u32> = 1900..=2100;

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

/// The first cell that looks like a date, unless another of such a form cannot be one.
pub fn first_date(cells: &[String]) -> Option<&str> {
    let first = cells.iter().find(|cell| is_date(cell) == Some(true))?;
    cells.iter().all(|cell| is_date(cell) != Some(false)).then_some(first)
}
