//! `hunt`, under a fixed number of steps.

use schedlab::generators::Space;
use schedlab::model::{Instance, Number, Problem, Stream};

use crate::Sandbox;

/// The ratio and the instance, after the ratio is confirmed by brute force on the saved file.
fn hunt(algorithm: &str, arguments: &str) -> (Number, Instance) {
    let sandbox = Sandbox::new();
    let found = sandbox.ok(&format!("hunt {algorithm} {arguments} --json --out worst.json")).json();
    let instance = Instance::from_json(&sandbox.read("worst.json")).unwrap();
    assert_eq!(Instance::from_json(&found["instance"].to_string()).unwrap(), instance);
    let value = |algorithm: &str| -> Number {
        sandbox.ok(&format!("solve worst.json -a {algorithm} --no-reference --json")).json()["objective"]
            .as_str()
            .unwrap()
            .parse()
            .unwrap()
    };
    let ratio: Number = found["ratio"].as_str().unwrap().parse().unwrap();
    assert_eq!(value(algorithm) / value("brute-force"), ratio);
    (ratio, instance)
}

#[test]
fn it_comes_close_to_the_tight_bounds() {
    let cases = [
        ("lpt", "objective=sum-wc restriction=p=a=w jobs=6", 1.99),
        ("hashimoto-mizuno", "restriction=w=a", 2.98),
        ("knapsack-greedy", "supplies=2", 1.49),
        ("non-interfering", "beta=n+1", 5.72),
    ];
    for (algorithm, class, least) in cases {
        let (ratio, _) = hunt(algorithm, &format!("{class} --steps 100000 --target {least}"));
        assert!(ratio.to_f64() > least, "{algorithm}: {ratio}");
    }
}

#[test]
fn it_shrinks_the_counterexamples_to_the_false_rows_of_table_1() {
    for restriction in ["a=w=1", "w=1,p=a"] {
        let (ratio, instance) = hunt("spt", &format!("restriction={restriction} --steps 20000 --target 1"));
        assert!(ratio > Number::ONE && instance.jobs.len() <= 4, "{instance:?}");
        assert!(instance.jobs.iter().all(|job| job.processing_time < 10.into()), "{instance:?}");
    }
}

#[test]
fn its_result_depends_on_the_seed_and_not_on_the_threads() {
    let result = |flags: &str| hunt("wspt", &format!("jobs=4 p=1..30 w=1..30 --steps 2000 {flags}"));
    assert_eq!(result("--threads 1"), result("--threads 2"));
    assert_ne!(result("--seed 1"), result("--seed 2"));
}

#[test]
fn mutations_stay_in_the_class_and_reach_across_orders_of_magnitude() {
    type Holds = fn(&Instance) -> bool;
    fn amounts(instance: &Instance) -> Vec<&Number> {
        instance.supplies.iter().map(|supply| &supply.amounts[0]).collect()
    }
    let cases: [(&str, &str, Holds); 9] = [
        ("random", "restriction=p=a a=1..6", |i| i.jobs.iter().all(|j| j.processing_time <= 6.into())),
        ("random", "restriction=p=a=w resources=2", |i| {
            i.jobs.iter().all(|j| j.weight == j.processing_time && j.demand == vec![j.weight.clone(); 2])
        }),
        ("random", "restriction=a=const,p=0 jobs=3..5", |i| {
            (3..=5).contains(&i.jobs.len())
                && i.jobs.iter().all(|j| j.processing_time.is_zero() && j.demand == i.jobs[0].demand)
        }),
        ("random", "p=3..7 r=0..4 supplies=2 first_supply=5", |i| {
            i.supplies.len() <= 2
                && i.supplies[0].time == 5.into()
                && i.jobs
                    .iter()
                    .all(|j| (3.into()..=7.into()).contains(&j.processing_time) && j.release <= 4.into())
        }),
        ("random", "pattern=even dates=equidistant", |i| {
            amounts(i).iter().all(|b| *b == amounts(i)[0])
                && (0..)
                    .zip(&i.supplies)
                    .skip(1)
                    .all(|(l, s): (i64, _)| s.time == &i.supplies[1].time * Number::from(l))
        }),
        ("random", "pattern=late machines=2 dedicated=1 objective=lmax", |i| {
            amounts(i).is_sorted()
                && i.machines == 2
                && i.jobs.iter().all(|j| j.machine.is_some() && j.due.is_some())
        }),
        ("random", "scarcity=1 objective=cmax", |i| {
            i.supplies.iter().all(|s| s.time <= i.jobs.iter().map(|j| &j.processing_time).sum())
        }),
        ("deterioration", "beta=n+1 releases=2", |i| {
            i.beta == (i.jobs.len() + 1).into()
                && i.jobs
                    .iter()
                    .map(|j| &j.release)
                    .filter(|r| r.is_positive())
                    .collect::<std::collections::BTreeSet<_>>()
                    .len()
                    <= 1
                && i.jobs.iter().any(|j| j.release.is_zero())
        }),
        ("deterioration", "beta=1..2 releases=1", |i| {
            i.jobs.iter().all(|j| j.release.is_zero() && (Some(1.into())..=Some(2.into())).contains(&j.beta))
        }),
    ];
    for (family, keys, holds) in cases {
        let space = Space::new(family, keys.split(' ').map(|pair| pair.split_once('=').unwrap())).unwrap();
        let mut stream = Stream::new(3, keys);
        let mut points = vec![space.draw(&mut stream)];
        for step in 0..1500 {
            points.push(space.mutate(&points[step], &[12], &mut stream));
        }
        let last = &points[1500];
        let others = [space.tiny(300), space.coarser(last), space.simpler(last)].concat();
        let mut largest = Number::ZERO;
        for (instance, _) in points.iter().chain(&others).map(|point| space.instance(point)) {
            assert!(holds(&instance), "{keys}: {}", instance.to_json());
            largest = instance
                .jobs
                .iter()
                .flat_map(|job| [&job.processing_time, &job.weight])
                .fold(&largest, Ord::max)
                .clone();
            assert!(Problem::new(instance).unwrap().shortfall().is_none());
        }
        assert!(largest > 1_000_000.into(), "{keys}");
    }
}

#[test]
fn its_instance_has_no_empty_supply() {
    for seed in 0..6 {
        let (_, instance) =
            hunt("wspt", &format!("objective=sum-wc jobs=5 restriction=p=a=w --steps 15000 --seed {seed}"));
        assert!(instance.supplies.iter().all(|supply| supply.amounts[0].is_positive()), "{instance:?}");
    }
}
