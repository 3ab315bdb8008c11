//! When an external program's runs come from the journal, and what the user is told of it.
//! On `tight-list` of size 10 the order 1, 0 ends at 11, and 0, 1 at 21.
#![cfg(unix)]

use crate::{Output, Sandbox};

const SHELL: &str = r#"echo '{"order": [ORDER]}'"#;
const AWK: &str = r#"END { print "{\"order\": [ORDER]}" }"#;
const PYTHON: &str = r#"print('{"order": [ORDER]}')"#;
const ANSWER: &str = r#"{"order": [ORDER]}"#;

fn with_program(command: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    let external = format!("[[external]]\nname = 'x'\ncommand = {command}");
    sandbox.write(
        "lab/c.toml",
        &format!("algorithms = []\n[[instances]]\nfamily = 'tight-list'\nsize = [10, 20, 30]\n{external}"),
    );
    files.iter().for_each(|(name, text)| sandbox.write(name, &text.replace("ORDER", "1, 0")));
    sandbox
}

/// The sandbox is the user's home, with a `bin` on the PATH and a `site` for Python's packages.
fn run(sandbox: &Sandbox, flags: &str) -> Output {
    let user = r#"export HOME=$PWD PATH=$PWD/bin:$PATH PYTHONUSERBASE=$PWD/site PYTHONDONTWRITEBYTECODE=1"#;
    sandbox
        .shell(&format!("{user}; [ ! -d bin ] || chmod +x bin/*; schedlab run lab/c.toml --out out {flags}"))
}

fn value(sandbox: &Sandbox) -> String {
    sandbox.table("out/runs.csv")[0]["objective"].clone()
}

/// The first of `files` is edited.
fn assert_follows(sandbox: &Sandbox, (name, text): (&str, &str)) {
    assert!(!run(sandbox, "").expect(0, "3 rows").stderr.contains("journal"));
    let shown = name.rsplit('/').next().unwrap();
    let again = run(sandbox, "");
    let watched =
        again.expect(0, "note: x: 3 runs are taken from the journal").stderr.split("Watched").nth(1).unwrap();
    assert!(
        watched.contains(shown) || watched.contains(name.split('/').nth(1).unwrap()),
        "{name}: {watched}"
    );
    assert_eq!(value(sandbox), "11", "{name}");
    sandbox.write(name, &text.replace("ORDER", "0, 1"));
    run(sandbox, "").expect(0, "3 runs done anew");
    assert_eq!(value(sandbox), "21", "{name}");
}

