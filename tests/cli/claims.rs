//! Configs of claims.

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

    let errata = std::fs::read_to_string(Path::new(ROOT).join("docs/errata.md")).unwrap();
    for [name, ..] in ours.iter().filter(|[_, verdict, ..]| verdict == "refuted") {
        assert!(errata.contains(&format!("--claim {name}\n")), "{name} is not among the errata");
    }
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
