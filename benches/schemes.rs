//! The sizes that the approximation schemes reach: `cargo bench --bench schemes`.
//!
//! Each case runs one scheme to its end, without `certify`, on three seeded instances. A time is that
//! of all three runs, and of checking their schedules.

mod common;

use criterion::{Criterion, SamplingMode};
use schedlab_algorithms::{Context, Registry};
use schedlab_model::{Number, Problem, check};

const REPLICATES: u64 = 3;

const PROPORTIONAL: &str = "random objective=cmax jobs=10000 supplies=5 restriction=p=a";
/// Equal ratios and close weights leave the covers no greedy shortcut.
const CLOSE_WEIGHTS: &str = "random jobs=1000 supplies=1000 restriction=p=0,w=a w=500000..1000000";

/// A scheme, and a family with its parameters.
const CASES: &[(&str, &str)] = &[
    ("knapsack-fptas:eps=1/10", "hard-knapsack size=1000 correlation=strong largest=1000000"),
    ("knapsack-fptas:eps=1/100", "hard-knapsack size=100 correlation=strong largest=1000000"),
    ("knapsack-ptas:eps=1/4", "hard-knapsack size=50 resources=2 correlation=weak"),
    ("makespan-ptas:eps=1/4", "random objective=cmax jobs=30 pattern=even scarcity=3/2"),
    ("makespan-ptas:eps=1/30", "random objective=cmax jobs=20 pattern=even scarcity=3/2"),
    ("proportional-ptas:eps=1/10", PROPORTIONAL),
    (
        "parallel-ptas:eps=1/6",
        "random objective=cmax jobs=14 machines=2 resources=2 pattern=even scarcity=3/2",
    ),
    (
        "parallel-ptas:eps=1/10",
        "random objective=cmax jobs=1000 machines=2 resources=2 pattern=even scarcity=3/2",
    ),
    (
        "dedicated-ptas:eps=1/6",
        "random objective=cmax jobs=14 machines=2 dedicated=1/2 pattern=even scarcity=3/2",
    ),
    (
        "dedicated-ptas:eps=1/10",
        "random objective=cmax jobs=1000 machines=3 dedicated=1/2 pattern=even scarcity=3/2",
    ),
    ("many-machines-ptas:eps=1/10", "random objective=cmax jobs=12 machines=3 pattern=even scarcity=3/2"),
    (
        "lateness-ptas:eps=1/10",
        "random objective=lmax jobs=12 machines=2 restriction=p=a pattern=even scarcity=3/2",
    ),
    ("after-last-supply-ptas:eps=1/10", "random objective=cmax jobs=240 machines=96 p=300000..1000000"),
    ("weighted-ptas:eps=1/10", "random jobs=50 restriction=p=w pattern=even scarcity=3/2"),
    ("weighted-fptas:eps=1/10", "random jobs=50 supplies=2 pattern=even"),
    (
        "weighted-fptas:eps=1/10",
        "random jobs=50 supplies=2 pattern=even p=1..1000000 w=1..1000000 a=1..1000000",
    ),
    ("zero-doubling:eps=1/10", CLOSE_WEIGHTS),
    ("zero-ptas-few-supplies:k=3", "random jobs=100 restriction=p=0"),
    ("zero-ptas:eps=1/10", "random jobs=20 supplies=8 restriction=p=0"),
    ("zero-unknown-dates:eps=1/10", CLOSE_WEIGHTS),
];

/// Cases that are also measured with 2, 4 and 8 times the jobs: a scheme, a class, its jobs, and its
/// machines, which grow with the jobs unless they are fixed in the class.
const GROWING: &[(&str, &str, usize, Option<usize>)] = &[
    ("lateness-ptas:eps=1/5", "random objective=lmax machines=2 restriction=p=a p=1..1000000000", 50, None),
    ("many-machines-ptas:eps=1/2", "random objective=cmax p=1..1000000000", 60, Some(12)),
    // With one supply, a fine eps and few jobs a machine, the time is that of the configurations.
    ("many-machines-ptas:eps=1/10", "random objective=cmax supplies=1 p=300000..1000000", 30, Some(12)),
];

fn problems(class: &str) -> Vec<Problem> {
    (0..REPLICATES).map(|replicate| common::problem(class, replicate)).collect()
}

/// Lengthens the first six jobs, and their demands, to just over a tenth of all work each. A large
/// random instance has no big job, and leaves `proportional-ptas` nothing to enumerate.
fn with_big_jobs(problem: &Problem) -> Problem {
    let mut instance = problem.instance().clone();
    let work: Number = instance.jobs.iter().map(|job| &job.processing_time).sum();
    for job in &mut instance.jobs[..6] {
        job.processing_time += &(&work / Number::from(3)).floor();
        job.demand[0] = job.processing_time.clone();
    }
    for supply in &mut instance.supplies {
        supply.time = &supply.time * Number::from(3);
        supply.amounts[0] = &supply.amounts[0] * Number::from(3);
    }
    Problem::new(instance).unwrap()
}

fn measure(criterion: &mut Criterion, spec: &str, label: &str, problems: &[Problem]) {
    let scheme = Registry::default().build(spec).unwrap();
    let run = |problem| scheme.run(problem, &mut Context::default());
    let mut group = criterion.benchmark_group(spec);
    group.sampling_mode(SamplingMode::Flat).bench_function(label, |bencher| {
        bencher.iter(|| {
            for problem in problems {
                let outcome = run(problem);
                assert!(outcome.guarantee.is_some(), "{spec} did not finish");
                check(problem, &outcome.schedule.unwrap()).unwrap();
            }
        });
    });
    group.finish();
}

fn main() {
    let mut criterion = common::criterion();
    for (spec, class) in CASES {
        measure(&mut criterion, spec, class, &problems(class));
    }
    for (spec, class, jobs, machines) in GROWING {
        for times in [1, 2, 4, 8] {
            let machines =
                machines.map_or(String::new(), |machines| format!(" machines={}", times * machines));
            let class = format!("{class} jobs={}{machines}", times * jobs);
            measure(&mut criterion, spec, &class, &problems(&class));
        }
    }
    let mixed: Vec<_> = problems(PROPORTIONAL).iter().map(with_big_jobs).collect();
    measure(&mut criterion, "proportional-ptas:eps=1/10", "the same with six big jobs", &mixed);
    criterion.final_summary();
}
