//! A user's generator, and parameters in file names, in sweeps and in claims.
#![cfg(unix)]

use std::collections::BTreeSet;

use crate::{Record, Sandbox};

/// Two jobs of the lengths k and 1, and a name from the seed. LPT's sum of completion times is 2k + 1, and the
/// optimum k + 2.
const GENERATOR: &str = r#"echo "$2" >> calls; echo a banner
echo '{"objective": "sum-c", "name": "'"$2"'",'; echo ' "jobs": [{"p": '"$1"'}, {"p": 1}]}'"#;
const COMMAND: &str = "command = ['sh', 'gen.sh', '{k}', '{seed}']\nk = [4, 10]";

fn prepare(script: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in/gen.sh", script);
    let top = "algorithms = ['lpt']\nreplicates = 3";
    sandbox.write("in/c.toml", &format!("{top}\n[[instances]]\nname = 'mine'\n{COMMAND}\n{keys}"));
    sandbox
}

fn cells(rows: &[Record], columns: &[&str]) -> Vec<String> {
    rows.iter()
        .map(|row| Vec::from_iter(columns.iter().map(|column| row[*column].as_str())).join(" "))
        .collect()
}

#[test]
fn a_generator_gives_classes_and_a_folder_that_needs_no_program() {
    let sandbox = prepare(GENERATOR, "files = 'gen.sh'");
    sandbox.ok("run in/c.toml --out out --dry-run").expect(0, "6 instances");
    assert!(!sandbox.path("in/calls").exists());
    sandbox.ok("run in/c.toml --out out");
    let rows = sandbox.table("out/runs.csv");
    let seen = cells(&rows, &["instance", "family", "param_k", "objective", "best_bound"]);
    assert_eq!([&seen[0], &seen[5]], ["mine:k=4#0 mine 4 9 6", "mine:k=10#2 mine 10 21 12"]);
    assert_eq!(cells(&sandbox.table("out/summary.csv"), &["param_k", "instances"]), ["4 3", "10 3"]);
    let seeds = |calls: String| BTreeSet::from_iter(calls.lines().map(|seed| seed.parse::<i32>().unwrap()));
    let first = seeds(sandbox.read("in/calls"));
    assert_eq!(first.len(), 6);

    sandbox.ok("run in/c.toml --out out").expect(0, "12 runs from the journal");
    assert_eq!(sandbox.read("in/calls").lines().count(), 6);
    for shard in ["0/2", "1/2"] {
        sandbox.ok(&format!("run in/c.toml --out parts --shard {shard}"));
    }
    assert_eq!((sandbox.read("in/calls").lines().count(), seeds(sandbox.read("in/calls"))), (12, first));

    std::fs::remove_dir_all(sandbox.path("in")).unwrap();
    sandbox.ok("report parts");
    sandbox.assert_same_tables("out", "parts");
    sandbox.ok("compare out parts --exact");
    let report = sandbox.read("parts/report.html").replace("&#x2f;", "/");
    let command = report.split_once("schedlab solve ").unwrap().1.split(' ').next().unwrap();
    assert_eq!(sandbox.ok(&format!("solve {command} -a lpt --json")).json()["objective"], "21");
}

#[test]
fn a_changed_generator_or_data_file_gives_new_instances() {
    let sandbox = prepare(&GENERATOR.replace("1}]", "'$(cat short)'}]"), "files = 'short'");
    for (short, script, value) in [("1", "", "9"), ("2", "", "10"), ("2", "set -- 5 $2\n", "12")] {
        sandbox.write("in/short", short);
        sandbox.write("in/gen.sh", &(script.to_owned() + &sandbox.read("in/gen.sh")));
        sandbox.ok("run in/c.toml --out out");
        assert_eq!(sandbox.table("out/runs.csv")[0]["objective"], value);
    }
}

#[test]
fn shards_make_the_instances_again_after_a_declared_file_has_changed() {
    let sandbox = Sandbox::new();
    sandbox.write("gen.sh", &format!("echo x >> gen.log; set -- $(cat $1)\n{GENERATOR}"));
    let command = "command = ['sh', 'gen.sh', 'raw/{replicate}.txt', '{Seed}']\nfiles = 'raw/*'";
    sandbox.write("c.toml", &format!("algorithms = ['lpt']\nreplicates = 2\n[[instances]]\n{command}"));
    sandbox.write("raw/1.txt", "10");
    for (length, value, calls) in [("4", "9", 2), ("4", "9", 2), ("5", "11", 4)] {
        sandbox.write("raw/0.txt", length);
        for shard in ["0/2", "1/2"] {
            sandbox
                .ok(&format!("run c.toml --out out --shard {shard}"))
                .expect(0, "`{Seed}` is passed on as it stands");
        }
        sandbox.ok("report out");
        assert_eq!(cells(&sandbox.table("out/runs.csv"), &["objective"]), [value, "21"]);
        assert_eq!(sandbox.read("gen.log").lines().count(), calls);
    }
}

