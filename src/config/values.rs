//! The values of a config that are more than a text, each with what the JSON Schema says of it.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use schedlab_model::Number;
use schedlab_model::letter_case::any_case;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use crate::quantities;

/// The pattern of a number that is not negative, followed by one of `units` in any letter case.
pub fn number_pattern(units: &str) -> String {
    let decimal = r"\+?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*";
    format!(r"^\s*{decimal}(/\s*{decimal})?({})\s*$", any_case(units))
}

fn positive_pattern(units: &str) -> String {
    format!("^(?=[^eE/]*[1-9]){}", &number_pattern(units)[1..])
}

/// For an optional field whose type reads itself from a text.
pub fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(reader: D) -> Result<Option<T>, D::Error> {
    String::deserialize(reader)?.parse().map(Some).map_err(serde::de::Error::custom)
}

const TIME_UNITS: &str = "|ms|s|m|min|h";

#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("type" = ["string", "number"], "exclusiveMinimum" = 0, "pattern" = positive_pattern(TIME_UNITS)))]
pub struct Time(pub Duration);

impl TryFrom<String> for Time {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        quantities::duration(&text).map(Self)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("type" = ["string", "number"], "minimum" = 0, "pattern" = number_pattern(TIME_UNITS)))]
pub struct TimeOrZero(pub Duration);

impl TryFrom<String> for TimeOrZero {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        quantities::duration_or_zero(&text).map(Self)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("type" = ["string", "number"], "exclusiveMinimum" = 0, "pattern" = positive_pattern("")))]
pub struct Steps(pub u64);

impl TryFrom<String> for Steps {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        quantities::work(&text).map(Self)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("not" = {"type": ["number", "boolean"]}, "pattern" = positive_pattern("((k|m|g)i?)?b")))]
pub struct Bytes(pub u64);

impl TryFrom<String> for Bytes {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        quantities::bytes(&text).map(Self)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("type" = ["integer", "string"], "minimum" = LEAST, "maximum" = MOST))]
#[schemars(extend("pattern" = if LEAST > 0 { positive_pattern("") } else { number_pattern("") }))]
pub struct Count<const LEAST: u64, const MOST: u64>(pub u64);

impl<const LEAST: u64, const MOST: u64> TryFrom<String> for Count<LEAST, MOST> {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let count = text.parse::<Number>().ok().and_then(|number| u64::try_from(number.to_i128()?).ok());
        let count = count.filter(|count| (LEAST..=MOST).contains(count));
        count.map(Self).ok_or(format!("`{text}` is not a whole number from {LEAST} to {MOST}"))
    }
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("pattern" = r"^(?![. ]*$)[^/\\]*$"))]
pub struct FileName(pub String);

impl TryFrom<String> for FileName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let is_plain = !name.contains(['/', '\\', '\0']) && !name.trim_matches(['.', ' ']).is_empty();
        if is_plain { Ok(Self(name)) } else { Err(format!("`{name}` cannot name a file or a folder")) }
    }
}

/// The name of a program or of a block of instances, which a colon and parameters may follow.
#[derive(Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(extend("pattern" = r"^[^:\s]([^:\n\r\t]*[^:\s])?$"))]
pub struct Label(pub String);

impl TryFrom<String> for Label {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, &'static str> {
        let is_bad =
            text.is_empty() || text.contains(':') || text.trim() != text || text.contains(char::is_control);
        if is_bad {
            Err("it must be one line without a colon, and without spaces at its ends")
        } else {
            Ok(Self(text))
        }
    }
}

/// The names of a user's program and its keys live as long as this program, like those of the built-in ones.
pub fn leak(text: impl Into<String>) -> &'static str {
    text.into().leak()
}
