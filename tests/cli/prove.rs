//! `prove`, and claims that ask for a proof.

use std::process::ExitCode;

use schedlab::algorithms::{Entry, Outcome, Registry};
use schedlab::model::{Number, Problem};
use schedlab::{Event, Lab, ProveOptions};

use crate::Sandbox;
use crate::faults::Faulty;

fn number(value: &serde_json::Value) -> Number {
    value.as_str().map_or(value.to_string(), str::to_owned).parse().unwrap()
}

#[test]
fn each_supremum_is_the_known_one_and_solve_confirms_its_witness() {
    let sandbox = Sandbox::new();
    let cases = [
        // docs/bounds.md, also through a formula, a common weight and a condition.
        ("spt", "objective=sum-c restriction=p=a jobs=4", "9/7"),
        ("list:key=2*a-p/2+n", "restriction=w=const,p=a jobs=3", "5/4"),
        ("wspt", "objective=sum-wc w=3 jobs=3 --where a=p", "5/4"),
        ("ectf", "beta=1 jobs=4", "15/8"),
        // Graham, Jackson, and the thesis's 4.1.
        ("lpt", "objective=cmax machines=2 resources=0 jobs=5", "7/6"),
        ("edd", "resources=0 jobs=3", "1"),
        ("lpt", "objective=cmax restriction=a=1 jobs=3", "1"),
        // The lengths 3 and 2 end at 3 and 5, and the other way round at 2 and 5.
        ("lpt", "objective=sum-c resources=0 p=2..3 jobs=2", "8/7"),
    ];
    for (rule, class, supremum) in cases {
        let proof = sandbox.ok(&format!("prove {rule} {class} --json --out worst.json")).json();
        assert_eq!(
            [&proof["supremum"], &proof["lower_bound"], &proof["upper_bound"]],
            [supremum; 3],
            "{class}"
        );
        assert_eq!(
            proof["instance"],
            serde_json::from_str::<serde_json::Value>(&sandbox.read("worst.json")).unwrap()
        );
        let solved = sandbox.ok(&format!("solve worst.json -a {rule} --json")).json();
        let share = solved["ratio_low"].as_f64().unwrap() / number(&proof["supremum"]).to_f64();
        assert!((0.9999..1.0 + 1e-12).contains(&share), "{class}: {share}");
    }
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let run =
        |threads| Sandbox::new().ok(&format!("prove ectf beta=1/4 jobs=5 --json --threads {threads}")).json();
    let (one, three) = (run(1), run(3));
    assert_eq!(
        (&one["instance"], &one["sizes"][4]["programs"]),
        (&three["instance"], &three["sizes"][4]["programs"])
    );
}

#[test]
fn what_is_not_linear_is_refused_with_the_reason() {
    let cases = [
        ("wspt", "multiplies weights by times"),
        ("lpt restriction=p=a=w", "multiplies weights by times"),
        ("spt restriction=w=0", "equal and positive"),
        ("edd objective=sum-t", "its optimum can be 0"),
        ("list:key=p/a objective=cmax", "it divides by a number of a job"),
        ("list:key=p*a objective=cmax", "it multiplies two numbers"),
        ("list:key=max(p,a) objective=cmax", "in min or max"),
        ("list:key=p*2^200 objective=cmax", "more than 128 bits"),
        ("spt objective=cmax --where pmax<=2*pmin", "an extreme such as pmax"),
        ("spt objective=cmax --where p!=a", "joined by `or`"),
        ("johnson objective=cmax", "compares quotients"),
        ("exact objective=cmax", "no linear model of exact"),
        ("ectf beta=0..1", "a free beta"),
        ("spt objective=cmax machines=1..2", "one number, and no range"),
        ("spt objective=cmax pattern=even", "cannot keep to `pattern`"),
        ("spt family=thesis", "thesis only draws some"),
        ("spt objective=cmax jobs=13", "at most 12 jobs"),
        ("spt objective=cmax --where p<0", "has no instance"),
    ];
    let sandbox = Sandbox::new();
    for (arguments, reason) in cases {
        assert_eq!(sandbox.run(&format!("prove {arguments}"), "").expect(2, reason).stdout, "");
    }
}

#[test]
fn a_users_rule_is_not_proven_under_the_name_of_ours() {
    let backwards = |problem: &Problem| {
        Outcome::new(problem.list_schedule(&Vec::from_iter((0..problem.jobs().len()).rev())))
    };
    let mut registry = Registry::default();
    registry.add(Entry::new("list", Faulty(backwards)));
    let arguments = ["schedlab", "prove", "list", "objective=cmax"];
    assert_eq!(schedlab::main_with_arguments(registry, arguments), ExitCode::from(2));
}

