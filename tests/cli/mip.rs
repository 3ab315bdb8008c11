//! The MIPs through the command: their worker process, the exports and the thesis's layout.

use crate::Sandbox;

#[test]
fn an_export_states_the_program_in_the_units_of_the_instance() {
    let instance = r#"{"objective": "cmax", "jobs": [{"p": 4, "a": [1]}, {"p": 2, "r": 6, "a": [1]}],
        "supplies": [{"time": 0, "amounts": [2]}, {"time": 50, "amounts": [1]}]}"#;
    let sandbox = Sandbox::new();
    // All times are even, and stay as they are. The time points are 0 and the release; nobody needs the supply at 50.
    let lp = sandbox.run("export -", instance);
    for line in
        ["objective: 1 Cmax", "load_1_0: + 1 Cmax - 4 x_0_1_0 - 2 x_1_1_0 >= 6", "once_1: + 1 x_1_1_0 = 1"]
    {
        lp.expect(0, line);
    }
    assert!(!lp.stdout.contains("load_2"));
    sandbox
        .run("export - --format mps", instance)
        .expect(0, " x_0_1_0 load_1_0 -4\n")
        .expect(0, " RHS load_1_0 6\n");
    sandbox.run("export -", &instance.replace("cmax", "sum-c")).expect(2, "needs the objective cmax or lmax");
    sandbox.run("export -", &instance.replace("[1]}, {\"p\"", "[9]}, {\"p\"")).expect(2, "is short by 7");
}

