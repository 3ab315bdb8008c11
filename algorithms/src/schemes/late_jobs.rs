//! The stand-in for the PTAS of Hall and Shmoys in Algorithms 6 and 7 of the thesis: the jobs that
//! are left at u_q, on machines with ready times, within 1 + eps of the least max(C_j + delivery_j).
//!
//! Some best schedule runs each machine's jobs by falling delivery time. The search takes the jobs
//! in that order, the longest first among equals, and tries each on every machine, the earliest
//! first. It merges equal finishing times, and leaves a branch once its own best schedule is within
//! 1 + eps of the branch's lower bound. That keeps the factor but not the running time: for fixed m
//! it is polynomial for Cmax, and pseudo-polynomial for lateness.

use schedlab_model::Scaled;

use super::accuracy::Accuracy;
use super::certificate::share;
use super::enumeration::{Guesses, enumerate};
use super::search::{Halt, Search};

/// Jobs with delivery times, for machines that are ready at different times.
#[derive(Clone, Copy)]
pub struct Backlog<'a> {
    pub scaled: &'a Scaled,
    pub delivery: &'a [i64],
    /// By falling delivery time.
    pub jobs: &'a [usize],
}

impl Backlog<'_> {
    /// A lower bound for rising ready times: the first jobs end no earlier than if they could be
    /// poured over the machines.
    pub fn bound(&self, ready: &[i64]) -> i64 {
        // The level is `ready[0] + above / wet`, over the `wet` machines that are ready first.
        let (mut bound, mut above, mut wet) = (0, 0, 1);
        for &job in self.jobs {
            above += i128::from(self.scaled.processing[job]);
            while let Some(next) = ready.get(wet).map(|next| i128::from(next - ready[0]))
                && next * (wet as i128) < above
            {
                (above, wet) = (above + next, wet + 1);
            }
            // Beyond 63 bits a smaller value still gives a bound.
            let level = share(i64::try_from(above).unwrap_or(i64::MAX), wet);
            bound = bound.max(ready[0] + level.max(self.scaled.processing[job]) + self.delivery[job]);
        }
        bound
    }

    /// Passes `offer` the value, which is at least `floor`, and each job's start. It does so even if
    /// a limit ends the search.
    pub fn schedule(
        self,
        ready: &[i64],
        floor: i64,
        eps: Accuracy,
        search: &mut Search,
        offer: impl FnOnce(i64, &[i64], &mut Search) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        // The list schedule comes first, at the cost of a single state.
        search.context.spend(40 + self.jobs.len() * (4 + ready.len() / 4))?;
        let root = [&[0], ready, &[floor]].concat();
        let (mut late, mut state) =
            (LateJobs { backlog: self, eps, value: 0, starts: Vec::new() }, root.clone());
        for _ in self.jobs {
            search.context.pace(4 + ready.len() / 4)?;
            let earliest = state[1];
            late.starts.push(earliest);
            late.apply(&mut state, earliest);
        }
        late.value = state[state.len() - 1];
        let ending = enumerate(&mut late, root, search);
        offer(late.value, &late.starts, search).and(ending)
    }
}

/// A state holds the number of jobs placed, the rising finishing times, and the value so far.
struct LateJobs<'a> {
    backlog: Backlog<'a>,
    eps: Accuracy,
    /// The best schedule so far.
    value: i64,
    starts: Vec<i64>,
}

impl Guesses for LateJobs<'_> {
    /// The start of the next job, which is the finishing time of some machine.
    type Choice = i64;

    fn key_length(&self, width: usize) -> Option<usize> {
        Some(width - 1)
    }

    fn apply(&self, state: &mut [i64], start: i64) {
        let [placed, ready @ .., value] = state else { unreachable!("a state has its two ends") };
        let job = self.backlog.jobs[*placed as usize];
        let end = start + self.backlog.scaled.processing[job];
        let (from, to) =
            (ready.partition_point(|&time| time < start), ready.partition_point(|&time| time <= end));
        ready[from] = end;
        ready[from..to].rotate_left(1);
        (*placed, *value) = (*placed + 1, (end + self.backlog.delivery[job]).max(*value));
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[i64],
        choices: &mut Vec<i64>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let [_, ready @ .., value] = state else { unreachable!("a state has its two ends") };
        let rest = Backlog { jobs: &self.backlog.jobs[path.len()..], ..self.backlog };
        search.context.spend(10 + 3 * rest.jobs.len() + ready.len())?;
        let bound = rest.bound(ready).max(*value);
        if rest.jobs.is_empty() {
            if bound < self.value {
                (self.value, self.starts) = (bound, path.to_vec());
            }
        } else if search.would_improve(bound) && bound + self.eps.floor_of(bound) < self.value {
            choices.extend(ready.chunk_by(PartialEq::eq).map(|equal| equal[0]));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::*;
    use crate::Context;
    use crate::schemes::testing::makespan_problem;
    use crate::setting::integers;

    #[test]
    fn the_stand_in_is_within_its_factor_of_every_assignment_to_the_machines() {
        let (mut stream, mut errors) = (Stream::new(1, "late"), [0; 3]);
        for round in 0..400 {
            let mut draw = |count, most| {
                let mut values: Vec<_> = (0..count).map(|_| stream.integer(0..=most)).collect();
                values.sort_unstable();
                values
            };
            let (ready, delivery) =
                (draw(3, 40), draw(7, round % 2 * 60).into_iter().rev().collect::<Vec<_>>());
            let lengths: Vec<_> = (0..7).map(|_| (stream.integer(0..=60), 0)).chain([(1, 0)]).collect();
            let value_of = |code: usize| {
                let mut free = ready.clone();
                let end = |job: usize| {
                    let machine = code / 3_usize.pow(job as u32) % 3;
                    free[machine] += lengths[job].0;
                    free[machine] + delivery[job]
                };
                (0..7).map(end).max().unwrap()
            };
            let best = (0..2187).map(value_of).min().unwrap();

            let (problem, context) = (makespan_problem(3, &lengths, &[]), &mut Context::default());
            let backlog =
                Backlog { scaled: integers(&problem), delivery: &delivery, jobs: &[0, 1, 2, 3, 4, 5, 6] };
            assert!(backlog.bound(&ready) <= best);
            for (steps, error) in [2, 20, 1000].into_iter().zip(&mut errors) {
                let inspect = |value, _: &[i64], _: &mut Search| {
                    assert!((best..=best + best / steps).contains(&value));
                    *error += value - best;
                    Ok(())
                };
                backlog
                    .schedule(
                        &ready,
                        0,
                        Accuracy::new(1, steps),
                        &mut Search::new(&problem, context),
                        inspect,
                    )
                    .unwrap();
            }
        }
        assert!(errors[0] > errors[1] && errors[1] > 0 && errors[2] == 0, "{errors:?}");
    }
}
