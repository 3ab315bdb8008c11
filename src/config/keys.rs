//! Reading a table's keys into a struct, from which the JSON Schema is derived too.
//!
//! It differs from the `toml` crate's own reader in what it forgives, and [`super::schema`] allows the same:
//! keys and choices in any letter case, a number for a text, and one value for a list.

use std::cell::Cell;
use std::fmt::Display;

use schedlab_model::UnknownName;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::document::{Table, Value};
use crate::error::Result;

impl Table<'_> {
    /// Takes out the keys that are fields of `T`, and leaves the others.
    pub fn parse<T: DeserializeOwned>(&mut self) -> Result<T> {
        let last = Cell::new(None);
        T::deserialize(TableReader { table: self, last: &last }).map_err(|mistake| {
            match (mistake, last.get()) {
                (Mistake::Value(cause), Some(value)) => value.keyed_error(cause),
                (mistake, _) => self.error(mistake),
            }
        })
    }
}

#[derive(Debug, thiserror::Error)]
enum Mistake {
    #[error("{0}")]
    Value(String),
    #[error("`{0}` is missing")]
    Missing(&'static str),
}

impl serde::de::Error for Mistake {
    fn custom<T: Display>(cause: T) -> Self {
        Self::Value(cause.to_string())
    }

    fn missing_field(key: &'static str) -> Self {
        Self::Missing(key)
    }
}

struct TableReader<'r, 'a> {
    table: &'r mut Table<'a>,
    /// The value that was read last, and so is at fault after an error.
    last: &'r Cell<Option<Value<'a>>>,
}

impl<'de> Deserializer<'de> for TableReader<'_, '_> {
    type Error = Mistake;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        let given = fields.iter().filter_map(|key| self.table.take(key));
        visitor.visit_map(MapDeserializer::new(
            given.map(|value| (value.key, ValueReader { value, last: self.last })),
        ))
    }

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Mistake> {
        unreachable!("only structs are read from a table")
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

struct ValueReader<'r, 'a> {
    value: Value<'a>,
    last: &'r Cell<Option<Value<'a>>>,
}

impl<'a> ValueReader<'_, 'a> {
    fn read(&self) -> Value<'a> {
        self.last.set(Some(self.value));
        self.value
    }
}

impl<'de> IntoDeserializer<'de, Mistake> for ValueReader<'_, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for ValueReader<'_, '_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_string(self.read().text().map_err(Mistake::Value)?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_bool(self.read().flag().map_err(Mistake::Value)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_some(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        let items = self.read().items();
        if items.is_empty() {
            return Err(Mistake::custom("the list is empty"));
        }
        visitor.visit_seq(SeqDeserializer::new(items.into_iter().map(|value| Self { value, ..self })))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mistake> {
        let text = self.read().text().map_err(Mistake::Value)?;
        let name = names.iter().find(|name| name.eq_ignore_ascii_case(&text));
        let unknown = || Mistake::custom(UnknownName::new("value", &text, names).without_guess());
        visitor.visit_enum(name.ok_or_else(unknown)?.into_deserializer())
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct
        tuple tuple_struct map struct identifier ignored_any
    }
}
