//! What a hunt looks for, and what it sees on one instance.

use std::sync::OnceLock;

use schedlab_model::{Problem, Ratio};

use super::chance::Depth;
use crate::error::Result;
use crate::finding::FindingKind;

/// Up to so many jobs, an optimum is cheap enough to be taken at every step.
pub const FEW_JOBS: usize = 9;

/// What an algorithm is compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Reference {
    /// The planted order. That is quick, and never overstates the ratio.
    Planted,
    /// The planted order, which the family says is optimal.
    ClosedForm,
    /// What `exact` finds.
    Optimum,
}

/// What was seen on one instance.
#[derive(Clone, Default)]
pub struct Evaluation {
    /// What the search raises.
    pub score: f64,
    pub ratio: Option<Ratio>,
    /// Whether the figures rest on a proven optimum.
    pub is_proven: bool,
    /// The figures in words.
    pub evidence: String,
    /// What they contradict, if anything.
    pub violation: Option<FindingKind>,
    /// Times that a next step may copy.
    pub times: Vec<i64>,
    /// Whether other seeds could change the figures. Only those of [`Depth::Report`] are then fit to be shown.
    pub is_open: bool,
    /// For an algorithm that is known to be randomised.
    pub estimate: Option<Estimate>,
}

/// How far a mean ratio may be from the expected one. A step has no intervals, nor has a single seed.
#[derive(Clone, Copy)]
pub struct Estimate {
    /// With 99% confidence.
    pub interval: Option<(f64, f64)>,
    /// The wider one on which a finding rests.
    pub sure: Option<(f64, f64)>,
}

impl Evaluation {
    /// An exact finding that is not about a ratio.
    pub fn proven(score: f64, is_violation: bool, evidence: String) -> Self {
        let violation = is_violation.then_some(FindingKind::RefutedClaim);
        Self { score, is_proven: true, violation, evidence, ..Self::default() }
    }

    pub fn is_violation(&self) -> bool {
        self.violation.is_some()
    }

    pub fn interval(&self) -> Option<(f64, f64)> {
        self.estimate?.interval
    }

    pub fn rank(&self) -> (bool, f64) {
        (self.is_violation(), self.score)
    }
}

/// What is hunted: the ratio of an algorithm, or the failure of an identity.
pub trait Target: Sync {
    /// Looks at an instance, or says why nothing can be said about it.
    fn assess(
        &self,
        problem: &Problem,
        planted: &[usize],
        reference: Reference,
        depth: Depth,
    ) -> Result<Assessment>;

    /// To be called while nothing is being assessed. Returns whether earlier scores should be weighed again.
    fn begin_round(&self) -> bool {
        false
    }
}

/// A target that remembers why it has first passed over an instance.
pub struct Remembering<'a> {
    pub target: &'a dyn Target,
    pub first_reason: OnceLock<String>,
}

impl Target for Remembering<'_> {
    fn assess(
        &self,
        problem: &Problem,
        planted: &[usize],
        reference: Reference,
        depth: Depth,
    ) -> Result<Assessment> {
        let assessment = self.target.assess(problem, planted, reference, depth)?;
        Ok(assessment.inspect_err(|reason| _ = self.first_reason.get_or_init(|| reason.clone())))
    }

    fn begin_round(&self) -> bool {
        self.target.begin_round()
    }
}

pub type Assessment = Result<Evaluation, String>;
