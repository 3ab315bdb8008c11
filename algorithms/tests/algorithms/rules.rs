//! The rules that use heaps and trees, against the papers' wording done the slow way.

use schedlab_model::{Instance, Number, Objective, Placement, Problem, Stream, check};

use crate::instances::{Rates, Shape, chance, pick};
use crate::run;

fn problems(label: &str, shape: impl Fn(Shape, &mut Stream) -> Shape) -> Vec<Problem> {
    let mut stream = Stream::new(2, label);
    let draw = |_| {
        let plain = Shape { jobs: 12, ..Shape::plain(Objective::SumWc, &mut stream) };
        shape(plain, &mut stream).draw(&mut stream)
    };
    (0..400).map(draw).collect()
}

fn order_of(spec: &str, problem: &Problem) -> Vec<usize> {
    run(spec, problem).1.schedule.unwrap().order()
}

/// Takes jobs out one by one, as `next` chooses among those that are left.
fn picks(problem: &Problem, mut next: impl FnMut(&[usize]) -> usize) -> Vec<usize> {
    let mut left: Vec<_> = (0..problem.jobs().len()).collect();
    let pick = |_| {
        let job = next(&left);
        left.retain(|&other| other != job);
        job
    };
    (0..problem.jobs().len()).map(pick).collect()
}

#[test]
fn the_backward_rules_pick_as_printed() {
    for problem in problems("backward", |shape, _| shape) {
        let jobs = problem.jobs();
        let lengths: Vec<_> = jobs.iter().map(|job| &job.processing_time).collect();
        let demands: Vec<_> = jobs.iter().map(|job| &job.demand[0]).collect();
        for (spec, per) in [("hashimoto-mizuno", lengths), ("zero-greedy", demands)] {
            let mut total = Number::ZERO;
            let mut expected = picks(&problem, |left| {
                let quotient =
                    |&job: &usize| (!per[job].is_zero()).then(|| &jobs[job].weight / per[job]).ok_or(());
                let eligible =
                    left.iter().copied().filter(|&job| jobs[job].weight <= total).min_by_key(quotient);
                let job = eligible.or(left.iter().copied().min_by_key(|&job| &jobs[job].weight)).unwrap();
                total += &jobs[job].weight;
                job
            });
            expected.reverse();
            assert_eq!(order_of(spec, &problem), expected, "{spec} on {}", problem.instance().to_json());
        }
    }
}

#[test]
fn the_deterioration_rules_pick_as_printed() {
    let shape = |shape, stream: &mut Stream| {
        let rates = pick(&[Rates::Common, Rates::Individual], stream);
        Shape { resources: 0, has_releases: true, rates, ..shape }
    };
    for problem in problems("deterioration", shape) {
        let (length, release) =
            (|j: usize| &problem.jobs()[j].processing_time, |j: usize| &problem.jobs()[j].release);
        let end = |job, time: &Number| problem.instance().completion(job, time.max(release(job)));
        for spec in ["ectf", "non-idling", "non-interfering"] {
            let mut time = Number::ZERO;
            let expected = picks(&problem, |left| {
                let left = || left.iter().copied();
                let job = loop {
                    if spec == "ectf" {
                        break left().min_by_key(|&job| (end(job, &time), length(job))).unwrap();
                    }
                    time = time.clone().max(left().map(release).min().unwrap().clone());
                    let job =
                        left().filter(|&job| *release(job) <= time).min_by_key(|&job| length(job)).unwrap();
                    let interfered =
                        left().filter(|&j| length(j) < length(job) && *release(j) < end(job, &time));
                    match interfered.map(release).min().filter(|_| spec == "non-interfering") {
                        Some(arrival) => time = arrival.clone(),
                        None => break job,
                    }
                };
                time = end(job, &time);
                job
            });
            assert_eq!(order_of(spec, &problem), expected, "{spec} on {}", problem.instance().to_json());
        }
    }
}

#[test]
fn edd_insertion_takes_the_first_start_that_the_checker_accepts() {
    let shape = |shape, stream: &mut Stream| Shape {
        objective: Objective::Lmax,
        resources: stream.index(3),
        has_releases: chance(2, stream),
        ..shape
    };
    for problem in problems("insertion", shape) {
        let (jobs, supplies) = (problem.jobs(), &problem.instance().supplies);
        let by_due = picks(&problem, |left| *left.iter().min_by_key(|&&job| &jobs[job].due).unwrap());
        let mut candidates: Vec<_> = supplies.iter().map(|supply| supply.time.clone()).collect();
        let mut starts: Vec<Number> = Vec::new();
        for (position, &job) in by_due.iter().enumerate() {
            let prefix =
                Instance::new(Objective::Lmax, by_due[..=position].iter().map(|&job| jobs[job].clone()));
            let prefix = Problem::new(prefix.with_supplies(supplies.clone())).unwrap();
            let fits = |start: &&Number| {
                let placements = starts.iter().chain([*start]).enumerate();
                check(&prefix, &placements.map(|(job, start)| Placement::new(job, 0, start)).collect())
                    .is_ok()
            };
            let start = candidates.iter().chain([&jobs[job].release]).filter(fits).min().unwrap().clone();
            candidates.extend([start.clone(), &start + &jobs[job].processing_time]);
            starts.push(start);
        }
        let schedule = run("edd-insertion", &problem).1.schedule.unwrap();
        for (job, start) in by_due.into_iter().zip(starts) {
            assert!(
                schedule.placements().contains(&Placement::new(job, 0, start)),
                "{}",
                problem.instance().to_json()
            );
        }
    }
}
