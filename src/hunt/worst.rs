//! What a hunt reports of the instance that it has found.

use schedlab_algorithms::Built;
use schedlab_generators::Generated;
use schedlab_model::{Instance, Problem, Ratio};

use super::chance::Depth;
use super::ratio::RatioTarget;
use super::target::{Evaluation, Target};
use crate::error::Result;
use crate::finding::{Finding, FindingKind};
use crate::quantities::counted;

/// The worst instance that a hunt has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WorstCase {
    /// The name of the algorithm, without its parameters.
    pub algorithm: &'static str,
    /// The instance.
    pub instance: Instance,
    /// The algorithm's ratio there. It has none if its run has failed. For a randomised algorithm, it is that of the mean value.
    pub ratio: Option<Ratio>,
    /// For a randomised algorithm, a 99% confidence interval for its expected ratio.
    pub ratio_interval: Option<(f64, f64)>,
    /// Whether the ratio is against a proven optimum. If not, as under [`HuntOptions::against`](crate::HuntOptions::against), the ratio to the
    /// optimum is at least as large.
    pub is_proven: bool,
    /// The values and the ratio, in words.
    pub evidence: String,
    /// How many instances were tried.
    pub steps: u64,
    /// How many of them were skipped, because a run reached [`HuntOptions::run_time_limit`](crate::HuntOptions::run_time_limit).
    pub skipped: u64,
    /// Whether the ratio is above [`HuntOptions::target`](crate::HuntOptions::target), if that is given.
    pub passes_target: Option<bool>,
    /// What the algorithm does wrong on the instance, or else that instances were skipped. Passing the target is nothing wrong.
    pub finding: Option<Finding>,
}

/// `seen` is what the search has seen on the instance.
pub fn conclude(
    target: &mut RatioTarget,
    generated: Generated,
    mut seen: Evaluation,
    steps: u64,
) -> Result<WorstCase> {
    let (problem, label) = (Problem::new(generated.instance.clone())?, target.algorithm.label());
    if seen.is_open {
        match target.assess_generated(&problem, &generated, Depth::Report) {
            Ok(Ok(fresh)) => seen = fresh,
            _ if seen.estimate.take().is_some() => {
                seen.evidence += "; the hunt ended before it could try fresh seeds, so this may be too high";
            }
            _ => {}
        }
        target.begin_round();
    }
    let passes_target = target.bound.take().map(|_| seen.is_violation());
    if passes_target.is_some() {
        seen.violation = seen.violation.filter(|&kind| kind != FindingKind::RefutedClaim);
        match target.assess_generated(&problem, &generated, Depth::Weigh) {
            Ok(Ok(own)) if own.is_violation() || own.estimate.is_none() && !seen.is_violation() => seen = own,
            Ok(Ok(_)) => {}
            _ => target
                .executor
                .monitor
                .warn("the hunt ended before this instance was held against the algorithm's guarantee"),
        }
    }
    let (ratio_interval, skipped) = (seen.interval(), target.skipped());
    let Evaluation { ratio, is_proven, mut evidence, violation, .. } = seen;
    if let Some(ratio) = ratio.as_ref().filter(|_| evidence.is_empty()) {
        let other = target.against.map_or("another schedule", Built::label);
        evidence = format!("{label} against {other}: ratio {:.6}", ratio.to_f64());
    }
    let incomplete = (skipped > 0).then(|| {
        let count = counted(skipped, "instance");
        let text = format!("the hunt has skipped {count} on which a run reached its limit, so it is not complete; raise --run-time-limit");
        Finding::new(FindingKind::Unfinished, text)
    });
    let finding = violation.map(|kind| Finding::new(kind, &evidence)).or(incomplete);
    Ok(WorstCase {
        algorithm: target.algorithm.entry().name,
        instance: generated.instance,
        finding: finding.map(|finding| finding.of_algorithm(label)),
        ratio,
        ratio_interval,
        is_proven,
        evidence,
        steps,
        skipped,
        passes_target,
    })
}
