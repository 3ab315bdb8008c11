//! TOML values that remember their line, and keep numbers as written.

use std::collections::HashSet;
use std::fmt::Display;

use schedlab_model::UnknownName;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

pub struct Document<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl<'a> Document<'a> {
    pub fn parse(&self) -> Result<DeTable<'a>> {
        let root = DeTable::parse(self.text).map(Spanned::into_inner);
        root.map_err(|error| self.error(error.span().map_or(0, |span| span.start), error.message()))
    }

    pub fn error(&self, offset: usize, cause: impl Display) -> Error {
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        Error::input(self.file, Some(line), cause)
    }
}

#[derive(Clone, Copy)]
pub struct Value<'a> {
    document: &'a Document<'a>,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    pub fn error(&self, cause: impl Display) -> Error {
        self.document.error(self.value.span().start, cause)
    }

    /// A string, or a number as it was written.
    pub fn text(&self) -> Result<String, String> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(integer) if integer.radix() == 10 => Ok(integer.as_str().to_owned()),
            DeValue::Float(float) => Ok(float.as_str().to_owned()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            other => Err(format!("expected a string or a decimal number, not this {}", other.type_str())),
        }
    }

    pub fn string(&self) -> Result<String> {
        self.text().map_err(|cause| self.keyed_error(cause))
    }

    pub fn flag(&self) -> Result<bool, String> {
        self.value.get_ref().as_bool().ok_or_else(|| "write true or false, without quotes".to_owned())
    }

    /// The entries of a list, or this value alone.
    pub fn items(&self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..*self }).collect(),
            _ => vec![*self],
        }
    }

    /// As [`Self::items`], with their texts. An empty list is an error.
    pub fn texts(&self) -> Result<Vec<(String, Self)>> {
        let items = self.items();
        if items.is_empty() {
            return Err(self.keyed_error("the list is empty"));
        }
        items.into_iter().map(|item| Ok((item.string()?, item))).collect()
    }

    pub fn keyed_error(&self, cause: impl Display) -> Error {
        self.error(format!("{}: {cause}", self.key))
    }

    pub fn table(&self) -> Result<Table<'a>> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.keyed_error("expected a table"))?;
        Ok(Table { offset: self.value.span().start, ..Table::new(self.document, table)? })
    }
}

/// A table whose keys are taken out one by one, so that none is silently ignored.
pub struct Table<'a> {
    document: &'a Document<'a>,
    offset: usize,
    left: Vec<Value<'a>>,
    taken: Vec<Value<'a>>,
    asked: Vec<&'static str>,
}

impl<'a> Table<'a> {
    pub fn new(document: &'a Document<'a>, table: &'a DeTable<'a>) -> Result<Self> {
        let left: Vec<_> =
            table.iter().map(|(key, value)| Value { document, key: key.get_ref(), value }).collect();
        let mut keys = HashSet::new();
        match left.iter().find(|value| !keys.insert(value.key.to_lowercase())) {
            Some(second) => {
                Err(second.error(format!("`{}` is given twice; letter case does not count", second.key)))
            }
            None => Ok(Self { document, offset: 0, left, taken: Vec::new(), asked: Vec::new() }),
        }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.document.error(self.offset, cause)
    }

    /// The value of a key that has not been taken out.
    pub fn peek(&self, key: &str) -> Option<Value<'a>> {
        self.left.iter().copied().find(|value| value.key.eq_ignore_ascii_case(key))
    }

    pub fn take(&mut self, key: &'static str) -> Option<Value<'a>> {
        self.asked.push(key);
        let position = self.left.iter().position(|value| value.key.eq_ignore_ascii_case(key))?;
        let value = Value { key, ..self.left.remove(position) };
        self.taken.push(value);
        Some(value)
    }

    pub fn taken(&self, key: &str) -> Option<Value<'a>> {
        self.taken.iter().copied().find(|value| value.key == key)
    }

    /// The value of a key that has been taken out, for an error at its line.
    pub fn value(&self, key: &str) -> Value<'a> {
        self.taken(key).expect("only a key that is given can be at fault")
    }

    /// An entry of its list.
    pub fn item(&self, key: &str, index: usize) -> Value<'a> {
        self.value(key).items()[index]
    }

    /// The values that are left, in the order written. Each key must be among `keys`.
    pub fn take_all(&mut self, keys: impl IntoIterator<Item = &'static str>) -> Result<Vec<Value<'a>>> {
        self.asked.splice(0..0, keys);
        let known =
            |value: &Value<'a>| match self.asked.iter().find(|key| key.eq_ignore_ascii_case(value.key)) {
                Some(key) => Ok(Value { key, ..*value }),
                None => Err(value.error(UnknownName::new("key", value.key, &self.asked))),
            };
        self.left.iter().map(known).collect()
    }

    /// The values that are left, of a table in which any key is valid.
    pub fn into_values(self) -> Vec<Value<'a>> {
        self.left
    }

    /// Refuses any key that is left.
    pub fn finish(&mut self) -> Result<()> {
        self.take_all([]).map(drop)
    }
}