#[test]
fn a_proof_that_is_cut_short_gives_bounds_and_no_supremum() {
    let lab = Lab::new();
    let cancellation = lab.cancellation().clone();
    let lab = lab.with_observer(move |event| {
        if matches!(event, Event::ProofAdvanced { jobs: 5, .. }) {
            cancellation.cancel();
        }
    });
    let proof = lab.prove("ectf", &[("beta", "1"), ("jobs", "6")], &ProveOptions::default()).unwrap();
    assert_eq!((proof.supremum(), proof.sizes.len()), (None, 4));
    assert!(proof.lower >= Number::fraction(15, 8) && proof.upper >= Number::fraction(63, 32));
    assert!(proof.witness.is_some());

    let sandbox = Sandbox::new();
    let cut = sandbox.ok("prove ectf beta=1 jobs=12 --time-limit 50ms --json").json();
    assert!(cut["supremum"].is_null() && number(&cut["lower_bound"]) < number(&cut["upper_bound"]));
    sandbox.run("prove ectf beta=1 jobs=12 --time-limit 50ms", "").expect(0, "Not finished");
    // Wherever it is cut, the witness may be worse than the programs have shown so far.
    (1..40).for_each(|limit| drop(sandbox.ok(&format!("prove ectf jobs=12 --time-limit {limit}ms"))));
}

fn claim(keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", &format!("[[claims]]\nname = 'c'\n{}\n", keys.replace("; ", "\n")));
    sandbox
}

const SPT: &str = "algorithm = 'spt'; restriction = 'w=const,p=a'; tiny = 0; random = 2; hunt = 0";

#[test]
fn a_claim_is_proven_up_to_its_size() {
    let sandbox = claim(&format!("{SPT}; bound = '9/7'; prove = 4"));
    sandbox.run("run c.toml --out out", "").expect(0, "proven for up to 4 jobs");
    let row = &sandbox.table("out/summary.csv")[0];
    assert_eq!([&row["verdict"], &row["proven_jobs"]], ["proven", "4"]);

    // The bound and the rate follow the size: with beta = 1/n it is 1 + n.
    let keys = "algorithm = 'ectf'; beta = ['1/n', '2']; bound = '1 + 1/beta'; prove = 4; hunt = 0; tiny = 9; random = 9";
    claim(keys).run("run c.toml", "").expect(0, "proven for up to 4 jobs");
}

#[test]
fn a_proof_needs_no_samples_but_a_claim_without_instances_is_not_proven() {
    let keys =
        "algorithm = 'spt'; objective = 'cmax'; bound = '2'; prove = 3; tiny = 0; random = 0; hunt = 0";
    claim(keys).run("run c.toml", "").expect(0, "proven for up to 3 jobs");
    let empty = claim(&format!("{keys}; where = ['p < a', 'a < p']")).run("run c.toml", "");
    assert!(!empty.expect(1, "was not checked").stdout.contains("proven for"));
}

#[test]
fn a_proof_finds_the_counterexample_that_sampling_misses() {
    let keys = format!("{SPT}; bound = '9/7 - 1e-7'");
    claim(&keys).run("run c.toml", "").expect(0, "no violation");
    let sandbox = claim(&format!("{keys}; prove = 4"));
    assert!(!sandbox.run("run c.toml --out out", "").expect(1, "is refuted").stdout.contains("proven for"));
    let solved = sandbox.ok("solve out/counterexamples/c.json -a spt --json").json();
    assert!(solved["ratio_low"].as_f64().unwrap() > 9.0 / 7.0 - 1e-7);
    assert!(
        !sandbox.read("out/counterexamples/c.json").contains("\"p\": 0"),
        "the family's lengths start at 1"
    );
}

#[test]
fn a_claim_that_is_not_proven_as_far_as_it_asks_is_a_finding() {
    let sandbox = claim(&format!("{SPT}; bound = '9/7'; prove = 12; time_limit = '200ms'"));
    sandbox.run("run c.toml --out out", "").expect(1, "reached the claim's `time_limit`");
    assert_ne!(sandbox.table("out/summary.csv")[0]["verdict"], "proven");

    let cases = [
        ("bound = 'q'; prove = 3", "the bound has `q`"),
        ("bound = '2'; prove = 3; jobs = 2", "about 1 to 2 jobs"),
        ("bound = '2'; prove = 3; pattern = 'even'", "cannot keep to `pattern`"),
        ("bound = '2'; prove = 13", "12"),
    ];
    for (keys, cause) in cases {
        claim(&format!("{SPT}; {keys}")).run("run c.toml", "").expect(2, "c.toml:9").expect(2, cause);
    }
}

/// The hunt reads the same keys by itself, and knows nothing of the programs.
#[test]
fn no_hunt_passes_a_supremum() {
    let sandbox = Sandbox::new();
    let classes = [
        "least-demand-first objective=sum-c resources=2 restriction=p=1",
        "lpt objective=cmax restriction=a=w supplies=2",
        "spt objective=sum-c restriction=a=const r=0..1e9",
        "list:key=d-p+r objective=lmax r=0..20 p=1..5 d=0..9",
        "after-last-supply machines=2",
        "hashimoto-mizuno restriction=a=w=1",
        "zero-greedy restriction=w=const,p=0",
        "least-p-over-beta beta=1/n releases=2",
        "non-interfering beta=n+1 objective=sum-c",
    ];
    for class in classes {
        let proven = number(&sandbox.ok(&format!("prove {class} jobs=3 --json")).json()["supremum"]);
        let found = number(&sandbox.ok(&format!("hunt {class} jobs=3 --steps 1500 --json")).json()["ratio"]);
        assert!(found <= proven && found > Number::ONE, "{class}: {found} and {proven}");
    }
}
