//! Long sweeps: whatever stops one, the same command finishes it.
#![cfg(target_os = "linux")]

use std::collections::HashSet;
use std::fs;

use crate::processes::{signal, wait_for};
use crate::sweeps::SWEEP;
use crate::{BINARY, Sandbox};

/// 30 instances with 3 runs each, of which the program's waits until a file allows it.
const GATED: &str = "replicates = 30\nalgorithms = ['spt']\n[[instances]]\nfamily = 'random'\njobs = 3\n\
    [[external]]\nname = 'gated'\ncommand = ['sh', 'gated.sh']\nfiles = 'gated.sh'";
const GATE: &str = r#"while [ "$(cat out/journal/* | wc -l)" -ge "$(cat allowed)" ]; do sleep 0.01; done; echo '{"order": [2, 0, 1]}'"#;

fn gated() -> Sandbox {
    let sandbox = Sandbox::new();
    [("c.toml", GATED), ("gated.sh", GATE), ("allowed", "1000")]
        .iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox.ok("run c.toml --out undisturbed");
    sandbox
}

/// Asserts that the journal has each of so many runs exactly once, torn lines aside.
fn assert_each_once(sandbox: &Sandbox, runs: usize) {
    let journal = sandbox.journal("out");
    let lines = journal
        .iter()
        .flat_map(|text| text.lines())
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let keys: Vec<_> = lines.map(|line| line["key"].to_string()).collect();
    assert_eq!((keys.len(), keys.iter().collect::<HashSet<_>>().len()), (runs, runs));
}

#[test]
fn a_sweep_that_is_killed_three_times_and_interrupted_gives_the_undisturbed_tables() {
    let sandbox = gated();
    for (name, lines) in [("KILL", 15), ("KILL", 30), ("INT", 45), ("KILL", 60)] {
        sandbox.write("allowed", &lines.to_string());
        let mut sweep = sandbox.start("run c.toml --out out --threads 2");
        wait_for(|| (sandbox.journal_lines("out") >= lines).then_some(()));
        sandbox.run("run c.toml --out out", "").expect(2, "another schedlab is writing here");
        sandbox.run("run c.toml --out out --shard 0/2", "").expect(2, "another schedlab is writing here");
        signal(name, sweep.id());
        assert_eq!(sweep.wait().unwrap().code(), (name == "INT").then_some(130));
    }
    sandbox.run("report out", "").expect(0, "the sweep is unfinished");
    assert!(
        sandbox.read("out/summary.md").contains("UNFINISHED")
            && sandbox.read("out/report.html").contains("UNFINISHED")
    );
    sandbox.write("allowed", "1000");
    sandbox.ok("run c.toml --out out");
    sandbox.assert_same_tables("out", "undisturbed");
    assert_each_once(&sandbox, 90);
}

#[test]
fn a_full_disk_stops_the_sweep_and_loses_no_written_run() {
    let sandbox = gated();
    // No file may grow beyond 8 kB, so the journal's last line is torn.
    let full = "trap '' XFSZ; ulimit -f 8; schedlab run c.toml --out out";
    sandbox.shell(full).expect(2, "File too large").expect(2, "the same command resumes");
    assert!(!sandbox.journal("out")[0].ends_with('\n'));
    sandbox.ok("run c.toml --out out");
    assert_each_once(&sandbox, 90);
    // With all runs done, it is a table that cannot be written. The old one stays whole.
    sandbox.shell(full).expect(2, "cannot write out/");
    sandbox.assert_same_tables("out", "undisturbed");
    assert!(
        fs::read_dir(sandbox.path("out")).unwrap().all(|entry| !entry
            .unwrap()
            .path()
            .to_string_lossy()
            .ends_with("partial"))
    );
}

