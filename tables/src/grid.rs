//! A table of text cells, and how it is set for a terminal.

use crate::cells::duration;

/// Columns of text. A column whose cells are all empty is left out.
#[derive(Debug, Clone, Default)]
pub struct Grid {
    pub(crate) columns: Vec<Column>,
    keeps_empty_columns: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    /// The heading, then the cells.
    pub cells: Vec<String>,
    pub is_figure: bool,
    /// Where each cell below the heading leads, if they are links.
    pub targets: Vec<String>,
}

impl Grid {
    /// A grid for programs to read, which always has the same columns.
    pub fn keeping_empty_columns() -> Self {
        Self { keeps_empty_columns: true, ..Self::default() }
    }

    /// Adds a column that is aligned left.
    pub fn words(&mut self, heading: &str, cells: impl IntoIterator<Item = String>) -> &mut Self {
        self.add(heading, cells, false, Vec::new())
    }

    /// Adds a column that is aligned right.
    pub fn figures(&mut self, heading: &str, cells: impl IntoIterator<Item = String>) -> &mut Self {
        self.add(heading, cells, true, Vec::new())
    }

    /// Adds a column of texts with addresses. They are links in HTML, and words in the other formats.
    pub fn links(&mut self, heading: &str, links: impl IntoIterator<Item = (String, String)>) -> &mut Self {
        let (cells, targets): (Vec<_>, _) = links.into_iter().unzip();
        self.add(heading, cells, false, targets)
    }

    /// Adds a column of times, given in seconds.
    pub fn times(&mut self, heading: &str, seconds: impl IntoIterator<Item = Option<f64>>) -> &mut Self {
        self.figures(heading, seconds.into_iter().map(|seconds| seconds.map(duration).unwrap_or_default()))
    }

    fn add(
        &mut self,
        heading: &str,
        cells: impl IntoIterator<Item = String>,
        is_figure: bool,
        targets: Vec<String>,
    ) -> &mut Self {
        let one_line = |cell: String| cell.replace(char::is_control, " ");
        let cells: Vec<_> = [heading.to_owned()].into_iter().chain(cells).map(one_line).collect();
        if self.keeps_empty_columns || cells[1..].iter().any(|cell| !cell.is_empty()) {
            self.columns.push(Column { cells, is_figure, targets });
        }
        self
    }

    /// Aligned plain text.
    pub fn text(&self) -> String {
        let lines = self.padded(str::to_owned).into_iter().map(|cells| cells.join("  "));
        lines.map(|line| format!("{}\n", line.trim_end())).collect()
    }

    /// The number of lines, the headings included.
    pub(crate) fn lines(&self) -> usize {
        self.columns.iter().map(|column| column.cells.len()).min().unwrap_or(0)
    }

    /// Line by line, the cells at their column's width.
    pub(crate) fn padded(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let mut lines =
            vec![Vec::new(); self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0)];
        for column in &self.columns {
            let cells: Vec<_> = column.cells.iter().map(|cell| escape(cell)).collect();
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                let padding = " ".repeat(width - cell.chars().count());
                line.push(if column.is_figure { padding + &cell } else { cell + &padding });
            }
        }
        lines
    }
}
