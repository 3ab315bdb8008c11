//! `key=value` parameters, shared by algorithms and instance families.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::Serialize;

use crate::{Number, UnknownName};

/// A parameter that an algorithm or a family declares.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// The key.
    pub name: &'static str,
    /// The value when none is given.
    pub default: &'static str,
    /// One line for `schedlab list`.
    pub help: &'static str,
}

impl Parameter {
    /// Declares a parameter.
    pub const fn new(name: &'static str, default: &'static str, help: &'static str) -> Self {
        Self { name, default, help }
    }
}

/// A key that is unknown or repeated, or a value that is impossible.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct ParameterError {
    /// The key at fault.
    pub key: String,
    /// The whole message, which names the key.
    pub message: String,
}

impl ParameterError {
    /// An error about the arguments as a whole.
    pub fn new(message: impl Display) -> Self {
        Self { key: String::new(), message: message.to_string() }
    }
}

/// Values for declared parameters. Numbers are held in lowest terms, so `0.5` and `1/2` are the
/// same argument.
#[derive(Debug, Clone, Eq)]
pub struct Arguments {
    declared: &'static [Parameter],
    given: Vec<Option<String>>,
    /// The same values, but each fraction or decimal as the user wrote it.
    typed: Vec<Option<String>>,
}

impl PartialEq for Arguments {
    fn eq(&self, other: &Self) -> bool {
        (self.declared, &self.given) == (other.declared, &other.given)
    }
}

/// With those of its numbers in lowest terms that pass the test.
fn reduced(value: &str, test: fn(&Number) -> bool) -> String {
    let part =
        |part: &str| part.parse().ok().filter(test).map_or_else(|| part.trim().into(), |n| n.to_string());
    value.split("..").map(part).collect::<Vec<_>>().join("..")
}

fn canonical(value: &str) -> String {
    reduced(value, |_| true)
}

impl Arguments {
    /// Matches pairs of key and value with the declared parameters.
    pub fn new<'a>(
        declared: &'static [Parameter],
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, ParameterError> {
        let (mut given, mut typed) = (vec![None; declared.len()], vec![None; declared.len()]);
        for (key, value) in pairs {
            let error = |message| ParameterError { key: key.to_owned(), message };
            let names = || declared.iter().map(|parameter| parameter.name);
            let Some(index) = names().position(|name| name.eq_ignore_ascii_case(key)) else {
                return Err(error(UnknownName::new("parameter", key, names()).to_string()));
            };
            if given[index].replace(canonical(value)).is_some() {
                return Err(error(format!("`{key}` is given twice")));
            }
            typed[index] = Some(reduced(value, Number::is_integer));
        }
        Ok(Self { declared, given, typed })
    }

    /// A value or a spec with its numbers in lowest terms, which is the same for `eps=0.5` and `eps=1/2`.
    pub fn in_lowest_terms(text: &str) -> String {
        match text.split_once(':') {
            Some((name, _)) if Self::pairs_of(text).next().is_some() => {
                let pairs: Vec<_> =
                    Self::pairs_of(text).map(|(key, value)| (key, canonical(value))).collect();
                Self::spec(name, pairs.iter().map(|(key, value)| (*key, value.as_str())))
            }
            _ => canonical(text),
        }
    }

    /// Splits `key=value` at its first `=`.
    pub fn split(pair: &str) -> Result<(&str, &str), ParameterError> {
        let error = || ParameterError { key: pair.to_owned(), message: format!("`{pair}` is not KEY=VALUE") };
        pair.split_once('=').map(|(key, value)| (key.trim(), value)).ok_or_else(error)
    }

    /// Splits `key=value,key=value` at its commas, but for those in a formula such as `key=max(p,a)`.
    pub fn split_list(list: &str) -> impl Iterator<Item = &str> {
        let (mut pairs, mut start, mut position, mut open) = (Vec::new(), 0, 0, 0usize);
        for piece in list.split(',') {
            if position > 0 && (open == 0 || piece.contains('=')) {
                pairs.push(&list[start..position - 1]);
                (start, open) = (position, 0);
            }
            open = (open + piece.matches('(').count()).saturating_sub(piece.matches(')').count());
            position += piece.len() + 1;
        }
        pairs.into_iter().chain([&list[start..]]).filter(|pair| !pair.trim().is_empty())
    }

