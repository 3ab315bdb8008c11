//! Sweeps and claims, from TOML to plain values. Reading a config checks all of it, so that nothing fails
//! once runs have begun.

mod block;
mod catalog;
mod claim;
mod claims;
mod combinations;
mod command;
mod document;
pub mod experiments;
mod external;
mod files;
mod header;
mod keys;
mod labels;
mod paper;
mod paper_table;
mod provable;
pub mod schema;
mod settings;
mod source;
mod sweep;
mod swept;
mod template;
mod values;

use std::path::Path;
use std::sync::Arc;

use schedlab_algorithms::Registry;

pub use self::catalog::{Catalog, SEARCHED_FAMILIES, unused_range};
pub use self::claim::{Check, Claim, ClaimTable, ClaimsConfig, Effort, ErratumClass, Instances, Test};
use self::document::{Document, Table};
use self::experiments::Experiment;
pub use self::external::Externals;
pub use self::header::Header;
pub use self::paper::{Paper, PlotOptions};
pub use self::provable::{OpenRanges, Provable, given_jobs};
pub use self::source::{Commanded, FileOrigin, InstanceFile, Source};
pub use self::swept::{
    Editions, Foreign, Layout, MAX_RUNS, Settings, SweepConfig, SweptAlgorithm, SweptClass,
};
use crate::error::{Error, Result};
use crate::input;

const MAX_BYTES: u64 = 10_000_000;

/// A sweep or a list of claims, read and checked. [`Lab::load_config`](crate::Lab::load_config) makes it.
///
/// It knows its instance files and its external programs as they were then. Load it again after they change.
#[derive(Clone)]
pub struct Config(pub(crate) Content);

#[derive(Clone)]
pub enum Content {
    Sweep(Arc<SweepConfig>),
    Claims(Arc<ClaimsConfig>),
}

impl Config {
    /// Its name, which its result folder gets by default.
    pub fn name(&self) -> &str {
        &self.header().name
    }

    /// Whether it is for [`Lab::check_claims`](crate::Lab::check_claims), and not for [`Lab::sweep`](crate::Lab::sweep).
    pub fn has_claims(&self) -> bool {
        matches!(self.0, Content::Claims(_))
    }

    pub(crate) fn header(&self) -> &Header {
        match &self.0 {
            Content::Sweep(sweep) => &sweep.header,
            Content::Claims(claims) => &claims.header,
        }
    }

    pub(crate) fn sweep(&self) -> Result<&Arc<SweepConfig>> {
        let Content::Sweep(sweep) = &self.0 else {
            return Err(Error::usage(format!("{} holds claims, and is no sweep", self.name())));
        };
        Ok(sweep)
    }

    pub(crate) fn claims(&self) -> Result<&Arc<ClaimsConfig>> {
        let Content::Claims(claims) = &self.0 else {
            return Err(Error::usage(format!("{} is a sweep, and holds no claims", self.name())));
        };
        Ok(claims)
    }
}

/// Reads a file, or else the built-in experiment of that name.
pub fn load(path: &Path, catalog: Catalog) -> Result<Config> {
    let is_bare_name = path.extension().is_none() && path.components().count() == 1 && path != Path::new("-");
    if is_bare_name && !path.is_file() {
        let experiment = experiments::find(&path.to_string_lossy());
        return built_in(
            experiment.map_err(|cause| Error::usage(format!("no such file, and {cause}")))?,
            catalog,
        );
    }
    read(&input::name(path), &input::read_text_up_to(path, MAX_BYTES)?, path, catalog)
}

pub fn built_in(experiment: &Experiment, catalog: Catalog) -> Result<Config> {
    read(&format!("{}.toml", experiment.name), experiment.config, Path::new(experiment.name), catalog)
}

/// Reads `text` as the content of `path`, which messages call `file`.
pub fn read(file: &str, text: &str, path: &Path, mut catalog: Catalog) -> Result<Config> {
    let document = Document { file, text };
    let root = document.parse()?;
    let mut table = Table::new(&document, &root)?;
    let header = Header::read(&mut table, path, text)?;
    let externals = external::read(table.take("external"), folder_of(path), &mut catalog)?;
    Ok(Config(match table.take("claims") {
        Some(list) => Content::Claims(claims::read(header, list, table, folder_of(path), catalog)?.into()),
        None => Content::Sweep(sweep::read(header, table, folder_of(path), &catalog, externals)?.into()),
    }))
}

/// The algorithms with the `[[external]]` programs of a config added. The rest of the config is not looked at.
pub fn externals(path: Option<&Path>, mut catalog: Catalog) -> Result<(Registry, Externals)> {
    let Some(path) = path else {
        let externals = external::read(None, Path::new(""), &mut catalog)?;
        return Ok((catalog.algorithms, externals));
    };
    let (file, text) = (input::name(path), input::read_text_up_to(path, MAX_BYTES)?);
    let document = Document { file: &file, text: &text };
    let root = document.parse()?;
    let list = Table::new(&document, &root)?
        .take("external")
        .ok_or_else(|| document.error(0, "there is no [[external]] block"))?;
    let externals = external::read(Some(list), folder_of(path), &mut catalog)?;
    Ok((catalog.algorithms, externals))
}

fn folder_of(config: &Path) -> &Path {
    config.parent().unwrap_or(Path::new(""))
}
