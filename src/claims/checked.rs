//! What was seen of a claim, and the verdict on it.

use std::sync::Arc;

use schedlab_model::{Instance, Number, Ratio};

use super::printed;
use super::proof::Reach;
use crate::config::{Claim, ErratumClass};
use crate::finding::{Finding, FindingKind};
use crate::quantities::counted;

/// What was seen of a claim.
#[derive(Clone)]
#[non_exhaustive]
pub struct CheckedClaim {
    /// The different instances on which the claim was decided and held.
    pub instances: usize,
    /// The instances about which nothing could be said.
    pub passed_over: usize,
    /// The hunt's steps. Most compare with a planted order only, and so are not among the instances.
    pub steps: u64,
    /// The largest ratio, if the claim is about one and every run had a valid schedule.
    /// For a randomised algorithm, it is that of the mean value.
    pub worst: Option<Ratio>,
    /// For a randomised algorithm, a 99% confidence interval for `worst`.
    pub ratio_interval: Option<(f64, f64)>,
    /// The first instance that contradicts the claim, made as small as it could be.
    pub counterexample: Option<Counterexample>,
    pub(crate) claim: Arc<Claim>,
    /// Why the first instance was passed over.
    pub(super) reason: Option<String>,
    /// How often its generator has failed, and the first time.
    pub(super) failed_draws: Option<(usize, String)>,
    /// How often a run has reached its limit.
    pub(super) overruns: u64,
    pub(super) reach: Option<Reach>,
}

/// An instance that contradicts a claim.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Counterexample {
    /// The instance.
    pub instance: Instance,
    /// The figures, in words.
    pub evidence: String,
    /// Whether the run ended without any schedule.
    pub(super) is_crash: bool,
}

/// The verdict on a claim.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClaimOutcome {
    /// It held on every instance on which it could be decided. That is evidence, and no proof.
    NoViolation,
    /// It has a counterexample.
    Refuted,
    /// It could be decided on no instance.
    NotChecked,
    /// It holds on all instances with up to as many jobs as its key `prove` says, and had no violation on larger ones.
    Proven,
}

impl CheckedClaim {
    pub(super) fn new(claim: &Arc<Claim>) -> Self {
        let claim = Arc::clone(claim);
        Self {
            instances: 0,
            passed_over: 0,
            steps: 0,
            worst: None,
            ratio_interval: None,
            overruns: 0,
            counterexample: None,
            claim,
            reason: None,
            failed_draws: None,
            reach: None,
        }
    }

    /// The name in the config.
    pub fn name(&self) -> &str {
        &self.claim.name
    }

    /// The verdict.
    pub fn outcome(&self) -> ClaimOutcome {
        match (&self.counterexample, self.instances) {
            (Some(_), _) => ClaimOutcome::Refuted,
            (None, 0) => ClaimOutcome::NotChecked,
            (None, _) if self.reach.as_ref().is_some_and(|reach| reach.obstacle.is_none()) => {
                ClaimOutcome::Proven
            }
            (None, _) => ClaimOutcome::NoViolation,
        }
    }

    /// Up to how many jobs it is proven, if it asks for a proof and has no counterexample.
    pub fn proven_jobs(&self) -> Option<usize> {
        self.reach
            .as_ref()
            .filter(|_| self.counterexample.is_none() && self.instances > 0)
            .map(|reach| reach.jobs)
    }

    /// The verdict in words, with its figures.
    pub fn verdict(&self) -> String {
        self.verdict_with(
            &self.worst_text().map(|worst| format!(", worst ratio {worst}")).unwrap_or_default(),
        )
    }

    pub(crate) fn worst_text(&self) -> Option<String> {
        let interval =
            self.ratio_interval.map(|(low, high)| format!(" (99% interval {low:.4} to {high:.4})"));
        Some(ratio_text(self.worst.as_ref()?) + &interval.unwrap_or_default())
    }

    pub(crate) fn verdict_without_ratio(&self) -> String {
        self.verdict_with("")
    }

