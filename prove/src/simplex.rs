//! The lexicographic dual simplex method, in integers.
//!
//! It minimises the cost, then the next variable, and so on, which rules out cycling. A strict row is read as
//! "at least ε", for an ε > 0 that is smaller than any number that matters. So a vertex is `point + ε drift`, and a set
//! of rows with an empty interior is found to be empty. All vectors have one denominator, the determinant of the basis,
//! which makes each division exact (Edmonds, Bareiss).

use std::cmp::Ordering;

use dashu_base::Signed;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::duals::is_contradiction;
use crate::linear::{CONSTANT, COST};
use crate::system::Row;

/// The least point that meets the rows of its edges. It may break others.
#[derive(Clone)]
pub struct Vertex<'a> {
    /// Its constant is the denominator.
    point: Vec<IBig>,
    drift: Vec<IBig>,
    edges: Vec<Edge<'a>>,
}

/// The way to leave one tight row, and to keep the others tight. Its first entry other than 0 is positive.
#[derive(Clone)]
struct Edge<'a> {
    row: &'a Row,
    direction: Vec<IBig>,
}

/// The rows have no common point, and that has been checked by their duals.
pub struct Empty;

impl<'a> Vertex<'a> {
    /// All variables at 0. `signs` has the row "at least 0" of each variable.
    pub fn origin(signs: &'a [Row]) -> Self {
        let zeros = || vec![IBig::ZERO; signs.len() + 1];
        let unit = |place: usize| {
            let mut vector = zeros();
            vector[place] = IBig::ONE;
            vector
        };
        let edges = signs.iter().map(|row| Edge { row, direction: unit(row.terms[0].0) }).collect();
        Self { point: unit(CONSTANT), drift: zeros(), edges }
    }

    fn denominator(&self) -> &IBig {
        &self.point[CONSTANT]
    }

    fn drift_of(&self, row: &Row) -> IBig {
        row.times(&self.drift) - self.denominator() * u8::from(row.is_strict)
    }

    pub fn breaks(&self, row: &Row) -> bool {
        let value = row.times(&self.point);
        if value.is_zero() { self.drift_of(row).is_negative() } else { value.is_negative() }
    }

    /// Whether it is one of the rows that define the vertex.
    pub fn rests_on(&self, row: &Row) -> bool {
        self.edges.iter().any(|edge| std::ptr::eq(edge.row, row))
    }

    /// Moves to the least point that also meets a row which it breaks.
    pub fn meet(&mut self, row: &'a Row) -> Result<(), Empty> {
        let slopes = self.slopes(row);
        let rising = (0..slopes.len()).filter(|&edge| slopes[edge] > IBig::ZERO);
        let by_price = |&left: &usize, &right: &usize| {
            let entries = self.edges[left].direction.iter().zip(&self.edges[right].direction);
            let mut orders = entries.map(|(own, other)| (own * &slopes[right]).cmp(&(other * &slopes[left])));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let Some(cheapest) = rising.min_by(by_price) else { return Err(self.refute(row, slopes)) };

        let along = std::mem::take(&mut self.edges[cheapest].direction);
        let (pivot, denominator) = (&slopes[cheapest], self.denominator().clone());
        let eliminate = |vector: &mut [IBig], value: &IBig| {
            if value.is_zero() && *pivot == denominator {
                return;
            }
            for (entry, step) in vector.iter_mut().zip(&along) {
                if !step.is_zero() && !value.is_zero() {
                    *entry = (&*entry * pivot - value * step) / &denominator;
                } else if !entry.is_zero() {
                    *entry = &*entry * pivot / &denominator;
                }
            }
        };
        let (value, drift) = (row.times(&self.point), self.drift_of(row));
        eliminate(&mut self.point, &value);
        eliminate(&mut self.drift, &drift);
        self.edges.iter_mut().zip(&slopes).for_each(|(edge, slope)| eliminate(&mut edge.direction, slope));
        self.edges[cheapest] = Edge { row, direction: along };
        Ok(())
    }

    /// For an upper limit on the cost that it breaks. No edge lowers the cost.
    pub fn beyond(&self, limit: &Row) -> Empty {
        self.refute(limit, self.slopes(limit))
    }

    fn slopes(&self, row: &Row) -> Vec<IBig> {
        self.edges.iter().map(|edge| row.times(&edge.direction)).collect()
    }

    /// No edge leads towards the row, so its slopes are the duals of a contradiction.
    fn refute(&self, row: &Row, slopes: Vec<IBig>) -> Empty {
        let tight = self.edges.iter().zip(slopes).map(|(edge, slope)| (edge.row, -slope));
        let duals = tight.chain([(row, self.denominator().clone())]);
        assert!(is_contradiction(duals, self.point.len()), "the duals of an empty program do not add up");
        Empty
    }

    /// As ε tends to 0.
    pub fn cost(&self) -> RBig {
        RBig::from_parts_signed(self.point[COST].clone(), self.denominator().clone())
    }

    /// The parts without and with ε.
    pub fn coordinates(&self) -> [Vec<RBig>; 2] {
        let exact = |entry: &IBig| RBig::from_parts_signed(entry.clone(), self.denominator().clone());
        [&self.point, &self.drift].map(|vector| vector.iter().map(exact).collect())
    }

    pub fn estimate(&self) -> Vec<f64> {
        let denominator = self.denominator().to_f64().value();
        self.point.iter().map(|entry| entry.to_f64().value() / denominator).collect()
    }
}
