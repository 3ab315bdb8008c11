//! For P | rm | Cmax: solve P | | Cmax, and start the whole schedule at the last supply date
//! (Györgyi's thesis, Remark 6.2.40). O(n log n); ties go to the lower job and machine number.
//!
//! Since u_q is at most the optimum, the factor is 1 plus that of the routine for P | | Cmax. The
//! remark takes a PTAS, as `after-last-supply-ptas` does. This rule takes LPT, with Graham's factor
//! 4/3 - 1/(3m). Releases, which the remark does not have, delay the start in the same way.

use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{MachineQueue, Number, Placement, Problem, Schedule};

use super::lpt;
use crate::scaled::last_event;
use crate::setting::integers;
use crate::{Algorithm, Context, Entry, Guarantee, NotApplicable, Outcome, Scope};

const SCOPE: Scope = Scope::new(&[Cmax], &[Machines, Resources, Releases, DedicatedJobs]);

pub fn entry() -> Entry {
    Entry::new("after-last-supply", AfterLastSupply)
        .summary("waits for the last supply, then runs LPT")
        .source("Györgyi's thesis, Remark 6.2.40")
        .applies_to("cmax without deterioration")
        .guarantees("7/3 - 1/(3m) without releases and dedicated jobs")
}

#[derive(Clone)]
struct AfterLastSupply;

impl Algorithm for AfterLastSupply {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        SCOPE.admits(problem)
    }

    fn run(&self, problem: &Problem, _: &mut Context) -> Outcome {
        let scaled = integers(problem);
        let factor = Number::fraction(7, 3) - Number::fraction(1, 3 * scaled.machines as i64);
        let holds = problem.has_only(&[Machines, Resources]);
        let guarantee = holds.then(|| Guarantee::new(factor, "Györgyi's thesis, Remark 6.2.40, with LPT"));
        Outcome::new(schedule(problem)).with_guarantee(guarantee)
    }
}

pub fn schedule(problem: &Problem) -> Schedule {
    let scaled = integers(problem);
    let mut machines = MachineQueue::new(scaled.machines, last_event(scaled));
    let place = |job: usize| {
        let (start, machine) = machines.run(scaled.dedicated(job), 0, scaled.processing[job]);
        Placement::new(job, machine, scaled.time(start))
    };
    lpt::order(problem).into_iter().map(place).collect()
}
