//! What differs in a result folder of format 1, so that it is read as it was written.

use std::fs;
use std::path::Path;

use glob::{MatchOptions, Pattern};
use schedlab_model::{Instance, Number};
use serde::Deserialize;
use serde_json::Value;

use super::journal::Journal;
use super::line::Line;
use crate::config::{Commanded, SweptAlgorithm};
use crate::hash::Hashes;

/// Every instance had the same.
pub fn seed(config_seed: u64, repeat: u64) -> u64 {
    config_seed.wrapping_add(repeat)
}

/// These families gave no weights and no due dates that the objective does not have.
pub fn as_drawn(family: &str, mut instance: Instance) -> Instance {
    let objective = instance.objective;
    for job in instance.jobs.iter_mut().filter(|_| ["random", "deterioration", "tardiness"].contains(&family))
    {
        job.due.take_if(|_| !objective.uses_due_dates());
        if !objective.uses_weights() {
            job.weight = Number::ONE;
        }
    }
    instance
}

/// Some files of a program were no part of its revision. A line has their hashes, and the manifest those of the last start.
pub fn is_current(line: &Line, algorithm: &SweptAlgorithm, journal: &Journal) -> bool {
    let files = line.files.as_ref().zip(algorithm.files.as_ref());
    files.is_none_or(|(then, now)| agree(then, now, |name| journal.earlier.was_written(name)))
}

/// For a generator's instance, they stand in a file beside it.
pub fn is_drawn_from(command: &Commanded, instance: &Path) -> bool {
    #[derive(Default, Deserialize)]
    struct Inputs {
        files: Hashes,
        written: Vec<String>,
    }

    let json = fs::read(instance.with_extension("inputs")).unwrap_or_default();
    let Inputs { files, written } = serde_json::from_slice(&json).unwrap_or_default();
    agree(&files, &command.files, |name| written.iter().any(|output| output == name))
}

fn agree(then: &Hashes, now: &Hashes, is_output: impl Fn(&str) -> bool) -> bool {
    then.keys().chain(now.keys()).all(|name| then.get(name) == now.get(name) || is_output(name))
}

/// Its manifest has the hashes of all that a program was guessed to read, among them the declared `files`.
pub fn keep_declared(code: &mut Hashes, config: &str) {
    let config: toml::Table = config.parse().unwrap_or_default();
    let programs = config
        .values()
        .filter_map(toml::Value::as_array)
        .flatten()
        .filter(|table| table.get("command").is_some());
    let patterns = programs
        .filter_map(|table| table.get("files"))
        .flat_map(|files| files.as_array().map_or(std::slice::from_ref(files), Vec::as_slice));
    let patterns: Vec<_> = patterns
        .filter_map(|pattern| Pattern::new(pattern.as_str()?.trim_start_matches("./")).ok())
        .collect();
    let options = MatchOptions {
        require_literal_separator: true,
        require_literal_leading_dot: true,
        ..MatchOptions::new()
    };
    code.retain(|name, _| patterns.iter().any(|pattern| pattern.matches_with(name, options)));
}

/// Takes the names of the guessed files out of a manifest or a line.
pub fn forget_watched_files(stored: &mut Value) {
    match stored {
        Value::Array(items) => items.iter_mut().for_each(forget_watched_files),
        Value::Object(fields) => {
            fields.retain(|key, field| !(["files", "written"].contains(&key.as_str()) && field.is_object()));
            fields.values_mut().for_each(forget_watched_files);
        }
        _ => {}
    }
}
