//! Linear inequalities, and choices between them.

use dashu_base::{Gcd, Signed};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::linear::{CONSTANT, COST, Linear};

/// That a linear form with whole coefficients is at least 0, or above 0.
#[derive(Debug, Clone)]
pub struct Row {
    pub terms: Vec<(usize, IBig)>,
    pub is_strict: bool,
    /// The coefficients over the largest one. Floats only choose where the search looks first.
    shares: Vec<f64>,
}

pub fn at_most(left: &Linear, right: &Linear) -> Row {
    Row::new(&(right - left), false)
}

pub fn below(left: &Linear, right: &Linear) -> Row {
    Row::new(&(right - left), true)
}

impl Row {
    pub fn new(form: &Linear, is_strict: bool) -> Self {
        let factors = || form.terms().iter().map(|(_, factor)| factor);
        let multiple = factors().fold(UBig::ONE, |multiple, factor| {
            factor.denominator() / (&multiple).gcd(factor.denominator()) * multiple
        });
        let whole = |factor: &RBig| factor.numerator() * (&multiple / factor.denominator());
        let terms: Vec<_> = form.terms().iter().map(|(place, factor)| (*place, whole(factor))).collect();
        let floats = || terms.iter().map(|(_, factor)| factor.to_f64().value());
        let largest = floats().map(f64::abs).fold(0.0, f64::max);
        Self { shares: floats().map(|factor| factor / largest).collect(), terms, is_strict }
    }

    pub fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|(place, factor)| (*place, -factor)).collect(),
            is_strict: !self.is_strict,
            shares: self.shares.iter().map(|share| -share).collect(),
        }
    }

    pub fn times(&self, vector: &[IBig]) -> IBig {
        let terms = self.terms.iter().filter(|(place, _)| !vector[*place].is_zero());
        terms.fold(IBig::ZERO, |sum, (place, factor)| sum + factor * &vector[*place])
    }

    pub fn estimate(&self, point: &[f64]) -> f64 {
        self.terms.iter().zip(&self.shares).map(|((place, _), share)| share * point[*place]).sum()
    }

    pub fn holds_at(&self, point: &[RBig]) -> bool {
        let value = self.terms.iter().fold(RBig::ZERO, |sum, (place, factor)| sum + &point[*place] * factor);
        value > RBig::ZERO || value.is_zero() && !self.is_strict
    }

    fn always_holds(&self) -> bool {
        let has_constant = self.terms.first().is_some_and(|(place, _)| *place == CONSTANT);
        self.terms.iter().all(|(_, factor)| !factor.is_negative()) && (has_constant || !self.is_strict)
    }

    fn never_holds(&self) -> bool {
        self.is_strict && self.terms.iter().all(|(_, factor)| factor.is_negative())
    }
}

/// Rows that hold together.
#[derive(Debug)]
pub struct Case {
    pub rows: Vec<Row>,
    /// The opposite of its row, if it has only one. The later cases of its clause may assume that.
    pub opposite: Option<Row>,
}

/// At least one of its cases holds.
pub type Clause = Vec<Case>;

/// Rows and clauses in variables that are never negative.
#[derive(Debug)]
pub struct System {
    /// The constant and the variables, those of the system that this one extends included.
    pub places: usize,
    pub rows: Vec<Row>,
    pub clauses: Vec<Clause>,
}

impl System {
    pub fn new() -> Self {
        let rows = vec![Row::new(&Linear::of(COST), false)];
        Self { places: COST + 1, rows, clauses: Vec::new() }
    }

    /// For more variables, rows and clauses, which hold together with these.
    pub fn extension(&self) -> Self {
        Self { places: self.places, rows: Vec::new(), clauses: Vec::new() }
    }

    pub fn variable(&mut self) -> Linear {
        let variable = Linear::of(self.places);
        self.places += 1;
        self.rows.push(Row::new(&variable, false));
        variable
    }

    /// Any value from `least` on.
    pub fn from(&mut self, least: &Linear) -> Linear {
        least + &self.variable()
    }

    pub fn require(&mut self, row: Row) {
        if !row.always_holds() {
            self.rows.push(row);
        }
    }

    pub fn require_one(&mut self, cases: impl IntoIterator<Item = Vec<Row>>) {
        let mut clause = Clause::new();
        for mut rows in cases.into_iter().filter(|rows| !rows.iter().any(Row::never_holds)) {
            rows.retain(|row| !row.always_holds());
            let opposite = match &rows[..] {
                [] => return,
                [row] => Some(row.negated()),
                _ => None,
            };
            clause.push(Case { rows, opposite });
        }
        match &mut clause[..] {
            [only] => self.rows.append(&mut only.rows),
            _ => self.clauses.push(clause),
        }
    }

    /// A value that can be the larger of the two, and is never less.
    pub fn at_least(&mut self, first: &Linear, second: &Linear) -> Linear {
        if first.dominates(second) {
            return first.clone();
        }
        if second.dominates(first) {
            return second.clone();
        }
        let value = self.from(second);
        self.require(at_most(first, &value));
        value
    }

    /// The larger of the two.
    pub fn max(&mut self, first: &Linear, second: &Linear) -> Linear {
        let value = self.at_least(first, second);
        self.require_one([first, second].map(|one| vec![at_most(&value, one)]));
        value
    }

    pub fn holds_at(&self, point: &[RBig]) -> bool {
        let hold = |rows: &[Row]| rows.iter().all(|row| row.holds_at(point));
        hold(&self.rows) && self.clauses.iter().all(|clause| clause.iter().any(|case| hold(&case.rows)))
    }
}
