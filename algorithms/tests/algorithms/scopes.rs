//! Where each algorithm applies. One that takes up a new objective or feature fails here until it is listed.

use schedlab_algorithms::Registry;
use schedlab_model::Feature::{DedicatedJobs, Deterioration, Machines, Releases, Resources};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Feature, Instance, Job, Objective, Problem, Supply};

const EIGHT: &[Objective] = &[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu];
const SUMS: &[Objective] = &[SumC, SumWc];
const FIVE: &[Feature] = &[Machines, Resources, Releases, Deterioration, DedicatedJobs];
const FIXED_LENGTHS: &[Feature] = &[Machines, Resources, Releases, DedicatedJobs];

/// Specs, with the objectives and the features of the problems that they apply to.
const SCOPES: &[(&str, &[Objective], &[Feature])] = &[
    ("input-order spt lpt wspt heaviest-first hashimoto-mizuno edd", EIGHT, FIVE),
    ("local-search brute-force exact exact:method=subsets", EIGHT, FIVE),
    ("least-demand-first johnson zero-greedy", EIGHT, FIXED_LENGTHS),
    ("atc", &[SumT, SumWt, SumU, SumWu], FIXED_LENGTHS),
    ("moore-hodgson", &[SumU, SumWu], FIXED_LENGTHS),
    ("edd-insertion", EIGHT, &[Resources, Releases]),
    ("non-interfering non-idling best-of-two ectf least-p-over-beta", EIGHT, &[Releases, Deterioration]),
    ("after-last-supply dedicated-ptas", &[Cmax], FIXED_LENGTHS),
    ("exact:method=packing", &[Cmax, Lmax], FIXED_LENGTHS),
    ("parallel-ptas", &[Cmax], &[Machines, Resources, Releases]),
    ("many-machines-ptas after-last-supply-ptas", &[Cmax], &[Machines, Resources]),
    ("makespan-ptas proportional-ptas", &[Cmax], &[Resources, Releases]),
    ("knapsack-greedy knapsack-fptas knapsack-ptas", &[Cmax], &[Resources]),
    ("unit-lateness", &[Lmax], FIXED_LENGTHS),
    ("lateness-ptas", &[Lmax], &[Machines, Resources]),
    ("weighted-ptas weighted-fptas exact:method=covers", SUMS, &[Resources]),
    ("zero-doubling zero-ptas-few-supplies zero-ptas zero-unknown-dates", SUMS, &[Resources]),
    ("exact:method=periods exact:method=carlier", &[Cmax, Lmax], &[Resources, Releases]),
    ("exact:method=lagrangian exact:method=tree", SUMS, &[Machines, Resources, Releases]),
    (
        "exact:method=network exact:method=sublimation",
        &[SumC, SumWc, SumT, SumWt, SumU, SumWu],
        &[Machines, Resources, Releases],
    ),
    ("exact:method=late-jobs", &[SumU, SumWu], &[Resources]),
    ("exact:method=prefixes", &[Cmax, Lmax, SumC, SumWc], &[Releases, Deterioration]),
    ("exact:method=preemptive", &[Cmax, SumC, SumWc], &[Releases, Deterioration]),
];

/// One job of this length with these features, if they go together. With the length 0 or 1 it meets
/// every other condition of each algorithm.
fn one_job(objective: Objective, features: &[Feature], length: i64) -> Option<Problem> {
    let mut instance = Instance::new(objective, [Job::new(length).with_due(1)]);
    for feature in features {
        match feature {
            Machines => instance.machines = 2,
            Resources => {
                (instance.jobs[0].demand, instance.supplies) = (vec![1.into()], vec![Supply::new(0, [1])])
            }
            Releases => instance.jobs[0].release = 1.into(),
            Deterioration => instance.beta = 1.into(),
            DedicatedJobs => instance.jobs[0].machine = Some(0),
            new => panic!("say here how an instance gets the feature {new:?}"),
        }
    }
    Problem::new(instance).ok()
}

/// Every objective with every set of features.
fn all_settings() -> Vec<Problem> {
    let mut sets = vec![Vec::new()];
    for &feature in Feature::ALL {
        sets = sets.into_iter().flat_map(|set| [[&set[..], &[feature]].concat(), set]).collect();
    }
    let pairs = Objective::ALL.iter().flat_map(|&objective| sets.iter().map(move |set| (objective, set)));
    pairs
        .flat_map(|(objective, set)| [0, 1].map(|length| one_job(objective, set, length)))
        .flatten()
        .collect()
}

#[test]
fn each_algorithm_applies_to_the_listed_objectives_and_features_and_to_no_others() {
    let (registry, problems) = (Registry::default(), all_settings());
    for entry in registry.iter() {
        let is_listed = SCOPES.iter().any(|(specs, ..)| specs.split(' ').any(|spec| spec == entry.name));
        assert!(is_listed, "{} is not listed", entry.name);
    }
    for &(specs, objectives, features) in SCOPES {
        for spec in specs.split(' ') {
            let algorithm = registry.build(spec).unwrap();
            let taken: Vec<_> =
                problems.iter().filter(|problem| algorithm.applies(problem).is_ok()).collect();
            for objective in Objective::ALL {
                let is_taken = taken.iter().any(|problem| problem.objective() == *objective);
                assert_eq!(is_taken, objectives.contains(objective), "{spec} and {objective}");
            }
            for feature in Feature::ALL {
                let is_taken = taken.iter().any(|problem| problem.has(*feature));
                assert_eq!(is_taken, features.contains(feature), "{spec} and {feature:?}");
            }
        }
    }
}

#[test]
fn the_reason_is_the_objective_then_a_condition_then_a_feature() {
    let reason = |spec, objective, features: &[Feature]| {
        let problem = one_job(objective, features, 1).unwrap();
        Registry::default().build(spec).unwrap().applies(&problem).unwrap_err().to_string()
    };
    assert_eq!(reason("weighted-ptas", Cmax, &[Machines]), "needs the objective sum-wc or sum-c");
    assert_eq!(reason("lateness-ptas", Cmax, &[Releases]), "needs the objective lmax");
    assert_eq!(reason("lateness-ptas", Lmax, &[Releases]), "needs exactly one resource");
    assert_eq!(
        reason("lateness-ptas", Lmax, &[Releases, Resources]),
        "needs an instance without release dates"
    );
}
