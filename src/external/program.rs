//! An external program's command, and the files that decide what it does.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::paths;
use crate::store::short_hash;

/// A file that a command names is taken for a part of the program if it has one of these endings.
/// Others may be logs, which change with every run.
const SOURCES: [&str; 26] = [
    "py", "pyz", "sh", "bash", "jl", "r", "js", "mjs", "ts", "rb", "pl", "lua", "m", "jar", "java", "dll",
    "exe", "mod", "mzn", "gms", "json", "toml", "yaml", "yml", "ini", "prm",
];

/// A command with its parameters filled in.
pub struct Program {
    /// The config's folder, in which it runs.
    pub folder: PathBuf,
    pub words: Vec<String>,
    /// Each file with its time of change when it was hashed.
    files: Vec<(PathBuf, Option<SystemTime>)>,
    /// What decides its runs beside the files.
    description: String,
    revision: String,
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).and_then(|metadata| metadata.modified()).ok()
}

fn is_source(path: &Path) -> bool {
    #[cfg(unix)]
    let is_executable = |metadata: fs::Metadata| {
        std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 != 0
    };
    #[cfg(not(unix))]
    let is_executable = |_| false;
    let has_ending =
        path.extension().is_some_and(|ending| SOURCES.iter().any(|known| ending.eq_ignore_ascii_case(known)));
    path.is_file() && (has_ending || fs::metadata(path).is_ok_and(is_executable))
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
        let description = format!("{words:?} {settings}");
        let mut program = Self { folder, words, files: Vec::new(), description, revision: String::new() };

        let mut files = vec![program.find()?];
        for (position, word) in program.words.iter().enumerate().skip(1) {
            // Also within `--model=FILE` or a shell's command line, and as `-m MODULE`.
            let parts = word.split([' ', '=', ';', '"', '\'']).chain([word.as_str()]).map(str::to_owned);
            let module = (program.words[position - 1] == "-m").then(|| word.replace('.', "/") + ".py");
            files.extend(
                parts.chain(module).map(|name| program.folder.join(name)).filter(|path| is_source(path)),
            );
        }
        // An interpreter's script need not have an ending.
        let script = program
            .words
            .get(1)
            .filter(|_| !program.executable().is_absolute())
            .map(|word| program.folder.join(word));
        files.extend(script.filter(|path| path.is_file() && path.extension().is_none()));
        for pattern in patterns {
            files.extend(paths::matches(pattern, &program.folder)?);
        }
        files.dedup();
        program.files =
            files.into_iter().map(|path| (modified(&path), path)).map(|(time, path)| (path, time)).collect();
        Ok(Self { revision: program.hash()?, ..program })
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

    /// A hash of all that decides its runs, as it is now.
    pub fn revision(&self) -> String {
        let is_untouched = self.files.iter().all(|(path, time)| modified(path) == *time);
        if is_untouched { self.revision.clone() } else { self.hash().unwrap_or_default() }
    }

    fn find(&self) -> Result<PathBuf, String> {
        let (word, executable) = (&self.words[0], self.executable());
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
    pub fn executable(&self) -> PathBuf {
        let word = &self.words[0];
        if word.contains(std::path::is_separator) { self.folder.join(word) } else { word.into() }
    }
}
