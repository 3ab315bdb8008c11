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
//! - Only guesses that an optimal schedule could have are followed: the medium jobs stay within the
//!   period's share, the work from a date on reaches its guess over D, and of equally long jobs the
//!   highest demand goes last. A guess is also dropped if it cannot be feasible, or beat the best
//!   candidate.
//! - Jobs of length zero weigh nothing, and go last.

use std::cmp::Reverse;

use schedlab_model::{Number, Parameter, Problem, Scaled};

use super::accuracy::Accuracy;
use super::certificate::Appetite;
use super::enumeration::{Guesses, enumerate};
use super::search::{Halt, Search};
use super::{CERTIFY, Scheme};
use crate::arithmetic::portion;
use crate::order::{by_efficiency, order_by, sorting_work};
use crate::setting::{Field, Setting, integers, needs_plain_sum};
use crate::{Entry, NotApplicable};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1", "work is guessed in powers of 1 + eps/q^2; at most 100"), CERTIFY];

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
    let root = periods.root();
    enumerate(&mut periods, root, search)
}

// A state holds these entries, the number of jobs used from each class, and then for each period the
// work that starts in it or later.
const PERIOD: usize = 0;
/// The guess of the period, or while it has none, that of the period after it.
const GUESS: usize = 1;
/// 0 while the period awaits its guess, and then 1 plus the first class that it may still take from.
const STAGE: usize = 2;
/// What the period lacks of its share P_l - P_(l+1)/D.
const MISSING: usize = 3;
const DEMAND: usize = 4;
const USED: usize = 5;

#[derive(Clone, Copy)]
enum Choice {
    /// Step 1.
    Guess(i64),
    /// Step 2: the next job of a class.
    Medium(usize),
    /// Step 4.
    Fill,
}

struct Periods<'a> {
    problem: &'a Problem,
    scaled: &'a Scaled,
    /// D - 1.
    step: Accuracy,
    work: i64,
    /// The objective without idle time, were the weights equal to the lengths.
    busy_cost: i128,
    /// The demand that must start in each period or later, for as long as there is any.
    needs: Vec<i64>,
    /// The least work that has this demand.
    least_work: Vec<i64>,
    guesses: Vec<i64>,
    /// The jobs of each positive length, the longest first, by falling demand.
    classes: Vec<Vec<usize>>,
    /// The class and the place in it of each job, by falling demand per length.
    fill_order: Vec<(usize, i64)>,
}

impl<'a> Periods<'a> {
    fn new(problem: &'a Problem, eps: Accuracy, search: &mut Search) -> Result<Self, Halt> {
        let scaled = integers(problem);
        search.context.spend(2 * sorting_work(scaled.jobs()))?;
        let (lengths, demand) = (&scaled.processing, |job: usize| scaled.demand(job)[0]);
        let mut jobs = order_by(scaled.jobs(), |job| Reverse((lengths[job], demand(job))));
        jobs.retain(|&job| lengths[job] > 0);
        let classes: Vec<_> =
            jobs.chunk_by(|&left, &right| lengths[left] == lengths[right]).map(<[_]>::to_vec).collect();
        let mut places = vec![(0, 0); scaled.jobs()];
        for (class, members) in classes.iter().enumerate() {
            members.iter().zip(0..).for_each(|(&job, place)| places[job] = (class, place));
        }

        let (mut work, mut busy_cost) = (0, 0);
        for &job in &jobs {
            work += lengths[job];
            busy_cost += i128::from(lengths[job]) * i128::from(work);
        }
        let total: i64 = jobs.iter().map(|&job| demand(job)).sum();
        let later = (1..scaled.dates.len()).map(|period| total - scaled.stock(period - 1)[0]);
        let needs: Vec<_> = [total].into_iter().chain(later.take_while(|&need| need > 0)).collect();
        let appetite = Appetite::new(scaled, lengths, search.context)?;

        let (step, mut guesses) = (eps.over(scaled.dates.len().pow(2)), Vec::new());
        for guess in step.ladder_over(1, work).take_while(|_| needs.len() > 1) {
            search.context.spend(6).and(search.context.fit(2 * size_of_val(&guesses[..])))?;
            guesses.push(guess);
        }
        let by_demand = by_efficiency(jobs, |job| (demand(job), lengths[job]));
        Ok(Self {
            least_work: (0..needs.len()).map(|period| appetite.least_from(scaled, period)).collect(),
            fill_order: by_demand.into_iter().map(|job| places[job]).collect(),
            problem,
            scaled,
            step,
            work,
            busy_cost,
            needs,
            guesses,
            classes,
        })
    }

    /// The state before any choice, in which the last period is open.
    fn root(&self) -> Vec<i64> {
        let mut state = vec![0; self.tail_entry(self.needs.len())];
        state[PERIOD] = self.needs.len() as i64 - 1;
        state
    }

    fn tail_entry(&self, period: usize) -> usize {
        USED + self.classes.len() + period
    }

    fn length(&self, class: usize) -> i64 {
        self.scaled.processing[self.classes[class][0]]
    }

    /// A guess over D, rounded up.
    fn least_meant_by(&self, guess: i64) -> i64 {
        guess - self.step.discount().floor_of(guess)
    }

