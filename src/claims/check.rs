//! Checking one claim.

use std::collections::HashSet;

use schedlab_generators::{Generated, Point, Space};
use schedlab_model::{Instance, Problem, Ratio, Stream};

use super::{Claim, Effort, Instances, Test, constructions, printed};
use crate::error::{Error, Result};
use crate::hunt::{Assessment, Candidate, Hunt, Reference, Target, shrink};

pub struct Counterexample {
    pub instance: Instance,
    pub evidence: String,
    is_crash: bool,
}

/// What was seen of a claim.
#[derive(Default)]
pub struct Checked {
    /// The different instances on which the claim was decided and held.
    pub instances: usize,
    /// The hunt's steps. Most compare with the planted order only, and so are not among the instances.
    pub steps: u64,
    pub worst: Option<Ratio>,
    pub counterexample: Option<Counterexample>,
    /// The instances about which nothing could be said, and why for the first of them.
    pub passed_over: usize,
    reason: Option<String>,
    /// Whether some run had no valid schedule. The worst ratio of the others then says nothing.
    has_fault: bool,
    seen: HashSet<blake3::Hash>,
}

impl Claim {
    pub fn check(&self, seed: u64) -> Result<Checked> {
        let mut checked = Checked::default();
        for problem in &self.instances {
            let given = Generated::new(problem.instance().clone());
            checked.record(problem.instance(), constructions::assess(&self.classes[0].1, &given)?);
        }
        for (instances, test) in &self.classes {
            match (instances, test.target()) {
                (Instances::Searched(space), Some(target)) => {
                    checked.search(space, target, self.effort, seed)?
                }
                (Instances::Searched(_), None) => unreachable!("the config refuses such a claim"),
                (Instances::Constructed(class), _) => {
                    for generated in constructions::instances(class, self.effort, seed) {
                        checked.record(&generated.instance, constructions::assess(test, &generated)?);
                    }
                }
            }
        }
        checked.seen = HashSet::new();
        Ok(checked)
    }

    /// What is not as the config expects.
    pub fn finding(&self, checked: &Checked) -> Option<String> {
        let cause = match (&checked.counterexample, self.expects_refutation) {
            (Some(counterexample), false) => format!("is refuted: {}", counterexample.evidence),
            // A crash shows nothing about a bound. Only a procedure as printed may end without a schedule.
            (Some(counterexample), true)
                if counterexample.is_crash && !self.algorithm.starts_with(printed::PREFIX) =>
            {
                format!("was expected to be refuted, but {}", counterexample.evidence)
            }
            (None, true) => "was expected to be refuted, and was not".to_owned(),
            // A build without Cbc cannot check the MIPs, and the tables say so.
            (None, false) if checked.instances == 0 && !self.needs_missing_solver() => checked.verdict(self),
            _ => return None,
        };
        Some(format!("the claim {} {cause}", self.name))
    }

    fn needs_missing_solver(&self) -> bool {
        let is_mip = |name: &str| schedlab_mip::entries().iter().any(|entry| entry.name == name);
        !cfg!(feature = "mip") && is_mip(self.algorithm.split(':').next().unwrap_or_default())
    }
}

impl Test {
    /// The test as something that a hunt can follow, if it is one.
    pub fn target(&self) -> Option<&dyn Target> {
        match self {
            Self::AtMost(target) => Some(target),
            Self::Identity(target) => Some(target),
            _ => None,
        }
    }
}

impl Checked {
    pub fn verdict(&self, claim: &Claim) -> String {
        self.verdict_with(
            claim,
            &self
                .worst
                .as_ref()
                .map(|worst| format!(", worst ratio {}", ratio_text(worst)))
                .unwrap_or_default(),
        )
    }

    pub fn verdict_without_ratio(&self, claim: &Claim) -> String {
        self.verdict_with(claim, "")
    }

