//! LaTeX, with booktabs.

use super::fitting::{TEXT_WIDTH, breakable};
use crate::Page;
use crate::page::Part;

/// The letters beyond ASCII that LaTeX sets without a package.
const LETTERS: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";
/// The signs that it sets in a formula, and their commands.
const SYMBOLS: (&str, &str) = (
    "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΠΣΦΩ≤≥≠±×·∞†‡",
    "alpha beta gamma delta varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau varphi chi psi omega \
    Gamma Delta Theta Lambda Pi Sigma Phi Omega leq geq neq pm times cdot infty dagger ddagger",
);

const OPENING: &str = r"% This file compiles by itself. It can also be \input into a document that uses booktabs.
\makeatletter
\ifx\@nodocument\relax
  \def\schedlabend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \def\schedlabend{\end{document}}
  \begin{document}
\fi
\makeatother
";

fn symbol(character: char) -> Option<&'static str> {
    SYMBOLS.1.split(' ').nth(SYMBOLS.0.chars().position(|symbol| symbol == character)?)
}

pub fn is_set_as_code_point(character: char) -> bool {
    !character.is_ascii() && !LETTERS.contains(character) && symbol(character).is_none()
}

pub fn escape(text: &str) -> String {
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
        _ => match symbol(character) {
            Some(command) => format!("$\\{command}$"),
            None => format!("{{[}}U+{:04X}]", u32::from(character)),
        },
    };
    text.chars().map(escaped).collect::<String>().replace("--", "-{}-{}")
}

impl Page {
    /// The page as a LaTeX file that compiles by itself, and can also be `\input`.
    pub fn latex(&self) -> String {
        // The largest heading has letters of about twice the size of the tables'.
        let large = |text: &str| breakable(text, TEXT_WIDTH / 3.0);
        let part = |part: &Part| match part {
            Part::Heading(text) => format!("\\subsection*{{{}}}\n", large(text)),
            Part::Paragraph(text) | Part::Code(text) => format!("\\noindent {}\n", large(text)),
            Part::Table(grid) => grid.latex(),
        };
        let parts: Vec<_> = self.parts.iter().map(part).collect();
        let (title, body) = (large(&self.title), parts.join("\n"));
        format!(
            "{OPENING}\\begingroup\\raggedright\n\\section*{{{title}}}\n\n{body}\n\\par\\endgroup\n\\schedlabend\n"
        )
    }
}
