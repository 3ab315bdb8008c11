//! `submit` on real Slurm. `scripts/slurm-cluster` starts one, and `.ci/run` runs these tests on it.
#![cfg(target_os = "linux")]

use crate::sweeps::SWEEP;
use crate::{Sandbox, manual};

fn cluster() -> Sandbox {
    assert!(
        std::env::var_os("SLURM_CONF").is_some(),
        "start a cluster with scripts/slurm-cluster, and set SLURM_CONF"
    );
    Sandbox::new()
}

#[test]
#[ignore = "needs Slurm"]
fn four_shards_give_the_undisturbed_tables_and_only_what_is_missing_is_resubmitted() {
    let sandbox = cluster();
    sandbox.write("it's mine.toml", SWEEP);
    let submit = |flags: &str| {
        sandbox.shell(&format!("schedlab submit \"it's mine.toml\" --shards 4 --out 'é 100%j' {flags}"))
    };
    sandbox.shell("schedlab run \"it's mine.toml\" --out undisturbed").expect(0, "66 rows");
    submit("-- --partition=nowhere").expect(2, "sbatch submitted no job");
    submit("--wait -- --partition=test --time=5")
        .expect(0, "Submitting shards 0-3 of 4")
        .expect(0, "66 rows");
    sandbox.assert_same_tables("é 100%j", "undisturbed");
    assert_eq!(std::fs::read_dir(sandbox.path("é 100%j/slurm")).unwrap().count(), 4);
    submit("--wait").expect(0, "Nothing is missing");

    // Shard 2 loses a run. While it is held in the queue, it is not submitted a second time.
    sandbox
        .shell(r#"sed -i '/objective=lmax#2","family":"thesis","algorithm":"spt"/{/jobs=8/d}' é*/journal/*"#)
        .expect(0, "");
    let held = submit("-- --hold");
    let job = held
        .expect(0, "Submitting shards 2 of 4")
        .stdout
        .split("Slurm job ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    assert!(!submit("").expect(0, "Still queued or running: shards 2").stdout.contains("Submitting"));
    sandbox.shell(&format!("scontrol release {job}")).expect(0, "");
    submit("--wait").expect(0, "66 rows");
    sandbox.assert_same_tables("é 100%j", "undisturbed");
    assert_eq!(sandbox.journal_lines("é 100%j"), sandbox.journal_lines("undisturbed"));
}

#[test]
#[ignore = "needs Slurm"]
fn the_commands_of_the_cluster_page_work() {
    manual::run_page(&cluster(), "docs/cluster.md");
}
