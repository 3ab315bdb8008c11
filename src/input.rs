//! Reading the user's files.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use schedlab_model::import::{
    DecimalMark, Imported, PublicFormat, ReadError, TableError, TableOptions, Tables, decode,
};
use schedlab_model::{Instance, InstanceError, MAX_MACHINES, Number, Objective, Problem, UnknownName};

use crate::error::{Error, Place, Result};

/// Ten million jobs take about half of this.
const MAX_BYTES: u64 = 1_000_000_000;

/// How messages call a path; `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}

fn error_at(path: &Path, line: Option<usize>, cause: impl Display) -> Error {
    Error::new(format!("{}{}: {cause}", name(path), line.map(|line| format!(":{line}")).unwrap_or_default()))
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

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Json,
    Csv,
    Public(PublicFormat),
}

impl Format {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let public = PublicFormat::ALL.iter().map(|&format| (format.name(), Self::Public(format)));
        [("json", Self::Json), ("csv", Self::Csv)].into_iter().chain(public)
    }

    pub fn parse(text: &str) -> std::result::Result<Self, UnknownName> {
        let found = Self::all().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let names = Self::all().map(|(name, _)| name);
        found.map(|(_, format)| format).ok_or_else(|| UnknownName::new("format", text, names).without_guess())
    }
}

pub const DECIMAL_MARKS: [(&str, DecimalMark); 2] =
    [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

fn decimal_mark(text: &str) -> std::result::Result<DecimalMark, &'static str> {
    DECIMAL_MARKS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(text))
        .map(|(_, mark)| *mark)
        .ok_or("write point or comma")
}

/// How to read a file of instances: flags on the command line, and keys of a block with `files`.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// json, csv, pisinger, jooken, mknap, rpq, rp or pcmax [default: json or csv, by the content]
    #[arg(long, value_parser = Format::parse)]
    pub format: Option<Format>,
    /// The table of supplies that goes with a table of jobs
    #[arg(long, value_name = "FILE")]
    pub supplies: Option<PathBuf>,
    /// cmax, lmax, sum-c or sum-wc; needed for a table, and otherwise in place of the file's
    #[arg(long)]
    pub objective: Option<Objective>,
    /// The number of machines, in place of the file's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_MACHINES as u64))]
    pub machines: Option<u64>,
    /// The deterioration rate, in place of the file's
    #[arg(long, value_name = "RATE")]
    pub beta: Option<Number>,
    /// point or comma: how to read 1.234 and 1,234 in a table where no other number tells
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    pub decimal: Option<DecimalMark>,
    /// Of a file with several problems, only this one: its name, or its number from 1
    #[arg(long, value_name = "NAME")]
    pub problem: Option<String>,
}

/// An instance from a file.
pub struct Loaded {
    /// What tells it from the others, if the file holds several.
    pub part: Option<String>,
    pub problem: Problem,
    pub knapsack_offset: Option<Number>,
    pub notes: Vec<String>,
}

impl Loaded {
    /// `file`, followed by the part.
    pub fn label(&self, file: &str) -> String {
        self.part.as_ref().map_or_else(|| file.to_owned(), |part| format!("{file}#{part}"))
    }

    pub fn show_notes(&self, path: &Path) {
        self.notes.iter().for_each(|note| crate::error::note(format!("note: {}: {note}", name(path))));
    }
}

impl Reading {
    /// Every instance in a file, of which there is at least one.
    pub fn read(&self, path: &Path) -> Result<Vec<Loaded>> {
        let text = read_text(path)?;
        let has_extension =
            |wanted: &str| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
        let is_json = text.trim_start().starts_with('{') || has_extension("json");
        let format = self.format.unwrap_or(if is_json { Format::Json } else { Format::Csv });
        if self.supplies.is_some() && format != Format::Csv {
            return Err(error_at(path, None, "a table of supplies goes only with a table of jobs"));
        }
        let imported = match format {
            Format::Json => vec![Instance::from_json(&text).at(name(path))?.into()],
            Format::Csv if self.format.is_none() && self.objective.is_none() && !has_extension("csv") => {
                let hint = |error| {
                    Error::new(format!("{error}. If it is neither JSON nor a table, name its `format`"))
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
            Ok(Loaded { part: are_several.then_some(part), ..loaded })
        };
        parts.into_iter().map(load).collect()
    }

    /// The instance of a file that must hold one. What was left out of it is shown.
    pub fn read_one(&self, path: &Path) -> Result<Problem> {
        let [loaded] = self.read(path)?.try_into().map_err(|all: Vec<_>| {
            error_at(path, None, format!("it holds {} problems; choose one with --problem", all.len()))
        })?;
        loaded.show_notes(path);
        Ok(loaded.problem)
    }

    fn tables(&self, path: &Path, jobs: &str) -> Result<Imported> {
        if path == Path::new("-") && self.supplies.as_deref() == Some(path) {
            return Err(Error::new("only one of the jobs and the supplies can come from stdin"));
        }
        let mut options = TableOptions::new(self.objective.unwrap_or(Objective::Cmax));
        (options.machines, options.decimal_mark) = (self.machines.unwrap_or(1) as usize, self.decimal);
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

    fn validated(&self, imported: Imported) -> std::result::Result<Loaded, InstanceError> {
        let Imported { mut instance, knapsack_offset, notes, .. } = imported;
        instance.objective = self.objective.unwrap_or(instance.objective);
        instance.machines = self.machines.map_or(instance.machines, |machines| machines as usize);
        instance.beta = self.beta.clone().unwrap_or(instance.beta);
        let knapsack_offset =
            knapsack_offset.filter(|_| instance.objective == Objective::Cmax && instance.machines == 1);
        Ok(Loaded { part: None, problem: Problem::new(instance)?, knapsack_offset, notes })
    }
}
