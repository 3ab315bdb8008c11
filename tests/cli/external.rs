//! External programs, well-behaved and not. On `tight-list` the order 0, 1 ends at 21, and the optimum is 11.
#![cfg(target_os = "linux")]

use crate::processes::{signal, wait_for_death};
use crate::{Record, Sandbox};

const GOOD: &str = r#"echo '{"order": [1, 0]}'"#;

fn prepare(script: &str, top: &str, keys: &str) -> Sandbox {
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
fn row_in(sandbox: &Sandbox, code: i32) -> Record {
    sandbox.run("run mine/c.toml --out out", "").expect(code, "2 rows");
    let [sound, external] = &sandbox.table("out/runs.csv")[..] else { panic!("each has a row") };
    assert_eq!([&sound["objective"], &sound["best_bound"]], ["11", "11"]);
    external.clone()
}

fn row(script: &str, code: i32) -> Record {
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
    let external = "[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh', '--heat={heat}', '{seed}', '{other}']\nheat = [0.5, 'Low']";
    sandbox.write(
        "c.toml",
        &format!("seed = 7\nrepeats = 2\nalgorithms = []\n[[instances]]\nfamily = 'tight-list'\n{external}"),
    );
    sandbox.ok("run c.toml --threads 1");
    assert_eq!(
        sandbox.read("calls"),
        "--heat=0.5 7 {other}\n--heat=0.5 8 {other}\n--heat=Low 7 {other}\n--heat=Low 8 {other}\n"
    );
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
