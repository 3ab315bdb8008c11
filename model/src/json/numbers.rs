//! Numbers in JSON, bare or as strings.

use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::Number;

/// A number read from its source text, so that 0.1 is 1/10.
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

/// A count or an index, which may be written `2` or `2.0`.
pub struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Exact(number) = Exact::deserialize(deserializer)?;
        let whole = number.to_i64().and_then(|whole| usize::try_from(whole).ok());
        whole.map(Self).ok_or_else(|| de::Error::custom(format!("{number} is not a count from 0 to 2^63")))
    }
}
