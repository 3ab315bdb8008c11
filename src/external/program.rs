//! An external program's command, and the files that decide what it does.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};
use std::time::{Duration, SystemTime};

use schedlab_model::Number;

use super::fill;
use crate::error::note;
use crate::store::short_hash;

#[derive(Clone)]
pub struct Program {
    /// The config's folder, in which it runs.
    pub folder: PathBuf,
    pub words: Vec<String>,
    pub grace: Duration,
    /// Every value of every parameter, as the config writes it.
    written: Vec<(String, String)>,
    /// Each file with its time of change, when its content was hashed.
    files: Vec<(PathBuf, Option<SystemTime>)>,
    contents: blake3::Hash,
    warning: Arc<Once>,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

impl Program {
    /// Fails if the program or one of `patterns` is not there.
    pub fn new(
        folder: &Path,
        words: Vec<String>,
        written: &[(String, String)],
        patterns: &[String],
        grace: Duration,
    ) -> Result<Self, String> {
        let folder = std::path::absolute(folder.join(".")).map_err(|cause| cause.to_string())?;
        let (files, contents, warning) = (Vec::new(), blake3::hash(b""), Arc::new(Once::new()));
        let mut program = Self { folder, words, grace, written: written.to_vec(), files, contents, warning };

        let mut paths = vec![];
        for word in program.spellings(&program.words[0]).iter().filter(|word| !word.contains('{')) {
            paths.push(program.find(word)?);
        }
        // An argument such as `--model=FILE` names a file too.
        let arguments = program.words[1..].iter().flat_map(|word| program.spellings(word));
        let named =
            arguments.flat_map(|word| [word.split_once('=').map(|(_, value)| value.to_owned()), Some(word)]);
        paths.extend(named.flatten().map(|word| program.folder.join(word)).filter(|path| path.is_file()));
        for pattern in patterns {
            paths.extend(crate::paths::matches(pattern, &program.folder)?);
        }
        let mut hasher = blake3::Hasher::new();
        for path in paths {
            program.files.push((path.clone(), modified(&path)));
            let content =
                File::open(&path).and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
            hasher.update(content.map_err(|cause| format!("{}: {cause}", path.display()))?.as_bytes());
        }
        Ok(Self { contents: hasher.finalize(), ..program })
    }

    /// A word with each value of each parameter.
    fn spellings(&self, word: &str) -> BTreeSet<String> {
        self.written.chunks(1).map(|value| fill(word, value)).chain([word.to_owned()]).collect()
    }

    fn find(&self, word: &str) -> Result<PathBuf, String> {
        let executable = self.executable(word);
        if executable.is_absolute() {
            return Some(executable)
                .filter(|path| path.is_file())
                .ok_or(format!("there is no file `{word}` beside the config"));
        }
        let search = std::env::var_os("PATH").unwrap_or_default();
        let candidates = std::env::split_paths(&search).map(|folder| self.folder.join(folder).join(word));
        let found = candidates
            .flat_map(|path| [path.with_added_extension(std::env::consts::EXE_EXTENSION), path])
            .find(|path| path.is_file());
        found.ok_or_else(|| match word.split_once(' ') {
            Some(_) => format!(
                "`{word}` is not a program; there is no shell, so write a list with one entry for each word"
            ),
            None if self.folder.join(word).is_file() => {
                format!("`{word}` is not on the PATH; write `./{word}`")
            }
            None => format!("`{word}` is not on the PATH"),
        })
    }

    /// A bare name is left to the PATH. A path is relative to the config.
    pub fn executable(&self, word: &str) -> PathBuf {
        if word.contains(std::path::is_separator) { self.folder.join(word) } else { word.into() }
    }

    /// Specs hold numbers in lowest terms, but a program may read `0.5` and not `1/2`.
    pub fn as_written(&self, key: &str, value: &str) -> String {
        let number = value.parse::<Number>().ok();
        let is_same = |text: &str| text == value || number.is_some() && text.parse().ok() == number;
        let written = self.written.iter().find(|(known, text)| known == key && is_same(text));
        let decimal = number.as_ref().map(|number| number.to_f64().to_string()).filter(|text| is_same(text));
        written.map(|(_, text)| text.clone()).or(decimal).unwrap_or_else(|| value.to_owned())
    }

    /// A hash of all that decides its runs, besides its parameters.
    pub fn revision(&self, guarantee: Option<&str>) -> String {
        let described = serde_json::json!([
            self.contents.to_hex().as_str(),
            self.words,
            guarantee,
            self.grace.as_secs_f64()
        ]);
        short_hash(blake3::hash(described.to_string().as_bytes()))
    }

    pub fn warn_if_changed(&self) {
        if let Some((path, _)) = self.files.iter().find(|(path, time)| modified(path) != *time) {
            self.warning.call_once(|| {
                note(format!(
                    "warning: {} changed while it was in use; the same command runs it anew",
                    path.display()
                ));
            });
        }
    }
}
