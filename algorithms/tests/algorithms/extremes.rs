//! Numbers at the documented limits: no algorithm overflows, and none gives a false value, bound or guarantee.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use schedlab_algorithms::{Built, Registry};
use schedlab_model::{Instance, Number, Problem, Ratio, Stream, check};

use crate::exact::{assert_proves, methods_for};
use crate::instances::{Shape, chance, near_a_theorem, pick};
use crate::{limited, optimum, problem};

/// The limits on the horizon, and on the total of the weights or of a resource's demands.
const TIME_BITS: usize = 59;
const TOTAL_BITS: usize = 62;

/// Mostly near 2^bits, which is the limit.
fn huge(bits: usize, stream: &mut Stream) -> Number {
    let below = if chance(2, stream) { stream.index(4) } else { stream.index(bits - 16) };
    let top = 1i64 << (bits - below);
    (if chance(2, stream) { top - stream.integer(1..=3000) } else { stream.integer(top / 2..=top) }).into()
}

/// One number of a job or a supply becomes huge, or all of one kind do.
fn enlarge(instance: &mut Instance, stream: &mut Stream) {
    let (count, kind) = (instance.jobs.len(), stream.index(7));
    let (jobs, spare) = match stream.index(count + 1) {
        job if job < count && !chance(4, stream) => (job..job + 1, 0),
        _ => (0..count, 3),
    };
    let last = (0..instance.supplies.len()).max_by_key(|&supply| &instance.supplies[supply].time);
    for job in &mut instance.jobs[jobs] {
        let (time, total) = (huge(TIME_BITS - spare, stream), huge(TOTAL_BITS - spare, stream));
        match (kind, last) {
            (0, _) => job.processing_time = time,
            (1, _) => job.release = time,
            (2, _) => job.due = Some(if chance(3, stream) { -time } else { time }),
            (3, Some(last)) => instance.supplies[last].time = time,
            (4, Some(last)) => {
                let (resource, supply) = (stream.index(job.demand.len()), pick(&[0, last], stream));
                job.demand[resource] += &total;
                instance.supplies[supply].amounts[resource] += &total;
            }
            // A job that is never late adds nothing to any value, however heavy it is.
            (5, _) => {
                (job.weight, job.due) = (total, Some(pick(&[1000.into(), 100_000.into(), time], stream)))
            }
            _ => job.weight = total,
        }
    }
}

/// The same instance with its times, its weights and its amounts each times one factor, which keeps it near a theorem.
fn magnify(instance: &mut Instance, stream: &mut Stream) {
    let factor = Number::from(1i64 << (36 + stream.index(18)));
    for job in &mut instance.jobs {
        let numbers = [&mut job.processing_time, &mut job.weight].into_iter().chain(&mut job.demand);
        numbers.chain(&mut job.due).for_each(|number| *number = &*number * &factor);
    }
    for supply in &mut instance.supplies {
        // The odd unit keeps the scaling from taking the factor out again.
        let numbers = [&mut supply.time].into_iter().chain(&mut supply.amounts);
        numbers.for_each(|number| *number = &*number * &factor + Number::from(number.is_positive() as i64));
    }
}

fn extreme(stream: &mut Stream) -> Problem {
    loop {
        let is_special = chance(4, stream);
        let small = match is_special {
            true => near_a_theorem(stream),
            false => Shape { largest: pick(&[2, 9, 50], stream), ..Shape::any(stream) }.draw(stream),
        };
        let mut instance = small.instance().clone();
        if is_special && chance(2, stream) {
            magnify(&mut instance, stream);
        } else {
            (0..pick(&[1, 1, 2, 4], stream)).for_each(|_| enlarge(&mut instance, stream));
        }
        // The model refuses what is past a limit.
        if let Ok(problem) = Problem::new(instance) {
            return problem;
        }
    }
}

fn assert_sound(algorithm: &Built, problem: &Problem, optimum: &Number) {
    let outcome = algorithm.run(problem, &mut limited(300_000, 1 << 28));
    let (value, shift) = (check(problem, &outcome.schedule.unwrap()).unwrap(), problem.ratio_shift());
    assert!(value >= *optimum && outcome.lower_bound.is_none_or(|bound| bound <= *optimum));
    let ratio = Ratio::new(&(&value + &shift), &(optimum + &shift));
    assert!(outcome.guarantee.is_none_or(|guarantee| ratio.is_within(&guarantee.factor)));
}

