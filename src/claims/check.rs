//! Checking one claim.

use std::collections::HashSet;
use std::sync::Arc;

use schedlab_algorithms::Built;
use schedlab_generators::{Families, Generated, Point, Space};
use schedlab_model::{Instance, Problem, Stream};

use super::checked::{CheckedClaim, Counterexample};
use super::identities::{Identity, IdentityTarget};
use super::{constructions, optimum_formulas};
use crate::config::{Claim, Instances, Test};
use crate::error::Result;
use crate::finding::FindingKind;
use crate::formula::Formula;
use crate::hunt::{
    Assessment, Budget, Candidate, Evaluation, RatioTarget, Reference, Search, Target, shrink,
};
use crate::run::Executor;

pub struct Checker<'a> {
    claim: &'a Claim,
    seed: u64,
    families: &'a Families,
    executor: &'a Executor,
    checked: CheckedClaim,
    /// Whether some run had no valid schedule. The worst ratio of the others then says nothing.
    has_fault: bool,
    seen: HashSet<blake3::Hash>,
}

impl<'a> Checker<'a> {
    pub fn new(claim: &'a Arc<Claim>, seed: u64, families: &'a Families, executor: &'a Executor) -> Self {
        let checked = CheckedClaim::new(claim);
        Self { claim, seed, families, executor, checked, has_fault: false, seen: HashSet::new() }
    }

    pub fn check(mut self) -> Result<CheckedClaim> {
        let claim = self.claim;
        for problem in &claim.instances {
            self.try_one(&claim.classes[0].1, &Generated::new(problem.instance().clone()))?;
        }
        for (instances, test) in &claim.classes {
            match (instances, test) {
                (Instances::Constructed(class), _) => {
                    for generated in constructions::instances(class, claim.effort, self.seed, self.families) {
                        self.try_one(test, &generated)?;
                    }
                }
                (Instances::Searched(space), Test::AtMost(algorithm, bound)) => {
                    self.search(space, &self.ratio(algorithm, Some(bound)))?;
                }
                (Instances::Searched(space), Test::Check(check))
                    if let Some(identity) = Identity::of(*check) =>
                {
                    self.search(space, &self.identity(identity))?;
                }
                (Instances::Searched(_), _) => unreachable!("the config refuses such a claim"),
            }
        }
        Ok(self.checked)
    }

    fn ratio(&self, algorithm: &'a Built, bound: Option<&'a Formula>) -> RatioTarget<'a> {
        let (executor, seed, limits) = (self.executor, self.seed, self.claim.limits);
        RatioTarget { executor, algorithm, bound, seed, limits, deadline: None }
    }

    fn identity(&self, identity: Identity) -> IdentityTarget<'a> {
        IdentityTarget { executor: self.executor, identity, may_idle: self.claim.may_idle }
    }

    fn try_one(&mut self, test: &'a Test, generated: &Generated) -> Result<()> {
        let assessment = match Problem::new(generated.instance.clone()) {
            Ok(problem) => self.assess(test, &problem, generated)?,
            Err(cause) => Err(cause.to_string()),
        };
        self.record(&generated.instance, assessment);
        Ok(())
    }

    fn assess(&self, test: &'a Test, problem: &Problem, generated: &Generated) -> Result<Assessment> {
        if let Some(shortfall) = problem.shortfall() {
            return Ok(match test.needs_construction() {
                true => Ok(Evaluation::proven(1.0, true, format!("no schedule exists: {shortfall}"))),
                false => Err("has no schedule".to_owned()),
            });
        }
        match test {
            Test::AtMost(algorithm, bound) => {
                self.ratio(algorithm, Some(bound)).assess_generated(problem, generated)
            }
            Test::AtLeast(algorithm, least) => {
                let assessment = self.ratio(algorithm, None).assess_generated(problem, generated)?;
                Ok(assessment.and_then(|seen| constructions::reaches(seen, least, problem)))
            }
            Test::Optimum(formula) => match formula.value(problem).filter(|value| value.low == value.high) {
                Some(value) => optimum_formulas::compare(self.executor, problem, &value.low),
                None => Ok(Err(format!("has no rational value for {formula}"))),
            },
            Test::Check(check) => match Identity::of(*check) {
                Some(identity) => self.identity(identity).assess(problem, &[], Reference::Optimum),
                None => constructions::threshold(self.executor, problem, generated),
            },
        }
    }

    /// Goes on after a counterexample, since the worst ratio is wanted too.
    fn search(&mut self, space: &Space, target: &dyn Target) -> Result<()> {
        let (effort, seed) = (self.claim.effort, self.seed);
        let budget = Budget { steps: Some(effort.hunt), deadline: None, ends_at_violation: false };
        let search = Search { space, target, seed, budget, monitor: &self.executor.monitor };
        let mut stream = Stream::new(seed, "claims");
        let drawn = (0..effort.random.div_ceil(2)).map(|_| space.draw(&mut stream));
        for point in space.tiny(effort.tiny as usize).into_iter().chain(drawn) {
            let assessment = search.assess(&point, Reference::Optimum)?;
            self.record_point(&search, point, assessment);
        }
        let (found, steps) = search.run()?;
        self.checked.steps += steps;
        if let Some(Candidate { point, evaluation }) = found {
            self.record_point(&search, point, Ok(evaluation));
        }
        // The family's own draws have free supplies, which the space reaches only through its slack.
        for replicate in 0..effort.random / 2 {
            let problem = Problem::new(space.class().generate(seed, replicate).instance)?;
            self.record(problem.instance(), target.assess(&problem, &[], Reference::Optimum)?);
        }
        Ok(())
    }

    fn record_point(&mut self, search: &Search, point: Point, assessment: Assessment) {
        if let Some(evaluation) = assessment
            .as_ref()
            .ok()
            .filter(|seen| seen.is_violation() && self.checked.counterexample.is_none())
        {
            let small = shrink(search, Candidate { point: point.clone(), evaluation: evaluation.clone() });
            self.record(&search.space.instance(&small.point).0, Ok(small.evaluation));
        }
        self.record(&search.space.instance(&point).0, assessment);
    }

    fn record(&mut self, instance: &Instance, assessment: Assessment) {
        let decided = assessment.and_then(|seen| match seen.is_proven || seen.is_violation() {
            true => Ok(seen),
            false => Err("has no proven optimum".to_owned()),
        });
        let (is_new, checked) =
            (self.seen.insert(blake3::hash(instance.to_json().as_bytes())), &mut self.checked);
        match decided {
            Ok(Evaluation { violation, ratio, evidence, .. }) => {
                checked.instances += usize::from(is_new && violation.is_none());
                self.has_fault |= violation.is_some() && ratio.is_none();
                checked.worst = checked.worst.take().max(ratio).filter(|_| !self.has_fault);
                if let Some(kind) = violation {
                    let is_crash = kind == FindingKind::FailedRun;
                    let found = || Counterexample { instance: instance.clone(), evidence, is_crash };
                    checked.counterexample.get_or_insert_with(found);
                }
            }
            Err(reason) => {
                checked.passed_over += usize::from(is_new);
                checked.reason.get_or_insert(reason);
            }
        }
    }
}