#[test]
fn a_claim_says_where_it_may_not_mean_what_it_seems_to() {
    let sandbox = Sandbox::new();
    sandbox.write("gen.sh", GENERATOR);
    let cases = [
        (
            "bound = '1 + e'\ncommand = ['sh', 'gen.sh', '{e}']\ne = 0.01",
            2,
            "e is Euler's number and not the parameter",
        ),
        ("bound = 'k'\ncommand = ['sh', 'gen.sh', '{k}']\nk = [2, 'x']", 2, "k is `x`, which is no number"),
        (
            "bound = 2\ncommand = ['sh', 'gen.sh', '3']\nwhere = 'p > 3'",
            1,
            "it has no instances that meet `where`",
        ),
        (
            "bound = 3\nwhere = 'r <= p'\njobs = 2\nresources = 0\nobjective = 'sum-c'",
            0,
            "speaks of r, which is always 0",
        ),
    ];
    for (keys, code, text) in cases {
        sandbox.write("c.toml", &format!("[[claims]]\nalgorithm = 'lpt'\n{keys}"));
        sandbox.run("run c.toml --out out", "").expect(code, text);
    }
}

#[test]
fn a_generator_that_fails_costs_its_instances_and_not_the_sweep() {
    let cases = [
        ("echo no luck >&2; exit 3", "ended with exit status: 3; its stderr ends: no luck"),
        ("exit 0", "printed nothing"),
        ("echo hello; exit", "printed no instance (no line is a JSON object); its output starts: hello"),
        (
            r#"echo '{"objective": "cmax", "jobs": [{"p": -1}]}'; exit"#,
            "printed an invalid instance: jobs[0].p",
        ),
        (r#"echo '{"objective": "cmax", "jobs": [{"p": 1}]}'"#, "printed 2 instances, and must print one"),
        ("sleep 60", "was killed after"),
    ];
    for (fault, cause) in cases {
        let script = format!("if [ $1 = 4 ] && [ ! -e mended ]; then {fault}; fi\n{GENERATOR}");
        let sandbox = prepare(&script, "command_time_limit = '1s'");
        for command in ["run in/c.toml --out out", "report out"] {
            sandbox.run(command, "").expect(1, "finding: mine:k=4#2: `sh gen.sh 4 ").expect(1, cause);
            assert_eq!(cells(&sandbox.table("out/runs.csv"), &["param_k", "objective"]), ["10 21"; 3]);
            assert!(sandbox.read("out/summary.md").contains("6 runs are missing"));
        }
        sandbox.write("in/mended", "");
        sandbox.ok("run in/c.toml --out out").expect(0, "6 rows").expect(0, "6 runs from the journal");
    }
    prepare("exit 1", "").run("run in/c.toml --out out", "").expect(1, "0 rows");
}

#[test]
fn a_mistake_in_its_block_is_named_before_any_run() {
    let cases = [
        ("command = ['sh', '{n}']\nm = 3", "c.toml:3: unknown key `m`"),
        ("command = ['no-such-program']", "c.toml:2: command: `no-such-program` is not on the PATH"),
        ("command = ['sh', '{replicates}']\nreplicates = 3", "`{replicates}` is not filled in"),
        ("command = ['sh']\nname = 'thesis'", "there is already a family named `thesis`"),
        ("command = ['sh']\nfamily = 'thesis'", "either `family` or `files`"),
        ("command = ['sh', 'a']\n[[instances]]\ncommand = ['sh', 'b']", "give each a `name` of its own"),
        ("files = 'n{n}.json'", "no file matches `n{n}.json`"),
    ];
    for (block, cause) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("c.toml", &format!("[[instances]]\n{block}"));
        sandbox.run("run c.toml", "").expect(2, cause);
    }
}

fn with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, k) in [("n2_k10_a", 10), ("n2_k4_a", 4), ("n02_k4_b_c", 4)] {
        let instance = format!(r#"{{"objective": "sum-c", "jobs": [{{"p": {k}}}, {{"p": 1}}]}}"#);
        sandbox.write(&format!("in/data/{name}.json"), &instance);
    }
    sandbox
}