/// Returns how often each algorithm and each method has run.
fn agree_with_brute_force(instances: usize, seed: u64) -> BTreeMap<String, usize> {
    let registry = Registry::default();
    let others = registry.iter().filter(|entry| !["exact", "brute-force"].contains(&entry.name));
    let others: Vec<_> = others.map(|entry| registry.build(entry.name).unwrap()).collect();
    let (mut stream, mut runs, mut failures) =
        (Stream::new(seed, "extremes"), BTreeMap::new(), BTreeMap::new());
    for _ in 0..instances {
        let problem = extreme(&mut stream);
        let optimum = optimum(&problem);
        let mut hold = |name: &str, test: &dyn Fn()| {
            *runs.entry(name.to_owned()).or_default() += 1;
            if catch_unwind(AssertUnwindSafe(test)).is_err() {
                failures
                    .entry(name.to_owned())
                    .or_insert_with(|| problem.instance().to_json().replace('\n', ""));
            }
        };
        for spec in methods_for(&problem) {
            hold(&spec, &|| drop(assert_proves(&spec, &problem, &optimum)));
        }
        for algorithm in others.iter().filter(|algorithm| algorithm.applies(&problem).is_ok()) {
            hold(algorithm.label(), &|| assert_sound(algorithm, &problem, &optimum));
        }
    }
    assert!(
        failures.is_empty(),
        "{}",
        Vec::from_iter(failures.iter().map(|(name, json)| format!("{name} on {json}"))).join("\n")
    );
    runs
}

#[test]
fn every_algorithm_agrees_with_brute_force_on_extreme_numbers() {
    let runs = agree_with_brute_force(4000, 1);
    let is_run = |name: &str| name == "brute-force" || runs.contains_key(name);
    assert!(Registry::default().iter().all(|entry| is_run(entry.name)), "{runs:#?}");
}

#[test]
#[ignore = "takes minutes; the quick test is a share of it"]
fn every_algorithm_agrees_with_brute_force_on_100_000_instances_with_extreme_numbers() {
    println!("runs: {:#?}", agree_with_brute_force(100_000, 2));
}

#[test]
fn a_heavy_job_that_is_never_late_does_not_change_the_optimum() {
    for weight in ["1", "1e16", "1e17", "1e18", "4e18"] {
        let problem = problem(&format!(
            r#"{{"objective": "sum-wt", "jobs": [
            {{"p": 6, "w": 7, "r": 293, "d": 299}}, {{"p": 47, "w": 6, "r": 266, "d": 321}},
            {{"p": 21, "w": 4, "r": 260, "d": 289}}, {{"p": 20, "w": 7, "r": 282, "d": 344}},
            {{"p": 13, "w": 3, "r": 373, "d": 390}}, {{"p": 38, "w": 2, "r": 291, "d": 351}},
            {{"p": 1, "w": {weight}, "r": 468, "d": 100000}}]}}"#
        ));
        assert_eq!(optimum(&problem), 399.into());
        methods_for(&problem).iter().for_each(|spec| drop(assert_proves(spec, &problem, &399.into())));
    }
}

/// Beyond brute force, where the bounds and prunings of the methods do more.
#[test]
fn the_methods_do_not_contradict_each_other_on_more_jobs() {
    let (mut stream, registry) = (Stream::new(3, "extremes"), Registry::default());
    for _ in 0..400 {
        let shape = Shape {
            jobs: 9 + stream.index(6),
            largest: pick(&[9, 50], &mut stream),
            ..Shape::any(&mut stream)
        };
        let mut instance = shape.draw(&mut stream).instance().clone();
        (0..pick(&[1, 2], &mut stream)).for_each(|_| enlarge(&mut instance, &mut stream));
        let Ok(problem) = Problem::new(instance) else { continue };
        let run =
            |spec: &String| registry.build(spec).unwrap().run(&problem, &mut limited(3_000_000, 1 << 28));
        let outcomes: Vec<_> = methods_for(&problem).iter().map(run).collect();
        let values =
            outcomes.iter().map(|outcome| check(&problem, outcome.schedule.as_ref().unwrap()).unwrap());
        let bounds = outcomes.iter().filter_map(|outcome| outcome.lower_bound.clone());
        assert!(bounds.max() <= values.min(), "{}", problem.instance().to_json());
    }
}
