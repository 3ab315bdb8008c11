//! A result folder as one `.tar.gz` file, with all that a reader needs beside it.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Write};
use std::iter;
use std::path::{Component, Path, PathBuf};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde::{Deserialize, Serialize};
use tar::{Archive, Builder, Header, HeaderMode};

use super::listing::{Listing, RECORDS, described};
use super::scripts::Scripts;
use super::verification::Verification;
use crate::config::Source;
use crate::error::{Error, Place, Result};
use crate::finding::FindingKind;
use crate::hash::{file_hash, short_hash};
use crate::monitor::Monitor;
use crate::run::external::Hashes;
use crate::sweep::store::{INSTANCES, Naming, derived, manifest};
use crate::sweep::{PlannedInstance, Results};
use crate::{input, paths};

/// The subfolder with the config and the scripts.
pub const SOURCE: &str = "source";
/// The file with the [`Contents`].
pub const CONTENTS: &str = "archive.json";

/// What an archive adds to a folder.
#[derive(Default, Serialize, Deserialize)]
struct Contents {
    /// The file of each instance of a family.
    instances: BTreeMap<String, String>,
    /// The hash of each file in [`SOURCE`].
    source: Hashes,
    /// What belongs there and is not, each as a sentence.
    left_out: Vec<String>,
}

fn has_ending(path: &Path) -> bool {
    [".tar.gz", ".tgz"].iter().any(|ending| paths::text(path).to_lowercase().ends_with(ending))
}

pub fn refuse_target(target: &Path, folder: &Path) -> Result<()> {
    let absolute = std::path::absolute(target).at(target.display())?;
    let home = absolute.parent().unwrap_or(&absolute).canonicalize().at(target.display())?;
    let cause = match folder.canonicalize() {
        _ if !has_ending(target) => "an archive's name must end in .tar.gz or .tgz",
        Ok(folder) if folder.is_file() && has_ending(&folder) => "what is to be packed is an archive already",
        Ok(folder) if home.starts_with(&folder) => {
            "it would lie in the result folder, which `verify` does not change"
        }
        _ => return Ok(()),
    };
    Err(Error::input(target.display(), None, cause))
}

/// Returns the result folder within `scratch`.
pub fn unpack(path: &Path, scratch: &Path) -> Result<PathBuf> {
    let refusal = |cause: &str| Error::input(path.display(), None, cause);
    if !has_ending(path) {
        return Err(refusal(
            "neither a result folder nor its .tar.gz archive; `schedlab check` takes one schedule",
        ));
    }
    fs::create_dir_all(scratch).at(scratch.display())?;
    let mut archive = Archive::new(GzDecoder::new(BufReader::new(File::open(path).at(path.display())?)));
    let unpack_all = || {
        for entry in archive.entries()? {
            let mut entry = entry?;
            let kind = entry.header().entry_type();
            // Folders come with their files, and so can be removed whatever their permissions were.
            if kind.is_dir() || kind.is_pax_global_extensions() {
                continue;
            }
            if !kind.is_file() || !entry.unpack_in(scratch)? {
                return Err(io::Error::other(format!(
                    "{} is no plain file within it",
                    entry.path()?.display()
                )));
            }
        }
        // The checksum stands at the very end.
        io::copy(&mut archive.into_inner(), &mut io::sink())
    };
    unpack_all().map_err(|error| {
        // The outer errors only name temporary files.
        let causes = iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
        refusal(&format!("cannot be unpacked: {}", causes.last().unwrap_or(&error)))
    })?;
    let inner = fs::read_dir(scratch).at(scratch.display())?.flatten().map(|entry| entry.path());
    let folders = inner.chain([scratch.to_owned()]).filter(|folder| folder.join(manifest::FILE).is_file());
    match &folders.collect::<Vec<_>>()[..] {
        [folder] => Ok(folder.clone()),
        _ => Err(refusal("it does not hold exactly one result folder")),
    }
}

/// If the folder comes from an archive, checks what that has added.
pub fn check(results: &Results, verification: &mut Verification) {
    let (folder, path) = (results.folder(), results.folder().join(CONTENTS));
    if !path.exists() {
        return;
    }
    let contents =
        input::read_text(&path).and_then(|text| serde_json::from_str(&text).in_file(path.display()));
    let Contents { instances, source, left_out } = match contents {
        Ok(contents) => contents,
        Err(error) => return verification.find(FindingKind::ChangedFile, described(folder, &error)),
    };
    for case in &results.runs.cases {
        let Some(listed) = instances.get(&case.info.label) else { continue };
        if *listed != instance_file(&case.content) || !folder.join(listed).is_file() {
            let text = format!("{listed}: missing, or not the instance {}", case.info.label);
            verification.find(FindingKind::ChangedInstance, text);
        }
    }
    for (name, then) in source {
        let now =
            Some(folder.join(&name)).filter(|path| path.is_file()).and_then(|path| file_hash(&path).ok());
        if now != Some(then) {
            let cause = if now.is_some() { "it has changed since it was packed" } else { "missing" };
            verification.find(FindingKind::ChangedFile, format!("{name}: {cause}"));
        }
    }
    verification
        .not_checked
        .extend(left_out.iter().map(|sentence| format!("what the archive lacks: {sentence}")));
}

