//! The folder that goes into an archive: the runs and instances of the final config, and tables derived from those.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use schedlab_generators::Families;
use schedlab_model::Problem;
use serde_json::{Value, json};

use super::declared::Declared;
use super::scrub::Scrubber;
use super::{Contents, SOURCE, instance_file};
use crate::config::{Source, SweepConfig};
use crate::error::{Error, Place, Result};
use crate::hash::{content_hash, short_hash};
use crate::input::MAX_BYTES;
use crate::monitor::Monitor;
use crate::paths::{self, replace, replace_bytes};
use crate::report;
use crate::sweep::store::{CertificateFile, Draw, Folder, Naming, Rerun, format_1, journal, manifest};
use crate::sweep::{Case, PlannedInstance, Results, Shard};
use crate::verify::runs::Needed;

/// A folder that has been checked.
pub struct Original<'a> {
    pub results: &'a Results,
    pub manifest: &'a Value,
    pub needed: Needed,
    pub families: &'a Families,
}

struct Copy<'a> {
    results: &'a Results,
    folder: &'a Path,
    scrubber: Scrubber,
    monitor: &'a Monitor,
}

pub fn write(original: &Original, declared: &Declared, folder: &Path, monitor: &Monitor) -> Result<Contents> {
    let Original { results, families, .. } = *original;
    let recorded = Path::new(&results.config.header.path).parent().map(Path::to_owned);
    let homes = [recorded, std::path::absolute(&declared.home).ok(), declared.home.canonicalize().ok()];
    let scrubber = Scrubber::new(&Vec::from_iter(homes.into_iter().flatten()));
    let (mut copy, mut contents) = (Copy { results, folder, scrubber, monitor }, Contents::default());

    // The manifest needs the instances' new hashes, and a generator's instances need the manifest.
    for case in &results.runs.cases {
        copy.stored_instance(case, &mut contents)?;
    }
    let mut stored = original.manifest.clone();
    stored[manifest::CODE] = json!(declared.files);
    format_1::forget_watched_files(&mut stored);
    copy.scrubber.json(&mut stored);
    replace(&folder.join(manifest::FILE), &format!("{stored:#}"))?;
    let config = Folder::config(folder, families)?;
    let empty = Folder::open(folder, &Rerun::default(), None, monitor)?;
    copy.generated_instances(&config, &empty)?;
    copy.certificates(&empty)?;

    let mut reader = results.folder.journal.reader();
    copy.journal(journal::FOLDER, original.needed.used.iter().map(|&location| reader.bytes(location)))?;
    copy.journal(journal::DISCARDED, original.needed.refuting.iter().cloned().map(Ok))?;
    copy.source(&config, declared, &mut contents)?;
    derive(folder, results, families, monitor).map(|()| contents)
}

fn derive(folder: &Path, original: &Results, families: &Families, monitor: &Monitor) -> Result<()> {
    let mut results = Results::open(folder, families, &monitor.silenced())?;
    let path = Naming::of(folder).name;
    results.folder.shown_as = path.clone().into();
    match report::write_as(&results, &Naming { path, ..Naming::stored(original.folder()) }) {
        // One of the config's own tables cannot be made, and the verification has said so.
        Ok(_) | Err(Error::Input { .. }) => Ok(()),
        Err(other) => Err(other),
    }
}

