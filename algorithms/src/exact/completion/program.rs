//! The dynamic program that suits the number of machines.

use super::axis::Axis;
use super::labels::{Labels, Width};
use super::loads::Loads;
use super::node::Node;
use super::table::{Fees, Table};
use crate::exact::subsets::identical_jobs;
use crate::search::{Best, Integer};
use crate::{Context, Stop};

pub struct Program<'a> {
    model: &'a Integer<'a>,
    axis: &'a Axis<'a>,
    twins: Vec<Option<usize>>,
    table: Table,
}

impl<'a> Program<'a> {
    pub fn new(model: &'a Integer<'a>, axis: &'a Axis<'a>) -> Self {
        Self { model, axis, twins: identical_jobs(model), table: Table::default() }
    }

    /// Offers the best schedule of a node that it finds within the threshold. True if there is no better one.
    pub fn pass(
        &mut self,
        node: &Node,
        threshold: i128,
        width: Width,
        best: &mut Best<i128>,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (axis, fees) = (self.axis, &Fees::new(self.axis, node));
        self.table.fill(axis, node, fees, true, context)?;
        match axis.machines {
            1 => {
                Labels::new(axis, node, fees, &self.table, &self.twins).pass(threshold, width, best, context)
            }
            _ => Loads { model: self.model, axis, node, fees, table: &self.table }
                .pass(threshold, width, best, context),
        }
    }
}
