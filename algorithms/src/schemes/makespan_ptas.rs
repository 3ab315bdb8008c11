//! A PTAS for 1 | rm = 1, r_j | Cmax and for agreeable demands (Györgyi's thesis, Algorithm 1,
//! Proposition 4.2.1 and Remarks 4.3.11 and 4.3.12). With t time points up to u_q its factor is
//! 1 + (2t + 2) eps, at a cost of t^(1/eps) n^O(t/eps + 1/eps^2). Ties go to the lower job number,
//! and among candidates to the first.
//!
//! For each assignment of the big jobs it guesses the work O of the small jobs before u_q, sorts
//! these into classes of nearly equal length, and guesses how much of each class goes to each point.
//!
//! Departures from the print:
//!
//! - The error has a term (t - 1) eps, which does not shrink on a grid of 1/eps steps. The dates are
//!   rounded to ceil(sqrt(1/eps)) steps, and only if that improves the factor.
//! - A small job is a candidate if it fits the residual supply, and not merely the supply.
//! - The powers of 1 + eps are rounded down to whole numbers, step by step.
//! - h counts the classes that have jobs, a class for each length and release. Of the guesses k that
//!   pick the same jobs, only the least is tried.

use std::cmp::Reverse;

use schedlab_model::Feature::{Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{Number, Parameter, Problem, Scaled, Schedule};

use super::accuracy::Accuracy;
use super::big_jobs::{Assignment, for_each_assignment, split};
use super::enumeration::{Entries, Guesses, enumerate};
use super::loads::Loads;
use super::partial_schedule::PartialSchedule;
use super::search::{Halt, Search};
use super::timeline::Timeline;
use super::{CERTIFY, PRUNE, Scheme};
use crate::arithmetic::divide_up;
use crate::order::{order_by, sorting_work};
use crate::scaled::last_supply;
use crate::setting::{integers, needs_no_deterioration, needs_one_machine};
use crate::{Entry, NotApplicable, Scope};

const PARAMETERS: &[Parameter] = &[
    Parameter::new("eps", "1/4", "a job is big from eps of all work on; lowered to some 1/k"),
    CERTIFY,
    PRUNE,
];

const SCOPE: Scope =
    Scope::new(&[Cmax], &[Resources, Releases]).needing(&[needs_one_machine, needs_agreeable_demands]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "makespan-ptas",
        source: "Györgyi's thesis, Algorithm 1",
        parameters: PARAMETERS,
        read: Accuracy::read_unit_fraction,
        scope: SCOPE,
        factor: |problem, eps| factor(&timeline(integers(problem), eps), eps),
        search,
    };
    scheme
        .entry()
        .summary("assigns the big jobs in all ways, and guesses the small ones by classes of length")
        .applies_to("cmax on one machine with one resource or agreeable demands")
        .guarantees("1 + (2t + 2) eps for t dates up to the last supply, times the loss of rounding them")
}

fn needs_agreeable_demands(problem: &Problem) -> Result<(), NotApplicable> {
    needs_no_deterioration(problem)?;
    let scaled = integers(problem);
    let order = order_by(scaled.jobs(), |job| scaled.demand(job));
    let rises =
        |pair: &[usize]| scaled.demand(pair[0]).iter().zip(scaled.demand(pair[1])).all(|(a, b)| a <= b);
    NotApplicable::unless(order.windows(2).all(rises), "one resource, or demands that all rise in one order")
}

fn factor(timeline: &Timeline, eps: Accuracy) -> Number {
    timeline.loss() * eps.one_plus(2 * timeline.points.len() + 2)
}

fn timeline(scaled: &Scaled, eps: Accuracy) -> Timeline {
    let exact = Timeline::exact(scaled, last_supply(scaled));
    let rounded = exact.rounded(scaled, (eps.inverse() - 1).isqrt() + 1);
    if factor(&rounded, eps) < factor(&exact, eps) { rounded } else { exact }
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let loads = Loads::new(scaled, timeline(scaled, eps), search.context)?;
    let (big, small) = split(&loads, eps);
    // Steps 1 and 2.
    for_each_assignment(&loads, big, search, |big, search| {
        // Step 3. A job of length zero gains nothing from starting early.
        search.context.spend(small.len() * (2 + loads.width()))?;
        let may_start_early = |&job: &usize| {
            scaled.processing[job] > 0 && loads.first_fit(big.residual, job) < loads.timeline.last()
        };
        let early: Vec<_> = small.iter().copied().filter(may_start_early).collect();
        let room: Vec<_> = loads.gaps(big.table, 0).map(|gap| gap + eps.floor_of(loads.work)).collect();
        let pick = |classes, budget, search: &mut Search| {
            Picking { problem, loads: &loads, big, small: &small, room: &room, classes, budget }.run(search)
        };
        if early.len() as i64 <= eps.inverse() {
            // So few jobs are tried in all ways.
            let mut classes: Vec<_> =
                early.iter().map(|&job| Class { length: scaled.processing[job], jobs: vec![job] }).collect();
            classes.sort_by_key(|class| Reverse(class.length));
            return pick(classes, None, search);
        }
        let lengths = || early.iter().map(|&job| scaled.processing[job]);
        let longest = lengths().fold(0, i64::max);
        let guesses =
            eps.ladder(longest).take_while(|&guess| guess <= longest.saturating_mul(early.len() as i64));
        let mut guesses: Vec<_> = guesses.collect();
        // The largest guess that the small jobs can reach is the most promising.
        let most = lengths().sum::<i64>().min(room.iter().fold(0, |sum, room| room.saturating_add(sum)));
        guesses.sort_unstable_by_key(|&guess| (guess > most, guess.abs_diff(most)));
        for guess in guesses {
            let classes = classes(&loads, &early, eps, guess, search)?;
            let budget = Budget { guess, units: classes.len() as i64 * eps.inverse() };
            pick(classes, Some(budget), search)?;
        }
        Ok(())
    })
}

