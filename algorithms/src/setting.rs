//! The questions that decide where an algorithm applies and which theorem covers an instance.
//!
//! Times, weights and demands each have a unit of their own, and no algorithm here depends on it.
//! So a theorem for "p = 1" covers every constant p, and one for "p = a" every proportional pair.

use schedlab_model::{Number, Objective, Problem, Scaled};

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

    /// One machine, no releases and no deterioration.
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
        self.machines() == 1 && self.scaled().is_some_and(|scaled| !scaled.has_releases())
    }

    fn has_one_resource(&self) -> bool {
        self.resources() == 1 && self.is_plain()
    }

    fn is_unconstrained(&self) -> bool {
        self.supply_dates().len() == 1 && self.is_plain()
    }

    fn is_time_dependent(&self) -> bool {
        self.machines() == 1 && self.resources() == 0
    }

    fn is_unweighted_sum(&self) -> bool {
        self.objective().is_sum() && self.is_constant(Field::Weight)
    }

    fn is_makespan(&self) -> bool {
        self.objective() == Objective::Cmax
    }
}

pub fn needs_nothing(_: &Problem) -> Result<(), NotApplicable> {
    Ok(())
}

pub fn needs_objective(problem: &Problem, objective: Objective) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.objective() == objective, &format!("the objective {objective}"))
}

pub fn needs_one_machine(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.machines() == 1, "one machine")
}

pub fn needs_one_resource(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.resources() == 1, "exactly one resource")
}

pub fn needs_no_releases(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.is_zero(Field::Release), "an instance without release dates")
}

pub fn needs_no_deterioration(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(!problem.deteriorates(), "an instance without deterioration")
}

pub fn needs_due_dates(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.jobs().iter().all(|job| job.due.is_some()), "a due date for every job")
}

pub fn needs_free_jobs(problem: &Problem) -> Result<(), NotApplicable> {
    needs_no_deterioration(problem)?;
    NotApplicable::unless(!integers(problem).has_dedicated_jobs(), "an instance without dedicated jobs")
}

pub fn needs_proportional_demands(problem: &Problem) -> Result<(), NotApplicable> {
    needs_one_resource(problem)?;
    NotApplicable::unless(problem.are_proportional(Field::Length, Field::Demand), "a proportional to p")
}

pub fn needs_plain_sum(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.objective().is_sum(), "the objective sum-wc or sum-c")?;
    needs_one_machine(problem).and(needs_one_resource(problem)).and(needs_no_releases(problem))
}

/// The integer form, for an algorithm that does not apply under deterioration.
pub fn integers(problem: &Problem) -> &Scaled {
    problem.scaled().expect("the algorithm runs only where it applies")
}
