//! A PTAS for 1 | rm = 1, p_j = 0, q = const | sum w_j C_j (Bérczi, Király and Omlor, Algorithm 2,
//! Theorem 5), with the factor 1 + q/k. O(n^((q-1)k)) guesses of O(qn) each. Ties go to the lower job
//! number, and among candidates to the first.
//!
//! It guesses the k heaviest jobs of each date after 0. From the last date back, it then adds jobs of
//! the least weight per demand, no heavier than the lightest of some full guess, until the need is met.
//!
//! How the print (arXiv v1) is read:
//!
//! - It asks for a feasible schedule, so candidates that miss a need are dropped.
//! - The guessed jobs of all dates are withheld from the greedy step, which runs at every date.
//!
//! A guess is skipped if a fractional cover shows that it cannot beat the best candidate, or if it takes
//! a job and leaves an equal one of a lower number.

use std::cmp::{Ordering, Reverse};

use schedlab_model::{MAX_JOBS, Number, Parameter, Problem};

use super::enumeration::{Guesses, enumerate};
use super::search::{Halt, Search};
use super::zero_length::{APPLIES_TO, Need, SCOPE, demands, needs, offer_dates};
use super::{CERTIFY, PRUNE, Scheme};
use crate::arithmetic::portion;
use crate::knapsack::efficiency::twins;
use crate::order::{by_efficiency, sorting_work};
use crate::setting::integers;
use crate::{Context, Entry, Stop};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("k", "2", "the jobs that are guessed for each date"), CERTIFY, PRUNE];

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "zero-ptas-few-supplies",
        source: "Bérczi, Király and Omlor, Theorem 5",
        parameters: PARAMETERS,
        read: |arguments| arguments.count("k", 1..=MAX_JOBS),
        scope: SCOPE,
        factor: |problem, k| Number::ONE + Number::from(problem.supply_dates().len()) / Number::from(k),
        search,
    };
    scheme
        .entry()
        .summary("guesses the k heaviest jobs of each date, and meets the rest of its need greedily")
        .applies_to(APPLIES_TO)
        .guarantees("1 + q/k")
}

fn search(problem: &Problem, k: usize, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let part = Part { weights: &scaled.weight, demands: &demands(scaled), needs: &needs(scaled) };
    part.solve(k, search, |dates, search| offer_dates(scaled, dates, search))
}

/// An instance, or the part of one that `zero-ptas` has left.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub weights: &'a [i64],
    /// A job without demand stays at date 0.
    pub demands: &'a [i64],
    /// The latest first.
    pub needs: &'a [Need],
}

impl Part<'_> {
    /// Algorithm 2. It passes `found` the dates of each candidate that is the best so far.
    pub fn solve(
        self,
        k: usize,
        search: &mut Search,
        found: impl FnMut(&[i64], &mut Search) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Self { weights, demands, .. } = self;
        search.context.spend(sorting_work(weights.len()))?;
        let economical = by_efficiency((0..weights.len()).filter(|&job| demands[job] > 0), |job| {
            (demands[job], weights[job])
        });
        let twins = twins(weights.len(), &economical, |job| (weights[job], demands[job]));
        let dates = vec![0; weights.len()];
        enumerate(
            &mut Subpartitions { part: self, k, economical, twins, dates, best: None, found },
            Vec::new(),
            search,
        )
    }
}

struct Subpartitions<'a, F> {
    part: Part<'a>,
    k: usize,
    /// The jobs with a demand, by rising weight per demand.
    economical: Vec<usize>,
    twins: Vec<Option<usize>>,
    /// The date of each job in the guess at hand, and 0 if it has none.
    dates: Vec<i64>,
    best: Option<i128>,
    found: F,
}

/// What the guesses of a date and the later ones come to.
#[derive(Clone, Copy, Default)]
struct Guessed {
    weight: i64,
    demand: i64,
    /// The threshold W.
    threshold: i64,
}

