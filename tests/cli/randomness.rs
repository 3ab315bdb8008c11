//! Randomised algorithms: their seeds, their expected ratios, and the tests of significance on them.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use schedlab::algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome};
use schedlab::model::{Problem, Stream};
use schedlab::{ClaimOptions, ClaimOutcome, HuntOptions, Lab, SweepOptions};

use crate::Sandbox;

/// A list rule whose key may depend on a number from 0 to 1, which the seed decides.
#[derive(Clone)]
struct Drawn(fn(&Problem, usize, f64) -> f64, Arc<AtomicU64>);

impl Algorithm for Drawn {
    fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
        Ok(())
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        self.1.fetch_add(1, Ordering::Relaxed);
        let draw = Stream::new(context.seed(), "rule").index(1 << 20) as f64 / f64::from(1 << 20);
        let mut order = Vec::from_iter(0..problem.jobs().len());
        order.sort_by(|&one, &other| self.0(problem, one, draw).total_cmp(&self.0(problem, other, draw)));
        Outcome::new(problem.list_schedule(&order))
    }
}

fn entry(name: &'static str, key: fn(&Problem, usize, f64) -> f64) -> Entry {
    Entry::new(name, Drawn(key, Arc::default())).seeded()
}

fn length(problem: &Problem, job: usize) -> f64 {
    problem.jobs()[job].processing_time.to_f64()
}

/// On the lengths 1 and x, SPT gives x + 2 and LPT 2x + 1. So the mean ratio of `coin` tends to 3/2, and that of `rare` to 1.05.
fn coins() -> Lab {
    let coin = entry("coin", |problem, job, draw| length(problem, job) * (draw - 0.5).signum());
    Lab::new()
        .with_algorithm(coin)
        .with_algorithm(entry("rare", |problem, job, draw| length(problem, job) * (draw - 0.05).signum()))
}

const TWO_JOBS: [(&str, &str); 3] = [("objective", "sum-c"), ("resources", "0"), ("jobs", "2")];

fn hunt_options(seed: u64) -> HuntOptions {
    let mut options = HuntOptions::default();
    (options.seed, options.steps) = (seed, Some(1200));
    options
}

#[test]
fn a_hunt_finds_the_expected_ratio() {
    for (name, expected, seed) in (0..20).map(|seed| ("coin", 1.5, seed)).chain([("rare", 1.05, 0)]) {
        let worst = coins().hunt(name, &TWO_JOBS, &hunt_options(seed)).unwrap();
        let (ratio, (low, high)) = (worst.ratio.unwrap().to_f64(), worst.ratio_interval.unwrap());
        assert!((ratio / expected - 1.0).abs() <= 0.02 && low < ratio && ratio < high, "{}", worst.evidence);
        assert!(high - low <= 0.021 * ratio && worst.finding.is_none(), "{}", worst.evidence);
    }
}

#[test]
fn a_hunt_takes_its_repeats_and_does_not_depend_on_the_threads() {
    let evidence = |threads: usize, target: Option<&str>| {
        let mut options = hunt_options(1);
        (options.threads, options.repeats) = (threads.try_into().ok(), Some(300));
        options.target = target.map(str::to_owned);
        let worst = coins().hunt("coin", &TWO_JOBS, &options).unwrap();
        (worst.evidence, worst.passes_target)
    };
    assert_eq!(evidence(1, None), evidence(2, None));
    assert!(evidence(2, None).0.contains("on average over 300 seeds"));
    assert_eq!([evidence(2, Some("1.1")).1, evidence(2, Some("1.6")).1], [Some(true), Some(false)]);
}

