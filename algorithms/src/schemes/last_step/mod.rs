//! The last step of Algorithms 6 and 7 of the thesis, for which it cites Hall and Shmoys: the jobs that
//! are left at u_q, on machines with ready times, with a small max(C_j + delivery_j).
//!
//! Given a lower bound L on the optimum, it works with two kinds of rounding, as their scheme does.
//!
//! - Values count in steps of eps L / 2 from L on. Its answer is the first step that is enough for the
//!   fluid bound and for a [`Program`] on lengths that are rounded down.
//! - The true lengths add at most eps/4 of that step's value.
//!
//! So it is within (1 + eps/4)(1 + eps/2) of the best schedule, in polynomial time. Earlier ready times
//! never give a later step, which is what lets a search drop the dominated guesses.

mod backlog;
mod configurations;
mod finishing_times;

pub use self::backlog::Backlog;
use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use crate::order::{order_by, sorting_work};

/// The dynamic program that places the jobs.
#[derive(Clone, Copy, PartialEq)]
pub enum Program {
    /// Polynomial for a fixed number of machines.
    FinishingTimes,
    /// Polynomial for any number of machines. The jobs must have no delivery times.
    Configurations,
}

pub struct LastStep {
    program: Program,
    /// Each job's length as the program sees it.
    lengths: Vec<i64>,
    /// The least value of step 0, and the number of values in a step.
    origin: i64,
    width: i64,
    /// The share of a value that the true lengths may add.
    error: Accuracy,
}

/// The first step that a program has reached so far, and each job's machine if that beats the list schedule.
struct Reached {
    step: i64,
    machines: Option<Vec<usize>>,
}

impl LastStep {
    /// Rounds nothing. It finds a best schedule, in time that is exponential in the number of jobs.
    pub fn exact(lengths: &[i64]) -> Self {
        let (program, error) = (Program::FinishingTimes, Accuracy::new(0, 1));
        Self { program, lengths: lengths.to_vec(), origin: 0, width: 1, error }
    }

    pub fn rounded(program: Program, lengths: &[i64], lower_bound: i64, eps: Accuracy) -> Self {
        let error = eps.over(4);
        let lengths = match program {
            Program::FinishingTimes => {
                let grid = error.over(lengths.len()).floor_of(lower_bound) + 1;
                lengths.iter().map(|length| length - length % grid).collect()
            }
            Program::Configurations => {
                // A small job counts as nothing, and each other as the shortest of its size.
                let (mut rounded, mut size) = (vec![0; lengths.len()], 0);
                let large = order_by(lengths.len(), |job| lengths[job]).into_iter();
                for job in large.filter(|&job| lengths[job] > error.floor_of(lower_bound)) {
                    if lengths[job] > size + error.floor_of(size) {
                        size = lengths[job];
                    }
                    rounded[job] = size;
                }
                rounded
            }
        };
        Self { program, lengths, origin: lower_bound, width: eps.over(2).floor_of(lower_bound) + 1, error }
    }

    fn step_of(&self, value: i64) -> i64 {
        (value - self.origin).max(0) / self.width
    }

    /// The largest value of a step.
    fn target(&self, step: i64) -> i64 {
        self.origin + (step + 1) * self.width - 1
    }

    /// No schedule that reaches this step has a larger true value.
    fn promise(&self, step: i64) -> i64 {
        self.target(step) + self.error.floor_of(self.target(step))
    }

    /// The least value that [`Self::run`] offers where no fluid schedule is below `bound`.
    pub fn least_value(&self, bound: i64) -> i64 {
        self.promise(self.step_of(bound))
    }

    /// Passes `offer` a value of at least `floor`, and each job's place among the rising ready times.
    /// It does so even if a limit ends the program.
    pub fn run(
        &self,
        backlog: Backlog,
        ready: &[i64],
        floor: i64,
        search: &mut Search,
        offer: impl FnOnce(i64, &[usize], &mut Search) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        search.context.spend(40 + 2 * sorting_work(backlog.jobs.len()) + 4 * ready.len())?;
        let (floor, listed) = (backlog.bound(ready).max(floor), backlog.list_schedule(ready, &[]));
        let value = |machines: &[usize]| backlog.value(ready, machines).max(floor);
        let mut reached = Reached { step: self.step_of(value(&listed)), machines: None };
        let rounded = Backlog { lengths: &self.lengths, ..backlog };
        let ending = match self.program {
            Program::FinishingTimes => {
                finishing_times::improve(self, rounded, ready, floor, &mut reached, search)
            }
            Program::Configurations => {
                configurations::improve(self, rounded, ready, floor, &mut reached, search)
            }
        };
        let found = reached.machines.map(|first| backlog.list_schedule(ready, &first));
        let machines = found.filter(|found| value(found) < value(&listed)).unwrap_or(listed);
        offer(self.promise(reached.step), &machines, search).and(ending)
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::*;
    use crate::Context;
    use crate::schemes::testing::makespan_problem;

    /// The offered value, and that of the schedule.
    fn values(step: &LastStep, backlog: Backlog, ready: &[i64]) -> (i64, i64) {
        let (problem, context) = (makespan_problem(1, &[(1, 0)], &[]), &mut Context::default());
        let mut values = None;
        let keep = |offered, machines: &[usize], _: &mut Search| {
            values = Some((offered, backlog.value(ready, machines)));
            Ok(())
        };
        step.run(backlog, ready, 0, &mut Search::new(&problem, context), keep).unwrap();
        values.unwrap()
    }

    #[test]
    fn each_program_is_within_its_factor_of_every_assignment_and_gains_from_earlier_machines() {
        let (mut stream, mut errors) = (Stream::new(1, "last step"), [[0.0; 3]; 2]);
        for round in 0..600 {
            let (program, largest) =
                ([Program::FinishingTimes, Program::Configurations][round % 2], 1000 << (round % 3 * 20));
            let mut falling = |count, most| {
                let mut values: Vec<_> = (0..count).map(|_| stream.integer(0..=most)).collect();
                values.sort_unstable_by_key(|value| -value);
                values
            };
            let ready: Vec<_> = falling(3, largest).into_iter().rev().collect();
            let (mut lengths, delivery) = (falling(7, largest), falling(7, largest * (1 - round as i64 % 2)));
            if program == Program::FinishingTimes {
                stream.shuffle(&mut lengths);
            }
            let backlog = Backlog { lengths: &lengths, delivery: &delivery, jobs: &[0, 1, 2, 3, 4, 5, 6] };
            let value_of = |code: usize| {
                let mut free = ready.clone();
                let end = |job: usize| {
                    let machine = code / 3_usize.pow(job as u32) % 3;
                    free[machine] += lengths[job];
                    free[machine] + delivery[job]
                };
                (0..7).map(end).max().unwrap()
            };
            let best = (0..2187).map(value_of).min().unwrap();
            assert_eq!(values(&LastStep::exact(&lengths), backlog, &ready), (best, best));

            let earlier: Vec<_> = ready.iter().map(|time| time - time / 10).collect();
            for (steps, error) in [2, 20, 1000].into_iter().zip(&mut errors[round % 2]) {
                let step =
                    LastStep::rounded(program, &lengths, backlog.bound(&earlier), Accuracy::new(1, steps));
                let (offered, value) = values(&step, backlog, &ready);
                assert!(best <= value && value <= offered && offered <= best + best / steps);
                assert!(values(&step, backlog, &earlier).0 <= offered);
                *error += value as f64 / best as f64 - 1.0;
            }
        }
        assert!(errors.iter().all(|error| error[0] > error[1] && error[1] > 10.0 * error[2]), "{errors:?}");
    }
}
