//! TOML values that remember their line, and keep numbers as written.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use schedlab_model::{Number, UnknownName};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};

pub struct Document<'a> {
    file: String,
    pub text: &'a str,
}

impl<'a> Document<'a> {
    pub fn new(file: String, text: &'a str) -> Self {
        Self { file, text: text.trim_start_matches('\u{feff}') }
    }

    pub fn parse(&self) -> Result<DeTable<'a>> {
        let root = DeTable::parse(self.text).map(Spanned::into_inner);
        root.map_err(|error| self.error(error.span().map_or(0, |span| span.start), error.message()))
    }

    pub fn error(&self, offset: usize, cause: impl Display) -> Error {
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        Error::new(format!("{}:{line}: {cause}", self.file))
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
    pub fn text(&self) -> std::result::Result<String, String> {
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

    pub fn strings(&self) -> Result<Vec<String>> {
        Ok(self.texts()?.into_iter().map(|(text, _)| text).collect())
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self) -> std::result::Result<T, String> {
        self.text()?.parse().map_err(|cause: T::Err| cause.to_string())
    }

    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> std::result::Result<T, String> {
        let text = self.text()?;
        let found = options.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text));
        let unknown = || UnknownName::new("value", &text, options.iter().map(|(name, _)| name));
        found.map(|(_, option)| *option).ok_or_else(|| unknown().without_guess().to_string())
    }

    pub fn count(&self, allowed: RangeInclusive<u64>) -> std::result::Result<u64, String> {
        let text = self.text()?;
        let count = text.parse::<Number>().ok().and_then(|number| u64::try_from(number.to_i128()?).ok());
        let (least, most) = (allowed.start(), allowed.end());
        let cause = format!("`{text}` is not a whole number from {least} to {most}");
        count.filter(|count| allowed.contains(count)).ok_or(cause)
    }

    pub fn flag(&self) -> std::result::Result<bool, String> {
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
            return Err(self.error(format!("{}: the list is empty", self.key)));
        }
        items.into_iter().map(|item| Ok((item.string()?, item))).collect()
    }

    pub fn keyed_error(&self, cause: String) -> Error {
        self.error(format!("{}: {cause}", self.key))
    }

    pub fn table(&self) -> Result<Table<'a>> {
        let table =
            self.value.get_ref().as_table().ok_or_else(|| self.keyed_error("expected a table".into()))?;
        Ok(Table { offset: self.value.span().start, ..Table::new(self.document, table)? })
    }
}

/// A table whose keys are taken out one by one, so that none is silently ignored.
pub struct Table<'a> {
    document: &'a Document<'a>,
    offset: usize,
    left: Vec<Value<'a>>,
    asked: Vec<&'static str>,
}

impl<'a> Table<'a> {
    pub fn new(document: &'a Document<'a>, table: &'a DeTable<'a>) -> Result<Self> {
        let left: Vec<_> =
            table.iter().map(|(key, value)| Value { document, key: key.get_ref(), value }).collect();
        let mut keys = HashSet::new();
        match left.iter().find(|value| !keys.insert(value.key.to_lowercase())) {
            Some(twin) => {
                Err(twin.error(format!("`{}` is given twice; letter case does not count", twin.key)))
            }
            None => Ok(Self { document, offset: 0, left, asked: Vec::new() }),
        }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.document.error(self.offset, cause)
    }

    /// An empty table at the same line, for errors after this one is used up.
    pub fn place(&self) -> Self {
        Self { left: Vec::new(), asked: Vec::new(), ..*self }
    }

    pub fn has(&self, key: &str) -> bool {
        self.left.iter().any(|value| value.key.eq_ignore_ascii_case(key))
    }

    pub fn take(&mut self, key: &'static str) -> Option<Value<'a>> {
        self.asked.push(key);
        let position = self.left.iter().position(|value| value.key.eq_ignore_ascii_case(key))?;
        Some(Value { key, ..self.left.remove(position) })
    }

    pub fn require(&mut self, key: &'static str) -> Result<Value<'a>> {
        self.take(key).ok_or_else(|| self.error(format!("`{key}` is missing")))
    }

    pub fn read<T>(
        &mut self,
        key: &'static str,
        convert: impl FnOnce(&Value) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        self.take(key).map(|value| convert(&value).map_err(|cause| value.keyed_error(cause))).transpose()
    }

    /// The values that are left, in the order written. Each key must be among `keys`.
    pub fn take_all(mut self, keys: impl IntoIterator<Item = &'static str>) -> Result<Vec<Value<'a>>> {
        self.asked.splice(0..0, keys);
        let known =
            |value: &Value<'a>| match self.asked.iter().find(|key| key.eq_ignore_ascii_case(value.key)) {
                Some(key) => Ok(Value { key, ..*value }),
                None => Err(value.error(UnknownName::new("key", value.key, &self.asked))),
            };
        self.left.iter().map(known).collect()
    }

    /// Refuses any key that is left.
    pub fn finish(self) -> Result<()> {
        self.take_all([]).map(drop)
    }
}
