//! P | rm, r_j | sum w_j C_j: a Lagrangian path relaxation, and a dynamic program that it prunes.
//!
//! Cut time into periods at the supply dates and the releases. Two neighbours on a machine that start in
//! the same period can swap, so in some optimal schedule each machine runs each period's jobs in Smith's
//! order. `paths` relaxes such schedules, `pricing` tightens the relaxation, and two searches close the gap
//! that is left: the dynamic program of `labels` under rising `thresholds`, and a branch-and-bound `tree`.

mod axis;
pub mod covers;
mod cuts;
mod heuristics;
mod label;
mod labels;
mod node;
mod paths;
mod pricing;
mod reviews;
mod table;
mod thresholds;
mod tree;
mod volume;

use schedlab_model::Feature::{Machines, Releases, Resources};
use schedlab_model::Objective::{SumC, SumWc};
use schedlab_model::{Problem, Scaled};

use self::axis::Axis;
use self::covers::Covers;
use self::heuristics::{FIRST_BEAM, Heuristics};
use self::labels::Width;
use self::node::Node;
use self::pricing::Pricing;
use self::thresholds::Thresholds;
use self::tree::Tree;
use super::subsets;
use crate::scaled::{horizon, useful_machines};
use crate::search::{Best, Integer, MAX_MEMBERS};
use crate::{Context, Scope, Stop, local_search};

/// Many copies of this few kinds of job defeat branching, and suit the subset program.
const FEW_KINDS: usize = 16;

const SCOPE: Scope = Scope::new(&[SumC, SumWc], &[Machines, Resources, Releases]);

pub fn applies(problem: &Problem) -> bool {
    SCOPE.admits(problem).is_ok() && problem.scaled().is_some_and(has_small_values)
}

fn has_small_values(scaled: &Scaled) -> bool {
    i128::from(horizon(scaled)) * i128::from(scaled.weight.iter().sum::<i64>()) < 1 << 62
}

pub fn solve(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    search(
        model,
        model.scaled.jobs() <= MAX_MEMBERS && useful_machines(model.scaled) <= labels::MAX_MACHINES,
        best,
        context,
    )
}

pub fn solve_by_tree(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    search(model, false, best, context)
}

fn search(
    model: &Integer,
    uses_labels: bool,
    best: &mut Best<i128>,
    context: &mut Context,
) -> Result<(), Stop> {
    let (jobs, twins) = (model.scaled.jobs(), subsets::identical_jobs(model));
    let is_repetitive = jobs > MAX_MEMBERS && twins.iter().filter(|twin| twin.is_none()).count() <= FEW_KINDS;
    let Some(axis) = Axis::new(model, context)?.filter(|_| !is_repetitive) else {
        return subsets::solve(model, best, context);
    };
    let mut heuristics = Heuristics::begin(model, uses_labels, best, context)?;

    let (mut pricing, mut tree) = (Pricing::new(&axis), Tree::new(model, &axis, uses_labels));
    let mut root = Node::root(&axis, best.order());
    root.tighten(&axis);
    for has_begun in [false, true] {
        match has_begun {
            false => pricing.begin(&mut root, best, context)?,
            true => pricing.refine(&mut root, true, best, context)?,
        }
        if !best.is_open()
            || (best.is_aided() && tree.enumerate(&root, Width::Beam(FIRST_BEAM), best, context)?)
        {
            best.close();
            return Ok(());
        }
    }
    if !uses_labels && axis.machines > 1 {
        return subsets::solve(model, best, context);
    }
    let mut thresholds = uses_labels.then(|| Thresholds::new(root.clone(), best));
    tree.split(root.clone(), *best.bound(), &pricing.shares(), best, context)?;

    // The passes are better where the gap is spread over many periods, and the tree where it comes
    // from a few decisions. Whichever has the higher bound gets more of the work.
    let (mut pass_work, mut tree_work) = (0, 0);
    while best.is_open() {
        if thresholds.is_none() && tree.is_overgrown() {
            return subsets::solve(model, best, context);
        }
        let started = context.steps();
        let turn_of_passes =
            |passes: &&mut Thresholds| match tree.bound().is_some_and(|bound| passes.bound >= bound) {
                true => pass_work <= 12 * tree_work,
                false => 3 * pass_work <= tree_work,
            };
        if best.is_aided() && heuristics.are_due(pass_work + tree_work) {
            heuristics.take_turn(model, &root, &mut tree, best, context)?;
        } else if let Some((passes, program)) =
            thresholds.as_mut().filter(turn_of_passes).zip(tree.program.as_mut())
        {
            match passes.pass(program, best, context) {
                Err(Stop::Memory) => thresholds = None,
                ending => ending?,
            }
            pass_work += context.steps() - started;
        } else {
            tree.step(&mut pricing, best, context)?;
            tree_work += context.steps() - started;
        }
    }
    Ok(())
}

/// For jobs of length zero. Where many jobs have the same weight per demand the covers are too
/// many, so the general method keeps a share of the work.
pub fn solve_by_covers(model: &Integer, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let Some(axis) = Axis::new(model, context)? else {
        return subsets::solve(model, best, context);
    };
    local_search::improve(model, best, 2 * (model.scaled.jobs() as u64).pow(3), context)?;
    let (mut pricing, mut root) = (Pricing::new(&axis), Node::root(&axis, best.order()));
    root.tighten(&axis);
    pricing.begin(&mut root, best, context)?;
    pricing.refine(&mut root, false, best, context)?;
    let (mut covers, mut work) = (Covers::new(model, &root), 16 * context.steps());
    while best.is_open() {
        match context.slice(work, |context| covers.solve(best, context)) {
            Err(Stop::Memory) => return solve(model, best, context),
            ending => ending?,
        };
        if best.is_open() {
            context.slice(work / 8, |context| solve(model, best, context))?;
        }
        work = work.saturating_mul(4);
    }
    Ok(())
}
