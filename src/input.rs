//! Reading the user's files.

use std::io::Read;
use std::path::{Path, PathBuf};

use schedlab_model::{Instance, Problem};

use crate::error::{Error, Place, Result};

/// How messages call a path; `-` is standard input.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "stdin".into() } else { path.display().to_string() }
}

pub fn read_text(path: &Path) -> Result<String> {
    let bytes = if path == Path::new("-") {
        let mut bytes = Vec::new();
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    String::from_utf8(bytes.at(name(path))?).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
        Error::new(format!("{}:{line}: the text is not UTF-8; save it in that encoding", name(path)))
    })
}

pub fn read_problem(path: &Path) -> Result<Problem> {
    let instance = Instance::from_json(&read_text(path)?).at(name(path))?;
    Problem::new(instance).at(name(path))
}

/// The files that a pattern matches, in alphabetical order. The name of an existing file is no pattern.
pub fn matches(pattern: &str, folder: &Path) -> std::result::Result<Vec<PathBuf>, String> {
    if folder.join(pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    let full = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let paths = glob::glob_with(&full.to_string_lossy(), options)
        .map_err(|cause| format!("`{pattern}`: {}", cause.msg))?;
    let mut paths = paths.collect::<std::result::Result<Vec<_>, _>>().map_err(|cause| cause.to_string())?;
    paths.retain(|path| path.is_file());
    if paths.is_empty() {
        return Err(format!("no file matches `{pattern}`; paths are relative to the config"));
    }
    Ok(paths)
}

/// A word as a POSIX shell takes it literally.
pub fn shell_word(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=:,./+".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
