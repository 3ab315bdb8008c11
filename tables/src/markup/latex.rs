//! LaTeX, with booktabs.

use crate::page::Part;
use crate::{Grid, Page};

/// A longer table is set as several, each of which fits a page.
const LINES_PER_TABLE: usize = 45;
/// The letters beyond ASCII that LaTeX sets without a package.
const LETTERS: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

const OPENING: &str = r"% This file compiles by itself. It can also be \input into a document that uses booktabs.
\makeatletter
\ifx\@nodocument\relax
  \def\schedlabend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \usepackage[a3paper,landscape,margin=15mm]{geometry}
  \def\schedlabend{\end{document}}
  \begin{document}
\fi
\makeatother
";

fn escape(text: &str) -> String {
    let escaped = |character: char| match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${character}$"),
        // A bracket or a star would belong to the line break before it, and the others form ligatures.
        '[' | '*' | '`' => format!("{{{character}}}"),
        '"' => "\\texttt{\\char34}".to_owned(),
        _ if character.is_control() => " ".to_owned(),
        _ if character.is_ascii() || LETTERS.contains(character) => character.to_string(),
        _ => format!("{{[}}U+{:04X}]", u32::from(character)),
    };
    text.chars().map(escaped).collect::<String>().replace("--", "-{}-{}")
}

impl Grid {
    /// One or more `tabular` environments. A missing figure is a dash.
    pub fn latex(&self) -> String {
        let alignment: String =
            self.columns.iter().map(|column| if column.is_figure { 'r' } else { 'l' }).collect();
        let line = |line: usize| {
            let cell = |column: &crate::grid::Column| match column.cells[line].as_str() {
                "" if column.is_figure => "--".to_owned(),
                text => escape(text),
            };
            format!("{} \\\\\n", self.columns.iter().map(cell).collect::<Vec<_>>().join(" & "))
        };
        let lines: Vec<_> = (1..self.lines()).map(line).collect();
        let table = |lines: &[String]| {
            let body = format!("\\toprule\n{}\\midrule\n{}\\bottomrule", line(0), lines.concat());
            format!(
                "\\noindent{{\\footnotesize\\begin{{tabular}}{{{alignment}}}\n{body}\n\\end{{tabular}}}}\\par\\bigskip\n"
            )
        };
        lines.chunks(LINES_PER_TABLE).map(table).collect()
    }
}

impl Page {
    /// The page as a LaTeX file that compiles by itself, and can also be `\input`.
    pub fn latex(&self) -> String {
        let part = |part: &Part| match part {
            Part::Heading(text) => format!("\\subsection*{{{}}}\n", escape(text)),
            Part::Paragraph(text) => format!("\\noindent {}\n", escape(text)),
            Part::Table(grid) => grid.latex(),
        };
        let parts: Vec<_> = self.parts.iter().map(part).collect();
        format!("{OPENING}\\section*{{{}}}\n\n{}\n\\schedlabend\n", escape(&self.title), parts.join("\n"))
    }
}
