//! Words and keys in any letter case, for which JSON Schema has no flag.

use itertools::Itertools;
use schemars::Schema;
use serde_json::{Map, Value, json};

/// A regular expression without letters in classes or escapes, made to match in any letter case.
pub fn any_case(pattern: &str) -> String {
    let cases = |letter: char| match letter.is_ascii_alphabetic() {
        true => format!("[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase()),
        false => letter.to_string(),
    };
    pattern.chars().map(cases).collect()
}

/// The pattern of a whole text that is one of these words.
pub fn one_of<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let escaped =
        |sign: char| if r"\^$.|?*+()[]{}".contains(sign) { format!("\\{sign}") } else { sign.to_string() };
    let literal = |word: &str| any_case(&word.chars().map(escaped).join(""));
    format!("^({})$", words.into_iter().map(literal).join("|"))
}

/// The schema of an object that has this key, in any letter case.
pub fn has_key(key: &str) -> Value {
    let in_another_case = json!({"not": {"propertyNames": {"not": {"pattern": one_of([key])}}}});
    json!({"anyOf": [{"required": [key]}, in_another_case]})
}

/// Lets an object have each of its keys once, in any letter case.
pub fn allow_keys_in_any_case(schema: &mut Schema) {
    let required = schema.remove("required").unwrap_or_default();
    let properties = schema.get("properties").and_then(Value::as_object).cloned().unwrap_or_default();
    // `properties` stays beside the patterns, since editors complete keys from it.
    let patterns: Map<_, _> =
        properties.iter().map(|(key, value)| (one_of([key.as_str()]), value.clone())).collect();
    let is_not_repeated = |key: &String| {
        let only_this_case = json!({"if": {"pattern": one_of([key.as_str()])}, "then": {"const": key}});
        json!({"dependencies": {key: {"propertyNames": only_this_case}}})
    };
    let required = required.as_array().into_iter().flatten().filter_map(Value::as_str);
    let rules = required.map(has_key).chain(properties.keys().map(is_not_repeated));
    schema.insert("patternProperties".into(), patterns.into());
    schema.insert("allOf".into(), rules.collect());
}
