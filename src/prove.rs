//! The exact worst ratio of a list rule, size by size. The real algorithm and `exact` confirm each witness.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use schedlab_algorithms::{Built, Limits};
use schedlab_generators::{Class, Families};
use schedlab_model::{Instance, Number, Problem, Ratio};
use schedlab_prove::{Answer, MAX_JOBS, Worst, worst_case};

use crate::config::{self, OpenRanges, Provable};
use crate::error::{Error, Result};
use crate::finding::Finding;
use crate::formula::Condition;
use crate::hunt::{self, Depth, Evaluation, RatioTarget, Reference, Target};
use crate::monitor::{Cancellation, Event};
use crate::run::{Executor, pool};

const DEFAULT_JOBS: usize = 4;

/// How [`Lab::prove`](crate::Lab::prove) works.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProveOptions {
    /// For the whole proof: 10 minutes by default.
    pub time_limit: Duration,
    /// Linear conditions such as `a <= p`, which every job of an instance must meet.
    pub conditions: Vec<String>,
    /// The default is one for each core. The result does not depend on it.
    pub threads: Option<NonZeroUsize>,
}

impl Default for ProveOptions {
    fn default() -> Self {
        Self { time_limit: Duration::from_secs(600), conditions: Vec::new(), threads: None }
    }
}

/// What is proven about the worst ratio of a rule on a class.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Proof {
    /// The class, with the family and the objective that were chosen for it.
    pub class: String,
    /// The most jobs that were asked for.
    pub jobs: usize,
    /// Instances reach this ratio, or tend to it.
    pub lower: Number,
    /// No instance has a higher ratio. It equals `lower` unless a limit has ended the proof.
    pub upper: Number,
    /// An instance within 0.01% of `lower`. There is none if a limit came before the first.
    pub witness: Option<Witness>,
    /// The numbers of jobs that were finished, in rising order.
    pub sizes: Vec<ProvenSize>,
    /// What the algorithm does wrong on the witness, such as passing its guarantee.
    pub finding: Option<Finding>,
}

/// An instance on which the algorithm has been run, beside `exact`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Witness {
    /// The instance.
    pub instance: Instance,
    /// The algorithm's ratio there.
    pub ratio: Number,
    /// The values and the ratio, in words.
    pub evidence: String,
}

/// The worst ratio up to a number of jobs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProvenSize {
    /// The number of jobs.
    pub jobs: usize,
    /// Over this size and the smaller ones of the class.
    pub supremum: Number,
    /// How many linear programs this size took.
    pub programs: u64,
    /// How long it took.
    pub time: Duration,
}

impl Proof {
    /// The exact worst ratio, unless a limit has ended the proof.
    pub fn supremum(&self) -> Option<&Number> {
        self.sizes.last().filter(|size| size.jobs == self.jobs).map(|size| &size.supremum)
    }
}

