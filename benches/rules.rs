//! The greedy rules at scale: `cargo bench --bench rules`.
//!
//! A time is that of one run, without generating the instance or checking the schedule. On Linux the
//! last line is the peak memory of the whole process, the instances included.

mod common;

use criterion::SamplingMode;
use schedlab_algorithms::{Context, Registry};
use schedlab_model::check;

const DETERIORATION_RULES: &[&str] = &["non-idling", "non-interfering", "best-of-two", "ectf"];

/// A family with its parameters, and the rules to run on it.
const CASES: &[(&str, &[&str])] = &[
    (
        "random jobs=1000000 supplies=1000 p=1..1000000 w=1..1000000 a=0..1000000",
        &["input-order", "spt", "lpt", "wspt", "heaviest-first", "least-demand-first"],
    ),
    ("random jobs=1000000 supplies=1000 p=1..1000000 w=1..1000000 restriction=w=a", &["hashimoto-mizuno"]),
    ("random jobs=1000000 supplies=1000 w=1..1000000 a=0..1000000 restriction=p=0", &["zero-greedy"]),
    (
        "random jobs=1000000 supplies=1000 objective=lmax restriction=p=1",
        &["edd", "edd-insertion", "unit-lateness"],
    ),
    (
        "random jobs=1000000 supplies=2 objective=cmax p=1..1000000 a=0..1000000",
        &["johnson", "knapsack-greedy", "after-last-supply"],
    ),
    ("tardiness jobs=1000000 objective=sum-wu", &["moore-hodgson", "atc"]),
    ("deterioration jobs=2000 beta=1/n", DETERIORATION_RULES),
    ("deterioration jobs=2000 beta=1/n objective=sum-c", DETERIORATION_RULES),
    ("deterioration jobs=2000 beta=n+1", DETERIORATION_RULES),
];

fn main() {
    let mut criterion = common::criterion();
    for (class, rules) in CASES {
        let problem = common::problem(class, 0);
        for name in *rules {
            let rule = Registry::default().build(name).unwrap();
            let run = || rule.run(&problem, &mut Context::default());
            check(&problem, &run().schedule.unwrap()).unwrap();
            let mut group = criterion.benchmark_group(*name);
            group.sampling_mode(SamplingMode::Flat).bench_function(*class, |bencher| bencher.iter(run));
            group.finish();
        }
    }
    criterion.final_summary();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory: {}", peak.trim());
    }
}
