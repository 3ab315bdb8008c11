//! How far every algorithm overruns a time limit: `cargo bench --bench limits`. It fails above 1 s.
//!
//! After `--`, a word picks the algorithm of that name, or else the cases that contain it. `--all` shows
//! every run, `--limit=MS` replaces the 200 ms, and `--beyond` takes the cases too large for that second.

mod cases;
mod runs;

use std::collections::BTreeSet;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;
use std::time::Duration;

use schedlab::Lab;
use schedlab_generators::Families;

use self::runs::Timing;

const ALLOWED: f64 = 1.0;
/// Smaller overruns are shown only if they are the worst of their case.
const NOTABLE: f64 = 0.7;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let option = |name| arguments.iter().find_map(|argument| argument.strip_prefix(name));
    let registry = Lab::new().algorithms().clone();
    let words = arguments.iter().map(String::as_str).filter(|argument| !argument.starts_with("--"));
    let (mut algorithms, patterns): (Vec<_>, Vec<_>) =
        words.partition(|&word| registry.iter().any(|entry| entry.name == word));
    if algorithms.is_empty() {
        algorithms.extend(registry.iter().map(|entry| entry.name));
    }

    if let Some(case) = option("--case=") {
        let limit = Duration::from_millis(option("--limit=").map_or(200, |limit| limit.parse().unwrap()));
        let problem = Arc::new(cases::problem(case));
        let build = |name| registry.build(if name == "list" { "list:key=(p+a)/w" } else { name }).unwrap();
        let timings = algorithms.iter().flat_map(|name| runs::time(&build(*name), &problem, limit));
        timings.for_each(|timing| println!("{}", serde_json::to_string(&timing).unwrap()));
        return ExitCode::SUCCESS;
    }

    let mut faults = Vec::new();
    for family in Families::default().iter() {
        if !cases::CASES.iter().any(|case| cases::family(case) == family.name) {
            faults.push(format!("the family {} has no case", family.name));
        }
    }
    let is_beyond = option("--beyond").is_some();
    let mut chosen = if is_beyond { cases::BEYOND } else { cases::CASES }.to_vec();
    chosen.retain(|case| patterns.is_empty() || patterns.iter().any(|pattern| case.contains(pattern)));
    let (mut all, mut idle) = (Vec::new(), BTreeSet::from_iter(algorithms));
    for case in chosen {
        println!("{case}");
        let mut timings = run_case(case, &arguments, &mut faults);
        timings.sort_by(|left, right| right.overrun.total_cmp(&left.overrun));
        for (place, Timing { algorithm, overrun, remark }) in timings.into_iter().enumerate() {
            if place == 0 || overrun > NOTABLE || option("--all").is_some() {
                println!("  {overrun:+6.2} s  {algorithm:24}{remark}");
            }
            if overrun > ALLOWED {
                faults.push(format!("{algorithm} overruns by {overrun:.2} s on {case}"));
            }
            idle.remove(algorithm.as_str());
            all.push(overrun);
        }
    }
    if patterns.is_empty() && !is_beyond {
        faults.extend(idle.iter().map(|algorithm| format!("{algorithm} applies to no case")));
    }
    match all.iter().copied().reduce(f64::max) {
        Some(worst) => println!("\n{} runs; the worst overrun is {worst:.2} s", all.len()),
        None => faults.push("nothing has run".to_owned()),
    }
    faults.iter().for_each(|fault| eprintln!("error: {fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Each case has a process of its own, so that nothing which it leaves running slows the next.
fn run_case(case: &str, arguments: &[String], faults: &mut Vec<String>) -> Vec<Timing> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output =
        command.args(arguments).arg(format!("--case={case}")).stderr(Stdio::inherit()).output().unwrap();
    if !output.status.success() {
        faults.push(format!("{case} ended with {}", output.status));
    }
    String::from_utf8_lossy(&output.stdout).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
