//! One table: its columns with their meanings, and the records below its header.

use std::cell::OnceCell;

use itertools::Itertools;

use super::column::Column;
use super::header;
use super::numbers::{DecimalMark, Reading, is_number, reading};
use super::records::{Record, records};
use super::vocabulary::{Field, Vocabulary};
use crate::import::ReadError;

/// So many rows show what kind of entries a column has.
const SAMPLE_ROWS: usize = 1000;

pub struct Sheet<'a> {
    pub text: &'a str,
    pub vocabulary: &'static Vocabulary,
    pub header: Record<'a>,
    pub columns: Vec<Column>,
    /// The index of each field's column.
    fields: Vec<(Field, usize)>,
    /// The index of each resource's column.
    pub amounts: Vec<usize>,
    /// As the user gives it, or else as the numbers show it.
    decimal_mark: OnceCell<Option<DecimalMark>>,
}

impl<'a> Sheet<'a> {
    pub fn new(
        text: &'a str,
        vocabulary: &'static Vocabulary,
        mark: Option<DecimalMark>,
    ) -> Result<Self, ReadError> {
        let header = header::find(text, vocabulary)?;
        let columns = header::columns(&header);
        let fields = header::assign(&columns, vocabulary).map_err(|cause| header.error(cause))?;
        let decimal_mark = if mark.is_some() { OnceCell::from(mark) } else { OnceCell::new() };
        let sheet = Self { text, vocabulary, header, columns, fields, amounts: Vec::new(), decimal_mark };
        if sheet.body().next().is_some() { Ok(sheet) } else { Err(sheet.without_rows()) }
    }

    pub fn without_rows(&self) -> ReadError {
        self.header.error("no rows follow the headings")
    }

    /// The field that every row of data has: a job's length, or a supply's date.
    pub fn first_field(&self) -> Field {
        self.vocabulary.fields[0].field
    }

    pub fn column(&self, field: Field) -> Option<&Column> {
        self.fields.iter().find(|(known, _)| *known == field).map(|&(_, index)| &self.columns[index])
    }

    /// The columns that have no meaning so far.
    pub fn free_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| {
            self.fields.iter().all(|&(_, taken)| taken != column.index)
                && !self.amounts.contains(&column.index)
        })
    }

    pub fn amount_columns(&self) -> impl ExactSizeIterator<Item = &Column> {
        self.amounts.iter().map(|&index| &self.columns[index])
    }

    /// The columns that are read as numbers, but for those of the given fields.
    pub fn numeric_columns(&self, except: &[Field]) -> impl Iterator<Item = &Column> {
        let fields = self.fields.iter().filter(|(field, _)| *field != Field::Name && !except.contains(field));
        fields.map(|&(_, index)| &self.columns[index]).chain(self.amount_columns())
    }

    /// The records below the header, without those that repeat it.
    pub fn body(&self) -> impl Iterator<Item = Record<'a>> {
        records(self.text, self.header.separator)
            .filter(|record| record.line > self.header.line && record.raw != self.header.raw)
    }

    /// The first entries of a column.
    pub fn sample(&self, column: &Column) -> impl Iterator<Item = String> {
        self.body().take(SAMPLE_ROWS).map(|record| record.cell(column.index).to_owned())
    }

    pub fn is_numeric(&self, column: &Column) -> bool {
        self.sample(column).any(|entry| is_number(&entry))
    }

    /// The mark that the table's other numbers agree on. Without any, a file with commas between its
    /// cells, or with one column, is taken to have decimal points if `doubtful` has a point.
    pub fn decimal_mark(&self, doubtful: &str) -> Option<DecimalMark> {
        let marks_in = |record: Record<'a>| {
            self.numeric_columns(&[]).filter_map(move |column| match reading(record.cell(column.index)) {
                Reading::Under(mark, _) => Some(mark),
                _ => None,
            })
        };
        let shown = self.decimal_mark.get_or_init(|| self.body().flat_map(marks_in).all_equal_value().ok());
        let has_points = (self.header.separator == b',' || self.columns.len() == 1) && doubtful.contains('.');
        shown.or(has_points.then_some(DecimalMark::Point))
    }
}