#[test]
fn an_edit_of_anything_that_the_command_names_makes_it_run_anew() {
    let executable = format!("#!/bin/sh\n{SHELL}");
    let cases: [(&str, &[(&str, &str)]); 16] = [
        ("['awk', '-f', 'algo.awk']", &[("lab/algo.awk", AWK)]),
        ("['awk', '-falgo.rules']", &[("lab/algo.rules", AWK)]),
        ("['sh', '-c', 'sh ~/s.sh']", &[("./s.sh", SHELL)]),
        ("['sh', '-c', '\"$HOME\"/bin/mine']", &[("bin/mine", &executable)]),
        ("['env', 'mine']", &[("bin/mine", &executable)]),
        ("['sh', '-c', 'cat<answer.xyz']", &[("lab/answer.xyz", ANSWER)]),
        ("['sh', '-c', 'cat \"my answer\"']", &[("lab/my answer", ANSWER)]),
        ("['sh', '-c', 'cat parts/*.txt']", &[("lab/parts/a.txt", ANSWER)]),
        ("['cat', 'seeds/{seed}.txt']", &[("lab/seeds/0.txt", ANSWER)]),
        ("['sh', '-c', 'cd work && cat answer']", &[("lab/work/answer", ANSWER)]),
        (
            "['sh', 'x.sh']",
            &[
                ("lab/lib/inner.sh", SHELL),
                ("lab/x.sh", "sh lib/outer.sh"),
                ("lab/lib/outer.sh", r#". "$(dirname "$0")/inner.sh""#),
            ],
        ),
        ("['sh', 'x.sh']", &[("bin/mine", &executable), ("lab/x.sh", "mine")]),
        (
            "['python3', '-m', 'pkg']",
            &[("lab/pkg/deep/rule.py", PYTHON), ("lab/pkg/__main__.py", "from .deep import rule")],
        ),
        ("['sh', '-c', 'PYTHONPATH=src python3 -m mine']", &[("lab/src/mine.py", PYTHON)]),
        (
            "['python3', 'code/x.py']",
            &[
                ("lab/code/rule.py", PYTHON),
                ("lab/code/x.py", "import os, helper"),
                ("lab/code/helper.py", "from rule import *"),
            ],
        ),
        ("['python3', '-c', 'import rule']", &[("lab/rule.py", PYTHON)]),
    ];
    for (command, files) in cases {
        assert_follows(&with_program(command, files), files[0]);
    }
}

#[test]
fn an_installed_package_is_watched() {
    let sandbox = with_program("['../venv/bin/python', '-m', 'installed']", &[]);
    let site = sandbox.shell("python3 -m venv --without-pip venv; ls -d venv/lib/*/site-packages").stdout;
    let name = format!("{}/installed/__main__.py", site.trim());
    sandbox.write(&name, &PYTHON.replace("ORDER", "1, 0"));
    assert_follows(&sandbox, (&name, PYTHON));
}

#[test]
fn what_the_program_writes_is_left_out_whatever_its_ending() {
    for log in ["calls.log", "calls.json", "logs/calls"] {
        let files = [("lab/answer.txt", ANSWER), (&format!("lab/{log}"), "")];
        let sandbox = with_program(&format!("['sh', '-c', 'echo >> {log}; cat answer.txt']"), &files);
        assert_follows(&sandbox, files[0]);
        run(&sandbox, "").expect(0, &format!("Left out, since it writes them: {log}."));
        assert_eq!(sandbox.read(&format!("lab/{log}")).len(), 6);
        sandbox.ok("compare out out --exact");
    }
}

#[test]
fn a_sweep_that_is_stopped_after_an_edit_does_not_show_the_old_runs() {
    let sandbox = with_program("['cat', 'answer.txt']", &[("lab/answer.txt", ANSWER)]);
    run(&sandbox, "").expect(0, "3 rows");
    sandbox.write("lab/answer.txt", &ANSWER.replace("ORDER", "0, 1"));
    run(&sandbox, "--shard 0/3").expect(0, "1 rows");
    sandbox.run("report out", "").expect(0, "2 runs are missing");
}

#[test]
fn an_edit_during_the_sweep_is_no_output() {
    let script = "cat $1; if [ ! -e edited ]; then touch edited; echo '{\"order\": [0, 1]}' > $1; fi";
    let sandbox =
        with_program("['sh', 'x.sh', 'answer.txt']", &[("lab/answer.txt", ANSWER), ("lab/x.sh", script)]);
    run(&sandbox, "--threads 1").expect(0, "warning: x: answer.txt changed during the sweep");
    run(&sandbox, "").expect(0, "3 runs done anew");
    assert_eq!(value(&sandbox), "21");
}

#[test]
fn rerun_forces_an_algorithm_or_the_failed_runs() {
    let script = r#"echo >> calls; grep -q '"p": 10,' && cat hidden || echo '{"order": [1, 0]}'"#;
    let sandbox = with_program("['sh', 'x.sh']", &[("lab/x.sh", script)]);
    let calls = || sandbox.read("lab/calls").len();
    sandbox.write("lab/hidden", "garbage");
    run(&sandbox, "").expect(1, "3 rows");
    sandbox.write("lab/hidden", &ANSWER.replace("ORDER", "1, 0"));
    run(&sandbox, "").expect(1, "1 failed runs are taken from the journal; `--rerun failed`");
    run(&sandbox, "--rerun failed --dry-run").expect(0, "Still to do in out: 1 runs");
    run(&sandbox, "--rerun failed").expect(0, "(2 runs from the journal)");
    assert_eq!((calls(), value(&sandbox)), (4, "11".into()));

    sandbox.write("lab/hidden", &ANSWER.replace("ORDER", "0, 1"));
    run(&sandbox, "--rerun x --shard 0/3").expect(0, "1 rows");
    run(&sandbox, "").expect(0, "use `--rerun x`");
    assert_eq!((calls(), value(&sandbox)), (5, "21".into()));
    run(&sandbox, "--rerun X").expect(0, "3 rows");
    assert_eq!((calls(), sandbox.journal_lines("out")), (8, 3));
    assert_eq!(sandbox.shell("cat out/discarded/*").stdout.lines().count(), 5);
    run(&sandbox, "--rerun lpt").expect(2, "--rerun: unknown algorithm `lpt`");
}

#[test]
fn one_edit_that_meets_every_run_is_no_output_and_a_file_that_each_run_overwrites_is() {
    // All three runs are under way when the first of them makes the edit.
    let wait =
        |file: &str, count: u32| format!("while [ $(cat {file} | wc -l) -lt {count} ]; do sleep 0.01; done");
    let edit = "if mkdir first; then echo '{\"order\": [0, 1]}' > $1; echo > edited; fi";
    let script = format!("echo >> started; {}; {edit}; {}; cat $1", wait("started", 3), wait("edited", 1));
    let sandbox =
        with_program("['sh', 'x.sh', 'answer.txt']", &[("lab/answer.txt", ANSWER), ("lab/x.sh", &script)]);
    run(&sandbox, "--threads 3").expect(0, "warning: x: answer.txt changed during the sweep");
    run(&sandbox, "").expect(0, "3 runs done anew");

    let files = [("lab/answer.txt", ANSWER), ("lab/last.json", "old")];
    let sandbox = with_program("['sh', '-c', 'cat > last.json; sleep 0.02; cat answer.txt']", &files);
    assert_follows(&sandbox, files[0]);
}
