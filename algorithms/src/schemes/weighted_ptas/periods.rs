//! The state of a guess, and what each choice does to it.

use schedlab_model::{Problem, Scaled};

use super::powers::Powers;
use crate::order::{by_efficiency, sorting_work};
use crate::schemes::accuracy::Accuracy;
use crate::schemes::enumeration::Entries;
use crate::schemes::search::{Halt, Search};
use crate::setting::integers;

/// The schedule grows from its end. States are compared if they agree up to `used`.
pub struct State<E: Entries> {
    /// The open period l.
    pub period: E::One,
    /// The exponent of the period's guess P_l, or while it has none, that of the period after it.
    pub guess: E::One,
    /// 0 while the period awaits its guess, and then 1 plus the first class that it may still take from.
    pub stage: E::One,
    /// What the period lacks of its share P_l - P_(l+1)/D.
    pub missing: E::One,
    /// The demand of the jobs so far.
    pub demand: E::One,
    /// How many jobs are used from each class.
    pub used: E,
    /// How many medium jobs the open period has.
    pub medium_jobs: E::One,
    /// The idle time that must come first, if the jobs so far are to start late enough for their supplies.
    /// A period's jobs may run on past the next date, and draw on that supply.
    pub delay: E::One,
    /// For each period, its work and that of the later ones.
    pub tails: E,
}

/// A state that is only read.
pub type View<'a> = State<&'a [i64]>;

#[derive(Clone, Copy)]
pub enum Choice {
    /// Step 1: the exponent of the period's guess, and that of the next period's, if there is one.
    Guess(usize, Option<usize>),
    /// Step 2: the next job of a class.
    Medium(usize),
    /// Step 4.
    Fill,
}

/// Equal jobs.
pub struct Class {
    pub length: i64,
    pub demand: i64,
    pub jobs: Vec<usize>,
}

pub struct Periods<'a> {
    pub problem: &'a Problem,
    pub scaled: &'a Scaled,
    pub work: i64,
    /// The objective without idle time, were the weights equal to the lengths.
    pub busy_cost: i128,
    /// The demand that must start in each period or later, for as long as there is any.
    pub needs: Vec<i64>,
    pub powers: Powers,
    /// Up to this exponent no job is small. These guesses count as one until the share of an earlier
    /// period tells them apart.
    pub last_alike: usize,
    /// 1/(D - 1), the most medium jobs of a period.
    pub most_medium: i64,
    /// Whether the least guess alone puts the jobs into the periods in every way, so that it finds an
    /// optimum, and the other candidates are skipped.
    pub is_exhaustive: bool,
    /// By falling demand per length.
    pub classes: Vec<Class>,
    /// The cost and the choices of the best candidate so far.
    pub best: Option<(i128, Vec<Choice>)>,
    /// What `relaxation` has found, and how far it lets the search go in this turn.
    pub optimum: Option<i128>,
    pub visits_left: u64,
}

impl<'a> Periods<'a> {
    pub fn new(problem: &'a Problem, eps: Accuracy, search: &mut Search) -> Result<Self, Halt> {
        let scaled = integers(problem);
        search.context.spend(2 * sorting_work(scaled.jobs()))?;
        let (lengths, demand) = (&scaled.processing, |job: usize| scaled.demand(job)[0]);
        let pair = |job: usize| (demand(job), lengths[job]);
        let jobs = by_efficiency((0..scaled.jobs()).filter(|&job| lengths[job] > 0), pair);
        let class =
            |jobs: &[usize]| Class { length: lengths[jobs[0]], demand: demand(jobs[0]), jobs: jobs.to_vec() };
        let classes =
            jobs.chunk_by(|&left, &right| search.prunes && pair(left) == pair(right)).map(class).collect();

        let (mut work, mut busy_cost) = (0, 0);
        for &job in &jobs {
            work += lengths[job];
            busy_cost += i128::from(lengths[job]) * i128::from(work);
        }
        let total: i64 = jobs.iter().map(|&job| demand(job)).sum();
        let later = (1..scaled.dates.len()).map(|period| total - scaled.stock(period - 1)[0]);
        let needs: Vec<_> = [total].into_iter().chain(later.take_while(|&need| need > 0)).collect();

        let step = eps.over(scaled.dates.len().pow(2));
        let most_medium = step.fits_into_one();
        let is_exhaustive = search.prunes && jobs.len() as i64 <= most_medium;
        let powers =
            Powers::new(step, if is_exhaustive || needs.len() == 1 { 1 } else { work }, search.context)?;
        let shortest = jobs.iter().map(|&job| lengths[job]).min().unwrap_or(0);
        let last_alike = (1..powers.count()).take_while(|&guess| powers.medium(guess) <= shortest).count();
        Ok(Self {
            problem,
            scaled,
            work,
            busy_cost,
            needs,
            powers,
            last_alike,
            most_medium,
            is_exhaustive,
            classes,
            best: None,
            optimum: None,
            visits_left: 0,
        })
    }

