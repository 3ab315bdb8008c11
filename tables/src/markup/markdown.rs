//! Markdown.

use crate::grid::Column;
use crate::page::Part;
use crate::{Grid, Page};

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<|&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}

impl Grid {
    /// A Markdown table.
    pub fn markdown(&self) -> String {
        let mut lines = self.padded(escape);
        if let Some(headings) = lines.first() {
            let rule = |(column, heading): (&Column, &String)| {
                let dashes = "-".repeat(heading.chars().count().max(2) - 1);
                if column.is_figure { dashes + ":" } else { dashes + "-" }
            };
            lines.insert(1, self.columns.iter().zip(headings).map(rule).collect());
        }
        lines.iter().map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
    }
}

impl Page {
    /// The page as Markdown.
    pub fn markdown(&self) -> String {
        let part = |part: &Part| match part {
            Part::Heading(text) => format!("## {}\n", escape(text)),
            // At the start of a line, these would make it a heading, a list or a quotation.
            Part::Paragraph(text) if text.starts_with(['#', '-', '+', '>']) => {
                format!("\\{}\n", escape(text))
            }
            Part::Paragraph(text) => format!("{}\n", escape(text)),
            Part::Table(grid) => grid.markdown(),
        };
        [format!("# {}\n", escape(&self.title))]
            .into_iter()
            .chain(self.parts.iter().map(part))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
