//! Tracking quality: labels and commits, `history`, and the formats of `compare`.
#![cfg(unix)]

use serde_json::{Value, json};

use crate::Sandbox;

const CONFIG: &str = "algorithms = 'spt'\n\
    instances = [{name = 'short', files = 'n[24].json'}, {name = 'long', files = 'n1[08].json'}]\n\
    external = [{name = 'mine', command = ['sh', 'mine.sh']}]";

/// Each instance has a job of its length and then one of length 1. The second one first gives the length plus 2, and
/// the other order twice the length plus 1.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    for long in [2, 4, 10, 18] {
        sandbox.write(
            &format!("n{long}.json"),
            &json!({"objective": "sum-c", "jobs": [{"p": long}, {"p": 1}]}).to_string(),
        );
    }
    sandbox.write("c.toml", CONFIG);
    sandbox
}

/// Runs a version of the program that does `otherwise` on the lengths that match, and is optimal on the rest.
fn version(sandbox: &Sandbox, label: &str, lengths: &str, otherwise: &str) {
    let script =
        format!(r#"if grep -Eq '"p": ({lengths})\b'; then {otherwise}; else echo '{{"order": [1, 0]}}'; fi"#);
    sandbox.write("mine.sh", &script);
    assert!(sandbox.run(&format!("run c.toml --out runs/{label} --label {label}"), "").code < 2);
}

const BADLY: &str = r#"echo '{"order": [0, 1]}'"#;

fn fields(object: &Value, keys: &str) -> Value {
    keys.split(' ').map(|key| object[key].clone()).collect()
}

#[test]
fn it_marks_the_version_that_got_worse_and_names_the_class_and_the_instance() {
    let sandbox = project();
    for (label, lengths) in [("v1", "4"), ("v2", "none"), ("v3", "never"), ("v4", "10|18"), ("v5", "18|10")] {
        version(&sandbox, label, lengths, BADLY);
    }
    let history = sandbox.shell("schedlab history runs/* --json --out h.html").expect(0, "").json();
    let changes = history["changes"].as_array().unwrap().iter();
    let changes = changes.map(|change| fields(change, "label change algorithm class instance before after"));
    assert_eq!(
        Value::from_iter(changes),
        json!([
            ["v2", "better", "mine", "short", "n4.json", "9", "6"],
            ["v4", "worse", "mine", "long", "n18.json", "20", "37"]
        ])
    );
    let point = &history["trends"][3]["points"][3];
    assert_eq!(point["mean_ratio_high"], (21.0 / 12.0 + 37.0 / 20.0) / 2.0);

    let text = sandbox.shell("schedlab history runs/*").stdout;
    for page in [&text, &sandbox.read("h.html")] {
        for part in ["Quality got worse at v4.", "1.8000 worse", "mine on long", "on n18.json: 37, was 20"] {
            assert!(page.contains(part), "{part}: {page}");
        }
    }
    let command = text.lines().find(|line| line.contains("schedlab compare")).unwrap();
    sandbox.shell(command).expect(1, "REGRESSION: mine on n18.json");
    sandbox.ok("history runs/v4 runs/v3").expect(0, "No class has lost quality.");
    sandbox.run("history runs/v1 --out c.toml", "").expect(2, "is not overwritten");
}

#[test]
fn only_the_algorithms_own_values_make_a_change() {
    let sandbox = project();
    // Without a reference and a rival, a folder takes the program's bad schedules for the best ones.
    let alone = CONFIG.replace("algorithms = 'spt'", "algorithms = []\nreference = {enabled = false}");
    sandbox.write("c.toml", &alone);
    version(&sandbox, "v1", "4", BADLY);
    sandbox.write("c.toml", &CONFIG.replace("short", "renamed").replace("n1[08]", "n10"));
    version(&sandbox, "v2", "4|18", BADLY);
    let history = sandbox.ok("history runs/v1 runs/v2 --json").json();
    assert_eq!(history["changes"], json!([]));
    let [short, long] = [0, 1].map(|trend| &history["trends"][trend]);
    assert_eq!(fields(&short["points"][0], "mean_ratio_low mean_ratio_high"), json!([1.25, 1.25]));
    assert_eq!(
        [short, long].map(|trend| fields(trend, "class instances unshared")),
        [json!(["renamed", 2, 0]), json!(["long", 1, 1])]
    );

    sandbox.run("run - --out other", "algorithms = 'spt'\ninstances = [{family = 'random'}]").expect(0, "");
    sandbox.run("history runs/v2 other", "").expect(2, "other: with it, the folders share no run");
    sandbox
        .ok("history runs/v1 other runs/v2")
        .expect(0, "warning: other shares no run with the other folders.");
}

#[test]
fn a_lost_schedule_is_worse_although_the_other_runs_have_a_better_mean() {
    let sandbox = project();
    version(&sandbox, "v1", "4", BADLY);
    version(&sandbox, "<b>v2", "4", "exit 1");
    let history = sandbox.ok("history runs/v1 runs/<b>v2 --json --out h.html").json();
    assert_eq!(fields(&history["changes"][0], "change instance after"), json!(["worse", "n4.json", null]));
    assert_eq!(fields(&history["trends"][1]["points"][1], "mean_ratio_low unsolved"), json!([null, 1]));
    assert!(!sandbox.read("h.html").contains("<b>"));
}

#[test]
fn no_gain_makes_up_for_a_lost_schedule() {
    let sandbox = project();
    // Its optimum is 0, so the other order has an infinite ratio.
    sandbox.write("n2.json", r#"{"objective": "sum-wc", "jobs": [{"p": 2, "w": 0}, {"p": 0}]}"#);
    sandbox.write("n4.json", r#"{"objective": "sum-wc", "jobs": [{"p": 4}, {"p": 1}]}"#);
    version(&sandbox, "v1", "2", BADLY);
    version(&sandbox, "v2", "4", "exit 1");
    let history = sandbox.ok("history runs/v1 runs/v2 --json").json();
    assert_eq!(fields(&history["changes"][0], "change instance better_runs"), json!(["worse", "n4.json", 1]));
}

#[test]
fn the_manifest_has_the_label_and_the_commit_of_the_configs_repository() {
    let sandbox = Sandbox::new();
    sandbox.write("repo/in/c.toml", "algorithms = 'spt'\ninstances = [{family = 'random', jobs = 3}]\n");
    sandbox.write("repo/code.py", "");
    let run = |before: &str, flags: &str| {
        sandbox
            .shell(&format!("(cd repo; {before}); schedlab run repo/in/c.toml --out repo/out {flags}"))
            .expect(0, "");
        fields(&serde_json::from_str(&sandbox.read("repo/out/manifest.json")).unwrap(), "label repository")
    };
    let commit = "git -c user.name=a -c user.email=a@example.org -c commit.gpgsign=false commit -qm a";
    assert_eq!(run("git init -q", "--label first"), json!(["first", null]));
    assert_eq!(run(&format!("git add code.py; {commit}"), "")[1]["dirty"], true);
    let clean = run(&format!("git add in; {commit}"), "--label v1");
    let head = sandbox.shell("git -C repo rev-parse HEAD").stdout;
    assert_eq!(clean, json!(["v1", {"commit": head.trim(), "dirty": false}]));
    assert!(sandbox.read("repo/out/report.html").contains(&head[..10]));
    assert_eq!(run("true", ""), clean);
    // The label named the code as it was.
    assert_eq!(run("echo > code.py", ""), json!([null, {"commit": head.trim(), "dirty": true}]));
    sandbox.run("run repo/in/c.toml --label=", "").expect(2, "a label is one line");
}

#[test]
fn compare_says_the_same_in_each_format() {
    let sandbox = project();
    version(&sandbox, "v1", "none", BADLY);
    version(&sandbox, "v2", "10", BADLY);
    let verdict = sandbox.run("compare runs/v1 runs/v2 --format json", "").expect(1, "").json();
    assert_eq!(verdict["passed"], false);
    assert_eq!(fields(&verdict["algorithms"][1], "algorithm better same worse"), json!(["mine", 0, 3, 1]));
    let regression = &verdict["regressions"][0];
    assert_eq!(fields(regression, "algorithm class instance"), json!(["mine", "long", "n10.json"]));
    let replay = regression["replay"].as_str().unwrap();
    let markdown = sandbox.run("compare runs/v1 runs/v2 --format markdown", "");
    markdown.expect(1, "# The gate is not passed").expect(1, &format!("worse: 21, was 12\n\n    {replay}\n"));
    sandbox.ok("compare runs/v2 runs/v1 --format markdown").expect(0, "# The gate is passed");
}