    pub fn state<E: Entries>(&self, mut row: E) -> State<E> {
        State {
            period: row.one(),
            guess: row.one(),
            stage: row.one(),
            missing: row.one(),
            demand: row.one(),
            used: row.many(self.classes.len()),
            medium_jobs: row.one(),
            delay: row.one(),
            tails: row,
        }
    }

    /// The entries of a state up to `used`.
    pub fn key_entries(&self) -> usize {
        5 + self.classes.len()
    }

    /// The state before any choice, in which the last period is open.
    pub fn root(&self) -> Vec<i64> {
        let mut row = vec![0; self.key_entries() + 2 + self.needs.len()];
        *self.state(&mut row[..]).period = self.needs.len() as i64 - 1;
        row
    }

    /// Each class that has jobs left, with its number and theirs.
    pub fn left(&self, state: &View) -> impl Iterator<Item = (usize, &Class, i64)> {
        let counted = self.classes.iter().zip(state.used).enumerate();
        counted
            .map(|(at, (class, used))| (at, class, class.jobs.len() as i64 - used))
            .filter(|left| left.2 > 0)
    }

    /// Puts the next job of a class before all others.
    fn take(&self, state: &mut State<&mut [i64]>, class: usize, taken: &mut impl FnMut(usize)) {
        let (open, Class { length, demand, jobs }) = (*state.period as usize, &self.classes[class]);
        taken(jobs[state.used[class] as usize]);
        state.used[class] += 1;
        state.tails[open] += length;
        let supply = self.needs.partition_point(|&need| need > *state.demand).saturating_sub(1);
        if supply > open {
            let delay = self.idle_before(supply, state.tails[open]);
            *state.delay = delay.max(*state.delay);
        }
        *state.demand += demand;
    }

    /// The idle time that makes the last `tail` of the work start at a period's date.
    pub fn idle_before(&self, period: usize, tail: i64) -> i64 {
        self.scaled.dates[period] - (self.work - tail)
    }

    /// Step 4 for the open period. The first period takes all that is left.
    fn fill(&self, state: &mut State<&mut [i64]>, taken: &mut impl FnMut(usize)) {
        let (open, medium) = (*state.period as usize, self.powers.medium(*state.guess as usize));
        for (at, class) in self.classes.iter().enumerate() {
            while (state.used[at] as usize) < class.jobs.len()
                && (open == 0 || *state.missing > 0 && class.length < medium)
            {
                *state.missing -= class.length;
                self.take(state, at, taken);
            }
        }
        if self.idle_before(open, state.tails[open]) >= *state.delay {
            *state.delay = 0;
        }
        if open > 0 {
            state.tails[open - 1] = state.tails[open];
            (*state.period, *state.stage, *state.missing) = (*state.period - 1, 0, 0);
            *state.medium_jobs = 0;
        }
    }

    pub fn advance(&self, row: &mut [i64], choice: Choice, taken: &mut impl FnMut(usize)) {
        let state = &mut self.state(row);
        match choice {
            Choice::Guess(guess, next) => {
                (*state.missing, *state.guess, *state.stage) =
                    (self.powers.share(guess, next), guess as i64, 1);
            }
            Choice::Medium(class) => {
                self.take(state, class, taken);
                *state.missing = (*state.missing - self.classes[class].length).max(0);
                *state.stage = 1 + class as i64;
                *state.medium_jobs += 1;
            }
            Choice::Fill => self.fill(state, taken),
        }
    }

    pub fn order(&self, path: &[Choice]) -> Vec<usize> {
        let mut backwards: Vec<_> =
            (0..self.scaled.jobs()).rev().filter(|&job| self.scaled.processing[job] == 0).collect();
        let mut row = self.root();
        for &choice in path.iter().chain(&[Choice::Fill]) {
            self.advance(&mut row, choice, &mut |job| backwards.push(job));
        }
        backwards.reverse();
        backwards
    }

    /// Whether step 2 may still give the open period a job of this class.
    pub fn may_be_medium(&self, state: &View, class: usize) -> bool {
        class as i64 >= state.stage - 1
            && self.classes[class].length >= self.powers.medium(state.guess as usize)
            && state.medium_jobs < self.most_medium
    }
}
