//! The search for the instance on which an algorithm does worst.

mod class;
mod conditions;
mod draws;
mod ratio;
mod search;
mod shrink;
mod start;
mod target;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::{Class, Families, Generated, Space};
use schedlab_model::{Instance, Problem, Ratio, Stream};

use self::class::{HuntedClass, Needs};
pub use self::conditions::repaired;
pub use self::ratio::{RatioTarget, optimum};
pub use self::search::{Budget, Candidate, Search};
pub use self::shrink::shrink;
use self::start::Start;
use self::target::Remembering;
pub use self::target::{Assessment, Evaluation, Reference, Target};
use crate::config;
use crate::error::{Error, Result};
use crate::finding::Finding;
use crate::formula::{self, Condition, Formula};
use crate::monitor::Event;
use crate::run::{Executor, pool};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// The shares of the time limit by which the search, and then the shrinking, end.
const SEARCH_SHARE: f64 = 0.8;
const SHRINK_SHARE: f64 = 0.95;
/// How long after the time limit the runs that are under way are stopped.
const OVERTIME: Duration = Duration::from_millis(700);

/// How [`Lab::hunt`](crate::Lab::hunt) searches.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HuntOptions {
    /// For the search, and for a seeded algorithm.
    pub seed: u64,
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
    /// For each run of the algorithm: 2 s by default. A run that reaches it is passed over.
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

/// The worst instance that a hunt has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorstCase {
    /// The name of the algorithm, without its parameters.
    pub algorithm: &'static str,
    /// The instance.
    pub instance: Instance,
    /// The algorithm's ratio there. It has none if its run has failed.
    pub ratio: Option<Ratio>,
    /// Whether the ratio is against a proven optimum. If not, as under [`HuntOptions::against`], the ratio to the
    /// optimum is at least as large.
    pub is_proven: bool,
    /// The values and the ratio, in words.
    pub evidence: String,
    /// How many instances were tried.
    pub steps: u64,
    /// Whether the ratio is above [`HuntOptions::target`], if that is given.
    pub passes_target: Option<bool>,
    /// What the algorithm does wrong on the instance. Passing the target is nothing wrong.
    pub finding: Option<Finding>,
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
    let doubts = conditions.iter().filter_map(|condition| config::unused_range(condition, class.class()));
    for doubt in doubts.chain(bound.as_ref().and_then(|bound| bound.doubt(&parameters))) {
        executor.monitor.warn(doubt);
    }
    let mut limits = Limits::default();
    limits.time = Some(options.run_time_limit);
    let target = RatioTarget {
        executor,
        algorithm,
        against,
        bound: bound.as_ref(),
        seed: options.seed,
        limits,
        deadline: end,
    };
    let budget = |share: f64| Budget {
        steps: options.steps,
        deadline: time.filter(|_| end.is_some()).map(|time| started + time.mul_f64(share)),
        ends_at_violation: bound.is_some(),
    };

    executor.monitor.send(Event::HuntStarted { algorithm: label, class: &class.class().label() });
    let (generated, mut seen, steps) = pool(options.threads)?.install(|| match &class {
        HuntedClass::Searched(space) => {
            let start = given.as_ref().map(|given| Start::new(given, space, keys, conditions, &target));
            search(space, conditions, start.transpose()?, &target, budget)
        }
        HuntedClass::Drawn(class) => draw(class, conditions, &target, budget(SHRINK_SHARE)),
    })?;
    let passes_target = bound.as_ref().map(|_| seen.is_violation());
    if bound.is_some() {
        let problem = Problem::new(generated.instance.clone())?;
        seen = match (RatioTarget { bound: None, ..target }).assess_generated(&problem, &generated) {
            Ok(Ok(against_guarantee)) => against_guarantee,
            _ => {
                executor
                    .monitor
                    .warn("the hunt ended before this instance was held against the algorithm's guarantee");
                Evaluation { violation: None, ..seen }
            }
        };
    }
    let Evaluation { ratio, is_proven, mut evidence, violation, .. } = seen;
    if let Some(ratio) = ratio.as_ref().filter(|_| evidence.is_empty()) {
        let other = against.map_or("another schedule", Built::label);
        evidence = format!("{label} against {other}: ratio {:.6}", ratio.to_f64());
    }
    Ok(WorstCase {
        algorithm: algorithm.entry().name,
        instance: generated.instance,
        finding: violation.map(|kind| Finding::new(kind, &evidence).of_algorithm(label)),
        ratio,
        is_proven,
        evidence,
        steps,
        passes_target,
    })
}

/// The worst instance, what was seen on it, and the steps taken.
type Found = (Generated, Evaluation, u64);

/// `budget` ends at a share of the time limit.
fn search(
    space: &Space,
    conditions: &[Condition],
    start: Option<Start>,
    ratio: &RatioTarget,
    budget: impl Fn(f64) -> Budget,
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
        budget: budget(SEARCH_SHARE),
        monitor,
    };
    let (found, steps) = search.run()?;
    let small = found.map(|found| shrink(&Search { budget: budget(SHRINK_SHARE), ..search }, found));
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
        (None, _) => Err(nothing_judged(draws::assess(class, conditions, target, 0)?)),
    }
}

fn nothing_judged(example: Assessment) -> Error {
    Error::NothingJudged { reason: example.err().unwrap_or("needs more time".to_owned()) }
}
