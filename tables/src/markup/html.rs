//! HTML fragments.

use crate::page::Part;
use crate::{Grid, Page};

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Grid {
    /// A `table` element. Cells with figures have the class `figure`.
    pub fn html(&self) -> String {
        let mut html = String::from("<table>\n<thead>");
        for line in 0..self.lines() {
            let tag = if line == 0 { "th" } else { "td" };
            html += "<tr>";
            for column in &self.columns {
                let class = if column.is_figure { " class=\"figure\"" } else { "" };
                let mut cell = escape(&column.cells[line]);
                if let Some(target) = line.checked_sub(1).and_then(|row| column.targets.get(row)) {
                    cell = format!("<a href=\"{}\">{cell}</a>", escape(target));
                }
                html += &format!("<{tag}{class}>{cell}</{tag}>");
            }
            html += if line == 0 { "</tr></thead>\n<tbody>\n" } else { "</tr>\n" };
        }
        html + "</tbody>\n</table>\n"
    }
}

impl Page {
    /// The page without its title, with its headings as `h3`.
    pub fn html(&self) -> String {
        let part = |part: &Part| match part {
            Part::Heading(text) => format!("<h3>{}</h3>\n", escape(text)),
            Part::Paragraph(text) => format!("<p>{}</p>\n", escape(text)),
            Part::Code(text) => format!("<code>{}</code>\n", escape(text)),
            Part::Table(grid) => grid.html(),
        };
        self.parts.iter().map(part).collect()
    }
}
