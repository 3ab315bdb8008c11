//! A pivot as a bare `tabular`, which needs no package but booktabs.

use super::Pivot;
use super::cell::Cell;
use crate::Interval;
use crate::markup::latex::escape;
use crate::markup::widths::{width, wrapped};

/// The notes are no wider than the table, but may take at least and at most so many points at their size.
const NOTE_WIDTHS: (f64, f64) = (170.0, 320.0);
/// What LaTeX leaves between two columns.
const GAP: f64 = 12.0;

impl Pivot {
    pub(super) fn latex(&self) -> String {
        let (keys, span) = (self.rows.keys.len(), self.columns().len());
        let mut header: Vec<_> = self.rows.keys.iter().map(|key| self.label(&key.text).to_owned()).collect();
        header.extend(self.places().map(|(value, column)| match self.columns.keys[..] {
            [] => self.label(&self.values[value].text).to_owned(),
            _ => self.heading(column),
        }));
        let mut widths: Vec<_> = header.iter().map(|heading| width(heading)).collect();
        let setters: Vec<_> = (0..self.values.len()).map(|value| self.setter(value)).collect();
        let mut body = String::new();
        for (row, headings) in self.rows().iter().enumerate() {
            let names =
                headings.iter().map(|value| self.shown(value)).map(|name| (width(&name), escape(&name)));
            let figures =
                self.places().map(|(value, column)| figure(self.cell(value, row, column), &setters[value]));
            let (own_widths, cells): (Vec<_>, Vec<_>) = names.chain(figures).unzip();
            widths.iter_mut().zip(own_widths).for_each(|(widest, own)| *widest = widest.max(own));
            body += &line(cells);
        }

        let mut top = String::new();
        if self.values.len() > 1 && !self.columns.keys.is_empty() {
            let names = self.values.iter().map(|value| escape(self.label(&value.text)));
            let spans = names.map(|name| format!("\\multicolumn{{{span}}}{{c}}{{{name}}}"));
            top += &line(vec![String::new(); keys].into_iter().chain(spans).collect());
            for start in (keys..header.len()).step_by(span) {
                top += &format!("\\cmidrule(lr){{{}-{}}}\n", start + 1, start + span);
            }
        }
        top += &line(header.iter().map(|heading| escape(heading)).collect());

        let room = widths.iter().map(|width| width + GAP).sum::<f64>().clamp(NOTE_WIDTHS.0, NOTE_WIDTHS.1);
        let notes = self.table_notes().flat_map(|note| wrapped(&note, room));
        let notes: String = notes
            .map(|note| {
                format!("\\multicolumn{{{}}}{{l}}{{\\footnotesize {}}} \\\\\n", header.len(), escape(&note))
            })
            .collect();
        let alignment = "l".repeat(keys) + &"r".repeat(header.len() - keys);
        format!(
            "\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{top}\\midrule\n{body}\\bottomrule\n{notes}\\end{{tabular}}\n"
        )
    }
}

fn line(cells: Vec<String>) -> String {
    format!("{} \\\\\n", cells.join(" & "))
}

/// The width of a cell and its code. Marks take no room, so the digits of a column stay aligned.
fn figure(cell: Option<&Cell>, set: impl Fn(Interval) -> String) -> (f64, String) {
    let text = cell.and_then(|cell| cell.value).map(set);
    let mut code =
        text.as_ref().map_or("--".to_owned(), |text| text.replace('-', "$-$").replace(">= ", "$\\geq$\\,"));
    if cell.is_some_and(|cell| cell.is_best) {
        code = format!("\\textbf{{{code}}}");
    }
    if let Some(marks) = cell.map(Cell::marks).filter(|marks| !marks.is_empty()) {
        code += &format!("\\rlap{{$^{{{}}}$}}", marks.replace('†', "\\dagger").replace('‡', "\\ddagger"));
    }
    (width(&text.unwrap_or_default()), code)
}
