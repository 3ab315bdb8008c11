//! Markdown.

use crate::grid::Column;
use crate::page::Part;
use crate::{Grid, Page};

/// Whether GitHub would make a link, a mention or a picture of a word, which no backslash prevents.
fn is_linked(word: &str) -> bool {
    let precedes =
        |mark: &str, test: fn(char) -> bool| word.split(mark).skip(1).any(|rest| rest.starts_with(test));
    let is_emoji =
        |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_+-".contains(c));
    let pieces: Vec<_> = word.split(':').collect();
    ["#", "GH-", "gh-"].iter().any(|mark| precedes(mark, |next| next.is_ascii_digit()))
        || ["@", "://", "www."].iter().any(|mark| precedes(mark, char::is_alphanumeric))
        || pieces.len() > 2 && pieces[1..pieces.len() - 1].iter().any(|piece| is_emoji(piece))
}

/// Such a word is set as code. In a table, `bar` stands for a vertical bar there.
fn words(text: &str, bar: &str) -> String {
    let word = |word: &str| {
        if !is_linked(word) {
            return backslashed(word);
        }
        let fence = "`".repeat(1 + word.split(|c| c != '`').map(str::len).max().unwrap_or(0));
        let gap = if fence.len() > 1 { " " } else { "" };
        format!("{fence}{gap}{}{gap}{fence}", word.replace('|', bar))
    };
    Vec::from_iter(text.split(|c: char| c == ' ' || c.is_control()).map(word)).join(" ")
}

fn escape(text: &str) -> String {
    words(text, "|")
}

fn backslashed(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<|&~$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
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
        let mut lines = self.padded(|cell| words(cell, "\\|"));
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
