//! Finding the scripts and data files of a sweep's programs, as they were when it ran.
//!
//! Only the names and hashes in the manifest are used. Reading the config again could start an interpreter.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::config::{Source, SweptClass};
use crate::error::{Place, Result};
use crate::hash::file_hash;
use crate::paths;
use crate::run::external::{Hashes, watched_files};
use crate::sweep::Results;
use crate::sweep::store::{Draw, manifest};

#[derive(Default)]
pub struct Scripts {
    /// The folder of the config.
    pub home: PathBuf,
    /// Those that are as they were.
    pub files: BTreeSet<PathBuf>,
    /// The others, each as a sentence.
    pub lost: BTreeSet<String>,
    /// The algorithms that no file holds.
    pub functions: BTreeSet<String>,
}

/// `config` is where the config is now, if the user says so.
pub fn gather(results: &Results, stored: &Value, config: Option<&Path>) -> Result<Scripts> {
    config.iter().try_for_each(|path| path.metadata().map(drop).at(path.display()))?;
    let config = config.map_or_else(|| find_config(results), Path::to_owned);
    let mut scripts = Scripts { home: config.parent().unwrap_or(&config).to_owned(), ..Scripts::default() };

    let (mut watched, mut has_programs) = (BTreeMap::new(), false);
    for SweptClass { source, settings, .. } in &results.config.classes {
        if let Source::Command(command) = source {
            has_programs = true;
            watched.extend(&command.files);
        }
        for algorithm in settings.all_algorithms().filter(|algorithm| algorithm.is_external) {
            has_programs |= !algorithm.is_function;
            scripts.functions.extend(algorithm.is_function.then(|| algorithm.name().to_owned()));
            let is_output =
                |name| results.folder.journal.earlier.is_output(&algorithm.spec, &algorithm.build, name);
            watched.extend(algorithm.files.iter().flatten().filter(|(name, _)| !is_output(name.as_str())));
        }
    }
    let outputs = generator_outputs(results);
    for (name, then) in watched.into_iter().filter(|(name, _)| !outputs.contains(*name)) {
        let (files, now) = watched_files(name, &scripts.home);
        scripts.add(name, files, now.as_ref(), then);
    }
    let code = Option::<Hashes>::deserialize(&stored[manifest::CODE]).in_file(manifest::FILE)?;
    if code.is_none() && has_programs {
        let cause =
            "it is from a release that did not record the scripts; running the sweep again records them";
        scripts.lost.insert(format!("{}: {cause}", manifest::FILE));
    }
    for (name, then) in code.iter().flatten() {
        let path = scripts.home.join(name);
        let now = path.is_file().then(|| file_hash(&path).at(path.display())).transpose()?;
        scripts.add(name, vec![path], now.as_ref(), then);
    }
    Ok(scripts)
}

/// The watched names that the generators write to, such as a log.
fn generator_outputs(results: &Results) -> BTreeSet<String> {
    let Results { config, folder, runs, .. } = results;
    let draws = runs.cases.iter().filter_map(|case| Draw::at(folder, config, case.position));
    draws.flat_map(|draw| draw.written()).collect()
}

/// Its path is relative to where the sweep was started, which is mostly here or somewhere above the result folder.
fn find_config(results: &Results) -> PathBuf {
    let (path, folder) = (Path::new(&results.config.header.path), results.folder().canonicalize());
    let starts = [Path::new("")].into_iter().chain(folder.iter().flat_map(|folder| folder.ancestors()));
    let found: Vec<_> = starts.map(|start| start.join(path)).filter(|config| config.is_file()).collect();
    let is_same =
        |config: &&PathBuf| fs::read(config).is_ok_and(|text| text == results.config.header.text.as_bytes());
    found.iter().find(is_same).or(found.first()).cloned().unwrap_or_else(|| path.to_owned())
}

impl Scripts {
    fn add(&mut self, name: &str, files: Vec<PathBuf>, now: Option<&String>, then: &String) {
        let home = paths::text(if self.home.as_os_str().is_empty() { Path::new(".") } else { &self.home });
        match now {
            Some(now) if now == then => self.files.extend(files),
            Some(_) => drop(self.lost.insert(format!("{name}: it has changed since the runs"))),
            None => drop(
                self.lost.insert(format!("{name}: missing in `{home}`; --config tells where the config is")),
            ),
        }
    }
}
