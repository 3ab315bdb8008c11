//! A sweep as one `.tar.gz` file, with what its config needs and declares, and nothing else.

mod copy;
mod declared;
mod scrub;
mod tarball;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use self::copy::Original;
pub use self::tarball::{refuse_target, unpack};
use super::listing::described;
use super::verification::Verification;
use crate::error::{Place, Result};
use crate::finding::FindingKind;
use crate::hash::{Hashes, file_hash, short_hash};
use crate::monitor::Monitor;
use crate::sweep::Results;
use crate::sweep::store::{INSTANCES, Naming};
use crate::{input, paths};

/// The subfolder with the config and the declared files.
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

fn instance_file(content: &str) -> String {
    format!("{INSTANCES}/{content}.json")
}

/// Builds the archive's folder within `scratch`, and packs it. `config` is where the config is now, if the user says so.
pub fn pack(
    target: &Path,
    original: &Original,
    config: Option<&Path>,
    scratch: &Path,
    verification: &mut Verification,
    monitor: &Monitor,
) -> Result<()> {
    let declared = declared::gather(original.results, original.manifest, config)?;
    let name = Naming::of(original.results.folder()).name;
    let folder = scratch.join(&name);
    let mut contents = copy::write(original, &declared, &folder, monitor)?;
    paths::replace(&folder.join(CONTENTS), &format!("{:#}", serde_json::json!(contents)))?;
    verification.packed = tarball::pack(target, &folder, monitor)?;
    for sentence in &declared.lost {
        verification.find(FindingKind::ChangedFile, format!("the archive lacks a declared file: {sentence}"));
    }
    contents.left_out.truncate(declared.never_packed.len());
    note_left_out(&contents.left_out, verification);
    Ok(())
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
        let cause = match folder.join(&name) {
            path if !path.is_file() => "missing",
            path if has_hash(&path, &then) => continue,
            _ => "it has changed since it was packed",
        };
        verification.find(FindingKind::ChangedFile, format!("{name}: {cause}"));
    }
    note_left_out(&left_out, verification);
}

/// With either kind of line end, since git may have changed those.
fn has_hash(path: &Path, hash: &str) -> bool {
    let with_other_ends = || {
        let is_small = fs::metadata(path).ok()?.len() <= input::MAX_BYTES;
        let unix = is_small.then(|| fs::read_to_string(path).ok())??.replace("\r\n", "\n");
        Some(
            [unix.replace("\n", "\r\n"), unix]
                .iter()
                .any(|text| short_hash(blake3::hash(text.as_bytes())) == hash),
        )
    };
    file_hash(path).is_ok_and(|now| now == hash) || with_other_ends() == Some(true)
}

fn note_left_out(sentences: &[String], verification: &mut Verification) {
    verification
        .not_checked
        .extend(sentences.iter().map(|sentence| format!("what the archive lacks: {sentence}")));
}