#[test]
fn a_claim_is_about_the_expected_ratio() {
    let claims = [
        ("bound = '11/10'\nobjective = 'sum-c'\nresources = 0\njobs = 2", ClaimOutcome::Refuted),
        ("bound = '3/2'\nobjective = 'sum-c'\nresources = 0\njobs = 2", ClaimOutcome::NoViolation),
        ("at_least = '1.49'\nfiles = 'FILE'", ClaimOutcome::NoViolation),
        ("at_least = '1.7'\nfiles = 'FILE'", ClaimOutcome::Refuted),
    ];
    let (sandbox, lab) = (Sandbox::new(), coins());
    sandbox.write("two.json", r#"{"objective": "sum-c", "jobs": [{"p": 1}, {"p": 1000}]}"#);
    let blocks = claims
        .iter()
        .enumerate()
        .map(|(name, (keys, _))| format!("[[claims]]\nname = 'c{name}'\nalgorithm = 'coin'\n{keys}\n"));
    let blocks = String::from_iter(blocks).replace("FILE", sandbox.path("two.json").to_str().unwrap());
    for seed in 0..20 {
        let config = lab
            .parse_config(&format!("seed = {seed}\ntiny = 100\nrandom = 100\nhunt = 400\n{blocks}"))
            .unwrap();
        let mut options = ClaimOptions::default();
        options.out = Some(sandbox.path("out"));
        for (checked, (_, outcome)) in lab.check_claims(&config, &options).unwrap().iter().zip(claims) {
            assert_eq!(checked.outcome(), outcome, "seed {seed}: {}", checked.verdict());
            assert!(
                checked.ratio_interval.is_some_and(|(low, high)| low < 1.53 && high > 1.4),
                "{}",
                checked.verdict()
            );
        }
    }
}

#[test]
fn an_algorithm_that_ignores_its_seed_pays_little_and_has_an_exact_ratio() {
    let calls = |is_seeded: bool| {
        let rule = Drawn(|problem, job, _| -length(problem, job), Arc::default());
        let (entry, mut options) = (Entry::new("longest", rule.clone()), hunt_options(0));
        options.steps = Some(10_000);
        let lab = Lab::new().with_algorithm(if is_seeded { entry.seeded() } else { entry });
        let worst = lab.hunt("longest", &TWO_JOBS, &options).unwrap();
        assert!(worst.ratio.unwrap().to_f64() > 1.99 && worst.ratio_interval.is_none());
        rule.1.load(Ordering::Relaxed)
    };
    assert!(calls(true) < calls(false) * 5 / 4);
}

/// Returns in how many sweeps they are called different.
fn equal_rules(sweeps: u64, replicates: u64) -> usize {
    fn key(problem: &Problem, job: usize, draw: f64) -> f64 {
        let own = &problem.jobs()[job];
        (length(problem, job) + 4.0 * draw * own.demand[0].to_f64()) / own.weight.to_f64()
    }
    let mirrored = entry("second", |problem, job, draw| key(problem, job, 1.0 - draw));
    let (sandbox, lab) =
        (Sandbox::new(), Lab::new().with_algorithm(entry("first", key)).with_algorithm(mirrored));
    let is_significant = |seed: &u64| {
        let keys = format!("seed = {seed}\nreplicates = {replicates}\nrepeats = {}", 1 + seed % 3);
        let block = "algorithms = ['first', 'second']\n[[instances]]\nfamily = 'random'\njobs = 8";
        let mut options = SweepOptions::default();
        options.out = Some(sandbox.path(&seed.to_string()));
        lab.sweep(&lab.parse_config(&format!("{keys}\n{block}")).unwrap(), &options).unwrap();
        sandbox.table(&format!("{seed}/pairs.csv"))[0]["p_holm"].parse::<f64>().unwrap() < 0.05
    };
    (0..sweeps).filter(is_significant).count()
}

#[test]
fn two_rules_with_one_distribution_are_seldom_called_different() {
    // At the level of 5%, more than three of twelve has the chance 0.2%.
    assert!(equal_rules(12, 100) <= 3);
}

#[test]
#[ignore = "takes a minute; the quick test is a share of it"]
fn two_rules_with_one_distribution_are_called_different_in_at_most_8_percent_of_the_sweeps() {
    // A right test at the level of 5% exceeds 8% in one of 40 samples of 200 sweeps, and hardly ever in one of 1,000.
    let count = equal_rules(1000, 100);
    assert!(count <= 80, "{count}");
}

#[test]
fn each_run_has_a_seed_of_its_own_that_replays_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "x.sh",
        r#"[ $(($1 % 2)) = 0 ] && o=0,1 || o=1,0; echo "{\"order\": [$o], \"counters\": {\"seed\": $1}}""#,
    );
    let block = "[[instances]]\nfamily = 'random'\njobs = 2\n[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh', '{seed}']";
    sandbox.write(
        "c.toml",
        &format!("algorithms = ['spt', 'local-search']\nreplicates = 5\nrepeats = 3\n{block}"),
    );
    sandbox.ok("run c.toml --out out");
    let rows = sandbox.table("out/runs.csv");
    let of = |name: &'static str| rows.iter().filter(move |row| row["algorithm"] == name);
    let seeds = |name| Vec::from_iter(of(name).map(|row| row["seed"].parse::<i32>().ok()));
    assert_eq!((seeds("x"), seeds("spt")), (seeds("local-search"), vec![None; 5]));
    assert_eq!(BTreeSet::from_iter(seeds("x").into_iter().flatten()).len(), 15);
    for row in of("x") {
        let (replicate, seed) = (&row["replicate"], &row["seed"]);
        let replay = format!(
            "schedlab generate random jobs=2 --replicate {replicate} | schedlab solve - --config c.toml -a x --json --seed {seed}"
        );
        assert_eq!(
            (sandbox.shell(&replay).json()["objective"].as_str().unwrap(), &row["count_seed"]),
            (&*row["objective"], seed)
        );
    }
    // The largest ratio is that of the worst instance's mean.
    let ratios: Vec<f64> = of("x").map(|row| row["ratio_low"].parse().unwrap()).collect();
    let worst = ratios.chunks(3).map(|repeats| repeats.iter().sum::<f64>() / 3.0).fold(0.0, f64::max);
    let summary = sandbox.table("out/summary.csv").into_iter().find(|row| row["algorithm"] == "x").unwrap();
    let table =
        sandbox.ok("table out --rows algorithm --value max(ratio) --where algorithm=x --format csv").stdout;
    for shown in [&*summary["max_ratio_low"], table.trim().rsplit(',').next().unwrap()] {
        assert!((shown.parse::<f64>().unwrap() - worst).abs() < 1e-12, "{shown} for {worst}");
    }
}

