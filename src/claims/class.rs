//! Checking a claim on the instances of one class.
//!
//! The largest of many noisy ratios is too large. So where an algorithm may be randomised, the instances only
//! choose their leaders, and what is reported comes from fresh seeds on those.

use schedlab_generators::{Generated, Point, Space};
use schedlab_model::{Problem, Ratio, Stream};

use super::check::Checker;
use super::identities::{Identity, IdentityTarget};
use super::ledger::{Ledger, is_decided};
use super::{constructions, optimum_formulas};
use crate::config::Test;
use crate::error::Result;
use crate::hunt::{
    Assessment, Budget, Candidate, Chance, Depth, Evaluation, RatioTarget, Reference, Search, Target,
    repaired, shrink,
};

/// So many instances at the start, and then one in so many, are weighed to see whether the algorithm is randomised.
const FIRST_PROBES: u64 = 16;
const PROBE_EVERY: u64 = 64;

/// An instance to be tried.
#[derive(Clone)]
pub struct Subject {
    pub generated: Generated,
    /// Where it lies in the class's space, so that it can be shrunk.
    pub point: Option<Point>,
    /// What the user calls it.
    pub label: Option<String>,
}

impl From<Generated> for Subject {
    fn from(generated: Generated) -> Self {
        Self { generated, point: None, label: None }
    }
}

impl Subject {
    fn at(space: &Space, point: Point) -> Self {
        let (instance, planted) = space.instance(&point);
        let mut generated = Generated::new(instance);
        generated.order = Some(planted);
        Self { generated, point: Some(point), label: None }
    }
}

pub struct ClassCheck<'a> {
    checker: &'a Checker<'a>,
    pub test: &'a Test,
    pub ledger: &'a mut Ledger,
    ratio: Option<RatioTarget<'a>>,
    identity: Option<IdentityTarget<'a>>,
    space: Option<&'a Space>,
    /// The instance that is nearest to the bound, and the one with the largest ratio, as they were weighed.
    leaders: [Option<(Subject, Evaluation)>; 2],
    open: u64,
}

impl<'a> ClassCheck<'a> {
    pub fn new(checker: &'a Checker, test: &'a Test, ledger: &'a mut Ledger) -> Self {
        let Checker { claim, seed, executor, .. } = *checker;
        let ratio = test.algorithm().map(|algorithm| RatioTarget {
            bound: test.formula().filter(|_| matches!(test, Test::AtMost(..))),
            chance: Chance::new(&[algorithm], claim.effort.repeats, None),
            ..RatioTarget::new(executor, algorithm, seed, claim.limits)
        });
        let identity = if let Test::Check(check) = test { Identity::of(*check) } else { None };
        let identity =
            identity.map(|identity| IdentityTarget { executor, identity, may_idle: claim.may_idle });
        Self { checker, test, ledger, ratio, identity, space: None, leaders: [None, None], open: 0 }
    }

    pub fn try_one(&mut self, subject: Subject) -> Result<()> {
        self.assess(&subject, Depth::Step)?.map_or(Ok(()), |assessment| self.consider(subject, assessment))
    }

    /// Goes on after a counterexample, since the worst ratio is wanted too.
    pub fn search(&mut self, space: &'a Space) -> Result<()> {
        self.space = Some(space);
        let Checker { claim, seed, .. } = *self.checker;
        let mut stream = Stream::new(seed, "claims");
        let drawn = (0..claim.effort.random.div_ceil(2)).map(|_| space.draw(&mut stream));
        for point in space.tiny(claim.effort.tiny as usize).into_iter().chain(drawn) {
            if let (point, 0) = repaired(space, &claim.conditions, point) {
                self.try_one(Subject::at(space, point))?;
            }
        }
        let (found, steps) = self.search_in(space).run()?;
        self.ledger.checked.steps += steps;
        if let Some(Candidate { point, evaluation }) = found {
            self.consider(Subject::at(space, point), Ok(evaluation))?;
        }
        // The family's own draws have free supplies, which the space reaches only through its slack.
        let mut own =
            (0..claim.effort.random / 2).map(|replicate| space.class().generate(seed, replicate).instance);
        own.try_for_each(|instance| self.try_one(Generated::new(instance).into()))
    }

    pub fn finish(mut self) -> Result<()> {
        let mut leaders = Vec::from_iter(std::mem::take(&mut self.leaders).into_iter().flatten());
        leaders.dedup_by(|one, other| one.0.generated.instance == other.0.generated.instance);
        for (subject, weighed) in leaders {
            self.report(&subject, weighed)?;
        }
        self.ledger.checked.overruns += self.ratio.map_or(0, |ratio| ratio.skipped());
        Ok(())
    }

