//! Notes on what was left out of a table, or may not do what its author expects.

use itertools::{Itertools, chain};

use super::column::Column;
use super::sheet::Sheet;
use super::vocabulary::{Field, Spelling};

/// A note lists at most so many columns or lines.
const MAX_LISTED: usize = 20;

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
