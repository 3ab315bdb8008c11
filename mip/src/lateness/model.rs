//! The program (5.1)-(5.11) of Györgyi's thesis for 1 | rm | Lmax, with the inequalities (C5).
//!
//! The jobs are numbered in EDD order, ties to the lower job number, as (C4) requires. Lmax may be
//! negative, and z_(j,0) is 0. The thesis leaves M open. Here it is the latest completion of the
//! job that the row switches off: u_q + P, or its due date plus the cutoff if that is earlier.
//! P alone would cut off optimal solutions.

use schedlab_algorithms::{Context, NotApplicable, Outcome, Registry, Scope};
use schedlab_model::Feature::Resources;
use schedlab_model::Objective::Lmax;
use schedlab_model::{Problem, Scaled, Schedule};

use crate::program::{self, Program, Quantity, Sense};

/// The column of Lmax.
pub const LATENESS: usize = 0;

const LEGEND: &[&str] = &[
    "The program (5.1)-(5.11) of Gyorgyi's thesis, with the inequalities (C5).",
    "C_j: the completion time of job j. ord_i_j = 1: job i precedes job j.",
    "z_j_l = 1: the supplies up to date l cover job j. Jobs and dates are counted from 0.",
];

const SCOPE: Scope = Scope::new(&[Lmax], &[Resources]).needing(&[program::needs_integers]);

pub fn applies(problem: &Problem) -> Result<&Scaled, NotApplicable> {
    SCOPE.admits(problem)?;
    let scaled = program::integers(problem);
    program::needs_room(entries(scaled)).map(|()| scaled)
}

pub fn entries(scaled: &Scaled) -> u128 {
    let [jobs, periods, resources] =
        [scaled.jobs(), scaled.dates.len(), scaled.resources].map(|count| count as u128);
    3 * jobs * jobs + jobs * periods * (resources + 5)
}

/// The schedule whose value, less one unit, is the cutoff.
pub fn edd_insertion(problem: &Problem, context: &mut Context) -> Outcome {
    Registry::default().build("edd-insertion").expect("it is built in").run(problem, context)
}

/// The numbering of the jobs and the columns. Its methods take positions in the EDD order.
pub struct Model<'a> {
    pub scaled: &'a Scaled,
    /// The job at each position.
    pub jobs: Vec<usize>,
}

impl<'a> Model<'a> {
    pub fn new(scaled: &'a Scaled) -> Self {
        let mut jobs: Vec<_> = (0..scaled.jobs()).collect();
        jobs.sort_by_key(|&job| scaled.due[job]);
        Self { scaled, jobs }
    }

    pub fn count(&self) -> usize {
        self.jobs.len()
    }

    pub fn periods(&self) -> usize {
        self.scaled.dates.len()
    }

    pub fn length(&self, j: usize) -> i64 {
        self.scaled.processing[self.jobs[j]]
    }

    pub fn due(&self, j: usize) -> i64 {
        self.scaled.due[self.jobs[j]]
    }

