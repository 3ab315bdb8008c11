//! Proving a claim's bound for all instances up to a size.

use std::num::NonZeroUsize;
use std::time::Instant;

use schedlab_algorithms::Built;
use schedlab_model::{Instance, Number, Ratio};
use schedlab_prove::Answer;

use crate::config::{Claim, Provable};
use crate::error::Result;
use crate::formula::Formula;
use crate::prove;
use crate::run::{Executor, pool};

/// How far the proof of a claim has come.
#[derive(Clone)]
pub struct Reach {
    /// The bound holds on every instance of the claim with up to so many jobs.
    pub jobs: usize,
    /// Why not for one more job, if the claim asks for more.
    pub obstacle: Option<&'static str>,
}

pub enum Attempt {
    Holds,
    /// On this instance of the claim.
    Fails(Box<Instance>),
    Open(&'static str),
}

pub fn attempt(
    claim: &Claim,
    algorithm: &Built,
    bound: &Formula,
    size: &Provable,
    executor: &Executor,
) -> Result<Attempt> {
    let Some(bound) = bound.value(&size.example).filter(|bound| bound.low >= Number::ONE) else {
        return Ok(Attempt::Open("the bound has no value of at least 1"));
    };
    let answer = search(claim, size, &bound.low, executor)?;
    let worst = match answer.worst.filter(|worst| worst.ratio > bound.low) {
        Some(worst) => worst,
        None if answer.is_complete => return Ok(Attempt::Holds),
        None => return Ok(Attempt::Open("the proof has reached the claim's `time_limit`")),
    };
    let (witness, _) = prove::confirmed(algorithm, size, &worst, answer.is_complete, executor)?;
    Ok(match bound.is_exceeded_by(&Ratio::Finite(witness.ratio)) {
        Some(true) if size.holds(&witness.instance) => Attempt::Fails(Box::new(witness.instance)),
        Some(true) => {
            Attempt::Open("the bound fails with fractions in the ranges, or with dates past the horizon")
        }
        _ => Attempt::Open("the ratio meets the bound too closely to tell"),
    })
}

/// An instance of this size, if the claim has one.
pub fn example(
    claim: &Claim,
    algorithm: &Built,
    size: &Provable,
    executor: &Executor,
) -> Result<Option<Instance>> {
    let Answer { worst, is_complete, .. } = search(claim, size, &Number::ONE, executor)?;
    worst
        .map(|worst| Ok(prove::confirmed(algorithm, size, &worst, is_complete, executor)?.0.instance))
        .transpose()
}

fn search(claim: &Claim, size: &Provable, floor: &Number, executor: &Executor) -> Result<Answer> {
    let deadline = claim.limits.time.and_then(|time| Instant::now().checked_add(time));
    // In the pool of the claims, a thread that waits would take up another claim, and use up this one's time.
    let own_pool = pool(NonZeroUsize::new(rayon::current_num_threads()))?;
    let answer = own_pool.install(|| prove::search(size, floor, deadline, executor, &mut |_| {}));
    executor.monitor.fail_if_cancelled().map(|()| answer)
}
