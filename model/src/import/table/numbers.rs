//! Numbers as spreadsheets write them in different countries.

use crate::Number;

/// What stands before a number's decimals.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl DecimalMark {
    fn character(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// Spaces of all widths and apostrophes group digits under either mark.
fn is_spacer(character: char) -> bool {
    character.is_whitespace() || "'’".contains(character)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number under one mark. Its digits may be grouped in threes.
fn read(text: &str, mark: DecimalMark) -> Result<Number, String> {
    let (whole, decimals) =
        text.split_once(mark.character()).map_or((text, None), |(whole, decimals)| (whole, Some(decimals)));
    let is_separator = |character: char| ".,".contains(character) || is_spacer(character);
    let mut groups = whole.trim_start_matches(['-', '+']).split(is_separator);
    let first = groups.next().unwrap_or_default();
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && groups.all(|group| group.len() == 3 && is_digits(group));
    let whole = if is_grouped { whole.replace(is_separator, "") } else { whole.to_owned() };
    let plain = decimals.map_or(whole.clone(), |decimals| format!("{whole}.{decimals}"));
    match plain.parse() {
        Ok(_) if whole.contains('.') => {
            Err(format!("`{text:.40}` has a point where the decimal mark is a comma"))
        }
        Err(crate::ParseNumberError::Malformed(_)) => Err(format!("`{text:.40}` is not a number")),
        parsed => parsed.map_err(|cause| cause.to_string()),
    }
}

/// How a cell reads.
pub enum Reading {
    Certain(Number),
    /// It is a number under one of the marks only.
    Under(DecimalMark, Number),
    /// Under a point and under a comma.
    Either(Number, Number),
    Neither(String),
}

pub fn reading(cell: &str) -> Reading {
    if let Ok(integer) = cell.parse::<i64>() {
        return Reading::Certain(integer.into());
    }
    // Most cells with a mark are plain decimals that no grouping could explain.
    for mark in [DecimalMark::Point, DecimalMark::Comma] {
        if let Some((whole, decimals)) = cell.split_once(mark.character())
            && is_digits(whole)
            && is_digits(decimals)
            && decimals.len() != 3
            && let Ok(number) = [whole, ".", decimals].concat().parse()
        {
            return Reading::Under(mark, number);
        }
    }
    // A leading apostrophe is how a spreadsheet marks text, and U+2212 is the typographic minus.
    let text = cell.trim_start_matches('\'').replace('−', "-");
    match (read(&text, DecimalMark::Point), read(&text, DecimalMark::Comma)) {
        (Ok(point), Ok(comma)) if point == comma => Reading::Certain(point),
        (Ok(point), Ok(comma)) => Reading::Either(point, comma),
        (Ok(point), Err(_)) => Reading::Under(DecimalMark::Point, point),
        (Err(_), Ok(comma)) => Reading::Under(DecimalMark::Comma, comma),
        (Err(cause), Err(_)) => Reading::Neither(cause),
    }
}

pub fn is_number(cell: &str) -> bool {
    !matches!(reading(cell), Reading::Neither(_))
}
