//! One row of a table, and the numbers in its cells.

use super::column::Column;
use super::numbers::{DecimalMark, Reading, reading};
use super::records::Record;
use super::sheet::Sheet;
use super::vocabulary::Field;
use crate::Number;
use crate::import::ReadError;

pub struct Row<'a> {
    pub sheet: &'a Sheet<'a>,
    pub record: Record<'a>,
}

impl Row<'_> {
    /// Fails if the cells do not line up with the header.
    pub fn check_shape(&self) -> Result<(), ReadError> {
        let Record { raw, separator, source, .. } = &self.record;
        let (cells, columns) = (raw.len(), self.sheet.columns.len());
        let is_row = |line: &str| line.split(char::from(*separator)).count() >= columns;
        let swallows_rows = |cell: &str| cell.lines().skip(1).any(is_row);
        if source.trim_end().contains('\n')
            && (source.matches('"').count() % 2 == 1 || raw.iter().any(swallows_rows))
        {
            return Err(self.record.error("a quote opens here, and the rows below are inside it"));
        }
        if self.record.entries(columns).next().is_some() {
            let hint = match separator {
                b',' => "; a cell with a comma needs quotes, with no blank before them",
                _ => "",
            };
            return Err(self
                .record
                .error(format!("the row has {cells} cells, and the header {columns}{hint}")));
        }
        if cells < columns
            && let Some(column) = self
                .sheet
                .numeric_columns(&[Field::Machine, Field::Rate])
                .find(|column| column.index >= cells)
        {
            return Err(self.record.error(format!("the row ends before the column {column}")));
        }
        Ok(())
    }

    pub fn text(&self, field: Field) -> &str {
        self.sheet.column(field).map_or("", |column| self.record.cell(column.index))
    }

    /// `None` in an empty cell.
    fn parse(&self, column: &Column, may_be_negative: bool) -> Result<Option<Number>, ReadError> {
        let error = |cause: String| Err(self.record.error(format!("column {column}: {cause}")));
        let text = self.record.cell(column.index);
        if text.is_empty() {
            return Ok(None);
        }
        let number = match reading(text) {
            Reading::Certain(number) | Reading::Under(_, number) => number,
            Reading::Neither(cause) => return error(cause),
            Reading::Either(point, comma) => match self.sheet.decimal_mark(text) {
                Some(DecimalMark::Point) => point,
                Some(DecimalMark::Comma) => comma,
                None => {
                    let (point, comma) = (point.to_f64(), comma.to_f64());
                    return error(format!(
                        "`{text}` may be {point} or {comma}; set `decimal` to point or comma"
                    ));
                }
            },
        };
        if number.is_negative() && !may_be_negative {
            return error(format!("{text:.40} is negative"));
        }
        Ok(Some(number))
    }

    /// `None` without the column, or in an empty cell.
    pub fn number(&self, field: Field) -> Result<Option<Number>, ReadError> {
        self.sheet.column(field).map_or(Ok(None), |column| self.parse(column, field == Field::Due))
    }

    pub fn required(&self, field: Field) -> Result<Number, ReadError> {
        let heading = || self.sheet.column(field).map_or("", |column| &column.heading);
        self.number(field)?.ok_or_else(|| self.record.error(format!("column `{}` is empty", heading())))
    }

    /// The entry of each resource. An empty cell is 0.
    pub fn amounts(&self) -> Result<Vec<Number>, ReadError> {
        let mut amounts = Vec::with_capacity(self.sheet.amounts.len());
        for column in self.sheet.amount_columns() {
            amounts.push(self.parse(column, false)?.unwrap_or_default());
        }
        Ok(amounts)
    }
}