    fn verdict_with(&self, claim: &Claim, worst: &str) -> String {
        let others = self
            .reason
            .as_ref()
            .map(|reason| format!("; {} more passed over, where it {reason}", self.passed_over));
        match (&self.counterexample, self.instances) {
            (Some(_), _) => format!("{}{worst}", claim.refutation()),
            (None, 0) => {
                format!("was not checked: it {}", self.reason.as_deref().unwrap_or("has no instances"))
            }
            (None, count) => {
                format!(
                    "no violation in {count} instance{}{worst}{}",
                    if count > 1 { "s" } else { "" },
                    others.unwrap_or_default()
                )
            }
        }
    }

    fn record(&mut self, instance: &Instance, assessment: Assessment) {
        let decided =
            assessment.and_then(|evaluation| match evaluation.is_proven || evaluation.is_violation {
                true => Ok(evaluation),
                false => Err("has no proven optimum".to_owned()),
            });
        let is_new = self.seen.insert(blake3::hash(instance.to_json().as_bytes()));
        match decided {
            Ok(evaluation) => {
                self.instances += usize::from(is_new && !evaluation.is_violation);
                self.has_fault |= evaluation.is_violation && evaluation.ratio.is_none();
                self.worst = self.worst.take().max(evaluation.ratio).filter(|_| !self.has_fault);
                if evaluation.is_violation && self.counterexample.is_none() {
                    self.counterexample = Some(Counterexample {
                        instance: instance.clone(),
                        evidence: evaluation.evidence,
                        is_crash: evaluation.is_crash,
                    });
                }
            }
            Err(reason) => {
                self.passed_over += usize::from(is_new);
                self.reason.get_or_insert(reason);
            }
        }
    }

    /// Goes on after a counterexample, since the worst ratio is wanted too.
    fn search(&mut self, space: &Space, target: &dyn Target, effort: Effort, seed: u64) -> Result<()> {
        let hunt =
            Hunt { space, target, seed, steps: Some(effort.hunt), deadline: None, ends_at_violation: false };
        let mut stream = Stream::new(seed, "claims");
        let drawn = (0..effort.random.div_ceil(2)).map(|_| space.draw(&mut stream));
        for point in space.tiny(effort.tiny as usize).into_iter().chain(drawn) {
            let assessment = hunt.assess(&point, Reference::Optimum)?;
            self.record_point(&hunt, point, assessment);
        }
        let (found, steps) = hunt.search()?;
        self.steps += steps;
        if let Some(Candidate { point, evaluation }) = found {
            self.record_point(&hunt, point, Ok(evaluation));
        }
        // The family's own draws have free supplies, which the space reaches only through its slack.
        for replicate in 0..effort.random / 2 {
            let problem =
                Problem::new(space.class().generate(seed, replicate).instance).map_err(Error::new)?;
            self.record(problem.instance(), target.assess(&problem, &[], Reference::Optimum)?);
        }
        Ok(())
    }

    fn record_point(&mut self, hunt: &Hunt, point: Point, assessment: Assessment) {
        if let Some(evaluation) =
            assessment.as_ref().ok().filter(|seen| seen.is_violation && self.counterexample.is_none())
        {
            let small = shrink(hunt, Candidate { point: point.clone(), evaluation: evaluation.clone() });
            self.record(&hunt.space.instance(&small.point).0, Ok(small.evaluation));
        }
        self.record(&hunt.space.instance(&point).0, assessment);
    }
}

/// Rounded down, so that a ratio below its bound never seems to reach it. Only 1 itself is "1".
pub fn ratio_text(ratio: &Ratio) -> String {
    match ratio {
        Ratio::Finite(ratio) if ratio.is_integer() && ratio.bits() < 20 => ratio.to_string(),
        Ratio::Finite(ratio) if ratio.to_f64() < 1e6 => {
            format!("{:.4}", (ratio * schedlab_model::Number::from(10_000)).floor().to_f64() / 1e4)
        }
        ratio => format!("{:.3e}", ratio.to_f64()),
    }
}
