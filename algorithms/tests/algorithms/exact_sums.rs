//! The methods for sums, on instances that reach their rules: with many ties, and beyond brute force.

use std::collections::BTreeMap;

use schedlab_algorithms::Registry;
use schedlab_model::Objective::{SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Number, Problem, Stream};

use crate::exact::assert_proves;
use crate::instances::{Shape, chance, pick};
use crate::{generated, optimum, run};

/// A sum with short jobs, none of length zero.
fn short_jobs(jobs: usize, stream: &mut Stream) -> Problem {
    let shape = Shape {
        machines: pick(&[1, 1, 1, 2, 3], stream),
        resources: pick(&[0, 0, 1, 2], stream),
        has_releases: chance(2, stream),
        largest: pick(&[2, 4, 9, 20], stream),
        ..Shape::plain(pick(&[SumC, SumWc, SumWc, SumT, SumWt, SumWt, SumU, SumWu], stream), stream)
    };
    let shape = Shape { jobs: if shape.machines > 1 { jobs.min(8) } else { jobs }, ..shape };
    let mut instance = shape.draw_jobs(stream);
    for job in &mut instance.jobs {
        job.processing_time = job.processing_time.clone().max(Number::ONE);
    }
    shape.supply(instance, stream)
}

/// Returns, for each counter of the methods, on how many instances it moved.
fn agree(instances: usize, jobs: usize, reference: fn(&Problem) -> Number) -> BTreeMap<String, usize> {
    let (registry, mut stream, mut reached) = (Registry::default(), Stream::new(1, "sums"), BTreeMap::new());
    for _ in 0..instances {
        let problem = short_jobs(jobs, &mut stream);
        let optimum = reference(&problem);
        for method in ["lagrangian", "network", "sublimation", "late-jobs"] {
            let spec = format!("exact:method={method},heuristics=false");
            if registry.build(&spec).unwrap().applies(&problem).is_ok() {
                for counter in assert_proves(&spec, &problem, &optimum).into_keys() {
                    *reached.entry(counter).or_default() += 1;
                }
            }
        }
    }
    reached
}

fn assert_reached(reached: &BTreeMap<String, usize>, least: usize) {
    assert!(reached.contains_key("late_job_choices"), "{reached:?}");
    for counter in ["sublimations", "path_labels", "price_reviews"] {
        assert!(reached.get(counter).is_some_and(|&count| count >= least), "{counter} in {reached:?}");
    }
}

fn by_subsets(problem: &Problem) -> Number {
    run("exact:method=subsets", problem).0
}

#[test]
fn they_agree_with_brute_force() {
    assert_reached(&agree(1_000, 6, optimum), 50);
}

#[test]
fn they_agree_with_the_subset_program() {
    assert_reached(&agree(300, 11, by_subsets), 50);
}

#[test]
#[ignore = "takes minutes; the quick tests are a share of it"]
fn they_agree_on_50_000_instances() {
    assert_reached(&agree(40_000, 6, optimum), 500);
    assert_reached(&agree(10_000, 11, by_subsets), 100);
}

/// `lagrangian` and `network` share no bound and no rule, and `sublimation` shares no label with either.
#[test]
fn they_agree_with_each_other_on_larger_instances() {
    let classes = [
        ("random objective=sum-wc resources=0 r=0..500", "lagrangian"),
        ("thesis objective=sum-wc supplies=4 resources=2", "lagrangian"),
        ("random objective=sum-c resources=0 r=0..400", "preemptive"),
        ("tardiness objective=sum-wt", "sublimation"),
        ("tardiness objective=sum-wu", "late-jobs"),
    ];
    for (class, method) in classes {
        for jobs in 18..24 {
            let problem = generated(&format!("{class} jobs={jobs}"));
            let optimum = run("exact:method=network", &problem).0;
            assert_proves(&format!("exact:method={method}"), &problem, &optimum);
        }
    }
}

/// Few costs are possible here, so many labels share the bound at which a beam is cut.
#[test]
fn a_beam_with_many_ties_proves_no_false_bound() {
    let problem = crate::problem(
        r#"{"objective": "sum-wu",
            "jobs": [{"p": 1, "d": 7, "a": [0]}, {"p": 2, "w": 2, "d": 9, "a": [2]},
                     {"p": 2, "w": 2, "d": 7, "a": [1]}, {"p": 2, "w": 2, "d": 6, "a": [2]},
                     {"p": 2, "w": 2, "d": 9, "a": [1]}, {"p": 1, "w": 2, "d": -2, "a": [1]},
                     {"p": 2, "d": 4, "a": [2]}, {"p": 1, "w": 0, "d": 5, "a": [2]},
                     {"p": 2, "w": 0, "d": 1, "a": [1]}, {"p": 1, "d": 8, "a": [2]}, {"p": 2, "d": 6, "a": [1]}],
            "supplies": [{"time": 1, "amounts": [4]}, {"time": 2, "amounts": [5]}, {"time": 3, "amounts": [3]},
                         {"time": 5, "amounts": [2]}, {"time": 7, "amounts": [0]}, {"time": 12, "amounts": [1]}]}"#,
    );
    assert_proves("exact:method=network,heuristics=false", &problem, &by_subsets(&problem));
}
