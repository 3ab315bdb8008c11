//! `packing` on many jobs, and for Lmax.

use schedlab_model::Objective::{Cmax, Lmax};
use schedlab_model::{Instance, Job, Number, Problem, Stream, Supply};

use crate::exact::assert_proves;
use crate::instances::{Shape, chance, pick};
use crate::{generated, limited, run, run_within};

fn lengths_on(machines: usize, lengths: impl IntoIterator<Item = i64>) -> Problem {
    Problem::new(Instance::new(Cmax, lengths.into_iter().map(Job::new)).with_machines(machines)).unwrap()
}

/// The value that `packing` proves with little work and memory.
fn proven(problem: &Problem) -> Number {
    let (value, outcome) = run_within("exact:method=packing", problem, &mut limited(300_000_000, 50_000_000));
    assert_eq!(outcome.lower_bound.as_ref(), Some(&value));
    value
}

#[test]
fn full_machines_that_were_cut_into_jobs_are_put_together_again() {
    let mut stream = Stream::new(1, "planted");
    for machines in [1_000, 20_000] {
        let lengths = (0..machines).flat_map(|_| {
            let (first, second) = (stream.integer(1..=49), stream.integer(1..=49));
            [first, second, 100 - first - second]
        });
        assert_eq!(proven(&lengths_on(machines, lengths)), Number::from(100));
    }
}

#[test]
fn many_equal_jobs_are_refuted_together() {
    // The mean load is 10, and no machine is full at 10 with a 7 on it. With 7 + 4 and 5 + 4 all fit in 11.
    let lengths = [7, 4, 5, 4].into_iter().cycle().take(4_000);
    assert_eq!(proven(&lengths_on(2_000, lengths)), Number::from(11));
}

#[test]
fn a_supply_that_many_jobs_wait_for_does_not_overflow_the_stack() {
    // All but two jobs start from 9 on, and one of the machines gets at least half of them.
    let jobs = (0..30_003).map(|_| Job::new(2).with_demand([1]));
    let supplies = [Supply::new(0, [2]), Supply::new(9, [30_001])];
    let problem = Problem::new(Instance::new(Cmax, jobs).with_machines(2).with_supplies(supplies)).unwrap();
    let spec = "exact:method=packing,heuristics=false";
    let (value, outcome) = run_within(spec, &problem, &mut limited(100_000_000, 1 << 30));
    assert!(outcome.lower_bound.unwrap() <= value);
    assert_eq!(value, Number::from(9 + 2 * 15_001));
}

fn agree_with_subsets(instances: usize, seed: u64) {
    let mut stream = Stream::new(seed, "packing");
    for _ in 0..instances {
        let (machines, largest) = (2 + stream.index(3), pick(&[5, 12, 50], &mut stream));
        let problem = if chance(2, &mut stream) {
            let least = pick(&[0, largest / 4, largest / 2], &mut stream);
            lengths_on(machines, (0..10).map(|_| stream.integer(least..=largest)))
        } else {
            let (resources, has_releases) = (stream.index(3), chance(4, &mut stream));
            let plain = Shape::plain(Lmax, &mut stream);
            Shape { jobs: 8, machines, resources, has_releases, largest, ..plain }.draw(&mut stream)
        };
        let optimum = run("exact:method=subsets", &problem).0;
        assert_proves("exact:method=packing,heuristics=false", &problem, &optimum);
    }
}

#[test]
fn packing_agrees_with_the_subset_program() {
    agree_with_subsets(1_000, 1);
}

#[test]
#[ignore = "takes minutes; the quick test is a share of it"]
fn packing_agrees_with_the_subset_program_on_20_000_instances() {
    agree_with_subsets(20_000, 2);
}

#[test]
fn the_lateness_of_50_jobs_on_3_machines_is_proven() {
    let problem = generated("thesis objective=lmax machines=3 jobs=50 supplies=5");
    assert_eq!(proven(&problem), run("local-search", &problem).0);
}
