//! A PTAS for 1 | rm = 1, p_j = w_j, q = const | sum w_j C_j (Györgyi and Kis, section 6, Theorem 5).
//! With D = 1 + eps/q^2 it makes (log_D P)^(q-1) n^O(q^3/eps) guesses. Ties go to the lower job
//! number, and among candidates to the first.
//!
//! From the last supply back it guesses the work that starts from each date on, and the medium jobs
//! of that period. Small jobs of the highest demand per length make up the rest.
//!
//! The paper states 1 + O(eps). Its constants come to 1 + 12 eps (1 + 6 eps/q)(q - 1)/q, for a small
//! eps and q >= 3. For any eps and q, the sum of its inequalities (4) puts the work after each date
//! within R = 1 + (q - 1)(D^2 - 1) of an optimal schedule's. Stretching time by R then shows the factor
//! R^2, which is the smaller one up to eps = q^2. A run reports the larger.
//!
//! Departures from the print (the preprint):
//!
//! - The guesses go up to the first power of D that is at least P. As printed they stay below P, and
//!   at eps = 1 no candidate is feasible for 11 jobs (p, a) = (4, 3) with supplies of 1, 1 and 31 at 0,
//!   1 and 1000.
//! - Where it allows any order, the jobs run by rising demand per length.
//! - Jobs of length zero weigh nothing, and go last.

mod bound;
mod powers;
mod relaxation;

use schedlab_model::{Number, Parameter, Problem, Scaled};

use self::powers::Powers;
use super::accuracy::Accuracy;
use super::enumeration::Guesses;
use super::search::{Halt, Search};
use super::{CERTIFY, PRUNE, Scheme};
use crate::order::{by_efficiency, sorting_work};
use crate::setting::{Field, Setting, integers, needs_plain_sum};
use crate::{Context, Entry, NotApplicable, Stop};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1", "work is guessed in powers of 1 + eps/q^2; at most 100"), CERTIFY, PRUNE];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "weighted-ptas",
        source: "Györgyi and Kis, Theorem 5",
        parameters: PARAMETERS,
        read: Accuracy::read_large,
        needs: |problem| {
            needs_plain_sum(problem)?;
            NotApplicable::unless(
                problem.are_proportional(Field::Length, Field::Weight),
                "w proportional to p",
            )
        },
        factor,
        search,
    };
    scheme
        .entry()
        .summary("guesses the work after each supply and its medium jobs, and fills up with small ones")
        .applies_to("sum-wc on one machine with one resource, w proportional to p and no releases")
        .guarantees("1 + 12 eps (1 + 6 eps/q)(q - 1)/q for eps up to q^2")
}

fn factor(problem: &Problem, eps: Accuracy) -> Number {
    let q = problem.supply_dates().len();
    let (later, per_date) = (Number::from(q - 1), eps.over(q));
    let printed = Number::ONE + Number::from(12) * per_date.value() * per_date.one_plus(6) * &later;
    let stretch = Number::ONE + later * (eps.over(q * q).one_plus(1).pow(2) - Number::ONE);
    printed.max(stretch.pow(2))
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let mut periods = Periods::new(problem, eps, search)?;
    if search.prunes && !periods.is_exhaustive {
        return periods.run_beside_relaxation(search);
    }
    periods.run(u64::MAX, search).map(drop)
}

// The schedule grows from its end. A state holds these entries, the number of jobs used from each class,
// and then the entries that `Periods` names.
const PERIOD: usize = 0;
/// The exponent of the period's guess, or while it has none, that of the period after it.
const GUESS: usize = 1;
/// 0 while the period awaits its guess, and then 1 plus the first class that it may still take from.
const STAGE: usize = 2;
/// What the period lacks of its share P_l - P_(l+1)/D.
const MISSING: usize = 3;
const DEMAND: usize = 4;
const USED: usize = 5;

#[derive(Clone, Copy)]
enum Choice {
    /// Step 1: the exponent of the period's guess, and that of the next period's, if there is one.
    Guess(usize, Option<usize>),
    /// Step 2: the next job of a class.
    Medium(usize),
    /// Step 4.
    Fill,
}