/// Small jobs of one rounded length and one release.
#[derive(Debug, PartialEq)]
struct Class {
    /// The rounded length y_i.
    length: i64,
    /// By rising demand.
    jobs: Vec<usize>,
}

/// Drops the jobs below eps O / n, and rounds the others down to that times a power of 1 + eps.
fn classes(
    loads: &Loads,
    jobs: &[usize],
    eps: Accuracy,
    guess: i64,
    search: &mut Search,
) -> Result<Vec<Class>, Halt> {
    let scaled = loads.scaled;
    let ladder: Vec<_> = eps.ladder_over(eps.over(jobs.len()).ceil_of(guess), guess).collect();
    search.context.spend(8 * ladder.len() + 3 * sorting_work(jobs.len()))?;
    let rounded = |&job: &usize| {
        let rung = ladder.partition_point(|&rung| rung <= scaled.processing[job]).checked_sub(1)?;
        Some((Reverse(ladder[rung]), loads.timeline.first_point(scaled, job), scaled.demand(job), job))
    };
    let mut sorted: Vec<_> = jobs.iter().filter_map(rounded).collect();
    sorted.sort_unstable();
    let alike = sorted
        .chunk_by(|(length, point, ..), (other, other_point, ..)| (length, point) == (other, other_point));
    let classes = alike.map(|members| {
        let (Reverse(length), ..) = members[0];
        Class { length, jobs: members.iter().map(|&(.., job)| job).collect() }
    });
    Ok(classes.collect())
}

/// The guess O, in the h/eps units of eps O / h that the k share among them.
#[derive(Clone, Copy)]
struct Budget {
    guess: i64,
    units: i64,
}

impl Budget {
    /// The least k for which Procedure Job Picking takes `count` jobs of a rounded length, if any.
    fn units_for(self, count: usize, length: i64) -> Option<i64> {
        let (guess, each) = (i128::from(self.guess), i128::from(length) * i128::from(self.units));
        let least = if count == 0 { 0 } else { (count as i128 - 1) * each / guess + 1 };
        (divide_up(least * guess, each) == count as i128).then_some(least as i64)
    }
}

struct State<E: Entries> {
    /// The next pair of a class and a point, counted class by class.
    step: E::One,
    /// How many jobs are taken from that class.
    taken: E::One,
    /// As [`Loads`] lays it out.
    table: E,
    /// The sum of the guesses k so far, which is at most h/eps.
    units: E::One,
    /// The rounded work at each point, which (4.12) limits.
    rounded_work: E,
}

/// The entries before `table`.
const COUNTS: usize = 2;

impl<E: Entries> State<E> {
    fn new(mut row: E, loads: &Loads) -> Self {
        Self {
            step: row.one(),
            taken: row.one(),
            table: row.many(loads.width()),
            units: row.one(),
            rounded_work: row,
        }
    }
}

/// What one class gives to one point.
#[derive(Clone, Copy)]
struct Pick {
    /// The number of jobs.
    count: usize,
    /// The guess k that picks them.
    k: i64,
}

/// Procedure Job Picking, for all tuples that satisfy (4.7) and (4.12).
struct Picking<'a> {
    problem: &'a Problem,
    loads: &'a Loads<'a>,
    big: &'a Assignment<'a>,
    small: &'a [usize],
    /// The right-hand sides of (4.12).
    room: &'a [i64],
    classes: Vec<Class>,
    budget: Option<Budget>,
}

