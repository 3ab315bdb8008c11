//! `exact`: the reference for every problem. It picks a method, and at any limit returns its best
//! schedule and a valid bound. `docs/exact.md` explains the methods.

mod bundle;
mod carlier;
mod completion;
mod deterioration;
mod lateness;
mod parallel;
mod sublimation;
mod subsets;

use schedlab_model::{Arguments, Parameter, Problem};

use self::carlier::Windows;
use self::deterioration::{preemptive, prefixes};
use crate::search::{Best, Deteriorating, Integer, SEQUENCES, Sequencing, search};
use crate::{Algorithm, Context, Entry, NotApplicable, Outcome, Stop, local_search};

const PARAMETERS: &[Parameter] = &[
    Parameter::new(
        "method",
        "auto",
        "auto, subsets, periods, carlier, packing, lagrangian, tree, network, sublimation, covers, preemptive or prefixes",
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

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Subsets,
    Periods,
    Carlier,
    Packing,
    Lagrangian,
    /// The Lagrangian method without its dynamic program, as it runs beyond 128 jobs.
    Tree,
    Covers,
    Preemptive,
    Prefixes,
    Sublimation,
    Network,
}

const METHODS: &[(&str, Option<Method>)] = &[
    ("auto", None),
    ("subsets", Some(Method::Subsets)),
    ("periods", Some(Method::Periods)),
    ("carlier", Some(Method::Carlier)),
    ("packing", Some(Method::Packing)),
    ("lagrangian", Some(Method::Lagrangian)),
    ("tree", Some(Method::Tree)),
    ("covers", Some(Method::Covers)),
    ("preemptive", Some(Method::Preemptive)),
    ("prefixes", Some(Method::Prefixes)),
    ("sublimation", Some(Method::Sublimation)),
    ("network", Some(Method::Network)),
];

impl Method {
    fn applies(self, problem: &Problem) -> Result<(), NotApplicable> {
        let (holds, need) = match self {
            Self::Subsets => return SEQUENCES.admits(problem),
            Self::Periods => {
                (lateness::applies(problem), "cmax or lmax on one machine, without deterioration")
            }
            Self::Carlier => (
                carlier::applies(problem),
                "cmax or lmax on one machine, without deterioration or later supplies",
            ),
            Self::Packing => (parallel::applies(problem), "cmax or lmax on several machines"),
            Self::Lagrangian | Self::Tree => (
                completion::applies(problem),
                "sum-c or sum-wc, without deterioration or dedicated jobs and with values below 2^62",
            ),
            Self::Covers => (
                completion::covers::applies(problem),
                "sum-c or sum-wc on one machine, with at most 128 jobs of length zero and no releases",
            ),
            Self::Sublimation | Self::Network => (
                sublimation::applies(problem),
                "a sum on one machine, without deterioration or jobs of length zero, and with small times and costs",
            ),
            Self::Preemptive => (
                preemptive::applies(problem),
                "cmax or sum-c on one machine, with one beta, no resources and at most 2,000 jobs",
            ),
            Self::Prefixes => (
                prefixes::applies(problem),
                "cmax, lmax, sum-c or sum-wc with deterioration, at most 128 jobs, and numbers between 1e-70 and 1e70",
            ),
        };
        NotApplicable::unless(holds, need)
    }

    fn best_for(problem: &Problem) -> Self {
        let candidates = [
            Self::Carlier,
            Self::Periods,
            Self::Packing,
            Self::Preemptive,
            Self::Prefixes,
            Self::Covers,
            Self::Lagrangian,
            Self::Network,
        ];
        candidates.into_iter().find(|method| method.applies(problem).is_ok()).unwrap_or(Self::Subsets)
    }
}

struct Exact {
    /// `None` chooses by the problem.
    method: Option<Method>,
    is_aided: bool,
}

impl Algorithm for Exact {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        // The most general method is the one that `best_for` falls back on.
        self.method.unwrap_or(Method::Subsets).applies(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let solve: Solver = match self.method.unwrap_or_else(|| Method::best_for(problem)) {
            Method::Preemptive => {
                return self.search(
                    problem,
                    Deteriorating::new(problem, context),
                    preemptive::solve,
                    context,
                );
            }
            Method::Prefixes => {
                return self.search(problem, Deteriorating::new(problem, context), prefixes::solve, context);
            }
            Method::Subsets if problem.deteriorates() => {
                return self.search(problem, Deteriorating::new(problem, context), subsets::solve, context);
            }
            Method::Subsets => with_subsets,
            Method::Periods => with_periods,
            Method::Carlier => with_carlier,
            Method::Packing => parallel::solve,
            Method::Lagrangian => completion::solve,
            Method::Sublimation => sublimation::solve,
            Method::Network => sublimation::solve_with_sets,
            Method::Tree => completion::solve_by_tree,
            Method::Covers => completion::solve_by_covers,
        };
        self.search(problem, Integer::new(problem, context), solve, context)
    }
}

/// Closes the best schedule and bound, or improves them until a limit is reached.
type Solver = fn(&Integer, &mut Best<i128>, &mut Context) -> Result<(), Stop>;

impl Exact {
    fn search<M: Sequencing>(
        &self,
        problem: &Problem,
        model: Result<M, Stop>,
        solve: impl FnOnce(&M, &mut Best<M::Cost>, &mut Context) -> Result<(), Stop>,
        context: &mut Context,
    ) -> Outcome {
        search(problem, model, self.is_aided, context, |model, best, context| {
            // A run that is stopped among the rules still gets what bound it can.
            best.try_rules(model, context).and(best.find_bound(model, context))?;
            if best.is_open() { context.spend(0).and_then(|()| solve(model, best, context)) } else { Ok(()) }
        })
    }
}

fn with_periods(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    lateness::solve(model.scaled, best, context, |best, work, context| {
        local_search::improve(model, best, work, context)
    })
}

fn with_carlier(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let windows = Windows { release: model.scaled.release.clone(), due: model.scaled.due.clone() };
    carlier::solve(&model.scaled.processing, &windows, best, context)
}

fn with_subsets(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    if model.scaled.machines > 1 {
        parallel::raise_by_fast_machine(model, best, context)?;
    }
    subsets::solve(model, best, context)
}
