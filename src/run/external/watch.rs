//! The files beside its code that an external program may read.
//!
//! A command does not say which of its files are inputs. So all of them are hashed when a sweep
//! begins, and one counts as an output only if most of the program's runs have written to it. One
//! edit by the user meets every run that is under way, so that is not enough: the file must also
//! have been written to at two different times, or only have been added to, as a log is.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::SystemTime;

use super::names::{self, files_below, is_code};
use super::program::Program;
use super::{DRAW_PLACEHOLDERS, PLACEHOLDERS, fill};
use crate::hash::short_hash;
use crate::paths;

/// The hash of each name that stands for some file.
pub type Hashes = BTreeMap<String, String>;

/// For each name that was written to during a run, [`ADDED`] or a hash that tells this write from others.
pub type Written = BTreeMap<String, String>;

const CODE_IN: &str = "the code in ";
const ADDED: &str = "added";

/// What a program's runs have written to.
#[derive(Default)]
pub struct Writes {
    runs: u64,
    by_name: BTreeMap<String, Tally>,
}

struct Tally {
    runs: u64,
    first: String,
    is_more_than_an_edit: bool,
}

impl Writes {
    pub fn add(&mut self, written: &Written) {
        self.runs += 1;
        for (name, write) in written {
            let new = || Tally { runs: 0, first: write.clone(), is_more_than_an_edit: false };
            let tally = self.by_name.entry(name.clone()).or_insert_with(new);
            tally.runs += 1;
            tally.is_more_than_an_edit |= write == ADDED || *write != tally.first;
        }
    }

    pub fn is_output(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|tally| tally.is_more_than_an_edit && 2 * tally.runs > self.runs)
    }
}

/// What a name stands for. It need not exist yet.
enum Item {
    /// A file, or all in a folder.
    Path(PathBuf),
    /// The code in a folder, which counts even if the program writes other files there.
    Code(PathBuf),
    Pattern(String, PathBuf),
}

/// Tells without reading it whether a file has been written to.
type Stamp = (PathBuf, u64, Option<SystemTime>);

impl Item {
    fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Path(path) if path.is_file() => vec![path.clone()],
            Self::Path(path) => files_below(path),
            Self::Code(path) => files_below(path).into_iter().filter(|path| is_code(path)).collect(),
            Self::Pattern(pattern, folder) => paths::matches(pattern, folder).unwrap_or_default(),
        }
    }

    fn stamps(&self) -> Vec<Stamp> {
        let stamp = |path: PathBuf| path.metadata().ok().map(|file| (path, file.len(), file.modified().ok()));
        self.files().into_iter().filter_map(stamp).collect()
    }
}

/// Of the files up to the lengths in their stamps.
fn hash(stamps: &[Stamp]) -> Option<String> {
    let mut hasher = blake3::Hasher::new();
    for (path, length, _) in stamps {
        let content = File::open(path)
            .and_then(|file| Ok(blake3::Hasher::new().update_reader(file.take(*length))?.finalize()));
        hasher.update(format!("{:?} {:?}", path.file_name(), content.ok()).as_bytes());
    }
    (!stamps.is_empty()).then(|| short_hash(hasher.finalize()))
}

/// The files that a name of [`Hashes`] stands for now beside a config, and their hash if there are any.
pub fn watched_files(name: &str, folder: &Path) -> (Vec<PathBuf>, Option<String>) {
    let item = match name.strip_prefix(CODE_IN) {
        _ if folder.join(name).exists() => Item::Path(folder.join(name)),
        Some(inner) => Item::Code(folder.join(inner)),
        None => Item::Pattern(name.to_owned(), folder.to_owned()),
    };
    (item.files(), hash(&item.stamps()))
}

/// An item as it was when the sweep began.
struct Watched {
    name: String,
    item: Item,
    stamps: Vec<Stamp>,
    hash: Option<String>,
}

impl Watched {
    fn has_only_grown(&self, now: &[Stamp]) -> bool {
        let size = |stamps: &[Stamp]| (stamps.len(), stamps.iter().map(|(_, length, _)| length).sum::<u64>());
        size(now) > size(&self.stamps) && hash(&self.stamps) == self.hash
    }
}

pub struct Watch {
    program: Program,
    /// Found when they are first needed, since only a sweep stores runs.
    watched: OnceLock<Vec<Watched>>,
    writes: Mutex<Writes>,
}

/// The files as they were before a run.
pub struct Snapshot<'a> {
    watch: &'a Watch,
    stamps: Vec<Vec<Stamp>>,
}

impl Watch {
    pub(super) fn new(program: Program) -> Self {
        Self { program, watched: OnceLock::new(), writes: Mutex::default() }
    }

