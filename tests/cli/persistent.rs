//! Programs that stay, and the counters in an answer.
#![cfg(target_os = "linux")]

use crate::processes::wait_for_death;
use crate::{Record, Sandbox};

/// It answers with LPT's order, and says in its counters which process saw which instance.
const PROGRAM: &str = r#"
import json, os, sys, threading, time
print("a banner", flush=True)
for number, line in enumerate(sys.stdin):
    request = json.loads(line)
    jobs = request["instance"]["jobs"]
    n, counters = len(jobs), {"pid": os.getpid(), "work": sum(job["p"] for job in jobs), "seed": request["seed"]}
    order = sorted(range(n), key=lambda j: -jobs[j]["p"])
    def answer():
        print(json.dumps({"order": order, "counters": counters, "message": str(request["time_limit"])}), flush=True)
    if number == 2 and not os.path.exists("struck"):
        open("struck", "w").close()
        FAULT
    answer()
"#;

/// The program's rows, each with that of `lpt`. The fault strikes once, at the third request.
fn sweep(fault: &str, top: &str, code: i32) -> Vec<(Record, Record)> {
    let sandbox = Sandbox::new();
    sandbox.write("x.py", &PROGRAM.replace("FAULT", fault));
    let external =
        "[[external]]\nname = 'x'\ncommand = ['python3', 'x.py']\npersistent = true\ngrace = '1500ms'";
    let instances = "[[instances]]\nfamily = 'random'\njobs = 6\nreplicates = 6";
    sandbox.write(
        "c.toml",
        &format!("algorithms = ['lpt']\ntime_limit = '1500ms'\n{top}\n{instances}\n{external}"),
    );
    sandbox.run("run c.toml --out out --threads 1", "").expect(code, " rows in ");
    let rows = sandbox.table("out/runs.csv");
    let lpt = |row: &Record| rows.iter().find(|other| other["instance"] == row["instance"]).unwrap().clone();
    rows.iter().filter(|row| row["algorithm"] == "x").map(|row| (row.clone(), lpt(row))).collect()
}

fn processes(rows: &[(Record, Record)]) -> Vec<&str> {
    let mut numbers: Vec<_> =
        rows.iter().map(|(row, _)| row["count_pid"].as_str()).filter(|pid| !pid.is_empty()).collect();
    numbers.dedup();
    numbers
}

#[test]
fn one_process_answers_every_instance_and_ends_with_the_sweep() {
    let rows = sweep(
        "print('a log'); print(json.dumps({'level': 'info'}), flush=True); time.sleep(0.05)",
        "seed = 7\nrepeats = 2",
        0,
    );
    assert_eq!(rows.len(), 12);
    for (row, lpt) in &rows {
        assert_eq!(
            [&row["objective"], &row["count_seed"], &row["message"]],
            [&lpt["objective"], &row["seed"], "1.5"]
        );
    }
    let [process] = processes(&rows)[..] else { panic!("{rows:?}") };
    wait_for_death(process.parse().unwrap());
}

#[test]
fn a_fault_costs_one_run_and_shifts_no_answer() {
    let cases = [
        ("raise KeyError('oops')", "failed", "KeyError: 'oops'"),
        ("sys.exit(0)", "failed", "it printed nothing"),
        ("continue", "timeout", "killed at its time limit: it printed nothing"),
        ("print('hello', flush=True); continue", "timeout", "it printed no answer, but: hello"),
        ("print(order, flush=True); continue", "failed", "its output is not an answer"),
        ("print({'order': order}, flush=True); continue", "failed", "key must be a string"),
        ("answer()", "failed", "it answered twice"),
        ("answer(); time.sleep(0.3)", "failed", "it answered twice"),
        ("while True: print('x' * 10**6)", "failed", "a flood of output"),
        ("big = b'x' * 10**9; time.sleep(9)", "timeout", "killed at its memory limit"),
    ];
    std::thread::scope(|scope| {
        for half in cases.chunks(5) {
            scope.spawn(move || {
                for &(fault, status, cause) in half {
                    let rows = sweep(fault, "memory_limit = '200MB'", i32::from(status == "failed"));
                    let (struck, sound): (Vec<_>, Vec<_>) =
                        rows.iter().partition(|(row, _)| row["objective"].is_empty());
                    let [(row, _)] = struck[..] else { panic!("{fault}: {struck:?}") };
                    assert!(row["status"] == status && row["message"].contains(cause), "{fault}: {row:?}");
                    assert!(sound.iter().all(|(row, lpt)| row["objective"] == lpt["objective"]), "{fault}");
                    assert_eq!((sound.len(), processes(&rows).len()), (5, 2), "{fault}");
                }
            });
        }
    });
}

#[test]
fn an_answer_counts_if_its_process_then_ends_or_hangs() {
    for (fault, stopped) in [("answer(); sys.exit(0)", 0), ("answer(); time.sleep(60)", 1)] {
        let rows = sweep(fault, "", 0);
        assert!(rows.iter().all(|(row, lpt)| row["objective"] == lpt["objective"]), "{fault}");
        assert_eq!(rows.iter().filter(|(row, _)| row["stopped_by"] == "time").count(), stopped);
        assert_eq!(processes(&rows).len(), 2, "{fault}");
    }
}