#[test]
fn an_export_keeps_decimals_and_warns_of_those_that_solvers_cannot_tell_apart() {
    let export = |jobs: &str, amount: &str| {
        let supplies = format!(r#"[{{"time": 0, "amounts": [{amount}]}}, {{"time": 1, "amounts": [9]}}]"#);
        Sandbox::new()
            .run("export -", &format!(r#"{{"objective": "cmax", "jobs": {jobs}, "supplies": {supplies}}}"#))
    };
    export(r#"[{"p": 0.333333333, "a": [0.25]}, {"p": 1, "a": [1.5]}]"#, "0.5")
        .expect(0, "load_1_0: + 1 Cmax - 0.333333333 x_0_1_0 - 1 x_1_1_0 >= 1\n")
        .expect(0, "stock_0_0: + 0.25 x_0_0_0 + 1.5 x_1_0_0 <= 0.5\n")
        .expect(0, "0 <= Cmax <= 2.333333333\n")
        .expect(0, "warning: stdin: some numbers differ by less than solvers' default tolerances");
    let tiny = export(r#"[{"p": 1, "a": [1e-9]}, {"p": 1, "a": [3e-9]}]"#, "2e-9");
    assert_eq!(tiny.expect(0, "stock_0_0: + 1 x_0_0_0 + 3 x_1_0_0 <= 2\n").stderr, "");
}

#[test]
fn an_export_has_the_rows_c4_and_the_cutoff_only_when_asked() {
    // edd-insertion starts job 1 at its supply, and has no room for job 0 before it: 1 + 1.5 + 1.5 - 1.5.
    let instance = r#"{"objective": "lmax", "jobs": [{"p": 1.5, "d": 1.5}, {"p": 1.5, "d": 1, "a": [1]}],
        "supplies": [{"time": 1, "amounts": [1]}]}"#;
    let sandbox = Sandbox::new();
    assert!(!sandbox.run("export -", instance).expect(0, "-1 <= Lmax <= 3\n").stdout.contains("edd"));
    sandbox
        .run("export - --c4 --cutoff", instance)
        .expect(0, "edd-insertion's 5/2 is optimal")
        .expect(0, "-1 <= Lmax <= 2\n")
        .expect(0, " edd_1_0_0: + 1 ord_1_0 - 1 z_1_0 - 1 z_0_0 >= -1\n")
        .expect(0, " edd_1_0_1: + 1 ord_1_0 - 1 z_1_1 + 1 z_1_0 - 1 z_0_1 + 1 z_0_0 >= -1\n");
    for flag in ["--c4", "--cutoff"] {
        sandbox
            .run(&format!("export - {flag}"), &instance.replace("lmax", "cmax"))
            .expect(2, "needs the objective lmax");
    }
}

#[test]
fn an_export_reads_tables_and_public_formats_as_their_json() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "p;d;a\n2,5;4;3\n4;5;1\n");
    sandbox.write("supplies.csv", "time;amount\n0;1\n3;3\n");
    let table = r#"{"objective": "lmax", "jobs": [{"p": 2.5, "d": 4, "a": [3]}, {"p": 4, "d": 5, "a": [1]}],
        "supplies": [{"time": 0, "amounts": [1]}, {"time": 3, "amounts": [3]}]}"#;
    sandbox.write("times.txt", "2\n3\n4 5 6\n");
    let times = r#"{"objective": "cmax", "machines": 2, "jobs": [{"p": 4}, {"p": 5}, {"p": 6}]}"#;
    for (source, json) in [
        ("jobs.csv --supplies supplies.csv --objective lmax", table),
        ("times.txt --input-format pcmax", times),
    ] {
        let expected = sandbox.run("export - --format mps", json);
        expected.expect(0, "ENDATA");
        assert_eq!(sandbox.ok(&format!("export {source} --format mps")).stdout, expected.stdout);
    }
}

#[cfg(unix)]
#[test]
#[ignore = "needs glpsol"]
fn another_solver_finds_the_optimum_in_both_formats() {
    let sandbox = Sandbox::new();
    let classes = [
        "objective=lmax jobs=5 p=0..6 d=-3..20 resources=2 surplus=1",
        "objective=lmax jobs=4 p=4 d=40 first_supply=8 supplies=1",
        "objective=cmax jobs=5 machines=2 r=0..40 dedicated=1/2 scarcity=3 surplus=1",
    ];
    for (class, seed) in classes.iter().flat_map(|class| (0..5).map(move |seed| (class, seed))) {
        sandbox.write("i.json", &sandbox.ok(&format!("generate random {class} --seed {seed}")).stdout);
        let optimum =
            sandbox.ok("solve i.json -a brute-force --json").json()["objective"].as_str().unwrap().to_owned();
        for (format, flag) in [("lp", "--lp"), ("mps", "--freemps")] {
            let script = format!(
                "schedlab export i.json --format {format} > model; glpsol {flag} model -o answer; cat answer"
            );
            sandbox
                .shell(&script)
                .expect(0, "INTEGER OPTIMAL")
                .expect(0, &format!("objective = {optimum} (MINimum)"));
        }
    }
}

#[cfg(not(feature = "mip"))]
#[test]
fn without_cbc_the_mips_say_what_they_need() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("schedlab generate thesis | schedlab solve - -a branch-and-cut")
        .expect(0, "needs a build with Cbc");
    sandbox.run("reproduce thesis-tables", "").expect(2, "needs Cbc");
}