    fn watched(&self) -> &[Watched] {
        let begin = |(name, item): (String, Item)| {
            let stamps = item.stamps();
            Watched { name, item, hash: hash(&stamps), stamps }
        };
        self.watched.get_or_init(|| items(&self.program).into_iter().map(begin).collect())
    }

    fn writes(&self) -> MutexGuard<'_, Writes> {
        self.writes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn at_start(&self) -> Hashes {
        self.watched()
            .iter()
            .filter_map(|watched| Some((watched.name.clone(), watched.hash.clone()?)))
            .collect()
    }

    /// All that is watched, the program's code too.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.program.code().map(|path| name(path, &self.program.folder)).chain(self.at_start().into_keys())
    }

    /// The program's code with its names, but for what is installed: the system's programs and those on the PATH.
    pub fn own_code(&self) -> impl Iterator<Item = (String, &PathBuf)> {
        let folder = &self.program.folder;
        let is_installed = move |path: &PathBuf| {
            let on_path = path.file_name().and_then(|name| names::on_path(name.to_str()?, folder));
            !path.starts_with(folder) && on_path.as_ref() == Some(path)
                || path.canonicalize().is_ok_and(|real| names::is_systems(&real))
        };
        self.program.code().filter(move |path| !is_installed(path)).map(|path| (name(path, folder), path))
    }

    pub fn touched_code(&self) -> Option<String> {
        self.program.touched().map(|path| name(path, &self.program.folder))
    }

    pub fn look(&self) -> Snapshot<'_> {
        Snapshot { watch: self, stamps: self.watched().iter().map(|watched| watched.item.stamps()).collect() }
    }

    /// The names that have changed while this process ran the program, and that are not its outputs.
    pub fn disturbed(&self) -> Vec<String> {
        let writes = self.writes();
        let is_input = |watched: &&Watched| {
            writes.runs > 0 && watched.hash.is_some() && !writes.is_output(&watched.name)
        };
        let changed = self
            .watched()
            .iter()
            .filter(is_input)
            .filter(|watched| hash(&watched.item.stamps()) != watched.hash);
        changed.map(|watched| watched.name.clone()).collect()
    }
}

impl Snapshot<'_> {
    /// Counts the run that has just ended.
    pub fn written_since(self) -> Written {
        let write = |(watched, before): (&Watched, Vec<Stamp>)| {
            let after = Some(watched.item.stamps()).filter(|after| *after != before)?;
            // A known output is not read again after every run.
            let is_known = self.watch.writes().is_output(&watched.name);
            let write = if !is_known && watched.has_only_grown(&after) {
                ADDED.to_owned()
            } else {
                format!("{:.8}", short_hash(blake3::hash(format!("{before:?} {after:?}").as_bytes())))
            };
            Some((watched.name.clone(), write))
        };
        let written = self.watch.watched().iter().zip(self.stamps).filter_map(write).collect();
        self.watch.writes().add(&written);
        written
    }
}

/// Relative to the config, so that it stays the same when the folder is moved.
fn name(path: &Path, folder: &Path) -> String {
    let relative = path.strip_prefix(folder).unwrap_or(path).components().collect::<PathBuf>();
    if relative.as_os_str().is_empty() { ".".to_owned() } else { paths::text(&relative) }
}

fn items(program: &Program) -> BTreeMap<String, Item> {
    let (folder, mut items) = (&program.folder, BTreeMap::new());
    let any = PLACEHOLDERS.into_iter().chain(DRAW_PLACEHOLDERS).map(|name| (name.to_owned(), "*".to_owned()));
    let any: Vec<_> = any.collect();
    let named = program.words.iter().flat_map(|word| names::in_word(&fill(word, &any)));
    let (patterns, plain): (Vec<_>, Vec<_>) =
        named.partition(|text| paths::is_pattern(text) && !folder.join(text).exists());
    for pattern in
        patterns.into_iter().filter(|text| text.contains(char::is_alphanumeric) && !text.starts_with('-'))
    {
        items.insert(pattern.clone(), Item::Pattern(pattern, folder.clone()));
    }

    let others = program.packages.iter().cloned().chain(names::mentioned(&program.scripts, folder));
    let real_folder = folder.canonicalize().unwrap_or_default();
    for path in plain.iter().map(|text| folder.join(text)).chain(others) {
        let (name, real) = (name(&path, folder), path.canonicalize().ok().filter(|real| real.is_dir()));
        // Such as `/tmp`.
        if real.as_ref().is_some_and(|real| real.components().count() <= 2 && *real != real_folder) {
            continue;
        }
        if real.is_some() && !program.packages.contains(&path) {
            items.insert(format!("{CODE_IN}{name}"), Item::Code(path.clone()));
        }
        // The config's own folder holds the config, and often the results.
        if !real.is_some_and(|real| real_folder.starts_with(real)) && program.code().all(|code| *code != path)
        {
            items.insert(name, Item::Path(path));
        }
    }
    items
}
