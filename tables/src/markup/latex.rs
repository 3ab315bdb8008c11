//! LaTeX, with booktabs.

use super::fitting::{TEXT_WIDTH, breakable};
use crate::Page;
use crate::page::Part;

/// The letters beyond ASCII that LaTeX sets without a package.
const LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž\
ĀāĂăĈĉĊċĒēĔĕĖėĜĝĠġĢģĤĥĨĩĪīĬĭĴĵĶķĹĺĻļĽľŅņŌōŎŏŔŕŖŗŜŝȘșŢţȚțŨũŪūŬŭŴŵŶŷŸ¡¿§¶£©";
/// The signs that it sets in a formula, and their commands.
const SYMBOLS: (&str, &str) = (
    "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΠΣΦΩ≤≥≠±×·∞†‡µιυϵϑϕΞΥΨℓ∆∑∏≈∼≡≪≫∈∉⊂⊆∪∩∅∀∃¬∧∨→←↔⇒↑↓√⌈⌉⌊⌋⟨⟩•∗⋅÷∓∂∇≺≻",
    "alpha beta gamma delta varepsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau varphi chi psi omega \
    Gamma Delta Theta Lambda Pi Sigma Phi Omega leq geq neq pm times cdot infty dagger ddagger \
     mu iota upsilon epsilon vartheta phi Xi Upsilon Psi ell Delta Sigma Pi approx sim equiv ll gg in notin subset \
     subseteq cup cap emptyset forall exists neg wedge vee rightarrow leftarrow leftrightarrow Rightarrow uparrow \
     downarrow surd lceil rceil lfloor rfloor langle rangle bullet ast cdot div mp partial nabla prec succ",
);
/// Raised and lowered signs, what each is on the line, and the sign that moves it.
const SCRIPTS: [(&str, &str, char); 2] =
    [("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱ", "0123456789+-ni", '^'), ("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₐₓ", "0123456789+-ijkmnax", '_')];
const PUNCTUATION: [(&str, &str); 17] = [
    ("–", r"\textendash{}"),
    ("—", r"\textemdash{}"),
    ("‐‑", "{-}"),
    ("−", "$-$"),
    ("‘", r"\textquoteleft{}"),
    ("’ʼ", r"\textquoteright{}"),
    ("“", r"\textquotedblleft{}"),
    ("”", r"\textquotedblright{}"),
    ("„", "{,}{,}"),
    ("…", r"\ldots{}"),
    ("′", "$'$"),
    ("°", r"$^\circ$"),
    ("½", r"$\frac12$"),
    ("¼", r"$\frac14$"),
    ("¾", r"$\frac34$"),
    ("\u{a0}", "~"),
    ("\u{2009}\u{202f}", r"\,"),
];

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

fn symbol(character: char) -> Option<String> {
    let place = |signs: &str| signs.chars().position(|sign| sign == character);
    let command = || Some(format!("$\\{}$", SYMBOLS.1.split(' ').nth(place(SYMBOLS.0)?)?));
    let script = |(signs, plain, mover): &(&str, &str, char)| {
        Some(format!("${mover}{}$", plain.chars().nth(place(signs)?)?))
    };
    let punctuation = PUNCTUATION.iter().find(|(signs, _)| signs.contains(character));
    punctuation
        .map(|(_, code)| (*code).to_owned())
        .or_else(command)
        .or_else(|| SCRIPTS.iter().find_map(script))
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
        _ => symbol(character).unwrap_or_else(|| format!("{{[}}U+{:04X}]", u32::from(character))),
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
