//! The records of a CSV text, with their lines.

use std::fmt::Display;
use std::rc::Rc;

use csv::{ReaderBuilder, StringRecord};

use crate::import::ReadError;

pub struct Record<'a> {
    /// The cells as the reader has cut them. The next record reuses their memory, unless this one is kept.
    pub raw: Rc<StringRecord>,
    pub separator: u8,
    pub line: usize,
    /// The text that it was read from.
    pub source: &'a str,
}

/// The records that are not blank.
pub fn records(text: &str, separator: u8) -> impl Iterator<Item = Record<'_>> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut raw = Rc::default();
    let next = move || {
        let start = reader.position().clone();
        let is_read = reader.read_record(Rc::make_mut(&mut raw)).expect("a flexible reader takes any text");
        let span = &text[start.byte() as usize..reader.position().byte() as usize];
        // The reader counts empty lines to the record that follows them.
        let source = span.trim_start_matches(['\n', '\r']);
        let line = start.line() as usize + span[..span.len() - source.len()].matches('\n').count();
        is_read.then_some(Record { raw: Rc::clone(&raw), separator, line, source })
    };
    std::iter::from_fn(next).filter(|record| record.raw.iter().any(|cell| !cell.trim().is_empty()))
}

impl Record<'_> {
    /// A cell without the blanks around it, and without quotes that a blank has hidden from the reader.
    pub fn cell(&self, index: usize) -> &str {
        let text = self.raw.get(index).unwrap_or_default().trim();
        text.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(text)
    }

    /// The cells that are not empty, from the one at `start` on.
    pub fn entries(&self, start: usize) -> impl Iterator<Item = &str> {
        (start..self.raw.len()).map(|index| self.cell(index)).filter(|cell| !cell.is_empty())
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::at(self.line, cause)
    }
}
