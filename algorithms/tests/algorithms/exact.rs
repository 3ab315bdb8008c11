//! No false proof: `exact`, and each of its methods directly, against brute force.

use std::collections::BTreeMap;

use schedlab_algorithms::{Context, Limits, Registry, Stop};
use schedlab_model::{Number, Objective, Problem, Stream};

use crate::instances::{Rates, Shape, chance, near_a_theorem, pick};
use crate::{optimum, run, run_within};

const METHODS: [&str; 12] = [
    "subsets",
    "periods",
    "carlier",
    "packing",
    "lagrangian",
    "tree",
    "network",
    "sublimation",
    "late-jobs",
    "covers",
    "preemptive",
    "prefixes",
];

/// `exact` itself, and then each method that applies, by itself and without the help of heuristics.
pub fn methods_for(problem: &Problem) -> Vec<String> {
    let registry = Registry::default();
    let specs = ["exact".to_owned()]
        .into_iter()
        .chain(METHODS.map(|method| format!("exact:method={method},heuristics=false")));
    specs.filter(|spec| registry.build(spec).unwrap().applies(problem).is_ok()).collect()
}

/// Returns the run's counters.
pub fn assert_proves(spec: &str, problem: &Problem, optimum: &Number) -> BTreeMap<String, u64> {
    // Far more than any of these needs, so that a search that makes no progress fails and does not hang.
    let mut limits = Limits::default();
    limits.work = Some(10_000_000_000);
    let (value, outcome) = run_within(spec, problem, &mut Context::new(0, limits));
    let context = || format!("{spec} on {}", problem.instance().to_json());
    assert_eq!((&value, outcome.lower_bound.as_ref()), (optimum, Some(optimum)), "{}", context());
    assert_eq!(outcome.stopped_by, None, "{}", context());
    outcome.counters
}

/// Returns how often each method had to search, because the first schedule and bound did not meet.
fn agree_with_brute_force(instances: usize, seed: u64) -> BTreeMap<String, usize> {
    let (mut stream, mut searches) = (Stream::new(seed, "exact"), BTreeMap::new());
    for _ in 0..instances {
        let problem = if chance(6, &mut stream) {
            near_a_theorem(&mut stream)
        } else {
            Shape::any(&mut stream).draw(&mut stream)
        };
        let optimum = optimum(&problem);
        for spec in methods_for(&problem) {
            let has_searched = !assert_proves(&spec, &problem, &optimum).is_empty();
            *searches.entry(spec).or_default() += usize::from(has_searched);
        }
    }
    searches
}

#[test]
fn every_method_agrees_with_brute_force() {
    let searches = agree_with_brute_force(10_000, 1);
    assert!(
        searches.len() == METHODS.len() + 1 && searches.values().all(|&count| count >= 20),
        "{searches:?}"
    );
}

#[test]
#[ignore = "takes minutes; the quick test is a share of it"]
fn every_method_agrees_with_brute_force_on_100_000_instances() {
    let searches = agree_with_brute_force(100_000, 2);
    println!("instances that needed a search: {searches:#?}");
    assert!(searches.values().all(|&count| count >= 200));
}

/// Beyond brute force, where the specialised methods branch in earnest.
fn medium(stream: &mut Stream) -> Problem {
    let mut shape = Shape { jobs: 9 + stream.index(4), ..Shape::any(stream) };
    shape.largest = pick(&[9, 50, 50, 1_000_000], stream);
    if shape.machines > 1 {
        let objectives = [Objective::Cmax, Objective::Lmax, Objective::SumC, Objective::SumWc];
        (shape.jobs, shape.objective) = (shape.jobs - 2, pick(&objectives, stream));
    }
    if shape.rates != Rates::None {
        (shape.rates, shape.objective) = (Rates::Common, pick(&[Objective::Cmax, Objective::SumC], stream));
    }
    let mut instance = shape.draw_jobs(stream);
    if shape.rates == Rates::None && shape.objective.is_sum() && chance(3, stream) {
        instance.jobs.iter_mut().for_each(|job| job.processing_time = Number::ZERO);
    }
    shape.supply(instance, stream)
}

fn agree_with_subsets(instances: usize, seed: u64) {
    let mut stream = Stream::new(seed, "medium");
    for _ in 0..instances {
        let problem = medium(&mut stream);
        let optimum = run("exact:method=subsets", &problem).0;
        // The tree alone is slow to find schedules without heuristics.
        let specs = methods_for(&problem).into_iter().filter(|spec| !spec.contains("subsets"));
        for spec in &specs.map(|spec| spec.replace("tree,heuristics=false", "tree")).collect::<Vec<_>>() {
            assert_proves(spec, &problem, &optimum);
        }
    }
}

#[test]
fn the_specialised_methods_agree_with_the_subset_program() {
    agree_with_subsets(600, 1);
}

#[test]
#[ignore = "takes minutes; the quick test is a share of it"]
fn the_specialised_methods_agree_with_the_subset_program_on_20_000_instances() {
    agree_with_subsets(20_000, 2);
}

#[test]
fn large_numbers_do_not_stall_the_search_for_a_parallel_makespan() {
    let problem = crate::problem(
        r#"{"objective": "cmax", "machines": 3,
            "jobs": [{"p": 0, "a": [102751, 54402, 693373]}, {"p": 613360, "a": [972900, 130254, 972157]},
                     {"p": 726999, "a": [99283, 366158, 443787]}, {"p": 935171, "a": [493160, 647113, 572318]},
                     {"p": 292434, "a": [798560, 406739, 111788]}, {"p": 144064, "a": [398182, 452523, 170092]},
                     {"p": 310914, "a": [903426, 0, 692973]}, {"p": 202169, "a": [963127, 625217, 598396]},
                     {"p": 0, "a": [102751, 54402, 693373]}],
            "supplies": [{"time": 1109763, "amounts": [157339, 188351, 32858]},
                         {"time": 349919, "amounts": [1001025, 364979, 297369]},
                         {"time": 310371, "amounts": [424162, 62015, 1613948]},
                         {"time": 322850, "amounts": [792513, 829208, 261199]},
                         {"time": 680460, "amounts": [1291091, 210986, 224517]},
                         {"time": 138950, "amounts": [1168010, 1081269, 2575645]}]}"#,
    );
    let optimum = optimum(&problem);
    for spec in methods_for(&problem) {
        assert_proves(&spec, &problem, &optimum);
    }
}

#[test]
fn a_limit_leaves_a_checked_schedule_and_a_valid_bound() {
    let (mut stream, mut stops) = (Stream::new(3, "limits"), Vec::new());
    for _ in 0..300 {
        let problem = medium(&mut stream);
        let optimum = run("exact", &problem).0;
        for spec in methods_for(&problem) {
            let mut limits = Limits::default();
            limits.work = Some(1 << stream.index(22));
            limits.memory = 1 << (8 + stream.index(20));
            let (value, outcome) = run_within(&spec, &problem, &mut Context::new(0, limits));
            let bound = outcome.lower_bound.unwrap();
            assert!(bound <= optimum && optimum <= value, "{spec} on {}", problem.instance().to_json());
            assert_eq!(outcome.stopped_by.is_some(), bound < value, "{spec}");
            stops.extend(outcome.stopped_by);
        }
    }
    assert!(stops.contains(&Stop::Work) && stops.contains(&Stop::Memory));
}
