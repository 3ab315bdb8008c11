//! Which row is the header, under which separator, and which of its columns holds which field.

use super::column::Column;
use super::numbers::is_number;
use super::records::{Record, records};
use super::vocabulary::{Field, Spelling, Vocabulary};
use crate::MAX_RESOURCES;
use crate::import::ReadError;

/// The comma comes last, so that `1,5` in a single column is one number.
const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];
/// The header is among the first so many rows.
const MAX_TITLE_ROWS: usize = 100;
const MAX_COLUMNS: usize = 10 * MAX_RESOURCES;

/// The row that names the most fields, under any separator.
pub fn find<'a>(text: &'a str, vocabulary: &Vocabulary) -> Result<Record<'a>, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::new("the file is empty"));
    }
    let (mut best, mut best_score) = (None, 0);
    for separator in SEPARATORS {
        for record in records(text, separator).take(MAX_TITLE_ROWS) {
            let score = score(&record, vocabulary);
            if score > best_score {
                (best, best_score) = (Some(record), score);
            } else if best.as_ref().is_some_and(|header| header.separator == separator)
                && record.raw.iter().take(MAX_COLUMNS).any(|cell| is_number(cell.trim()))
            {
                // Below a header and a row of numbers, no better header can come.
                break;
            }
        }
    }
    let header = best.ok_or_else(|| {
        ReadError::new(format!("no row of headings names a column of {}", vocabulary.needs))
    })?;
    if header.raw.len() > MAX_COLUMNS {
        return Err(header.error(format!("there are more than {MAX_COLUMNS} columns")));
    }
    Ok(header)
}

pub fn columns(header: &Record) -> Vec<Column> {
    header.raw.iter().take(MAX_COLUMNS).enumerate().map(Column::new).collect()
}

/// How much a row looks like a header; 0 without the first field.
fn score(record: &Record, vocabulary: &Vocabulary) -> usize {
    let mut columns = columns(record);
    let filled = columns.iter().filter(|column| !column.heading.is_empty()).count();
    // Under the wrong separator, a whole line is one heading with many words.
    let foreign = if columns.len() > 1 { &[';', '\t', '|'][..] } else { &[';', '\t', '|', ','] };
    columns.retain(|column| !column.heading.contains(foreign));
    let points = |spelling: &Spelling| match columns.iter().any(|column| column.is_named(spelling.names)) {
        true => 3,
        false => usize::from(columns.iter().any(|column| column.suggests(spelling.hints))),
    };
    match points(&vocabulary.fields[0]) {
        0 => 0,
        _ => filled + vocabulary.fields.iter().map(points).sum::<usize>(),
    }
}

/// Each field that the table has, with the index of its column. Names go before hints.
pub fn assign(columns: &[Column], vocabulary: &Vocabulary) -> Result<Vec<(Field, usize)>, String> {
    let mut assigned = Vec::new();
    for is_named in [true, false] {
        // The first field's hints are the vaguest, so it chooses last.
        for &Spelling { field, names, hints } in vocabulary.fields.iter().rev() {
            let is_free = |column: &&Column| {
                assigned.iter().all(|&(taken, index)| taken != field && index != column.index)
            };
            let fits = |column: &&Column| match field {
                _ if is_named => column.is_named(names),
                Field::Name => column.is_named(hints),
                Field::Time => column.suggests(hints),
                _ => column.suggests(hints) && column.resource(vocabulary).is_none(),
            };
            let mut found = columns.iter().filter(is_free).filter(fits);
            match (found.next(), found.next()) {
                (Some(first), Some(second)) if field != Field::Name => {
                    return Err(format!("the columns {first} and {second} may mean the same; rename one"));
                }
                (first, _) => assigned.extend(first.map(|column| (field, column.index))),
            }
        }
    }
    if assigned.iter().all(|&(field, _)| field != vocabulary.fields[0].field) {
        return Err(format!("there is no column of {}", vocabulary.needs));
    }
    Ok(assigned)
}