fn instance_file(content: &str) -> String {
    format!("{INSTANCES}/{content}.json")
}

/// Writes the files of one folder, each once.
struct Packer<W: Write> {
    builder: Builder<W>,
    root: PathBuf,
    packed: HashSet<PathBuf>,
}

impl<W: Write> Packer<W> {
    fn add_file(&mut self, name: &Path, path: &Path) -> Result<()> {
        if self.packed.insert(name.to_owned()) {
            self.builder.append_path_with_name(path, self.root.join(name)).at(path.display())?;
        }
        Ok(())
    }

    fn add_text(&mut self, name: &str, text: &str) -> Result<()> {
        let mut header = Header::new_gnu();
        header.set_size(text.len() as u64);
        header.set_mode(0o644);
        header.set_mtime(tar::DETERMINISTIC_TIMESTAMP);
        if self.packed.insert(name.into()) {
            self.builder.append_data(&mut header, self.root.join(name), text.as_bytes()).at(name)?;
        }
        Ok(())
    }

    /// The files that sweeps make. Others may be private.
    fn add_folder(&mut self, folder: &Path, listing: &Listing, monitor: &Monitor) -> Result<()> {
        let is_record = |name: &&PathBuf| RECORDS.iter().any(|record| name.starts_with(record));
        let records = listing.0.iter().filter(is_record).map(|name| folder.join(name));
        let all = records.chain(derived::files(folder)).chain([folder.join(manifest::FILE)]);
        for path in BTreeSet::from_iter(all.filter(|path| path.is_file())) {
            monitor.fail_if_cancelled()?;
            self.add_file(path.strip_prefix(folder).unwrap_or(&path), &path)?;
        }
        Ok(())
    }

    fn add_families(&mut self, results: &Results, contents: &mut Contents, monitor: &Monitor) -> Result<()> {
        for case in &results.runs.cases {
            monitor.fail_if_cancelled()?;
            if let Source::Family(_) = results.config.classes[case.position.class].source {
                let problem = PlannedInstance::new(&results.config, &results.folder, case.position)?.problem;
                let name = instance_file(&case.content);
                self.add_text(&name, &(problem.instance().to_json() + "\n"))?;
                contents.instances.insert(case.info.label.clone(), name);
            }
        }
        Ok(())
    }

    fn add_source(&mut self, results: &Results, scripts: &Scripts, contents: &mut Contents) -> Result<()> {
        let header = &results.config.header;
        let own_name = Path::new(&header.path).file_name().filter(|name| *name != "-");
        let name =
            source_name(Path::new(own_name.unwrap_or("sweep".as_ref())).with_extension("toml").as_ref());
        self.add_text(&name, &header.text)?;
        contents.source.insert(name, short_hash(blake3::hash(header.text.as_bytes())));
        for path in &scripts.files {
            let name = source_name(path.strip_prefix(&scripts.home).unwrap_or(path));
            self.add_file(name.as_ref(), path)?;
            contents.source.entry(name).or_insert(file_hash(path).at(path.display())?);
        }
        let function = |name| format!("{name}: it is a function, and has no file");
        contents.left_out =
            scripts.lost.iter().cloned().chain(scripts.functions.iter().map(function)).collect();
        Ok(())
    }
}

/// For a path that is relative to the config, or absolute. It must not lead out of the archive.
fn source_name(path: &Path) -> String {
    let parts = path.components().filter_map(|part| match part {
        Component::Normal(name) => Some(paths::text(name.as_ref())),
        Component::ParentDir => Some("_parent".to_owned()),
        Component::RootDir => Some("_root".to_owned()),
        Component::CurDir | Component::Prefix(_) => None,
    });
    parts.fold(SOURCE.to_owned(), |name, part| format!("{name}/{part}"))
}

pub fn pack(
    target: &Path,
    results: &Results,
    listing: &Listing,
    scripts: &Scripts,
    monitor: &Monitor,
) -> Result<()> {
    let written = schedlab_tables::replace_file(target, |file| {
        let mut builder = Builder::new(GzEncoder::new(BufWriter::new(file), Compression::fast()));
        // Without owners and times, the same folder gives the same archive.
        builder.mode(HeaderMode::Deterministic);
        builder.sparse(false);
        let mut packer =
            Packer { builder, root: Naming::of(results.folder()).name.into(), packed: HashSet::new() };
        let mut contents = Contents::default();
        packer.add_folder(results.folder(), listing, monitor)?;
        packer.add_families(results, &mut contents, monitor)?;
        packer.add_source(results, scripts, &mut contents)?;
        packer.add_text(CONTENTS, &format!("{:#}\n", serde_json::json!(contents)))?;
        packer
            .builder
            .into_inner()
            .and_then(GzEncoder::finish)
            .and_then(|mut file| file.flush())
            .at("its end")
    });
    monitor.fail_if_cancelled().and(written.map_err(Error::from))
}
