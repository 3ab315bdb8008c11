//! Separation of the cut classes (C1) to (C4) of Györgyi's thesis, 5.3.2.

use super::model::{LATENESS, Model};
use crate::search::Cut;

/// Less than this, relative to the largest coefficient, may be the LP's own rounding error.
const MIN_VIOLATION: f64 = 1e-4;
/// Of a class, one round adds at most this many cuts: the most violated.
const MAX_CUTS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// (C1): no three jobs precede each other in a cycle.
    Dicycle,
    /// (C2): Queyranne's inequalities, with time running back from the last due date plus Lmax.
    Queyranne,
    /// (C3): a job's successor is late by at least its own length more.
    Pair,
    /// (C4): jobs that start in the same period run in EDD order.
    PeriodOrder,
}

impl Class {
    pub const ALL: [Self; 4] = [Self::Dicycle, Self::Queyranne, Self::Pair, Self::PeriodOrder];

    /// Whether every solution of the program satisfies it. Jobs of length zero that end together can
    /// precede each other in a cycle, which (C1) forbids.
    pub fn keeps_every_solution(self) -> bool {
        matches!(self, Self::Queyranne | Self::Pair)
    }

    /// Its switch in a spec, and its counter.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dicycle => "c1",
            Self::Queyranne => "c2",
            Self::Pair => "c3",
            Self::PeriodOrder => "c4",
        }
    }
}

/// Collects the inequalities that a point violates.
struct Violated<'a> {
    point: &'a [f64],
    cuts: Vec<(f64, Cut)>,
}

impl Violated<'_> {
    /// Keeps `terms >= lower` if the point violates it.
    fn offer(&mut self, terms: &[(usize, f64)], lower: f64) {
        let missing = lower - terms.iter().map(|&(column, value)| value * self.point[column]).sum::<f64>();
        if missing <= MIN_VIOLATION {
            return;
        }
        let violation = missing / terms.iter().map(|(_, value)| value.abs()).fold(1.0, f64::max);
        if violation > MIN_VIOLATION {
            let terms = terms.iter().copied().filter(|&(_, value)| value != 0.0).collect();
            self.cuts.push((violation, Cut { terms, lower }));
        }
    }
}

impl Model<'_> {
    /// The cuts of a class that `point` violates.
    pub fn violated(&self, class: Class, point: &[f64]) -> Vec<Cut> {
        let mut found = Violated { point, cuts: Vec::new() };
        match class {
            Class::Dicycle => self.dicycles(&mut found),
            Class::Queyranne => self.queyranne(&mut found),
            Class::Pair => self.pair_lateness(&mut found),
            Class::PeriodOrder => self.period_order(&mut found),
        }
        found.cuts.sort_by(|left, right| right.0.total_cmp(&left.0));
        found.cuts.into_iter().take(MAX_CUTS).map(|(_, cut)| cut).collect()
    }

    fn dicycles(&self, found: &mut Violated) {
        for (j, k) in self.pairs() {
            for i in 0..j {
                let (ij, jk, ik) = (self.precedes(i, j), self.precedes(j, k), self.precedes(i, k));
                found.offer(&[(ij, -1.0), (jk, -1.0), (ik, 1.0)], -1.0);
                found.offer(&[(ij, 1.0), (jk, 1.0), (ik, -1.0)], 0.0);
            }
        }
    }

    /// Queyranne (1993): the most violated set is a prefix of the jobs in order of completion, which
    /// backwards in time is the order of decreasing start. It is sought for each value of d_max.
    fn queyranne(&self, found: &mut Violated) {
        let point = found.point;
        let length = |j: usize| self.length(j) as f64;
        let start = |j: usize| point[self.completion(j)] - length(j);
        let mut by_start: Vec<_> = (0..self.count()).filter(|&j| self.length(j) > 0).collect();
        by_start.sort_by(|&left, &right| start(right).total_cmp(&start(left)));

        let mut dues: Vec<_> = (0..self.count()).map(|j| self.due(j)).collect();
        dues.dedup();
        for due in dues {
            let eligible: Vec<_> = by_start.iter().copied().filter(|&j| self.due(j) <= due).collect();
            let (mut work, mut violation, mut best) = (0.0, 0.0, (0.0, 0));
            for (before, &j) in eligible.iter().enumerate() {
                work += length(j);
                violation += length(j) * (work - (due as f64 + point[LATENESS] - start(j)));
                if violation > best.0 {
                    best = (violation, before + 1);
                }
            }
            let set = &eligible[..best.1];
            // A set without a job of this due date is violated more at its own d_max.
            if set.iter().any(|&j| self.due(j) == due) {
                let work: f64 = set.iter().map(|&j| length(j)).sum();
                let squares: f64 = set.iter().map(|&j| length(j) * length(j)).sum();
                // Divided by p(S), which keeps the coefficients near 1.
                let mut terms: Vec<_> =
                    set.iter().map(|&j| (self.completion(j), -length(j) / work)).collect();
                terms.push((LATENESS, 1.0));
                found.offer(&terms, (work - squares / work) / 2.0 - due as f64);
            }
        }
    }

    fn pair_lateness(&self, found: &mut Violated) {
        for (i, j) in self.pairs() {
            let gain = (self.length(j) - self.due(j) + self.due(i)) as f64;
            let terms = [(LATENESS, 1.0), (self.completion(i), -1.0), (self.precedes(i, j), -gain)];
            found.offer(&terms, -self.due(i) as f64);
        }
    }

    fn period_order(&self, found: &mut Violated) {
        let mut terms = Vec::new();
        for (_, row) in self.period_order_rows() {
            terms.clear();
            terms.extend(row.map(|(column, value)| (column, value as f64)));
            found.offer(&terms, -1.0);
        }
    }
}

#[cfg(test)]
mod tests;
