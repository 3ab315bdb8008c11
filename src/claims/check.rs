//! Checking one claim.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;
use schedlab_algorithms::Built;
use schedlab_generators::{Families, Generated, Point, Space};
use schedlab_model::{Instance, Problem, Stream};
use schedlab_tables::ClassInfo;

use super::checked::{CheckedClaim, Counterexample};
use super::identities::{Identity, IdentityTarget};
use super::proof::{self, Attempt, Reach};
use super::{constructions, optimum_formulas, own};
use crate::config::{Claim, Instances, Source, Test};
use crate::error::{Error, Result};
use crate::finding::FindingKind;
use crate::formula::Formula;
use crate::hunt::{
    Assessment, Budget, Candidate, Evaluation, RatioTarget, Reference, Search, Target, repaired, shrink,
};
use crate::run::Executor;

/// How many of a user's instances are made or read at once.
const OWN_AT_A_TIME: usize = 16;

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
                (Instances::Own(class, source), _) => self.try_own(test, class, source)?,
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
        if self.checked.counterexample.is_none() {
            self.prove()?;
        }
        Ok(self.checked)
    }

    fn prove(&mut self) -> Result<()> {
        let claim = self.claim;
        for (class, size) in &claim.proof {
            let test @ Test::AtMost(algorithm, bound) = &claim.classes[*class].1 else {
                unreachable!("the config refuses such a claim")
            };
            let obstacle = match proof::attempt(claim, algorithm, bound, size, self.executor)? {
                // A claim without any instance is a mistake, and must not come out as proven.
                Attempt::Holds if self.checked.instances == 0 => {
                    let example = proof::example(claim, algorithm, size, self.executor)?;
                    example.map_or(Ok(()), |instance| self.try_one(test, &Generated::new(instance)))?;
                    None
                }
                Attempt::Holds => None,
                Attempt::Open(obstacle) => Some(obstacle),
                Attempt::Fails(instance) => {
                    self.try_one(test, &Generated::new(*instance))?;
                    Some("the bound fails")
                }
            };
            let jobs = size.question.jobs - usize::from(obstacle.is_some());
            self.checked.reach = Some(Reach { jobs, obstacle });
            if obstacle.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn ratio(&self, algorithm: &'a Built, bound: Option<&'a Formula>) -> RatioTarget<'a> {
        let (executor, seed, limits) = (self.executor, self.seed, self.claim.limits);
        RatioTarget { executor, algorithm, against: None, bound, seed, limits, deadline: None }
    }

    fn identity(&self, identity: Identity) -> IdentityTarget<'a> {
        IdentityTarget { executor: self.executor, identity, may_idle: self.claim.may_idle }
    }

    fn try_one(&mut self, test: &'a Test, generated: &Generated) -> Result<()> {
        let assessment = match Problem::new(generated.instance.clone()) {
            Ok(problem) if !self.concerns(&problem) => return Ok(()),
            Ok(problem) => self.assess(test, &problem, generated)?,
            Err(cause) => Err(cause.to_string()),
        };
        self.record(&generated.instance, assessment);
        Ok(())
    }

    /// Whether an instance meets the claim's conditions.
    fn concerns(&self, problem: &Problem) -> bool {
        self.claim.conditions.iter().all(|condition| condition.holds(problem))
    }

    fn try_own(&mut self, test: &'a Test, class: &ClassInfo, source: &Source) -> Result<()> {
        let count = source.instances(self.claim.effort.random);
        for first in (0..count).step_by(OWN_AT_A_TIME) {
            let numbers: Vec<_> = (first..count).take(OWN_AT_A_TIME).collect();
            let load =
                |&number: &u64| own::instance(class, source, self.seed, number, &self.executor.monitor);
            for (&number, drawn) in
                numbers.iter().zip(numbers.par_iter().map(load).collect::<Result<Vec<_>>>()?)
            {
                self.try_drawn(test, &own::label(class, source, number), drawn)?;
            }
            // A generator that has never worked is not tried a thousand times.
            if self.checked.failed_draws.as_ref().is_some_and(|(failed, _)| *failed >= OWN_AT_A_TIME)
                && self.seen.is_empty()
            {
                break;
            }
        }
        Ok(())
    }

    fn try_drawn(&mut self, test: &'a Test, label: &str, drawn: Result<Problem, String>) -> Result<()> {
        let problem = match drawn {
            Ok(problem) => problem,
            Err(cause) => {
                self.checked.failed_draws.get_or_insert((0, format!("{label}: {cause}"))).0 += 1;
                self.checked.passed_over += 1;
                self.checked.reason.get_or_insert_with(|| "got no instance from its generator".to_owned());
                return Ok(());
            }
        };
        if let Some(cause) = test.formula().and_then(|formula| formula.ambiguity(&problem)) {
            return Err(Error::input(format!("the claim {} on {label}", self.claim.name), None, cause));
        }
        let had_counterexample = self.checked.counterexample.is_some();
        self.try_one(test, &Generated::new(problem.instance().clone()))?;
        if let Some(found) = self.checked.counterexample.as_mut().filter(|_| !had_counterexample) {
            found.evidence = format!("on {label}, {}", found.evidence);
        }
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
        let (conditions, monitor) = (&self.claim.conditions, &self.executor.monitor);
        let search = Search { space, target, conditions, start: None, seed, budget, monitor };
        let mut stream = Stream::new(seed, "claims");
        let drawn = (0..effort.random.div_ceil(2)).map(|_| space.draw(&mut stream));
        let points = space
            .tiny(effort.tiny as usize)
            .into_iter()
            .chain(drawn)
            .map(|point| repaired(space, conditions, point));
        for (point, _) in points.filter(|(_, failures)| *failures == 0) {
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
            if self.concerns(&problem) {
                self.record(problem.instance(), target.assess(&problem, &[], Reference::Optimum)?);
            }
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