pub fn prove(
    algorithm: &Built,
    keys: &[(&str, &str)],
    options: &ProveOptions,
    families: &Families,
    executor: &Executor,
) -> Result<Proof> {
    let (monitor, label) = (&executor.monitor, algorithm.label());
    let deadline = Instant::now().checked_add(options.time_limit);
    let conditions = hunt::conditions(&options.conditions)?;
    let class = hunt::suitable_class(algorithm, keys, &conditions, families)?;
    conditions
        .iter()
        .filter_map(|one| config::unused_range(one, &class))
        .for_each(|doubt| monitor.warn(doubt));
    let sizes = sizes(algorithm, &class, &conditions)
        .map_err(|cause| Error::usage(format!("no proof for {label} in {}: {cause}", class.label())))?;

    let mut proof = Proof {
        class: class.label(),
        jobs: sizes.last().map_or(0, |size| size.question.jobs),
        lower: Number::ONE,
        upper: Number::ONE,
        witness: None,
        sizes: Vec::new(),
        finding: None,
    };
    monitor.send(Event::ProofStarted { algorithm: label, class: &proof.class });
    let pool = pool(options.threads)?;
    for size in &sizes {
        let (jobs, started) = (size.question.jobs, Instant::now());
        // A little below the ratio so far, so that a size which only ties gets a witness of its own.
        let floor = (&proof.lower * Number::fraction(999_999, 1_000_000)).max(Number::ONE);
        let mut report = |answer: &Answer| {
            let ratio = answer.worst.as_ref().map_or(&proof.lower, |worst| (&worst.ratio).max(&proof.lower));
            monitor.send(Event::ProofAdvanced { jobs, share: answer.share, ratio });
        };
        let answer = pool.install(|| search(size, &floor, deadline, executor, &mut report));
        if let Some(worst) = answer.worst.filter(|worst| worst.ratio >= proof.lower) {
            let (witness, seen) = confirmed(algorithm, size, &worst, answer.is_complete, executor)?;
            proof.finding = seen.violation.map(|kind| Finding::new(kind, seen.evidence).of_algorithm(label));
            (proof.lower, proof.witness) = (worst.ratio.max(witness.ratio.clone()), Some(witness));
        }
        if !answer.is_complete {
            break;
        }
        let supremum = proof.lower.clone();
        proof.sizes.push(ProvenSize { jobs, supremum, programs: answer.programs, time: started.elapsed() });
    }
    let open = sizes[proof.sizes.len()..].iter().map(|size| size.question.crude_bound());
    proof.upper = open.fold(proof.lower.clone(), Number::max);
    if proof.witness.is_none() && proof.supremum().is_some() {
        return Err(Error::usage(format!("{} has no instance with a value above 0", proof.class)));
    }
    Ok(proof)
}

fn sizes(algorithm: &Built, class: &Class, conditions: &[Condition]) -> Result<Vec<Provable>, String> {
    let jobs = config::given_jobs(class).unwrap_or(1..=DEFAULT_JOBS);
    if *jobs.end() > MAX_JOBS {
        return Err(format!("a proof takes at most {MAX_JOBS} jobs"));
    }
    jobs.map(|jobs| Provable::new(algorithm, class, conditions, jobs, OpenRanges::AtZero)).collect()
}

/// The ratios from `floor` on, until the deadline or a cancellation.
pub fn search(
    size: &Provable,
    floor: &Number,
    deadline: Option<Instant>,
    executor: &Executor,
    report: &mut dyn FnMut(&Answer),
) -> Answer {
    let cancellation = &executor.monitor.cancellation;
    let should_stop = || cancellation.is_cancelled() || deadline.is_some_and(|end| Instant::now() >= end);
    worst_case(&size.question, floor, &should_stop, report)
}

/// Runs the real algorithm and `exact` on the witness, also after a cancellation. If they disagree with the programs,
/// the model of the rule is wrong, and none of its numbers may be shown. Until the search is complete, the reference of its
/// worst pattern need not be optimal, so the real ratio may be larger.
pub fn confirmed(
    algorithm: &Built,
    size: &Provable,
    worst: &Worst,
    is_complete: bool,
    executor: &Executor,
) -> Result<(Witness, Evaluation)> {
    let mut instance = worst.instance.clone();
    instance.objective = size.objective;
    let mut executor = executor.clone();
    executor.monitor.cancellation = Cancellation::default();
    let target = RatioTarget::new(&executor, algorithm, 0, Limits::default());
    let seen = target.assess(&Problem::new(instance.clone())?, &[], Reference::Optimum, Depth::Step)?;
    let near = &worst.ratio * Number::fraction(9999, 10_000)..=worst.ratio.clone();
    match seen {
        Ok(seen)
            if seen.is_proven
                && let Some(Ratio::Finite(ratio)) = seen.ratio.clone()
                && (near.contains(&ratio) || !is_complete && ratio > worst.ratio) =>
        {
            Ok((Witness { instance, ratio, evidence: seen.evidence.clone() }, seen))
        }
        other => Err(Error::NothingJudged {
            reason: format!(
                "does not confirm the ratio {} of the programs ({}) on {}",
                worst.ratio,
                other.map_or_else(|reason| reason, |seen| seen.evidence),
                instance.to_json()
            ),
        }),
    }
}
