//! What every config starts with.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::document::Table;
use super::values::{Count, FileName};
use crate::error::Result;

#[derive(Deserialize, JsonSchema)]
pub struct HeaderKeys {
    /// Names the result folder. The default is the name of this file.
    name: Option<FileName>,
    /// A line for the summary.
    description: Option<String>,
    /// Decides the instances, and the runs of seeded algorithms.
    seed: Option<Count<0, { u64::MAX }>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    pub name: String,
    pub description: String,
    pub seed: u64,
    /// The file as it was named, or the built-in experiment.
    pub path: String,
    /// The TOML that it was read from.
    pub text: String,
}

impl Header {
    pub(super) fn read(table: &mut Table, path: &Path, text: &str) -> Result<Self> {
        let HeaderKeys { name, description, seed } = table.parse()?;
        let stem = path.file_stem().filter(|stem| *stem != "-").unwrap_or("sweep".as_ref());
        Ok(Self {
            name: name.map_or_else(|| stem.to_string_lossy().into_owned(), |name| name.0),
            description: description.unwrap_or_default(),
            seed: seed.map_or(0, |seed| seed.0),
            path: path.display().to_string(),
            text: text.to_owned(),
        })
    }

    /// The result folder: `out`, or else `runs/NAME`.
    pub fn folder(&self, out: Option<&Path>) -> PathBuf {
        out.map_or_else(|| Path::new("runs").join(&self.name), Path::to_owned)
    }
}
