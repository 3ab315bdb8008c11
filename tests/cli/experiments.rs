//! The built-in experiments, and the summaries that are committed for them.

use std::path::Path;

use serde_json::Value;

use crate::{Sandbox, read_table};

fn results() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/results"))
}

#[test]
fn every_experiment_is_a_valid_config_with_a_committed_summary() {
    let sandbox = Sandbox::new();
    let experiments: Vec<Value> =
        serde_json::from_str(&sandbox.ok("list experiments --json").stdout).unwrap();
    let configs = std::fs::read_dir(results().with_file_name("configs")).unwrap().count();
    assert_eq!(experiments.len() + 1, configs, "every config but the starter is built in");
    for name in experiments.iter().map(|experiment| experiment["name"].as_str().unwrap()) {
        assert!(sandbox.ok(&format!("init {name}")).stdout.contains(&format!("name = \"{name}\"")));
        // That one takes days.
        assert!(
            name == "thesis-tables-full" || results().join(name).join("summary.md").exists(),
            "{name} has no summary"
        );
    }
}

#[test]
fn the_fastest_experiments_reproduce_their_committed_summaries() {
    let sandbox = Sandbox::new();
    sandbox.ok("reproduce tight-families scheme-zero-ptas-few-supplies --out out");
    for name in ["tight-families", "scheme-zero-ptas-few-supplies"] {
        let committed = read_table(&results().join(name).join("summary.csv"));
        assert_eq!(sandbox.table(&format!("out/{name}/summary.csv")), committed, "{name}");
    }
}
