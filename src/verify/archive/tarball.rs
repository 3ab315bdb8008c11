//! Packing a folder into a `.tar.gz` file, and unpacking one.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Write};
use std::iter;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use schedlab_tables::Tables;
use tar::{Archive, Builder, HeaderMode};

use super::{CONTENTS, SOURCE};
use crate::error::{Error, Place, Result};
use crate::input::MAX_BYTES;
use crate::monitor::{Event, Monitor};
use crate::paths;
use crate::sweep::store::manifest;

fn has_ending(path: &Path) -> bool {
    [".tar.gz", ".tgz"].iter().any(|ending| paths::text(path).to_lowercase().ends_with(ending))
}

fn open(path: &Path) -> io::Result<Archive<impl io::Read>> {
    Ok(Archive::new(GzDecoder::new(BufReader::new(File::open(path)?))))
}

/// Whether [`pack`] has written it. An archive that somebody has packed again may hold their own files too.
fn is_ours(path: &Path) -> io::Result<bool> {
    let mut names = Vec::new();
    for entry in open(path)?.entries()? {
        let entry = entry?;
        if !entry.header().entry_type().is_file() || entry.header().mtime()? != tar::DETERMINISTIC_TIMESTAMP {
            return Ok(false);
        }
        names.push(entry.path()?.into_owned());
    }
    Ok([manifest::FILE, CONTENTS].iter().all(|file| names.iter().any(|name| name.ends_with(file))))
}

pub fn refuse_target(target: &Path, folder: &Path) -> Result<()> {
    let absolute = std::path::absolute(target).at(target.display())?;
    let home = absolute.parent().unwrap_or(&absolute).canonicalize().at(target.display())?;
    let is_taken = fs::metadata(target).is_ok_and(|file| file.is_file() && file.len() > 0);
    let cause = match folder.canonicalize() {
        _ if !has_ending(target) => "an archive's name must end in .tar.gz or .tgz",
        Ok(folder) if folder.is_file() && has_ending(&folder) => "what is to be packed is an archive already",
        Ok(folder) if home.starts_with(&folder) => {
            "it would lie in the result folder, which `verify` does not change"
        }
        _ if is_taken && !is_ours(target).unwrap_or(false) => {
            "it exists and is not an archive of schedlab, so it is not overwritten"
        }
        _ => return Ok(()),
    };
    Err(Error::input(target.display(), None, cause))
}

/// Returns the names of the files within the folder.
pub fn pack(target: &Path, folder: &Path, monitor: &Monitor) -> Result<Vec<String>> {
    let (mut names, mut unread) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(inner) = unread.pop() {
        for entry in fs::read_dir(folder.join(&inner)).at(folder.display())? {
            let name = inner.join(entry.at(folder.display())?.file_name());
            (if folder.join(&name).is_dir() { &mut unread } else { &mut names }).push(name);
        }
    }
    names.sort();
    // In a folder of its own, so that it can be cleared away after a signal.
    let beside = tempfile::tempdir_in(target.parent().unwrap_or(target).join(".")).at(target.display())?;
    monitor.send(Event::Temporary(beside.path()));
    let partial = beside.path().join("partial");
    let file = BufWriter::new(File::create(&partial).at(target.display())?);
    let mut builder = Builder::new(GzEncoder::new(file, Compression::fast()));
    // Without owners and times, the same folder gives the same archive.
    builder.mode(HeaderMode::Deterministic);
    builder.sparse(false);
    let root = Path::new(folder.file_name().unwrap_or_default());
    for name in &names {
        monitor.fail_if_cancelled()?;
        builder.append_path_with_name(folder.join(name), root.join(name)).at(target.display())?;
    }
    let finished = builder.into_inner().and_then(GzEncoder::finish).and_then(|mut file| file.flush());
    finished.and_then(|()| fs::rename(&partial, target)).at(target.display())?;
    Ok(names.iter().map(|name| paths::text(name).replace(std::path::MAIN_SEPARATOR, "/")).collect())
}

/// The table of runs has a line for each of ten million runs at most.
fn size_limit(name: &Path) -> u64 {
    if name.ends_with(Tables::FILES[0]) { 10 * MAX_BYTES } else { MAX_BYTES }
}

/// Returns the result folder within `scratch`.
pub fn unpack(path: &Path, scratch: &Path, monitor: &Monitor) -> Result<PathBuf> {
    let refusal = |cause: &str| Error::input(path.display(), None, cause);
    if !has_ending(path) {
        return Err(refusal(
            "neither a result folder nor its .tar.gz archive; `schedlab check` takes one schedule",
        ));
    }
    fs::create_dir_all(scratch).at(scratch.display())?;
    let (mut archive, mut folders) = (open(path).at(path.display())?, Vec::new());
    let unpack_all = || {
        for entry in archive.entries()?.take_while(|_| !monitor.cancellation.is_cancelled()) {
            let mut entry = entry?;
            let (kind, name) = (entry.header().entry_type(), entry.path()?.into_owned());
            let refuse = |cause: &str| Err(io::Error::other(format!("{} {cause}", name.display())));
            // Folders come with their files, and so can be removed whatever their permissions were.
            if kind.is_dir() || kind.is_pax_global_extensions() {
                continue;
            }
            if entry.size() > size_limit(&name) {
                return refuse(&format!("is larger than {} MB", size_limit(&name) / 1_000_000));
            }
            if !kind.is_file() || !entry.unpack_in(scratch)? {
                return refuse("is no plain file within it");
            }
            if name.ends_with(manifest::FILE) {
                folders.extend(
                    name.parent().map(|folder| scratch.join(folder.strip_prefix("/").unwrap_or(folder))),
                );
            }
        }
        // The checksum stands at the very end.
        io::copy(&mut archive.into_inner(), &mut io::sink())
    };
    let unpacked = unpack_all();
    monitor.fail_if_cancelled()?;
    unpacked.map_err(|error| {
        // The outer errors only name temporary files.
        let causes = iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
        refusal(&format!("cannot be unpacked: {}", causes.last().unwrap_or(&error)))
    })?;
    let is_declared = |inner: &&PathBuf| folders.iter().any(|outer| inner.starts_with(outer.join(SOURCE)));
    match folders.iter().filter(|inner| !is_declared(inner)).collect::<Vec<_>>()[..] {
        [folder] => Ok(folder.components().collect()),
        _ => Err(refusal("it does not hold exactly one result folder")),
    }
}
