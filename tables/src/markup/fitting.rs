//! A grid of any size, as `tabular`s that fit the page of a standard article.

use super::latex::escape;
use super::widths::{width, wrapped};
use crate::Grid;
use crate::grid::Column;

/// That of the class `article` at 10 pt, which is its narrowest. All lengths are in points.
pub const TEXT_WIDTH: f64 = 345.0;
/// So many lines of text fit its page, with a heading above them.
const LINES_PER_TABLE: usize = 45;
const GAP: f64 = 6.0;
/// The most that the columns take which are repeated in each part of a wide table.
const KEYS_WIDTH: f64 = 190.0;
const STYLE: &str = r"\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{3pt}";

/// Escaped, and with places to break in the words that are wider than `room`: after punctuation if that will do.
pub fn breakable(text: &str, room: f64) -> String {
    let piece = |piece: &str| match width(piece) > room {
        true => piece.chars().map(|character| escape(&character.to_string())).collect(),
        false => vec![escape(piece)],
    };
    let word = |word: &str| match width(word) > room {
        true => Vec::from_iter(word.split_inclusive([',', ':', '/']).flat_map(piece)).join("\\allowbreak{}"),
        false => escape(word),
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

struct Fitted<'a> {
    column: &'a Column,
    width: f64,
}

impl<'a> Fitted<'a> {
    /// As wide as its cells, and as the longest word of its heading.
    fn new(column: &'a Column) -> Self {
        let texts = column.cells[0].split(' ').chain(column.cells[1..].iter().map(String::as_str));
        Self { column, width: texts.map(width).fold(width("--"), f64::max).ceil() }
    }

    /// At most so many lines of text make the cell.
    fn height(&self, line: usize) -> usize {
        let lines = wrapped(&self.column.cells[line], self.width);
        lines.iter().map(|line| (2.0 * width(line) / self.width).ceil().max(2.0) as usize - 1).sum()
    }

    fn cell(&self, line: usize) -> String {
        let (text, room) = (&self.column.cells[line], self.width);
        let side = if self.column.is_figure { "\\raggedleft" } else { "\\raggedright" };
        let anchor = if line == 0 { 'b' } else { 't' };
        match text.as_str() {
            "" if self.column.is_figure => "--".to_owned(),
            _ if width(text) <= room => escape(text),
            _ => format!("\\parbox[{anchor}]{{{room}pt}}{{{side}\\strut {}\\strut}}", breakable(text, room)),
        }
    }
}

fn room(columns: &[Fitted]) -> f64 {
    columns.iter().map(|column| column.width + GAP).sum()
}

/// Narrows the widest columns, until all of them fit or none can hold more than a letter.
fn narrow(columns: &mut [Fitted], most: f64) {
    while room(columns) > most
        && let Some(widest) = columns.iter_mut().max_by(|left, right| left.width.total_cmp(&right.width))
        && widest.width > 10.0
    {
        widest.width = widest.width.min(most) - 1.0;
    }
}

impl Grid {
    /// One or more `tabular` environments, none wider or longer than an article's page. A wide table is set in parts,
    /// each of which repeats the columns up to the first one of words. A missing figure is a dash.
    pub fn latex(&self) -> String {
        let mut columns: Vec<_> = self.columns.iter().map(Fitted::new).collect();
        let is_wide = room(&columns) > TEXT_WIDTH;
        let first_words = self.columns.iter().position(|column| !column.is_figure);
        let count = if is_wide { first_words.unwrap_or(0) + 1 } else { 0 };
        let (keys, rest) = columns.split_at_mut(count);
        narrow(keys, KEYS_WIDTH);
        let left = TEXT_WIDTH - room(keys);
        rest.chunks_mut(1).for_each(|column| narrow(column, left));

        let (mut rest, mut parts) = (&*rest, Vec::new());
        while parts.is_empty() || !rest.is_empty() {
            let fitting = (1..=rest.len()).take_while(|&count| count == 1 || room(&rest[..count]) <= left);
            let (part, others) = rest.split_at(fitting.count());
            parts.push(tabulars(&Vec::from_iter(keys.iter().chain(part)), self.lines()));
            rest = others;
        }
        parts.concat()
    }
}

fn tabulars(columns: &[&Fitted], lines: usize) -> String {
    let alignment: String =
        columns.iter().map(|fitted| if fitted.column.is_figure { 'r' } else { 'l' }).collect();
    let code = |line| Vec::from_iter(columns.iter().map(|column| column.cell(line))).join(" & ") + " \\\\\n";
    let height = |line| columns.iter().map(|column| column.height(line)).max().unwrap_or(1);
    let mut bodies = Vec::<(usize, String)>::new();
    for line in 1..lines {
        match bodies.last_mut() {
            Some((used, body)) if *used + height(line) <= LINES_PER_TABLE => {
                *used += height(line);
                *body += &code(line);
            }
            _ => bodies.push((height(0) + height(line), code(line))),
        }
    }
    let table = |(_, body): &(usize, String)| {
        let rows = format!("\\toprule\n{}\\midrule\n{body}\\bottomrule", code(0));
        format!(
            "\\noindent{{{STYLE}\\begin{{tabular}}{{{alignment}}}\n{rows}\n\\end{{tabular}}}}\\par\\bigskip\n"
        )
    };
    bodies.iter().map(table).collect()
}
