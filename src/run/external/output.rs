//! Finding the JSON objects among all that a program prints.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// An object that fills one or more whole lines.
pub struct Object<'a> {
    pub text: &'a str,
    fields: BTreeMap<String, &'a RawValue>,
}

impl<'a> Object<'a> {
    /// The JSON under a key in any letter case, unless that is `null`.
    pub fn field(&self, key: &str) -> Option<&'a str> {
        let found = self.fields.iter().find(|(known, _)| known.eq_ignore_ascii_case(key));
        found.map(|(_, value)| value.get()).filter(|value| *value != "null")
    }
}

/// Puts quotes around `NaN`, `-Infinity` and their like, which Python and C print and JSON does not have.
/// A carriage return becomes a line's end, as after a progress bar.
pub fn as_json_lines(printed: &str) -> String {
    let mut text = String::with_capacity(printed.len());
    for line in printed.split(['\n', '\r']) {
        let (mut is_quoted, mut is_escaped) = (false, false);
        for piece in line.split_inclusive(|c: char| !c.is_ascii_alphabetic() && c != '-') {
            let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
            let is_named = |name: &&str| word.trim_start_matches('-').eq_ignore_ascii_case(name);
            let quote = if !is_quoted && ["nan", "inf", "infinity"].iter().any(is_named) { "\"" } else { "" };
            text.extend([quote, word, quote, &piece[word.len()..]]);
            let is_literal = is_escaped && piece.len() == 1;
            is_quoted ^= piece.ends_with('"') && !is_literal;
            is_escaped = piece.ends_with('\\') && !is_literal;
        }
        text.push('\n');
    }
    text
}

/// Each object in turn, or why a line that starts like one is none.
pub fn objects(mut rest: &str) -> impl Iterator<Item = Result<Object<'_>, String>> {
    std::iter::from_fn(move || {
        while !rest.trim_start_matches([' ', '\t']).starts_with('{') {
            rest = rest.split_once('\n')?.1;
        }
        let (start, mut values) = (rest, serde_json::Deserializer::from_str(rest).into_iter());
        Some(match values.next()? {
            Ok(fields) => {
                let (text, after) = start.split_at(values.byte_offset());
                let (tail, next) = after.split_once('\n').unwrap_or((after, ""));
                rest = next;
                tail.trim()
                    .is_empty()
                    .then_some(Object { text, fields })
                    .ok_or("more follows it on its line".to_owned())
            }
            Err(cause) => {
                // The line at which it broke may start a new one.
                rest = start.splitn(cause.line().max(2), '\n').skip(1).last().unwrap_or_default();
                Err(cause.to_string())
            }
        })
    })
}
