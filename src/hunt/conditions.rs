//! Keeping a search to the instances that meet a user's conditions.

use schedlab_generators::{JobNumber, Point, Space};
use schedlab_model::{Number, Problem};

use crate::formula::{Condition, Field};

/// One repair may break another condition, which the next round then repairs.
const ROUNDS: usize = 3;

/// The first condition that an instance does not meet.
pub fn first_unmet<'a>(conditions: &'a [Condition], problem: &Problem) -> Option<&'a Condition> {
    conditions.iter().find(|condition| !condition.holds(problem))
}

/// Why an algorithm has no ratio, if no instance meets a condition.
pub fn unmet(condition: &Condition) -> String {
    format!(
        "got no instance that meets the condition `{condition}`; the class may need a wider range, such as p=0..1e9"
    )
}

/// The point with its numbers moved to where the conditions just hold, and how often one still fails for a job.
/// Random steps would hardly ever keep an equation, and worst cases tend to lie on the border.
pub fn repaired(space: &Space, conditions: &[Condition], mut point: Point) -> (Point, usize) {
    let mut failures = 0;
    for rounds_left in (0..=ROUNDS).rev().take_while(|_| !conditions.is_empty()) {
        let (instance, order) = space.instance(&point);
        let Ok(problem) = Problem::new(instance) else { return (point, usize::MAX) };
        let failing = conditions
            .iter()
            .flat_map(|condition| condition.failing_jobs(&problem).map(move |job| (condition, job)));
        let (failing, before): (Vec<_>, _) = (failing.collect(), point.clone());
        failures = failing.len();
        for (condition, job) in failing.into_iter().take_while(|_| rounds_left > 0) {
            let position = order.iter().position(|&planted| planted == job).expect("the order has every job");
            if let Some((number, value)) =
                condition.repair(&problem, job).and_then(|repair| change(repair, &problem, job))
            {
                space.set_number(&mut point, position, number, value);
            }
        }
        if point == before {
            break;
        }
    }
    (point, failures)
}

fn change((field, value): (Field, Number), problem: &Problem, job: usize) -> Option<(JobNumber, i64)> {
    let (number, value) = match field {
        Field::Length => (JobNumber::Length, value),
        Field::Weight => (JobNumber::Weight, value),
        Field::Release => (JobNumber::Release, value),
        Field::Due => (JobNumber::Due, value),
        Field::Demand(resource) => (JobNumber::Demand(resource), value),
        // The largest demand makes up the difference.
        Field::TotalDemand => {
            let (resource, largest) =
                problem.jobs()[job].demand.iter().enumerate().max_by_key(|(_, demand)| *demand)?;
            (JobNumber::Demand(resource), largest + value - field.of(problem, job)?)
        }
        Field::Rate => return None,
    };
    Some((number, value.to_i64()?))
}
