//! Runs an isolated algorithm, such as Cbc, in a second copy of this program.
//!
//! The worker reads a line with its order and then the instance. It answers with a line for each
//! outcome that the algorithm publishes, so that its best schedule outlives a kill.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Context, Guarantee, Outcome, Registry, Stop};
use schedlab_model::{Instance, Number, Placement, Problem};
use serde::{Deserialize, Serialize};

use super::build::Launcher;
use super::limits::StoredLimits;
use super::process::{Bounds, Ending, Keep, supervise};
use super::threads::pool;
use crate::error::{Place, Result};

/// How long after its limit a worker is killed.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Serialize, Deserialize)]
struct Order {
    spec: String,
    seed: u64,
    limits: StoredLimits,
}

#[derive(Serialize, Deserialize)]
struct Answer {
    is_final: bool,
    schedule: Option<Vec<(usize, usize, Number)>>,
    lower_bound: Option<Number>,
    guarantee: Option<Guarantee>,
    stopped_by: Option<Stop>,
    is_declined: bool,
    counters: BTreeMap<String, u64>,
    measurements: BTreeMap<String, f64>,
    message: Option<String>,
    work: u64,
    seconds: f64,
}

impl Answer {
    fn new(outcome: Outcome, work: u64, started: Instant) -> Self {
        let triple = |placement: &Placement| (placement.job, placement.machine, placement.start.clone());
        Self {
            is_final: outcome.stopped_by.is_some(),
            schedule: outcome.schedule.map(|schedule| schedule.placements().iter().map(triple).collect()),
            lower_bound: outcome.lower_bound,
            guarantee: outcome.guarantee,
            stopped_by: outcome.stopped_by,
            is_declined: outcome.is_declined,
            counters: outcome.counters,
            measurements: outcome.measurements.into_iter().filter(|(_, value)| value.is_finite()).collect(),
            message: outcome.message,
            work,
            seconds: started.elapsed().as_secs_f64(),
        }
    }

    fn into_outcome(self) -> Outcome {
        let placement = |(job, machine, start)| Placement::new(job, machine, start);
        let mut outcome = Outcome::default();
        outcome.schedule = self.schedule.map(|triples| triples.into_iter().map(placement).collect());
        outcome.lower_bound = self.lower_bound;
        outcome.guarantee = self.guarantee;
        outcome.stopped_by = self.stopped_by;
        outcome.is_declined = self.is_declined;
        outcome.counters = self.counters;
        outcome.measurements = self.measurements;
        outcome.message = self.message;
        outcome
    }
}

/// Runs it in this process. A run that its context has refused something was cut, whether or not
/// its outcome says so.
pub fn run_here(algorithm: &Built, problem: &Problem, context: &mut Context) -> Outcome {
    let mut outcome = algorithm.run(problem, context);
    outcome.stopped_by = outcome.stopped_by.or(context.refused());
    outcome
}

/// Runs it in a worker: the supervising side.
pub fn run_there(
    launcher: &Launcher,
    algorithm: &Built,
    problem: &Problem,
    context: &mut Context,
) -> Outcome {
    let limits = context.limits();
    let order = Order { spec: algorithm.full_spec().to_owned(), seed: context.seed(), limits: limits.into() };
    let ended = launcher.command().and_then(|mut command| {
        command.arg("worker");
        let stdin =
            format!("{}\n{}", serde_json::to_string(&order)?, problem.instance().to_json()).into_bytes();
        let time = limits.time.map(|time| time + GRACE);
        supervise(command, stdin, Bounds { time, memory: limits.memory, keep: Keep::LastLine }, context)
    });
    let ended = match ended {
        Ok(ended) => ended,
        Err(cause) => return Outcome::failed(format!("cannot start its process: {cause}")),
    };
    let line = ended.stdout.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let answer = serde_json::from_slice::<Answer>(line).ok();
    // The worker has kept to the limits itself.
    let _ = context.spend(answer.as_ref().map_or(0, |answer| answer.work as usize));
    match (&ended.ending, answer) {
        (Ending::Killed(Stop::Cancelled), _) => Outcome::default().stopped(Stop::Cancelled),
        (ending, Some(answer)) if answer.is_final => {
            let seconds = matches!(ending, Ending::Exited(_)).then_some(answer.seconds);
            let mut outcome = answer.into_outcome();
            outcome.seconds = seconds;
            outcome
        }
        (Ending::Killed(stop), answer) => answer.map(Answer::into_outcome).unwrap_or_default().stopped(*stop),
        (Ending::Exited(status), _) => {
            Outcome::failed(ended.explain(format!("its process ended with {status}")))
        }
        (Ending::Flooded | Ending::Waiting | Ending::ReadingAhead, _) => {
            unreachable!("only the last line is kept, and it does not stay")
        }
    }
}

/// The working side: `schedlab worker`.
pub fn serve(registry: &Registry) -> Result<()> {
    let mut input = String::new();
    io::stdin().read_to_string(&mut input).at("stdin")?;
    let (order, instance) = input.split_once('\n').unwrap_or_default();
    let order: Order = serde_json::from_str(order).in_file("stdin")?;
    let problem = Problem::new(Instance::from_json(instance).in_file("stdin")?).in_file("stdin")?;
    let algorithm = registry.build(&order.spec)?;
    algorithm.applies(&problem).in_file(&order.spec)?;

    let channel = std::sync::Arc::new(Mutex::new(private_stdout().at("standard output")?));
    let send = move |answer: &Answer| {
        if let (Ok(line), Ok(mut channel)) = (serde_json::to_string(answer), channel.lock()) {
            // If the supervisor is gone, the group's leader is about to end this process.
            let _ = channel.write_all((line + "\n").as_bytes());
        }
    };
    let (started, publish) = (Instant::now(), send.clone());
    let mut context = Context::new(order.seed, order.limits.into())
        .with_observer(move |outcome, work| publish(&Answer::new(outcome.clone(), work, started)));
    let outcome =
        pool(Some(std::num::NonZeroUsize::MIN))?.install(|| run_here(&algorithm, &problem, &mut context));
    send(&Answer { is_final: true, ..Answer::new(outcome, context.work(), started) });
    Ok(())
}

/// Takes stdout for the answers, and sends whatever else is printed to stderr.
#[cfg(unix)]
fn private_stdout() -> io::Result<impl Write + Send> {
    let channel = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    Ok(std::fs::File::from(channel))
}

#[cfg(not(unix))]
fn private_stdout() -> io::Result<impl Write + Send> {
    Ok(io::stdout())
}
