//! `prefixes` where it has to search, and the cases of deterioration that a sort solves.

use schedlab_model::Objective::{Cmax, Lmax, SumC, SumWc};
use schedlab_model::{Instance, Job, Number, Problem, Stream};

use crate::exact::assert_proves;
use crate::instances::{Rates, Shape, chance, pick};
use crate::{generated, limited, optimum, run, run_within};

const PREFIXES: &str = "exact:method=prefixes,heuristics=false";

fn agree_with_subsets(instances: usize, seed: u64) {
    let mut stream = Stream::new(seed, "prefixes");
    for _ in 0..instances {
        let shape = Shape {
            jobs: 7 + stream.index(4),
            resources: 0,
            has_releases: !chance(6, &mut stream),
            rates: pick(&[Rates::Common, Rates::Individual, Rates::Individual], &mut stream),
            ..Shape::plain(pick(&[Cmax, Lmax, SumC, SumWc], &mut stream), &mut stream)
        };
        let problem = shape.draw(&mut stream);
        if problem.deteriorates() {
            assert_proves(PREFIXES, &problem, &run("exact:method=subsets", &problem).0);
        }
    }
}

#[test]
fn prefixes_agrees_with_the_subset_program() {
    agree_with_subsets(200, 1);
    for objective in ["cmax", "lmax", "sum-c", "sum-wc"] {
        for spread in ["1/4", "1/2", "1"] {
            let class = format!("deterioration objective={objective} jobs=11 beta=0.01..0.2 spread={spread}");
            let problem = generated(&class);
            assert_proves(PREFIXES, &problem, &run("exact:method=subsets", &problem).0);
        }
    }
}

#[test]
#[ignore = "takes minutes; the quick test is a share of it"]
fn prefixes_agrees_with_the_subset_program_on_5_000_instances() {
    agree_with_subsets(5_000, 2);
}

#[test]
fn prefixes_tells_apart_what_floats_cannot() {
    let (mut stream, tiny) = (Stream::new(1, "near ties"), Number::fraction(1, 1_000_000_000_000).pow(2));
    for _ in 0..60 {
        let objective = pick(&[Cmax, Lmax, SumC, SumWc], &mut stream);
        let mut near =
            |most| Number::from(stream.integer(1..=most)) + &tiny * Number::from(stream.integer(0..=9));
        let jobs =
            (0..6).map(|_| Job::new(near(2)).with_release(near(6)).with_weight(near(1)).with_due(near(9)));
        let problem = Problem::new(Instance::new(objective, jobs).with_beta(Number::fraction(1, 4))).unwrap();
        assert_proves(PREFIXES, &problem, &optimum(&problem));
    }
}

#[test]
fn lengths_in_proportion_to_the_rates_need_no_search() {
    let mut stream = Stream::new(1, "proportional");
    for _ in 0..200 {
        let objective = pick(&[Cmax, Lmax, SumC, SumWc], &mut stream);
        let (factor, release) = (stream.integer(0..=3), stream.integer(0..=3));
        let jobs = (0..5).map(|index| {
            let tenths = stream.integer(i64::from(index == 0)..=12);
            let mut job = Job::new(factor * tenths).with_weight(stream.integer(0..=5));
            job.beta = Some(Number::fraction(tenths, 10));
            let release = if objective == Cmax { stream.integer(0..=40) } else { release };
            job.with_due(stream.integer(0..=60)).with_release(release)
        });
        let problem = Problem::new(Instance::new(objective, jobs)).unwrap();
        assert!(assert_proves("exact", &problem, &optimum(&problem)).is_empty(), "it searched");
    }
}

#[test]
fn own_rates_are_proven_with_little_work() {
    for class in ["cmax jobs=1000 releases=1", "cmax jobs=30", "sum-c jobs=30"] {
        let problem = generated(&format!("deterioration beta=0.01..0.2 objective={class}"));
        let (value, outcome) = run_within("exact", &problem, &mut limited(100_000_000, 1 << 30));
        assert_eq!(outcome.lower_bound, Some(value), "{class}");
    }
}
