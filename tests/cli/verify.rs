//! `verify`: honest folders pass, and each edit is found and named.
#![cfg(unix)]

use std::fs;

use serde_json::{Value, json};

use crate::{Output, ROOT, Sandbox};

/// The optimum is 6: only one job can start before 4. With the short job first, the long one ends at 7.
const TWO_JOBS: &str = r#"{"objective": "cmax", "jobs": [{"p": 2, "a": [1]}, {"p": 3, "a": [1]}],
    "supplies": [{"time": 0, "amounts": [1]}, {"time": 4, "amounts": [1]}]}"#;

/// Five instances from a file, a family and a generator. Certificates do not cover the generator's objective.
const MIXED: &str = r#"
algorithms = ["spt"]
replicates = 2
reference.certify = true

[[instances]]
files = "two.json"

[[instances]]
family = "thesis"
jobs = 5

[[instances]]
command = ["sh", "tools/draw.sh", "{replicate}"]
files = "tools/*.sh"

[[external]]
name = "mine"
command = ["sh", "mine.sh", "answer.txt"]
files = ["mine.sh", "answer.txt"]

[[table]]
rows = ["folder", "label"]
"#;

/// Its scripts leave a line in `calls` each time. `mine` fails on the family's instances, which have five jobs.
fn mixed() -> Sandbox {
    let sandbox = Sandbox::new();
    let count = format!("echo >> '{}'", sandbox.path("calls").display());
    let instance = r#"{\"objective\": \"sum-c\", \"jobs\": [{\"p\": 1$1}, {\"p\": 3}]}"#;
    sandbox.write("project/tools/draw.sh", &format!("{count}; echo \"{instance}\""));
    sandbox.write("project/mine.sh", &format!("{count}; cat $1"));
    sandbox.write("project/answer.txt", r#"{"order": [0, 1]}"#);
    sandbox.write("project/two.json", TWO_JOBS);
    sandbox.write("project/mixed.toml", MIXED);
    let sweep = sandbox.run("run project/mixed.toml --out out", "");
    sweep.expect(1, "Optima: 5 proven, of which 3 certified.\n  2 not certified: ");
    sandbox
}

/// `spt` and the reference on [`TWO_JOBS`].
fn small(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("two.json", TWO_JOBS);
    sandbox.write("small.toml", &format!("algorithms = ['spt']\n{keys}\n[[instances]]\nfiles = 'two.json'"));
    sandbox.ok("run small.toml --out out");
    sandbox
}

/// Verifies a copy of `out` after a script has run in it.
fn edited(sandbox: &Sandbox, script: &str) -> Output {
    sandbox.shell(&format!("rm -rf copy; cp -R out copy; cd copy; {script}")).expect(0, "");
    sandbox.run("verify copy", "")
}

fn counts(sandbox: &Sandbox, folder: &str) -> Value {
    let json = sandbox.ok(&format!("verify {folder} --json")).json();
    assert_eq!((&json["verified"], &json["findings"]), (&json!(true), &json!([])));
    json!([json["instances"], json["proven"], json["certified"]])
}

/// Lets the reference of [`small`] claim that the order of `spt` is optimal.
fn raise_the_optimum(line: &mut Value) -> bool {
    if line["algorithm"] == "exact" {
        (line["objective"], line["lower_bound"], line["plan"]) =
            (json!("7"), json!("7"), json!({"order": [0, 1]}));
    }
    true
}

#[test]
fn an_honest_folder_passes_after_a_move_and_nothing_is_run_or_written() {
    let sandbox = mixed();
    let state = "find . -printf '%p %s %T@\\n' | sort";
    sandbox.shell("mv out \"it's moved\"; ln -s \"it's moved\" link").expect(0, "");
    let before = sandbox.shell(state).stdout;
    assert_eq!(counts(&sandbox, "link"), json!([5, 5, 3]));
    sandbox
        .ok("verify link")
        .expect(0, "10: 8 with a checked schedule, and 2 recorded as failed or invalid")
        .expect(0, "5 proven: 3 certified, 2 only proven and not certified");
    assert_eq!(sandbox.shell(state).stdout, before);
}

#[test]
fn a_changed_instance_is_named() {
    let sandbox = mixed();
    edited(&sandbox, "sed -i 's/\"p\": *3/\"p\": 4/' $(grep -l cmax instances/*)")
        .expect(1, ".json: it has changed since the sweep began");
    edited(&sandbox, "rm $(grep -l cmax instances/*)").expect(1, ".json: No such file");
    edited(&sandbox, "sed -i 's/11/12/' instances/generator-1-*.json")
        .expect(1, "generator#1: instances/generator-1-")
        .expect(1, "and the runs were made on");
    edited(&sandbox, "rm instances/generator-0-*.json").expect(1, ".json: missing");
    edited(&sandbox, "sed -i 's/\"seed\": 0/\"seed\": 1/' manifest.json")
        .expect(1, "its seed gives the instance");
}

#[test]
fn a_changed_journal_is_named_by_its_line() {
    let sandbox = small("");
    let journal = |edit: &str| edited(&sandbox, &format!("sed -i '{edit}' journal/*"));
    journal(r#"/"spt"/s/\[0,1\]/[1,0]/"#)
        .expect(1, ".jsonl:")
        .expect(1, "its objective is not that of its schedule");
    journal(r#"/"spt"/s/\[0,1\]/[0,0]/"#).expect(1, "its schedule is invalid");
    journal(r#"s/"lower_bound":"6"/"lower_bound":"5"/"#).expect(1, "its status does not fit its figures");
    journal(r#"s/"lower_bound":"6"/"lower_bound":"5"/; s/optimal/feasible/"#)
        .expect(1, "runs.csv:2: the column `best_bound` has `6`, and the runs give `5`");
    journal("/\"spt\"/d").expect(1, "two.json: the journal has no sound run of spt");
    journal("$a nonsense").expect(1, ".jsonl:3: unreadable");
    // No table shows this.
    journal("s/\"family\":\"file\"/\"family\":\"mine\"/")
        .expect(1, "has changed since the tables were written");
}

#[test]
fn a_changed_or_missing_table_is_named() {
    let sandbox = small("[[table]]\nname = 'main'\n[[plot]]\nname = 'curve'\nx = 'jobs'");
    // The ratio of `spt` is 7/6.
    let tables = ["runs.csv", "summary.csv", "comparison.csv", "tables/main.csv"];
    let pages = ["summary.md", "summary.tex", "report.html", "tables/main.tex", "tables/main.md"];
    let all =
        edited(&sandbox, &format!("sed -i 's/1\\.166/1.066/' {} {}", tables.join(" "), pages.join(" ")));
    for file in tables.iter().chain(&pages) {
        let named = all.stderr.lines().find(|line| line.starts_with(&format!("finding: {file}:")));
        assert!(
            named.is_some_and(|line| line.contains("1.066") && line.contains("1.166")),
            "{file}: {}",
            all.stderr
        );
    }
    edited(
        &sandbox,
        "sed -i 2p runs.csv; echo >> figures/curve.pdf; rm pairs.csv; cp figures/*.svg plots/worst-9.svg",
    )
    .expect(1, "runs.csv: it has 2 rows, and the runs give 1")
    .expect(1, "figures/curve.pdf: it is not the figure")
    .expect(1, "pairs.csv: missing")
    .expect(1, "plots/worst-9.svg: the runs give no such file");
    edited(&sandbox, "sed -i '1s/verdict/verified/' runs.csv; truncate -s 100 runs.parquet")
        .expect(1, "it lacks the column `verdict`")
        .expect(1, "runs.parquet: unreadable");
    edited(&sandbox, "echo mine > tables/mine.tex").expect(0, "not derived from the runs: tables/mine.tex");

    sandbox.shell("cp out/runs.parquet .").expect(0, "");
    sandbox.edit_journal("out", raise_the_optimum);
    sandbox.ok("report out");
    edited(&sandbox, "cp ../runs.parquet .")
        .expect(1, "runs.parquet: row 1: the column `best_known` has `6`, and the runs give `7`");
}

#[test]
fn an_optimum_that_is_raised_everywhere_is_shown_by_a_certificate_or_a_schedule() {
    let sandbox = small("reference.certify = true");
    assert_eq!(counts(&sandbox, "out"), json!([1, 1, 1]));
    let honest = sandbox.journal("out").concat();
    sandbox.edit_journal("out", raise_the_optimum);
    sandbox.ok("report out");
    sandbox
        .run("verify out", "")
        .expect(1, "it proves the bound 6, and not the optimum 7")
        .expect(1, "0 certified");
    let raised = edited(&sandbox, "sed -i -E 's/(\"bound\": *\")6/\\17/' certificates/*");
    assert!(!raised.expect(1, "two.json: certificates/").stderr.contains("it proves the bound"));
    edited(&sandbox, "rm certificates/*").expect(1, "missing, although the config asks for it");
    sandbox.write("out/discarded/0-0.jsonl", &honest);
    sandbox.run("verify out", "").expect(1, "the lower bound is 7, but the schedule in discarded/0-0.jsonl:");
    sandbox.write("out/journal/0-0.jsonl", &honest);
    sandbox.run("verify out", "").expect(1, "the lower bound is 7, but the schedule in journal/0-0.jsonl:");
    fs::remove_file(sandbox.path("out/journal/0-0.jsonl")).unwrap();
    sandbox.run("run small.toml --out out", "").expect(1, "has met a better schedule");
}

#[test]
fn a_damaged_or_foreign_certificate_does_not_count() {
    let sandbox = mixed();
    edited(&sandbox, "truncate -s 30 certificates/*.json").expect(1, "5 proven: 0 certified");
    edited(&sandbox, "set -- certificates/*.json; cp $1 $2").expect(1, "5 proven: 2 certified");
    edited(&sandbox, "set -- certificates/*.json; cp $1 certificates/0123456789abcdef0123456789abcdef.json")
        .expect(1, "it belongs to no instance of the folder");
    sandbox.shell("truncate -s 30 out/certificates/*.json").expect(0, "");
    sandbox.run("run project/mixed.toml --out out", "").expect(1, "the certificate is sought again");
    assert_eq!(counts(&sandbox, "out"), json!([5, 5, 3]));
}

#[test]
fn certificates_come_later_and_in_shards_without_a_new_run() {
    let sandbox = Sandbox::new();
    let config = "algorithms = ['edd']\nreplicates = 4\n[[instances]]\nfamily = 'thesis'\njobs = 6\n";
    sandbox.write("s.toml", config);
    sandbox.ok("run s.toml --out out --shard 0/2 --label first");
    sandbox
        .run("verify out", "")
        .expect(1, "#1: the journal has no sound run of edd, exact")
        .expect(1, "no tables");
    // A kill leaves half a line.
    sandbox.shell("set -- out/journal/*; printf '{\"inst' >> $1").expect(0, "");
    sandbox.ok("run s.toml --out out");
    assert_eq!(counts(&sandbox, "out"), json!([4, 4, 0]));

    let journal = sandbox.journal("out");
    sandbox.write("s.toml", &format!("{config}reference.certify = true"));
    sandbox
        .ok("run s.toml --out out --dry-run --threads 1")
        .expect(0, "0 runs; at worst, with every run at its limit, 40 s");
    sandbox.ok("run s.toml --out out --shard 0/2").expect(0, "2 proven, of which 2 certified");
    sandbox.ok("run s.toml --out out --shard 1/2");
    sandbox.ok("report out");
    assert_eq!(counts(&sandbox, "out"), json!([4, 4, 4]));
    assert_eq!(sandbox.journal("out"), journal);
    assert!(sandbox.read("out/manifest.json").contains(r#""label": "first""#));
}

#[test]
fn twins_and_limits_give_the_tables_that_a_reader_derives() {
    let sandbox = Sandbox::new();
    let block = "[[instances]]\nfamily = 'thesis'\njobs = 12\nresources = 3";
    sandbox.write("a.json", TWO_JOBS);
    sandbox.write("b.json", TWO_JOBS);
    let config = format!(
        "algorithms = ['spt']\n[[instances]]\nfiles = '?.json'\n{block}\nreference.work_limit = 1\n\
         {block}\nalgorithms = ['edd']\n{block}\nsupplies = 5\nreference.work_limit = 1"
    );
    sandbox.write("s.toml", &config);
    sandbox.ok("run s.toml --out out");
    // The second block takes the proof of the third, and the last has none.
    assert_eq!(counts(&sandbox, "out"), json!([5, 4, 0]));
    sandbox.write(
        "s.toml",
        "[[instances]]\nfiles = '?.json'\n[[external]]\nname = 'failing'\ncommand = ['false']",
    );
    sandbox.run("run s.toml --out failed", "").expect(1, "failing ended as failed");
    assert_eq!(counts(&sandbox, "failed"), json!([2, 2, 0]));
}

#[test]
fn a_released_folder_has_sound_runs_and_its_cells_are_compared() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cp -R '{ROOT}/tests/compatibility/v1/sweep' out")).expect(0, "");
    // Its maxima were taken over single repeats.
    sandbox
        .run("verify out", "")
        .expect(3, "instances  14")
        .expect(3, "from the runs: comparison.csv, summary.csv;");
    edited(&sandbox, "sed -i '2s/,268,/,267,/' runs.csv")
        .expect(1, "runs.csv:2: the column `objective` has `267`, and the runs give `268`");
}

#[test]
fn a_table_that_differs_is_never_verified_whichever_release_wrote_it() {
    let (sandbox, other) = (
        small("[[table]]\nname = 'main'"),
        r#"sed -i 's/"version": "[^"]*"/"version": "0.0.9"/' manifest.json"#,
    );
    edited(&sandbox, other).expect(0, "small: verified");
    edited(&sandbox, &format!("{other}; sed -i 's/1\\.166/1.066/' tables/main.tex"))
        .expect(3, "tables/main.tex; `schedlab report` writes them again");
    sandbox.ok("report copy");
    sandbox.ok("verify copy");
}

#[test]
fn what_is_no_sweep_is_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cp -R '{ROOT}/tests/compatibility/v1' old; echo no > a.tar.gz")).expect(0, "");
    for (arguments, cause) in [
        ("nowhere", "nowhere: No such file"),
        ("old/data", "it has no manifest.json"),
        ("old", "verify each by itself: claims, sweep"),
        ("old/claims", "`schedlab run claims.toml` checks the claims again"),
        ("old/data/n2.json", "neither a result folder nor"),
        ("a.tar.gz", "a.tar.gz: cannot be unpacked"),
        ("old/sweep --archive a.zip", "must end in .tar.gz"),
        ("old/sweep --archive old/sweep/a.tar.gz", "would lie in the result folder"),
    ] {
        sandbox.run(&format!("verify {arguments}"), "").expect(2, cause);
    }
}

#[test]
fn an_archive_is_verified_alone_and_holds_the_scripts_that_ran() {
    let (sandbox, elsewhere) = (mixed(), Sandbox::new());
    sandbox.ok("verify out --archive a.tar.gz");
    fs::copy(sandbox.path("a.tar.gz"), elsewhere.path("a.tar.gz")).unwrap();
    sandbox.shell("mv project moved; echo >> moved/mine.sh; rm moved/answer.txt").expect(0, "");
    sandbox
        .run("verify out --archive b.tar.gz --config moved/mixed.toml", "")
        .expect(1, "with 2 findings")
        .expect(1, "mine.sh: it has changed since the runs")
        .expect(1, "answer.txt: missing in `moved`");
    sandbox.ok("verify b.tar.gz").expect(0, "what the archive lacks: mine.sh");
    drop(sandbox);

    let names = elsewhere.shell("tar xzf a.tar.gz; cd out/source; find * -type f | sort").stdout;
    assert_eq!(names, "answer.txt\nmine.sh\nmixed.toml\ntools/draw.sh\n");
    assert_eq!(
        [counts(&elsewhere, "out"), counts(&elsewhere, "a.tar.gz")],
        [json!([5, 5, 3]), json!([5, 5, 3])]
    );
    elsewhere
        .shell("head -c 3000 a.tar.gz > cut.tgz; schedlab verify cut.tgz")
        .expect(2, "cut.tgz: cannot be unpacked");
    let contents: Value = serde_json::from_str(&elsewhere.read("out/archive.json")).unwrap();
    let drawn = contents["instances"]["thesis:jobs=5#1"].as_str().unwrap();
    assert_eq!(
        elsewhere.read(&format!("out/{drawn}")),
        elsewhere.ok("generate thesis jobs=5 --replicate 1").stdout
    );
    edited(&elsewhere, &format!("sed -i s/lmax/cmax/ {drawn}; echo >> source/mine.sh"))
        .expect(1, "it is not the instance with this hash")
        .expect(1, "source/mine.sh: it has changed since it was packed");
}
