//! A (2 + eps)-approximation for P | rm | Cmax (Györgyi's thesis, Remark 6.2.40): a PTAS for P | | Cmax,
//! whose schedule starts at the last supply date. Both that date and the optimum without resources are
//! at most the optimum.
//!
//! The PTAS is the last step of Algorithm 6, as the remark suggests. It costs m n^O(log(1/eps)/eps), and
//! returns LPT's schedule unless it finds a better one. The rule `after-last-supply` runs LPT alone.

use std::cmp::Reverse;

use schedlab_model::Feature::{Machines, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{MachineQueue, Number, Parameter, Placement, Problem};

use super::accuracy::Accuracy;
use super::last_step::{Backlog, LastStep, Program};
use super::search::{Halt, Search};
use super::{PRUNE, Scheme};
use crate::order::{order_by, sorting_work};
use crate::scaled::{last_supply, useful_machines};
use crate::setting::integers;
use crate::{Entry, Scope};

const PARAMETERS: &[Parameter] = &[Parameter::new("eps", "1/10", "what the factor has above 2"), PRUNE];

const SCOPE: Scope = Scope::new(&[Cmax], &[Machines, Resources]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "after-last-supply-ptas",
        source: "Györgyi's thesis, Remark 6.2.40",
        parameters: PARAMETERS,
        read: Accuracy::read,
        scope: SCOPE,
        factor: |problem, eps| eps.one_plus(1) + Number::from(last_supply(integers(problem)).min(1)),
        search,
    };
    scheme
        .entry()
        .summary("waits for the last supply, then runs a PTAS for parallel machines")
        .applies_to("cmax without releases, dedicated jobs and deterioration")
        .guarantees("2 + eps, and 1 + eps if no job has to wait for a supply")
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    search.context.spend(2 * sorting_work(scaled.jobs()))?;
    let (lengths, opening, ready) =
        (&scaled.processing, last_supply(scaled), vec![0; useful_machines(scaled)]);
    let jobs = order_by(scaled.jobs(), |job| Reverse(lengths[job]));
    let backlog = Backlog { lengths, delivery: &vec![0; jobs.len()], jobs: &jobs };
    let ptas = LastStep::rounded(Program::Configurations, lengths, backlog.bound(&ready), eps);
    ptas.run(backlog, &ready, 0, search, |makespan, chosen, search| {
        let mut machines = MachineQueue::new(ready.len(), opening);
        let place = |(&job, &machine): (&usize, &usize)| {
            Placement::new(job, machine, scaled.time(machines.run(Some(machine), 0, lengths[job]).0))
        };
        search.offer(opening + makespan, || jobs.iter().zip(chosen).map(place).collect())
    })
}
