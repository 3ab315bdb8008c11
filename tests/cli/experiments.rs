//! The built-in experiments, and the summaries that are committed for them.

use std::path::Path;

use serde_json::{Value, json};

use crate::{Output, Sandbox, read_table};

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

/// Holds stdout and stderr together to 150 lines of 120 columns.
#[track_caller]
fn assert_is_brief(output: &Output) {
    let text = format!("{}{}", output.stdout, output.stderr);
    assert!(text.lines().count() <= 150 && text.lines().all(|line| line.chars().count() <= 120), "{text}");
}

#[track_caller]
fn line_of<'a>(output: &'a Output, experiment: &str) -> &'a str {
    let found = output.stdout.lines().find(|line| line.split(' ').next() == Some(experiment));
    found.unwrap_or_else(|| panic!("{}{}", output.stdout, output.stderr))
}

/// Runs the command afresh and then resumed, into a folder with a long name. Returns the second output.
fn reproduce_twice(arguments: &str, experiments: usize) -> Output {
    let (sandbox, out) = (Sandbox::new(), "long".repeat(40));
    let [first, second] = [(); 2].map(|()| sandbox.ok(&format!("{arguments} --out {out}")));
    assert_is_brief(&first);
    assert_is_brief(&second);
    assert_eq!(first.stdout, second.stdout);

    let index = sandbox.read(&format!("{out}/index.html"));
    let links: std::collections::BTreeSet<_> =
        index.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(links.len(), experiments);
    for link in links {
        let name = link.strip_suffix("/report.html").unwrap();
        assert!(sandbox.read(&format!("{out}/{link}")).contains(&format!("<h1>{name}</h1>")));
        line_of(&second, name);
    }
    second
}

#[test]
fn the_brief_output_has_a_line_and_a_report_for_each_experiment() {
    let output = reproduce_twice("reproduce tight-families deterioration --brief", 2);
    assert!(line_of(&output, "tight-families").ends_with("  agrees"));
    assert!(line_of(&output, "deterioration").ends_with("  does not agree"));
    output
        .expect(0, "known erratum: deterioration: G Thm 12")
        .expect(0, "Total: 1 of 2 experiments agree, 1 do not");
}

#[test]
#[ignore = "runs every quick experiment"]
fn without_a_name_only_the_errata_do_not_agree() {
    let output = reproduce_twice("reproduce", 24);
    output.expect(0, "Total: 20 of 24 experiments agree, 4 do not (4 only through known errata");
    let committed = read_table(&results().join("claims/summary.csv"));
    let failures = committed.iter().filter(|claim| claim["class"] == "failure" && claim["ours"] == "false");
    assert!(line_of(&output, "claims").contains(&format!("  {} of ", failures.count())));
}

#[test]
fn a_named_experiment_prints_its_tables_and_a_users_own_index_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("runs/index.html", "mine");
    sandbox.ok("reproduce tight-families").expect(0, "median time").expect(0, "Total: 1 of 1");
    sandbox.ok("reproduce tight-families --brief").expect(0, "schedlab did not write");
    assert_eq!(sandbox.read("runs/index.html"), "mine");
    sandbox.run("reproduce baseline --brief", "").expect(2, "has no verdict");
}

#[test]
fn a_scheme_does_not_agree_once_its_stored_runs_are_the_greedy_rules() {
    let (sandbox, name) = (Sandbox::new(), "scheme-zero-doubling");
    let command = format!("reproduce {name} --brief");
    assert!(line_of(&sandbox.ok(&command), name).ends_with("  agrees"));

    let (folder, mut greedy) = (format!("runs/{name}"), std::collections::HashMap::new());
    sandbox.edit_journal(&folder, |line| {
        greedy.extend(
            (line["algorithm"] == "zero-greedy").then(|| (line["instance"].to_string(), line.clone())),
        );
        true
    });
    let doctor = |change: &dyn Fn(&mut Value)| {
        sandbox.edit_journal(&folder, |line| {
            if line["algorithm"].as_str().unwrap().starts_with("zero-doubling") {
                change(line);
            }
            true
        });
        let output = sandbox.run(&command, "");
        assert_is_brief(&output);
        output
    };
    let replaced = doctor(&|line| {
        let rule = &greedy[&line["instance"].to_string()];
        (line["objective"], line["plan"]) = (rule["objective"].clone(), rule["plan"].clone());
    });
    assert!(line_of(replaced.expect(1, "violates its"), name).ends_with("  does not agree"));

    let cut = doctor(&|line| (line["stopped_by"], line["guarantee"]) = (json!("work"), Value::Null));
    assert!(line_of(cut.expect(0, "0 do not, 1 undecided"), name).ends_with("  runs were cut"));
}
