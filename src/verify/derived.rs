//! Deriving the tables, plots and the report again, and comparing them with the folder's.

use std::fs;
use std::path::Path;

use serde_json::Value;

use super::archive;
use super::difference::{self, Differences};
use super::listing::{Listing, RECORDS};
use super::verification::Verification;
use crate::error::{Place, Result};
use crate::finding::FindingKind::{ChangedFile, ChangedTable};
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
    // A table may show the name that the folder had before it was moved.
    let naming = cache.as_ref().and_then(|cache| cache.naming.clone()).unwrap_or_else(|| Naming::of(folder));
    fs::create_dir_all(scratch).at(scratch.display())?;
    let written = report::write_into(scratch, results, &naming)?;
    verification
        .not_checked
        .extend(written.failure.iter().map(|cause| format!("what cannot be made: {cause}")));

    let expected = Listing::of(scratch)?.0;
    if expected.is_disjoint(&listing.0) {
        let text = "the folder has no tables; `schedlab report` writes them";
        verification.find(ChangedTable, text.to_owned());
    } else {
        let mut names: Vec<_> = expected.iter().map(|name| paths::text(name)).collect();
        names.sort_by_key(|name| (!LASTING.contains(&name.as_str()), name.contains('/')));
        compare_all(&names, folder, scratch, is_this_release, verification)?;
    }

    let (ours, mut unknown) = (Vec::from_iter(derived::files(folder)), Vec::new());
    let is_record = |name: &Path| {
        let mut records = RECORDS.iter().chain(&[manifest::FILE, archive::CONTENTS, archive::SOURCE]);
        records.any(|record| name.starts_with(record))
    };
    for name in listing.0.difference(&expected).filter(|name| !is_record(name)) {
        if is_this_release && ours.contains(&folder.join(name)) {
            verification.find(ChangedTable, format!("{}: the runs give no such file", name.display()));
        } else {
            unknown.push(paths::text(name));
        }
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

/// Another release has other files, columns and layouts. Only a cell of a CSV table can then be wrong.
fn compare_all(
    names: &[String],
    folder: &Path,
    scratch: &Path,
    is_this_release: bool,
    verification: &mut Verification,
) -> Result<()> {
    let mut other_form = Vec::new();
    for name in names {
        let (stored, derived) = (folder.join(name), scratch.join(name));
        let is_binding = is_this_release || name.ends_with(".csv") || name.ends_with(".parquet");
        if !stored.is_file() {
            match is_this_release || LASTING.contains(&name.as_str()) {
                true => verification.find(ChangedTable, format!("{name}: missing")),
                false => other_form.push(name.clone()),
            }
            continue;
        }
        let read = |path: &Path| fs::read(path).at(path.display());
        let Differences { mut values, lacking } =
            difference::of_file(name, &read(&stored)?, &read(&derived)?);
        if is_this_release {
            values.splice(0..0, lacking);
        } else if !lacking.is_empty() {
            other_form.push(format!("the later columns of {name}"));
        }
        match (values.is_empty(), is_binding) {
            (true, _) => verification.files += 1,
            (false, true) => values.into_iter().for_each(|text| verification.find(ChangedTable, text)),
            (false, false) => other_form.push(name.clone()),
        }
    }
    verification.not_checked.extend((!other_form.is_empty()).then(|| {
        format!(
            "what is missing or differs, since another release made the folder: {}",
            other_form.join(", ")
        )
    }));
    Ok(())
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
