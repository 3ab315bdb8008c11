//! Deriving the tables, plots and the report again, and comparing them with the folder's.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use serde_json::Value;

use super::archive;
use super::difference::{self, Differences};
use super::listing::{Listing, RECORDS};
use super::verification::Verification;
use crate::error::{Place, Result};
use crate::finding::FindingKind::{ChangedFile, ChangedTable, OutdatedTable};
use crate::paths;
use crate::report::{self, Written};
use crate::sweep::Results;
use crate::sweep::store::cache::Cache;
use crate::sweep::store::{Naming, derived, manifest};

/// Every release has written these, and has kept their columns.
const LASTING: [&str; 3] = ["runs.csv", "summary.csv", "comparison.csv"];

/// `scratch` is a new folder for the derived files.
pub fn check(
    results: &Results,
    manifest: &Value,
    listing: &Listing,
    scratch: &Path,
    verification: &mut Verification,
) -> Result<()> {
    let (folder, is_this_release) = (results.folder(), manifest::is_of_this_release(manifest));
    let cache = Cache::open(folder);
    fs::create_dir_all(scratch).at(scratch.display())?;
    let written = report::write_into(scratch, results, &Naming::stored(folder))?;
    verification
        .not_checked
        .extend(written.failure.iter().map(|cause| format!("what cannot be made: {cause}")));

    let (expected, mut outdated) = (Listing::of(scratch)?.0, Vec::new());
    if expected.is_disjoint(&listing.0) {
        let text = "the folder has no tables; `schedlab report` writes them";
        verification.find(ChangedTable, text.to_owned());
    } else {
        let mut names: Vec<_> = expected.iter().map(|name| paths::text(name)).collect();
        names.sort_by_key(|name| (!LASTING.contains(&name.as_str()), name.contains('/')));
        outdated = compare_all(&names, folder, scratch, is_this_release, verification)?;
    }

    let (ours, mut unknown) = (Vec::from_iter(derived::files(folder)), Vec::new());
    let is_record = |name: &Path| {
        let mut records = RECORDS.iter().chain(&[manifest::FILE, archive::CONTENTS, archive::SOURCE]);
        records.any(|record| name.starts_with(record))
    };
    for name in listing.0.difference(&expected).filter(|name| !is_record(name)) {
        match (ours.contains(&folder.join(name)), is_this_release) {
            (true, true) => {
                verification.find(ChangedTable, format!("{}: the runs give no such file", name.display()))
            }
            (true, false) => outdated.push(paths::text(name)),
            (false, _) => unknown.push(paths::text(name)),
        }
    }
    if !outdated.is_empty() {
        let text = format!(
            "another release has written these files, and they are not what this one derives from the runs: {}; `schedlab report` writes them again",
            outdated.join(", ")
        );
        verification.find(OutdatedTable, text);
    }
    verification.pass_over("files that are not derived from the runs", &unknown);
    match cache.filter(|_| is_this_release) {
        Some(cache) => check_cache(&cache, results, &written, verification),
        None => verification.not_checked.push(format!(
            "whether the journal is as it was when the tables were written, since no {} of this release has its hash",
            derived::CACHE
        )),
    }
    Ok(())
}

/// Returns the files of another release that differ. Its layouts and statistics may be others, but not its runs.
fn compare_all(
    names: &[String],
    folder: &Path,
    scratch: &Path,
    is_this_release: bool,
    verification: &mut Verification,
) -> Result<Vec<String>> {
    let (mut outdated, mut later) = (Vec::new(), Vec::new());
    for name in names {
        let (stored, derived) = (folder.join(name), scratch.join(name));
        if !stored.is_file() {
            match is_this_release || LASTING.contains(&name.as_str()) {
                true => verification.find(ChangedTable, format!("{name}: missing")),
                false => later.push(name.clone()),
            }
            continue;
        }
        let (derived, mut bytes) = (fs::read(&derived).at(derived.display())?, Vec::new());
        // Whatever is much longer differs, and need not fit into memory.
        let most = 4 * derived.len() as u64 + (1 << 20);
        File::open(&stored).and_then(|file| file.take(most).read_to_end(&mut bytes)).at(stored.display())?;
        let Differences { mut values, lacking } = difference::of_file(name, &bytes, &derived);
        if is_this_release {
            values.splice(0..0, lacking);
        } else if !lacking.is_empty() {
            later.push(format!("the later columns of {name}"));
        }
        match (values.is_empty(), is_this_release || name.starts_with("runs.")) {
            (true, _) => verification.files += 1,
            (false, true) => values.into_iter().for_each(|text| verification.find(ChangedTable, text)),
            (false, false) => outdated.push(name.clone()),
        }
    }
    verification.pass_over("what the release that made the folder has not written", &later);
    Ok(outdated)
}

/// The cache vouches for nothing. But its hash shows an edit that changes no figure, and `table` would believe it.
fn check_cache(cache: &Cache, results: &Results, written: &Written, verification: &mut Verification) {
    if !verification.is_verified() {
        return;
    }
    let name = derived::CACHE;
    let is_equal = |derived: &Vec<u8>| difference::of_parquet(name, &cache.supplement, derived).is_empty();
    if cache.current_runs(results.folder()).is_none() {
        let text = format!(
            "{name}: by its hash, the journal, the manifest or runs.parquet has changed since the tables were written"
        );
        verification.find(ChangedFile, text);
    } else if cache.findings != results.findings().len() || !written.supplement.as_ref().is_some_and(is_equal)
    {
        verification
            .find(ChangedTable, format!("{name}: it is not what the runs give, and `table` would read it"));
    }
}