impl Copy<'_> {
    /// Its hash and its JSON, with scrubbed names.
    fn instance(&mut self, problem: &Problem) -> Result<(String, String)> {
        self.monitor.fail_if_cancelled()?;
        let mut instance = problem.instance().clone();
        let names = instance.jobs.iter_mut().map(|job| &mut job.name).chain([&mut instance.name]);
        names.flatten().for_each(|name| *name = self.scrubber.text(name));
        let json = instance.to_json();
        let content = short_hash(blake3::hash(json.as_bytes()));
        if instance != *problem.instance() {
            self.scrubber.renamed.insert(content_hash(problem), content.clone());
        }
        Ok((content, json))
    }

    fn stored_instance(&mut self, case: &Case, contents: &mut Contents) -> Result<()> {
        let Results { config, folder, .. } = self.results;
        let source = &config.classes[case.position.class].source;
        if matches!(source, Source::Command(_)) {
            return Ok(());
        }
        let (content, json) = self.instance(&PlannedInstance::new(config, folder, case.position)?.problem)?;
        if matches!(source, Source::Family(_)) {
            contents.instances.insert(case.info.label.clone(), instance_file(&content));
        }
        replace(&self.folder.join(instance_file(&content)), &json)
    }

    fn generated_instances(&mut self, config: &SweepConfig, folder: &Folder) -> Result<()> {
        for position in Shard::WHOLE.positions(config) {
            let old = Draw::at(&self.results.folder, &self.results.config, position);
            let Some((old, new)) = old.zip(Draw::at(folder, config, position)) else { continue };
            if let Some(problem) = old.is_made().then(|| old.problem().ok()).flatten() {
                replace(&new.path, &self.instance(&problem)?.1)?;
            } else if let Some(cause) = old.failure() {
                replace(&new.failure_path(), &self.scrubber.text(&cause))?;
            }
        }
        Ok(())
    }

    fn certificates(&mut self, folder: &Folder) -> Result<()> {
        for content in BTreeSet::from_iter(self.results.runs.cases.iter().map(|case| &case.content)) {
            self.monitor.fail_if_cancelled()?;
            let old = CertificateFile::new(&self.results.folder, content);
            let new = CertificateFile::new(folder, &self.scrubber.text(content));
            if old.path.is_file() {
                copy_file(&old.path, &new.path)?;
            } else if let Some(mut failure) = old.failure() {
                failure.cause = self.scrubber.text(&failure.cause);
                new.write_failure(&failure)?;
            }
        }
        Ok(())
    }

    /// In files that keep to the limit for unpacking.
    fn journal(&mut self, name: &str, lines: impl Iterator<Item = Result<Vec<u8>>>) -> Result<()> {
        let (folder, mut lines) = (self.folder.join(name), lines.peekable());
        for number in 1.. {
            if lines.peek().is_none() {
                break;
            }
            let (path, mut length) = (folder.join(format!("{number:013}-0.jsonl")), 0);
            let mut file = BufWriter::new(
                fs::create_dir_all(&folder).and_then(|()| File::create(&path)).at(path.display())?,
            );
            while let Some(line) = lines.next_if(|_| length < MAX_BYTES / 2) {
                self.monitor.fail_if_cancelled()?;
                let line = self.line(line?);
                length += line.len() as u64;
                file.write_all(&line).at(path.display())?;
            }
            file.flush().at(path.display())?;
        }
        Ok(())
    }

    fn line(&mut self, bytes: Vec<u8>) -> Vec<u8> {
        let stored: Value = serde_json::from_slice(&bytes).unwrap_or_default();
        let mut line = stored.clone();
        format_1::forget_watched_files(&mut line);
        self.scrubber.json(&mut line);
        if line == stored {
            [bytes.trim_ascii_end(), b"\n"].concat()
        } else {
            format!("{line}\n").into_bytes()
        }
    }

    fn source(&mut self, config: &SweepConfig, declared: &Declared, contents: &mut Contents) -> Result<()> {
        let own_name = Path::new(&config.header.path).file_name().filter(|name| *name != "-");
        let name = format!(
            "{SOURCE}/{}",
            paths::text(&Path::new(own_name.unwrap_or("sweep".as_ref())).with_extension("toml"))
        );
        for (file, hash) in &declared.files {
            let name = format!("{SOURCE}/{}", file.trim_start_matches("./"));
            copy_file(&declared.home.join(file), &self.folder.join(&name))?;
            contents.source.insert(name, hash.clone());
        }
        replace_bytes(&self.folder.join(&name), config.header.text.as_bytes())?;
        contents.source.insert(name, short_hash(blake3::hash(config.header.text.as_bytes())));
        let left_out = declared.never_packed.iter().chain(&declared.lost);
        contents.left_out = left_out.map(|sentence| self.scrubber.text(sentence)).collect();
        Ok(())
    }
}

fn copy_file(from: &Path, to: &Path) -> Result<()> {
    to.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::copy(from, to))
        .map(drop)
        .at(from.display())
}
