//! What users stored with a release, and a program that they wrote against it.
//!
//! `tests/compatibility/v1` was made with commit 3f182cd, and `055c100` with that commit. Nothing in them may be changed or renewed.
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
        // The repeats on an instance are now averaged before these statistics are taken.
        let has_repeats = released.get("runs") != released.get("instances");
        let is_redefined =
            |column: &str| has_repeats && (column.starts_with("max_") || column.starts_with("median_"));
        for (column, value) in released.iter().filter(|(column, _)| !is_redefined(column)) {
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
fn a_released_config_gives_the_same_instances_and_runs_in_its_folder() {
    let sandbox = stored();
    sandbox.run("run sweep.toml --out sweep", "").expect(0, "46 rows");
    assert!(sandbox.journal("sweep").contains(&sandbox.journal("released")[0]));
    // Searches may get better from release to release. The rules and the program may not change.
    let values = |folder: &str| {
        let rows = sandbox.table(&format!("{folder}/runs.csv")).into_iter();
        let fixed = rows.filter(|row| !["local-search", "exact"].contains(&&*row["algorithm"]));
        let mut values: Vec<_> =
            fixed.map(|row| [row["instance"].replace("1/10", "0.1"), row["objective"].clone()]).collect();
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

/// The files of 055c100: a sweep with a seeded program, a generator and certificates.
fn second_release() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!("cp -R '{ROOT}/tests/compatibility/055c100/.' .; cp -R sweep released"))
        .expect(0, "");
    sandbox
}

#[test]
fn the_second_release_s_folder_archive_and_certificate_open_whole() {
    let sandbox = second_release();
    sandbox.ok("check instance.json run.json --certificate proof.json");
    for stored in ["sweep", "sweep.tar.gz"] {
        sandbox
            .run(&format!("verify {stored}"), "")
            .expect(3, "`schedlab report` writes them again")
            .expect(3, "50: 48 with a checked schedule")
            .expect(3, "12 proven: 10 certified");
    }
    sandbox
        .run("verify sweep --archive new.tar.gz", "")
        .expect(3, "  - source/notes.txt\n  - source/sweep.toml\n");
    sandbox.ok("verify new.tar.gz").expect(0, "12 proven: 10 certified");

    let report = sandbox.shell("rm *.sh *.txt *.log sweep.toml; schedlab report sweep");
    assert!(!report.expect(0, "50 rows").stderr.contains("warning"), "{}", report.stderr);
    assert_keeps(&sandbox.table("sweep/runs.csv"), &sandbox.table("released/runs.csv"));
    sandbox.ok("verify sweep");
    sandbox.ok("compare released sweep --exact");
}

#[test]
fn the_second_release_s_config_runs_in_its_folder_and_loses_no_line() {
    let sandbox = second_release();
    sandbox.ok("run sweep.toml --out sweep").expect(0, "50 rows");
    sandbox.ok("verify sweep").expect(0, "12 proven: 10 certified");
    assert!(sandbox.journal("sweep").contains(&sandbox.journal("released")[0]));
}
