//! Conditions on runs, such as `jobs >= 50`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use schedlab_model::{Arguments, Objective};

use crate::TableError;
use crate::columns::{Columns, Names, number};
use crate::row::measure;

/// Each with the orderings that pass it. Those of two characters come first.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];
const FORM: &str =
    "write conditions such as `jobs >= 50 and algorithm != exact`, with quotes around a value with spaces";
const NAMING_KEYS: [&str; 7] = ["algorithm", "family", "class", "instance", "measure", "folder", "label"];
const VALUES_SHOWN: usize = 12;

pub struct Filter {
    text: String,
    pub column: String,
    passing: &'static [Ordering],
    value: String,
}

impl Filter {
    /// The conditions of a text, which `and` joins.
    pub fn parse(text: &str, names: &Names) -> Result<Vec<Self>, TableError> {
        let unreadable = || TableError::Request(format!("cannot read the filter `{text}`; {FORM}"));
        let (mut rest, mut filters) = (text.trim(), Vec::new());
        loop {
            let (key, tail) = rest.split_at(rest.find(['=', '!', '<', '>']).ok_or_else(unreadable)?);
            let &(operator, passing) =
                OPERATORS.iter().find(|(operator, _)| tail.starts_with(operator)).ok_or_else(unreadable)?;
            let (value, after) = word(tail[operator.len()..].trim_start()).ok_or_else(unreadable)?;
            let text = rest[..rest.len() - after.len()].trim().to_owned();
            let (column, compared) = match (names.find(key, &[])?, value.parse::<Objective>()) {
                // The column `objective` has the values, and in a config that key names the objective.
                (column, Ok(objective)) if column == "objective" => {
                    ("measure".to_owned(), measure(objective))
                }
                (column, _) => (column, value),
            };
            let filter = Self { text, column, passing, value: compared.to_owned() };
            let needs_number = filter.is_ordering() || filter.column == "objective" && !value.is_empty();
            if needs_number && number(&filter.column, compared).is_none() {
                return Err(TableError::Request(format!("`{}`: `{operator}` needs a number", filter.text)));
            }
            filters.push(filter);
            match word(after.trim_start()) {
                _ if after.is_empty() => return Ok(filters),
                Some((and, next)) if and.eq_ignore_ascii_case("and") => rest = next,
                _ => return Err(unreadable()),
            }
        }
    }

    fn is_ordering(&self) -> bool {
        self.passing.contains(&Less) != self.passing.contains(&Greater)
    }

    fn equals(&self, values: &[String]) -> Vec<bool> {
        let is_name = ["folder", "label"].contains(&&*self.column);
        let loose = |text: &str| {
            if is_name { text.to_owned() } else { Arguments::in_lowest_terms(text) }.to_lowercase()
        };
        let (wanted, has_exact) = (loose(&self.value), values.contains(&self.value));
        values
            .iter()
            .map(|value| if has_exact { *value == self.value } else { loose(value) == wanted })
            .collect()
    }

    /// A sentence if it leaves out a name that no run has, which may be misspelt.
    pub fn doubt(&self, columns: &Columns) -> Result<Option<String>, TableError> {
        let is_text = !self.value.is_empty() && number(&self.column, &self.value).is_none();
        let is_about_a_name =
            (is_text || NAMING_KEYS.contains(&&*self.column)) && self.passing == [Less, Greater];
        let is_idle = is_about_a_name && !self.equals(&columns.key(&self.column)?.values).contains(&true);
        Ok(is_idle
            .then(|| format!("No run has the {} {}, which the filter leaves out.", self.column, self.value)))
    }

    /// Drops the runs that do not pass. It is an error if none is left.
    pub fn apply(&self, columns: &mut Columns) -> Result<(), TableError> {
        let passes: Vec<_> = if self.is_ordering() {
            let bound = number(&self.column, &self.value);
            let order = |value: Option<f64>| value?.partial_cmp(&bound?);
            let values = columns.numbers(&self.column)?.into_iter();
            values.map(|value| order(value).is_some_and(|order| self.passing.contains(&order))).collect()
        } else {
            let key = columns.key(&self.column)?;
            let by_code = self.equals(&key.values);
            key.codes.iter().map(|&code| by_code[code as usize] == self.passing.contains(&Equal)).collect()
        };
        if !passes.contains(&true) {
            let values = columns.key(&self.column)?.values;
            let shown = values.iter().take(VALUES_SHOWN).map(|value| format!("`{value:.60}`"));
            let listed: Vec<_> =
                shown.chain((values.len() > VALUES_SHOWN).then(|| "...".to_owned())).collect();
            let (text, column, listed) = (&self.text, &self.column, listed.join(", "));
            return Err(TableError::Request(format!(
                "the filter `{text}` leaves no run; `{column}` is {listed}"
            )));
        }
        columns.keep(&passes);
        Ok(())
    }
}

/// The word or the quotation that a text starts with, and the rest.
fn word(text: &str) -> Option<(&str, &str)> {
    match text.chars().next()? {
        quote @ ('"' | '\'') => text[1..].split_once(quote),
        '=' | '<' | '>' => None,
        _ => Some(text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()))),
    }
}
