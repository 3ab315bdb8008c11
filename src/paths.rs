//! Patterns that name files, and paths in shell commands.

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