    /// The objective if at least `floor` of work starts in the open period or later. An idle time
    /// delays all the work, and so all the weight, that follows it.
    fn cost(&self, state: &[i64], floor: i64) -> i128 {
        let (mut cost, mut idle) = (self.busy_cost, 0);
        let open = state[PERIOD] as usize;
        let floor = floor.max(state[self.tail_entry(open)]).min(self.work);
        for period in 1..self.needs.len() {
            let tail = if period > open {
                state[self.tail_entry(period)]
            } else {
                floor.max(self.least_work[period])
            };
            let more = (self.scaled.dates[period] - (self.work - tail) - idle).max(0);
            (idle, cost) = (idle + more, cost + i128::from(more) * i128::from(tail));
        }
        // Each length is the same multiple of its weight.
        let job = self.classes.first().map(|class| class[0]);
        job.map_or(0, |job| cost / i128::from(self.scaled.processing[job] / self.scaled.weight[job]))
    }

    /// The most demand that can still start in the open period or later. The period takes what it lacks
    /// of its share, and overshoots by less than a small job.
    fn most_demand(&self, state: &[i64]) -> i64 {
        let (mut room, mut demand) = (state[MISSING] + self.step.floor_of(state[GUESS]), state[DEMAND]);
        let is_open = |&&(class, place): &&(usize, i64)| {
            class as i64 >= state[STAGE] - 1 && place >= state[USED + class]
        };
        for &(class, place) in self.fill_order.iter().filter(is_open) {
            let (length, own) =
                (self.length(class), self.scaled.demand(self.classes[class][place as usize])[0]);
            if length > room {
                return demand + portion(own, room, length);
            }
            (room, demand) = (room - length, demand + own);
        }
        demand
    }

    fn take(&self, state: &mut [i64], class: usize) {
        let job = self.classes[class][state[USED + class] as usize];
        state[USED + class] += 1;
        state[MISSING] -= self.scaled.processing[job];
        state[DEMAND] += self.scaled.demand(job)[0];
        state[self.tail_entry(state[PERIOD] as usize)] += self.scaled.processing[job];
    }

    /// The jobs period by period.
    fn order(&self, path: &[Choice]) -> Vec<usize> {
        let mut state = self.root();
        let mut periods: Vec<_> =
            self.scaled.processing.iter().map(|&length| if length > 0 { 0 } else { usize::MAX }).collect();
        let mut counted = vec![0; self.classes.len()];
        for &choice in path {
            let period = state[PERIOD] as usize;
            self.apply(&mut state, choice);
            if let Choice::Fill = choice {
                for ((class, counted), &used) in self.classes.iter().zip(&mut counted).zip(&state[USED..]) {
                    class[*counted..used as usize].iter().for_each(|&job| periods[job] = period);
                    *counted = used as usize;
                }
            }
        }
        order_by(periods.len(), |job| periods[job])
    }
}

impl Guesses for Periods<'_> {
    type Choice = Choice;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(self.tail_entry(0))
    }

    fn apply(&self, state: &mut [i64], choice: Choice) {
        match choice {
            Choice::Guess(guess) => {
                state[MISSING] = guess - state[GUESS] + self.step.discount().ceil_of(state[GUESS]);
                (state[GUESS], state[STAGE]) = (guess, 1);
            }
            Choice::Medium(class) => {
                self.take(state, class);
                state[STAGE] = 1 + class as i64;
            }
            Choice::Fill => {
                let medium = self.step.ceil_of(state[GUESS]);
                for &(class, place) in &self.fill_order {
                    if state[MISSING] > 0 && place == state[USED + class] && self.length(class) < medium {
                        self.take(state, class);
                    }
                }
                let period = state[PERIOD] as usize;
                state[self.tail_entry(period - 1)] = state[self.tail_entry(period)];
                (state[PERIOD], state[STAGE], state[MISSING]) = (state[PERIOD] - 1, 0, 0);
            }
        }
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        search.context.spend(30 + self.fill_order.len() + 3 * self.needs.len())?;
        let (period, guess) = (state[PERIOD] as usize, state[GUESS]);
        let (tail, meant) = (state[self.tail_entry(period)], self.least_meant_by(guess));
        if state[STAGE] > 0 {
            if search.would_improve(self.cost(state, meant)) && self.most_demand(state) >= self.needs[period]
            {
                let medium = self.step.ceil_of(guess)..=state[MISSING];
                let has_more = |class: usize| (state[USED + class] as usize) < self.classes[class].len();
                let classes = state[STAGE] as usize - 1..self.classes.len();
                choices.push(Choice::Fill);
                choices.extend(
                    classes
                        .filter(|&class| has_more(class) && medium.contains(&self.length(class)))
                        .map(Choice::Medium),
                );
            }
            return Ok(());
        }
        // The period after this one is complete.
        if self.needs.get(period + 1).is_some_and(|&need| state[DEMAND] < need) || tail < meant {
            return Ok(());
        }
        if period == 0 {
            // Step 5.
            return search.offer(self.cost(state, 0), || self.problem.list_schedule(&self.order(path)));
        }
        let first = self.guesses.partition_point(|&next| next < guess.max(self.least_work[period]));
        let is_promising = |&next: &i64| search.would_improve(self.cost(state, self.least_meant_by(next)));
        let guesses = &self.guesses[first..];
        choices.extend(guesses[..guesses.partition_point(is_promising)].iter().copied().map(Choice::Guess));
        search.context.spend(100 + choices.len()).map_err(Halt::from)
    }
}
