//! Figures, a config's `[[table]]` and `[[plot]]` blocks, and what LaTeX makes of them.
#![cfg(unix)]

use crate::{ROOT, Sandbox};

const SWEEP: &str = "replicates = 6\nalgorithms = ['spt', 'lpt']\n\
    instances = [{family = 'random', objective = 'sum-wc', jobs = [4, 6], supplies = [2, 3]}]\n";
const BLOCKS: &str = "table = [{name = 't', rows = 'jobs,supplies'}]\nplot = [{name = 'p', x = 'jobs'}]\n\
    labels = {spt = 'SPT <ε> 5%', jobs = 'n'}\n";

fn sweep(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", &format!("{SWEEP}{more}"));
    sandbox.ok("run c.toml --out a");
    sandbox
}

#[test]
fn blocks_give_what_the_commands_give_and_follow_their_config() {
    let sandbox = sweep(BLOCKS);
    sandbox
        .shell("rm c.toml a/tables/* a/figures/*; echo mine > a/tables/own.tex; schedlab report a")
        .expect(0, "");
    for (format, ending) in [("latex", "tex"), ("markdown", "md"), ("csv", "csv")] {
        let printed = sandbox.ok(&format!("table a --rows jobs,supplies --format {format}")).stdout;
        assert_eq!(sandbox.read(&format!("a/tables/t.{ending}")), printed);
    }
    assert!(sandbox.read("a/tables/t.tex").contains(r"n & supplies & SPT $<$$\varepsilon$$>$ 5\% & lpt"));
    assert!(sandbox.read("a/tables/t.csv").starts_with("jobs,supplies,spt,lpt\n"));
    assert_eq!(sandbox.read("a/figures/p.svg"), sandbox.ok("plot a --x jobs").stdout);
    sandbox.shell("schedlab plot a --x jobs --out p.PDF; cmp p.PDF a/figures/p.pdf").expect(0, "");

    sandbox.run("run - --out a", SWEEP).expect(0, "");
    assert_eq!(sandbox.shell("ls a/tables a/figures").stdout, "a/figures:\n\na/tables:\nown.tex\n");
}

#[test]
fn a_mistake_in_a_block_is_refused_before_any_run() {
    let sandbox = Sandbox::new();
    let mistakes = [
        ("[[table]]\nrows = 'size'", "c.toml:4: table: unknown key `size`; choose from"),
        ("[[table]]\nvalue = 'best(ratio)'", "unknown statistic `best`"),
        ("[[table]]\nwhere = 'jobs'", "cannot read the filter"),
        ("[[table]]\nname = '../x'", "cannot name a file"),
        ("[[table]]\nname = 'a'\n[[table]]\nname = 'A'", "another one has the name"),
        ("[[plot]]\ny = 'count'", "`x` is missing"),
        ("[[plot]]\nx = 'jobs'\ncolour = 'red'", "unknown key `colour`"),
        ("[labels]\nspt = ['a']", "spt: expected a string"),
    ];
    for (block, message) in mistakes {
        sandbox.write("c.toml", &format!("{SWEEP}{block}"));
        sandbox.run("run c.toml --out a", "").expect(2, message);
        assert!(!sandbox.path("a").exists());
    }
    // Only the runs show this one, and they are kept.
    sandbox.write("c.toml", &format!("{SWEEP}[[table]]\nwhere = 'jobs > 6'"));
    sandbox
        .run("run c.toml --out a", "")
        .expect(2, "[[table]] `table-1`: the filter `jobs > 6` leaves no run");
    assert_eq!(sandbox.table("a/runs.csv").len(), 48);
}

#[test]
fn lines_have_bands_and_differ_without_colour() {
    let sandbox = sweep("");
    let svg = sandbox.ok("plot a --x jobs --by algorithm,supplies").stdout;
    assert_eq!(svg.matches("<polygon").count(), 4);
    let dashes = svg.split("stroke-dasharray=\"").skip(1).map(|rest| rest.split('"').next());
    assert_eq!(std::collections::HashSet::<_>::from_iter(dashes).len(), 4);
    assert!(svg.contains("lpt, supplies = 3") && svg.contains("95% confidence"));
    assert!(!sandbox.ok("plot a --x jobs --y max(gap)").stdout.contains("<polygon"));
    assert_eq!(sandbox.shell("ls a/plots/parameters-*").stdout.lines().count(), 2);

    sandbox.run("plot a --x family --log-x", "").expect(2, "needs positive numbers");
    sandbox.run("plot a --x jobs --out f.png", "").expect(2, "ends in .pdf or .svg");
    sandbox.shell("echo text > f.pdf; schedlab plot a --x jobs --out f.pdf").expect(2, "is not overwritten");
    sandbox
        .shell("schedlab run c.toml --out a --label 版; schedlab plot a --x label --out g.pdf")
        .expect(2, "has no `版`");
}

#[test]
fn a_logarithmic_axis_spaces_equal_factors_equally() {
    let sandbox = Sandbox::new();
    sandbox
        .run("run - --out a", "algorithms = 'lpt'\ninstances = [{family = 'random', jobs = [2, 4, 8]}]")
        .expect(0, "");
    let svg = sandbox.ok("plot a --x jobs --y max(jobs) --log-x --log-y").stdout;
    let path = svg.split(" d=\"M").nth(1).unwrap().split('"').next().unwrap();
    let pixels: Vec<i32> = path.split(['L', ' ']).map(|pixel| pixel.parse().unwrap()).collect();
    for axis in 0..2 {
        let [first, second] = [0, 2].map(|start| pixels[axis + start + 2] - pixels[axis + start]);
        assert!(first.abs() > 90 && (first - second).abs() <= 2, "{pixels:?}");
    }
}

