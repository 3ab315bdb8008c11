//! An external program's command, and the files that its results depend on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use super::fill;
use crate::hash::{file_hash, short_hash};
use crate::paths;

/// What a config says that a program depends on.
#[derive(Clone, Default)]
pub struct Dependencies {
    /// Patterns, relative to the config.
    pub files: Vec<String>,
    pub version: Option<String>,
}

/// A command with its parameters filled in.
pub struct Program {
    /// The config's folder, in which it runs.
    folder: PathBuf,
    pub words: Vec<String>,
    /// Whether the config gives `files` or a `version`. Only then may a later sweep reuse its results.
    pub is_declared: bool,
    files: Vec<Input>,
    /// What decides its results beside the files.
    description: String,
    revision: String,
}

/// A file as it was when the config was read.
pub struct Input {
    pub path: PathBuf,
    /// Relative to the config if it lies below it, so that it stays the same when the folder is moved.
    pub name: String,
    pub hash: String,
    pub role: Role,
    modified: Option<SystemTime>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is among `files`.
    Declared,
    /// One of the first two words names it: the program, or an interpreter and its script.
    Code,
    /// A later word names it. The program may write to it.
    Argument,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

impl Input {
    fn new(path: PathBuf, role: Role, folder: &Path) -> Result<Self, String> {
        let name = paths::text(&path.strip_prefix(folder).unwrap_or(&path).components().collect::<PathBuf>());
        let modified = modified(&path);
        let hash = file_hash(&path).map_err(|cause| format!("{name}: {cause}"))?;
        Ok(Self { path, name, hash, role, modified })
    }

    fn has_changed(&self) -> bool {
        modified(&self.path) != self.modified && file_hash(&self.path).ok().as_ref() != Some(&self.hash)
    }
}

impl Program {
    /// Fails if the program or one of the declared files is not there. `settings` are part of its revision.
    pub fn new(
        folder: &Path,
        words: Vec<String>,
        declared: &Dependencies,
        settings: &str,
    ) -> Result<Self, String> {
        let folder = std::path::absolute(folder.join(".")).map_err(|cause| cause.to_string())?;
        let mut paths = vec![(find(&words[0], &folder)?, Role::Code)];
        for (position, word) in words.iter().enumerate().skip(1) {
            let names = [word.as_str()].into_iter().chain(word.split_once('=').map(|(_, value)| value));
            let role = if position == 1 && !word.starts_with('-') { Role::Code } else { Role::Argument };
            let is_stored =
                |path: &PathBuf| path.is_file() && !path.starts_with("/dev") && !path.starts_with("/proc");
            paths.extend(names.map(|name| folder.join(name)).filter(is_stored).map(|path| (path, role)));
        }
        for pattern in &declared.files {
            paths.extend(paths::matches(pattern, &folder)?.into_iter().map(|path| (path, Role::Declared)));
        }
        let files = paths.into_iter().map(|(path, role)| Input::new(path, role, &folder));
        let mut program = Self {
            files: files.collect::<Result<_, _>>()?,
            description: format!("{words:?} {settings} {:?}", declared.version),
            is_declared: !declared.files.is_empty() || declared.version.is_some(),
            folder,
            words,
            revision: String::new(),
        };
        program.revision = program.hash();
        Ok(program)
    }

    pub fn inputs(&self) -> &[Input] {
        &self.files
    }

    /// Without a declaration, only `--resume` reuses results, and a log among the arguments must not prevent that.
    fn hash(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.description.as_bytes());
        for file in self.files.iter().filter(|file| self.is_declared || file.role != Role::Argument) {
            // The place of an interpreter may differ between the nodes of a cluster.
            let name = if file.role == Role::Declared { file.name.as_str() } else { "" };
            hasher.update(format!("{name:?} {}", file.hash).as_bytes());
        }
        short_hash(hasher.finalize())
    }

    /// A hash of all that decided its results when the config was read.
    pub fn revision(&self) -> &str {
        &self.revision
    }

    /// The first of its code and its declared files that has changed since.
    pub fn edited(&self) -> Option<String> {
        let edited = self.files.iter().find(|file| file.role != Role::Argument && file.has_changed());
        edited.map(|file| file.name.clone())
    }

    /// The other files of its command that have.
    pub fn changed_arguments(&self) -> impl Iterator<Item = &str> {
        self.files
            .iter()
            .filter(|file| file.role == Role::Argument && file.has_changed())
            .map(|file| &*file.name)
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

/// The program that a bare name starts.
fn on_path(name: &str, folder: &Path) -> Option<PathBuf> {
    #[cfg(unix)]
    let may_run = |path: &PathBuf| rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok();
    #[cfg(not(unix))]
    let may_run = |_: &PathBuf| true;
    let search = std::env::var_os("PATH")?;
    let candidates = std::env::split_paths(&search).map(|place| folder.join(place).join(name));
    let spellings =
        candidates.flat_map(|path| [path.with_added_extension(std::env::consts::EXE_EXTENSION), path]);
    spellings.into_iter().find(|path| path.is_file() && may_run(path))
}

fn find(word: &str, folder: &Path) -> Result<PathBuf, String> {
    let executable = executable(word, folder);
    if executable.is_absolute() {
        return Some(executable)
            .filter(|path| path.is_file())
            .ok_or(format!("there is no file `{word}` beside the config"));
    }
    on_path(word, folder).ok_or_else(|| match word.split_once(' ') {
        Some(_) => {
            format!(
                "`{word}` is not a program; there is no shell, so write a list with one entry for each word"
            )
        }
        None if folder.join(word).is_file() => format!("`{word}` is not on the PATH; write `./{word}`"),
        None => format!("`{word}` is not on the PATH"),
    })
}
