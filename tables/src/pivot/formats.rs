//! A pivot as text, Markdown, HTML and CSV, and the notes below it.

use std::fmt;
use std::str::FromStr;

use schedlab_model::UnknownName;

use super::Pivot;
use super::cell::{Cell, Mark};
use super::value::Statistic;
use crate::markup::markdown;
use crate::{Grid, Interval, Page};

const INTERVALS: &str = "An interval is over unproven optima, and holds the true figure.";

/// How a [`Pivot`] is written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// For a terminal.
    #[default]
    Text,
    /// A Markdown table.
    Markdown,
    /// A bare `tabular` for booktabs, with the best of each row in bold.
    Latex,
    /// Full precision and no display names. A last column `notes` stands for the footnotes, if there are any.
    Csv,
}

impl TableFormat {
    const ALL: [(&str, Self); 4] =
        [("text", Self::Text), ("markdown", Self::Markdown), ("latex", Self::Latex), ("csv", Self::Csv)];
}

impl FromStr for TableFormat {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let unknown = || UnknownName::new("format", text, Self::ALL.map(|(name, _)| name)).without_guess();
        found.map(|(_, format)| format).ok_or_else(unknown)
    }
}

impl fmt::Display for Pivot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let notes: String = self.all_notes().map(|note| note.replace(char::is_control, " ") + "\n").collect();
        write!(f, "{}\n{notes}", self.grid().text())
    }
}

impl Pivot {
    /// The table with its footnotes.
    pub fn format(&self, format: TableFormat) -> String {
        match format {
            TableFormat::Text => self.to_string(),
            TableFormat::Markdown => {
                let notes = self.all_notes().map(|note| format!("\n{}\n", markdown::paragraph(&note)));
                self.grid().markdown() + &notes.collect::<String>()
            }
            TableFormat::Latex => self.latex(),
            TableFormat::Csv => self.csv(),
        }
    }

    /// Adds the table and its footnotes to a page.
    pub fn add_to(&self, page: &mut Page) {
        page.table(self.grid()).paragraph(self.all_notes().collect::<Vec<_>>().join(" "));
    }

    /// One for each mark that a cell has, after its sign.
    pub(super) fn footnotes(&self) -> Vec<String> {
        let cells: Vec<Vec<_>> = (0..self.values.len()).map(|value| self.cells_of(value).collect()).collect();
        Mark::ALL
            .iter()
            .filter_map(|mark| Some(format!("{} {}", mark.sign(), mark.footnote(&cells)?)))
            .collect()
    }

    /// The footnotes, and what else a reader must know.
    pub fn notes(&self) -> Vec<String> {
        [self.footnotes(), self.warnings.clone(), self.remarks.clone()].concat()
    }

    /// Those, after a word on intervals if there are any.
    pub(super) fn table_notes(&self) -> impl Iterator<Item = String> {
        let mut figures = self.cells.iter().flatten().flatten().flatten().filter_map(|cell| cell.value);
        let has_intervals = figures.any(|figure| figure.high != Some(figure.low));
        has_intervals.then(|| INTERVALS.to_owned()).into_iter().chain(self.notes())
    }

    /// Those, after what a caption would say.
    fn all_notes(&self) -> impl Iterator<Item = String> {
        let counts =
            || (0..self.values.len()).flat_map(|value| self.cells_of(value)).map(|cell| cell.instances);
        let (least, most) =
            (counts().filter(|&count| count > 0).min().unwrap_or(0), counts().max().unwrap_or(0));
        let instances = match most {
            1 => "1 instance".to_owned(),
            _ if least == most => format!("{most} instances"),
            _ => format!("{least} to {most} instances"),
        };
        let caption = match &self.values[..] {
            [value] => format!("Each cell is {} over {instances}.", self.label(&value.text)),
            _ => format!("Each cell is over {instances}."),
        };
        [caption].into_iter().chain(self.table_notes())
    }

    fn cells_of(&self, value: usize) -> impl Iterator<Item = &Cell> {
        self.cells[value].iter().flatten().flatten()
    }

    /// The display name of a value of a key.
    pub(super) fn shown(&self, value: &str) -> String {
        if value.is_empty() { "-" } else { self.label(value) }.to_owned()
    }