    fn search_in<'s>(&'s self, space: &'s Space) -> Search<'s> {
        let Checker { claim, seed, executor, .. } = *self.checker;
        let target: &dyn Target = match (&self.ratio, &self.identity) {
            (Some(ratio), _) => ratio,
            (_, Some(identity)) => identity,
            _ => unreachable!("the config refuses such a claim"),
        };
        let budget = Budget { steps: Some(claim.effort.hunt), deadline: None, ends_at_violation: false };
        let (conditions, monitor) = (&claim.conditions, &executor.monitor);
        Search { space, target, conditions, start: None, seed, budget, depth: Depth::Step, monitor }
    }

    /// Nothing, if the instance does not meet the claim's conditions.
    fn assess(&self, subject: &Subject, depth: Depth) -> Result<Option<Assessment>> {
        let (Checker { claim, executor, .. }, generated) = (*self.checker, &subject.generated);
        executor.monitor.fail_if_cancelled()?;
        let problem = &match Problem::new(generated.instance.clone()) {
            Ok(problem) if claim.conditions.iter().all(|condition| condition.holds(&problem)) => problem,
            Ok(_) => return Ok(None),
            Err(cause) => return Ok(Some(Err(cause.to_string()))),
        };
        Ok(Some(match self.test {
            _ if let Some(shortfall) = problem.shortfall() => match self.test.needs_construction() {
                true => Ok(Evaluation::proven(1.0, true, format!("no schedule exists: {shortfall}"))),
                false => Err("has no schedule".to_owned()),
            },
            test if let Some(ratio) = &self.ratio => {
                let assessment = ratio.assess_generated(problem, generated, depth)?;
                ratio.begin_round();
                match test {
                    Test::AtLeast(_, least) => {
                        assessment.and_then(|seen| constructions::reaches(seen, least, problem))
                    }
                    _ => assessment,
                }
            }
            _ if let Some(identity) = &self.identity => {
                identity.assess(problem, &[], Reference::Optimum, depth)?
            }
            Test::Optimum(formula) => match formula.value(problem).filter(|value| value.low == value.high) {
                Some(value) => optimum_formulas::compare(executor, problem, &value.low)?,
                None => Err(format!("has no rational value for {formula}")),
            },
            _ => constructions::threshold(executor, problem, generated)?,
        }))
    }

    fn refutes_first(&self, seen: &Evaluation) -> bool {
        seen.is_violation() && self.ledger.checked.counterexample.is_none()
    }

    /// For each of the leaders, whether this would take its place.
    fn leads(&self, seen: &Evaluation) -> [bool; 2] {
        fn ratio(seen: &Evaluation) -> Option<&Ratio> {
            seen.ratio.as_ref().filter(|_| is_decided(seen))
        }
        let [nearest, largest] = self.leaders.each_ref().map(|leader| leader.as_ref().map(|(_, seen)| seen));
        [nearest.is_none_or(|leader| seen.score > leader.score), ratio(seen) > largest.and_then(ratio)]
    }

    fn consider(&mut self, subject: Subject, mut assessment: Assessment) -> Result<()> {
        let mut is_weighed = false;
        if let Some(seen) = assessment.as_ref().ok().filter(|seen| seen.is_open) {
            self.open += 1;
            let is_probe = seen.estimate.is_none()
                && (self.open <= FIRST_PROBES || self.open.is_multiple_of(PROBE_EVERY));
            is_weighed = is_probe || self.refutes_first(seen) || self.leads(seen).contains(&true);
        }
        if is_weighed {
            assessment = self.assess(&subject, Depth::Weigh)?.unwrap_or(assessment);
        }
        self.ledger.count(&subject.generated.instance, &assessment);
        match assessment {
            Ok(seen) if !seen.is_open => self.enter(&subject, seen.clone(), seen),
            Ok(seen) if self.refutes_first(&seen) => self.report(&subject, seen),
            Ok(seen) if is_weighed => {
                for (leads, leader) in self.leads(&seen).into_iter().zip(&mut self.leaders) {
                    if leads {
                        *leader = Some((subject.clone(), seen.clone()));
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn report(&mut self, subject: &Subject, weighed: Evaluation) -> Result<()> {
        match self.assess(subject, Depth::Report)? {
            Some(Ok(fresh)) => self.enter(subject, weighed, fresh),
            _ => Ok(()),
        }
    }

    /// Enters `fit` in the ledger. A first counterexample is made smaller, starting from what the search has `seen`.
    fn enter(&mut self, subject: &Subject, seen: Evaluation, fit: Evaluation) -> Result<()> {
        if let Some((space, point)) =
            self.space.zip(subject.point.as_ref()).filter(|_| self.refutes_first(&fit))
        {
            let evaluation = if fit.is_open { seen } else { fit.clone() };
            let Candidate { point, evaluation } =
                shrink(&self.search_in(space), Candidate { point: point.clone(), evaluation });
            let small = Subject::at(space, point);
            let fresh =
                if evaluation.is_open { self.assess(&small, Depth::Report)? } else { Some(Ok(evaluation)) };
            if let Some(Ok(fresh)) = fresh {
                self.ledger.enter(&small.generated.instance, None, fresh);
            }
        }
        self.ledger.enter(&subject.generated.instance, subject.label.as_deref(), fit);
        Ok(())
    }
}
