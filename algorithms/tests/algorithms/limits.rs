//! Every algorithm pays for its work as it goes, and says when a limit has cut it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schedlab_algorithms::{Context, Limits, Registry, Stop};
use schedlab_model::{Number, Problem, Stream, check};

use crate::instances::{Shape, near_a_theorem};
use crate::schemes::SCHEMES;
use crate::{generated, limited, optimum, run_within};

const ROOMY: u64 = 2_000_000_000;

fn cancelled() -> Context {
    Context::default().with_cancellation(Arc::new(AtomicBool::new(true)))
}

fn out_of_time() -> Context {
    let mut limits = Limits::default();
    limits.time = Some(Duration::ZERO);
    Context::new(0, limits)
}

#[test]
fn a_context_tells_by_which_limit_it_has_refused() {
    let cases = [(limited(10, 100), Stop::Work), (cancelled(), Stop::Cancelled), (out_of_time(), Stop::Time)];
    for (mut context, stop) in cases {
        assert!(!context.has_room(usize::MAX) && context.fit(100).is_ok());
        assert_eq!(context.refused(), None);
        assert_eq!((context.fit(usize::MAX), context.refused()), (Err(Stop::Memory), Some(Stop::Memory)));
        assert_eq!((context.spend(10), context.refused()), (Err(stop), Some(stop)));
    }
}

#[test]
fn every_algorithm_says_when_a_limit_has_cut_it() {
    let (registry, mut stream) = (Registry::default(), Stream::new(1, "refusals"));
    let (mut ran, mut cut) = (BTreeSet::new(), BTreeSet::new());
    for round in 0..20 * SCHEMES.len() {
        let problem = match round % 5 {
            0 => Shape::any(&mut stream).draw(&mut stream),
            1 => near_a_theorem(&mut stream),
            _ => SCHEMES[round / 5 % SCHEMES.len()].draw(Some(6), &mut stream),
        };
        let optimum = optimum(&problem);
        let algorithms = registry.iter().map(|entry| registry.build(entry.name).unwrap());
        for algorithm in algorithms.filter(|algorithm| algorithm.applies(&problem).is_ok()) {
            let (name, mut ample) = (algorithm.entry().name, limited(300_000, ROOMY));
            let whole = algorithm.run(&problem, &mut ample);
            let work = stream.integer(0..=ample.work().min(300_000) as i64) as u64;
            for mut context in [limited(work, ROOMY), limited(300_000, 200), cancelled(), out_of_time()] {
                let outcome = algorithm.run(&problem, &mut context);
                let case = || format!("{name}, {:?}: {}", context.limits(), problem.instance().to_json());
                assert_eq!(outcome.stopped_by, context.refused(), "{}", case());
                assert!(outcome.lower_bound.is_none_or(|bound| bound <= optimum), "{}", case());
                let value = outcome.schedule.map(|schedule| check(&problem, &schedule).unwrap());
                if outcome.stopped_by.is_some() {
                    assert_eq!(outcome.guarantee, None, "{}", case());
                    cut.insert(name);
                } else if whole.stopped_by.is_none() {
                    assert_eq!(value, check(&problem, whole.schedule.as_ref().unwrap()).ok(), "{}", case());
                }
            }
            ran.insert(name);
        }
    }
    for entry in registry.iter() {
        assert!(ran.contains(entry.name), "{} applies to none of these problems", entry.name);
        assert!(entry.quick || cut.contains(entry.name), "no limit has cut {}", entry.name);
    }
    assert!(cut.contains("local-search"));
}

/// Every job has a rate of its own, with six decimals, so each lengthens all later times by 40 bits.
fn with_own_rates(jobs: usize) -> Problem {
    let mut instance = generated(&format!("deterioration jobs={jobs} objective=sum-c")).instance().clone();
    let mut stream = Stream::new(1, "rates");
    for job in &mut instance.jobs {
        job.beta = Some(Number::fraction(stream.integer(1..=100_000), 1_000_000));
    }
    Problem::new(instance).unwrap()
}

/// Runs an algorithm that would take far more than `work`. It must stop, and not much later.
fn assert_stops_near(work: u64, spec: &str, problem: &Problem) {
    let mut context = limited(work, ROOMY);
    let outcome = Registry::default().build(spec).unwrap().run(problem, &mut context);
    assert_eq!((outcome.stopped_by, outcome.guarantee), (Some(Stop::Work), None), "{spec}");
    assert!((work..2 * work).contains(&context.work()), "{spec} has taken {}", context.work());
}

#[test]
fn long_fractions_are_paid_for_by_their_length() {
    let rules = ["input-order", "spt", "non-idling", "non-interfering", "best-of-two", "ectf"];
    let (long, short) = (with_own_rates(6000), generated("deterioration jobs=6000 beta=0 objective=sum-c"));
    for spec in rules {
        assert_stops_near(1_000_000, spec, &long);
        assert_eq!(run_within(spec, &short, &mut limited(1_000_000, ROOMY)).1.stopped_by, None, "{spec}");
        let outcome = Registry::default().build(spec).unwrap().run(&long, &mut cancelled());
        assert_eq!(outcome.stopped_by, Some(Stop::Cancelled), "{spec}");
    }
}

#[test]
fn a_search_can_be_stopped_among_its_greedy_rules() {
    for spec in ["exact", "local-search"] {
        assert_stops_near(1_000_000, spec, &with_own_rates(2000));
    }
}

#[test]
fn a_guess_with_many_dates_is_paid_for_date_by_date() {
    // One guess passes over 10,000 jobs for each of 10,000 dates.
    let problem = generated("random jobs=10000 supplies=10000 restriction=p=0");
    assert_stops_near(2_000_000, "zero-ptas-few-supplies", &problem);
}

#[test]
fn the_sorts_for_many_resources_are_paid_for_one_by_one() {
    let problem = generated("thesis jobs=2000 supplies=20 resources=1000");
    for spec in ["exact", "local-search", "edd-insertion"] {
        assert_stops_near(1_000_000, spec, &problem);
    }
}
