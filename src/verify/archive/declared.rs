//! Finding the declared `files` of a sweep's programs, as they were when it ran.
//!
//! Only the names and hashes in the manifest are used. Reading the config again could start an interpreter.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::config::Source;
use crate::error::{Place, Result};
use crate::hash::{Hashes, file_hash};
use crate::paths;
use crate::sweep::Results;
use crate::sweep::store::{format_1, manifest};

#[derive(Default)]
pub struct Declared {
    /// The folder of the config.
    pub home: PathBuf,
    /// Those below it that are as they were.
    pub files: Hashes,
    /// Those that have changed or are missing, each as a sentence.
    pub lost: Vec<String>,
    /// What no archive holds, each as a sentence.
    pub never_packed: BTreeSet<String>,
}

/// `config` is where the config is now, if the user says so.
pub fn gather(results: &Results, stored: &Value, config: Option<&Path>) -> Result<Declared> {
    config.iter().try_for_each(|path| path.metadata().map(drop).at(path.display()))?;
    let config = config.map_or_else(|| find_config(results), Path::to_owned);
    let home = config.parent().filter(|home| !home.as_os_str().is_empty()).unwrap_or(".".as_ref());
    let mut declared = Declared { home: home.to_owned(), ..Declared::default() };

    let mut code =
        Option::<Hashes>::deserialize(&stored[manifest::CODE]).in_file(manifest::FILE)?.unwrap_or_default();
    if results.config.is_format_1 {
        format_1::keep_declared(&mut code, &results.config.header.text);
    }
    let classes = &results.config.classes;
    let own: Vec<_> = classes
        .iter()
        .flat_map(|class| class.settings.all_algorithms())
        .filter(|algorithm| algorithm.is_external)
        .collect();
    let functions = own.iter().filter(|algorithm| algorithm.is_function);
    declared
        .never_packed
        .extend(functions.map(|function| format!("{}: it is a function, and has no file", function.name())));
    let has_generator = classes.iter().any(|class| matches!(class.source, Source::Command(_)));
    if code.is_empty() && (has_generator || own.iter().any(|algorithm| !algorithm.is_function)) {
        declared
            .never_packed
            .insert("the code of the programs, since no `files` are recorded for them".to_owned());
    }
    code.into_iter().try_for_each(|(name, then)| declared.add(name, then))?;
    Ok(declared)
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

impl Declared {
    fn add(&mut self, name: String, then: String) -> Result<()> {
        let (path, home) = (self.home.join(&name), self.home.canonicalize().unwrap_or_default());
        let is_below = Path::new(&name)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        // A link may lead anywhere.
        if !is_below || path.canonicalize().is_ok_and(|real| !real.starts_with(home)) {
            self.never_packed.insert(format!("{name}: it lies outside the config's folder"));
        } else if !path.is_file() {
            self.lost.push(format!(
                "{name}: missing in `{}`; --config tells where the config is",
                paths::text(&self.home)
            ));
        } else if file_hash(&path).at(path.display())? != then {
            self.lost.push(format!("{name}: it has changed since the runs"));
        } else {
            self.files.insert(name, then);
        }
        Ok(())
    }
}
