//! The least cost of one pattern, by branching on the clauses that a vertex breaks.

use dashu_ratio::RBig;

use crate::linear::{CONSTANT, COST, Linear};
use crate::simplex::{Empty, Vertex};
use crate::system::{Case, Clause, Row, System};

/// An estimate beyond this is taken at its word, but only to choose a row or a clause.
const CLEARLY: f64 = 1e-9;

/// The caller has asked for an end.
pub struct Stopped;

/// The costs that are still of interest.
#[derive(Clone)]
pub struct Cutoff(Row);

impl Cutoff {
    pub fn new(cost: &RBig, is_strict: bool) -> Self {
        Self(Row::new(&(&(&Linear::of(CONSTANT) * cost) - &Linear::of(COST)), is_strict))
    }
}

/// A point that meets a whole system: the parts without and with ε.
pub struct Solution {
    pub cost: RBig,
    pub coordinates: [Vec<RBig>; 2],
}

pub struct Search<'a> {
    /// Those of the system, and then those of the cases that have been chosen.
    rows: Vec<&'a Row>,
    /// Those of which no case has been chosen.
    clauses: Vec<&'a Clause>,
    cutoff: Cutoff,
    should_stop: &'a (dyn Fn() -> bool + Sync),
    pub best: Option<Solution>,
    pub programs: u64,
}

impl<'a> Search<'a> {
    pub fn new(parts: [&'a System; 2], cutoff: Cutoff, should_stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let rows = parts.iter().flat_map(|part| &part.rows).collect();
        let clauses = parts.iter().flat_map(|part| &part.clauses).collect();
        Self { rows, clauses, cutoff, should_stop, best: None, programs: 0 }
    }

    /// Afterwards no point of the rows and clauses is within the cutoff.
    pub fn explore(&mut self, mut vertex: Vertex<'a>) -> Result<(), Stopped> {
        if (self.should_stop)() {
            return Err(Stopped);
        }
        self.programs += 1;
        let clause = loop {
            let Ok(point) = self.solve(&mut vertex) else { return Ok(()) };
            if let Some(clause) = self.clearly_broken_clause(&point) {
                break clause;
            }
            if let Some(row) = self.rows.iter().find(|row| vertex.breaks(row)) {
                let Ok(()) = vertex.meet(row) else { return Ok(()) };
                continue;
            }
            let is_broken = |case: &Case| case.rows.iter().any(|row| vertex.breaks(row));
            if let Some(clause) = self.clauses.iter().position(|clause| clause.iter().all(is_broken)) {
                break clause;
            }
            // The next round shows by duals that nothing here is better.
            let cost = vertex.cost();
            self.cutoff = Cutoff::new(&cost, true);
            self.best = Some(Solution { cost, coordinates: vertex.coordinates() });
        };

        let (cases, rows) = (self.clauses.remove(clause), self.rows.len());
        for case in cases {
            let before = self.rows.len();
            self.rows.extend(&case.rows);
            self.explore(vertex.clone())?;
            self.rows.truncate(before);
            self.rows.extend(&case.opposite);
        }
        self.rows.truncate(rows);
        self.clauses.insert(clause, cases);
        Ok(())
    }

    /// Moves the vertex until it seems to meet all rows, and returns it in floats.
    fn solve(&self, vertex: &mut Vertex<'a>) -> Result<Vec<f64>, Empty> {
        loop {
            if vertex.breaks(&self.cutoff.0) {
                return Err(vertex.beyond(&self.cutoff.0));
            }
            let point = vertex.estimate();
            let estimates = self.rows.iter().map(|&row| (row.estimate(&point), row));
            let mut doubtful: Vec<_> = estimates.filter(|(value, _)| *value < CLEARLY).collect();
            doubtful.sort_by(|left, right| left.0.total_cmp(&right.0));
            match doubtful.into_iter().find(|(_, row)| !vertex.rests_on(row) && vertex.breaks(row)) {
                Some((_, row)) => vertex.meet(row)?,
                None => return Ok(point),
            }
        }
    }

    /// The clauses of the first jobs come first. That takes fewer programs than branching on the most broken one.
    fn clearly_broken_clause(&self, point: &[f64]) -> Option<usize> {
        let is_broken = |case: &Case| case.rows.iter().any(|row| row.estimate(point) < -CLEARLY);
        self.clauses.iter().position(|clause| clause.iter().all(is_broken))
    }
}
