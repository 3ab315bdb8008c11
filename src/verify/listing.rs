//! The files that a result folder holds.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Place, Result};
use crate::paths;
use crate::sweep::store::derived::{CERTIFICATES, FIGURES, PLOTS, TABLES};
use crate::sweep::store::{INSTANCES, journal};

/// The subfolders with what a sweep has recorded.
pub const RECORDS: [&str; 5] = [journal::FOLDER, INSTANCES, CERTIFICATES, journal::DISCARDED, "slurm"];
const DERIVED: [&str; 3] = [PLOTS, TABLES.0, FIGURES.0];

/// The names within the folder, without hidden ones. A subfolder that no sweep makes is one entry.
pub struct Listing(pub BTreeSet<PathBuf>);

impl Listing {
    /// Refuses a pipe or a device, since reading it might never end.
    pub fn of(folder: &Path) -> Result<Self> {
        let (mut names, mut unread) = (BTreeSet::new(), vec![PathBuf::new()]);
        while let Some(inner) = unread.pop() {
            let place = folder.join(&inner);
            for entry in fs::read_dir(&place).at(place.display())? {
                let own_name = entry.at(place.display())?.file_name();
                let (name, path) = (inner.join(&own_name), place.join(&own_name));
                if path.exists() && !path.is_file() && !path.is_dir() {
                    return Err(Error::input(path.display(), None, "it is neither a file nor a folder"));
                }
                if path.is_dir() && RECORDS.iter().chain(&DERIVED).any(|known| name == Path::new(known)) {
                    unread.push(name);
                } else if !own_name.as_encoded_bytes().starts_with(b".") {
                    names.insert(name);
                }
            }
        }
        Ok(Self(names))
    }

    /// The hash of the instance after which a file is named, if it is.
    pub fn hash_in(name: &Path) -> Option<&str> {
        let is_hash = |stem: &&str| stem.len() == 32 && stem.bytes().all(|byte| byte.is_ascii_hexdigit());
        name.file_name()?.to_str()?.strip_suffix(".json").filter(is_hash)
    }
}

/// How findings call a file of the folder.
pub fn within(folder: &Path, path: impl AsRef<Path>) -> String {
    paths::text(path.as_ref().strip_prefix(folder).unwrap_or(path.as_ref()))
}

/// An error in reading a file of the folder, with the file's name within it.
pub fn described(folder: &Path, error: &Error) -> String {
    match error {
        Error::Input { file, line, cause } => Error::input(within(folder, file), *line, cause).to_string(),
        Error::Io { place, cause } => format!("{}: {cause}", within(folder, place)),
        other => other.to_string(),
    }
}
