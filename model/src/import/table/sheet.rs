//! One table: finding its separator and its header, and reading its rows.

use std::cell::OnceCell;
use std::fmt::Display;

use csv::{ReaderBuilder, StringRecord};

use super::headings::{Field, Heading, Vocabulary};
use super::numbers::{DecimalMark, Reading, is_number, reading};
use crate::import::ReadError;
use crate::{MAX_JOBS, MAX_RESOURCES, Number};

/// The comma comes last, so that `1,5` in a single column is one number.
const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];
/// The header is among the first so many rows.
const MAX_TITLE_ROWS: usize = 100;
const MAX_COLUMNS: usize = 10 * MAX_RESOURCES;
const SUMMARIES: [&str; 9] =
    ["total", "totals", "grand total", "subtotal", "sum", "average", "mean", "summe", "gesamt"];

pub struct Sheet<'a> {
    text: &'a str,
    separator: u8,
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

pub struct Row<'a> {
    sheet: &'a Sheet<'a>,
    record: &'a StringRecord,
    line: usize,
}

/// Calls `visit` with each record that is not blank, and its line, until that returns false.
fn records(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(&StringRecord, usize, &str) -> Result<bool, ReadError>,
) -> Result<(), ReadError> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut start, mut line) = (StringRecord::new(), 0, 1);
    while reader.read_record(&mut record).map_err(ReadError::new)? {
        let end = reader.position().byte() as usize;
        let source = &text[start..end];
        // The reader counts empty lines to the record that follows them.
        let own = source.trim_start_matches(['\n', '\r']);
        let first_line = line + source[..source.len() - own.len()].matches('\n').count();
        if record.iter().any(|cell| !cell.trim().is_empty()) && !visit(&record, first_line, own)? {
            break;
        }
        (start, line) = (end, line + source.bytes().filter(|&byte| byte == b'\n').count());
    }
    Ok(())
}

/// A cell without the blanks around it, and without quotes that a blank has hidden from the reader.
fn cell(record: &StringRecord, column: usize) -> &str {
    let text = record.get(column).unwrap_or_default().trim();
    text.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(text)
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
        for (names, heading) in absent
            .flat_map(|(_, names, _)| self.free_columns().map(move |column| (names, &self.headings[column])))
        {
            if let Some(name) = heading.near_miss(names) {
                return Err(
                    self.header_error(format!("unknown column `{}`; did you mean `{name}`?", heading.text))
                );
            }
        }
        Ok(())
    }

    fn body(&self, mut visit: impl FnMut(&Row, &str) -> Result<bool, ReadError>) -> Result<(), ReadError> {
        records(self.text, self.separator, |record, line, source| {
            if line <= self.header_line || *record == self.header {
                Ok(true)
            } else {
                visit(&Row { sheet: self, record, line }, source)
            }
        })
    }

    /// Whether a column's first entry is a number.
    pub fn is_numeric(&self, column: usize) -> bool {
        let mut first = None;
        let _ = self.body(|row, _| {
            first = Some(cell(row.record, column)).filter(|text| !text.is_empty()).map(is_number);
            Ok(first.is_none())
        });
        first.unwrap_or(false)
    }

    fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        self.columns
            .iter()
            .filter(|(field, _)| *field != Field::Name)
            .map(|(_, column)| *column)
            .chain(self.amounts.iter().copied())
    }

    /// The mark that the table's other numbers agree on. Without any, a file with commas between its
    /// cells, or with one column, is taken to have decimal points if this `cell` has a point.
    fn decimal_mark(&self, doubtful: &str) -> Option<DecimalMark> {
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

    /// What `convert` makes of each row, and notes on what was left out.
    pub fn read<T>(
        &self,
        convert: impl Fn(&Row) -> Result<T, ReadError>,
    ) -> Result<(Vec<T>, Vec<String>), ReadError> {
        let (mut items, mut skipped) = (Vec::new(), Vec::new());
        self.body(|row, source| {
            if row.is_remark() {
                skipped.push(row.line);
            } else if items.len() == MAX_JOBS {
                return Err(row.error(format!("there are more than {MAX_JOBS} rows")));
            } else {
                row.check_shape(source)?;
                items.push(convert(row)?);
            }
            Ok(true)
        })?;
        if items.is_empty() {
            return Err(self.header_error("no rows follow the headings"));
        }
        let listed =
            |items: Vec<String>| (!items.is_empty()).then(|| items[..items.len().min(20)].join(", "));
        let unused =
            self.free_columns().map(|column| &self.headings[column].text).filter(|text| !text.is_empty());
        let has_title = self
            .text
            .lines()
            .take(self.header_line - 1)
            .any(|line| line.contains(char::is_alphanumeric) && !line.starts_with("sep="));
        let notes = [
            has_title.then(|| format!("the text above line {} is not read", self.header_line)),
            listed(unused.map(|text| format!("`{text}`")).collect())
                .map(|list| format!("columns that are not read: {list}")),
            listed(skipped.iter().map(usize::to_string).collect())
                .map(|list| format!("lines that are taken for remarks or totals: {list}")),
        ];
        Ok((items, notes.into_iter().flatten().collect()))
    }
}

impl Row<'_> {
    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::at(self.line, cause)
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.record.len()).map(|column| cell(self.record, column))
    }

    /// A comment, a sentence by itself, or a line of totals.
    fn is_remark(&self) -> bool {
        let Some(first) = self
            .cells()
            .find(|cell| !cell.is_empty())
            .filter(|cell| !cell.starts_with(|c: char| c.is_ascii_digit()))
        else {
            return false;
        };
        let has_number = || is_number(self.text(self.sheet.vocabulary.fields[0].0));
        let is_sentence = || {
            (first.contains(':') || first.split(' ').count() > 3)
                && self.cells().filter(|cell| !cell.is_empty()).count() == 1
                && first.contains(' ')
        };
        SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(first.trim_end_matches(':')))
            || (first.starts_with('#')
                && first.len() > 1
                && !first[1..].starts_with(|c: char| c.is_ascii_uppercase() || c.is_ascii_digit())
                || is_sentence())
                && !has_number()
    }

    fn check_shape(&self, source: &str) -> Result<(), ReadError> {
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
            let hint =
                if sheet.separator == b',' { "; a number with a decimal comma needs quotes" } else { "" };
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
