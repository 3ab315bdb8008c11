//! A page of headings, paragraphs and tables, which can be set in several formats.

use crate::Grid;

/// A document. All its text is plain, and is escaped for each format.
#[derive(Debug, Clone)]
pub struct Page {
    pub(crate) title: String,
    pub(crate) parts: Vec<Part>,
}

#[derive(Debug, Clone)]
pub(crate) enum Part {
    Heading(String),
    Paragraph(String),
    Code(String),
    Table(Grid),
}

impl Page {
    /// A page with nothing but its title.
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), parts: Vec::new() }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: impl Into<String>) -> &mut Self {
        self.parts.push(Part::Heading(text.into()));
        self
    }

    /// Adds a paragraph, unless it is empty.
    pub fn paragraph(&mut self, text: impl Into<String>) -> &mut Self {
        self.parts.extend(Some(text.into()).filter(|text| !text.is_empty()).map(Part::Paragraph));
        self
    }

    /// Adds a command or other text that is to be copied, unless it is empty.
    pub fn code(&mut self, text: impl Into<String>) -> &mut Self {
        self.parts.extend(Some(text.into()).filter(|text| !text.is_empty()).map(Part::Code));
        self
    }

    /// Adds a table.
    pub fn table(&mut self, grid: Grid) -> &mut Self {
        self.parts.push(Part::Table(grid));
        self
    }

    /// The page for a terminal, without its title.
    pub fn text(&self) -> String {
        let part = |part: &Part| match part {
            Part::Heading(text) | Part::Paragraph(text) | Part::Code(text) => format!("{text}\n"),
            Part::Table(grid) => grid.text(),
        };
        self.parts.iter().map(part).collect::<Vec<_>>().join("\n")
    }
}
