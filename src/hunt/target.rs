//! What a hunt looks for, and what it sees on one instance.

use std::sync::OnceLock;

use schedlab_model::{Problem, Ratio};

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

    pub fn rank(&self) -> (bool, f64) {
        (self.is_violation(), self.score)
    }
}

/// What is hunted: the ratio of an algorithm, or the failure of an identity.
pub trait Target: Sync {
    /// Looks at an instance, or says why nothing can be said about it.
    fn assess(&self, problem: &Problem, planted: &[usize], reference: Reference) -> Result<Assessment>;
}

/// A target that remembers why it has first passed over an instance.
pub struct Remembering<'a> {
    pub target: &'a dyn Target,
    pub first_reason: OnceLock<String>,
}

impl Target for Remembering<'_> {
    fn assess(&self, problem: &Problem, planted: &[usize], reference: Reference) -> Result<Assessment> {
        let assessment = self.target.assess(problem, planted, reference)?;
        Ok(assessment.inspect_err(|reason| _ = self.first_reason.get_or_init(|| reason.clone())))
    }
}

pub type Assessment = Result<Evaluation, String>;