#[test]
fn a_line_runs_through_the_values_of_an_algorithms_parameter() {
    let sandbox = Sandbox::new();
    let algorithms = "algorithms = ['spt', 'makespan-ptas:eps=1/2', 'makespan-ptas:eps=1/3']";
    let config = format!("{algorithms}\ninstances = [{{family = 'random', objective = 'cmax', jobs = 4}}]");
    sandbox.run("run - --out a", &config).expect(0, "");
    let svg = sandbox.ok("plot a --x eps").stdout;
    assert!(svg.contains("\nmakespan-ptas\n") && svg.contains("Runs without eps are left out"), "{svg}");
    assert!(svg.find("\n1/3\n").unwrap() < svg.find("\n1/2\n").unwrap());

    // Two spellings of one value must not give a line two points above each other.
    for (jobs, spec) in [(4, "knapsack-fptas"), (5, "knapsack-fptas:eps=0.1")] {
        let block = format!("{{family = 'random', objective = 'cmax', supplies = 2, jobs = {jobs}}}");
        sandbox
            .run(&format!("run - --out {jobs}"), &format!("algorithms = '{spec}'\ninstances = [{block}]"))
            .expect(0, "");
    }
    sandbox.ok("plot 4 5 --x eps").expect(0, "\nknapsack-fptas:eps=0.1\n");
}

/// Builds a document, which must have no overfull box and no warning, and returns its text.
fn typeset(sandbox: &Sandbox, file: &str) -> String {
    let log =
        sandbox.shell(&format!("pdflatex -halt-on-error -interaction=nonstopmode -jobname=built {file}"));
    log.expect(0, "Output written");
    assert!(!log.stdout.contains("Overfull") && !log.stdout.contains("warning"), "{file}: {}", log.stdout);
    sandbox.shell("pdftotext -layout built.pdf -").stdout
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn the_example_is_an_article_of_two_pages_whose_figure_has_its_font() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("cp -r '{ROOT}/examples' .; schedlab run examples/article.toml")).expect(0, "");
    assert!(sandbox.read("examples/article.toml").lines().count() <= 30);
    let text = typeset(&sandbox, "examples/article.tex");
    let pages: Vec<_> = text.split_terminator('\u{c}').collect();
    assert!(pages.len() == 2 && pages[0].contains("Insert") && pages[1].contains("mean gap (%)"), "{text}");
    let fonts = sandbox.shell("pdffonts runs/article/figures/gaps.pdf | tail -n +3").stdout;
    assert!(
        fonts.lines().count() == 1 && fonts.contains("DejaVuSans") && fonts.contains("yes yes yes"),
        "{fonts}"
    );
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn every_summary_fits_an_article() {
    let sandbox = sweep(BLOCKS);
    let (name, key) = ("W".repeat(150), "p+".repeat(60));
    let block =
        "{family = 'thesis', jobs = [9, 30], supplies = [2, 3], resources = [1, 2], machines = [1, 2]}";
    let algorithms = format!("algorithms = ['edd', 'local-search', 'list:key={key}d', 'knapsack-fptas']");
    sandbox.write(
        "wide.toml",
        &format!("name = '{name}'\nwork_limit = 3000\n{algorithms}\ninstances = [{block}]"),
    );
    sandbox
        .shell(
            "schedlab run wide.toml --out wide; schedlab reproduce tight-families hardness hashimoto-mizuno",
        )
        .expect(0, "");
    sandbox
        .shell("schedlab table wide --rows jobs --where 'algorithm = local-search' --format latex > cut.tex")
        .expect(0, "");
    let inputs = ["wide", "runs/tight-families", "runs/hardness", "runs/hashimoto-mizuno"]
        .map(|folder| format!("\\input{{{folder}/summary}}"))
        .concat();
    for size in ["10pt", "12pt"] {
        let body = format!("{inputs}\n\n\\noindent\\input{{a/tables/t}}\n\n\\noindent\\input{{cut}}");
        let opening = format!("\\documentclass[{size}]{{article}}\\usepackage{{booktabs}}");
        sandbox.write("paper.tex", &format!("{opening}\\begin{{document}}{body}\\end{{document}}"));
        let text = typeset(&sandbox, "paper.tex");
        assert!(
            ["guarantee", "verdict", "not applicable", "A limit cut"].iter().all(|part| text.contains(part))
        );
    }
    typeset(&sandbox, "wide/summary.tex");
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn common_signs_in_a_label_are_set() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['spt']\n[[instances]]\nfamily = 'random'\njobs = 4\n[labels]\nspt = 'A–B’s n² µs — “x” 5° ½ …'");
    sandbox.shell("schedlab run s.toml; schedlab table runs/s --format latex > t.tex").expect(0, "");
    sandbox.write(
        "paper.tex",
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}",
    );
    let text = typeset(&sandbox, "paper.tex");
    assert!(text.contains("A–B’s n2") && !text.contains("U+"), "{text}");
}