#[test]
fn reordering_reruns_nothing_and_a_new_algorithm_only_itself() {
    let sandbox = Sandbox::new();
    let config = |algorithms: &str, sizes: &str| {
        format!("replicates = 3\nalgorithms = [{algorithms}]\n[[instances]]\n{sizes}\nfamily = 'thesis'")
    };
    sandbox.write("c.toml", &config("'spt', 'edd'", "jobs = [8, 9]\nresources = 2"));
    sandbox
        .run("run c.toml --out out --dry-run", "")
        .expect(0, "6 instances, 18 runs")
        .expect(0, "3 min on one thread");
    assert!(!sandbox.path("out").exists());
    sandbox.ok("run c.toml --out out");
    sandbox.write("c.toml", &config("'edd', 'spt'", "resources = 2\njobs = [9, 8]"));
    sandbox.ok("run c.toml --out out");
    assert_each_once(&sandbox, 18);
    sandbox.write("c.toml", &config("'edd', 'lpt', 'spt'", "resources = 2\njobs = [9, 8]"));
    sandbox.run("run c.toml --out out --dry-run", "").expect(0, "Still to do in out: 6 runs;");
    sandbox.ok("run c.toml --out out");
    assert_each_once(&sandbox, 24);
}

#[test]
fn a_changed_script_or_build_runs_anew() {
    let sandbox = gated();
    sandbox.ok("run c.toml --out out");
    sandbox.write("gated.sh", &GATE.replace("2, 0, 1", "0, 1, 2"));
    sandbox.run("run c.toml --out out", "").expect(0, "(60 runs from the journal) (30 runs done anew");
    assert_ne!(sandbox.table("out/runs.csv"), sandbox.table("undisturbed/runs.csv"));
    let table = sandbox.table("out/runs.csv");

    let rebuilt = sandbox.shell(&format!("cp '{BINARY}' other; echo >> other; ./other run c.toml --out out"));
    rebuilt.expect(
        0,
        "(30 runs from the journal) (60 runs done anew, since the build or the program may have changed)",
    );
    assert_each_once(&sandbox, 180);
    // Any build reads the folder, and needs neither the config nor the script for it.
    sandbox.shell("rm c.toml gated.sh out/runs.csv; schedlab report out").expect(0, "60 rows");
    assert_eq!(sandbox.table("out/runs.csv"), table);
}

#[test]
fn a_proof_stays_the_reference_under_lower_limits() {
    let sandbox = Sandbox::new();
    for algorithms in ["'spt'", "'spt', 'exact'"] {
        for (work, is_proven) in [("1", algorithms.len() > 5), ("1e8", true), ("1", true)] {
            sandbox.write("c.toml", &format!("algorithms = [{algorithms}]\nwork_limit = {work}\n[[instances]]\nfamily = 'random'\njobs = 14"));
            sandbox.ok("run c.toml --out out");
            let row = &sandbox.table("out/runs.csv")[0];
            assert_eq!(row["best_known"] == row["best_bound"], is_proven, "{algorithms} {work}");
        }
    }
}

#[test]
fn each_variant_of_a_program_depends_on_its_own_files() {
    let sandbox = Sandbox::new();
    let config = |values: &str| {
        let command = "['sh', '{a}{b}.sh']\nversion = 1";
        format!(
            "algorithms = []\n[[instances]]\nfamily = 'tight-list'\n[[external]]\nname = 'x'\ncommand = {command}\na = 'v'\nb = {values}"
        )
    };
    let calls = |values: &str| {
        sandbox.write("c.toml", &config(values));
        sandbox.ok("run c.toml --out out");
        sandbox.read("calls.log").len()
    };
    let script = r#"echo >> calls.log; echo '{"order": [0, 1]}'"#;
    ["v1.sh", "v2.sh"].iter().for_each(|name| sandbox.write(name, script));
    assert_eq!([calls("1"), calls("1"), calls("[1, 2]")], [1, 1, 2]);
    sandbox.write("v2.sh", &format!("{script} # new"));
    assert_eq!(calls("[1, 2]"), 3);

    // A run of a script that changes meanwhile is not kept.
    sandbox.write("v2.sh", &format!("sleep 0.05; echo >> v2.sh; {script}"));
    let lines = sandbox.journal_lines("out");
    sandbox
        .run("run c.toml --out out", "")
        .expect(2, "v2.sh: the program x:a=v,b=2 has changed during the sweep");
    assert_eq!(sandbox.journal_lines("out"), lines);
}

