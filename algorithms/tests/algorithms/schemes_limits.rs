//! Parameters, limits and `certify`, for every scheme.

use schedlab_algorithms::{Context, Registry, Stop};
use schedlab_model::{Number, Problem, Stream};

use crate::schemes::{SCHEMES, Subject, checked_ratio};
use crate::{limited, optimum, run, run_within};

fn finest(subject: &Subject) -> String {
    subject.spec(match subject.name {
        "zero-ptas" => "1/1000",
        "zero-ptas-few-supplies" => "10000000",
        _ => "1/1000000",
    })
}

#[test]
fn a_run_that_is_cut_short_has_a_feasible_schedule_and_no_guarantee() {
    for subject in &SCHEMES {
        let (mut stream, spec) = (Stream::new(1, "limits"), subject.spec(subject.values[2]));
        for _ in 0..20 {
            let (problem, mut unlimited) = (subject.draw(Some(8), &mut stream), Context::default());
            let (value, _) = run_within(&spec, &problem, &mut unlimited);
            for quarters in 0..=4 {
                let (_, outcome) =
                    run_within(&spec, &problem, &mut limited(unlimited.work() * quarters / 4, 1 << 30));
                assert_eq!((outcome.stopped_by, outcome.guarantee), (Some(Stop::Work), None), "{spec}");
            }
            // The count of work is the same in every run.
            let (again, outcome) =
                run_within(&spec, &problem, &mut limited(unlimited.work() + 1, 2_000_000_000));
            assert_eq!((again, outcome.stopped_by), (value, None), "{spec}");
        }
    }
}

#[test]
fn the_finest_parameter_on_thousands_of_jobs_ends_at_a_limit() {
    let mut stops = Vec::new();
    for subject in &SCHEMES {
        let (mut stream, spec) = (Stream::new(1, "large"), finest(subject));
        for (jobs, memory) in [(3, 1 << 20), (60, 1 << 12), (60, 1 << 28), (3000, 1 << 20), (3000, 1 << 28)] {
            let (problem, mut context) = (subject.draw(Some(jobs), &mut stream), limited(10_000_000, memory));
            let (_, outcome) = run_within(&spec, &problem, &mut context);
            assert_eq!(outcome.stopped_by.is_some(), outcome.guarantee.is_none(), "{spec}");
            stops.extend(outcome.stopped_by);
        }
    }
    for limit in [Stop::Work, Stop::Memory] {
        assert!(stops.iter().filter(|&&stop| stop == limit).count() >= 10, "{stops:?}");
    }
}

/// The same problem with its totals near the end of the model's range, and with coprime numbers.
fn enlarged(problem: &Problem) -> Option<Problem> {
    let mut instance = problem.instance().clone();
    let mut extra = instance.jobs[0].clone();
    let (scaled, fields) = (problem.scaled()?, [&extra.processing_time, &extra.weight, &extra.demand[0]]);
    let latest =
        scaled.dates.iter().chain(&scaled.release).max()? + scaled.due.iter().map(|due| due.abs()).max()?;
    let demand = scaled.stock(scaled.dates.len() - 1).iter().sum::<i64>();
    let largest = (latest + scaled.processing.iter().sum::<i64>())
        .max(demand / 8)
        .max(scaled.weight.iter().sum::<i64>() / 8);
    // A copy of the first job, so much smaller that it refines every unit.
    let divisor = Number::from((1 << 58) / largest.max(1));
    [extra.processing_time, extra.weight, extra.demand[0]] = fields.map(|field| field / &divisor);
    extra.demand[1..].fill(Number::ZERO);
    let last = instance.supplies.iter_mut().max_by_key(|supply| supply.time.clone())?;
    last.amounts[0] += &extra.demand[0];
    instance.jobs.push(extra);
    Problem::new(instance).ok()
}

#[test]
fn numbers_at_the_end_of_the_range_keep_the_factor() {
    for subject in &SCHEMES {
        let mut stream = Stream::new(1, "huge");
        let problems = std::iter::repeat_with(|| enlarged(&subject.draw(Some(4), &mut stream))).flatten();
        for problem in problems.filter(|problem| subject.applies(problem)).take(100) {
            let optimum = optimum(&problem);
            for value in subject.values {
                checked_ratio(&subject.spec(value), &problem, &optimum);
            }
        }
    }
}

#[test]
fn certify_saves_work_and_keeps_the_factor() {
    let registry = Registry::default();
    let can_certify = |subject: &&Subject| registry.build(&format!("{}:certify=true", subject.name)).is_ok();
    assert_eq!(SCHEMES.iter().filter(can_certify).count(), 11);
    for subject in SCHEMES.iter().filter(can_certify) {
        let (mut stream, mut certified) = (Stream::new(1, "certify"), [0; 2]);
        for round in 0..200 {
            let spec = subject.spec(subject.values[subject.values.len() - 1 - round % 2]);
            let problem = subject.draw(None, &mut stream);
            let (early, full) = (
                checked_ratio(&format!("{spec},certify=true"), &problem, &optimum(&problem)).1,
                run(&spec, &problem).1,
            );
            assert!(
                early.counters["guesses"] <= full.counters["guesses"]
                    && !full.counters.contains_key("certified")
            );
            certified[early.counters["certified"] as usize] += 1;
        }
        assert!(certified[1] >= 50, "{}: {certified:?}", subject.name);
    }
}

#[test]
fn impossible_parameters_are_refused_by_name() {
    let message = |spec: &str| Registry::default().build(spec).err().unwrap().to_string();
    assert_eq!(message("makespan-ptas:eps=0"), "algorithm makespan-ptas: eps=0: must be from 1/1000000 to 1");
    assert!(
        message("knapsack-fptas:eps=0.12345678901").ends_with("its denominator may be at most 1000000000")
    );
    assert!(message("parallel-ptas:certify=yes").ends_with("choose from false, true"));
    for subject in &SCHEMES {
        assert!(!Registry::default().build(subject.name).unwrap().entry().quick);
        for value in ["0", "-1", "1e-30", "1e30", "fast"] {
            assert!(message(&subject.spec(value)).contains(&format!("{}=", subject.key)));
        }
    }
}
