//! `schedlab table`: its layout, its marks and its errors. `scripts/check_statistics.py` checks its figures.
#![cfg(unix)]

use crate::Sandbox;

/// Under sum-c, the orders of two jobs with the lengths 1 and `long` give `long + 2` and `2 long + 1`.
fn two_jobs(objective: &str, long: u64) -> String {
    format!(r#"{{"objective": "{objective}", "jobs": [{{"p": {long}}}, {{"p": 1}}]}}"#)
}

/// `spt` is optimal, and `lpt` has the ratios 5/4, 3/2 and 7/4. `picky` is `spt`, but fails on the last instance.
fn sweep() -> Sandbox {
    let sandbox = Sandbox::new();
    [2, 4, 10].iter().for_each(|&long| sandbox.write(&format!("in/n{long}.json"), &two_jobs("sum-c", long)));
    sandbox.write("picky.sh", r#"grep -q '"p": 10' && exit 1; echo '{"order": [1, 0]}'"#);
    let config = "algorithms = ['spt', 'lpt']\ninstances = [{files = 'in/*.json'}]\n";
    sandbox.write("c.toml", config);
    sandbox
        .write("picky.toml", &format!("{config}[[external]]\nname = 'picky'\ncommand = ['sh', 'picky.sh']"));
    sandbox.ok("run c.toml --out a");
    sandbox
}

fn table(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.shell(&format!("schedlab table {arguments}")).expect(0, "").stdout.clone()
}

#[test]
fn each_format_has_the_figures_worked_out_by_hand() {
    let sandbox = sweep();
    let csv = |arguments: &str| table(&sandbox, &format!("a --format csv {arguments}"));
    assert_eq!(csv("--rows jobs"), "jobs,spt,lpt\n2,1,1.5\n");
    assert_eq!(
        csv("--rows Algorithm --value 'max(gap)' --value 'SD(ratio)' --value optimal"),
        "Algorithm,max(gap),SD(ratio),optimal\nspt,0,0,3\nlpt,75,0.25,0\n"
    );
    assert_eq!(csv("--rows jobs --where 'best_known>4 AND algorithm = \"LPT\"'"), "jobs,lpt\n2,1.625\n");
    assert_eq!(
        table(&sandbox, "a --rows jobs --format latex"),
        "\\begin{tabular}{lrr}\n\\toprule\njobs & spt & lpt \\\\\n\\midrule\n2 & \\textbf{1.0000} & 1.5000 \\\\\n\\bottomrule\n\\end{tabular}\n"
    );
    assert!(table(&sandbox, "a --rows jobs --value optimal --format latex").contains("\\textbf{3} & 0"));
    assert!(table(&sandbox, "a --rows jobs --decimals 1 --format markdown").contains("| 2    | 1.0 | 1.5 |"));
}

#[test]
fn a_cell_over_fewer_instances_is_marked_in_every_format_and_is_not_the_best() {
    let sandbox = sweep();
    sandbox.run("run picky.toml --out b", "").expect(1, "ended as failed");
    let [text, markdown, latex, csv] =
        ["text", "markdown", "latex", "csv"].map(|format| table(&sandbox, &format!("b --format {format}")));
    for page in [&text, &markdown, &latex, &csv] {
        assert!(["2 of 3", "1 failed", "has findings"].iter().all(|note| page.contains(note)), "{page}");
    }
    assert!(text.contains("1.0000†‡") && latex.contains("& 1.0000\\rlap{$^{\\dagger\\ddagger}$}"), "{latex}");
    // A filter cannot hide that the instances differ.
    assert!(table(&sandbox, "b --where 'status != failed'").contains("1.0000†\n"));
}

#[test]
fn cut_runs_and_unproven_optima_show() {
    let sandbox = Sandbox::new();
    let block = "instances = [{family = 'random', objective = 'sum-wc', jobs = 40}]";
    let config = format!("replicates = 2\nwork_limit = 2000\nalgorithms = ['spt', 'local-search']\n{block}");
    sandbox.run("run - --out a", &config).expect(0, "");
    for format in ["text", "markdown", "latex", "csv"] {
        let page = table(&sandbox, &format!("a --rows jobs --format {format}"));
        assert!(page.contains("A limit cut 2 of these 2 runs") && page.matches("..").count() == 2, "{page}");
    }
    sandbox.run("run - --out b", &format!("reference = {{enabled = false}}\n{config}")).expect(0, "");
    assert!(table(&sandbox, "b").contains(">= 1.0000*"));
    assert!(table(&sandbox, "b --value optimal").contains("0..2*"));
    assert!(table(&sandbox, "b --format csv").contains(",1..inf,"));
}

#[test]
fn several_folders_keep_their_objectives_apart_and_say_where_they_differ() {
    let sandbox = sweep();
    sandbox.write("other.json", &two_jobs("cmax", 2));
    let run = |out: &str, keys: &str| sandbox.run(&format!("run - --out {out}"), keys).expect(0, "").code;
    run("cmax", "algorithms = 'lpt'\ninstances = [{files = 'other.json'}]");
    assert_eq!(
        table(&sandbox, "a cmax --rows jobs --format csv"),
        "measure,jobs,spt,lpt,notes\nsum-c,2,1,1.5,NOTE\ncmax,2,,1,NOTE\n"
            .replace("NOTE", "The folders have different instances.")
    );

    run("part --label few", "algorithms = ['wspt', 'lpt']\ninstances = [{files = 'in/n2.json'}]");
    let text = table(&sandbox, "a part --rows jobs");
    assert!(text.contains("1 of 3") && text.contains("1 runs repeat those of another folder"), "{text}");
    assert!(text.contains("The folders have different instances."));
    let by_label = table(&sandbox, "a part --rows algorithm --columns label --value count --format csv");
    assert!(by_label.contains("\nlpt,3,1,few: Over fewer instances"), "{by_label}");

    // Alone, `lpt` has the best schedules that its folder knows.
    run(
        "blind",
        "algorithms = 'input-order'\nreference = {enabled = false}\ninstances = [{files = 'in/*.json'}]",
    );
    let latex = table(&sandbox, "a blind --rows jobs --format latex");
    assert!(latex.contains("different best") && !latex.contains("textbf"), "{latex}");
}

#[test]
fn the_journal_decides_whatever_else_the_folder_holds() {
    let sandbox = sweep();
    let all = "--rows instance,block --value 'mean(objective)' --value optimal --format csv";
    let whole = table(&sandbox, &format!("a {all}"));
    sandbox
        .shell("cp -r a broken; echo x > broken/runs.parquet; cp -r a bare; rm bare/.runs bare/*.csv")
        .expect(0, "");
    for folder in ["broken", "bare"] {
        assert_eq!(table(&sandbox, &format!("{folder} {all}")), whole);
    }
    sandbox.edit_journal("a", |line| line["objective"] != "21");
    let text = table(&sandbox, "a --rows jobs");
    assert!(text.contains("1.3750†") && text.contains("UNFINISHED: 1 runs are missing"), "{text}");
}

#[test]
fn a_mistake_is_named_with_what_is_valid() {
    let sandbox = sweep();
    let mistakes = [
        ("a --rows size", "unknown key `size`; choose from instance, family, class"),
        ("a --value 'average(ratio)'", "choose from mean(KEY), geomean(KEY)"),
        ("a --value 'mean(ration)'", "choose from ratio, gap,"),
        ("a --value mean", "as in `mean(ratio)`"),
        ("a --value 'mean(algorithm)'", "`spt`, which is no number"),
        ("a --where 'jobs >= 50'", "the filter `jobs >= 50` leaves no run; `jobs` is `2`"),
        ("a --where 'jobs == 2 or jobs == 3'", "cannot read the filter"),
        ("a --where 'jobs => 2'", "cannot read the filter"),
        ("a --where 'algorithm < spt'", "needs a number"),
        ("a --rows jobs --columns jobs", "given twice"),
        ("a --format xlsx", "choose from text, markdown, latex, csv"),
        ("a ./a", "given twice"),
        ("in", "not a result folder"),
    ];
    for (arguments, message) in mistakes {
        sandbox.shell(&format!("schedlab table {arguments}")).expect(2, message);
    }
}

#[test]
fn too_few_pairs_give_no_p_value_and_the_report_says_so() {
    let sandbox = sweep();
    let pair = &sandbox.table("a/pairs.csv")[0];
    let cells =
        ["first", "second", "wins", "mean_difference", "p_value", "p_holm"].map(|column| &pair[column]);
    assert_eq!(cells, ["spt", "lpt", "3", "-0.5", "", ""]);
    assert!(sandbox.read("a/report.html").contains("Too few instances differ for a test against lpt."));

    (11..15).for_each(|long| sandbox.write(&format!("in/n{long}.json"), &two_jobs("sum-c", long)));
    sandbox.ok("run c.toml --out a");
    // Seven wins of seven have the two-sided chance 2/128.
    assert_eq!(sandbox.table("a/pairs.csv")[0]["p_holm"], "0.015625");
    let html = sandbox.read("a/report.html");
    let parts =
        ["Best: spt.", "is significantly better than lpt (p = 0.016)", "<dt>Seed", "<svg", "id=\"tables\""];
    assert!(parts.map(|part| html.find(part).unwrap_or_else(|| panic!("{part}"))).is_sorted());
}

#[test]
fn neither_more_repeats_nor_an_early_stop_make_a_cell_the_best() {
    let sandbox = Sandbox::new();
    let block = "instances = [{family = 'random', objective = 'sum-wc', jobs = 40}]";
    let config = format!("repeats = 3\nwork_limit = 2000\nalgorithms = ['exact', 'local-search']\n{block}");
    sandbox.run("run - --out a", &config).expect(0, "");
    let latex = table(&sandbox, "a --rows jobs --value solved --value 'mean(work)' --format latex");
    assert!(!latex.contains("textbf") && latex.contains("Counts are of runs"), "{latex}");
    assert!(table(&sandbox, "a --where 'algorithm != exat'").contains("No run has the algorithm exat"));
}

#[test]
fn an_infinite_ratio_is_a_loss() {
    let sandbox = Sandbox::new();
    // The optimum is 0, and `lpt` gives `long`.
    for long in 1..=6 {
        let jobs = format!(r#"[{{"p": {long}, "w": 0}}, {{"p": 0}}]"#);
        sandbox.write(&format!("n{long}.json"), &format!(r#"{{"objective": "sum-wc", "jobs": {jobs}}}"#));
    }
    sandbox
        .run("run - --out a", "algorithms = ['lpt', 'spt']\ninstances = [{files = '*.json'}]")
        .expect(0, "");
    let pair = &sandbox.table("a/pairs.csv")[0];
    let cells = ["losses", "mean_difference", "ci_low", "p_value"].map(|column| &pair[column]);
    assert_eq!(cells, ["6", "inf", "", "0.03125"]);
    assert!(sandbox.read("a/report.html").contains("Best: spt."));
    assert!(table(&sandbox, "a").contains("6 left out for an infinite ratio"));
}
