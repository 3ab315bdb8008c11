//! The hunt in a family that has no space to move in: the worst of its instances, in the order of their replicates.

use rayon::prelude::*;
use schedlab_generators::Class;
use schedlab_model::Problem;

use super::chance::Depth;
use super::conditions::{first_unmet, unmet};
use super::ratio::RatioTarget;
use super::search::Budget;
use super::target::{Assessment, Evaluation, Target};
use crate::error::{Error, Place, Result};
use crate::formula::Condition;

/// So many are drawn at a time, whatever the threads, so that the result does not depend on those.
const ROUND: u64 = 64;

pub fn assess(
    class: &Class,
    conditions: &[Condition],
    target: &RatioTarget,
    replicate: u64,
    depth: Depth,
) -> Result<Assessment> {
    let generated = class.generate(target.seed, replicate);
    let problem =
        Problem::new(generated.instance.clone()).in_file(format!("{}#{replicate}", class.label()))?;
    match first_unmet(conditions, &problem) {
        Some(condition) => Ok(Err(unmet(condition))),
        None => target.assess_generated(&problem, &generated, depth),
    }
}

/// The worst replicate, and how many were tried. A cancellation ends it with what the finished rounds have found.
pub fn worst(
    class: &Class,
    conditions: &[Condition],
    target: &RatioTarget,
    budget: Budget,
) -> Result<(Option<(u64, Evaluation)>, u64)> {
    let all = if class.is_random() { budget.steps.unwrap_or(u64::MAX) } else { 1 };
    let (mut worst, mut taken): (Option<(u64, Evaluation)>, u64) = (None, 0);
    while taken < all && !budget.is_late() && !worst.as_ref().is_some_and(|(_, seen)| budget.is_enough(seen))
    {
        // A short first round gives the others a leader, and only what beats that is weighed.
        let round: Vec<_> = (taken
            ..all.min(taken + if taken == 0 && target.chance.may_vary() { 4 } else { ROUND }))
            .collect();
        let leads = |seen: &Evaluation| worst.as_ref().is_none_or(|(_, worst)| seen.rank() > worst.rank());
        let look = |replicate| match assess(class, conditions, target, replicate, Depth::Step)? {
            Ok(seen) if seen.is_open && leads(&seen) => {
                assess(class, conditions, target, replicate, Depth::Weigh)
            }
            assessment => Ok(assessment),
        };
        let in_time = round.into_par_iter().with_max_len(1);
        let in_time = in_time
            .map(|replicate| (!budget.is_late()).then(|| Ok((replicate, look(replicate)?))).transpose());
        let round = match in_time.collect::<Result<Vec<_>>>() {
            Err(Error::Cancelled) if worst.is_some() => break,
            round => round?,
        };
        target.begin_round();
        for (replicate, assessment) in round.into_iter().flatten() {
            taken += 1;
            if let Ok(seen) = assessment
                && worst.as_ref().is_none_or(|(_, worst)| seen.rank() > worst.rank())
            {
                worst = Some((replicate, seen));
            }
        }
    }
    Ok((worst, taken))
}
