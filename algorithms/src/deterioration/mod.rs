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

use schedlab_model::Feature::{Deterioration, Releases};
use schedlab_model::Objective::{Cmax, Lmax, SumC, SumT, SumU, SumWc, SumWt, SumWu};
use schedlab_model::{Number, Problem};

use crate::arithmetic::linear_work;
use crate::order::{order_by, sorting_work};
use crate::rules::list_outcome;
use crate::setting::{Field, Setting};
use crate::{Algorithm, Context, Guarantee, NotApplicable, Outcome, Scope, Stop};

const APPLIES_TO: &str = "one machine without resources";

const SCOPE: Scope =
    Scope::new(&[Cmax, Lmax, SumC, SumWc, SumT, SumWt, SumU, SumWu], &[Releases, Deterioration])
        .needing(&[needs_time_dependence]);

fn needs_time_dependence(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.is_time_dependent(), "one machine and no resources")
}

/// A list rule that follows the machine's clock to find its order, which can take far longer than a sort.
#[derive(Clone)]
struct ClockRule {
    order: fn(&Problem, &mut Context) -> Result<Vec<usize>, Stop>,
    guarantee: fn(&Problem) -> Option<Guarantee>,
}

impl Algorithm for ClockRule {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SCOPE.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        list_outcome(problem, (self.order)(problem, context), self.guarantee, context)
    }
}

/// When a job ends if it starts at `start`. The effort includes that of the job's way through a heap.
fn completion(problem: &Problem, job: usize, start: &Number, context: &mut Context) -> Result<Number, Stop> {
    let end = problem.instance().completion(job, start);
    context.pace(30 + work_of_ending(problem, job, &end)).map(|()| end)
}

/// The work of computing that a job ends at `end`.
pub fn work_of_ending(problem: &Problem, job: usize, end: &Number) -> usize {
    let own = problem.field(Field::Length, job).bits() + problem.field(Field::Rate, job).bits();
    linear_work(end) * (1 + own / 512)
}

/// The jobs that are not yet released, the next one last.
fn unreleased(problem: &Problem, context: &mut Context) -> Result<Vec<usize>, Stop> {
    context.pace(sorting_work(problem.job_count()))?;
    Ok(order_by(problem.job_count(), |job| Reverse(problem.field(Field::Release, job).clone())))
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
    fn new(problem: &'a Problem, context: &mut Context) -> Result<Self, Stop> {
        let unreleased = unreleased(problem, context)?;
        Ok(Self { problem, time: Number::ZERO, unreleased, released: BinaryHeap::new() })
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
    fn completion(&self, job: usize, context: &mut Context) -> Result<Number, Stop> {
        completion(self.problem, job, &self.time, context)
    }

    /// Runs the shortest released job, which ends at `completion`.
    fn run_shortest(&mut self, completion: Number) {
        self.released.pop();
        self.time = completion;
    }
}