#[test]
fn shards_that_run_at_once_merge_into_the_undisturbed_tables() {
    let sandbox = Sandbox::new();
    sandbox.write("one.json", r#"{"objective": "cmax", "jobs": [{"p": 1}]}"#);
    sandbox.write("c.toml", &format!("{SWEEP}\n[[instances]]\nfiles = 'one.json'"));
    sandbox.ok("run c.toml --out undisturbed");
    let shards = [0, 1, 2, 3].map(|index| sandbox.start(&format!("run c.toml --out out --shard {index}/4")));
    assert!(shards.into_iter().all(|mut shard| shard.wait().unwrap().success()));
    fs::remove_file(sandbox.path("one.json")).unwrap();
    sandbox.ok("report out");
    sandbox.assert_same_tables("out", "undisturbed");
    assert_each_once(&sandbox, sandbox.journal_lines("undisturbed"));
}

#[test]
fn no_table_outlives_what_it_was_derived_from() {
    let sandbox = gated();
    let listing =
        || sandbox.shell("cd out; find . -type f ! -path './journal/*' ! -name '.lock*' | sort").stdout;
    let stop_at = |lines: usize| {
        sandbox.write("allowed", "0");
        let mut sweep = sandbox.start("run c.toml --out out --threads 1");
        wait_for(|| (sandbox.journal_lines("out") >= lines).then_some(()));
        signal("INT", sweep.id());
        sweep.wait().unwrap();
    };
    sandbox.ok("run c.toml --out out");
    sandbox.write("out/notes.md", "mine");
    sandbox.write("out/.runs.csv.17.partial", "left by a kill");
    sandbox.write("c.toml", &GATED.replace("jobs = 3", "jobs = 3\nsupplies = 2"));
    stop_at(91);
    assert_eq!(listing(), "./manifest.json\n./notes.md\n");

    // The manifest stays as it is now, and only the journal grows.
    sandbox.edit_journal("out", |_| false);
    sandbox.ok("report out");
    assert!(listing().contains("summary.md"));
    stop_at(1);
    assert_eq!(listing(), "./manifest.json\n./notes.md\n");
}

#[test]
fn one_ctrl_c_ends_a_command_that_does_not_look_at_it() {
    let sandbox = Sandbox::new();
    sandbox.write("i.json", &sandbox.ok("generate thesis jobs=20000").stdout);
    let mut command = sandbox.command("solve i.json -a edd --no-reference --json");
    let mut solve =
        command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::null()).spawn().unwrap();
    // It is stuck in a write, since nobody reads on.
    std::io::Read::read_exact(solve.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    signal("INT", solve.id());
    assert_eq!(wait_for(|| solve.try_wait().unwrap()).code(), Some(130));
}

#[test]
fn many_threads_start_under_a_limit_on_the_address_space() {
    gated().shell("ulimit -v 6000000; schedlab run c.toml --out out --threads 64").expect(0, "60 rows");
}

#[test]
fn a_large_finished_sweep_keeps_its_tables_until_a_file_of_its_folder_changes() {
    let sandbox = Sandbox::new();
    let config = "algorithms = 'lpt'\nreplicates = 10000\nreference.enabled = false\n";
    sandbox.write("c.toml", &format!("{config}instances = {{family = 'random', jobs = 2}}"));
    let run = || sandbox.ok("run c.toml --out out").stdout;
    let written = || fs::metadata(sandbox.path("out/runs.csv")).unwrap().modified().unwrap();
    let (summary, time, table) = (run(), written(), sandbox.read("out/summary.csv"));
    assert_eq!((run(), written()), (summary, time));

    sandbox.write("out/summary.csv", &table.replace("lpt", "spt"));
    run();
    assert_eq!(sandbox.read("out/summary.csv"), table);

    fs::remove_file(sandbox.path("out/plots/ratios-1.svg")).unwrap();
    run();
    assert!(sandbox.path("out/plots/ratios-1.svg").exists());

    sandbox.edit_journal("out", |line| {
        line["work"] = 77.into();
        true
    });
    run();
    assert_eq!(sandbox.table("out/runs.csv")[0]["work"], "77");
}
