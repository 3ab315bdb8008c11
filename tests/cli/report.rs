//! `report.html`, the plots, and names that look like markup.
#![cfg(unix)]

use crate::Sandbox;

const NAME: &str = "=a_b&c%<script>|{^~\\β";

/// A sweep with an oddly named program that fails on one instance, which leaves cells empty.
fn odd_sweep() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "x.sh",
        r#"grep -q '"p": 10,' && echo '{"order": [0, 1]}' || { echo '</li><img src=x>' >&2; exit 1; }"#,
    );
    let external = format!("[[external]]\nname = '{NAME}'\ncommand = ['sh', 'x.sh']");
    let top = "name = 'a_b&c%'\ndescription = '# [x] <b> $ é'\nalgorithms = ['input-order', 'lpt']";
    sandbox.write(
        "c.toml",
        &format!("{top}\n[[instances]]\nfamily = 'tight-list'\nsize = [10, 100]\n{external}"),
    );
    sandbox.run("run c.toml --out out", "").expect(1, "6 rows");
    sandbox
}

#[test]
fn the_report_is_one_offline_file_with_every_part() {
    let sandbox = odd_sweep();
    let html = sandbox.read("out/report.html");
    for part in ["tables", "ratios", "tight", "runtime", "profiles", "pairs", "worst"] {
        assert!(html.contains(&format!("<h2 id=\"{part}\">")), "{part}");
    }
    // `lpt` is better than `input-order` on both instances, and the program ties with that on one.
    assert!(html.contains("<tr><td>input-order</td><td class=\"figure\"></td><td class=\"figure\">0 / 0 / 2</td><td class=\"figure\">1 / 1 / 0</td>"));
    assert!(
        html.contains("input-order: cmax = 201")
            && html.contains("optimal: cmax = 101")
            && html.contains("guarantee 2")
    );
    assert!(!html.replace("http://www.w3.org/2000/svg", "").contains("http") && !html.contains("<link"));
    assert_eq!(std::fs::read_dir(sandbox.path("out/plots")).unwrap().count(), html.matches("<svg").count());
}

#[test]
fn names_and_messages_stay_text() {
    let sandbox = odd_sweep();
    let html = sandbox.read("out/report.html");
    assert!(html.matches("<script").count() == 1 && !html.contains("<img") && !html.contains("<b>"));
    assert!(sandbox.read("out/summary.md").contains("\\# \\[x\\] \\<b> \\$ é\n"));
    assert!(sandbox.read("out/summary.md").contains(r"| =a\_b\&c%\<script>\|{^\~\\β "));
    assert!(sandbox.read("out/summary.tex").contains(r"=a\_b\&c\%$<$script$>$$|$\{"));
    for table in ["runs", "summary", "comparison"] {
        assert!(
            sandbox
                .table(&format!("out/{table}.csv"))
                .iter()
                .any(|row| row["algorithm"] == format!("'{NAME}")),
            "{table}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_by_itself_and_inside_a_paper() {
    let sandbox = odd_sweep();
    assert!(sandbox.read("out/summary.tex").contains(" & -- & "));
    sandbox.write("paper.tex", "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\\input{out/summary}The end.\\end{document}");
    for file in ["out/summary.tex", "paper.tex"] {
        sandbox
            .shell(&format!("pdflatex -halt-on-error -interaction=nonstopmode {file}"))
            .expect(0, "Output written");
    }
}

#[test]
fn solve_draws_the_schedule_beside_the_optimal_one() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("schedlab generate tight-list size=10 | schedlab solve - -a input-order --gantt list.svg")
        .expect(0, "21");
    let svg = sandbox.read("list.svg");
    assert!(
        svg.contains("input-order: cmax = 21")
            && svg.contains("optimal: cmax = 11")
            && svg.matches("stock").count() == 2
    );
    sandbox.write("i.svg", &sandbox.ok("generate thesis").stdout);
    sandbox.run("solve i.svg --gantt i.svg", "").expect(2, "is not overwritten");
    // These times are beyond the floats.
    sandbox.shell("schedlab generate tight-non-idling size=300 beta=100 | schedlab solve - -a ectf --no-reference --gantt far.svg").expect(0, "");
    assert!(sandbox.read("far.svg").contains("time, in units of 1e603"));
}

#[test]
fn a_character_that_xml_lacks_is_left_out_of_a_picture() {
    let sandbox = Sandbox::new();
    let instance = r#"{"objective": "cmax", "jobs": [{"p": 1, "name": "a\ufffeb\uffffc"}]}"#;
    sandbox.run("solve - --gantt g.svg", instance).expect(0, "");
    assert!(sandbox.read("g.svg").contains("a b c"));
}

#[test]
fn every_table_marks_the_runs_that_a_limit_has_cut() {
    let sandbox = Sandbox::new();
    let block = |keys: &str| format!("[[instances]]\nfamily = 'thesis'\njobs = 40\nsupplies = 2\n{keys}\n");
    let blocks = [
        block("algorithms = ['local-search', 'spt']\nobjective = 'sum-wc'\nwork_limit = 2000"),
        block("algorithms = ['knapsack-fptas', 'spt']\nobjective = 'cmax'\nmemory_limit = '100B'"),
    ];
    sandbox.write("c.toml", &format!("replicates = 2\n{}", blocks.concat()));
    let text = sandbox.ok("run c.toml --out out").stdout;
    let runs = sandbox.table("out/runs.csv");
    let summary = sandbox.table("out/summary.csv");
    for (line, limit) in summary.iter().step_by(2).zip(["work", "memory"]) {
        let count = runs
            .iter()
            .filter(|run| run["algorithm"] == line["algorithm"] && run["stopped_by"] == limit)
            .count();
        assert!(count > 0 && line[&format!("cut_by_{limit}")] == count.to_string(), "{line:?}");
        for page in [&text, &sandbox.read("out/summary.md"), &sandbox.read("out/summary.tex")] {
            assert!(page.contains(&format!("{count} cut by the {limit} limit")), "{page}");
        }
        let caption = format!("{count} of {} by the {limit} limit", line["algorithm"]);
        let html = sandbox.read("out/report.html");
        assert!(html.split("<h2 id=\"pairs\">").nth(1).unwrap().contains(&caption));
    }
    assert!(text.contains("optimum known") && !text.contains(" proven "), "{text}");
}

#[test]
fn a_gantt_chart_has_the_format_of_its_name() {
    let sandbox = Sandbox::new();
    let solve = |name: &str| {
        sandbox.shell(&format!("schedlab generate thesis jobs=4 | schedlab solve - --gantt {name}"))
    };
    solve("chart.pdf").expect(0, "");
    assert!(std::fs::read(sandbox.path("chart.pdf")).unwrap().starts_with(b"%PDF"));
    solve("chart.png").expect(2, "ends in .pdf or .svg");
}
