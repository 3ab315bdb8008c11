//! The regression gate. On `tight-list` of size K the order 1, 0 ends at K + 1, and 0, 1 at 2K + 1.
#![cfg(unix)]

use serde_json::json;

use crate::Sandbox;

const GOOD: &str = r#"echo '{"order": [1, 0]}'"#;
const BAD: &str = r#"echo '{"order": [0, 1]}'"#;

/// Two folders, `old` and `new`, from two versions of one program.
fn folders(instances: &str, old: &str, new: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", &format!("algorithms = ['lpt']\n[[instances]]\n{instances}\n[[external]]\nname = 'my rule'\ncommand = ['sh', 'x.sh']"));
    for (folder, script) in [("old", old), ("new", new)] {
        sandbox.write("x.sh", script);
        sandbox.run(&format!("run c.toml --out {folder}"), "");
    }
    sandbox
}

fn on_list(old: &str, new: &str) -> Sandbox {
    folders("family = 'tight-list'\nsize = 10", old, new)
}

#[test]
fn a_worsened_algorithm_fails_with_a_command_that_replays_it() {
    let sandbox = on_list(GOOD, BAD);
    let gate = sandbox.run("compare old new", "");
    gate.expect(1, "REGRESSION: my rule on tight-list:size=10#0: worse: 21, was 11");
    let replay = gate.stdout.lines().find(|line| line.contains("schedlab generate")).unwrap();
    assert_eq!(sandbox.shell(&format!("{replay} --json")).json()["objective"], "21");
    // 21 is 10/11 more than 11.
    sandbox.run("compare old new --tolerance 90%", "").expect(1, "worse");
    sandbox.ok("compare old new --tolerance 10/11");
}

#[test]
fn an_improved_algorithm_passes_unless_the_gate_is_exact() {
    let sandbox = on_list(BAD, GOOD);
    sandbox.run("compare old new", "").expect(0, "The gate is passed");
    sandbox.run("compare old new --exact", "").expect(1, "changed: objective 11, was 21");
    sandbox.shell("cp -R new copy; schedlab compare new copy --exact").expect(0, "");
}

