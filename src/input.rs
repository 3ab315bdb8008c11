//! Reading the user's files.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use schedlab_model::import::{
    DecimalMark, Imported, PublicFormat, ReadError, TableError, TableOptions, Tables, decode,
};
use schedlab_model::{Instance, InstanceError, Number, Objective, Problem, UnknownName};

use crate::error::{Error, Place, Result};
use crate::monitor::Monitor;

/// Ten million jobs take about half of this.
pub const MAX_BYTES: u64 = 1_000_000_000;

/// How messages call a path; `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}

fn error_at(path: &Path, line: Option<usize>, cause: impl Display) -> Error {
    Error::input(name(path), line, cause)
}

fn located(path: &Path, error: ReadError) -> Error {
    error_at(path, error.line, error.cause)
}

pub fn read_text(path: &Path) -> Result<String> {
    read_text_up_to(path, MAX_BYTES)
}

pub fn read_text_up_to(path: &Path, most: u64) -> Result<String> {
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(File::open(path).at(name(path))?)
    };
    if source.take(most + 1).read_to_end(&mut bytes).at(name(path))? as u64 > most {
        return Err(error_at(path, None, format!("it is larger than {} MB", most / 1_000_000)));
    }
    decode(bytes).map_err(|error| located(path, error))
}

/// The format of a file of instances.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own.
    Json,
    /// A table of jobs.
    Csv,
    /// That of a public benchmark.
    Public(PublicFormat),
}

impl Format {
    pub(crate) fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let public = PublicFormat::ALL.iter().map(|&format| (format.name(), Self::Public(format)));
        [("json", Self::Json), ("csv", Self::Csv)].into_iter().chain(public)
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::all().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let names = Self::all().map(|(name, _)| name);
        found.map(|(_, format)| format).ok_or_else(|| UnknownName::new("format", text, names).without_guess())
    }
}

/// How to read a file of instances. The default suits a JSON instance.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Reading {
    /// Without it, the content tells JSON from a table.
    pub format: Option<Format>,
    /// The table of supplies that goes with a table of jobs.
    pub supplies: Option<PathBuf>,
    /// A table needs it. Otherwise it replaces the file's.
    pub objective: Option<Objective>,
    /// It replaces the file's number of machines.
    pub machines: Option<usize>,
    /// It replaces the file's deterioration rate.
    pub beta: Option<Number>,
    /// How to read 1.234 and 1,234 in a table in which no other number tells.
    pub decimal: Option<DecimalMark>,
    /// Of a file with several problems, only this one: its name, or its number from 1.
    pub problem: Option<String>,
}

/// A valid instance, with where it comes from.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance.
    pub problem: Problem,
    /// The name of its file.
    pub file: String,
    /// What tells it from the others, if the file holds several.
    pub part: Option<String>,
    /// If it comes from a knapsack, what the makespan and the knapsack value add up to.
    pub knapsack_offset: Option<Number>,
    /// What was left out of the file.
    pub notes: Vec<String>,
}

impl From<Problem> for Loaded {
    fn from(problem: Problem) -> Self {
        Self { problem, file: "instance".to_owned(), part: None, knapsack_offset: None, notes: Vec::new() }
    }
}

impl Loaded {
    /// The instance's own name, or else that of its file and its part.
    pub fn name(&self) -> String {
        self.problem.instance().name.clone().unwrap_or_else(|| self.label(&self.file))
    }

    /// `file`, followed by the part.
    pub(crate) fn label(&self, file: &str) -> String {
        self.part.as_ref().map_or_else(|| file.to_owned(), |part| format!("{file}#{part}"))
    }

    pub(crate) fn send_notes(&self, monitor: &Monitor) {
        self.notes.iter().for_each(|note| monitor.note(format!("{}: {note}", self.file)));
    }
}