impl Picking<'_> {
    fn run(mut self, search: &mut Search) -> Result<(), Halt> {
        let root = [&[0; COUNTS], self.big.table, &vec![0; 1 + self.room.len()]].concat();
        enumerate(&mut self, root, search)
    }

    /// The class, the point and the jobs that are left of the class; `None` after the last step.
    fn position(&self, step: usize, taken: usize) -> Option<(usize, usize, &[usize])> {
        let class = step.checked_div(self.room.len())?;
        Some((class, step % self.room.len(), &self.classes.get(class)?.jobs[taken..]))
    }

    fn schedule(&self, path: &[Pick]) -> Schedule {
        let (scaled, timeline) = (self.loads.scaled, &self.loads.timeline);
        let mut points = vec![timeline.last(); scaled.jobs()];
        for (class, picks) in self.classes.iter().zip(path.chunks(self.room.len().max(1))) {
            let picked =
                picks.iter().enumerate().flat_map(|(point, pick)| std::iter::repeat_n(point, pick.count));
            class.jobs.iter().zip(picked).for_each(|(&job, point)| points[job] = point);
        }
        let small = self.small.iter().map(|&job| self.loads.slot(job, 0, points[job]));
        PartialSchedule::new(scaled, self.big.slots.iter().copied().chain(small).collect())
            .finish()
            .shifted_left(self.problem)
    }
}

impl Guesses for Picking<'_> {
    type Choice = Pick;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(COUNTS + self.loads.cells())
    }

    fn apply(&self, state: &mut [i64], Pick { count, k }: Pick) {
        let state = State::new(state, self.loads);
        let position = self.position(*state.step as usize, *state.taken as usize);
        let (class, point, jobs) = position.expect("a choice follows a step");
        jobs[..count].iter().for_each(|&job| self.loads.assign(state.table, job, 0, point));
        *state.units += k;
        state.rounded_work[point] += count as i64 * self.classes[class].length;
        *state.step += 1;
        *state.taken = if point + 1 == self.room.len() { 0 } else { *state.taken + count as i64 };
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Pick],
        choices: &mut Vec<Pick>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let (loads, scaled) = (self.loads, self.loads.scaled);
        search.context.spend(loads.pass_work() + self.small.len())?;
        let State { taken, table, units, rounded_work, .. } = State::new(state, loads);
        let residual = loads.residual(table);
        let Some((class, point, jobs)) = self.position(path.len(), taken as usize) else {
            return search.offer(loads.makespan_bound(table, &residual, 0), || self.schedule(path));
        };
        let open = jobs.iter().chain(self.classes[class + 1..].iter().flat_map(|class| &class.jobs));
        if search.rules_out(loads.makespan_bound(
            table,
            &residual,
            open.map(|&job| scaled.processing[job]).sum(),
        )) {
            return Ok(());
        }

        let (length, mut stock) = (self.classes[class].length, loads.at(&residual, point).to_vec());
        let fits = |&&job: &&usize| {
            stock.iter_mut().zip(scaled.demand(job)).for_each(|(stock, demand)| *stock -= demand);
            stock.iter().all(|&stock| stock >= 0) && loads.timeline.first_point(scaled, job) <= point
        };
        let most = jobs
            .iter()
            .take(((self.room[point] - rounded_work[point]) / length) as usize)
            .take_while(fits)
            .count();
        search.context.spend(most * (15 + loads.width()))?;
        let choice = |count| match self.budget {
            Some(budget) => budget
                .units_for(count, length)
                .filter(|k| units + k <= budget.units)
                .map(|k| Pick { count, k }),
            None => Some(Pick { count, k: 0 }),
        };
        choices.extend((0..=most).rev().filter_map(choice));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Context;
    use crate::schemes::testing::makespan_problem;

    #[test]
    fn only_the_counts_that_some_guess_picks_are_tried() {
        // A unit is 100/4 = 25, so k = 1, 2, 3 take ceil(25k/10) = 3, 5, 8 jobs of length 10.
        let budget = Budget { guess: 100, units: 4 };
        let picks: Vec<_> = (0..9).filter_map(|count| Some((count, budget.units_for(count, 10)?))).collect();
        assert_eq!(picks, [(0, 0), (3, 1), (5, 2), (8, 3)]);
    }

    #[test]
    fn classes_drop_the_tiny_jobs_round_the_rest_down_and_put_the_least_demand_first() {
        let problem = makespan_problem(1, &[(3, 1), (4, 9), (5, 2), (9, 3), (12, 1)], &[(0, 8), (9, 8)]);
        let (scaled, context) = (integers(&problem), &mut Context::default());
        let loads = Loads::new(scaled, Timeline::exact(scaled, 9), context).unwrap();
        // eps O / n = 4, and the powers of 3/2 from there are 4, 6, 9 and 13.
        let found =
            classes(&loads, &[0, 1, 2, 3, 4], Accuracy::new(1, 2), 40, &mut Search::new(&problem, context));
        assert_eq!(
            found.unwrap(),
            [Class { length: 9, jobs: vec![4, 3] }, Class { length: 4, jobs: vec![2, 1] }]
        );
    }
}
