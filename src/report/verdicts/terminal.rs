//! The verdicts for a terminal. The columns are fixed, so that a line can be printed when its experiment ends.

use std::path::Path;

use super::{Conclusion, METHOD, SOURCES, exceptions, total};

pub const WIDTH: usize = 120;
/// The widths of the name, the statement and the figure. They leave room for the longest verdict.
pub(super) const COLUMNS: [usize; 3] = [29, 40, 31];
/// With the lines of the experiments and of the findings, this keeps the output within 150 lines.
const EXCEPTIONS_SHOWN: usize = 25;

/// One line of at most `width` characters.
pub fn shorten(text: &str, width: usize) -> String {
    let text = text.replace(char::is_control, " ");
    if text.chars().count() <= width {
        text
    } else {
        text.chars().take(width - 3).collect::<String>() + "..."
    }
}

fn columns(cells: [&str; 3], verdict: &str) -> String {
    let cell = |(text, width): (&str, usize)| format!("{:width$}  ", shorten(text, width));
    cells.into_iter().zip(COLUMNS).map(cell).collect::<String>() + verdict + "\n"
}

pub fn heading() -> String {
    columns(["experiment", "the paper's statement", "our figure"], "verdict")
}

pub fn line(conclusion: &Conclusion) -> String {
    columns([conclusion.name, conclusion.statement, &conclusion.figure], conclusion.agreement().words())
}

/// The legend, the statements that do not agree, and the total.
pub fn ending(conclusions: &[Conclusion]) -> String {
    let mut lines = vec![String::new(), SOURCES.to_owned(), METHOD.to_owned(), String::new()];
    let exceptions = exceptions(conclusions);
    for (name, check) in exceptions.iter().take(EXCEPTIONS_SHOWN) {
        let [start, end] =
            [format!("{}: {name}: ", check.verdict()), format!(" ({})", shorten(&check.figure, 40))];
        let room = WIDTH - start.chars().count() - end.chars().count();
        lines.push(format!("{start}{}{end}", shorten(check.statement.trim_end_matches('.'), room)));
    }
    let more = exceptions.len().saturating_sub(EXCEPTIONS_SHOWN);
    lines.extend((more > 0).then(|| format!("... and {more} more")));
    lines.extend((!exceptions.is_empty()).then(String::new));
    lines.push(total(conclusions));
    lines.join("\n") + "\n"
}

/// Where the index is. A path that is too long for the line is left out, since half of it would mislead.
pub fn pointer(index: &Path) -> String {
    let line = |place: &str| format!("Each statement, and a link to each report: {place}");
    let whole = line(&index.display().to_string());
    if shorten(&whole, WIDTH) == whole { whole } else { line("index.html in the --out folder") }
}
