//! `solve`, `check`, `generate` and `list`.

use serde_json::{Value, json};

use crate::Sandbox;

/// Every EDD order has the lateness 3, and the optimum is 2. L' adds max d + u_q = 2.
const UNIT_JOBS: &str = r#"{"objective": "lmax",
    "jobs": [{"p": 1, "d": 0, "a": [2]}, {"p": 1, "d": 1, "a": [1]}, {"p": 1, "d": 1, "a": [1]}],
    "supplies": [{"time": 0, "amounts": [1]}, {"time": 1, "amounts": [3]}]}"#;

fn runs(arguments: &str, instance: &str) -> Vec<Value> {
    let output = Sandbox::new().run(&format!("solve - --json{arguments}"), instance);
    assert_eq!(output.code, 0, "{}", output.stderr);
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn assert_has(run: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&run[key], value, "{key} in {run}");
    }
}

#[test]
fn a_lateness_ratio_is_shifted_and_comes_with_the_plain_one() {
    let [edd] = &runs(" --algorithm edd", UNIT_JOBS)[..] else { panic!("one run was asked for") };
    let expected = json!({"status": "feasible", "objective": "3", "best_known": "2", "best_bound": "2",
        "ratio_low": 1.25, "ratio_high": 1.25, "plain_ratio_high": 1.5, "difference_low": 1.0,
        "guarantee": "2", "verdict": "holds", "lower_bound": null});
    assert_has(edd, expected);
}

#[test]
fn a_guarantee_never_certifies_itself() {
    let run = &runs(" --algorithm unit-lateness --no-reference", UNIT_JOBS)[0];
    assert_has(run, json!({"status": "feasible", "guarantee": "1", "verdict": "open", "ratio_high": null}));
}

#[test]
fn by_default_exact_and_the_quick_algorithms_that_apply_run() {
    let runs = runs("", UNIT_JOBS);
    let has = |name: &str| runs.iter().any(|run| run["algorithm"] == name);
    assert!(has("edd") && has("local-search") && !has("ectf") && !has("brute-force"));
    assert_has(runs.last().unwrap(), json!({"algorithm": "exact", "status": "optimal", "lower_bound": "2"}));
}

#[test]
fn an_unproven_optimum_gives_an_interval() {
    let instance = Sandbox::new().ok("generate thesis jobs=60 resources=3 objective=sum-wc").stdout;
    let exact = &runs(" --algorithm exact --work-limit 1000", &instance)[0];
    assert_has(exact, json!({"status": "feasible", "stopped_by": "work", "ratio_low": 1.0}));
    assert!(exact["ratio_high"].as_f64().unwrap() > 1.0);
}

#[test]
fn a_run_without_a_schedule_says_why() {
    assert_has(
        &runs(" --algorithm ectf", UNIT_JOBS)[0],
        json!({"status": "not-applicable", "message": "needs one machine and no resources"}),
    );
    assert_has(&runs(" --algorithm brute-force --work-limit 1", UNIT_JOBS)[0], json!({"status": "timeout"}));
    let short = UNIT_JOBS.replace("[3]", "[2.5]");
    let message = "resource 0 is short by 1/2: the jobs need 4, and 7/2 is supplied";
    assert_has(&runs("", &short)[0], json!({"status": "infeasible", "message": message, "objective": null}));
}

#[test]
fn a_positive_value_over_an_optimum_of_zero_is_infinite() {
    let instance = r#"{"objective": "sum-wc", "jobs": [{"p": 1, "w": 0}, {"p": 0}]}"#;
    let runs = runs(" --algorithm input-order --algorithm spt", instance);
    assert_has(&runs[0], json!({"ratio_low": "inf", "ratio_high": "inf"}));
    assert_has(&runs[1], json!({"ratio_low": 1.0, "ratio_high": 1.0}));
}

#[test]
fn check_takes_what_solve_prints_and_names_a_broken_constraint() {
    let sandbox = Sandbox::new();
    sandbox.write("instance.json", UNIT_JOBS);
    let solved = sandbox.ok("solve instance.json --algorithm exact --json").stdout;
    let check = |schedule: &str| {
        let output = sandbox.run("check instance.json -", schedule);
        (output.code, output.stdout)
    };
    assert_eq!(check(&solved), (0, "feasible: lmax = 2\n".into()));
    assert_eq!(check(r#"{"order": [0, 1, 2]}"#), (0, "feasible: lmax = 3\n".into()));
    let early = r#"[{"job": 0, "start": 0}, {"job": 1, "start": 1}, {"job": 2, "start": 2}]"#;
    assert_eq!(check(early), (1, "invalid: job 0 starts at 0, when resource 0 is short by 1\n".into()));
}

#[test]
fn the_text_report_gives_the_optimum_and_a_timetable() {
    let output = Sandbox::new().run("solve - --algorithm unit-lateness", UNIT_JOBS).stdout;
    assert!(
        output.contains("The optimum is 2.\n") && output.contains("job  machine  start  end\n"),
        "{output}"
    );
}

#[test]
fn every_listed_family_generates_an_instance_by_default() {
    let sandbox = Sandbox::new();
    let families: Vec<Value> = serde_json::from_str(&sandbox.ok("list families --json").stdout).unwrap();
    assert_eq!(families.len(), 22);
    for family in families {
        let instance = sandbox.ok(&format!("generate {}", family["name"].as_str().unwrap())).stdout;
        assert_eq!(runs(" --algorithm spt --no-reference", &instance)[0]["status"], "feasible");
    }
}