#[test]
fn names_in_braces_sort_files_into_classes() {
    let sandbox = with_files();
    sandbox.write(
        "in/c.toml",
        "algorithms = ['lpt']\n[[instances]]\nfiles = './data/n{n}_k{k}_*.json'\nname = 'mine'",
    );
    sandbox.ok("run in/c.toml --out out");
    let summary = sandbox.table("out/summary.csv");
    assert_eq!(
        cells(&summary, &["class", "param_n", "param_k", "instances", "max_ratio_low"]),
        ["mine:n=2,k=4 2 4 2 1.5", "mine:n=2,k=10 2 10 1 1.75"]
    );
    std::fs::remove_dir_all(sandbox.path("in")).unwrap();
    sandbox.ok("report out");
    assert_eq!(sandbox.table("out/summary.csv"), summary);
}

#[test]
fn a_table_of_jobs_finds_its_own_supplies_and_braces_in_a_real_name_stay() {
    let sandbox = Sandbox::new();
    for date in [5, 20] {
        sandbox.write(&format!("jobs{date}.csv"), "p,a\n1,1\n");
        sandbox.write(&format!("supplies{date}.csv"), &format!("time,a\n{date},1\n"));
    }
    sandbox.write("{x}/i.json", r#"{"objective": "cmax", "jobs": [{"p": 2}]}"#);
    let tables = "files = 'jobs{u}.csv'\nsupplies = 'supplies{u}.csv'\nobjective = 'cmax'";
    sandbox.write(
        "c.toml",
        &format!("algorithms = ['spt']\n[[instances]]\n{tables}\n[[instances]]\nfiles = '{{x}}/*.json'"),
    );
    sandbox.ok("run c.toml --out out");
    let rows = sandbox.table("out/runs.csv");
    assert_eq!(cells(&rows, &["param_u", "objective"]), ["5 6", "20 21", " 2"]);
    assert!(!rows[0].contains_key("param_x"));
}

#[test]
fn claims_take_both_with_their_parameters() {
    let sandbox = with_files();
    sandbox.write("in/gen.sh", GENERATOR);
    let sources = [format!("{COMMAND}\nreplicates = 2"), "files = 'data/n{n}_k{k}_*.json'".to_owned()];
    let cases = [
        ("at_least = '(2*k + 1)/(k + n)'", 0, "worst ratio 1.7500"),
        ("bound = '(2*pmax + pmin)/(pmax + 2*wmax)'", 0, "worst ratio 1.7500"),
        ("optimum = 'k + 2'", 0, "no violation"),
        ("at_least = '8/5'", 1, "lpt gives 9, and the optimum is 6: ratio 1.500000, below 8/5"),
        ("bound = '8/5'", 1, "lpt gives 21, and the optimum is 12"),
        ("bound = '8/5'\nwhere = 'p < 5'", 0, "worst ratio 1.5000"),
        ("bound = 'j'", 2, "unknown name `j`"),
    ];
    for (source, (test, code, text)) in sources.iter().flat_map(|source| cases.map(|case| (source, case))) {
        let algorithm = if test.starts_with("optimum") { "" } else { "algorithm = 'lpt'" };
        sandbox.write("in/c.toml", &format!("[[claims]]\n{algorithm}\n{test}\n{source}"));
        sandbox.run("run in/c.toml --out out", "").expect(code, text);
    }
}

#[test]
fn a_claim_names_an_ambiguous_parameter_and_a_generator_that_fails() {
    let sandbox = Sandbox::new();
    sandbox.write("gen.sh", &format!("[ $1 = 7 ] && exit 5\n{GENERATOR}"));
    let claim = |keys: &str| {
        sandbox.write(
            "c.toml",
            &format!("[[claims]]\nalgorithm = 'lpt'\ncommand = ['sh', 'gen.sh', '{{n}}']\n{keys}"),
        );
        sandbox.run("run c.toml --out out", "")
    };
    claim("bound = 'n'\nn = 2").expect(0, "no violation in 1 instance");
    claim("bound = 'n'\nn = 3").expect(2, "`n` is 2 as a figure of the instance and 3 as a parameter");
    claim("bound = 'n'\nn = [2, 'x']").expect(1, "generator:n=x#0");
    claim("bound = 2\nn = [3, 7]")
        .expect(1, "no violation in 1 instance, worst ratio 1.4000; 1 more passed over")
        .expect(1, "generator:n=7#0: `sh gen.sh 7` ended with exit status: 5");
}
