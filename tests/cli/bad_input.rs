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
        (format!("name = '../up'\n{thesis}"), "c.toml:1: name: `../up` cannot name a file or a folder"),
        (format!("{thesis}job = 3"), "c.toml:3: unknown key `job`; did you mean `jobs`?"),
        (
            format!("{thesis}jobs = [3,\n0]"),
            "c.toml:4: family thesis: jobs=0: must be a whole number from 1 to",
        ),
        (format!("{thesis}jobs = []"), "c.toml:3: jobs: the list is empty"),
        (format!("{thesis}{thesis}jobs = 30"), "c.toml:3: input-order would run twice on thesis"),
        (format!("{thesis}replicates = 1e7"), "c.toml:1: the sweep has more than 10000000 runs"),
        (
            "[[instances]]\nfamily = 'thesys'".into(),
            "c.toml:2: unknown family `thesys`; did you mean `thesis`?",
        ),
        ("[[instances]]\nfiles = 'none/*.json'".into(), "c.toml:2: files: no file matches `none/*.json`"),
        ("[[instances]]\nfiles = 'bad.json'".into(), "bad.json:1: jobs[0].p: -1 is negative"),
        (
            format!("{thesis}jobs = 1e12"),
            "c.toml:3: family thesis: jobs=1000000000000: must be a whole number",
        ),
        (
            format!("{thesis}jobs = '1e999999999'"),
            "c.toml:3: family thesis: jobs=1e999999999: must be a whole",
        ),
        (format!("{thesis}jobs = {}{}", "[".repeat(5000), "]".repeat(5000)), "c.toml:3: "),
        (format!("seed = 1\nSeed = 2\n{thesis}"), "c.toml:2: `Seed` is given twice"),
        (
            format!("{thesis}[[external]]\nname = 'edd'\ncommand = ['sh']"),
            "c.toml:3: there is already an algorithm named `edd`",
        ),
        (
            format!("{thesis}[[external]]\nname = 'x'\ncomand = ['sh']"),
            "c.toml:5: unknown key `comand`; did you mean `command`?",
        ),
        (
            format!("{thesis}[[external]]\nname = 'x'\ncommand = 'sh x.sh'"),
            "c.toml:3: algorithm x: command: `sh x.sh` is not a program",
        ),
        (
            format!("{thesis}[[external]]\nname = 'x'\ncommand = ['./x']"),
            "c.toml:3: algorithm x: command: there is no file `./x`",
        ),
        (
            format!("{thesis}[[external]]\nname = 'x'\ncommand = ['sh', '{{timelimit}}']"),
            "c.toml:5: command: `{timelimit}` is not filled in",
        ),
        (
            format!("{thesis}[[external]]\nname = 'x'\ncommand = ['sh', '{{k}}']\nk = [1, 1.0]"),
            "c.toml:3: `x:k=1` is listed twice",
        ),
        (
            "[[claims]]\nalgorithm = 'spt'\nbound = '1 + eps'".into(),
            "c.toml:3: bound: in `1 + eps`: unknown name `eps`",
        ),
        (
            "[[claims]]\nalgorithm = 'spt'\nbond = 2".into(),
            "c.toml:3: unknown key `bond`; did you mean `bound`?",
        ),
        (
            format!(
                "{thesis}[[external]]\nname = 'x'\ncommand = ['sh', '{{n}}']\nn = 1\nguarantee = '1 + n'"
            ),
            "`n` names both a parameter and",
        ),
        ("[[claims]]\nbound = 2".into(), "c.toml:2: bound: it needs an `algorithm`"),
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
        ("run hardness --shard 4/4", "`4/4` is not I/N"),
        ("hunt spt restrction=p=0", "did you mean `restriction`?"),
        ("hunt edd objective=cmax", "edd does not apply to random:objective=cmax: it needs a due date"),
        ("report .", "not a result folder"),
        ("compare a b", "a: No such file"),
        ("reproduce hardnes", "did you mean `hardness`?"),
        ("run tight-family", "no such file, and unknown experiment"),
    ];
    for (arguments, message) in cases {
        let output = Sandbox::new().run(arguments, r#"{"jobs": []}"#);
        assert!(output.code == 2 && output.stderr.contains(message), "{arguments}: {}", output.stderr);
    }
}