    /// What tells a column from the others of its value. A bare number comes with its key.
    pub(super) fn heading(&self, column: usize) -> String {
        let part = |(key, value): (&super::Named, &String)| match self.shown(value) {
            shown if shown == "-" || shown.parse::<schedlab_model::Number>().is_ok() => {
                format!("{} = {shown}", self.label(&key.text))
            }
            shown => shown,
        };
        self.columns.keys.iter().zip(&self.columns.headings[column]).map(part).collect::<Vec<_>>().join(", ")
    }

    /// The positions of the value and of the column, for each column of figures.
    pub(super) fn places(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.values.len()).flat_map(|value| (0..self.columns().len()).map(move |column| (value, column)))
    }

    fn title(&self, value: &str, column: &str) -> String {
        let is_needed = self.values.len() > 1 || self.columns.keys.is_empty();
        if is_needed { format!("{value} {column}").trim_end().to_owned() } else { column.to_owned() }
    }

    /// What sets the figures of a value. Without a choice, the smallest gets two significant digits.
    pub(super) fn setter(&self, position: usize) -> impl Fn(Interval) -> String {
        let value = &self.values[position];
        let sizes = || self.cells_of(position).filter_map(|cell| Some(cell.value?.low.abs()));
        let decimals = match self.decimals {
            _ if value.statistic.counts() => 0,
            Some(decimals) => decimals,
            None if value.figure.contains("ratio") => 4,
            None if value.figure == "gap" => 2,
            None if value.statistic != Statistic::Sd && sizes().all(|size| size.fract() == 0.0) => 0,
            None => {
                let smallest = sizes().filter(|&size| size > 0.0).fold(1.0, f64::min);
                (1.0 - smallest.log10().floor()).clamp(1.0, 8.0) as usize
            }
        };
        move |figure| match figure.high {
            // An interval would turn to scientific notation, and lose digits of a count.
            Some(high) if high == figure.low && (1e6..1e15).contains(&high) => format!("{high:.decimals$}"),
            _ if figure.low >= 1e6 => format!("{figure:.*}", decimals.max(4)),
            _ => format!("{figure:.decimals$}"),
        }
    }

    fn grid(&self) -> Grid {
        let mut grid = Grid::keeping_empty_columns();
        for (position, key) in self.rows.keys.iter().enumerate() {
            grid.words(self.label(&key.text), self.rows().iter().map(|row| self.shown(&row[position])));
        }
        for (value, rows) in self.cells.iter().enumerate() {
            let set = self.setter(value);
            for column in 0..self.columns().len() {
                let marks =
                    |row: &Vec<Option<Cell>>| row[column].as_ref().map(Cell::marks).unwrap_or_default();
                let width = rows.iter().map(|row| marks(row).chars().count()).max().unwrap_or(0);
                let text = |row: &Vec<Option<Cell>>| {
                    let figure = row[column].as_ref().and_then(|cell| cell.value);
                    format!("{}{:width$}", figure.map_or("-".to_owned(), &set), marks(row))
                };
                let title = self.title(self.label(&self.values[value].text), &self.heading(column));
                grid.figures(&title, rows.iter().map(text));
            }
        }
        grid
    }

    fn csv(&self) -> String {
        let mut grid = Grid::keeping_empty_columns();
        for (position, key) in self.rows.keys.iter().enumerate() {
            grid.words(&key.text, self.rows().iter().map(|row| row[position].clone()));
        }
        let mut notes = vec![Vec::new(); self.rows().len()];
        for (value, column) in self.places() {
            let title = self.title(&self.values[value].text, &self.columns()[column].join(", "));
            let cells = || self.cells[value].iter().map(|row| row[column].as_ref());
            let in_full = |Interval { low, high }| match high.unwrap_or(f64::INFINITY) {
                high if high == low => low.to_string(),
                high => format!("{low}..{high}"),
            };
            grid.figures(
                &title,
                cells().map(|cell| cell.and_then(|cell| cell.value).map(in_full).unwrap_or_default()),
            );
            for (notes, cell) in notes.iter_mut().zip(cells()) {
                let footnotes = Mark::ALL.iter().filter_map(|mark| mark.footnote(&[vec![cell?]]));
                notes.extend(footnotes.map(|footnote| format!("{title}: {footnote}")));
            }
        }
        if !self.warnings.is_empty() || notes.iter().any(|notes| !notes.is_empty()) {
            grid.words(
                "notes",
                notes.into_iter().map(|notes| [notes, self.warnings.clone()].concat().join(" ")),
            );
        }
        grid.csv()
    }
}
