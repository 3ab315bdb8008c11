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

/// At the start of a line, blanks would make code, and `#`, `-`, `+`, `>` or `1.` a heading, a list or a quotation.
pub fn paragraph(text: &str) -> String {
    let escaped = escape(text);
    let text = escaped.trim_start();
    let rest = text.trim_start_matches(|character: char| character.is_ascii_digit());
    let number = &text[..text.len() - rest.len()];
    let opens_block = match number {
        "" => rest.starts_with(['#', '-', '+', '>']),
        _ => rest.strip_prefix(['.', ')']).is_some_and(|after| after.is_empty() || after.starts_with(' ')),
    };
    format!("{number}{}{rest}", if opens_block { "\\" } else { "" })
}

/// A heading loses the `#` at its end, unless that is escaped.
fn heading(text: &str) -> String {
    let escaped = escape(text);
    escaped.trim_end().strip_suffix('#').map_or_else(|| escaped.clone(), |start| format!("{start}\\#"))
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
            Part::Heading(text) => format!("## {}\n", heading(text)),
            Part::Paragraph(text) => format!("{}\n", paragraph(text)),
            Part::Code(text) => text.split(['\n', '\r']).map(|line| format!("    {line}\n")).collect(),
            Part::Table(grid) => grid.markdown(),
        };
        [format!("# {}\n", heading(&self.title))]
            .into_iter()
            .chain(self.parts.iter().map(part))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