    fn verdict_with(&self, worst: &str) -> String {
        let (count, reason) = (self.instances, self.reason.as_deref());
        match self.outcome() {
            ClaimOutcome::Refuted => format!("{}{worst}", self.refutation()),
            ClaimOutcome::NotChecked => {
                let scope = if self.claim.conditions.is_empty() { "" } else { " that meet `where`" };
                format!(
                    "was not checked: it {}",
                    reason.map_or(format!("has no instances{scope}"), str::to_owned)
                )
            }
            ClaimOutcome::NoViolation | ClaimOutcome::Proven => {
                let proven = self.proven_jobs().filter(|&jobs| jobs > 0);
                let proven = proven.map(|jobs| format!("proven for up to {}; ", counted(jobs as u64, "job")));
                let others = reason
                    .map(|reason| format!("; {} more passed over, where it {reason}", self.passed_over));
                format!(
                    "{}no violation in {}{worst}{}",
                    proven.unwrap_or_default(),
                    counted(count as u64, "instance"),
                    others.unwrap_or_default()
                )
            }
        }
    }

    /// What a counterexample to the claim is called.
    pub(crate) fn refutation(&self) -> &'static str {
        match self.claim.class {
            None | Some(ErratumClass::Failure) => "refuted",
            Some(ErratumClass::Slip) => "slip",
            Some(ErratumClass::Assumption) => "outside the text's assumptions",
        }
    }

    /// What is not as the config expects.
    pub fn finding(&self) -> Option<Finding> {
        let Claim { name, algorithm, expects_refutation, .. } = &*self.claim;
        let (kind, cause) = match (&self.counterexample, expects_refutation) {
            (Some(found), false) => (FindingKind::RefutedClaim, format!("is refuted: {}", found.evidence)),
            // A crash shows nothing about a bound. Only a procedure as printed may end without a schedule.
            (Some(found), true) if found.is_crash && !algorithm.starts_with(printed::PREFIX) => {
                (FindingKind::FailedRun, format!("was expected to be refuted, but {}", found.evidence))
            }
            _ if let Some((count, first)) = &self.failed_draws => {
                (FindingKind::FailedGenerator, format!("lacks {count} of its instances, first {first}"))
            }
            (None, true) => {
                (FindingKind::UnconfirmedClaim, "was expected to be refuted, and was not".to_owned())
            }
            (None, false) if let Some(Reach { jobs, obstacle: Some(obstacle) }) = self.reach => (
                FindingKind::UnconfirmedClaim,
                format!("is not proven for {}: {obstacle}", counted(jobs as u64 + 1, "job")),
            ),
            // A build without Cbc cannot check the MIPs, and the tables say so.
            (None, false) if self.instances == 0 && !needs_missing_solver(algorithm) => {
                (FindingKind::UnconfirmedClaim, self.verdict())
            }
            (None, false) if self.overruns > 0 && self.outcome() != ClaimOutcome::Proven => {
                let count = counted(self.overruns, "instance");
                (
                    FindingKind::UnconfirmedClaim,
                    format!("was not checked on {count}, where a run reached its limit"),
                )
            }
            _ => return None,
        };
        let algorithm = Some(algorithm.clone()).filter(|label| !label.is_empty());
        Some(Finding { algorithm, ..Finding::new(kind, format!("the claim {name} {cause}")) })
    }
}

fn needs_missing_solver(spec: &str) -> bool {
    let is_mip = |name: &str| schedlab_mip::entries().iter().any(|entry| entry.name == name);
    !cfg!(feature = "mip") && is_mip(spec.split(':').next().unwrap_or_default())
}

/// Rounded down, so that a ratio below its bound never seems to reach it. Only 1 itself is "1".
fn ratio_text(ratio: &Ratio) -> String {
    match ratio {
        Ratio::Finite(ratio) if ratio.is_integer() && ratio.bits() < 20 => ratio.to_string(),
        Ratio::Finite(ratio) if ratio.to_f64() < 1e6 => {
            format!("{:.4}", (ratio * Number::from(10_000)).floor().to_f64() / 1e4)
        }
        ratio => format!("{:.3e}", ratio.to_f64()),
    }
}
