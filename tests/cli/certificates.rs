//! `solve --certificate` and `check --certificate`.

use schedlab::certificate::{MAX_BYTES, MAX_DEPTH};

use crate::Sandbox;

/// Only one of the jobs can start before 4, so the other ends at 6 or later.
const INSTANCE: &str = r#"{"objective": "cmax", "jobs": [{"p": 2, "a": [1]}, {"p": 3, "a": [1]}],
    "supplies": [{"time": 0, "amounts": [1]}, {"time": 4, "amounts": [1]}]}"#;
const KNAPSACK: &str = r#"{"knapsack": {"time": 4, "weights": [1]}}"#;
const SOLVE: &str = "solve instance.json --algorithm exact --json --certificate proof.json";
const CHECK: &str = "check instance.json run.json --certificate proof.json";

fn proof(bound: &str, steps: &str) -> String {
    format!(r#"{{"format": "schedlab-certificate-1", "bound": "{bound}", "steps": [{steps}]}}"#)
}

/// With the instance, its optimal order and a proof.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("instance.json", INSTANCE);
    sandbox.write("run.json", r#"{"order": [1, 0]}"#);
    sandbox.write("proof.json", &proof("6", KNAPSACK));
    sandbox
}

#[test]
fn what_solve_writes_proves_its_schedule_optimal() {
    let sandbox = sandbox();
    sandbox.write("proof.json", &proof("1", KNAPSACK));
    let output = sandbox.ok(SOLVE);
    let run = output.json();
    assert_eq!((&run["certified"], &run["certified_bound"]), (&true.into(), &"6".into()));
    sandbox.write("run.json", &output.stdout);
    sandbox.ok(CHECK).expect(0, "feasible: cmax = 6\nproven optimal");
    sandbox.ok("solve instance.json --certificate proof.json").expect(0, "certified: the optimum is 6");
    assert_eq!(sandbox.ok("solve instance.json -a exact --json").json().get("certified"), None);
}

#[test]
fn a_run_above_the_optimum_is_not_certified() {
    let (sandbox, solve) = (sandbox(), "solve instance.json -a list:key=p --json --certificate proof.json");
    let output = sandbox.ok(solve);
    let run = output.json();
    assert_eq!([&run["objective"], &run["certified_bound"]], ["7", "6"]);
    assert_eq!(run["certified"], false);
    sandbox.write("run.json", &output.stdout);
    sandbox.run(CHECK, "").expect(1, "not certified: the proof shows only that cmax is at least 6");
    sandbox
        .ok(&format!("{solve} --no-reference"))
        .expect(0, "not certified: a schedule with a smaller value");
}

#[test]
fn without_a_certificate_solve_says_why_and_leaves_no_older_one() {
    let cases = [
        (INSTANCE.replace("cmax", "sum-c"), "", "the objective lmax or cmax"),
        (INSTANCE.replace("\"jobs\"", "\"machines\": 2, \"jobs\""), "", "one machine"),
        (INSTANCE.replace("\"amounts\": [1]", "\"amounts\": [0]"), "", "no run has a schedule"),
        (INSTANCE.to_owned(), " --work-limit 1", "the work limit"),
    ];
    for (instance, flags, reason) in cases {
        let sandbox = sandbox();
        sandbox.write("instance.json", &instance);
        let run = sandbox.ok(&format!("{SOLVE}{flags}")).json();
        let message = run["certificate_message"].as_str().unwrap();
        assert!(message.starts_with("not certified: ") && message.contains(reason), "{message}");
        assert_eq!((&run["certified"], run.get("certified_bound")), (&false.into(), None));
        assert!(!sandbox.path("proof.json").exists());
        assert!(sandbox.ok(&format!("{SOLVE}{flags}").replace(" --json", "")).stdout.contains(message));
    }
}

#[test]
fn solve_overwrites_nothing_but_a_certificate() {
    let sandbox = sandbox();
    sandbox.run("solve instance.json --certificate instance.json", "").expect(2, "is not a certificate");
    assert_eq!(sandbox.read("instance.json"), INSTANCE);
    sandbox.run("solve instance.json --certificate .", "").expect(2, "--certificate needs a file");
}

#[test]
fn a_proof_that_fails_gives_its_step() {
    let sandbox = sandbox();
    sandbox.write("run.json", r#"{"order": [0, 1]}"#);
    // Job 1 cannot start from 4 on and end by 6, but it can start before.
    let steps = format!(r#"{{"split": {{"job": 0, "time": 4}}}}, {KNAPSACK}, {KNAPSACK}"#);
    sandbox.write("proof.json", &proof("7", &steps));
    sandbox.run(CHECK, "").expect(1, "the proof fails: step 2: the knapsack has a solution");
}

#[test]
fn a_proof_holds_neither_for_an_easier_instance_nor_for_an_invalid_schedule() {
    let sandbox = sandbox();
    sandbox.write("run.json", r#"{"schedule": [{"job": 0, "start": 0}, {"job": 1, "start": 2}]}"#);
    assert!(!sandbox.run(CHECK, "").expect(1, "invalid").stdout.contains("optimal"));
    sandbox.write("run.json", r#"{"schedule": [{"job": 1, "start": 0}, {"job": 0, "start": 4}]}"#);
    sandbox.ok(CHECK);
    sandbox.write("instance.json", &INSTANCE.replace("\"time\": 4", "\"time\": 3"));
    sandbox.run(CHECK, "").expect(1, "the proof fails: step 0");
    sandbox.write("instance.json", &INSTANCE.replace("\"jobs\"", "\"machines\": 2, \"jobs\""));
    sandbox.run(CHECK, "").expect(1, "certificates need one machine");
}

#[test]
fn what_is_not_a_certificate_is_bad_input() {
    let (sandbox, whole) = (sandbox(), proof("6", KNAPSACK));
    let rows: Vec<_> = (0..20_000).map(|time| format!("[{time}, 9, 1]")).collect();
    let cases = [
        (whole[..whole.len() - 9].to_owned(), "not a certificate: it is cut off"),
        (INSTANCE.to_owned(), "not a certificate: unknown field `objective`"),
        (proof("6", &[r#"{"split": {"job": 0, "time": 4}}"#; MAX_DEPTH].join(",")), "it is too deep"),
        (proof("6", &"[".repeat(1_000_000)), "not a certificate"),
        (
            proof("6", &format!(r#"{{"sum": {{"stock": [], "load": [{}]}}}}"#, rows.join(","))),
            "units of work",
        ),
        (whole + &" ".repeat(MAX_BYTES), "larger than 50 MB"),
    ];
    for (text, cause) in cases {
        sandbox.write("proof.json", &text);
        sandbox.run(CHECK, "").expect(2, "proof.json: ").expect(2, cause);
    }
    sandbox.run("check instance.json - --certificate -", "").expect(2, "only one of");
}
