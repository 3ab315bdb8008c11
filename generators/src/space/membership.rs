//! Whether a given instance keeps to the keys of a class.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use schedlab_model::{Number, Problem};

use super::shape::Kind;
use super::{Point, Space};
use crate::deterioration::Rate;
use crate::random::restriction::{Field, Restriction};

impl Space {
    /// Whether an instance keeps to one key of the class. `nearest` is [its point](Self::nearest).
    ///
    /// It keeps to a key that says how supplies and dates are laid out only if the point has just that instance.
    pub fn keeps_to(&self, key: &str, problem: &Problem, nearest: &Point) -> bool {
        let (arguments, instance) = (self.class.arguments(), problem.instance());
        let is_in_range = || {
            let range = arguments.range(key, i64::MIN..=i64::MAX).ok()?;
            Some(numbers(key, problem).iter().flatten().all(|value| contains(&range, value)))
        };
        let is_reproduced = || {
            let (same, _) = self.instance(nearest);
            let are_alike =
                same.jobs.iter().map(|job| job.key()).eq(instance.jobs.iter().map(|job| job.key()));
            are_alike && same.supplies == self.without_empty(instance.supplies.clone())
        };
        match (key, &self.shape.kind) {
            ("objective", _) => problem.objective() == self.shape.objective,
            ("jobs", _) => self.shape.jobs.contains(&instance.jobs.len()),
            ("machines", _) => self.shape.machines.contains(&problem.machines()),
            ("resources", _) => self.shape.resources.contains(&problem.resources()),
            ("supplies", Kind::Resources(shape)) => {
                instance.supplies.iter().map(|supply| &supply.time).collect::<BTreeSet<_>>().len()
                    <= shape.supplies
            }
            ("restriction", _) => {
                Restriction::new(arguments).is_ok_and(|equations| obeys(&equations, problem))
            }
            ("p" | "w" | "a" | "r" | "d", _) => is_in_range().unwrap_or_else(is_reproduced),
            ("beta", Kind::Deterioration { rate, .. }) => (0..instance.jobs.len()).all(|job| match rate {
                Rate::Between(low, high) => (low..=high).contains(&instance.rate(job)),
                _ => *instance.rate(job) == rate.mean(instance.jobs.len() as i64),
            }),
            ("releases", Kind::Deterioration { releases, .. }) => {
                let dates = instance.jobs.iter().map(|job| &job.release).chain([&Number::ZERO]);
                dates.collect::<BTreeSet<_>>().len() <= *releases
            }
            _ => is_reproduced(),
        }
    }
}

fn contains(range: &RangeInclusive<i64>, value: &Number) -> bool {
    (Number::from(*range.start())..=Number::from(*range.end())).contains(value)
}

/// Those of each job.
fn numbers<'a>(key: &str, problem: &'a Problem) -> Vec<Vec<&'a Number>> {
    let of_job = |job: &'a schedlab_model::Job| match key {
        "p" => vec![&job.processing_time],
        "w" => vec![&job.weight],
        "a" => (0..problem.resources()).map(|resource| job.demand_for(resource)).collect(),
        "r" => vec![&job.release],
        _ => Vec::from_iter(&job.due),
    };
    problem.jobs().iter().map(of_job).collect()
}

fn obeys(restriction: &Restriction, problem: &Problem) -> bool {
    Field::ALL.into_iter().all(|source| {
        let (draw, equated) = (
            &restriction[source],
            Field::ALL.into_iter().filter(|&field| restriction[field].source == source),
        );
        let mut by_job = vec![BTreeSet::new(); problem.jobs().len()];
        for field in equated {
            by_job.iter_mut().zip(numbers(field.key(), problem)).for_each(|(all, more)| all.extend(more));
        }
        let all: BTreeSet<_> = by_job.iter().flatten().collect();
        (source == Field::Demand || by_job.iter().all(|values| values.len() <= 1))
            && (!draw.is_constant || all.len() <= 1)
            && (draw.range.start() < draw.range.end() || all.iter().all(|value| contains(&draw.range, value)))
    })
}
