//! One table: its separator, its header, and what its columns mean.

use std::cell::OnceCell;
use std::fmt::Display;

use csv::StringRecord;

use super::column::{Field, Heading, Vocabulary};
use super::notes::first_date;
use super::numbers::{DecimalMark, Reading, is_number, reading};
use super::records::{cell, records};
use super::row::Row;
use crate::import::ReadError;
use crate::{MAX_RESOURCES, Number};

/// The comma comes last, so that `1,5` in a single column is one number.
const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];
/// The header is among the first so many rows.
const MAX_TITLE_ROWS: usize = 100;
/// So many rows show what kind of entries a column has.
const SAMPLE_ROWS: usize = 1000;
const MAX_COLUMNS: usize = 10 * MAX_RESOURCES;

pub struct Sheet<'a> {
    text: &'a str,
    pub separator: u8,
    pub vocabulary: &'static Vocabulary,
    header: StringRecord,
    header_line: usize,
    pub headings: Vec<Heading>,
    columns: Vec<(Field, usize)>,
    /// The column of each resource.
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
        let mut best: Option<(usize, Self)> = None;
        for separator in SEPARATORS {
            let mut rows = 0;
            records(text, separator, |record, line, _| {
                let sheet = Self::with_header(text, separator, vocabulary, record, line);
                let score = sheet.score();
                if score > best.as_ref().map_or(0, |(score, _)| *score) {
                    best = Some((score, sheet));
                }
                rows += 1;
                // Below a header and a row of numbers, no better header can come.
                let has_data = best
                    .as_ref()
                    .is_some_and(|(_, sheet)| sheet.separator == separator && sheet.header_line < line)
                    && record.iter().take(MAX_COLUMNS).any(|cell| is_number(cell.trim()));
                Ok(rows < MAX_TITLE_ROWS && !has_data)
            })?;
        }
        let missing = || {
            let cause = format!("no row of headings names a column of {}", vocabulary.needs);
            ReadError::new(if text.trim().is_empty() { "the file is empty" } else { &cause })
        };
        let (_, mut sheet) = best.ok_or_else(missing)?;
        sheet.assign_columns()?;
        mark.inspect(|&mark| sheet.decimal_mark = OnceCell::from(Some(mark)));
        Ok(sheet)
    }

    fn with_header(
        text: &'a str,
        separator: u8,
        vocabulary: &'static Vocabulary,
        header: &StringRecord,
        line: usize,
    ) -> Self {
        let headings = header.iter().take(MAX_COLUMNS).map(Heading::new).collect();
        let (columns, amounts, decimal_mark) = (Vec::new(), Vec::new(), OnceCell::new());
        Self {
            text,
            separator,
            vocabulary,
            header: header.clone(),
            header_line: line,
            headings,
            columns,
            amounts,
            decimal_mark,
        }
    }

    /// How much its header looks like one; 0 without the first field.
    fn score(&self) -> usize {
        let score = |(_, names, hints): &(Field, &[&str], &[&str])| {
            // Under the wrong separator, a whole line is one heading with many words.
            let is_single = |heading: &&Heading| {
                !heading.text.contains([';', '\t', '|'])
                    && (self.headings.len() > 1 || !heading.text.contains(','))
            };
            let headings = || self.headings.iter().filter(is_single);
            if headings().any(|heading| heading.is_named(names)) {
                3
            } else {
                usize::from(headings().any(|heading| heading.suggests(hints)))
            }
        };
        let fields = self.vocabulary.fields;
        if score(&fields[0]) == 0 {
            0
        } else {
            fields.iter().map(score).sum::<usize>()
                + self.headings.iter().filter(|heading| !heading.text.is_empty()).count()
        }
    }

    fn assign_columns(&mut self) -> Result<(), ReadError> {
        if self.header.len() > MAX_COLUMNS {
            return Err(self.header_error(format!("there are more than {MAX_COLUMNS} columns")));
        }
        for is_named in [true, false] {
            // The first field's hints are the vaguest, so it chooses last.
            for (field, names, hints) in self.vocabulary.fields.iter().rev() {
                let fits = |heading: &Heading| match is_named {
                    true => heading.is_named(names),
                    false if *field == Field::Name => heading.is_named(hints),
                    false => {
                        heading.suggests(hints)
                            && heading.resource(self.vocabulary).is_none_or(|_| *field == Field::Time)
                    }
                };
                let found: Vec<_> = self
                    .free_columns()
                    .filter(|&column| self.column(*field).is_none() && fits(&self.headings[column]))
                    .collect();
                if let [first, second, ..] = found[..]
                    && *field != Field::Name
                {
                    let [first, second] = [first, second].map(|column| &self.headings[column].text);
                    return Err(self.header_error(format!(
                        "the columns `{first}` and `{second}` may mean the same; rename one"
                    )));
                }
                self.columns.extend(found.first().map(|&column| (*field, column)));
            }
        }
        let first = self.column(self.vocabulary.fields[0].0);
        first
            .map(drop)
            .ok_or_else(|| self.header_error(format!("there is no column of {}", self.vocabulary.needs)))
    }

    pub fn column(&self, field: Field) -> Option<usize> {
        self.columns.iter().find(|(known, _)| *known == field).map(|(_, column)| *column)
    }

    /// The columns that have no meaning so far.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|column| {
            self.columns.iter().all(|(_, taken)| taken != column) && !self.amounts.contains(column)
        })
    }

    pub fn unit(&self, field: Field) -> Option<&'static str> {
        self.headings[self.column(field)?].unit
    }

    pub fn header_error(&self, cause: impl Display) -> ReadError {
        ReadError::at(self.header_line, cause)
    }

    /// A misspelt heading of an optional field would change the instance unseen.
    pub fn refuse_near_misses(&self, fields: &[Field]) -> Result<(), ReadError> {
        let absent = self
            .vocabulary
            .fields
            .iter()
            .filter(|(field, ..)| fields.contains(field) && self.column(*field).is_none());
        for (names, column) in
            absent.flat_map(|(_, names, _)| self.free_columns().map(move |column| (names, column)))
        {
            let heading = &self.headings[column];
            if let Some(name) = heading.near_miss(names).filter(|_| self.is_numeric(column)) {
                return Err(
                    self.header_error(format!("unknown column `{}`; did you mean `{name}`?", heading.text))
                );
            }
        }
        Ok(())
    }

    /// Calls `visit` with each row below the header and its text, until that returns false.
    pub fn body(
        &self,
        mut visit: impl FnMut(&Row, &str) -> Result<bool, ReadError>,
    ) -> Result<(), ReadError> {
        records(self.text, self.separator, |record, line, source| {
            if line <= self.header_line || *record == self.header {
                Ok(true)
            } else {
                visit(&Row { sheet: self, record, line }, source)
            }
        })
    }

    /// The first entries of a column.
    fn sample(&self, column: usize) -> Vec<String> {
        let mut entries = Vec::new();
        let _ = self.body(|row, _| {
            entries.push(cell(row.record, column).to_owned());
            Ok(entries.len() < SAMPLE_ROWS)
        });
        entries
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.sample(column).iter().any(|entry| is_number(entry))
    }

    /// Whether a column counts up from 0 or 1.
    pub fn numbers_rows(&self, column: usize) -> bool {
        let entries = self.sample(column);
        (0..2).any(|first| {
            entries.iter().zip(first..).all(|(entry, number)| entry.parse() == Ok::<usize, _>(number))
        })
    }

    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        self.columns
            .iter()
            .filter(|(field, _)| *field != Field::Name)
            .map(|(_, column)| *column)
            .chain(self.amounts.iter().copied())
    }

    /// The mark that the table's other numbers agree on. Without any, a file with commas between its
    /// cells, or with one column, is taken to have decimal points if `doubtful` has a point.
    pub fn decimal_mark(&self, doubtful: &str) -> Option<DecimalMark> {
        let shown = *self.decimal_mark.get_or_init(|| {
            let mut marks = Vec::new();
            let _ = self.body(|row, _| {
                for column in self.numeric_columns() {
                    if let Reading::Under(mark, _) = reading(cell(row.record, column))
                        && !marks.contains(&mark)
                    {
                        marks.push(mark);
                    }
                }
                Ok(true)
            });
            if let [mark] = marks[..] { Some(mark) } else { None }
        });
        shown.or(((self.separator == b',' || self.headings.len() == 1) && doubtful.contains('.'))
            .then_some(DecimalMark::Point))
    }

    /// A note if a column of times seems to hold calendar dates.
    pub fn calendar_note(&self, field: Field) -> Option<String> {
        let column = self.column(field)?;
        let (heading, entries) = (&self.headings[column].text, self.sample(column));
        let date = first_date(&entries)?;
        let number: Number = date.parse().ok()?;
        Some(format!(
            "`{date}` in `{heading}` looks like a calendar date, and is read as the number {number}; \
             for dates, write the time since the start"
        ))
    }

    /// Notes on the title, on the columns that are not read, and on those whose meaning is a guess.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let is_text = |line: &str| line.contains(char::is_alphanumeric) && !line.starts_with("sep=");
        let has_title = self.text.lines().take(self.header_line - 1).any(is_text);
        let listed = |what: &str, columns: Vec<usize>| {
            let texts =
                columns.iter().map(|&column| &self.headings[column].text).filter(|text| !text.is_empty());
            let list = texts
                .take(20)
                .map(|text| format!("`{text}`"))
                .reduce(|list, text| format!("{list}, {text}"))?;
            Some(format!("columns that are {what}: {list}"))
        };
        let bare = self
            .amounts
            .iter()
            .copied()
            .filter(|&column| self.headings[column].resource(self.vocabulary).is_none());
        let lists = [
            listed("not read", self.free_columns().collect()),
            listed("taken for resources", bare.collect()),
        ];
        let guess = |(field, names, _): &(Field, &[&str], _)| {
            let heading = &self.headings[self.column(*field).filter(|_| *field != Field::Name)?];
            (!heading.is_named(names)).then(|| format!("`{}` is read as {}", heading.text, names[0]))
        };
        let title = has_title.then(|| format!("the text above line {} is not read", self.header_line));
        title
            .into_iter()
            .chain(lists.into_iter().flatten())
            .chain(self.vocabulary.fields.iter().filter_map(guess))
    }
}