impl<F> Subpartitions<'_, F> {
    fn free_jobs(&self, threshold: Option<i64>) -> impl Iterator<Item = usize> {
        let is_free = move |&job: &usize| {
            self.dates[job] == 0 && threshold.is_none_or(|most| self.part.weights[job] <= most)
        };
        self.economical.iter().copied().filter(is_free)
    }

    /// The least weight that the jobs from a date on can have, or `None` if they miss its need.
    fn least_weight(&self, need: Need, guessed: Guessed, threshold: Option<i64>) -> Option<i64> {
        let (mut weight, mut missing, mut jobs) =
            (guessed.weight, need.demand - guessed.demand, self.free_jobs(threshold));
        while missing > 0 {
            let job = jobs.next()?;
            (weight, missing) = (weight + self.part.weights[job], missing - self.part.demands[job]);
            if missing < 0 {
                weight -= portion(self.part.weights[job], -missing, self.part.demands[job]);
            }
        }
        Some(weight)
    }

    /// Steps 10 to 16 for a complete guess that can meet every need. Returns the cost.
    fn fill(&mut self, guessed: &[Guessed], context: &mut Context) -> Result<i128, Stop> {
        let mut added = 0;
        for (need, guessed) in self.part.needs.iter().zip(guessed) {
            context.pace(self.economical.len() / 4)?;
            for &job in &self.economical {
                if guessed.demand + added < need.demand
                    && self.dates[job] == 0
                    && self.part.weights[job] <= guessed.threshold
                {
                    (self.dates[job], added) = (need.date, added + self.part.demands[job]);
                }
            }
        }
        let cost = |&job: &usize| i128::from(self.dates[job]) * i128::from(self.part.weights[job]);
        Ok(self.economical.iter().map(cost).sum())
    }
}

impl<F: FnMut(&[i64], &mut Search) -> Result<(), Halt>> Guesses for Subpartitions<'_, F> {
    /// One more job for the date at hand, no heavier than its others, or `None` for the date before it.
    type Choice = Option<usize>;

    fn key_length(&self, _: usize) -> Option<usize> {
        None
    }

    fn apply(&self, _: &mut [i64], _: Self::Choice) {}

    fn visit(
        &mut self,
        _: &[i64],
        path: &[Self::Choice],
        choices: &mut Vec<Self::Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let Part { weights, demands, needs } = self.part;
        // A pass over the jobs for each need. With many of both that takes minutes, so each is paid as it comes.
        let pass_work = 4 + weights.len() / 4;
        search.context.spend(20 + 2 * pass_work)?;
        // Steps 2 to 9. The last set is that of the open date, if there is one.
        self.dates.fill(0);
        let (mut sums, mut guessed, mut open) = (Guessed::default(), Vec::new(), &[][..]);
        for (set, need) in path.split(Option::is_none).zip(needs) {
            for &job in set.iter().flatten() {
                self.dates[job] = need.date;
                (sums.weight, sums.demand) = (sums.weight + weights[job], sums.demand + demands[job]);
            }
            if let Some(&Some(lightest)) = set.get(self.k - 1) {
                sums.threshold = sums.threshold.max(weights[lightest]);
            }
            guessed.push(sums);
            open = set;
        }
        let closed = path.iter().filter(|choice| choice.is_none()).count();
        let last = open.last().copied().flatten();

        let (mut bound, mut weight) = (0, 0);
        // Without prunes only a complete guess is looked at, since it may miss a need.
        let bounded = if search.prunes || closed == needs.len() { needs } else { &[] };
        for (index, &need) in bounded.iter().enumerate() {
            search.context.spend(pass_work)?;
            let sums = guessed.get(index).copied().unwrap_or(sums);
            let threshold = match index.cmp(&closed) {
                Ordering::Less => Some(sums.threshold),
                Ordering::Equal => last.map(|last| sums.threshold.max(weights[last])),
                Ordering::Greater => None,
            };
            let Some(least) = self.least_weight(need, sums, threshold) else {
                // Every guess costs the same.
                return (index + 1..needs.len()).try_for_each(|_| Ok(search.context.spend(pass_work)?));
            };
            weight = least.max(weight);
            bound += i128::from(weight)
                * i128::from(need.date - needs.get(index + 1).map_or(0, |before| before.date));
        }
        if search.prunes && self.best.is_some_and(|best| bound >= best) {
            return Ok(());
        }
        if closed == needs.len() {
            let cost = self.fill(&guessed, search.context)?;
            if self.best.is_none_or(|best| cost < best) {
                self.best = Some(cost);
                (self.found)(&self.dates, search)?;
            }
            return Ok(());
        }

        // Step 1.
        let may_follow = |&job: &usize| {
            let rank = |job: usize| (Reverse(weights[job]), job);
            last.is_none_or(|last| rank(job) > rank(last))
                && self.twins[job].is_none_or(|twin| !search.prunes || self.dates[twin] > 0)
        };
        choices.push(None);
        if open.len() < self.k {
            choices.extend(self.free_jobs(None).filter(may_follow).map(Some));
        }
        Ok(())
    }
}
