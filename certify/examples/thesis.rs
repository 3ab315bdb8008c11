//! Certifies the optima of the thesis's 18 classes, 10 instances of each, and times the search and the check.
//!
//! `cargo run --release --example thesis -- lmax 1 2 3` takes an objective and seeds. The instances are those
//! that `configs/thesis-classes.toml` has with that seed and objective.

use std::error::Error;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Context, Limits, Registry};
use schedlab_certificate::Certificate;
use schedlab_certify::certify;
use schedlab_generators::Families;
use schedlab_model::{Problem, check};

const JOBS_AND_SUPPLIES: [(&str, &str); 6] =
    [("30", "3"), ("30", "10"), ("50", "5"), ("50", "10"), ("100", "10"), ("100", "20")];
/// That of the config, for `exact` and again for the certificate.
const WORK_LIMIT: u64 = 1_000_000_000;

#[derive(Debug, Default)]
struct Totals {
    proven: usize,
    certified: usize,
    most_steps: usize,
    bytes: usize,
    solving: Duration,
    searching: Duration,
    checking: Duration,
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

fn measure(problem: &Problem, totals: &mut Totals) -> Result<(), Box<dyn Error>> {
    let mut limits = Limits::default();
    limits.work = Some(WORK_LIMIT);
    let exact = Registry::default().build("exact")?;
    let outcome = timed(&mut totals.solving, || exact.run(problem, &mut Context::new(0, limits)));
    let value = check(problem, &outcome.schedule.ok_or("exact has no schedule")?)?;
    totals.proven += usize::from(outcome.lower_bound.as_ref() == Some(&value));

    let found = timed(&mut totals.searching, || certify(problem, &value, &mut Context::new(0, limits)))?;
    let text = found.to_json();
    let read = timed(&mut totals.checking, || Certificate::from_json(&text))?;
    timed(&mut totals.checking, || read.check(problem))?;
    totals.certified += usize::from(*read.bound() == value);
    totals.most_steps = totals.most_steps.max(read.steps().len());
    totals.bytes += text.len();
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let objective = arguments.next().ok_or("give lmax or cmax, and then the seeds")?;
    for seed in arguments {
        let mut totals = Totals::default();
        for (jobs, supplies) in JOBS_AND_SUPPLIES {
            for resources in ["1", "3", "10"] {
                let keys = [
                    ("jobs", jobs),
                    ("supplies", supplies),
                    ("resources", resources),
                    ("objective", &objective),
                ];
                let class = Families::default().class("thesis", keys)?;
                for replicate in 0..10 {
                    let problem = Problem::new(class.generate(seed.parse()?, replicate).instance)?;
                    if let Err(reason) = measure(&problem, &mut totals) {
                        println!("{}#{replicate}: not certified: {reason}", class.label());
                    }
                }
            }
        }
        println!("{objective}, seed {seed}: {totals:.2?}");
    }
    Ok(())
}
