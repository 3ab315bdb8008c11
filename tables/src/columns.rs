//! The columns of several sweeps, read as keys or as numbers.

use std::collections::HashMap;
use std::hash::Hash;

use polars::prelude::*;
use rustc_hash::FxHashMap;
use schedlab_model::{Arguments, Number, UnknownName};

use crate::run_table::RunTable;
use crate::{TableError, group_by};

/// The keys that a sweep has as a whole.
const SWEEP_KEYS: [&str; 2] = ["folder", "label"];
/// The columns that describe an instance, besides its parameters. The others describe a run on it.
const INSTANCE_KEYS: [&str; 10] = [
    "instance",
    "family",
    "class",
    "replicate",
    "jobs",
    "best_known",
    "best_bound",
    "measure",
    "threshold",
    "decision",
];

/// The number that a value of a column stands for. The name `1.10` of a release is none.
pub fn size(column: &str, text: &str) -> Option<Number> {
    text.parse::<Number>().ok().filter(|number| !SWEEP_KEYS.contains(&column) || number.is_integer())
}

pub fn describes_instance(column: &str) -> bool {
    column.starts_with("param_") || column == "block" || INSTANCE_KEYS.contains(&column)
}

/// The name of a parameter's column as users may write it.
pub fn without_prefix(column: &str) -> &str {
    column.strip_prefix("param_").or(column.strip_prefix("algo_")).unwrap_or(column)
}

/// The names of the columns that users can ask for.
pub struct Names(Vec<String>);

impl Names {
    pub fn new<'a>(columns: impl IntoIterator<Item = &'a str>) -> Self {
        let mut names = Vec::new();
        for name in columns.into_iter().chain(SWEEP_KEYS).filter(|name| !name.starts_with('.')) {
            if !names.iter().any(|known| known == name) {
                names.push(name.to_owned());
            }
        }
        Self(names)
    }

    /// The column that a key stands for. The error also lists `more` names.
    pub fn find(&self, key: &str, more: &[&str]) -> Result<String, TableError> {
        let key = key.trim();
        let with = |prefix: &'static str| {
            let wanted = format!("{prefix}{key}");
            let exact = self.0.iter().find(|name| **name == wanted);
            exact.or_else(|| self.0.iter().find(|name| name.eq_ignore_ascii_case(&wanted)))
        };
        match (with(""), with("param_"), with("algo_")) {
            // Whoever gives a generator its seeds means those.
            (_, Some(name), _) if name == "param_seed" => Ok(name.clone()),
            (Some(name), ..) | (None, Some(name), None) | (None, None, Some(name)) => Ok(name.clone()),
            (None, Some(one), Some(other)) => {
                Err(TableError::Request(format!("`{key}` can mean `{one}` or `{other}`; write one of these")))
            }
            (None, None, None) => {
                let valid = more.iter().copied().chain(self.0.iter().map(String::as_str));
                Err(TableError::Request(UnknownName::new("key", key, valid).without_guess().to_string()))
            }
        }
    }
}

/// A column as codes. They follow the size of the values if all are numbers, and else their first appearance.
pub struct Key {
    pub codes: Vec<u32>,
    /// By code. A missing value is empty.
    pub values: Vec<String>,
}

impl Key {
    pub fn value(&self, run: usize) -> &str {
        &self.values[self.codes[run] as usize]
    }

    /// Blocks and folders may write one value as `0.5` and as `1/2`. The decimal then stands for both. Two decimals
    /// stay apart, since `1.1` and `1.10` may be versions.
    fn with_one_spelling(self) -> Self {
        let has_fraction = |code: &usize| self.values[*code].contains('/');
        if !(0..self.values.len()).any(|code| has_fraction(&code)) {
            return self;
        }
        let mut spellings: Vec<_> = (0..self.values.len()).collect();
        for same in group_by(0..self.values.len(), |code| Arguments::in_lowest_terms(&self.values[code])) {
            let chosen = *same.iter().find(|code| !has_fraction(code)).unwrap_or(&same[0]);
            same.into_iter().filter(has_fraction).for_each(|code| spellings[code] = chosen);
        }
        let mut coder = Coder::default();
        coder.add(self.codes.iter().map(|&code| Some(&self.values[spellings[code as usize]])), String::clone);
        Self { codes: coder.codes, values: coder.values }
    }

    fn sorted(self, column: &str) -> Self {
        let place = |value: &String| match value.as_str() {
            "" => Some((true, Number::ZERO)),
            text => Some((false, size(column, text)?)),
        };
        let Some(places) = self.values.iter().map(place).collect::<Option<Vec<_>>>() else { return self };
        let mut order: Vec<_> = (0..places.len()).collect();
        order.sort_by_key(|&code| &places[code]);
        let mut renumbered = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| renumbered[old] = new);
        Self {
            codes: self.codes.iter().map(|&code| renumbered[code as usize]).collect(),
            values: order.iter().map(|&code| self.values[code].clone()).collect(),
        }
    }
}

/// A text of a column as a float.
pub fn number(column: &str, text: &str) -> Option<f64> {
    if text == "inf" { Some(f64::INFINITY) } else { size(column, text).map(|number| number.to_f64()) }
}

