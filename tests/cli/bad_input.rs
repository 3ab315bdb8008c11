//! Bad input ends with code 2 and a message that names the file, the place and the cause.

use crate::Sandbox;

#[test]
fn a_bad_config_is_refused_with_its_line_before_anything_runs() {
    let thesis = "[[instances]]\nfamily = 'thesis'\n";
    let cases = [
        (format!("replicate = 3\n{thesis}"), "c.toml:1: unknown key `replicate`; did you mean `replicates`?"),
        (
            format!("algorithms = [\n'spt',\n'eddd']\n{thesis}"),
            "c.toml:3: unknown algorithm `eddd`; did you mean `edd`?",
        ),
        (format!("algorithms = ['spt', 'spt']\n{thesis}"), "c.toml:1: `spt` is listed twice"),
        (format!("time_limit = 'soon'\n{thesis}"), "c.toml:1: time_limit: `soon` is not a positive time"),
        (format!("name = '../up'\n{thesis}"), "c.toml:1: name: `../up` cannot name a result folder"),
        (format!("{thesis}job = 3"), "c.toml:3: unknown key `job`; did you mean `jobs`?"),
        (
            format!("{thesis}jobs = [3,\n0]"),
            "c.toml:4: family thesis: jobs=0: must be a whole number from 1 to",
        ),
        (format!("{thesis}jobs = []"), "c.toml:3: jobs: the list is empty"),
        (format!("{thesis}{thesis}jobs = 30"), "c.toml:3: input-order would run twice on thesis"),
        (format!("{thesis}replicates = 5e7"), "c.toml:1: the sweep has more than 50000000 runs"),
        (
            "[[instances]]\nfamily = 'thesys'".into(),
            "c.toml:2: unknown family `thesys`; did you mean `thesis`?",
        ),
        ("[[instances]]\nfiles = 'none/*.json'".into(), "c.toml:2: files: no file matches `none/*.json`"),
        ("[[instances]]\nfiles = 'bad.json'".into(), "bad.json: jobs[0].p: -1 is negative"),
        ("seed = 1".into(), "c.toml:1: there is no [[instances]] block"),
        ("seed = 1\nseed = ".into(), "c.toml:2: "),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("bad.json", r#"{"objective": "cmax", "jobs": [{"p": -1}]}"#);
    for (config, message) in cases {
        sandbox.write("c.toml", &config);
        let output = sandbox.run("run c.toml", "");
        assert!(output.code == 2 && output.stderr.contains(message), "{config}\n{}", output.stderr);
        assert!(!sandbox.path("runs").exists());
    }
}

#[test]
fn bad_arguments_are_refused() {
    let cases = [
        ("solve missing.json", "missing.json: No such file"),
        ("solve -", "stdin: missing field `objective` at line 1"),
        ("solve - --algorithm local-search:effort=0", "effort=0: must be a whole number"),
        ("solve - --time-limit 0s", "not a positive time"),
        ("generate thesis jobs", "`jobs` is not KEY=VALUE"),
        ("reproduce hardnes", "did you mean `hardness`?"),
        ("run tight-family", "no such file, and unknown experiment"),
    ];
    for (arguments, message) in cases {
        let output = Sandbox::new().run(arguments, r#"{"jobs": []}"#);
        assert!(output.code == 2 && output.stderr.contains(message), "{arguments}: {}", output.stderr);
    }
}
