//! `exact`: the reference for every problem. Its methods take turns, and at any limit it returns its best
//! schedule and a valid bound. `docs/exact-methods.md` explains the methods.

mod bundle;
mod carlier;
mod completion;
mod deterioration;
mod late_jobs;
mod lateness;
mod method;
mod parallel;
mod sublimation;
mod subsets;
mod turns;

use schedlab_model::{Arguments, Parameter, Problem};

use self::method::{METHODS, Method};
use self::turns::{Solver, take_turns};
use crate::search::{Deteriorating, Integer, Sequencing, search};
use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Stop};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "method",
        "auto",
        "auto, subsets, periods, carlier, packing, lagrangian, tree, network, sublimation, late-jobs, covers, preemptive or prefixes",
    ),
    Parameter::new("heuristics", "true", "false leaves the method without greedy starts and local search"),
];

pub fn entry() -> Entry {
    let build = |arguments: &Arguments| {
        let is_aided = arguments.choice("heuristics", &[("true", true), ("false", false)])?;
        Ok(Exact { method: arguments.choice("method", METHODS)?, is_aided })
    };
    Entry::with_parameters("exact", PARAMETERS, build)
        .summary("the best exact method for the problem; at a limit, its best schedule and bound")
        .source("schedlab")
        .applies_to("every instance")
        .guarantees("optimal unless a limit stops it")
        .slow()
}

struct Exact {
    /// `None` chooses by the problem.
    method: Option<Method>,
    is_aided: bool,
}

impl Algorithm for Exact {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        // The most general method is always among those that take turns.
        self.method.unwrap_or(Method::Subsets).applies(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        match problem.deteriorates() {
            true => {
                self.search(problem, Deteriorating::new(problem, context), Method::for_deterioration, context)
            }
            false => self.search(problem, Integer::new(problem, context), Method::for_integers, context),
        }
    }
}

impl Exact {
    fn search<M: Sequencing>(
        &self,
        problem: &Problem,
        model: Result<M, Stop>,
        solver: fn(Method) -> Solver<M>,
        context: &mut Context,
    ) -> Outcome {
        search(problem, model, self.is_aided, context, |model, best, context| {
            // A run that is stopped among the rules still gets what bound it can.
            best.try_rules(model, context).and(best.find_bound(model, context))?;
            if !best.is_open() {
                return Ok(());
            }
            context.spend(0)?;
            let methods = self.method.map_or_else(|| Method::all_for(problem), |method| vec![method]);
            let solvers = methods.iter().copied().map(solver).collect();
            take_turns(solvers, methods[0].lead(model.jobs()), model, best, context)
        })
    }
}
