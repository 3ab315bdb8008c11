//! The greedy algorithms of Gkikas, Letsios, Radzik and Steinhöfel, for
//! 1 | r_j, p_j(s) = p_j + beta s | Cmax. Their costs count operations on exact times, whose digits
//! grow with n.

pub mod best_of_two;
pub mod ectf;
pub mod least_p_over_beta;
pub mod non_idling;
pub mod non_interfering;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_model::{Number, Problem};

use crate::NotApplicable;
use crate::order::order_by;
use crate::setting::{Field, Setting};

const APPLIES_TO: &str = "one machine without resources";

fn needs(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.is_time_dependent(), "one machine and no resources")
}

/// The jobs that are not yet released, the next one last.
fn unreleased(problem: &Problem) -> Vec<usize> {
    order_by(problem.job_count(), |job| Reverse(problem.field(Field::Release, job)))
}

/// Released jobs by increasing fixed processing time, with ties to the lower number.
type ByLength<'a> = BinaryHeap<Reverse<(&'a Number, usize)>>;

/// The machine's clock, and the jobs that have not started.
struct Pending<'a> {
    problem: &'a Problem,
    time: Number,
    unreleased: Vec<usize>,
    released: ByLength<'a>,
}

impl<'a> Pending<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, time: Number::ZERO, unreleased: unreleased(problem), released: BinaryHeap::new() }
    }

    /// The shortest released job. If there is none, the clock first moves to the next release.
    fn shortest(&mut self) -> Option<usize> {
        let release = |job: usize| self.problem.field(Field::Release, job);
        if self.released.is_empty() {
            self.time = (&self.time).max(release(*self.unreleased.last()?)).clone();
        }
        while let Some(job) = self.unreleased.pop_if(|job| *release(*job) <= self.time) {
            self.released.push(Reverse((self.problem.field(Field::Length, job), job)));
        }
        self.released.peek().map(|&Reverse((_, job))| job)
    }

    /// When a job would end if it started now.
    fn completion(&self, job: usize) -> Number {
        self.problem.instance().completion(job, &self.time)
    }

    /// Runs the shortest released job, which ends at `completion`.
    fn run_shortest(&mut self, completion: Number) {
        self.released.pop();
        self.time = completion;
    }
}
