//! The JSON formats of instances and of schedules from outside.

mod instance;
mod solution;

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::Number;

pub use solution::Solution;

/// Why a text is not the JSON that was expected. The message gives the line and the column.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JsonError(String);

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, JsonError> {
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| JsonError(error.to_string()))
}

/// A number read from its source text, so that 0.1 is 1/10.
struct Exact(Number);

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

/// A count or an index, which may be written `2` or `2.0`.
struct Whole(usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Exact(number) = Exact::deserialize(deserializer)?;
        let whole = number.to_i64().and_then(|whole| usize::try_from(whole).ok());
        whole.map(Self).ok_or_else(|| de::Error::custom(format!("{number} is not a count from 0 to 2^63")))
    }
}

/// Accepts only an object. A derived reader would also take `[3, 10]` and fill the fields in order.
struct Object<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object in braces")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_map(Visitor(PhantomData)).map(Self)
    }
}
