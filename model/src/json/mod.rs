//! The JSON formats of instances and of schedules from outside.

mod instance;
mod keys;
pub mod letter_case;
mod numbers;
mod solution;

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use crate::InstanceError;
use crate::import::without_mark;

pub use solution::Solution;

/// Why a text is not the JSON that was expected. The message gives the line and the column.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JsonError(String);

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, JsonError> {
    let text = without_mark(text);
    serde_json::from_str(text).map_err(|error| {
        let (line, column) = (error.line(), error.column());
        JsonError(match non_finite_at(text, line, column).filter(|_| error.is_syntax()) {
            Some(word) => format!("`{word}` is not a finite number, at line {line} column {column}"),
            // The position follows the cause, which may end in a question.
            None => error.to_string().replace("? at line", "? It is at line"),
        })
    })
}

/// The word at a position, if it is one of those that Python and C print and JSON lacks.
fn non_finite_at(text: &str, line: usize, column: usize) -> Option<&str> {
    let (line, is_letter) =
        (text.lines().nth(line.checked_sub(1)?)?, |letter: char| letter.is_ascii_alphabetic());
    let rest = &line[line.get(..column)?.trim_end_matches(is_letter).len()..];
    let word = rest.split(|letter| !is_letter(letter)).next()?;
    ["nan", "inf", "infinity"].iter().any(|known| known.eq_ignore_ascii_case(word)).then_some(word)
}

impl InstanceError {
    /// The line of its place in the JSON text of the instance, or of the nearest place around it.
    pub fn line_in(&self, json: &str) -> Option<usize> {
        let json = without_mark(json);
        let (mut source, mut is_found) = (json, false);
        for step in self.place.split(['.', '[', ']']).filter(|step| !step.is_empty()) {
            let Some(inner) = child(source, step) else { break };
            (source, is_found) = (inner, true);
        }
        is_found.then(|| json[..source.as_ptr().addr() - json.as_ptr().addr()].matches('\n').count() + 1)
    }
}

/// The source text of a list's entry, or of a key's value.
fn child<'a>(source: &'a str, step: &str) -> Option<&'a str> {
    let found: &RawValue = match step.parse::<usize>() {
        Ok(index) => serde_json::from_str::<Vec<_>>(source).ok()?.into_iter().nth(index)?,
        Err(_) => {
            let entries = serde_json::from_str::<BTreeMap<String, _>>(source).ok()?;
            entries.into_iter().find(|(key, _)| key.eq_ignore_ascii_case(step))?.1
        }
    };
    Some(found.get())
}
