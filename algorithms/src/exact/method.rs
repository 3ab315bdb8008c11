//! The exact methods: their names, where they apply, and which is tried first.

use schedlab_model::Problem;

use super::carlier::{self, Windows};
use super::deterioration::{preemptive, prefixes};
use super::turns::{Lead, Solver};
use super::{completion, late_jobs, lateness, parallel, sublimation, subsets};
use crate::search::{Best, Deteriorating, Integer, SEQUENCES, Sequencing};
use crate::{Context, NotApplicable, Stop, local_search};

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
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
    Network,
    /// The network method without its dynamic program over sets, as it runs beyond 128 jobs.
    Sublimation,
    LateJobs,
}

pub const METHODS: &[(&str, Option<Method>)] = &[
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
    ("late-jobs", Some(Method::LateJobs)),
];

impl Method {
    pub fn applies(self, problem: &Problem) -> Result<(), NotApplicable> {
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
                "a sum, with small times and costs, and without deterioration, dedicated jobs or jobs of length zero",
            ),
            Self::LateJobs => (
                late_jobs::applies(problem),
                "sum-u or sum-wu on one machine, without releases, later supplies or deterioration",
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

    /// The methods that apply, the most promising first.
    pub fn all_for(problem: &Problem) -> Vec<Self> {
        // Supplies make periods, within which Smith's order is a stronger rule than the network has.
        let sums = match problem.supply_dates().len() > 1 || problem.machines() > 1 {
            true => [Self::Lagrangian, Self::Network],
            false => [Self::Network, Self::Lagrangian],
        };
        let special = [
            Self::LateJobs,
            Self::Carlier,
            Self::Periods,
            Self::Packing,
            Self::Preemptive,
            Self::Prefixes,
            Self::Covers,
        ];
        let methods = special.into_iter().chain(sums).chain([Self::Subsets]);
        methods.filter(|method| method.applies(problem).is_ok()).collect()
    }

    pub fn lead(self, jobs: usize) -> Lead {
        match self {
            Self::Periods => Lead::InRounds,
            Self::Carlier | Self::Packing | Self::Covers | Self::LateJobs => Lead::FirstAndLast,
            _ if jobs <= 64 => Lead::FirstAndLast,
            _ => Lead::Last,
        }
    }

    pub fn for_integers<'a>(self) -> Solver<Integer<'a>> {
        let solve: fn(&Integer, &mut Best<i128>, &mut Context) -> Result<(), Stop> = match self {
            Self::Subsets => with_subsets,
            Self::Periods => with_periods,
            Self::Carlier => with_carlier,
            Self::Packing => parallel::solve,
            Self::Lagrangian => completion::solve,
            Self::Tree => completion::solve_by_tree,
            Self::Covers => completion::solve_by_covers,
            Self::Network => sublimation::solve_with_sets,
            Self::Sublimation => sublimation::solve,
            Self::LateJobs => late_jobs::solve,
            Self::Preemptive => with_preemptive,
            Self::Prefixes => unreachable!("it applies only under deterioration"),
        };
        solve
    }

    pub fn for_deterioration<'a>(self) -> Solver<Deteriorating<'a>> {
        match self {
            Self::Preemptive => |model, best, context| preemptive::solve(model, best, context),
            Self::Prefixes => |model, best, context| prefixes::solve(model, best, context),
            _ => subsets::solve,
        }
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

/// Without deterioration the method still counts in the user's units.
fn with_preemptive(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let exact = Deteriorating::new(model.problem(), context)?;
    let (value, bound) = (model.in_user_units(best.value()), model.in_user_units(best.bound()));
    let mut own = Best::from_parts(best.order().to_vec(), value, bound);
    let rules = if best.is_aided() { own.try_rules(&exact, context) } else { Ok(()) };
    let ending = rules.and(own.find_bound(&exact, context));
    let ending = ending
        .and_then(|()| if own.is_open() { preemptive::solve(&exact, &mut own, context) } else { Ok(()) });
    best.offer(own.order(), model.evaluate(own.order()));
    if !own.is_open() {
        best.close();
    }
    (own.bound() / model.in_user_units(&1))
        .ceil()
        .to_i64()
        .into_iter()
        .for_each(|bound| best.raise(bound.into()));
    ending
}
