//! External programs, well-behaved and not. On `tight-list` the order 0, 1 ends at 21, and the optimum is 11.
#![cfg(target_os = "linux")]

use crate::processes::{signal, wait_for_death};
use crate::{Record, Sandbox};

pub const GOOD: &str = r#"echo '{"order": [1, 0]}'"#;

pub fn prepare(script: &str, top: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine/x.sh", script);
    let external = format!("[[external]]\nname = 'x'\ncommand = ['bash', 'x.sh', '{{time_limit}}']\n{keys}");
    sandbox.write(
        "mine/c.toml",
        &format!("algorithms = ['lpt']\n{top}\n[[instances]]\nfamily = 'tight-list'\nsize = 10\n{external}"),
    );
    sandbox
}

/// The program's row, after asserting the exit code and that the other row is sound.
pub fn row_in(sandbox: &Sandbox, code: i32) -> Record {
    sandbox.run("run mine/c.toml --out out", "").expect(code, "2 rows");
    let [sound, external] = &sandbox.table("out/runs.csv")[..] else { panic!("each has a row") };
    assert_eq!([&sound["objective"], &sound["best_bound"]], ["11", "11"]);
    external.clone()
}

pub fn row(script: &str, code: i32) -> Record {
    row_in(&prepare(script, "", ""), code)
}

#[test]
fn a_crash_garbage_or_a_flood_is_one_failed_run_with_the_end_of_stderr() {
    let cases = [
        ("seq 100000 >&2; exit 3", "it ended with exit status: 3", "99999\n100000"),
        ("echo oh no >&2; kill -s SEGV $$", "SIGSEGV", "oh no"),
        ("echo hmm >&2; echo Hello", "its output is not an answer", "it starts: Hello; its stderr ends: hmm"),
        (r"printf '\377{'", "its output is not an answer", ""),
        ("echo '{\"order\": [1, 0]'", "EOF while parsing", ""),
        ("true", "it printed nothing", ""),
        ("echo '{\"status\": \"infeasible\"}'", "it calls a feasible instance infeasible", ""),
        ("echo here goes >&2; yes", "killed for a flood of output", "here goes"),
    ];
    for (script, cause, end) in cases {
        let row = row(script, 1);
        let message = &row["message"];
        assert!(
            row["status"] == "failed"
                && message.contains(cause)
                && message.ends_with(end)
                && message.len() < 2500,
            "{script}: {row:?}"
        );
    }
}

