//! A class of `random` or `deterioration` as a space in which to search for worst cases.
//!
//! A [`Point`] holds the jobs in a planted order, which is meant to be a good schedule. Supplies
//! and releases are derived so that they just allow that order: with free ones, a search seldom
//! finds the instances on which every other order has to wait.
//!
//! A key that is given binds the search. A range that is not given keeps only its lower end, and
//! the number of jobs or supplies is an upper limit unless it is a range.
//!
//! ```
//! use schedlab_generators::Space;
//! use schedlab_model::Stream;
//!
//! let space = Space::new("random", [("restriction", "p=a=w"), ("jobs", "4")])?;
//! let mut stream = Stream::new(0, "example");
//! let point = space.mutate(&space.draw(&mut stream), &[], &mut stream);
//! let (instance, order) = space.instance(&point);
//! assert!(order.len() <= 4 && instance.jobs.iter().all(|job| job.weight == job.processing_time));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod locate;
mod membership;
mod moves;
mod series;
mod shape;
mod simplify;
mod tiny;

use std::ops::RangeInclusive;

use self::series::Series;
use self::shape::{Kind, Shape};
use crate::{Class, ClassError, Families};

/// The instances of a class, with moves between them.
#[derive(Clone)]
pub struct Space {
    class: Class,
    shape: Shape,
    /// The numbers that each job has.
    genes: Vec<Gene>,
}

/// One instance of a [`Space`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Point {
    /// In the planted order.
    jobs: Vec<PlantedJob>,
    machines: usize,
    resources: usize,
    /// What its jobs were made from, if anything.
    series: Vec<Series>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct PlantedJob {
    /// One for each gene.
    values: Vec<i64>,
    /// Whether a supply, or under deterioration its release, comes just in time for it.
    is_awaited: bool,
    /// Sorts it into the input order, which decides ties.
    rank: usize,
    machine: usize,
}

/// A number of a job, for [`Space::set_number`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum JobNumber {
    /// `p`.
    Length,
    /// `w`.
    Weight,
    /// `r`.
    Release,
    /// `d`.
    Due,
    /// `a`, for a resource that is counted from 0.
    Demand(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Length,
    Weight,
    Demand(usize),
    /// How much more than the planted order needs has arrived at an awaited job's start.
    Slack(usize),
    /// How long the planted order waits before an awaited job.
    Idle,
    Release,
    Due,
    /// The job's place in the range of rates.
    Rate,
    FirstSupply,
    /// The time between equidistant supplies.
    Spacing,
}

/// Only values of one unit are worth copying from each other, or scaling together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Unit {
    Time,
    Weight,
    Amount,
    Step,
}

#[derive(Debug, Clone)]
struct Gene {
    role: Role,
    range: RangeInclusive<i64>,
    /// Whether all jobs have the same value.
    is_shared: bool,
}

impl Gene {
    fn unit(&self) -> Unit {
        match self.role {
            Role::Weight => Unit::Weight,
            Role::Demand(_) | Role::Slack(_) => Unit::Amount,
            Role::Rate => Unit::Step,
            _ => Unit::Time,
        }
    }

    fn room(&self) -> i64 {
        self.range.end() - self.range.start()
    }

    fn clamp(&self, value: i64) -> i64 {
        value.clamp(*self.range.start(), *self.range.end())
    }
}

impl Space {
    /// The space of the class that these keys describe.
    pub fn new<'a>(
        family: &str,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, ClassError> {
        Self::of(Families::default().class(family, pairs)?)
    }

    /// The space of a class, which must be of `random` or `deterioration`.
    pub fn of(class: Class) -> Result<Self, ClassError> {
        let (shape, genes) = shape::read(&class)?;
        Ok(Self { class, shape, genes })
    }

    /// The class as its family draws it, with the default ranges.
    pub fn class(&self) -> &Class {
        &self.class
    }

    /// Moves a number of the job at this place of the planted order as near to `value` as the class allows.
    pub fn set_number(&self, point: &mut Point, position: usize, number: JobNumber, value: i64) {
        let role = match (number, &self.shape.kind) {
            (JobNumber::Length, _) => Role::Length,
            (JobNumber::Weight, _) => self.shape.weight,
            (JobNumber::Due, _) => Role::Due,
            (JobNumber::Release, kind) => {
                point.jobs[position].is_awaited &= matches!(kind, Kind::Resources(_));
                Role::Release
            }
            (JobNumber::Demand(_), Kind::Resources(shape)) if shape.has_one_demand => self.shape.demand,
            (JobNumber::Demand(resource), _) => Role::Demand(resource),
        };
        if let Some(gene) = self.gene(role) {
            self.set(point, position, gene, value);
        }
    }

    /// Gives all jobs the first one's value of each gene that they share.
    fn share(&self, point: &mut Point) {
        for gene in 0..self.genes.len() {
            let value = point.jobs[0].values[gene];
            self.set(point, 0, gene, value);
        }
    }

    fn gene(&self, role: Role) -> Option<usize> {
        self.genes.iter().position(|gene| gene.role == role)
    }

    /// Gives a job's gene a value within its range, and all the jobs if they share it.
    fn set(&self, point: &mut Point, job: usize, gene: usize, value: i64) {
        let jobs = if self.genes[gene].is_shared { &mut point.jobs[..] } else { &mut point.jobs[job..=job] };
        jobs.iter_mut().for_each(|job| job.values[gene] = self.genes[gene].clamp(value));
    }
}
