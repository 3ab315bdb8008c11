//! What tables call a result folder.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::cache::Cache;
use crate::paths;

#[derive(Clone, Serialize, Deserialize)]
pub struct Naming {
    /// As the user gave it.
    pub path: String,
    /// Its last part, which stands in for a label.
    pub name: String,
}

impl Naming {
    /// The names that it had when its tables were written, which those may show.
    pub fn stored(folder: &Path) -> Self {
        Cache::open(folder).and_then(|cache| cache.naming).unwrap_or_else(|| Self::of(folder))
    }
    pub fn of(folder: &Path) -> Self {
        let name =
            folder.canonicalize().ok().and_then(|folder| Some(paths::text(folder.file_name()?.as_ref())));
        Self { path: paths::text(folder.components().as_path()), name: name.unwrap_or_default() }
    }
}
