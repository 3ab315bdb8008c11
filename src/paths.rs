//! Paths that the user gives: patterns, files to write, and words for a shell.

use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::error::{Error, Place, Result};

/// The files that a pattern matches, with `n2` before `n10`. The name of an existing file is no pattern.
pub fn matches(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>, String> {
    if folder.join(pattern).is_file() {
        return Ok(vec![folder.join(pattern)]);
    }
    if folder.join(pattern).is_dir() {
        return Err(format!(
            "`{pattern}` is a folder; write a pattern such as `{}/*.json`",
            pattern.trim_end_matches('/')
        ));
    }
    let parts = Path::new(pattern).components().filter(|part| *part != Component::CurDir);
    let parts: Vec<_> = parts.map(|part| text(part.as_ref())).collect();
    let mut paths = Vec::new();
    walk(folder, &parts, &mut paths).map_err(|cause| format!("`{pattern}`: {cause}"))?;
    if paths.is_empty() {
        return Err(format!("no file matches `{pattern}`; paths are relative to the config"));
    }
    alphanumeric_sort::sort_path_slice(&mut paths);
    Ok(paths)
}

/// Such as `._NAME`, which macOS puts beside each file that it copies or packs.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?', '['])
}

/// The crate `glob` has a walk too, which panics at a name that is not UTF-8.
fn walk(path: &Path, parts: &[String], found: &mut Vec<PathBuf>) -> Result<(), String> {
    let failure = |cause: &dyn std::fmt::Display| format!("{}: {cause}", text(path));
    if let Ok(target) = path.read_link()
        && !path.exists()
    {
        return Err(failure(&format!("it links to {}, which is not there", text(&target))));
    }
    let Some((part, rest)) = parts.split_first() else {
        found.extend(path.is_file().then(|| path.to_owned()));
        return Ok(());
    };
    if !is_pattern(part) {
        return walk(&path.join(part), rest, found);
    }
    let pattern = Pattern::new(part).map_err(|cause| cause.msg)?;
    if !path.join(".").is_dir() {
        return Ok(());
    }
    if part == "**" {
        walk(path, rest, found)?;
    }
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    for entry in path.join(".").read_dir().map_err(|cause| failure(&cause))? {
        let name = entry.map_err(|cause| failure(&cause))?.file_name();
        let (inner, name) = (path.join(&name), text(name.as_ref()));
        match part.as_str() {
            "**" if inner.is_dir() && !name.starts_with('.') => walk(&inner, parts, found)?,
            "**" => {}
            _ if pattern.matches_with(&name, options) => walk(&inner, rest, found)?,
            _ => {}
        }
    }
    Ok(())
}

/// A path as text, also one that an older system has named.
pub fn text(path: &Path) -> String {
    let decoded = || schedlab_model::import::decode(path.as_os_str().as_encoded_bytes().to_vec()).ok();
    path.to_str().map(str::to_owned).or_else(decoded).unwrap_or_else(|| path.display().to_string())
}

/// A path as a word of a command, which is never taken for a flag.
pub fn shell_path(path: impl AsRef<Path>) -> String {
    let path = path.as_ref().to_string_lossy();
    shell_word(&format!("{}{path}", if path.starts_with('-') && path != "-" { "./" } else { "" }))
}

/// A word as a POSIX shell takes it literally.
pub fn shell_word(word: &str) -> String {
    shlex::Quoter::new().allow_nul(true).quote(word).expect("only a NUL is refused").into_owned()
}

/// Writes a text file, so that it is never seen half written.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    replace_bytes(path, format!("{}\n", text.trim_end_matches('\n')).as_bytes())
}

pub fn replace_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all).at(path.display())?;
    Ok(schedlab_tables::replace_file(path, |mut file| file.write_all(bytes))?)
}

/// Refuses to write over a file that is not of the kind to be written, as a slip in a flag would.
pub fn refuse_other_kind(path: &Path, kind: &str, is_of_kind: impl Fn(&str) -> bool) -> Result<()> {
    let is_fit = |bytes: Vec<u8>| bytes.is_empty() || is_of_kind(&String::from_utf8_lossy(&bytes));
    let is_other = path.is_file() && !fs::read(path).is_ok_and(is_fit);
    if is_other {
        Err(Error::input(
            path.display(),
            None,
            format!("it exists and is not {kind}, so it is not overwritten"),
        ))
    } else {
        Ok(())
    }
}
