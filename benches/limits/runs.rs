//! Timing the runs on one instance.

use std::process::Command;
use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Context, Limits};
use schedlab_model::{Instance, Problem, Stop, check};
use serde::{Deserialize, Serialize};

/// As much as the command gives its searches.
const STACK: usize = 256 << 20;
/// A run that is this far beyond its limit is not waited for.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Serialize, Deserialize)]
pub struct Timing {
    pub algorithm: String,
    /// The seconds beyond the limit until the schedule was checked. Negative if it ended in time.
    pub overrun: f64,
    pub remark: String,
}

/// `None` if the algorithm does not apply. Panics if it fails, or never ends.
pub fn time(algorithm: &Built, problem: &Arc<Problem>, limit: Duration) -> Option<Timing> {
    let (sender, receiver) = channel();
    let (built, problem) = (algorithm.clone(), Arc::clone(problem));
    let run = move || match built.entry().isolated {
        true => through_the_command(&built, &problem, limit),
        false => in_this_process(&built, &problem, limit),
    };
    // On a thread of its own, no run waits for a linear program that another has left behind.
    std::thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(run()))).unwrap();
    let algorithm = algorithm.entry().name.to_owned();
    let (time, remark) =
        receiver.recv_timeout(limit + PATIENCE).unwrap_or_else(|cause| panic!("{algorithm}: {cause}"))?;
    Some(Timing { algorithm, overrun: time.as_secs_f64() - limit.as_secs_f64(), remark })
}

fn in_this_process(algorithm: &Built, problem: &Problem, limit: Duration) -> Option<(Duration, String)> {
    let started = Instant::now();
    algorithm.applies(problem).ok()?;
    let mut limits = Limits::default();
    limits.time = Some(limit);
    let outcome = algorithm.run(problem, &mut Context::new(1, limits));
    let ran = started.elapsed();
    let checked = match outcome.schedule {
        Some(schedule) => check(problem, &schedule).map(|_| started.elapsed() - ran).unwrap(),
        None => {
            return Some((ran, format!("stopped by {}, no schedule", outcome.stopped_by.unwrap().name())));
        }
    };
    let ending =
        outcome.stopped_by.map(Stop::name).map_or("finished".into(), |stop| format!("stopped by {stop}"));
    Some((started.elapsed(), format!("{ending}, {:.2} s to check", checked.as_secs_f64())))
}

/// The hard limits of an isolated algorithm exist only in the command. It may take the time to read the
/// instance once, and to write it once for the algorithm's process.
fn through_the_command(algorithm: &Built, problem: &Problem, limit: Duration) -> Option<(Duration, String)> {
    algorithm.applies(problem).ok()?;
    let (file, started) = (tempfile::NamedTempFile::with_suffix(".json").unwrap(), Instant::now());
    std::fs::write(&file, problem.instance().to_json()).unwrap();
    Problem::new(Instance::from_json(&std::fs::read_to_string(&file).unwrap()).unwrap()).unwrap();
    let files = started.elapsed();

    let mut command = Command::new(env!("CARGO_BIN_EXE_schedlab"));
    command.arg("solve").arg(file.path()).args(["--no-reference", "--algorithm", algorithm.label()]);
    command.arg(format!("--time-limit={}ms", limit.as_millis()));
    let started = Instant::now();
    let output = command.output().unwrap();
    let time = started.elapsed().saturating_sub(files);
    // Cbc may give up on large numbers, and has then kept to the limit too.
    let errors = String::from_utf8_lossy(&output.stderr);
    let ending = if output.status.success() { "" } else { "gave up; " };
    assert!(output.status.success() || errors.contains("Cbc gave up"), "{errors}");
    Some((time, format!("{ending}the whole command, less {:.2} s for files", files.as_secs_f64())))
}
