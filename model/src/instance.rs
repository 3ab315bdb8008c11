//! An instance as its author wrote it.

use std::hash::Hash;

use crate::{Number, Objective, ObjectiveKind};

/// One job. The letters are the keys in files.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// `p`: its length, or the fixed part of its length under deterioration.
    pub processing_time: Number,
    /// `w`: its weight.
    pub weight: Number,
    /// `r`: its earliest start.
    pub release: Number,
    /// `d`: its due date, which may be negative.
    pub due: Option<Number>,
    /// `a`: what it consumes of each resource when it starts. Empty stands for nothing of any.
    pub demand: Vec<Number>,
    /// The machine that it is dedicated to, counted from 0.
    pub machine: Option<usize>,
    /// Its own deterioration rate, in place of the instance's.
    pub beta: Option<Number>,
    /// A label for people.
    pub name: Option<String>,
}

impl Job {
    /// A job of weight 1 that is released at 0 and consumes nothing.
    pub fn new(processing_time: impl Into<Number>) -> Self {
        Self {
            processing_time: processing_time.into(),
            weight: Number::ONE,
            release: Number::ZERO,
            due: None,
            demand: Vec::new(),
            machine: None,
            beta: None,
            name: None,
        }
    }

    /// Sets the weight.
    pub fn with_weight(self, weight: impl Into<Number>) -> Self {
        Self { weight: weight.into(), ..self }
    }

    /// Sets the release date.
    pub fn with_release(self, release: impl Into<Number>) -> Self {
        Self { release: release.into(), ..self }
    }

    /// Sets the due date.
    pub fn with_due(self, due: impl Into<Number>) -> Self {
        Self { due: Some(due.into()), ..self }
    }

    /// Sets the demand for each resource.
    pub fn with_demand<N: Into<Number>>(self, demand: impl IntoIterator<Item = N>) -> Self {
        Self { demand: demand.into_iter().map(Into::into).collect(), ..self }
    }

    /// What it consumes of one resource.
    #[inline]
    pub fn demand_for(&self, resource: usize) -> &Number {
        self.demand.get(resource).unwrap_or(&Number::ZERO)
    }

    /// All its fields but the name. Two jobs with equal keys can swap places in any schedule.
    pub fn key(&self) -> impl Eq + Hash {
        // Without `..`, since a field that is left out would make a search prove false optima.
        let Self { processing_time, weight, release, due, demand, machine, beta, name: _ } = self;
        (processing_time, weight, release, due, demand, machine, beta)
    }
}

/// A delivery of resources, which can be used from its time on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Supply {
    /// When it arrives.
    pub time: Number,
    /// How much of each resource arrives.
    pub amounts: Vec<Number>,
}

impl Supply {
    /// A delivery of `amounts` at `time`.
    pub fn new<N: Into<Number>>(time: impl Into<Number>, amounts: impl IntoIterator<Item = N>) -> Self {
        Self { time: time.into(), amounts: amounts.into_iter().map(Into::into).collect() }
    }
}

/// A scheduling instance, not yet validated; [`Problem::new`](crate::Problem::new) does that.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instance {
    /// A label for people.
    pub name: Option<String>,
    /// What to minimise.
    pub objective: Objective,
    /// The number of identical machines.
    pub machines: usize,
    /// The jobs, which are numbered from 0 in this order.
    pub jobs: Vec<Job>,
    /// The deliveries, in any order.
    pub supplies: Vec<Supply>,
    /// The deterioration rate: a job that starts at `s` ends at `s + p + beta * s`.
    pub beta: Number,
}

impl Instance {
    /// An instance with one machine, no supplies and no deterioration.
    pub fn new(objective: Objective, jobs: impl IntoIterator<Item = Job>) -> Self {
        let jobs = jobs.into_iter().collect();
        Self { name: None, objective, machines: 1, jobs, supplies: Vec::new(), beta: Number::ZERO }
    }

    /// Sets the deliveries.
    pub fn with_supplies(self, supplies: impl IntoIterator<Item = Supply>) -> Self {
        Self { supplies: supplies.into_iter().collect(), ..self }
    }

    /// Sets the number of machines.
    pub fn with_machines(self, machines: usize) -> Self {
        Self { machines, ..self }
    }

    /// Sets the deterioration rate.
    pub fn with_beta(self, beta: impl Into<Number>) -> Self {
        Self { beta: beta.into(), ..self }
    }

    /// The deterioration rate of a job: its own, or else the instance's.
    #[inline]
    pub fn rate(&self, job: usize) -> &Number {
        self.jobs[job].beta.as_ref().unwrap_or(&self.beta)
    }

    /// The weight of a job, which is 1 under an unweighted sum such as `sum-c`, whatever the file says.
    #[inline]
    pub fn weight(&self, job: usize) -> &Number {
        let is_unweighted_sum = self.objective.is_sum() && !self.objective.uses_weights();
        if is_unweighted_sum { &Number::ONE } else { &self.jobs[job].weight }
    }

    /// What a job costs if it ends at `end`. The objective is the sum or the largest of these costs.
    pub fn cost(&self, job: usize, end: Number) -> Number {
        let due = self.jobs[job].due.as_ref().unwrap_or(&Number::ZERO);
        match self.objective.kind() {
            ObjectiveKind::Makespan => end,
            ObjectiveKind::MaxLateness => end - due,
            ObjectiveKind::TotalCompletion => end * self.weight(job),
            ObjectiveKind::TotalTardiness if end > *due => (end - due) * self.weight(job),
            ObjectiveKind::LateJobs if end > *due => self.weight(job).clone(),
            ObjectiveKind::TotalTardiness | ObjectiveKind::LateJobs => Number::ZERO,
        }
    }

    /// When a job ends if it starts at `start`.
    #[inline]
    pub fn completion(&self, job: usize, start: &Number) -> Number {
        let (rate, length) = (self.rate(job), &self.jobs[job].processing_time);
        // Multiplying by the short factor avoids a sum of two long fractions, and so a long gcd.
        if rate.is_zero() { start + length } else { (rate + Number::ONE) * start + length }
    }
}