    /// Every pair i < j, in the order of their columns.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.count()).flat_map(|j| (0..j).map(move |i| (i, j)))
    }

    /// The column of C_j.
    pub fn completion(&self, j: usize) -> usize {
        1 + j
    }

    /// The column of z_(j,l).
    pub fn covered(&self, j: usize, period: usize) -> usize {
        1 + self.count() + j * self.periods() + period
    }

    /// The column of ord_(i,j), for i < j.
    pub fn precedes(&self, i: usize, j: usize) -> usize {
        self.first_order_column() + j * (j - 1) / 2 + i
    }

    /// The binary columns before this one are the z.
    pub fn first_order_column(&self) -> usize {
        1 + self.count() * (1 + self.periods())
    }

    pub fn list_schedule(&self, problem: &Problem, order: &[usize]) -> Schedule {
        problem.list_schedule(&order.iter().map(|&j| self.jobs[j]).collect::<Vec<_>>())
    }

    /// The program for the schedules whose lateness is at most `cutoff`.
    pub fn program(&self, cutoff: Option<i64>, has_period_lengths: bool) -> Program {
        let (horizon, positions) = (program::horizon(self.scaled), 0..self.count());
        let most = cutoff.unwrap_or(horizon - self.due(0));
        let latest = |j: usize| horizon.min(self.due(j) + most).max(self.length(j)).max(1);
        let mut program = Program::empty(self.scaled, LEGEND);
        program.continuous("Lmax".into(), most.min(-self.due(0)), most);
        for j in positions.clone() {
            // (5.2)
            program.continuous(format!("C_{}", self.jobs[j]), self.length(j), latest(j));
        }
        for j in positions.clone() {
            (0..self.periods()).for_each(|period| program.binary(format!("z_{}_{period}", self.jobs[j])));
        }
        for (i, j) in self.pairs() {
            let pair = format!("{}_{}", self.jobs[i], self.jobs[j]);
            program.binary(format!("ord_{pair}"));
            let (first, second, order) = (self.completion(i), self.completion(j), self.precedes(i, j));
            // (5.3) and (5.4)
            let terms = [(first, 1), (second, -1), (order, latest(i))];
            program.row(
                format!("before_{pair}"),
                Quantity::Time,
                terms,
                Sense::AtMost,
                latest(i) - self.length(j),
            );
            let terms = [(second, 1), (first, -1), (order, -latest(j))];
            program.row(format!("after_{pair}"), Quantity::Time, terms, Sense::AtMost, -self.length(i));
        }
        positions.for_each(|j| self.add_job_rows(&mut program, j));
        for period in 0..self.periods() - 1 {
            self.add_stock_rows(&mut program, period);
            if has_period_lengths {
                self.add_period_length(&mut program, period);
            }
        }
        program
    }

    fn add_job_rows(&self, program: &mut Program, j: usize) {
        let (job, dates, last) = (self.jobs[j], &self.scaled.dates, self.periods() - 1);
        // (5.5)
        program.row(
            format!("late_{job}"),
            Quantity::Time,
            [(LATENESS, 1), (self.completion(j), -1)],
            Sense::AtLeast,
            -self.due(j),
        );
        // (5.6), with the terms of each z collected.
        let next = |period: usize| dates.get(period + 1).copied().unwrap_or(0);
        let waits = (0..=last).map(|period| (self.covered(j, period), next(period) - dates[period]));
        let terms = [(self.completion(j), 1)].into_iter().chain(waits);
        program.row(format!("start_{job}"), Quantity::Time, terms, Sense::AtLeast, self.length(j));
        // (5.8) and (5.9)
        for period in 1..=last {
            let terms = [(self.covered(j, period - 1), 1), (self.covered(j, period), -1)];
            program.row(format!("stay_{job}_{period}"), Quantity::Jobs, terms, Sense::AtMost, 0);
        }
        program.row(format!("last_{job}"), Quantity::Jobs, [(self.covered(j, last), 1)], Sense::Equal, 1);
    }

    /// (5.7)
    fn add_stock_rows(&self, program: &mut Program, period: usize) {
        for (resource, &supplied) in self.scaled.stock(period).iter().enumerate() {
            let demand = |j: usize| (self.covered(j, period), self.scaled.demand(self.jobs[j])[resource]);
            program.row(
                format!("stock_{period}_{resource}"),
                Quantity::Resource(resource),
                (0..self.count()).map(demand),
                Sense::AtMost,
                supplied,
            );
        }
    }

    /// (C4), all of it.
    pub fn add_period_order(&self, program: &mut Program) {
        program.legend.push("With (C4): the rows edd_i_j_l put the jobs of period l in EDD order.".into());
        for ([i, j, period], terms) in self.period_order_rows() {
            let name = format!("edd_{}_{}_{period}", self.jobs[i], self.jobs[j]);
            program.row(name, Quantity::Jobs, terms, Sense::AtLeast, -1);
        }
    }

    /// For each i, j and period, the terms of (C4), which add up to at least -1.
    ///
    /// The thesis writes it with z_(j,l+1) - z_(j,l) and gives no range for l. With z_(j,0) = 0,
    /// as in (C5), it covers the first period too.
    pub fn period_order_rows(
        &self,
    ) -> impl Iterator<Item = ([usize; 3], impl Iterator<Item = (usize, i64)>)> {
        self.pairs().filter(|&(i, j)| self.due(i) < self.due(j)).flat_map(move |(i, j)| {
            (0..self.periods()).map(move |period| {
                let together = self.starts_in(i, period).chain(self.starts_in(j, period));
                let terms =
                    [(self.precedes(i, j), 1)].into_iter().chain(together.map(|(z, sign)| (z, -sign)));
                ([i, j, period], terms)
            })
        })
    }

    /// (C5)
    fn add_period_length(&self, program: &mut Program, period: usize) {
        let longest = self.scaled.processing.iter().copied().max().unwrap_or(0);
        let room = self.scaled.dates[period + 1] - self.scaled.dates[period] + longest;
        let terms = (0..self.count())
            .flat_map(|j| self.starts_in(j, period).map(move |(z, sign)| (z, sign * self.length(j))));
        program.row(format!("length_{period}"), Quantity::Time, terms, Sense::AtMost, room);
    }

    /// The terms of z_(j,l) - z_(j,l-1).
    fn starts_in(&self, j: usize, period: usize) -> impl Iterator<Item = (usize, i64)> {
        let before = period.checked_sub(1).map(|before| (self.covered(j, before), -1));
        [(self.covered(j, period), 1)].into_iter().chain(before)
    }
}
