//! Tardiness and late jobs through the commands, with the optimum 0 that they often have.

use crate::Sandbox;

/// SPT runs job 1 first, and job 0 is late by 1. EDD has no late job.
const ON_TIME: &str = r#"{"objective": "sum-wt", "jobs": [{"p": 2, "w": 6, "d": 2}, {"p": 1, "d": 3}]}"#;
/// SPT has the value 12, and EDD the optimum 6.
const LATE: &str = r#"{"objective": "sum-wt", "jobs": [{"p": 2, "w": 6, "d": 1}, {"p": 1, "d": 3}]}"#;

fn sweep(sandbox: &Sandbox, folder: &str, algorithms: &str) -> String {
    sandbox.write("on-time.json", ON_TIME);
    sandbox.write("late.json", LATE);
    sandbox.write("s.toml", &format!("algorithms = [{algorithms}]\n[[instances]]\nfiles = [\"*.json\"]"));
    sandbox.ok(&format!("run s.toml --out {folder}")).stdout
}

#[test]
fn an_infinite_ratio_is_counted_apart_and_stays_in_the_difference() {
    let sandbox = Sandbox::new();
    let text = sweep(&sandbox, "out", r#""spt", "edd""#);
    assert!(text.contains("1 infinite (not in the mean)") && text.contains("0/0 counts as 1"), "{text}");
    assert!(!text.contains("L'"), "{text}");
    let columns = ["mean_ratio_low", "max_ratio_low", "infinite", "mean_difference_low", "plain_runs"];
    let summary = sandbox.table("out/summary.csv");
    let figures = |line: usize| columns.map(|column| summary[line][column].parse::<f64>().unwrap());
    assert_eq!([figures(0), figures(1)], [[2.0, f64::INFINITY, 1.0, 6.0, 0.0], [1.0, 1.0, 0.0, 0.0, 0.0]]);
    sandbox.ok("table out --rows algorithm").expect(0, "1 left out for an infinite ratio");
    sandbox.ok("table out --rows algorithm --value max(difference)").expect(0, " 6");
}

#[test]
fn no_tolerance_lets_a_value_rise_from_zero() {
    let sandbox = Sandbox::new();
    sandbox.write("on-time.json", ON_TIME);
    for (folder, order) in [("old", "[0, 1]"), ("new", "[1, 0]")] {
        let program = format!(
            r#"name = "mine"
            command = ["sh", "-c", 'cat > /dev/null; echo "{{\"order\": {order}}}"']"#
        );
        let instances = "[[instances]]\nfiles = [\"on-time.json\"]";
        sandbox.write("s.toml", &format!("algorithms = [\"mine\"]\n{instances}\n[[external]]\n{program}"));
        sandbox.ok(&format!("run s.toml --out {folder}"));
    }
    sandbox.run("compare old new --tolerance 1000%", "").expect(1, "worse");
    sandbox.run("compare old new --tolerance 1000% --by class", "").expect(1, "worse");
    sandbox.ok("compare new old");
}

#[test]
fn late_jobs_are_counted_whatever_the_unit_of_time() {
    // Only one of the two can be on time.
    let instance =
        r#"{"objective": "sum-u", "jobs": [{"p": 0.5, "w": 6, "d": 0.5}, {"p": 0.25, "w": 4, "d": 0.5}]}"#;
    for (objective, optimum) in [("sum-u", "1"), ("sum-wu", "4"), ("sum-t", "1/4"), ("sum-wt", "1")] {
        let run =
            Sandbox::new().run(&format!("solve - --objective {objective} -a exact --json"), instance).json();
        assert_eq!([&run["objective"], &run["lower_bound"]], [optimum, optimum], "{objective}");
    }
}

#[test]
fn a_hunt_ends_at_an_infinite_ratio_unless_a_condition_rules_the_optimum_zero_out() {
    let sandbox = Sandbox::new();
    let hunt = "hunt spt objective=sum-u resources=0 jobs=3 --steps 2000";
    sandbox.ok(hunt).expect(0, "the optimum is 0: ratio inf");
    // EDD has no late job if any order has none. Of three jobs it can make all late for one.
    sandbox.ok(&hunt.replace("spt", "edd")).expect(0, "edd gives 3, and the optimum is 1");
    // The last job is late in every order.
    sandbox.ok(&format!("{hunt} --where d<n*pmin")).expect(0, "and the optimum is 1");
}

#[test]
fn a_sweep_reads_every_instance_of_wt_files() {
    let sandbox = Sandbox::new();
    sandbox.write("wt1.txt", &"5\n3\n1\n".repeat(125));
    sandbox.write("wt2.txt", &"2 1\n6 1\n1 3\n".repeat(125));
    sandbox
        .write("s.toml", "algorithms = [\"atc\"]\n[[instances]]\nfiles = [\"wt{n}.txt\"]\nformat = \"wt\"");
    sandbox.ok("run s.toml --out out");
    let runs = sandbox.table("out/runs.csv");
    let optima: Vec<_> = runs.iter().map(|run| &*run["best_bound"]).collect();
    assert_eq!(optima, [["12"; 125], ["6"; 125]].concat());
    assert_eq!(runs[249]["instance"], "wt2.txt#125");
    sandbox.run("solve - --format wt", "2 1\n6 1\n1 3\n").expect(2, "stdin: it has 6 numbers");
}

#[test]
fn what_cannot_take_an_objective_says_why() {
    let sandbox = Sandbox::new();
    sandbox.run("export -", LATE).expect(2, "needs the objective cmax or lmax");
    sandbox.run("solve - --objective sum-wu", "p,d\n1,2\n").expect(2, "a column of weights; sum-u has none");
    sandbox.run("solve - --objective sum-t", "p,w\n1,2\n").expect(2, "needs a column of due dates");
}

#[test]
fn a_gantt_chart_marks_each_late_job() {
    let sandbox = Sandbox::new();
    let marks = |objective: &str| {
        let instance =
            r#"{"objective": "cmax", "jobs": [{"p": 2, "d": 2}, {"p": 2, "d": 3}, {"p": 2, "d": 3}]}"#;
        let command = format!("solve - --objective {objective} -a edd --no-reference --gantt g.svg");
        sandbox.run(&command, instance).expect(0, "");
        sandbox.read("g.svg").matches("stroke-width=\"3\"").count()
    };
    assert_eq!(["cmax", "lmax", "sum-t", "sum-u"].map(marks), [0, 1, 2, 2]);
}
