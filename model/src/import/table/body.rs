//! Which rows of a table are data. One that may be either data or a remark is an error.

use super::numbers::is_number;
use super::row::Row;
use super::sheet::Sheet;
use super::vocabulary::Field;
use crate::import::ReadError;
use crate::{MAX_JOBS, Number};

const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "subtotal", "sum", "average", "mean", "summe", "gesamt"];

#[derive(PartialEq)]
enum Kind {
    Data,
    /// It starts with `#`.
    Comment,
    /// A row of totals, or words in one cell and nothing else. No data may follow it.
    Footer,
}

/// What the rows of data so far have shown.
#[derive(Default)]
struct Seen {
    count: usize,
    /// Of the first field.
    sum: Number,
    named: usize,
    /// The line of the last row, if it alone has no name and is the sum of the others.
    unlabelled_total: Option<usize>,
}

impl Seen {
    /// What kind of row comes next, by its first entry.
    fn kind(&self, row: &Row) -> Result<Kind, ReadError> {
        let first = row.record.entries(0).next().unwrap_or_default();
        if first.starts_with(|character: char| character.is_ascii_digit()) {
            return Ok(Kind::Data);
        }
        let value = || row.number(row.sheet.first_field()).ok().flatten();
        if SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(first.trim_end_matches(':'))) {
            let cause = "this is labelled as a total, but is not that of the rows above; remove or rename it";
            let is_wrong = value().is_some_and(|value| value != self.sum && !self.is_mean(&value));
            return if is_wrong { Err(row.record.error(cause)) } else { Ok(Kind::Footer) };
        }
        // `Total repaint` may be a job.
        let word = first.split(' ').next().unwrap_or_default();
        if word.eq_ignore_ascii_case("total") || ["Σ", "∑"].contains(&word) {
            let is_total = self.count > 1 && value().is_none_or(|value| value == self.sum);
            return Ok(if is_total { Kind::Footer } else { Kind::Data });
        }
        let has_number = || is_number(row.text(row.sheet.first_field()));
        // `#3` and `#DIV/0!` are no comments.
        let is_code = |next: char| next.is_ascii_uppercase() || next.is_ascii_digit();
        let is_comment = |text: &str| text.starts_with(' ') || !text.starts_with(is_code) && !has_number();
        if first.strip_prefix('#').is_some_and(is_comment) {
            return Ok(Kind::Comment);
        }
        let is_sentence = first.contains(": ") || first.split(' ').count() > 3;
        let is_remark = is_sentence && row.record.entries(0).count() == 1 && !has_number();
        Ok(if is_remark { Kind::Footer } else { Kind::Data })
    }

    /// A mean may be rounded.
    fn is_mean(&self, value: &Number) -> bool {
        (value * Number::from(self.count) - &self.sum).abs() < self.count.into()
    }

    fn add(&mut self, row: &Row, value: &Number) {
        let has_name = !row.text(Field::Name).is_empty();
        let is_total = !has_name && self.count > 1 && self.named == self.count && *value == self.sum;
        self.unlabelled_total = is_total.then_some(row.record.line);
        (self.count, self.named) = (self.count + 1, self.named + usize::from(has_name));
        // Many different denominators would make an exact sum ever slower. Such a table has no totals.
        if self.sum.bits() < 200 {
            self.sum += value;
        }
    }
}

/// What `convert` makes of each row of data and its first field, and the lines that are no data.
pub fn read<T>(
    sheet: &Sheet,
    convert: impl Fn(&Row, Number) -> Result<T, ReadError>,
) -> Result<(Vec<T>, Vec<usize>), ReadError> {
    let (mut items, mut skipped, mut seen, mut footer) = (Vec::new(), Vec::new(), Seen::default(), None);
    for record in sheet.body() {
        let row = Row { sheet, record };
        let kind = seen.kind(&row)?;
        if kind != Kind::Data {
            footer = footer.or((kind == Kind::Footer).then_some(row.record.line));
            skipped.push(row.record.line);
            continue;
        }
        if let Some(line) = footer {
            let cause = "this looks like a remark or a total, but rows follow it; remove or rename it";
            return Err(ReadError::at(line, cause));
        }
        if items.len() == MAX_JOBS {
            return Err(row.record.error(format!("there are more than {MAX_JOBS} rows")));
        }
        row.check_shape()?;
        let value = row.required(sheet.first_field())?;
        seen.add(&row, &value);
        items.push(convert(&row, value)?);
    }
    if let Some(line) = seen.unlabelled_total {
        let cause = "this row has no name, and is the sum of the others; name it, or label it `total`";
        return Err(ReadError::at(line, cause));
    }
    if items.is_empty() {
        return Err(sheet.without_rows());
    }
    Ok((items, skipped))
}
