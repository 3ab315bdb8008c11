//! What the linear programs of Algorithms 4 and 5 of the thesis share: a column for each small job
//! and early point, the rows of the resources, and a table of the programs solved so far.

use std::collections::HashMap;
use std::rc::Rc;

use schedlab_model::Parameter;

use super::enumeration::may_remember;
use super::loads::Loads;
use super::{CERTIFY, PRUNE};
use crate::relaxation::{Column, Program, Rounded};
use crate::{Context, Stop};

pub const PARAMETERS: &[Parameter] = &[
    Parameter::new("eps", "1/3", "a job is big from eps^2 of all work on; lowered to some 1/k"),
    CERTIFY,
    PRUNE,
];

/// Splits small jobs into those that are worth starting before the horizon, and the others.
pub fn split_by_release(loads: &Loads, small: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let scaled = loads.scaled;
    let is_early = |&&job: &&usize| {
        scaled.processing[job] > 0 && loads.timeline.first_point(scaled, job) < loads.timeline.last()
    };
    small.iter().partition(is_early)
}

/// The number of rows (6.9) or (6.16). They come first, in the order of [`Loads::residual`].
pub fn resource_rows(loads: &Loads) -> usize {
    loads.timeline.last() * loads.scaled.resources
}

/// The column of a job at a point, with its entries in the rows of the resources.
pub fn column(loads: &Loads, job: usize, point: usize, profit: i64) -> Column {
    let rows = point * loads.scaled.resources..resource_rows(loads);
    let entries = rows.zip(loads.scaled.demand(job).iter().cycle()).filter(|&(_, &demand)| demand > 0);
    Column { profit: profit.into(), entries: entries.map(|(row, &demand)| (row, demand.into())).collect() }
}

/// A program that is solved for many right-hand sides.
pub struct CachedProgram {
    program: Program,
    solved: HashMap<Vec<i128>, Rc<Rounded>>,
}

impl CachedProgram {
    pub fn new(program: Program) -> Self {
        Self { program, solved: HashMap::new() }
    }

    /// As [`Program::round`]. `is_close` may depend on the limits, but on nothing else that varies.
    pub fn round(
        &mut self,
        limits: Vec<i128>,
        context: &mut Context,
        is_close: impl Fn(&Rounded) -> bool,
    ) -> Result<Rc<Rounded>, Stop> {
        context.spend(30 + 4 * limits.len())?;
        if let Some(rounded) = self.solved.get(&limits) {
            return Ok(rounded.clone());
        }
        let rounded = Rc::new(self.program.round(&limits, context, is_close)?);
        let bytes = 250 + size_of_val(&limits[..]) + 3 * size_of_val(&rounded.chosen[..]);
        if may_remember((self.solved.len() + 1) * bytes, context) {
            self.solved.insert(limits, rounded.clone());
        }
        Ok(rounded)
    }
}