impl Reading {
    /// Every instance in a file, of which there is at least one.
    pub(crate) fn read(&self, path: &Path) -> Result<Vec<Loaded>> {
        let text = read_text(path)?;
        let has_extension =
            |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
        let is_json = text.trim_start().starts_with('{') || has_extension("json");
        let format = self.format.unwrap_or(if is_json { Format::Json } else { Format::Csv });
        if self.supplies.is_some() && format != Format::Csv {
            return Err(error_at(path, None, "a table of supplies goes only with a table of jobs"));
        }
        let imported = match format {
            Format::Json => vec![Instance::from_json(&text).in_file(name(path))?.into()],
            Format::Csv if self.format.is_none() && self.objective.is_none() && !has_extension("csv") => {
                let hint = |mut error| {
                    if let Error::Input { cause, .. } = &mut error {
                        cause.push_str(". If it is neither JSON nor a table, name its `format`");
                    }
                    error
                };
                vec![self.tables(path, &text).map_err(hint)?]
            }
            Format::Csv => vec![self.tables(path, &text)?],
            Format::Public(format) => format.read(&text).map_err(|error| located(path, error))?,
        };

        let are_several = imported.len() > 1;
        let named = |(number, imported): (usize, Imported)| {
            (number, imported.label.clone().unwrap_or(number.to_string()), imported)
        };
        let mut parts: Vec<_> = (1..).zip(imported).map(named).collect();
        if let Some(wanted) = &self.problem {
            let position = parts.iter().position(|(_, part, _)| part.eq_ignore_ascii_case(wanted));
            let position = position.or(parts.iter().position(|(number, ..)| number.to_string() == *wanted));
            let unknown = || {
                error_at(
                    path,
                    None,
                    UnknownName::new("problem", wanted, parts.iter().map(|(_, part, _)| part)),
                )
            };
            let position = position.ok_or_else(unknown)?;
            parts = vec![parts.swap_remove(position)];
        }
        let load = |(_, part, imported): (usize, String, Imported)| {
            let invalid = |error: InstanceError| match format {
                Format::Json => error_at(path, error.line_in(&text), error),
                _ => error_at(
                    path,
                    None,
                    if are_several { format!("problem {part}: {error}") } else { error.to_string() },
                ),
            };
            let loaded = self.validated(imported).map_err(invalid)?;
            Ok(Loaded { file: name(path), part: are_several.then_some(part), ..loaded })
        };
        parts.into_iter().map(load).collect()
    }

    fn tables(&self, path: &Path, jobs: &str) -> Result<Imported> {
        if path == Path::new("-") && self.supplies.as_deref() == Some(path) {
            return Err(Error::usage("only one of the jobs and the supplies can come from stdin"));
        }
        let mut options = TableOptions::new(self.objective.unwrap_or(Objective::Cmax));
        (options.machines, options.decimal_mark) = (self.machines.unwrap_or(1), self.decimal);
        let supplies = self.supplies.as_deref().map(read_text).transpose()?;
        let imported = Tables::new(jobs, supplies.as_deref()).read(&options).map_err(|error| {
            match (error, &self.supplies) {
                (TableError::Supplies(error), Some(supplies)) => located(supplies, error),
                (TableError::Jobs(error), _) => located(path, error),
                (error, _) => error_at(path, None, error),
            }
        })?;
        // Asked last, so that a file which is no table at all is told so.
        self.objective.map(|_| imported).ok_or_else(|| {
            error_at(
                path,
                None,
                "a table does not say what to minimise; give --objective, or `objective` in a config",
            )
        })
    }

    fn validated(&self, imported: Imported) -> Result<Loaded, InstanceError> {
        let Imported { mut instance, knapsack_offset, notes, .. } = imported;
        instance.objective = self.objective.unwrap_or(instance.objective);
        instance.machines = self.machines.unwrap_or(instance.machines);
        instance.beta = self.beta.clone().unwrap_or(instance.beta);
        let knapsack_offset =
            knapsack_offset.filter(|_| instance.objective == Objective::Cmax && instance.machines == 1);
        Ok(Loaded { knapsack_offset, notes, ..Problem::new(instance)?.into() })
    }
}
