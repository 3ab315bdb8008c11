//! The rules for tardiness and late jobs.

use schedlab_algorithms::{Registry, Stop};
use schedlab_model::Objective::{SumU, SumWt, SumWu};
use schedlab_model::{Instance, Job, Number, Objective, Problem, Stream, Supply};

use crate::instances::{Shape, chance, pick};
use crate::{generated, limited, optimum, run, run_within};

/// Jobs (p, w, d).
fn instance(objective: Objective, jobs: &[[i64; 3]]) -> Instance {
    Instance::new(objective, jobs.iter().map(|&[p, w, d]| Job::new(p).with_weight(w).with_due(d)))
}

fn order_of(spec: &str, instance: Instance) -> Vec<usize> {
    run(spec, &Problem::new(instance).unwrap()).1.schedule.unwrap().order()
}

#[test]
fn moore_hodgson_sets_the_longest_job_aside() {
    // Job 2 would end at 19 > 18, so job 1 goes. Then job 4 would end at 23 > 21, so job 0 goes.
    let jobs = [[7, 1, 9], [8, 1, 17], [4, 1, 18], [6, 1, 19], [6, 1, 21]];
    assert_eq!(order_of("moore-hodgson", instance(SumU, &jobs)), [2, 3, 4, 0, 1]);
}

#[test]
fn moore_hodgson_has_as_few_late_jobs_as_brute_force() {
    let mut stream = Stream::new(1, "moore");
    for _ in 0..500 {
        let problem = Shape { resources: 0, ..Shape::plain(SumU, &mut stream) }.draw(&mut stream);
        let (value, outcome) = run("moore-hodgson", &problem);
        assert_eq!(value, optimum(&problem), "{}", problem.instance().to_json());
        assert_eq!(outcome.guarantee.unwrap().factor, 1.into());
    }
}

#[test]
fn moore_hodgson_claims_nothing_with_weights_machines_releases_or_a_later_supply() {
    let plain = instance(SumU, &[[2, 9, 2], [1, 1, 2]]);
    let (mut weighted, mut released) = (plain.clone(), plain.clone());
    let mut supplied = plain.clone().with_supplies([Supply::new(5, [1])]);
    weighted.objective = SumWu;
    released.jobs[1].release = 5.into();
    supplied.jobs.iter_mut().zip([0, 1]).for_each(|(job, demand)| job.demand = vec![demand.into()]);
    for instance in [weighted, released, supplied, plain.with_machines(2)] {
        let problem = Problem::new(instance).unwrap();
        assert_eq!(run("moore-hodgson", &problem).1.guarantee, None, "{}", problem.instance().to_json());
    }
}

#[test]
fn atc_weighs_slack_by_its_look_ahead() {
    // The mean length is 3. Job 0 has the index exp(-6 / 3k), and job 1 has 1/2. They meet at k = 2.885.
    let jobs = [[2, 2, 8], [4, 2, 4]];
    for (spec, order) in [("atc", [1, 0]), ("atc:k=2.88", [1, 0]), ("atc:k=2.89", [0, 1])] {
        assert_eq!(order_of(spec, instance(SumWt, &jobs)), order, "{spec}");
    }
    assert!(Registry::default().build("atc:k=0").err().unwrap().to_string().contains("must lie between"));
}

#[test]
fn atc_tells_indices_apart_that_are_too_small_for_floats() {
    assert_eq!(order_of("atc", instance(SumWt, &[[1, 1, 90_000], [1, 1, 80_000]])), [1, 0]);
}

#[test]
fn atc_without_slack_is_smiths_rule_with_its_ties() {
    let problem = generated("random objective=sum-wt jobs=300 p=0..6 w=0..6 d=0");
    assert_eq!(run("atc", &problem).1.schedule, run("wspt", &problem).1.schedule);
}

#[test]
fn atc_always_starts_a_waiting_job_with_the_largest_printed_index() {
    let mut stream = Stream::new(1, "atc");
    for _ in 0..400 {
        let shape = Shape {
            jobs: 1 + stream.index(24),
            machines: pick(&[1, 1, 3], &mut stream),
            resources: stream.index(2),
            has_releases: chance(2, &mut stream),
            has_dedicated_jobs: chance(4, &mut stream),
            ..Shape::plain(SumWt, &mut stream)
        };
        let (problem, k) = (shape.draw(&mut stream), pick(&[0.5, 2.0, 10.0], &mut stream));
        let (jobs, schedule) = (problem.jobs(), run(&format!("atc:k={k}"), &problem).1.schedule.unwrap());
        let (mut left, mut time) = (Vec::from_iter(0..jobs.len()), Number::ZERO);
        let mut free = vec![Number::ZERO; shape.machines];
        for placement in schedule.placements() {
            let first_release = left.iter().map(|&job| &jobs[job].release).min().unwrap();
            time = (&time).max(free.iter().min().unwrap()).max(first_release).clone();
            let waiting: Vec<_> = left.iter().copied().filter(|&job| jobs[job].release <= time).collect();
            let length = |job: usize| jobs[job].processing_time.to_f64();
            let mean = waiting.iter().map(|&job| length(job)).sum::<f64>() / waiting.len() as f64;
            let index = |job: usize| {
                let slack = jobs[job].due.as_ref().unwrap().to_f64() - length(job) - time.to_f64();
                match (jobs[job].weight.to_f64(), length(job)) {
                    (0.0, _) => 0.0,
                    (_, 0.0) => f64::INFINITY,
                    (weight, length) => weight / length * (-slack.max(0.0) / (k * mean)).exp(),
                }
            };
            let largest = waiting.iter().map(|&job| index(job)).fold(0.0, f64::max);
            let is_right = waiting.contains(&placement.job) && index(placement.job) >= largest * (1.0 - 1e-9);
            assert!(is_right, "k = {k}, job {}: {}", placement.job, problem.instance().to_json());
            left.retain(|&job| job != placement.job);
            free[placement.machine] = problem.instance().completion(placement.job, &placement.start);
            time = placement.start.clone();
        }
    }
}

#[test]
fn atc_keeps_to_a_limit_and_takes_far_less_than_quadratic_work() {
    let problem = generated("tardiness jobs=150000");
    let stop = |work| run_within("atc", &problem, &mut limited(work, 2_000_000_000)).1.stopped_by;
    assert_eq!((stop(1), stop(100_000_000)), (Some(Stop::Work), None));
}
