//! Which program is written out for a problem, and in which units.

use std::ops::RangeInclusive;

use schedlab_algorithms::{Context, NotApplicable};
use schedlab_model::{Number, Objective, Problem};

use crate::assignment;
use crate::lateness::model as lateness;
use crate::program::{self, Program};
use crate::solve::Incumbent;

/// Solvers take a difference below about 10^-6, absolute or relative, for none.
const MAX_DISTINCT: i64 = 1_000_000;
const PLAIN_UNITS: RangeInclusive<f64> = 1e-4..=1e4;

/// What the thesis's branch-and-cut knows beyond its program for Lmax. By default, nothing.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strengthening {
    /// All the inequalities (C4), as rows. They keep an optimal solution.
    pub has_period_order: bool,
    /// Lmax is at least one unit of time below the value of `edd-insertion`. If the program then has no
    /// solution, that value is optimal.
    pub has_cutoff: bool,
}

impl Program {
    /// The program whose optimum is that of `problem`: (5.1)-(5.11) with (C5) for Lmax, and
    /// (4.1)-(4.5) or (6.1)-(6.5) for Cmax.
    pub fn new(problem: &Problem) -> Result<Self, NotApplicable> {
        Self::strengthened(problem, Strengthening::default())
    }

    /// As [`Self::new`], with more rows or a cutoff. Only the program for Lmax has those.
    pub fn strengthened(problem: &Problem, strengthening: Strengthening) -> Result<Self, NotApplicable> {
        let program = match problem.objective() {
            Objective::Lmax => lateness_program(problem, strengthening)?,
            objective => {
                let is_plain = strengthening == Strengthening::default();
                NotApplicable::unless(is_plain, "the objective lmax for the rows C4 or the cutoff")?;
                NotApplicable::unless(objective == Objective::Cmax, "the objective cmax or lmax")?;
                assignment::Model::new(assignment::applies(problem)?).program()
            }
        };
        Ok(Self { stock_units: stock_units(problem), ..program })
    }

    /// Why a solver's tolerances may change the optimum of the written program, if they may.
    pub fn warning(&self) -> Option<String> {
        let is_fine = self.magnitude > MAX_DISTINCT || self.time_unit.to_f64() < *PLAIN_UNITS.start();
        is_fine.then(|| {
            "some numbers differ by less than solvers' default tolerances, so their optimum may be off by as much, \
             or may overdraw a stock; hold their schedule to `schedlab check`"
                .to_owned()
        })
    }
}

/// The program for Lmax as it is written out, with (C5).
fn lateness_program(problem: &Problem, strengthening: Strengthening) -> Result<Program, NotApplicable> {
    let scaled = lateness::applies(problem)?;
    if strengthening.has_period_order {
        let [jobs, periods] = [scaled.jobs(), scaled.dates.len()].map(|count| count as u128);
        program::needs_room(lateness::entries(scaled) + 5 * periods * jobs * jobs / 2)?;
    }
    let start = strengthening.has_cutoff.then(|| {
        let schedule = lateness::edd_insertion(problem, &mut Context::default()).schedule;
        Incumbent::new(problem, schedule.expect("a rule without limits has a schedule")).value
    });
    let model = lateness::Model::new(scaled);
    let mut program = model.program(start.map(|start| start - 1), true);
    program.legend.extend(start.map(|start| {
        format!(
            "With the cutoff: if there is no solution, edd-insertion's {} is optimal.",
            scaled.time(start)
        )
    }));
    if strengthening.has_period_order {
        model.add_period_order(&mut program);
    }
    Ok(program)
}

/// The instance's own unit of each resource. Amounts that are tiny or huge in it stay the small integers
/// that they are multiples of: a row may be divided by any number.
fn stock_units(problem: &Problem) -> Vec<Number> {
    let scaled = program::integers(problem);
    let unit = |(resource, &total): (usize, &i64)| {
        let written: Number = problem.jobs().iter().map(|job| job.demand_for(resource)).sum();
        Some(written / Number::from(total.max(1)))
            .filter(|unit| total > MAX_DISTINCT || PLAIN_UNITS.contains(&unit.to_f64()))
            .unwrap_or(Number::ONE)
    };
    scaled.stock(scaled.dates.len() - 1).iter().enumerate().map(unit).collect()
}