#[cfg(feature = "mip")]
#[test]
fn the_thesis_layout_has_the_published_figure_beside_ours() {
    let sandbox = Sandbox::new();
    let config = sandbox.ok("init thesis-tables").stdout.replace("replicates = 10", "replicates = 1");
    let first_table = config[..config.find("[[instances]]  # Table 5.2").unwrap()]
        .replace("time_limit = \"2.5s\"", "work_limit = 1e7");
    sandbox.write("short.toml", &first_table);
    let text = sandbox.ok("run short.toml --out out").stdout;
    let cells = |start: &str| {
        text.lines()
            .find(|line| line.starts_with(start))
            .unwrap()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert!(text.contains("Table 5.1: 30 jobs, 3 supply dates; at most 10000000 work units a run"), "{text}");
    assert!(cells("none (no cuts)").starts_with("none (no cuts) 0 (8) - (1.90)"), "{text}");
    assert!(
        cells("both + additions").starts_with("both + additions (our + Xpress) 0 (10) - (1.64)"),
        "{text}"
    );
    assert!(text.contains("additions of ours that the thesis does not have"), "{text}");
    let improved = text.split("Starts that were improved").nth(1).unwrap();
    assert!(improved.lines().any(|line| line.starts_with("none") && line.contains(" 0/")), "{text}");
    assert!(cells("exact").starts_with("exact 1 - 1.000"), "{text}");
    assert!(
        sandbox
            .table("out/runs.csv")
            .iter()
            .any(|run| run["count_cuts_c3"].parse::<u64>().is_ok_and(|count| count > 0))
    );
    sandbox
        .run("run thesis-tables-full --dry-run", "")
        .expect(0, "900 runs")
        .expect(0, "8.4 days on one thread");
}

#[cfg(feature = "mip")]
#[test]
fn the_thesis_layouts_say_when_a_run_has_our_additions() {
    for (layout, label) in
        [("thesis-tables", "none + additions (no cuts)"), ("thesis-cuts", "additions of ours")]
    {
        for (switches, has_additions) in
            [("", true), (",additions=off", false), (",additions=off,rounding=on", true)]
        {
            let sandbox = Sandbox::new();
            let config = format!(
                "layout = '{layout}'\nwork_limit = 1e6\nalgorithms = ['branch-and-cut:cuts=none{switches}']\n\
                 [[instances]]\nfamily = 'thesis'\njobs = 30\nsupplies = 3"
            );
            sandbox.write("short.toml", &config);
            sandbox.ok("run short.toml --out out");
            assert_eq!(sandbox.read(&format!("out/{layout}.md")).contains(label), has_additions, "{config}");
        }
    }
}

#[cfg(all(feature = "mip", target_os = "linux"))]
mod worker {
    use crate::processes::{signal, status, wait_for};
    use crate::{Record, Sandbox};

    /// Signals the worker once it is deep in its search, and returns the exit code and the rows.
    fn sweep_with_signal(name: &str) -> (Option<i32>, Vec<Record>) {
        let sandbox = Sandbox::new();
        let config = "time_limit = 4\nalgorithms = ['branch-and-cut', 'edd']\n[[instances]]\nfamily = 'thesis'\njobs = 100\nsupplies = 20";
        sandbox.write("sweep.toml", config);
        let mut sweep = sandbox.start("run sweep.toml --out out");
        let is_busy_child = |process: &u32| {
            status(*process).is_some_and(|fields| {
                fields[1] == sweep.id().to_string() && fields[11].parse::<u32>().unwrap() > 20
            })
        };
        let processes = || {
            std::fs::read_dir("/proc")
                .unwrap()
                .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok())
        };
        signal(name, wait_for(|| processes().find(is_busy_child)));
        (sweep.wait().unwrap().code(), sandbox.table("out/runs.csv"))
    }

    #[test]
    fn a_solver_that_hangs_is_killed_and_its_schedule_is_kept() {
        let (code, rows) = sweep_with_signal("STOP");
        assert_eq!((code, &*rows[0]["status"], &*rows[0]["stopped_by"]), (Some(0), "feasible", "time"));
    }

    #[test]
    fn a_solver_that_aborts_is_one_failed_run() {
        let (code, rows) = sweep_with_signal("ABRT");
        assert_eq!((code, &*rows[0]["status"], &*rows[1]["verdict"]), (Some(1), "failed", "holds"));
        assert!(rows[0]["message"].contains("SIGABRT"), "{rows:?}");
    }
}

#[test]
#[cfg(feature = "mip")]
fn numbers_that_defeat_cbc_give_no_failed_run() {
    let instance = r#"{"objective": "cmax",
        "jobs": [{"p": 3945, "a": [16]}, {"p": 18, "a": [1073739244]}, {"p": 19, "a": [2]}, {"p": 2}, {"p": 5, "a": [15]}],
        "supplies": [{"time": 0, "amounts": [1073739258]}, {"time": 3970, "amounts": [19]}]}"#;
    Sandbox::new().run("solve - -a assignment-mip", instance).expect(0, "The optimum is 3989");
}