#[test]
fn a_failed_run_a_lost_schedule_and_a_lost_proof_fail() {
    let proof = r#"echo '{"order": [1, 0], "status": "optimal"}'"#;
    for flags in ["", " --by class", " --tolerance 5"] {
        let gate = |old, new| on_list(old, new).run(&format!("compare old new{flags}"), "");
        gate(GOOD, "exit 1").expect(1, "failed: it ended with exit status: 1");
        gate(GOOD, r#"echo '{"status": "timeout"}'"#)
            .expect(1, "no schedule (timeout), was 11 [cut short by the clock]");
        gate(proof, GOOD).expect(1, "proof");
    }
}

#[test]
fn a_proof_that_the_baseline_contradicts_fails_within_any_tolerance() {
    let instances = "family = 'tight-list'\nsize = 10\nalgorithms = []\nreference.enabled = false";
    let sandbox = folders(instances, GOOD, r#"echo '{"order": [0, 1], "status": "optimal"}'"#);
    sandbox.run("compare old new --tolerance 5", "").expect(1, "lower bound 21");
}

#[test]
fn a_missing_run_fails() {
    let sandbox = on_list(GOOD, GOOD);
    sandbox.edit_journal("new", |line| line["algorithm"] != "lpt");
    let gate = sandbox.run("compare old new", "");
    gate.expect(1, "lpt on tight-list:size=10#0: missing\n    schedlab generate tight-list size=10 | schedlab solve - --algorithm=lpt");
    // It is missed even if the baseline lacks it too.
    sandbox
        .shell("cp -R new copy; schedlab compare copy new")
        .expect(1, "new is unfinished: 1 runs are missing");
}

/// Every way of calling the gate.
const FLAGS: [&str; 4] = ["", " --exact", " --by class", " --tolerance 500%"];

#[test]
fn a_damaged_or_unfinished_baseline_is_never_green() {
    let sandbox = on_list(GOOD, GOOD);
    sandbox.edit_journal("old", |line| {
        if line["algorithm"] == "lpt" {
            line["plan"]["order"] = json!([1]);
        }
        true
    });
    for flags in FLAGS {
        sandbox
            .run(&format!("compare old new{flags}"), "")
            .expect(1, "old is unfinished: 1 runs are missing")
            .expect(
                1,
                "damaged, so its run counts as not done: its schedule is invalid: job 0 is not scheduled",
            );
    }
}

#[test]
fn a_false_reference_in_either_folder_fails() {
    let sandbox = Sandbox::new();
    // EDD waits for the supply, and ends 3 late. The other order is 2 late.
    let jobs = r#"[{"p": 1, "d": 1, "a": [1]}, {"p": 2, "d": 2}]"#;
    sandbox.write(
        "i.json",
        &format!(r#"{{"objective": "lmax", "jobs": {jobs}, "supplies": [{{"time": 2, "amounts": [1]}}]}}"#),
    );
    sandbox.write("c.toml", "algorithms = ['edd']\n[[instances]]\nfiles = 'i.json'");
    sandbox.shell("schedlab run c.toml --out true; cp -R true false").expect(0, "1 rows");
    sandbox.edit_journal("false", |line| {
        if line["algorithm"] == "exact" {
            (line["objective"], line["lower_bound"], line["plan"]) =
                (json!("3"), json!("3"), json!({"order": [0, 1]}));
        }
        true
    });
    for flags in FLAGS {
        sandbox
            .run(&format!("compare true false{flags}"), "")
            .expect(
                1,
                "the reference on i.json: it claims the lower bound 3, but the baseline has a schedule of 2",
            )
            .expect(1, "--algorithm=exact");
        sandbox
            .run(&format!("compare false true{flags}"), "")
            .expect(1, "the baseline claims the lower bound 3, but the new folder has a schedule of 2");
    }
}

#[test]
fn a_reference_that_knows_less_fails() {
    let sandbox = Sandbox::new();
    for (folder, reference) in
        [("proven", "work_limit = 1e8"), ("cut", "work_limit = 1"), ("none", "enabled = false")]
    {
        let block = "[[instances]]\nfamily = 'random'\njobs = 14";
        sandbox.write("c.toml", &format!("algorithms = ['spt']\nreference.{reference}\n{block}"));
        sandbox.ok(&format!("run c.toml --out {folder}"));
    }
    for flags in FLAGS {
        sandbox.run(&format!("compare proven none{flags}"), "").expect(1, "REGRESSION: the reference on");
        sandbox
            .run(&format!("compare proven cut{flags}"), "")
            .expect(i32::from(!flags.contains('%')), "the reference on");
    }
    sandbox.ok("compare cut proven");
}

#[test]
fn a_weaker_bound_fails_beyond_the_tolerance() {
    let with_bound = |bound: u32| format!(r#"echo '{{"order": [0, 1], "lower_bound": {bound}}}'"#);
    let sandbox = on_list(&with_bound(10), &with_bound(9));
    sandbox.run("compare old new", "").expect(1, "weaker lower bound: 9, was 10");
    sandbox.run("compare old new --by class", "").expect(1, "weaker mean lower bound 0.818182, was 0.909091");
    sandbox.run("compare old new --tolerance 9%", "").expect(1, "weaker lower bound");
    assert_eq!(sandbox.ok("compare old new --tolerance 10%").stderr, "");
}

#[test]
fn a_tolerance_that_may_be_meant_as_a_percentage_is_spelt_out() {
    let sandbox = on_list(GOOD, BAD);
    sandbox.run("compare old new --tolerance 1", "").expect(0, "be 100% worse; for a percentage, write 1%");
}

#[test]
fn by_class_a_few_losses_are_outweighed() {
    let sandbox = Sandbox::new();
    let instance = |k: u32| sandbox.ok(&format!("generate tight-list size={k}")).stdout;
    // A program that does badly on the instances whose long job matches a pattern.
    let bad_on = |pattern: &str| format!("if grep -q -E '\"p\": ({pattern}),'; then {BAD}; else {GOOD}; fi");
    let files = [10, 20, 30].map(|k| sandbox.path(&format!("{k}.json")));
    files.iter().zip([10, 20, 30]).for_each(|(path, k)| std::fs::write(path, instance(k)).unwrap());
    let both = folders(&format!("files = {files:?}"), &bad_on("10|20"), &bad_on("30"));
    both.run("compare old new", "")
        .expect(1, "30.json: worse: 61, was 31\n    schedlab solve new/instances/");
    both.ok("compare old new --by class");
    // The means are (21/11 + 41/21 + 1)/3 and (1 + 1 + 61/31)/3.
    both.run("compare new old --by class", "").expect(1, "worse mean ratio 1.620491, was 1.322581");
    both.ok("compare new old --by class --tolerance 0.23");
    both.run("compare new old --by class --tolerance 0.22", "").expect(1, "worse mean");
}

#[test]
fn a_slowdown_is_reported_and_fails_only_under_its_flag() {
    let sandbox = on_list(GOOD, GOOD);
    for (folder, seconds) in [("old", 1), ("new", 3)] {
        sandbox.edit_journal(folder, |line| {
            line["seconds"] = seconds.into();
            true
        });
    }
    sandbox
        .run("compare old new --exact", "")
        .expect(0, "note: lpt on tight-list:size=10: slower: 3.000 s in all, was 1.000 s");
    sandbox
        .run("compare old new --max-slowdown 2", "")
        .expect(1, "REGRESSION: lpt on tight-list:size=10: slower");
    sandbox.ok("compare old new --max-slowdown 4");
}

#[cfg(feature = "mip")]
#[test]
fn every_built_in_algorithm_gives_its_committed_baseline() {
    let sandbox = Sandbox::new();
    let gate = sandbox.shell(&format!(
        "schedlab reproduce baseline; schedlab compare '{}/results/baseline' runs/baseline --exact",
        crate::ROOT
    ));
    assert_eq!(
        gate.code, 0,
        "if this is meant, run `scripts/renew-results baseline`:\n{}{}",
        gate.stdout, gate.stderr
    );
    let runs = sandbox.table("runs/baseline/runs.csv");
    assert!(runs.iter().all(|run| run["stopped_by"] != "time"));
    let algorithms: Vec<serde_json::Value> =
        serde_json::from_str(&sandbox.ok("list algorithms --json").stdout).unwrap();
    for name in algorithms.iter().map(|algorithm| &algorithm["name"]) {
        assert!(
            runs.iter()
                .any(|run| *name == run["algorithm"].split(':').next().unwrap()
                    && !run["objective"].is_empty()),
            "{name} is not in configs/baseline.toml"
        );
    }
}

#[test]
fn a_folder_is_not_compared_with_itself_and_a_comment_fits_into_a_pull_request() {
    let sandbox = Sandbox::new();
    let external = "[[external]]\nname = 'mine'\ncommand = ['sh', 'mine.sh']";
    sandbox.write(
        "q.toml",
        &format!("algorithms = []\nreplicates = 50\n[[instances]]\nfamily = 'random'\njobs = 1\n{external}"),
    );
    sandbox.write("mine.sh", r#"echo '{"order": [0]}'"#);
    sandbox.ok("run q.toml --out a");
    sandbox.run("compare a ./a/../a", "").expect(2, "itself");
    sandbox.write("mine.sh", "for i in $(seq 60); do echo '  at org.example.Search.branch_(Search.java) ~[solver.jar]' >&2; done; exit 1");
    sandbox.run("run q.toml --out b", "").expect(1, "50 rows");
    let comment = sandbox.run("compare a b --format markdown", "");
    assert!(comment.expect(1, "#3").stdout.chars().count() <= 65_536);
    let prose = comment.stdout.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
    assert!(!String::from_iter(prose).contains("#3"), "{}", comment.stdout);
}
