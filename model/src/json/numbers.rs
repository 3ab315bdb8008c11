//! Numbers in JSON, bare or as strings, and their schemas.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::number::MAX_DIGITS;
use crate::{MAX_MACHINES, Number};

// Patterns for a string that is known to be a number. With an exponent or a denominator, no pattern
// can tell whether it is whole, or how large it is.

/// The numerator is 0, or neither part has a minus before its digits, or both have.
const NOT_NEGATIVE: &str =
    "^[^1-9eE/]*($|[eE/])|^[^-0-9]*[0-9][^/]*($|/[^-0-9]*[0-9])|^[^0-9]*-[^/]*/[^0-9]*-";
/// It has no decimals but zeros.
const MAY_BE_WHOLE: &str = r"^[^.]*(\.0*[^0-9]*)?$|[eE/]";
/// From 1 to `MAX_MACHINES`.
pub const MAY_COUNT_MACHINES: &str =
    r"^[^1-9eE/]*([1-9][0-9]{0,5}|1000000)(\.0*)?[^0-9]*$|^[^1-9eE/]*[1-9][^eE/]*[eE/]";
/// Below `MAX_MACHINES`.
pub const MAY_BE_A_MACHINE: &str = r"^[^1-9]*([1-9][0-9]{0,5})?(\.0*)?[^0-9]*$|[eE/]";
const _: () = assert!(MAX_MACHINES == 1_000_000);

/// A number read from its source text, so that 0.1 is 1/10.
#[derive(JsonSchema)]
#[schemars(
    rename = "Number",
    schema_with = "exact_schema",
    description = "An integer, a decimal or a string such as \"1/3\". It is taken exactly."
)]
pub struct Exact(pub Number);

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let source = <&RawValue>::deserialize(deserializer)?.get();
        let number = if source.starts_with('"') {
            // Some writers escape the slash of a fraction.
            serde_json::from_str::<String>(source).map_err(de::Error::custom)?.parse()
        } else {
            source.parse()
        };
        number.map(Self).map_err(de::Error::custom)
    }
}

/// A number that is not negative.
// Validation sees to that, since it can name the job.
#[derive(Deserialize, JsonSchema)]
#[serde(from = "Exact")]
#[schemars(schema_with = "SchemaGenerator::subschema_for::<Exact>")]
#[schemars(extend("minimum" = 0, "pattern" = NOT_NEGATIVE))]
pub struct NonNegative(pub Number);

impl From<Exact> for NonNegative {
    fn from(Exact(number): Exact) -> Self {
        Self(number)
    }
}

/// A count or an index, which may be written `2` or `2.0`.
#[derive(JsonSchema)]
#[schemars(schema_with = "SchemaGenerator::subschema_for::<NonNegative>")]
#[schemars(extend("type" = ["integer", "string"], "pattern" = MAY_BE_WHOLE))]
pub struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Exact(number) = Exact::deserialize(deserializer)?;
        let whole = number.to_i64().and_then(|whole| usize::try_from(whole).ok());
        whole.map(Self).ok_or_else(|| de::Error::custom(format!("{number} is not a count from 0 to 2^63")))
    }
}

fn exact_schema(_: &mut SchemaGenerator) -> Schema {
    json_schema!({"type": ["number", "string"], "pattern": Number::pattern(), "maxLength": MAX_DIGITS})
}
