//! A table of text cells, for the terminal and for Markdown.

use crate::cells::duration;

/// Columns of text. A column whose cells are all empty is left out.
#[derive(Debug, Clone, Default)]
pub struct Grid {
    columns: Vec<Column>,
}

#[derive(Debug, Clone)]
struct Column {
    /// The heading, then the cells.
    cells: Vec<String>,
    is_figure: bool,
}

impl Grid {
    /// Adds a column that is aligned left.
    pub fn words(&mut self, heading: &str, cells: impl IntoIterator<Item = String>) -> &mut Self {
        self.add(heading, cells, false)
    }

    /// Adds a column that is aligned right.
    pub fn figures(&mut self, heading: &str, cells: impl IntoIterator<Item = String>) -> &mut Self {
        self.add(heading, cells, true)
    }

    /// Adds a column of times, given in seconds.
    pub fn times(&mut self, heading: &str, seconds: impl IntoIterator<Item = Option<f64>>) -> &mut Self {
        self.figures(heading, seconds.into_iter().map(|seconds| seconds.map(duration).unwrap_or_default()))
    }

    fn add(&mut self, heading: &str, cells: impl IntoIterator<Item = String>, is_figure: bool) -> &mut Self {
        let one_line = |cell: String| cell.replace(char::is_control, " ");
        let cells: Vec<_> = [heading.to_owned()].into_iter().chain(cells).map(one_line).collect();
        if cells[1..].iter().any(|cell| !cell.is_empty()) {
            self.columns.push(Column { cells, is_figure });
        }
        self
    }

    /// Aligned plain text.
    pub fn text(&self) -> String {
        let lines = self.padded(str::to_owned).into_iter().map(|cells| cells.join("  "));
        lines.map(|line| format!("{}\n", line.trim_end())).collect()
    }

    /// A Markdown table.
    pub fn markdown(&self) -> String {
        let mut lines = self.padded(escape_markdown);
        if let Some(headings) = lines.first() {
            let rule = |(column, heading): (&Column, &String)| {
                let dashes = "-".repeat(heading.chars().count().max(2) - 1);
                if column.is_figure { dashes + ":" } else { dashes + "-" }
            };
            lines.insert(1, self.columns.iter().zip(headings).map(rule).collect());
        }
        lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }

    /// Line by line, the cells at their column's width.
    fn padded(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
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

/// Keeps a name from being read as markup.
pub fn escape_markdown(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<|&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