#[test]
fn equal_instances_count_once_in_a_test() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.sh",
        r#"echo "{\"name\": \"$1\", \"objective\": \"sum-c\", \"jobs\": [{\"p\": 1}, {\"p\": 9}]}""#,
    );
    sandbox.write(
        "c.toml",
        "algorithms = ['spt', 'lpt']\nreplicates = 12\n[[instances]]\ncommand = ['sh', 'g.sh', '{seed}']",
    );
    sandbox.ok("run c.toml --out out");
    let pair = &sandbox.table("out/pairs.csv")[0];
    assert_eq!(["instances", "wins", "p_value", "ci_low"].map(|column| &*pair[column]), ["1", "1", "", ""]);
    assert!(!sandbox.read("out/report.html").contains("is significantly better"));
}

#[test]
fn an_instance_on_which_a_run_reaches_its_limit_does_not_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("x.sh", r#"[ $(grep -o '"p"' | wc -l) = 1 ] && echo '{"order": [0]}' || sleep 60"#);
    let external = "[[external]]\nname = 'x'\ncommand = ['sh', 'x.sh']\ngrace = '1ms'";
    let claim = "[[claims]]\nalgorithm = 'x'\nbound = 1\njobs = 2\ntiny = 4\nrandom = 6\nhunt = 0\ntime_limit = '300ms'";
    sandbox.write("c.toml", &format!("{claim}\n{external}"));
    sandbox.run("run c.toml", "").expect(1, "where a run reached its limit");
    let hunt = sandbox.run("hunt x --config c.toml jobs=2 --steps 24 --run-time-limit 300ms --json", "");
    assert!(hunt.expect(1, "the hunt has skipped").json()["skipped"].as_u64() > Some(0));
}
