//! Objects whose keys may be in any letter case, and lists of bounded length.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use super::letter_case::allow_keys_in_any_case;

use crate::{UnknownName, unsupported};

/// Accepts only an object. A derived reader would also take `[3, 10]` and fill the fields in order.
/// If it is strict, an unknown key is an error that names the nearest known one.
pub struct Object<T, const IS_STRICT: bool>(pub T);

impl<'de, T: Deserialize<'de>, const IS_STRICT: bool> Deserialize<'de> for Object<T, IS_STRICT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ObjectVisitor<T>(bool, PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object in braces")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(Entries { map, keys: Keys { known: &[], is_strict: self.0 } })
            }
        }

        deserializer.deserialize_map(ObjectVisitor(IS_STRICT, PhantomData)).map(Self)
    }
}

/// The schema of `T`, with its keys in any letter case and no others.
impl<T: JsonSchema> JsonSchema for Object<T, true> {
    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = T::json_schema(generator);
        schema.insert("additionalProperties".into(), false.into());
        allow_keys_in_any_case(&mut schema);
        schema
    }
}

#[derive(Clone, Copy)]
struct Keys {
    known: &'static [&'static str],
    is_strict: bool,
}

/// Reads a key as the field that it spells, or as the empty string if it is unknown and may be.
impl<'de> DeserializeSeed<'de> for Keys {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<&'static str, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Keys {
    type Value = &'static str;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<&'static str, E> {
        match self.known.iter().find(|known| known.eq_ignore_ascii_case(key)) {
            Some(known) => Ok(known),
            None if self.is_strict
                && let Some(feature) = unsupported::feature_of(key) =>
            {
                let hint = if feature.contains("deadline") { "; a due date is `d`" } else { "" };
                Err(E::custom(format!(
                    "the key `{key}` asks for {feature}, which schedlab cannot solve yet{hint}"
                )))
            }
            None if self.is_strict => Err(E::custom(UnknownName::new(
                "key",
                key,
                self.known.iter().filter(|known| !known.starts_with('$')),
            ))),
            None => Ok(""),
        }
    }
}

/// An object's entries, for the struct that tells it its fields.
struct Entries<A> {
    map: A,
    keys: Keys,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Entries<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        self.map.next_key_seed(self.keys)?.map(|key| seed.deserialize(key.into_deserializer())).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

impl<'de, A: MapAccess<'de>> Deserializer<'de> for Entries<A> {
    type Error = A::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_map(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        visitor.visit_map(Self { keys: Keys { known, ..self.keys }, ..self })
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// A list that is refused as soon as it is too long, before it fills the memory.
#[derive(JsonSchema)]
#[schemars(inline, description = "", extend("maxItems" = MOST))]
pub struct List<T, const MOST: usize>(pub Vec<T>);

impl<'de, T: Deserialize<'de>, const MOST: usize> Deserialize<'de> for List<T, MOST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct ListVisitor<T>(usize, PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for ListVisitor<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list in brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = list.next_element()? {
                    if items.len() == self.0 {
                        return Err(de::Error::custom(format!(
                            "this list may have at most {} entries",
                            self.0
                        )));
                    }
                    items.push(item);
                }
                Ok(items)
            }
        }

        deserializer.deserialize_seq(ListVisitor(MOST, PhantomData)).map(Self)
    }
}
