//! One row of a table, and the numbers in its cells.

use std::fmt::Display;

use csv::StringRecord;

use super::column::Field;
use super::numbers::{DecimalMark, Reading, is_number, reading};
use super::records::cell;
use super::sheet::Sheet;
use crate::Number;
use crate::import::ReadError;

const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "subtotal", "sum", "average", "mean", "summe", "gesamt"];

pub struct Row<'a> {
    pub sheet: &'a Sheet<'a>,
    pub record: &'a StringRecord,
    pub line: usize,
}

#[derive(PartialEq)]
pub enum Kind {
    Data,
    /// It starts with `#`.
    Comment,
    /// It is labelled like a row of totals.
    Summary,
    /// Its label starts like that, but might be a job's name.
    PerhapsSummary,
    /// It has words in one cell, and nothing else.
    Sentence,
}

impl Row<'_> {
    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::at(self.line, cause)
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.record.len()).map(|column| cell(self.record, column))
    }

    /// What kind of row this is, by its first entry.
    pub fn kind(&self) -> Kind {
        let first = self.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
        if first.starts_with(|character: char| character.is_ascii_digit()) {
            return Kind::Data;
        }
        let has_number = || is_number(self.text(self.sheet.vocabulary.fields[0].0));
        // `#3` and `#DIV/0!` are no comments.
        let is_comment =
            |text: &str| !text.starts_with(|next: char| next.is_ascii_uppercase() || next.is_ascii_digit());
        let is_alone = || self.cells().filter(|cell| !cell.is_empty()).count() == 1;
        if SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(first.trim_end_matches(':'))) {
            Kind::Summary
        } else if first
            .split(' ')
            .next()
            .is_some_and(|word| word.eq_ignore_ascii_case("total") || ["Σ", "∑"].contains(&word))
        {
            Kind::PerhapsSummary
        } else if first
            .strip_prefix('#')
            .is_some_and(|text| text.starts_with(' ') || is_comment(text) && !has_number())
        {
            Kind::Comment
        } else if (first.contains(": ") || first.split(' ').count() > 3) && is_alone() && !has_number() {
            Kind::Sentence
        } else {
            Kind::Data
        }
    }

    pub fn check_shape(&self, source: &str) -> Result<(), ReadError> {
        let (sheet, cells) = (self.sheet, self.record.len());
        let columns = sheet.headings.len();
        let swallows_rows = |cell: &str| {
            cell.lines()
                .skip(1)
                .any(|line| line.bytes().filter(|&byte| byte == sheet.separator).count() + 1 >= columns)
        };
        if source.trim_end().contains('\n')
            && (source.matches('"').count() % 2 == 1 || self.record.iter().any(swallows_rows))
        {
            return Err(self.error("a quote opens here, and the rows below are inside it"));
        }
        if self.cells().skip(columns).any(|cell| !cell.is_empty()) {
            let hint = if sheet.separator == b',' {
                "; a cell with a comma needs quotes, with no blank before them"
            } else {
                ""
            };
            return Err(self.error(format!("the row has {cells} cells, and the header {columns}{hint}")));
        }
        let is_optional = |column: &usize| {
            [Field::Machine, Field::Rate].iter().any(|&field| sheet.column(field) == Some(*column))
        };
        match (cells < columns)
            .then(|| sheet.numeric_columns().find(|column| *column >= cells && !is_optional(column)))
            .flatten()
        {
            Some(column) => {
                Err(self.error(format!("the row ends before the column `{}`", sheet.headings[column].text)))
            }
            None => Ok(()),
        }
    }

    pub fn text(&self, field: Field) -> &str {
        self.sheet.column(field).map_or("", |column| cell(self.record, column))
    }

    fn parse(&self, text: &str, column: usize, may_be_negative: bool) -> Result<Number, ReadError> {
        let error =
            |cause: String| self.error(format!("column `{}`: {cause}", self.sheet.headings[column].text));
        let number = match reading(text) {
            Reading::Certain(number) | Reading::Under(_, number) => number,
            Reading::Neither(cause) => return Err(error(cause)),
            Reading::Either(point, comma) => match self.sheet.decimal_mark(text) {
                Some(DecimalMark::Point) => point,
                Some(DecimalMark::Comma) => comma,
                None => {
                    let (point, comma) = (point.to_f64(), comma.to_f64());
                    return Err(error(format!(
                        "`{text}` may be {point} or {comma}; set `decimal` to point or comma"
                    )));
                }
            },
        };
        if number.is_negative() && !may_be_negative {
            Err(error(format!("{text:.40} is negative")))
        } else {
            Ok(number)
        }
    }

    /// `None` without the column, or in an empty cell.
    pub fn number(&self, field: Field) -> Result<Option<Number>, ReadError> {
        let filled = self.sheet.column(field).filter(|&column| !cell(self.record, column).is_empty());
        filled.map(|column| self.parse(cell(self.record, column), column, field == Field::Due)).transpose()
    }

    pub fn required(&self, field: Field) -> Result<Number, ReadError> {
        let heading = || self.sheet.column(field).map_or("", |column| &self.sheet.headings[column].text);
        self.number(field)?.ok_or_else(|| self.error(format!("column `{}` is empty", heading())))
    }

    /// The entry of each resource. An empty cell is 0.
    pub fn amounts(&self) -> Result<Vec<Number>, ReadError> {
        let mut amounts = Vec::with_capacity(self.sheet.amounts.len());
        for &column in &self.sheet.amounts {
            let text = cell(self.record, column);
            amounts.push(if text.is_empty() { Number::ZERO } else { self.parse(text, column, false)? });
        }
        Ok(amounts)
    }
}
