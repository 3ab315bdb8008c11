//! Checking a result folder for a reader who did not make it.
//!
//! The runs are read as for `report`, and the derived files are written by the same code, into a temporary folder.
//! What `report` passes over with a warning is a finding here.

mod archive;
mod certificates;
mod derived;
mod difference;
mod listing;
mod runs;
mod verification;

use std::fs;
use std::path::{Path, PathBuf};

use schedlab_generators::Families;
use serde_json::Value;

use self::listing::Listing;
pub use self::verification::Verification;
use crate::error::{Error, Place, Result};
use crate::monitor::{Event, Monitor};
use crate::paths::{self, shell_path};
use crate::sweep::Sweep;
use crate::sweep::store::{Census, Folder, Rerun, manifest};

/// What [`Lab::verify`](crate::Lab::verify) does besides verifying.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// A `.tar.gz` file, which gets the runs, tables and instances of the config, the config, and its declared `files`.
    pub archive: Option<PathBuf>,
    /// Where the config is now, if it has moved. The archive takes the declared files from beside it.
    pub config: Option<PathBuf>,
}

pub fn verify(
    path: &Path,
    options: &VerifyOptions,
    families: &Families,
    monitor: &Monitor,
) -> Result<Verification> {
    options.archive.iter().try_for_each(|target| archive::refuse_target(target, path))?;
    let scratch = tempfile::tempdir().at("cannot make a temporary folder")?;
    monitor.send(Event::Temporary(scratch.path()));
    let path = match fs::metadata(path).at(path.display())?.is_dir() {
        true => path.to_owned(),
        false => archive::unpack(path, &scratch.path().join("unpacked"), monitor)?,
    };
    refuse_collection(&path)?;
    let listing = Listing::of(&path)?;
    refuse_claims(&path)?;
    let config = Folder::config(&path, families)?;
    let manifest = manifest::verify(&path.join(manifest::FILE), manifest::SWEEP)?;

    let mut verification = Verification { name: config.header.name.clone(), ..Verification::default() };
    let silent = monitor.silenced();
    let sweep = Sweep::whole(config.into(), Folder::open(&path, &Rerun::default(), None, &silent)?);
    let census = Census::of(&sweep.folder.journal, monitor)?;
    let (results, needed) = runs::check(sweep, &census, &listing, &mut verification, &silent)?;
    certificates::check(&results, &census, &listing, &mut verification, monitor)?;
    archive::check(&results, &mut verification);
    derived::check(&results, &manifest, &listing, &scratch.path().join("derived"), &mut verification)?;
    monitor.fail_if_cancelled()?;
    if let Some(target) = &options.archive {
        let original = archive::Original { results: &results, manifest: &manifest, needed, families };
        let scratch = scratch.path().join("packed");
        archive::pack(target, &original, options.config.as_deref(), &scratch, &mut verification, monitor)?;
    }
    Ok(verification.conclude())
}

/// Such as the folder of `reproduce`. Each sweep in it has figures of its own.
fn refuse_collection(path: &Path) -> Result<()> {
    let is_result = |folder: &Path| folder.join(manifest::FILE).exists();
    if is_result(path) {
        return Ok(());
    }
    let entries = fs::read_dir(path).at(path.display())?.flatten().map(|entry| entry.path());
    let mut inner: Vec<_> = entries.filter(|folder| is_result(folder)).collect();
    inner.sort();
    let names: Vec<_> =
        inner.iter().filter_map(|folder| Some(paths::text(folder.file_name()?.as_ref()))).collect();
    if names.is_empty() {
        return Ok(());
    }
    let cause =
        format!("not a result folder, but it holds some; verify each by itself: {}", names.join(", "));
    Err(Error::input(path.display(), None, cause))
}

fn refuse_claims(path: &Path) -> Result<()> {
    let Ok(stored) = manifest::verify(&path.join(manifest::FILE), manifest::CLAIMS) else { return Ok(()) };
    let config = stored.pointer("/config/path").and_then(Value::as_str).unwrap_or("CONFIG");
    let cause = format!(
        "a folder of claims keeps no runs that could be verified; `schedlab run {}` checks the claims again",
        shell_path(config)
    );
    Err(Error::input(path.display(), None, cause))
}