#[test]
fn behind_a_pipeline_a_late_second_answer_shifts_no_other() {
    let sandbox = Sandbox::new();
    let twice = "    time.sleep(0.05); answer()\n    if n == 5: time.sleep(0.02); answer()\n    continue\n    if number";
    sandbox.write("x.py", &PROGRAM.replace("    if number", twice).replace("FAULT", "pass"));
    let external =
        "[[external]]\nname = 'x'\ncommand = ['sh', '-c', 'cat | python3 x.py']\npersistent = true";
    let instances = "[[instances]]\nfamily = 'random'\njobs = [4, 5, 6]\nreplicates = 2";
    sandbox.write("c.toml", &format!("algorithms = ['lpt']\n{instances}\n{external}"));
    sandbox.run("run c.toml --out out --threads 1", "").expect(1, "each run gets a new process");
    for pair in sandbox.table("out/runs.csv").chunks(2) {
        match pair[1]["jobs"].as_str() {
            "5" => assert!(pair[1]["message"].contains("it answered twice"), "{pair:?}"),
            _ => assert_eq!(pair[1]["objective"], pair[0]["objective"]),
        }
    }
}

#[test]
fn a_request_may_be_larger_than_a_pipe_and_a_shell_may_answer_it() {
    let sandbox = Sandbox::new();
    sandbox.write("x.py", &PROGRAM.replace("FAULT", "pass"));
    sandbox.write("x.sh", r#"while read -r line; do echo '{"order": [1, 0]}'; done"#);
    let program =
        |name, command| format!("[[external]]\nname = '{name}'\ncommand = {command}\npersistent = true\n");
    sandbox.write("c.toml", &(program("x", "['python3', 'x.py']") + &program("y", "['sh', 'x.sh']")));
    let solve = |class: &str, name: &str| {
        let instance = sandbox.ok(&format!("generate {class}")).stdout;
        sandbox.run(&format!("solve - -a {name} --config c.toml --no-reference --json"), &instance).json()["objective"].clone()
    };
    assert_eq!(solve("random jobs=30000", "x"), solve("random jobs=30000", "lpt"));
    assert_eq!(solve("tight-list size=10", "y"), "11");
}

#[test]
fn a_hunt_takes_the_steps_that_it_takes_for_the_built_in_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("x.py", &PROGRAM.replace("FAULT", "pass"));
    sandbox.write("c.toml", "[[external]]\nname = 'x'\ncommand = ['python3', 'x.py']\npersistent = true");
    let hunt = |name: &str| {
        let found = sandbox
            .ok(&format!("hunt {name} restriction=p=a=w --steps 3000 --target 3/2 --config c.toml --json"))
            .json();
        (found["ratio"].clone(), found["instance"].clone())
    };
    assert_eq!(hunt("x"), hunt("lpt"));

    sandbox.write("x.py", "import sys; sys.stdin.read()");
    sandbox.write("c.toml", &(sandbox.read("c.toml") + "\ngrace = 0"));
    sandbox
        .run("hunt x --config c.toml --time-limit 1s --run-time-limit 300ms", "")
        .expect(2, "it printed nothing");
}

#[test]
fn its_command_has_no_place_for_what_each_request_brings() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", "[[external]]\nname = 'x'\ncommand = ['echo', '{seed}']\npersistent = true");
    sandbox
        .run("hunt x --config c.toml", "")
        .expect(2, "c.toml:3: command: a program that stays gets `seed` in each line");
}

#[test]
fn numeric_counters_become_columns() {
    let counters =
        r#"{"nodes": 12, "whole": 3.0, "gap": 0.25, "low": -2, "none": null, "word": "x", "nan": NaN}"#;
    let sandbox =
        crate::external::prepare(&format!(r#"echo '{{"order": [1, 0], "counters": {counters}}}'"#), "", "");
    for _ in ["run", "read from the journal"] {
        let row = crate::external::row_in(&sandbox, 0);
        let counts = row
            .iter()
            .filter(|(key, _)| key.starts_with("count_"))
            .map(|(key, value)| format!("{key}={value}"));
        assert_eq!(
            Vec::from_iter(counts),
            ["count_gap=0.25", "count_low=-2.0", "count_nodes=12", "count_whole=3"]
        );
        assert!(row["message"].contains("its counter `nan` is ignored"), "{row:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn its_time_does_not_include_the_look_at_its_memory() {
    // Each request comes after a pause in which a look is due. The other processes make a look take milliseconds.
    let sandbox = Sandbox::new();
    sandbox.write("x.sh", r#"while read -r line; do echo '{"order": [0]}'; done"#);
    sandbox.write("pause.sh", r#"sleep 0.06; echo '{"order": [0]}'"#);
    let staying = format!(
        "name = 'x'\ncommand = ['sh', 'x.sh', '{{k}}']\npersistent = true\nk = {:?}",
        Vec::from_iter(0..40)
    );
    let pause = "name = 'pause'\ncommand = ['sh', 'pause.sh']";
    let block = "algorithms = []\nreplicates = 20\n[[instances]]\nfamily = 'random'\njobs = 1";
    sandbox.write("c.toml", &format!("{block}\n[[external]]\n{staying}\n[[external]]\n{pause}"));
    sandbox.ok("run c.toml --out out --threads 1");
    let least =
        sandbox.ok("table out --rows jobs --value min(seconds) --where algorithm=x:k=0 --format csv").stdout;
    assert!(least.trim().rsplit(',').next().unwrap().parse::<f64>().unwrap() < 1e-3, "{least}");
}
