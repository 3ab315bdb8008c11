//! Checking one claim: its classes in turn, and then its proof.

use std::sync::Arc;

use rayon::prelude::*;
use schedlab_generators::{Families, Generated};
use schedlab_tables::ClassInfo;

use super::checked::CheckedClaim;
use super::class::{ClassCheck, Subject};
use super::ledger::Ledger;
use super::proof::{self, Attempt, Reach};
use super::{constructions, own};
use crate::config::{Claim, Instances, Source, Test};
use crate::error::{Error, Result};
use crate::run::Executor;

/// How many of a user's instances are made or read at once.
const OWN_AT_A_TIME: usize = 16;

#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub claim: &'a Arc<Claim>,
    pub seed: u64,
    pub families: &'a Families,
    pub executor: &'a Executor,
}

impl Checker<'_> {
    pub fn check(&self) -> Result<CheckedClaim> {
        let (claim, mut ledger) = (self.claim, Ledger::new(self.claim));
        let given = claim.instances.iter().map(|problem| Generated::new(problem.instance().clone()));
        self.try_all(&claim.classes[0].1, given, &mut ledger)?;
        for (instances, test) in &claim.classes {
            let mut check = ClassCheck::new(self, test, &mut ledger);
            match instances {
                Instances::Constructed(class) => {
                    let mut instances =
                        constructions::instances(class, claim.effort, self.seed, self.families);
                    instances.try_for_each(|generated| check.try_one(generated.into()))?;
                }
                Instances::Own(class, source) => self.try_own(&mut check, class, source)?,
                Instances::Searched(space) => check.search(space)?,
            }
            check.finish()?;
        }
        if ledger.checked.counterexample.is_none() {
            self.prove(&mut ledger)?;
        }
        Ok(ledger.checked)
    }

    fn try_all(
        &self,
        test: &Test,
        instances: impl IntoIterator<Item = Generated>,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let mut check = ClassCheck::new(self, test, ledger);
        instances.into_iter().try_for_each(|generated| check.try_one(generated.into()))?;
        check.finish()
    }

    fn prove(&self, ledger: &mut Ledger) -> Result<()> {
        let claim = self.claim;
        for (class, size) in &claim.proof {
            let test @ Test::AtMost(algorithm, bound) = &claim.classes[*class].1 else {
                unreachable!("the config refuses such a claim")
            };
            let (instance, obstacle) = match proof::attempt(claim, algorithm, bound, size, self.executor)? {
                // A claim without any instance is a mistake, and must not come out as proven.
                Attempt::Holds if ledger.checked.instances == 0 => {
                    (proof::example(claim, algorithm, size, self.executor)?, None)
                }
                Attempt::Holds => (None, None),
                Attempt::Open(obstacle) => (None, Some(obstacle)),
                Attempt::Fails(instance) => (Some(*instance), Some("the bound fails")),
            };
            self.try_all(test, instance.map(Generated::new), ledger)?;
            let jobs = size.question.jobs - usize::from(obstacle.is_some());
            ledger.checked.reach = Some(Reach { jobs, obstacle });
            if obstacle.is_some() {
                break;
            }
        }
        Ok(())
    }

    fn try_own(&self, check: &mut ClassCheck, class: &ClassInfo, source: &Source) -> Result<()> {
        let count = source.instances(self.claim.effort.random);
        for first in (0..count).step_by(OWN_AT_A_TIME) {
            let numbers: Vec<_> = (first..count).take(OWN_AT_A_TIME).collect();
            let load =
                |&number: &u64| own::instance(class, source, self.seed, number, &self.executor.monitor);
            for (&number, drawn) in
                numbers.iter().zip(numbers.par_iter().map(load).collect::<Result<Vec<_>>>()?)
            {
                let label = own::label(class, source, number);
                match drawn {
                    Err(cause) => check.ledger.note_failed_draw(&label, &cause),
                    Ok(problem)
                        if let Some(cause) =
                            check.test.formula().and_then(|formula| formula.ambiguity(&problem)) =>
                    {
                        return Err(Error::input(
                            format!("the claim {} on {label}", self.claim.name),
                            None,
                            cause,
                        ));
                    }
                    Ok(problem) => {
                        let generated = Generated::new(problem.instance().clone());
                        check.try_one(Subject { label: Some(label), ..generated.into() })?;
                    }
                }
            }
            // A generator that has never worked is not tried a thousand times.
            if check.ledger.has_only_failed_draws(OWN_AT_A_TIME) {
                break;
            }
        }
        Ok(())
    }
}
