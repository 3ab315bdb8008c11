//! An external program's command, and the code that decides what it does.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use super::{fill, names, python};
use crate::hash::short_hash;
use crate::paths;

/// A command with its parameters filled in.
#[derive(Clone)]
pub struct Program {
    /// The config's folder, in which it runs.
    pub folder: PathBuf,
    pub words: Vec<String>,
    /// The code that the command names by its path.
    pub scripts: Vec<PathBuf>,
    /// The folders of its Python packages.
    pub packages: Vec<PathBuf>,
    /// Each file with its time of change when it was hashed.
    files: Vec<(PathBuf, Option<SystemTime>)>,
    /// What decides its runs beside the files.
    description: String,
    revision: String,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

impl Program {
    /// Fails if the program or one of `patterns` is not there. `settings` are part of its revision.
    pub fn new(
        folder: &Path,
        words: Vec<String>,
        patterns: &[String],
        settings: &str,
    ) -> Result<Self, String> {
        let folder = std::path::absolute(folder.join(".")).map_err(|cause| cause.to_string())?;
        let mut files = vec![find(&words[0], &folder)?];
        let named: Vec<_> = words[1..].iter().flat_map(|word| names::in_word(word)).collect();
        files.extend(named.iter().map(|name| folder.join(name)).filter(|path| names::is_code(path)));
        let is_on_path = !executable(&words[0], &folder).is_absolute();
        // An interpreter's script need not have an ending.
        let script = words.get(1).filter(|_| is_on_path).map(|word| folder.join(word));
        files.extend(script.filter(|path| path.is_file() && path.extension().is_none()));
        let scripts = files[usize::from(is_on_path)..].to_vec();

        // Stored runs hold by the hash, so the order of the files is that of the first release.
        for pattern in patterns {
            let mut matches = paths::matches(pattern, &folder)?;
            matches.sort();
            files.extend(matches);
        }
        let modules = python::modules(&words, &scripts, &folder);
        files.extend(modules.iter().flat_map(|module| python::files(module)));
        files.extend(named.iter().filter_map(|name| names::on_path(name, &folder)));
        let mut seen = HashSet::new();
        files.retain(|path| seen.insert(path.clone()));

        let program = Self {
            description: format!("{words:?} {settings}"),
            folder,
            words,
            scripts,
            packages: modules.into_iter().filter(|module| module.is_dir()).collect(),
            files: files
                .into_iter()
                .map(|path| (modified(&path), path))
                .map(|(time, path)| (path, time))
                .collect(),
            revision: String::new(),
        };
        Ok(Self { revision: program.hash()?, ..program })
    }

    /// The files that are part of its revision.
    pub fn code(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|(path, _)| path)
    }

    fn hash(&self) -> Result<String, String> {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.description.as_bytes());
        for (path, _) in &self.files {
            let content =
                File::open(path).and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
            hasher.update(content.map_err(|cause| format!("{}: {cause}", path.display()))?.as_bytes());
        }
        Ok(short_hash(hasher.finalize()))
    }

    /// The first file of its code that has been written to since it was hashed.
    pub fn touched(&self) -> Option<&PathBuf> {
        self.files.iter().find(|(path, time)| modified(path) != *time).map(|(path, _)| path)
    }

    /// A hash of all that decides its runs, as it is now.
    pub fn revision(&self) -> String {
        if self.touched().is_none() { self.revision.clone() } else { self.hash().unwrap_or_default() }
    }

    /// With these values in its remaining placeholders.
    pub fn command(&self, values: &[(String, String)]) -> Command {
        let mut command = Command::new(executable(&self.words[0], &self.folder));
        command.args(self.words[1..].iter().map(|word| fill(word, values))).current_dir(&self.folder);
        command
    }
}

/// A bare name is left to the PATH. A path is relative to the config.
fn executable(word: &str, folder: &Path) -> PathBuf {
    if word.contains(std::path::is_separator) { folder.join(word) } else { word.into() }
}

fn find(word: &str, folder: &Path) -> Result<PathBuf, String> {
    let executable = executable(word, folder);
    if executable.is_absolute() {
        return Some(executable)
            .filter(|path| path.is_file())
            .ok_or(format!("there is no file `{word}` beside the config"));
    }
    names::on_path(word, folder).ok_or_else(|| match word.split_once(' ') {
        Some(_) => {
            format!(
                "`{word}` is not a program; there is no shell, so write a list with one entry for each word"
            )
        }
        None if folder.join(word).is_file() => format!("`{word}` is not on the PATH; write `./{word}`"),
        None => format!("`{word}` is not on the PATH"),
    })
}
