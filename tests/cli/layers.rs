//! Imports in `src/` run one way.

use std::fs;
use std::path::{Path, PathBuf};

use crate::ROOT;

/// From the top. A module may name only those in later lines.
const LAYERS: &[&[&str]] = &[
    &["cli"],
    &["lab"],
    &["verify"],
    &["report", "compare"],
    &["claims"],
    &["prove"],
    &["hunt", "sweep"],
    &["config"],
    &["run"],
    &["input", "formula", "paths", "quantities", "hash", "finding"],
    &["monitor"],
    &["error"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "rs")).collect()
}

/// The first names of the paths in a text such as `a::b` or `{a::{b, c}, d}`.
fn first_names(text: &str) -> Vec<&str> {
    let name = |text| str::split(text, |c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    if !text.starts_with('{') {
        return vec![name(text)];
    }
    let (mut depth, mut names) = (0, Vec::new());
    for (index, character) in text.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        match (depth, character) {
            (0, _) => break,
            (1, '{' | ',') => names.push(text[index + 1..].trim_start()),
            _ => {}
        }
    }
    names.into_iter().filter(|rest| !rest.starts_with('}')).map(name).collect()
}

/// What a file names from the crate's root and may not. That includes all that `lib.rs` exports.
fn upward_imports(file: &Path, source: &str) -> Vec<String> {
    let module = file.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    let own = layer(module).unwrap_or_else(|| panic!("give `{module}` a place in LAYERS"));
    let code: Vec<_> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n").replace("use super::*;", "");
    let depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let ways_to_the_root = ["crate::".to_owned(), "super::".repeat(depth)];
    let paths = ways_to_the_root.iter().flat_map(|way| code.split(way.as_str()).skip(1));
    let is_allowed = |name: &&str| *name == module || layer(name).is_some_and(|other| other > own);
    paths.flat_map(first_names).filter(|name| !is_allowed(name)).map(str::to_owned).collect()
}

/// Each file with its source, but for the two at the very top.
fn modules() -> Vec<(PathBuf, String)> {
    let root = Path::new(ROOT).join("src");
    let read = |path: PathBuf| (path.strip_prefix(&root).unwrap().into(), fs::read_to_string(&path).unwrap());
    let is_top = |file: &PathBuf| ["lib.rs", "main.rs"].iter().any(|top| file == Path::new(top));
    let all: Vec<_> = sources(&root).into_iter().map(read).filter(|(file, _)| !is_top(file)).collect();
    assert!(all.len() > 50);
    all
}

#[test]
fn no_module_imports_upwards_or_sideways() {
    for (file, source) in modules() {
        assert_eq!(upward_imports(&file, &source), [""; 0], "{}", file.display());
    }
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    let cases = [
        ("config/block.rs", "use crate::sweep::Shard;", "sweep"),
        ("config/block.rs", "use crate::{error::{Error, Result},\n    hunt,\n};", "hunt"),
        ("config/block.rs", "fn f() { super::super::report::write() }", "report"),
        ("run/mod.rs", "use super::config;", "config"),
        ("input.rs", "use super::lab::Lab;", "lab"),
        ("hunt/mod.rs", "use crate::sweep;", "sweep"),
        ("run/judge.rs", "fn f(lab: &crate::Lab) {}", "Lab"),
        ("run/judge.rs", "use crate::*;", ""),
    ];
    for (file, source, name) in cases {
        assert_eq!(upward_imports(Path::new(file), source), [name], "{source}");
    }
}

#[test]
fn only_the_command_prints_or_exits() {
    for (file, source) in modules().iter().filter(|(file, _)| !file.starts_with("cli")) {
        for word in ["print!", "println!", "dbg!", "process::exit", "ctrlc", "clap", "indicatif"] {
            assert!(!source.contains(word), "{} has {word}", file.display());
        }
    }
}