/// Equal jobs.
struct Class {
    length: i64,
    demand: i64,
    jobs: Vec<usize>,
}

struct Periods<'a> {
    problem: &'a Problem,
    scaled: &'a Scaled,
    work: i64,
    /// The objective without idle time, were the weights equal to the lengths.
    busy_cost: i128,
    /// The demand that must start in each period or later, for as long as there is any.
    needs: Vec<i64>,
    powers: Powers,
    /// Up to this exponent no job is small. These guesses count as one until the share of an earlier
    /// period tells them apart.
    last_alike: usize,
    /// 1/(D - 1), the most medium jobs of a period.
    most_medium: i64,
    /// Whether the least guess alone puts the jobs into the periods in every way, so that it finds an
    /// optimum, and the other candidates are skipped.
    is_exhaustive: bool,
    /// By falling demand per length.
    classes: Vec<Class>,
    /// The cost and the choices of the best candidate so far.
    best: Option<(i128, Vec<Choice>)>,
    /// What `relaxation` has found, and how far it lets the search go in this turn.
    optimum: Option<i128>,
    visits_left: u64,
}

impl<'a> Periods<'a> {
    fn new(problem: &'a Problem, eps: Accuracy, search: &mut Search) -> Result<Self, Halt> {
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

    /// The state before any choice, in which the last period is open.
    fn root(&self) -> Vec<i64> {
        let mut state = vec![0; self.tail_entry(self.needs.len())];
        state[PERIOD] = self.needs.len() as i64 - 1;
        state
    }

    /// The medium jobs of the open period.
    fn medium_entry(&self) -> usize {
        USED + self.classes.len()
    }

    /// The idle time that must come first, if the jobs so far are to start late enough for their supplies.
    /// A period's jobs may run on past the next date, and draw on that supply.
    fn delay_entry(&self) -> usize {
        self.medium_entry() + 1
    }

    /// The work of a period and the later ones.
    fn tail_entry(&self, period: usize) -> usize {
        self.medium_entry() + 2 + period
    }

    /// Each class that has jobs left, with its number and theirs.
    fn left<'s>(&'s self, state: &'s [i64]) -> impl Iterator<Item = (usize, &'s Class, i64)> {
        let counted = self.classes.iter().zip(&state[USED..]).enumerate();
        counted
            .map(|(at, (class, used))| (at, class, class.jobs.len() as i64 - used))
            .filter(|left| left.2 > 0)
    }

    /// Puts the next job of a class before all others.
    fn take(&self, state: &mut [i64], class: usize, taken: &mut impl FnMut(usize)) {
        let (open, Class { length, demand, jobs }) = (state[PERIOD] as usize, &self.classes[class]);
        taken(jobs[state[USED + class] as usize]);
        state[USED + class] += 1;
        state[self.tail_entry(open)] += length;
        let supply = self.needs.partition_point(|&need| need > state[DEMAND]).saturating_sub(1);
        if supply > open {
            let delay = self.idle_before(supply, state[self.tail_entry(open)]);
            state[self.delay_entry()] = delay.max(state[self.delay_entry()]);
        }
        state[DEMAND] += demand;
    }

    /// The idle time that makes the last `tail` of the work start at a period's date.
    fn idle_before(&self, period: usize, tail: i64) -> i64 {
        self.scaled.dates[period] - (self.work - tail)
    }

    /// Step 4 for the open period. The first period takes all that is left.
    fn fill(&self, state: &mut [i64], taken: &mut impl FnMut(usize)) {
        let (open, medium) = (state[PERIOD] as usize, self.powers.medium(state[GUESS] as usize));
        for (at, class) in self.classes.iter().enumerate() {
            while (state[USED + at] as usize) < class.jobs.len()
                && (open == 0 || state[MISSING] > 0 && class.length < medium)
            {
                state[MISSING] -= class.length;
                self.take(state, at, taken);
            }
        }
        if self.idle_before(open, state[self.tail_entry(open)]) >= state[self.delay_entry()] {
            state[self.delay_entry()] = 0;
        }
        if open > 0 {
            state[self.tail_entry(open - 1)] = state[self.tail_entry(open)];
            (state[PERIOD], state[STAGE], state[MISSING]) = (state[PERIOD] - 1, 0, 0);
            state[self.medium_entry()] = 0;
        }
    }

