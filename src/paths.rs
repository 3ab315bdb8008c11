//! Paths that the user gives: patterns, files to write, and words for a shell.

use std::path::{Path, PathBuf};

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

/// Refuses to write over a file that is not of the kind to be written, as a slip in a flag would.
pub fn refuse_other_kind(path: &Path, kind: &str, is_of_kind: impl Fn(&str) -> bool) -> Result<(), String> {
    let is_other = path.is_file()
        && !std::fs::read_to_string(path).is_ok_and(|text| text.is_empty() || is_of_kind(&text));
    if is_other {
        Err(format!("{}: it exists and is not {kind}, so it is not overwritten", path.display()))
    } else {
        Ok(())
    }
}
