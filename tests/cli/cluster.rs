//! `submit` on real Slurm. `scripts/slurm-cluster` starts one, and `.ci/run` runs these tests on it.
#![cfg(target_os = "linux")]

use crate::processes::{signal, wait_for};
use crate::sweeps::SWEEP;
use crate::{Output, Sandbox, manual};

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
    let lost = ["thesis:jobs=8,resources=3,objective=lmax#2", "spt"];
    sandbox.edit_journal("é 100%j", |line| [&line["instance"], &line["algorithm"]] != lost);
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

/// A config of two instances whose program counts its calls, and waits while the file `closed` is there.
fn waiting(time_limit: &str) -> Sandbox {
    let sandbox = cluster();
    let external = "[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh']\nfiles = 'x.sh'\ngrace = 0";
    let block = "[[instances]]\nfamily = 'tight-list'\nsize = [10, 20]";
    sandbox.write("c.toml", &format!("algorithms = []\ntime_limit = '{time_limit}'\n{block}\n{external}"));
    sandbox
        .write("x.sh", r#"echo >> calls; while [ -e closed ]; do sleep 0.1; done; echo '{"order": [1, 0]}'"#);
    sandbox
}

fn job(submitted: &Output) -> &str {
    submitted.expect(0, "is submitted").stdout.split("Slurm job ").nth(1).unwrap().split(' ').next().unwrap()
}

#[test]
#[ignore = "needs Slurm"]
fn a_second_array_is_refused_however_the_first_is_hidden() {
    let sandbox = waiting("100s");
    let first = sandbox.ok("submit c.toml --shards 2 --out o -- --hold --partition=hidden --job-name=mine");
    let again = ["--out o/", "--out ./o/../o", "--out link", "--out \"$PWD/o\""];
    for flags in again {
        let variables = "SQUEUE_PARTITION=test SQUEUE_STATES=R SQUEUE_USERS=nobody SQUEUE_NAMES=other";
        let second =
            sandbox.shell(&format!("ln -sfn o link; {variables} schedlab submit c.toml --shards 2 {flags}"));
        assert!(!second.expect(0, "Still queued or running: shards 0-1").stdout.contains("Submitting"));
    }
    sandbox.run("submit c.toml --shards 3 --out o", "").expect(2, "shards 0-1 of 2 are still queued");
    sandbox.run("submit c.toml --shards 2 --out o --rerun x", "").expect(2, "still queued");
    sandbox
        .shell("touch broken.conf; SLURM_CONF=$PWD/broken.conf schedlab submit c.toml --shards 2 --out o")
        .expect(2, "earlier shards may still be queued");

    sandbox.shell(&format!("scontrol release {}", job(&first))).expect(0, "");
    sandbox.run("submit c.toml --shards 2 --out o --wait", "").expect(0, "2 rows");
    sandbox.run("submit c.toml --shards 1 --out o --wait --rerun x", "").expect(0, "2 rows");
    assert_eq!(sandbox.read("calls").len(), 4);
}

#[test]
#[ignore = "needs Slurm"]
fn after_ctrl_c_the_jobs_go_on() {
    let sandbox = waiting("100s");
    sandbox.write("closed", "");
    let stderr = std::fs::File::create(sandbox.path("stderr")).unwrap();
    let mut submit =
        sandbox.command("submit c.toml --shards 1 --out o --wait").stderr(stderr).spawn().unwrap();
    wait_for(|| sandbox.path("calls").exists().then_some(()));
    signal("INT", submit.id());
    assert_eq!(submit.wait().unwrap().code(), Some(130));
    assert!(sandbox.read("stderr").contains("The jobs go on"));
    sandbox.shell("rm closed; schedlab submit c.toml --shards 1 --out o --wait").expect(0, "2 rows");
    assert_eq!(sandbox.read("calls").len(), 2);
}

#[test]
#[ignore = "needs Slurm"]
fn a_suspended_job_stores_no_timeout() {
    let sandbox = waiting("8s");
    sandbox.write("closed", "");
    let submitted = sandbox.ok("submit c.toml --shards 1 --out o --threads 1");
    wait_for(|| sandbox.path("calls").exists().then_some(()));
    let job = job(&submitted);
    let pause = format!("scontrol suspend {job}; sleep 11; rm closed; scontrol resume {job}");
    sandbox.shell(&format!("{pause}; schedlab submit c.toml --shards 1 --out o --wait")).expect(0, "2 rows");
    assert!(
        sandbox
            .table("o/runs.csv")
            .iter()
            .all(|row| row["status"] == "feasible" && row["stopped_by"].is_empty())
    );
}

#[test]
#[ignore = "needs Slurm"]
fn the_commands_of_the_cluster_page_work() {
    manual::run_page(&cluster(), "docs/cluster.md");
}
