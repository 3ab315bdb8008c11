//! When the results of a program or a generator come from the folder, and what the user is told of it.
//! On `tight-list` of size 10 the order 1, 0 ends at 11, and 0, 1 at 21.
#![cfg(unix)]

use crate::{Output, Sandbox};

const SHELL: &str = r#"echo '{"order": [ORDER]}'"#;
const ANSWER: &str = r#"{"order": [ORDER]}"#;
/// A script whose answer is in a file that the command does not name.
const WRAPPED: [(&str, &str); 2] =
    [("lab/lib/inner.sh", SHELL), ("lab/x.sh", "echo >> calls; . lib/inner.sh")];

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

fn run(sandbox: &Sandbox, flags: &str) -> Output {
    sandbox.shell(&format!("schedlab run lab/c.toml --out out {flags}"))
}

fn value(sandbox: &Sandbox) -> String {
    sandbox.table("out/runs.csv")[0]["objective"].clone()
}

fn edit(sandbox: &Sandbox, (name, text): (&str, &str)) {
    sandbox.write(name, &text.replace("ORDER", "0, 1"));
}

#[test]
fn a_declared_program_is_reused_until_one_of_its_files_changes() {
    let cases: [(&str, &[(&str, &str)]); 4] = [
        ("['sh', 'x.sh']\nfiles = ['lib/*.sh']", &WRAPPED),
        ("['sh', 'x.sh']\nversion = 'a'", &[("lab/x.sh", SHELL)]),
        ("['cat', '--', 'answer']\nversion = 1", &[("lab/answer", ANSWER)]),
        ("['sh', '-c', 'cat ${0#*=}', '--data=answer']\nversion = 1", &[("lab/answer", ANSWER)]),
    ];
    for (command, files) in cases {
        let sandbox = with_program(command, files);
        run(&sandbox, "").expect(0, "3 rows");
        run(&sandbox, "").expect(0, "x: 3 runs are taken from the journal");
        assert_eq!(value(&sandbox), "11", "{command}");
        edit(&sandbox, files[0]);
        run(&sandbox, "").expect(0, "3 runs done anew");
        assert_eq!(value(&sandbox), "21", "{command}");
    }
}

#[test]
fn a_new_version_runs_anew() {
    let sandbox = with_program("['sh', 'x.sh']\nversion = 1", &WRAPPED);
    run(&sandbox, "").expect(0, "3 rows");
    edit(&sandbox, WRAPPED[0]);
    sandbox.write("lab/c.toml", &sandbox.read("lab/c.toml").replace("version = 1", "version = 2"));
    run(&sandbox, "").expect(0, "3 runs done anew");
    assert_eq!(value(&sandbox), "21");
}

#[test]
fn an_undeclared_program_runs_anew_and_nothing_stored_is_deleted() {
    let sandbox = with_program("['sh', 'x.sh']", &WRAPPED);
    run(&sandbox, "").expect(0, "3 rows");
    edit(&sandbox, WRAPPED[0]);
    run(&sandbox, "").expect(0, "x runs anew, since it declares neither `files` nor a `version`");
    assert_eq!((value(&sandbox), sandbox.journal_lines("out")), ("21".into(), 6));
    sandbox.ok("report out");
    assert_eq!(value(&sandbox), "21");
}

#[test]
fn an_unfinished_sweep_of_an_undeclared_program_asks_before_it_starts() {
    for (flag, calls) in [("--resume", 3), ("--rerun x", 4)] {
        let sandbox = with_program("['sh', 'x.sh']", &WRAPPED);
        run(&sandbox, "--shard 0/3").expect(0, "1 rows");
        let state = || sandbox.shell("find out lab -type f -exec cksum {} + | sort").stdout;
        let before = state();
        run(&sandbox, "").expect(2, "`--resume`").expect(2, "`--rerun x`");
        assert_eq!(state(), before);
        run(&sandbox, flag).expect(0, "3 rows");
        assert_eq!(sandbox.read("lab/calls").len(), calls);
    }
}

#[test]
fn the_shards_of_an_undeclared_program_add_up_in_each_pass() {
    let sandbox = with_program("['sh', 'x.sh']", &WRAPPED);
    for expected in ["11", "21"] {
        (0..3).for_each(|shard| _ = run(&sandbox, &format!("--shard {shard}/3")).expect(0, "1 rows"));
        sandbox.ok("report out").expect(0, "3 rows");
        assert_eq!(value(&sandbox), expected);
        edit(&sandbox, WRAPPED[0]);
    }
}

