//! `run`: the tables, the journal and the result folder.

use std::fs;

use crate::Sandbox;

pub const SWEEP: &str = r#"
seed = 5
replicates = 3
repeats = 2
work_limit = 300_000
algorithms = ["spt", "edd", "local-search", "exact"]

[[instances]]
family = "thesis"
jobs = [8, 40]
resources = 3
objective = ["lmax", "sum-wc"]

[[instances]]
family = "deterioration"
beta = 0.1
algorithms = ["ectf", "non-idling"]
"#;

#[test]
fn the_tables_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    sandbox.ok("run sweep.toml --threads 1 --out one");
    sandbox.ok("run sweep.toml --threads 2 --out two");
    sandbox.assert_same_tables("one", "two");
    let runs = sandbox.table("one/runs.csv");
    assert_eq!(runs.len(), 4 * 3 * 5 + 3 * 2);
    assert!(runs.iter().any(|run| run["stopped_by"] == "work"));
    assert_eq!(runs.last().unwrap()["param_beta"], "0.1");
    assert!(fs::read(sandbox.path("one/runs.parquet")).unwrap().starts_with(b"PAR1"));
}

#[test]
fn generate_replays_an_instance_of_a_sweep() {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    sandbox.ok("run sweep.toml");
    let runs = sandbox.table("runs/sweep/runs.csv");
    let run = runs.iter().find(|run| run["instance"] == "deterioration:beta=0.1#2").unwrap();
    let instance = sandbox.ok("generate deterioration beta=0.1 --seed 5 --replicate 2").stdout;
    let solved = sandbox.run("solve - --algorithm ectf --json", &instance).stdout;
    assert!(solved.contains(&format!("\"objective\":\"{}\"", run["objective"])), "{solved}");
}

#[test]
fn a_second_run_repeats_only_what_the_journal_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("sweep.toml", SWEEP);
    sandbox.ok("run sweep.toml --out out");
    let (table, lines) = (sandbox.table("out/runs.csv"), sandbox.journal_lines("out"));
    assert_eq!(lines, table.len() + 3, "the unlisted reference is journalled too");
    sandbox.ok("run sweep.toml --out out");
    assert_eq!(sandbox.journal_lines("out"), lines);

    // One line is torn, and another claims a value that its schedule does not have.
    let journal = fs::read_dir(sandbox.path("out/journal")).unwrap().next().unwrap().unwrap().path();
    let text = fs::read_to_string(&journal).unwrap().replacen("\"objective\":\"", "\"objective\":\"1", 1);
    fs::write(&journal, &text[..text.len() - 20]).unwrap();
    sandbox.ok("run sweep.toml --out out");
    assert_eq!(sandbox.journal_lines("out"), lines + 2);
    assert_eq!(sandbox.table("out/runs.csv"), table);
}

#[test]
fn the_summary_is_what_the_runs_add_up_to() {
    let sandbox = Sandbox::new();
    // In input order these cost 3 + 4, 2 + 3 and 1 + 2, against the optima 5, 4 and 3. Only the
    // first two have due dates, which keep that order.
    let instance = |first: i64, due: &str| {
        format!(r#"{{"objective": "sum-c", "jobs": [{{"p": {first}{due}}}, {{"p": 1{due}}}]}}"#)
    };
    sandbox.write("my files/a.json", &instance(3, r#", "d": 0"#));
    sandbox.write("my files/b.json", &instance(2, r#", "d": 0"#));
    sandbox.write("my files/c.json", &instance(1, ""));
    let config =
        "algorithms = ['input-order', 'edd', 'johnson']\n[[instances]]\nfiles = '../my files/*.json'";
    sandbox.write("configs/files.toml", config);
    let text = sandbox.ok("run configs/files.toml").stdout;

    let summary = sandbox.table("runs/files/summary.csv");
    let figures = |line: usize, keys: &[&str]| -> Vec<f64> {
        keys.iter().map(|key| (summary[line][*key].parse::<f64>().unwrap() * 1e6).round() / 1e6).collect()
    };
    let counts = ["runs", "solved", "proven", "at_optimum", "common", "not_applicable"];
    let ratios = ["mean_ratio_low", "median_ratio_high", "max_ratio_high", "common_mean_ratio_low"];
    assert_eq!(figures(0, &counts), [3.0, 3.0, 3.0, 1.0, 2.0, 0.0]);
    assert_eq!(figures(0, &ratios), [1.216667, 1.25, 1.4, 1.325]);
    assert_eq!(figures(1, &counts), [3.0, 2.0, 3.0, 0.0, 2.0, 1.0]);
    assert_eq!(figures(1, &ratios), [1.325, 1.325, 1.4, 1.325]);
    assert_eq!(figures(2, &counts), [3.0, 0.0, 3.0, 0.0, 0.0, 3.0]);
    assert!(text.contains("solved by all"), "{text}");

    let comparison = sandbox.table("runs/files/comparison.csv");
    assert!(comparison.len() == 2 && comparison.iter().all(|line| line["instances"] == "2"));
    assert_eq!(sandbox.table("runs/files/runs.csv")[0]["instance"], "../my files/a.json");
    assert_eq!(fs::read_dir(sandbox.path("runs/files/instances")).unwrap().count(), 3);
}

#[test]
fn without_a_reference_a_ratio_has_no_upper_end() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sweep.toml",
        "algorithms = ['edd']\n[reference]\nenabled = false\n[[instances]]\nfamily = 'thesis'",
    );
    assert!(sandbox.ok("run sweep.toml").stdout.contains(">= 1.0000"));
    let run = &sandbox.table("runs/sweep/runs.csv")[0];
    assert_eq!([&run["ratio_high"], &run["verdict"]], ["", "open"]);
}

#[test]
fn the_starter_config_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", &sandbox.ok("init").stdout.replace("replicates = 10", "replicates = 1"));
    sandbox.ok("run mine.toml");
    assert!(sandbox.read("runs/my-sweep/summary.md").starts_with("# my-sweep\n"));
}

#[test]
fn somebody_elses_folder_is_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("thesis/summary.md", "mine");
    sandbox.write("app/manifest.json", "{}");
    sandbox.write("future/manifest.json", r#"{"tool": "schedlab", "format": 999}"#);
    for folder in ["thesis", "app", "future"] {
        assert_eq!(sandbox.run(&format!("run tight-families --out {folder}"), "").code, 2);
        assert_eq!(fs::read_dir(sandbox.path(folder)).unwrap().count(), 1);
    }
}
