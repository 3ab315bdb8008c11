//! A run that a limit ends early still has a sensible schedule.

use schedlab_algorithms::{Registry, Stop};
use schedlab_model::{Number, Problem, Stream, check};

use crate::schemes::SCHEMES;
use crate::{generated, limited, run, run_within};

fn stopped_value(spec: &str, problem: &Problem, work: u64) -> Number {
    let (value, outcome) = run_within(spec, problem, &mut limited(work, 2_000_000_000));
    assert_eq!((outcome.stopped_by, outcome.guarantee), (Some(Stop::Work), None), "{spec}");
    assert!(outcome.lower_bound.is_none_or(|bound| bound <= value), "{spec}");
    value
}

fn in_input_order(problem: &Problem) -> Number {
    check(problem, &problem.list_schedule(&Vec::from_iter(0..problem.jobs().len()))).unwrap()
}

#[test]
fn no_stopped_scheme_is_worse_than_the_input_order() {
    for subject in &SCHEMES {
        let mut stream = Stream::new(1, "stopped");
        for _ in 0..20 {
            let problem = subject.draw(Some(30), &mut stream);
            assert!(stopped_value(subject.name, &problem, 0) <= in_input_order(&problem), "{}", subject.name);
        }
    }
}

#[test]
fn a_stopped_scheme_uses_all_machines_and_says_that_the_schedule_is_not_its_own() {
    let problem = generated("random objective=cmax jobs=3000 machines=30");
    assert!(stopped_value("parallel-ptas", &problem, 100_000) <= in_input_order(&problem));
    let (_, outcome) = run_within("parallel-ptas", &problem, &mut limited(100_000, 2_000_000_000));
    assert!(outcome.message.unwrap().contains("greedy fallback"));
}

#[test]
fn a_stopped_search_lets_no_dedicated_job_hold_up_the_other_machines() {
    let problem = generated("random objective=cmax jobs=12000 machines=2400 dedicated=1/2 r=horizon");
    for spec in ["exact", "local-search"] {
        assert!(stopped_value(spec, &problem, 100_000) <= run("after-last-supply", &problem).0, "{spec}");
    }
}

#[test]
fn a_search_that_is_stopped_before_its_start_has_a_schedule_unless_that_is_huge() {
    let exact = Registry::default().build("exact").unwrap();
    // Each job adds 59 bits to the start times, which makes 33 MB in all, or 369 MB.
    for (jobs, has_schedule) in [(3000, true), (10_000, false)] {
        let problem = generated(&format!("deterioration jobs={jobs} beta=0.123456789 releases=1"));
        let outcome = exact.run(&problem, &mut limited(1, 2_000_000_000));
        assert_eq!((outcome.stopped_by, outcome.schedule.is_some()), (Some(Stop::Work), has_schedule));
    }
}