#[test]
fn a_generator_is_reused_only_as_it_declares() {
    for (keys, flags, expected) in [
        ("", "", "2"),
        ("files = 'length'", "", "2"),
        ("version = 1", "", "1"),
        ("version = 1", "--rerun made", "2"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("lab/g.sh", r#"echo "{\"objective\": \"cmax\", \"jobs\": [{\"p\": $(cat length)}]}""#);
        let block = format!("[[instances]]\nname = 'made'\ncommand = ['sh', 'g.sh']\n{keys}");
        sandbox.write("lab/c.toml", &format!("algorithms = ['spt']\n{block}"));
        for (length, flags) in [("1", ""), ("2", flags)] {
            sandbox.write("lab/length", length);
            run(&sandbox, flags).expect(0, "1 rows");
        }
        assert_eq!(value(&sandbox), expected, "{keys} {flags}");
        assert_eq!(sandbox.shell("grep -l '\"p\": 1' out/instances/*").stdout.lines().count(), 1);
    }
}

#[test]
fn a_sweep_that_is_stopped_after_an_edit_does_not_show_the_old_runs() {
    let sandbox = with_program("['cat', 'answer.txt']\nversion = 1", &[("lab/answer.txt", ANSWER)]);
    run(&sandbox, "").expect(0, "3 rows");
    edit(&sandbox, ("lab/answer.txt", ANSWER));
    run(&sandbox, "--shard 0/3").expect(0, "1 rows");
    sandbox.run("report out", "").expect(0, "2 runs are missing");
}

#[test]
fn runs_from_before_and_after_an_edit_are_not_reused_together() {
    let script = "cat $1; if [ ! -e edited ]; then touch edited; echo '{\"order\": [0, 1]}' > $1; fi";
    let files = [("lab/answer.txt", ANSWER), ("lab/x.sh", script)];
    let sandbox = with_program("['sh', 'x.sh', 'answer.txt']\nversion = 1", &files);
    run(&sandbox, "--threads 1").expect(0, "warning: x: answer.txt changed during the sweep");
    run(&sandbox, "").expect(0, "3 runs done anew");
    assert_eq!(value(&sandbox), "21");
}

#[test]
fn a_proof_of_another_build_counts_only_with_its_certificate() {
    // The optimum is 6, with the long job first. The other order ends at 7.
    let instance = r#"{"objective": "cmax", "jobs": [{"p": 2, "a": [1]}, {"p": 3, "a": [1]}],
        "supplies": [{"time": 0, "amounts": [1]}, {"time": 4, "amounts": [1]}]}"#;
    for (certify, is_false, new_lines) in
        [(false, true, 2), (true, true, 2), (false, false, 2), (true, false, 1)]
    {
        let sandbox = Sandbox::new();
        sandbox.write("lab/two.json", instance);
        let config =
            format!("algorithms = ['spt']\nreference.certify = {certify}\n[[instances]]\nfiles = 'two.json'");
        sandbox.write("lab/c.toml", &config);
        run(&sandbox, "").expect(0, "1 rows");
        sandbox.edit_journal("out", |line| {
            line["key"]["build"] = "earlier".into();
            if is_false && line["algorithm"] == "exact" {
                (line["objective"], line["lower_bound"]) = ("7".into(), "7".into());
                line["plan"] = serde_json::json!({"order": [0, 1]});
            }
            true
        });
        run(&sandbox, "").expect(0, "1 rows");
        assert_eq!(sandbox.table("out/runs.csv")[0]["best_bound"], "6");
        assert_eq!(sandbox.journal_lines("out"), 2 + new_lines);
    }
}

#[test]
fn rerun_forces_an_algorithm_or_the_failed_runs() {
    let script = r#"echo >> calls; grep -q '"p": 10,' && cat hidden || echo '{"order": [1, 0]}'"#;
    let sandbox = with_program("['sh', 'x.sh']\nversion = 1", &[("lab/x.sh", script)]);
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
    run(&sandbox, "").expect(0, "`--rerun x` does them again");
    assert_eq!((calls(), value(&sandbox)), (5, "21".into()));
    run(&sandbox, "--rerun X").expect(0, "3 rows");
    assert_eq!((calls(), sandbox.journal_lines("out")), (8, 3));
    assert_eq!(sandbox.shell("cat out/discarded/*").stdout.lines().count(), 5);
    run(&sandbox, "--rerun lpt").expect(2, "--rerun: unknown algorithm `lpt`");
}