/// Some columns of the runs of several sweeps, one sweep after the other.
pub struct Columns<'a> {
    sweeps: Vec<(&'a RunTable, DataFrame)>,
    /// Whether each run has passed the filters so far.
    is_kept: Vec<bool>,
}

impl<'a> Columns<'a> {
    pub fn read(sweeps: &'a [RunTable], names: &[String]) -> Result<Self, TableError> {
        let frames = sweeps.iter().map(|sweep| Ok((sweep, sweep.select(names)?)));
        let is_kept = vec![true; sweeps.iter().map(|sweep| sweep.height).sum()];
        Ok(Self { sweeps: frames.collect::<PolarsResult<_>>()?, is_kept })
    }

    /// Keeps the runs for which `passes` is true. It has an entry for each run that is left.
    pub fn keep(&mut self, passes: &[bool]) {
        self.is_kept
            .iter_mut()
            .filter(|is_kept| **is_kept)
            .zip(passes)
            .for_each(|(run, passes)| *run = *passes);
    }

    /// Each sweep with its column of that name, if it has one, and which of its runs are kept.
    fn parts(&self, name: &str) -> impl Iterator<Item = (&RunTable, Option<&Column>, &[bool])> {
        let mut rest = self.is_kept.as_slice();
        self.sweeps.iter().map(move |(sweep, frame)| {
            (*sweep, frame.column(name).ok(), rest.split_off(..sweep.height).unwrap_or_default())
        })
    }

    /// The position of each run's sweep.
    pub fn sweeps(&self) -> Vec<u32> {
        let parts = (0..).zip(self.parts(""));
        parts.flat_map(|(position, (.., is_kept))| kept(std::iter::repeat(position), is_kept)).collect()
    }

    /// A column of whole numbers that every sweep has.
    pub fn integers(&self, name: &str) -> Result<Vec<u64>, TableError> {
        let mut all = Vec::new();
        for (_, column, is_kept) in self.parts(name) {
            let column = column.ok_or_else(|| TableError::Compute(format!("there is no column `{name}`")))?;
            all.extend(kept(column.u64()?.iter(), is_kept).map(Option::unwrap_or_default));
        }
        Ok(all)
    }

    pub fn key(&self, name: &str) -> Result<Key, TableError> {
        let mut coder = Coder::default();
        for (sweep, column, is_kept) in self.parts(name) {
            match column.map(|column| (column, column.dtype())) {
                Some((column, DataType::UInt64)) => {
                    coder.add(kept(column.u64()?.iter(), is_kept), |n| n.to_string())
                }
                Some((column, DataType::Float64)) => {
                    let bits = column.f64()?.iter().map(|float| float.map(f64::to_bits));
                    coder.add(kept(bits, is_kept), |bits| f64::from_bits(bits).to_string());
                }
                Some((column, _)) => coder.add(kept(column.str()?.iter(), is_kept), str::to_owned),
                None => {
                    let own = SWEEP_KEYS.iter().zip([&sweep.folder, &sweep.label]).find(|own| *own.0 == name);
                    coder.add(kept(std::iter::repeat(own.map(|own| own.1)), is_kept), String::clone);
                }
            }
        }
        let key = Key { codes: coder.codes, values: coder.values };
        let is_typed = without_prefix(name) != name || ["algorithm", "class"].contains(&name);
        Ok(if is_typed { key.with_one_spelling() } else { key }.sorted(name))
    }

    pub fn numbers(&self, name: &str) -> Result<Vec<Option<f64>>, TableError> {
        let floats =
            self.parts(name).map(|(_, column, is_kept)| Some(kept(column?.f64().ok()?.iter(), is_kept)));
        if let Some(floats) = floats.collect::<Option<Vec<_>>>() {
            return Ok(floats.into_iter().flatten().collect());
        }
        let Key { codes, values } = self.key(name)?;
        let read = |text: &String| match number(name, text) {
            None if text.is_empty() => Ok(None),
            Some(number) if number.is_finite() || text == "inf" => Ok(Some(number)),
            Some(_) => Err(TableError::Request(format!("`{name}` has a value beyond the range of floats"))),
            None => {
                Err(TableError::Request(format!("`{name}` has the value `{text:.60}`, which is no number")))
            }
        };
        let numbers = values.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        Ok(codes.iter().map(|&code| numbers[code as usize]).collect())
    }
}

fn kept<T>(values: impl Iterator<Item = T>, is_kept: &[bool]) -> impl Iterator<Item = T> {
    values.zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(value, _)| value)
}

#[derive(Default)]
struct Coder {
    codes: Vec<u32>,
    values: Vec<String>,
    by_text: HashMap<String, u32>,
}

impl Coder {
    fn add<T: Copy + Eq + Hash>(&mut self, values: impl Iterator<Item = Option<T>>, text: fn(T) -> String) {
        let mut by_value = FxHashMap::default();
        for value in values {
            let code = *by_value.entry(value).or_insert_with(|| {
                *self.by_text.entry(value.map(text).unwrap_or_default()).or_insert_with_key(|text| {
                    self.values.push(text.clone());
                    self.values.len() as u32 - 1
                })
            });
            self.codes.push(code);
        }
    }
}
