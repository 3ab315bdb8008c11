//! The questions that decide where an algorithm applies and which theorem covers an instance.
//!
//! Times, weights and demands each have a unit of their own, and no algorithm here depends on it.
//! So a theorem for "p = 1" covers every constant p, and one for "p = a" every proportional pair.

use schedlab_model::{Feature, Number, Objective, ObjectiveKind, Problem, Scaled};

use crate::NotApplicable;

/// A number that each job has.
#[derive(Clone, Copy)]
pub enum Field {
    Length,
    Weight,
    /// The demand for the first resource.
    Demand,
    Release,
    Rate,
}

pub trait Setting {
    /// One job's value of a field.
    fn field(&self, field: Field, job: usize) -> &Number;

    fn job_count(&self) -> usize;

    fn values(&self, field: Field) -> impl Iterator<Item = &Number> {
        (0..self.job_count()).map(move |job| self.field(field, job))
    }

    fn is_constant(&self, field: Field) -> bool {
        self.values(field).all(|value| value == self.field(field, 0))
    }

    fn is_positive_constant(&self, field: Field) -> bool {
        self.field(field, 0).is_positive() && self.is_constant(field)
    }

    fn is_zero(&self, field: Field) -> bool {
        self.values(field).all(Number::is_zero)
    }

    /// Whether one field is a positive multiple of the other.
    fn are_proportional(&self, left: Field, right: Field) -> bool {
        let pairs =
            || self.values(left).zip(self.values(right)).filter(|(x, y)| !x.is_zero() || !y.is_zero());
        pairs()
            .next()
            .is_none_or(|(a, b)| !a.is_zero() && !b.is_zero() && pairs().all(|(x, y)| x * b == y * a))
    }

    /// No feature but resources.
    fn is_plain(&self) -> bool;

    /// Plain, with one resource: the setting of the papers on a non-renewable resource.
    fn has_one_resource(&self) -> bool;

    /// Plain, with all that the jobs need in stock at time 0.
    fn is_unconstrained(&self) -> bool;

    /// One machine and no resources: the setting of the paper on deterioration.
    fn is_time_dependent(&self) -> bool;

    /// The rate that all jobs share in that setting.
    fn common_rate(&self) -> Option<&Number> {
        (self.is_time_dependent() && self.is_constant(Field::Rate)).then(|| self.field(Field::Rate, 0))
    }

    /// Whether the objective is the sum of the completion times, with or without weights.
    fn is_total_completion(&self) -> bool;

    /// Whether the objective is a multiple of the plain sum of completion times.
    fn is_unweighted_sum(&self) -> bool;

    fn is_makespan(&self) -> bool;
}

impl Setting for Problem {
    #[inline]
    fn field(&self, field: Field, job: usize) -> &Number {
        match field {
            Field::Length => &self.jobs()[job].processing_time,
            Field::Weight => self.instance().weight(job),
            Field::Demand => self.jobs()[job].demand_for(0),
            Field::Release => &self.jobs()[job].release,
            Field::Rate => self.instance().rate(job),
        }
    }

    fn job_count(&self) -> usize {
        self.jobs().len()
    }

    fn is_plain(&self) -> bool {
        self.has_only(&[Feature::Resources])
    }

    fn has_one_resource(&self) -> bool {
        self.resources() == 1 && self.is_plain()
    }

    fn is_unconstrained(&self) -> bool {
        self.supply_dates().len() == 1 && self.is_plain()
    }

    fn is_time_dependent(&self) -> bool {
        self.has_only(&[Feature::Releases, Feature::Deterioration])
    }

    fn is_total_completion(&self) -> bool {
        self.objective().kind() == ObjectiveKind::TotalCompletion
    }

    fn is_unweighted_sum(&self) -> bool {
        self.is_total_completion() && self.is_constant(Field::Weight)
    }

    fn is_makespan(&self) -> bool {
        self.objective() == Objective::Cmax
    }
}

fn needs_no(feature: Feature, problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(!problem.has(feature), feature.absence())
}

pub fn needs_one_machine(problem: &Problem) -> Result<(), NotApplicable> {
    needs_no(Feature::Machines, problem)
}

pub fn needs_a_resource(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.has(Feature::Resources), "a resource")
}

pub fn needs_one_resource(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.resources() == 1, "exactly one resource")
}

pub fn needs_no_releases(problem: &Problem) -> Result<(), NotApplicable> {
    needs_no(Feature::Releases, problem)
}

pub fn needs_no_deterioration(problem: &Problem) -> Result<(), NotApplicable> {
    needs_no(Feature::Deterioration, problem)
}

pub fn needs_due_dates(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.jobs().iter().all(|job| job.due.is_some()), "a due date for every job")
}

pub fn needs_proportional_demands(problem: &Problem) -> Result<(), NotApplicable> {
    needs_one_resource(problem)?;
    NotApplicable::unless(problem.are_proportional(Field::Length, Field::Demand), "a proportional to p")
}

/// The setting of [`Setting::has_one_resource`], with the reason why a problem is outside it.
pub fn needs_plain_with_one_resource(problem: &Problem) -> Result<(), NotApplicable> {
    needs_one_machine(problem).and(needs_one_resource(problem)).and(needs_no_releases(problem))
}

/// The integer form, for an algorithm that does not apply under deterioration.
pub fn integers(problem: &Problem) -> &Scaled {
    problem.scaled().expect("the algorithm runs only where it applies")
}
