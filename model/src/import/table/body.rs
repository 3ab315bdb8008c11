//! Which rows of a table are data. One that may be either data or a remark is an error.

use super::column::Field;
use super::row::{Kind, Row};
use super::sheet::Sheet;
use crate::import::ReadError;
use crate::{MAX_JOBS, Number};

/// What the rows so far have shown.
#[derive(Default)]
struct Seen {
    count: usize,
    /// Of the first field.
    sum: Number,
    named: usize,
    /// A sentence or a row of totals, after which no data may come.
    end: Option<usize>,
    /// The last row, if it alone has no name and is the sum of the others.
    unlabelled_total: Option<usize>,
    skipped: Vec<usize>,
}

impl Seen {
    fn is_data(&mut self, row: &Row) -> Result<bool, ReadError> {
        let value = || row.number(row.sheet.vocabulary.fields[0].0).ok().flatten();
        let kind = row.kind();
        if kind == Kind::Data
            || kind == Kind::PerhapsSummary
                && (self.count < 2 || value().is_some_and(|value| value != self.sum))
        {
            return match self.end {
                Some(line) => Err(ReadError::at(
                    line,
                    "this looks like a remark or a total, but rows follow it; remove or rename it",
                )),
                None if self.count == MAX_JOBS => {
                    Err(row.error(format!("there are more than {MAX_JOBS} rows")))
                }
                None => Ok(true),
            };
        }
        // A mean may be rounded.
        let is_mean =
            |value: &Number| (value * Number::from(self.count) - &self.sum).abs() < self.count.into();
        if kind == Kind::Summary && value().is_some_and(|value| value != self.sum && !is_mean(&value)) {
            return Err(row.error(
                "this is labelled as a total, but is not that of the rows above; remove or rename it",
            ));
        }
        self.end = self.end.or((kind != Kind::Comment).then_some(row.line));
        self.skipped.push(row.line);
        Ok(false)
    }

    fn add(&mut self, row: &Row, value: &Number) {
        let has_name = !row.text(Field::Name).is_empty();
        let is_total = !has_name && self.count > 1 && self.named == self.count && *value == self.sum;
        self.unlabelled_total = is_total.then_some(row.line);
        (self.count, self.named) = (self.count + 1, self.named + usize::from(has_name));
        // Many different denominators would make an exact sum ever slower. Such a table has no totals.
        if self.sum.bits() < 200 {
            self.sum += value;
        }
    }
}

impl Sheet<'_> {
    /// What `convert` makes of each row of data and its first field, and notes on what was left out.
    pub fn read<T>(
        &self,
        convert: impl Fn(&Row, Number) -> Result<T, ReadError>,
    ) -> Result<(Vec<T>, Vec<String>), ReadError> {
        let (mut items, mut seen) = (Vec::new(), Seen::default());
        self.body(|row, source| {
            if seen.is_data(row)? {
                row.check_shape(source)?;
                let value = row.required(self.vocabulary.fields[0].0)?;
                seen.add(row, &value);
                items.push(convert(row, value)?);
            }
            Ok(true)
        })?;
        if let Some(line) = seen.unlabelled_total {
            return Err(ReadError::at(
                line,
                "this row has no name, and is the sum of the others; name it, or label it `total`",
            ));
        }
        if items.is_empty() {
            return Err(self.header_error("no rows follow the headings"));
        }
        let lines =
            seen.skipped.iter().take(20).map(usize::to_string).reduce(|list, line| format!("{list}, {line}"));
        Ok((
            items,
            self.notes()
                .chain(lines.map(|list| format!("lines that are taken for remarks or totals: {list}")))
                .collect(),
        ))
    }
}