    /// The keys and values in what [`Self::spec`] has written.
    pub fn pairs_of(spec: &str) -> impl Iterator<Item = (&str, &str)> {
        let list = spec.split_once(':').map_or("", |(_, list)| list);
        Self::split_list(list).filter_map(|pair| Self::split(pair).ok())
    }

    /// Writes `name`, or `name:key=value,key=value`.
    pub fn spec<'k, 'v>(name: &str, pairs: impl IntoIterator<Item = (&'k str, &'v str)>) -> String {
        let pairs: Vec<_> = pairs.into_iter().map(|(key, value)| format!("{key}={value}")).collect();
        if pairs.is_empty() { name.to_owned() } else { format!("{name}:{}", pairs.join(",")) }
    }

    /// Every parameter with its value, in declared order.
    pub fn all(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.declared.iter().map(|parameter| (parameter.name, self.text(parameter.name)))
    }

    /// The parameters that were given, in declared order.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.declared
            .iter()
            .zip(&self.given)
            .filter_map(|(parameter, v)| Some((parameter.name, v.as_deref()?)))
    }

    /// As [`Self::all`], for people: `0.35` stays that.
    pub fn all_as_typed(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.all().zip(&self.typed).map(|((key, value), typed)| (key, typed.as_deref().unwrap_or(value)))
    }

    /// As [`Self::given`], for people.
    pub fn given_as_typed(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.all_as_typed().filter(|(key, _)| self.is_given(key))
    }

    /// Whether the key is one of the [given](Self::given) ones.
    pub fn is_given(&self, key: &str) -> bool {
        self.given().any(|(given, _)| given == key)
    }

    /// Whether the value of `key` is its default, given or not.
    pub fn is_default(&self, key: &str) -> bool {
        let index = self.index(key);
        self.given[index].as_ref().is_none_or(|value| *value == canonical(self.declared[index].default))
    }

    fn index(&self, key: &str) -> usize {
        let index = self.declared.iter().position(|parameter| parameter.name == key);
        index.unwrap_or_else(|| panic!("the parameter `{key}` is not declared"))
    }

    /// The value of `key`. Like all the getters, it panics if `key` is not declared.
    pub fn text(&self, key: &str) -> &str {
        let index = self.index(key);
        self.given[index].as_deref().unwrap_or(self.declared[index].default)
    }

    /// An error about the value of `key`.
    pub fn error(&self, key: &str, cause: impl Display) -> ParameterError {
        let value: String = self.text(key).chars().take(60).collect();
        ParameterError { key: key.to_owned(), message: format!("{key}={value}: {cause}") }
    }

    /// The value as an exact number.
    pub fn number(&self, key: &str) -> Result<Number, ParameterError> {
        self.text(key).parse().map_err(|cause| self.error(key, cause))
    }

    /// The value as a whole number within `allowed`.
    pub fn count(&self, key: &str, allowed: RangeInclusive<usize>) -> Result<usize, ParameterError> {
        let value = self.text(key).parse().ok().filter(|value| allowed.contains(value));
        let (least, most) = allowed.into_inner();
        value.ok_or_else(|| self.error(key, format!("must be a whole number from {least} to {most}")))
    }

    /// The value as a range `low..high` within `allowed`, both ends included, or as one integer.
    pub fn range(
        &self,
        key: &str,
        allowed: RangeInclusive<i64>,
    ) -> Result<RangeInclusive<i64>, ParameterError> {
        let text = self.text(key);
        let (low, high) = text.split_once("..").unwrap_or((text, text));
        let end = |text: &str| text.parse().ok().filter(|value| allowed.contains(value));
        match (end(low), end(high)) {
            (Some(low), Some(high)) if low <= high => Ok(low..=high),
            (Some(_), Some(_)) => Err(self.error(key, "the range is empty; write the lower end first")),
            _ => {
                let (least, most) = (allowed.start(), allowed.end());
                Err(self.error(
                    key,
                    format!("must be a whole number or a range LOW..HIGH, from {least} to {most}"),
                ))
            }
        }
    }

    /// The option that the value names.
    pub fn choice<T: Clone>(&self, key: &str, options: &[(&str, T)]) -> Result<T, ParameterError> {
        let found = options.iter().find(|(name, _)| name.eq_ignore_ascii_case(self.text(key)));
        found.map(|(_, option)| option.clone()).ok_or_else(|| {
            let names: Vec<_> = options.iter().map(|(name, _)| *name).collect();
            self.error(key, format!("choose from {}", names.join(", ")))
        })
    }
}