    fn advance(&self, state: &mut [i64], choice: Choice, taken: &mut impl FnMut(usize)) {
        match choice {
            Choice::Guess(guess, next) => {
                (state[MISSING], state[GUESS], state[STAGE]) =
                    (self.powers.share(guess, next), guess as i64, 1);
            }
            Choice::Medium(class) => {
                self.take(state, class, taken);
                state[MISSING] = (state[MISSING] - self.classes[class].length).max(0);
                state[STAGE] = 1 + class as i64;
                state[self.medium_entry()] += 1;
            }
            Choice::Fill => self.fill(state, taken),
        }
    }

    fn order(&self, path: &[Choice]) -> Vec<usize> {
        let mut backwards: Vec<_> =
            (0..self.scaled.jobs()).rev().filter(|&job| self.scaled.processing[job] == 0).collect();
        let mut state = self.root();
        for &choice in path.iter().chain(&[Choice::Fill]) {
            self.advance(&mut state, choice, &mut |job| backwards.push(job));
        }
        backwards.reverse();
        backwards
    }

    /// Step 1. The first guess that can meet the period's need comes first, then the larger ones.
    fn list_guesses(
        &self,
        state: &[i64],
        choices: &mut Vec<Choice>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (open, next, count) = (state[PERIOD] as usize, state[GUESS] as usize, self.powers.count());
        let least = next.max(self.last_alike);
        let first = self.powers.first_from(self.least_tails(state)[open]).clamp(least, count - 1);
        for guess in (first..count).chain((least..first).rev()) {
            if open + 1 == self.needs.len() {
                choices.push(Choice::Guess(guess, None));
            } else {
                let alike = if next == self.last_alike && guess > next { 0 } else { next };
                context.spend(4 * (next - alike)).and(context.fit(4 * size_of_val(&choices[..])))?;
                choices.extend((alike..=next).rev().map(|next| Choice::Guess(guess, Some(next))));
            }
        }
        context.spend(count)
    }

    /// Whether step 2 may still give the open period a job of this class.
    fn may_be_medium(&self, state: &[i64], class: usize) -> bool {
        class as i64 >= state[STAGE] - 1
            && self.classes[class].length >= self.powers.medium(state[GUESS] as usize)
            && state[self.medium_entry()] < self.most_medium
    }
}

impl Guesses for Periods<'_> {
    type Choice = Choice;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(self.medium_entry())
    }

    fn apply(&self, state: &mut [i64], choice: Choice) {
        self.advance(state, choice, &mut |_| ());
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        self.visits_left = self.visits_left.saturating_sub(1);
        if self.visits_left == 0 || self.optimum.is_some_and(|optimum| search.rules_out(optimum)) {
            return Ok(());
        }
        search.context.spend(40 + 6 * self.scaled.jobs() + 6 * self.needs.len())?;
        let open = state[PERIOD] as usize;
        if search.prunes && self.bound(state).is_none_or(|bound| search.rules_out(bound)) {
            return Ok(());
        }
        if open > 0 && state[STAGE] == 0 {
            return Ok(self.list_guesses(state, choices, search.context)?);
        }
        let mut filled = state.to_vec();
        self.fill(&mut filled, &mut |_| ());
        if open > 0 {
            let classes = self.left(state).map(|(class, ..)| class);
            choices.extend(classes.filter(|&class| self.may_be_medium(state, class)).map(Choice::Medium));
            choices.insert(if filled[DEMAND] >= self.needs[open] { 0 } else { choices.len() }, Choice::Fill);
        } else if filled[self.delay_entry()] == 0 {
            // Step 5.
            let cost = self.cost(&filled[self.tail_entry(0)..]);
            if !search.rules_out(cost) {
                self.best = Some((cost, path.to_vec()));
            }
            search.offer(cost, || self.problem.list_schedule(&self.order(path)))?;
        }
        Ok(())
    }
}
