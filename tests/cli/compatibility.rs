//! What users stored with a release, and a program that they wrote against it.
//!
//! `tests/compatibility/v1` was made with commit 3f182cd. Nothing in it may be changed or renewed.
#![cfg(unix)]

#[path = "../compatibility/v1/client.rs"]
mod client;

use crate::{ROOT, Record, Sandbox};

/// A copy of the stored files, with a second copy of the result folders as they were.
fn stored() -> Sandbox {
    let sandbox = Sandbox::new();
    let copy = format!(
        "cp -R '{ROOT}/tests/compatibility/v1/.' .; cp -R sweep released; cp -R claims released-claims"
    );
    sandbox.shell(&copy).expect(0, "");
    sandbox
}

/// Every released column keeps its value. More columns may have come.
fn assert_keeps(new: &[Record], released: &[Record]) {
    assert_eq!(new.len(), released.len());
    for (new, released) in new.iter().zip(released) {
        for (column, value) in released {
            assert_eq!(new.get(column), Some(value), "{column} in {released:?}");
        }
    }
}

#[test]
fn a_released_folder_opens_whole_without_its_config_and_its_programs() {
    let sandbox = stored();
    let report = sandbox.shell("rm -r data sweep.toml backwards.sh sweep/*.csv; schedlab report sweep");
    assert!(!report.expect(0, "46 rows").stderr.contains("warning"), "{}", report.stderr);
    for table in ["runs.csv", "summary.csv", "comparison.csv"] {
        assert_keeps(&sandbox.table(&format!("sweep/{table}")), &sandbox.table(&format!("released/{table}")));
    }
    sandbox.ok("compare released sweep --exact");
}

#[test]
fn a_released_config_gives_the_same_instances_and_resumes_in_its_folder() {
    let sandbox = stored();
    // The program has run on each of the 14 instances.
    sandbox
        .run("run sweep.toml --out sweep", "")
        .expect(0, "46 rows")
        .expect(0, "(14 runs from the journal)");
    // Searches may get better from release to release. The rules and the program may not change.
    let values = |folder: &str| {
        let rows = sandbox.table(&format!("{folder}/runs.csv")).into_iter();
        let fixed = rows.filter(|row| !["local-search", "exact"].contains(&&*row["algorithm"]));
        let mut values: Vec<_> =
            fixed.map(|row| [row["instance"].clone(), row["objective"].clone()]).collect();
        values.sort();
        values
    };
    assert_eq!(values("sweep"), values("released"));
}

#[test]
fn released_claims_are_checked_again_in_their_folder() {
    let sandbox = stored();
    sandbox.ok("solve claims/counterexamples/lpt-optimal.json");
    sandbox.ok("run claims.toml --out claims");
    let verdicts = |folder: &str| {
        let rows = sandbox.table(&format!("{folder}/summary.csv")).into_iter();
        rows.map(|row| [row["claim"].clone(), row["verdict"].clone()]).collect::<Vec<_>>()
    };
    assert_eq!(verdicts("claims"), verdicts("released-claims"));
}
