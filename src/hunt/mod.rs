//! The search for the instance on which an algorithm does worst.

mod chance;
mod class;
mod conditions;
mod draws;
mod judge;
mod ratio;
mod search;
mod shrink;
mod start;
mod target;
mod trial;
mod worst;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::{Class, Families, Generated, Space};
use schedlab_model::{Instance, Problem, Stream};

pub use self::chance::{Chance, Depth};
use self::class::{HuntedClass, Needs};
pub use self::conditions::repaired;
pub use self::ratio::RatioTarget;
pub use self::search::{Budget, Candidate, Search};
pub use self::shrink::shrink;
use self::start::Start;
use self::target::Remembering;
pub use self::target::{Assessment, Evaluation, Reference, Target};
pub use self::trial::optimum;
pub use self::worst::WorstCase;
use crate::config;
use crate::error::{Error, Result};
use crate::formula::{self, Condition, Formula};
use crate::monitor::Event;
use crate::run::{Executor, MAX_REPEATS, pool};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// The shares of the time limit by which the search, and then the shrinking, end.
const SHARES: [f64; 2] = [0.8, 0.95];
/// The same where time must be left to estimate a mean ratio.
const SEEDED_SHARES: [f64; 2] = [0.7, 0.8];
/// How long after the time limit the runs that are under way are stopped.
const OVERTIME: Duration = Duration::from_millis(700);

/// How [`Lab::hunt`](crate::Lab::hunt) searches.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HuntOptions {
    /// For the search, and for the seeds of a randomised algorithm.
    pub seed: u64,
    /// From how many seeds a randomised algorithm's ratio is estimated. The default is enough for 1%.
    pub repeats: Option<u64>,
    /// For the whole hunt. Without it and without `steps`, the hunt takes 60 s.
    pub time_limit: Option<Duration>,
    /// How many instances to try. It gives the same result on every machine.
    pub steps: Option<u64>,
    /// A formula, such as `1` or `3+e`. The hunt ends at the first ratio above it.
    pub target: Option<String>,
    /// An instance to begin from. It also gives the keys of the class that are left open, and must keep to the others.
    pub start: Option<Instance>,
    /// Conditions such as `a <= p` or `pmax <= 2*pmin`, which every job of an instance must meet.
    pub conditions: Vec<String>,
    /// The spec of an algorithm that takes the place of the optimum.
    pub against: Option<String>,
    /// For each run of the algorithm: 2 s by default. An instance on which a run reaches it is skipped.
    pub run_time_limit: Duration,
    /// A config whose `[[external]]` programs can be named.
    pub programs: Option<PathBuf>,
    /// How many runs at a time. The default is one for each core.
    pub threads: Option<NonZeroUsize>,
}

impl Default for HuntOptions {
    fn default() -> Self {
        let run_time_limit = Duration::from_secs(2);
        Self {
            seed: 0,
            repeats: None,
            time_limit: None,
            steps: None,
            target: None,
            start: None,
            conditions: Vec::new(),
            against: None,
            run_time_limit,
            programs: None,
            threads: None,
        }
    }
}

/// Reads those of `--where`.
pub fn conditions(texts: &[String]) -> Result<Vec<Condition>> {
    let read =
        |text: &String| Condition::new(text).map_err(|cause| Error::usage(format!("--where: {cause}")));
    texts.iter().map(read).collect()
}

/// The class that a hunt with these keys would search.
pub fn suitable_class(
    algorithm: &Built,
    keys: &[(&str, &str)],
    conditions: &[Condition],
    families: &Families,
) -> Result<Class> {
    let needs = Needs { algorithms: &[algorithm], conditions, start: None };
    Ok(HuntedClass::new(&needs, keys, families, None)?.class().clone())
}