#[test]
fn its_schedule_passes_the_checker() {
    assert_eq!(row(&format!("head -c 20000000 /dev/zero >&2; {GOOD}"), 0)["objective"], "11");
    for answer in [
        r#"{"order": [1, 1]}"#,
        r#"{"order": [0, 7]}"#,
        r#"{"schedule": [{"job": 0, "start": 0}, {"job": 1, "start": 1}]}"#,
    ] {
        assert_eq!(row(&format!("echo '{answer}'"), 1)["status"], "invalid", "{answer}");
    }
    assert_eq!(row(r#"echo '{"status": "not-applicable"}'"#, 0)["status"], "not-applicable");
    assert_eq!(row(r#"echo '{"status": "timeout"}'"#, 0)["status"], "timeout");
}

#[test]
fn its_claims_are_recorded_and_checked_but_are_never_the_reference() {
    let false_proof = row(r#"echo '{"order": [0, 1], "status": "optimal"}'"#, 1);
    assert_eq!([&false_proof["status"], &false_proof["lower_bound"]], ["feasible", "21"]);
    assert_eq!(
        row_in(&prepare(r#"echo '{"order": [0, 1]}'"#, "", "guarantee = '1 + 1/n'"), 1)["verdict"],
        "violated"
    );
    assert_eq!(row_in(&prepare(GOOD, "", "guarantee = '1+e'"), 0)["guarantee"], "1+e");

    let sandbox = prepare(r#"echo '{"order": [0, 1], "lower_bound": 21}'"#, "", "");
    sandbox.write("list.json", &sandbox.ok("generate tight-list size=10").stdout);
    let alone = sandbox.ok("solve list.json --config mine/c.toml -a x --no-reference --json").json();
    assert!(
        alone["status"] == "optimal" && alone["best_bound"].is_null() && alone["ratio_high"].is_null(),
        "{alone}"
    );
}

#[test]
fn the_time_limit_ends_a_grandchild_that_ignores_sigterm() {
    let script = "echo $1 > limit; (trap '' TERM INT HUP; echo $BASHPID > stubborn; exec sleep 500) & trap '' TERM; sleep 500";
    let sandbox = prepare(script, "time_limit = '1.5s'", "grace = '0.1s'");
    let row = row_in(&sandbox, 0);
    assert_eq!(
        [&row["status"], &row["stopped_by"], &sandbox.read("mine/limit")],
        ["timeout", "time", "1.5\n"]
    );
    wait_for_death(sandbox.process_in("mine/stubborn"));
}

/// Ways to start a process outside of the program's group, the last two also without a living parent or an environment.
const ESCAPES: [&str; 4] =
    ["timeout 500 CHILD", "setsid CHILD &", "(setsid CHILD &);", "env -i setsid CHILD &"];

fn escaping(way: &str) -> String {
    way.replace("CHILD", "sh -c 'echo $$ > escaped; exec sleep 500'") + "\nsleep 500"
}

#[test]
fn a_process_that_leaves_the_group_ends_with_the_run() {
    for way in ESCAPES {
        let sandbox = prepare(&escaping(way), "time_limit = '1.5s'", "grace = 0");
        assert_eq!(row_in(&sandbox, 0)["status"], "timeout");
        wait_for_death(sandbox.process_in("mine/escaped"));
    }
    let sandbox = prepare(&escaping(ESCAPES[0]), "time_limit = '500s'", "");
    let mut sweep = sandbox.start("run mine/c.toml --out out");
    let escaped = sandbox.process_in("mine/escaped");
    signal("KILL", sweep.id());
    sweep.wait().unwrap();
    wait_for_death(escaped);
}

#[test]
fn memory_that_workers_share_counts_once() {
    // Twenty copies of the shell share 30 MB.
    let script =
        format!("printf -v big %30000000s; for i in $(seq 20); do (sleep 1; true) & done; wait; {GOOD}");
    let row = row_in(&prepare(&script, "memory_limit = '300MB'\ntime_limit = '100s'", ""), 0);
    assert_eq!([&row["objective"], &row["stopped_by"]], ["11", ""]);
}

#[test]
fn a_run_that_a_suspension_has_spoilt_is_done_again() {
    let suspend = "touch once; kill -s STOP $PPID; sleep 2.5; kill -s CONT $PPID; sleep 500";
    let sandbox =
        prepare(&format!("if [ ! -e once ]; then {suspend}; fi; {GOOD}"), "time_limit = '2s'", "grace = 0");
    let row = row_in(&sandbox, 0);
    assert_eq!([&row["objective"], &row["stopped_by"]], ["11", ""]);
    assert_eq!(sandbox.journal_lines("out"), 2);
}

#[test]
fn a_hunt_gives_no_run_more_time_than_it_has_itself() {
    let sandbox = prepare("echo $1 >> limits; sleep 500", "", "grace = 0");
    let hunt = sandbox.run("hunt x --config mine/c.toml --time-limit 1s --run-time-limit 4s", "");
    hunt.expect(2, "raise --time-limit");
    assert!(sandbox.read("mine/limits").lines().all(|limit| limit.parse::<f64>().unwrap() < 2.0));
}

#[test]
fn the_memory_limit_counts_the_whole_group() {
    // Each of the three stays below the limit.
    let script = "for i in 1 2 3; do (head -c 60000000 /dev/zero; sleep 500) | tail -c 60000000 & done; wait";
    let row = row_in(&prepare(script, "memory_limit = '120MB'\ntime_limit = '100s'", ""), 0);
    assert_eq!([&row["status"], &row["stopped_by"]], ["timeout", "memory"]);
}

#[test]
fn nothing_outlives_its_run_or_a_killed_sweep() {
    let sandbox = prepare(&format!("sleep 500 & echo $! > left; {GOOD}"), "", "");
    assert_eq!(row_in(&sandbox, 0)["objective"], "11");
    wait_for_death(sandbox.process_in("mine/left"));

    for (name, code) in [("KILL", None), ("INT", Some(130))] {
        let sandbox = prepare("sleep 500 & echo $! > left; wait", "time_limit = '500s'", "");
        let mut sweep = sandbox.start("run mine/c.toml --out out");
        let grandchild = sandbox.process_in("mine/left");
        signal(name, sweep.id());
        assert_eq!(sweep.wait().unwrap().code(), code);
        wait_for_death(grandchild);
        assert!(sandbox.journal("out").iter().all(|text| !text.contains("\"algorithm\":\"x\"")));
    }
}

#[test]
fn parameters_and_seeds_are_filled_in_as_written() {
    let sandbox = Sandbox::new();
    sandbox.write("x.sh", &format!("echo \"$@\" >> calls; {GOOD}"));
    let external = "[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh', '--heat={heat}', '{seed}', '{other}']\nheat = [0.5, 'Low']\nversion = 1";
    sandbox.write(
        "c.toml",
        &format!("seed = 7\nrepeats = 2\nalgorithms = []\n[[instances]]\nfamily = 'tight-list'\n{external}"),
    );
    sandbox.ok("run c.toml --threads 1");
    let call = |row: &crate::Record| format!("--heat={} {} {{other}}\n", row["algo_heat"], row["seed"]);
    let rows = sandbox.table("runs/c/runs.csv");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row["algo_heat"])), ["0.5", "0.5", "Low", "Low"]);
    assert_eq!(sandbox.read("calls"), String::from_iter(rows.iter().map(call)));
    assert_eq!(sandbox.table("runs/c/runs.csv")[0]["algorithm"], "x:heat=0.5");
    // Another spelling is the same run.
    sandbox.write("c.toml", &sandbox.read("c.toml").replace("[]", "['x:heat=1/2']"));
    sandbox.run("run c.toml", "").expect(0, "(2 runs from the journal)");
    assert_eq!(sandbox.table("runs/c/runs.csv")[0]["algorithm"], "x:heat=1/2");
}

#[test]
fn a_hunt_catches_a_program_that_overstates_its_guarantee() {
    // It takes the jobs as they come.
    let script = r#"echo "{\"order\": [$(seq -s, 0 $(($(grep -c '"p"') - 1)))]}""#;
    let sandbox = prepare(script, "", "guarantee = 1.1");
    let hunt =
        sandbox.run("hunt x --config mine/c.toml objective=sum-c resources=0 jobs=2 p=1..4 --steps 40", "");
    hunt.expect(1, "above its guarantee 11/10");
}
