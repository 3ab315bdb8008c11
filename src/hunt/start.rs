//! The instance from which a hunt begins.

use schedlab_generators::{Generated, Point, Space};
use schedlab_model::Problem;

use super::chance::Depth;
use super::conditions::first_unmet;
use super::ratio::RatioTarget;
use super::target::{Evaluation, Reference, Target};
use crate::error::{Error, Result};
use crate::formula::Condition;

pub struct Start {
    /// It stands for the hunt's result unless the search finds a worse one.
    pub generated: Generated,
    pub evaluation: Evaluation,
    pub point: Point,
}

impl Start {
    /// Refuses an instance that breaks one of the user's `keys` or conditions, since it could become the result.
    pub fn new(
        problem: &Problem,
        space: &Space,
        keys: &[(&str, &str)],
        conditions: &[Condition],
        target: &RatioTarget,
    ) -> Result<Self> {
        let refuse = |cause: String| Error::usage(format!("the instance to start from {cause}"));
        if let Some(shortfall) = problem.shortfall() {
            return Err(refuse(format!("has no schedule: {shortfall}")));
        }
        let schedule = target.best_schedule(problem)?;
        let point = space.nearest(problem, &schedule);
        let mut given =
            keys.iter().map(|(key, value)| (key.to_lowercase(), value)).filter(|(key, _)| key != "family");
        if let Some((key, value)) = given.find(|(key, _)| !space.keeps_to(key, problem, &point)) {
            return Err(refuse(format!("does not keep to {key}={value}")));
        }
        if let Some(condition) = first_unmet(conditions, problem) {
            return Err(refuse(format!("does not meet the condition `{condition}`")));
        }
        let evaluation = target.assess(problem, &schedule.order(), Reference::Optimum, Depth::Weigh)?;
        target.begin_round();
        let evaluation =
            evaluation.map_err(|reason| refuse(format!("cannot be judged: the algorithm {reason}")))?;
        Ok(Self { generated: Generated::new(problem.instance().clone()), evaluation, point })
    }
}