pub fn hunt(
    algorithm: &Built,
    against: Option<&Built>,
    keys: &[(&str, &str)],
    options: &HuntOptions,
    families: &Families,
    executor: &Executor,
) -> Result<WorstCase> {
    let (started, label) = (Instant::now(), algorithm.label());
    if let Some(repeats) = options.repeats.filter(|repeats| !(2..=MAX_REPEATS).contains(repeats)) {
        return Err(Error::usage(format!(
            "--repeats: expected a number from 2 to {MAX_REPEATS}, found {repeats}"
        )));
    }
    let time = options.time_limit.or(options.steps.is_none().then_some(DEFAULT_TIME_LIMIT));
    let end = time.and_then(|time| started.checked_add(time.saturating_add(OVERTIME)));
    let conditions = &conditions(&options.conditions)?;
    let given = options.start.clone().map(Problem::new).transpose()?;
    let algorithms = &Vec::from_iter([algorithm].into_iter().chain(against));
    let class =
        HuntedClass::new(&Needs { algorithms, conditions, start: given.as_ref() }, keys, families, end)?;
    let parameters = formula::parameters_of(algorithm.full_spec());
    let bound = options.target.as_ref().map(|text| Formula::new(text, &parameters)).transpose();
    let bound = bound.map_err(|cause| Error::usage(format!("--target: {cause}")))?;
    for doubt in conditions.iter().filter_map(|condition| config::unused_range(condition, class.class())) {
        executor.monitor.warn(doubt);
    }
    let mut limits = Limits::default();
    limits.time = Some(options.run_time_limit);
    let mut target = RatioTarget {
        against,
        bound: bound.as_ref(),
        deadline: end,
        chance: Chance::new(algorithms, options.repeats, time.map(|time| (started, time))),
        ..RatioTarget::new(executor, algorithm, options.seed, limits)
    };
    let shares = if algorithms.iter().any(|built| built.entry().seeded) { SEEDED_SHARES } else { SHARES };
    let budgets = shares.map(|share| Budget {
        steps: options.steps,
        deadline: time.filter(|_| end.is_some()).map(|time| started + time.mul_f64(share)),
        ends_at_violation: bound.is_some(),
    });

    executor.monitor.send(Event::HuntStarted { algorithm: label, class: &class.class().label() });
    pool(options.threads)?.install(|| {
        let (generated, seen, steps) = match &class {
            HuntedClass::Searched(space) => {
                let start = given.as_ref().map(|given| Start::new(given, space, keys, conditions, &target));
                search(space, conditions, start.transpose()?, &target, budgets)
            }
            HuntedClass::Drawn(class) => draw(class, conditions, &target, budgets[1]),
        }?;
        worst::conclude(&mut target, generated, seen, steps)
    })
}

/// The worst instance, what was seen on it, and the steps taken.
type Found = (Generated, Evaluation, u64);

fn search(
    space: &Space,
    conditions: &[Condition],
    start: Option<Start>,
    ratio: &RatioTarget,
    [budget, shrinking]: [Budget; 2],
) -> Result<Found> {
    let (target, point) = (
        &Remembering { target: ratio, first_reason: OnceLock::new() },
        start.as_ref().map(|start| start.point.clone()),
    );
    let (monitor, seed) = (&ratio.executor.monitor, ratio.seed);
    let search = Search {
        space,
        target,
        conditions,
        start: point.as_ref(),
        seed,
        budget,
        depth: Depth::Step,
        monitor,
    };
    let (found, steps) = search.run()?;
    let small = found.map(|found| shrink(&Search { budget: shrinking, ..search }, found));
    let outdoes =
        |start: &Start, seen: &Evaluation| seen.is_violation() || seen.rank() > start.evaluation.rank();
    match (small, start) {
        (Some(small), start) if start.as_ref().is_none_or(|start| outdoes(start, &small.evaluation)) => {
            let (instance, planted) = space.instance(&small.point);
            let mut generated = Generated::new(instance);
            generated.order = Some(planted);
            Ok((generated, small.evaluation, steps))
        }
        (_, Some(start)) => Ok((start.generated, start.evaluation, steps)),
        _ if let Some(reason) = target.first_reason.get() => Err(nothing_judged(Err(reason.clone()))),
        _ => {
            let (example, _) = repaired(space, conditions, space.draw(&mut Stream::new(0, "reason")));
            Err(nothing_judged(search.assess(&example, Reference::Planted)?))
        }
    }
}

fn draw(class: &Class, conditions: &[Condition], target: &RatioTarget, budget: Budget) -> Result<Found> {
    match draws::worst(class, conditions, target, budget)? {
        (Some((replicate, seen)), steps) => Ok((class.generate(target.seed, replicate), seen, steps)),
        (None, _) => Err(nothing_judged(draws::assess(class, conditions, target, 0, Depth::Step)?)),
    }
}

fn nothing_judged(example: Assessment) -> Error {
    Error::NothingJudged { reason: example.err().unwrap_or("needs more time".to_owned()) }
}
