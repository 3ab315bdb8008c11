//! Configs of claims.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use schedlab::algorithms::{Entry, Outcome};
use schedlab::model::Problem;

use crate::faults::Faulty;
use crate::{ROOT, Sandbox, read_table};

#[test]
fn the_papers_claims_come_out_as_committed() {
    let sandbox = Sandbox::new();
    sandbox.run("reproduce claims", "").expect(0, "Table 6.1").expect(0, "Refuted: det-theorem-12");
    let verdicts = |path: &Path| {
        read_table(path)
            .into_iter()
            .map(|row| ["claim", "verdict", "instances", "evidence"].map(|column| row[column].clone()))
            .collect::<Vec<_>>()
    };
    let (ours, committed) = (
        verdicts(&sandbox.path("runs/claims/summary.csv")),
        verdicts(&Path::new(ROOT).join("results/claims/summary.csv")),
    );
    if cfg!(feature = "mip") {
        assert_eq!(ours, committed, "`scripts/renew-results claims` renews them");
    }
    let solved = sandbox.ok("solve runs/claims/counterexamples/gk-row-3.json -a spt --json").json();
    assert!(solved["ratio_low"].as_f64().unwrap() > 1.0);
}

#[test]
fn the_errata_and_the_readme_have_the_classes_and_counts_of_the_config() {
    let read = |path: &str| std::fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
    let (config, errata) = (read("configs/claims.toml"), read("docs/errata.md"));
    let config = toml::de::DeTable::parse(&config).unwrap().into_inner();
    let mut classes = BTreeMap::new();
    for claim in config["claims"].get_ref().as_array().unwrap().iter() {
        let text = |key| claim.get_ref().get(key).and_then(|value| value.get_ref().as_str());
        if text("expect") == Some("refuted") {
            classes.insert(text("name").unwrap(), text("class").expect("it needs a class").to_owned());
        }
    }

    let (mut listed, mut counts) = (BTreeMap::new(), BTreeMap::new());
    for section in errata.split("\n## ").skip(1) {
        let class = section.lines().next().unwrap().trim_end_matches('s');
        for entry in section.split("\n### ").skip(1) {
            assert!(entry.contains(&format!("\n\n**{class}** ")), "it does not name its class: {entry}");
            let name = entry.split_once("--claim ").unwrap().1.lines().next().unwrap();
            assert_eq!(listed.insert(name, class.to_lowercase()), None, "{name} is listed twice");
            *counts.entry(class).or_insert(0) += 1;
        }
    }
    assert_eq!(listed, classes);
    for (class, count) in &counts {
        let row = format!("| [{class}](#{}s) | {count} |", class.to_lowercase());
        assert!(errata.contains(&row), "the errata lack {row}");
    }
    let headline = format!("{} stated results or procedures fail", counts["Failure"]);
    assert!(errata.contains(&format!("**{headline}**")));
    assert!(read("README.md").contains(&format!("[{headline}]")));
}

#[test]
fn only_a_failure_is_called_refuted_and_our_claims_are_counted_apart() {
    let check = |keys: &str| {
        let sandbox = Sandbox::new();
        let lpt = "[[claims]]\nalgorithm = 'lpt'\nfamily = 'tight-lpt'";
        sandbox.write("c.toml", &format!("{lpt}\nbound = 1\n{keys}\n{lpt}\nbound = 2\nours = true"));
        (sandbox.run("run c.toml --out out", ""), sandbox)
    };
    for (class, heading, count) in [
        ("failure", "Refuted", "1 refuted"),
        ("slip", "Slip", "1 slip"),
        ("assumption", "Outside the text's assumptions", "1 outside the text's assumptions"),
    ] {
        let (run, sandbox) = check(&format!("expect = 'refuted'\nclass = '{class}'"));
        run.expect(0, &format!("1 claim: {count}; 1 claim of ours: 1 without violation."));
        let page = sandbox.read("out/summary.md");
        assert!(page.contains(&format!("## {heading}: claim-1")), "{page}");
        assert_eq!(page.contains("refuted"), class == "failure", "{page}");
        let rows = sandbox.table("out/summary.csv");
        assert_eq!(["verdict", "class", "ours"].map(|column| &rows[0][column]), ["refuted", class, "false"]);
        assert_eq!(["class", "ours"].map(|column| &rows[1][column]), ["", "true"]);
    }
    check("class = 'slip'").0.expect(2, "c.toml:5: class: it goes with `expect = \"refuted\"`");
    check("expect = 'refuted'\nclass = 'typo'").0.expect(2, "failure, slip, assumption");
}

#[test]
fn a_broken_algorithm_is_caught_by_its_claim() {
    /// Smith's rule, but for the two last jobs once there are four.
    fn smith(problem: &Problem, is_broken: bool) -> Outcome {
        let (jobs, mut order) = (problem.jobs(), Vec::from_iter(0..problem.jobs().len()));
        order.sort_by_key(|&job| &jobs[job].processing_time / &jobs[job].weight);
        if is_broken && jobs.len() >= 4 {
            order.swap(jobs.len() - 2, jobs.len() - 1);
        }
        Outcome::new(problem.list_schedule(&order))
    }
    let sandbox = Sandbox::new();
    sandbox.write(
        "smith.toml",
        "hunt = 500\n[[claims]]\nname = 'optimal'\nalgorithm = 'smith'\nbound = 1\nresources = 0\njobs = 6",
    );
    let check = |run| sandbox.run_with(Entry::new("smith", Faulty(run)), "run ./smith.toml --out ./out");
    assert_eq!(check(|problem| smith(problem, true)), ExitCode::from(1));
    assert_eq!(sandbox.read("out/counterexamples/optimal.json").matches("\"p\"").count(), 4);
    assert_eq!(check(|problem| smith(problem, false)), ExitCode::SUCCESS);
    assert!(!sandbox.path("out/counterexamples/optimal.json").exists());
}

#[test]
fn only_the_expected_verdict_passes() {
    let claim = |keys: &str| {
        let sandbox = Sandbox::new();
        sandbox.write(
            "c.toml",
            &format!("hunt = 3000\nrandom = 50\n[[claims]]\nrestriction = 'p=a=w'\njobs = 4\n{keys}"),
        );
        sandbox.run("run c.toml", "")
    };
    claim("algorithm = 'lpt'\nbound = 'min(2, n)'").expect(0, "no violation in");
    claim("algorithm = 'lpt'\nbound = 'e - 1'").expect(1, "the claim claim-1 is refuted: lpt gives");
    claim("algorithm = 'lpt'\nbound = 'e - 1'\nexpect = 'refuted'").expect(0, "above 1.7183");
    claim("algorithm = 'lpt'\nbound = 2\nexpect = 'refuted'").expect(1, "was expected to be refuted");
    let crash = "algorithm = 'x'\nbound = 2\nexpect = 'refuted'\ntiny = 0\nrandom = 1\nhunt = 0\n[[external]]\nname = 'x'\ncommand = ['false']";
    claim(crash).expect(1, "was expected to be refuted, but x ended as failed");
    claim("algorithm = 'lpt'\nbound = '2^(1/n)'").expect(1, "is refuted");
    claim("algorithm = 'edd'\nbound = 2").expect(1, "was not checked: it needs a due date");
    claim("algorithm = 'lpt'\nbound = '1/beta'").expect(1, "was not checked: it has no value for the bound");
}
