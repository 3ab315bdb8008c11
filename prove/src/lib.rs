//! The exact worst ratio of a list rule over all instances with a given number of jobs.
//!
//! Fix the rule's order, the order of a reference schedule, and the reason why each job starts when it does. The
//! instances with that pattern form a polyhedron, on which both values are linear. With the rule's value held at 1,
//! a linear program gives the reference's least value, and the least over all patterns is 1 over the supremum.
//!
//! The orders are enumerated, and the other choices are branched on only where a program's optimum needs it. All
//! arithmetic is exact, and a branch is dropped only after its duals have passed a separate check.
//!
//! ```
//! use schedlab_model::Number;
//! use schedlab_prove::{Goal, Quantity, Question, Rule, Source, worst_case};
//!
//! // Graham's bound for LPT on two machines is reached with five jobs.
//! let question = Question {
//!     rule: Rule::ByKey(vec![(Number::from(-1), Quantity::Length)]),
//!     goal: Goal::Makespan,
//!     jobs: 5,
//!     machines: 2,
//!     resources: 0,
//!     supplies: 1,
//!     releases: 1,
//!     beta: Number::ZERO,
//!     lengths: Source::Free,
//!     weights: Source::Fixed(Number::ONE),
//!     demands: Source::Free,
//!     conditions: Vec::new(),
//! };
//! let answer = worst_case(&question, &Number::ONE, &|| false, &mut |_| {});
//! assert_eq!(answer.worst.unwrap().ratio, Number::fraction(7, 6));
//! ```

mod clock;
mod data;
mod duals;
mod linear;
mod list;
mod patterns;
mod question;
mod reference;
mod search;
mod simplex;
mod system;
mod witness;

use std::sync::Arc;

use dashu_ratio::RBig;
use itertools::Itertools;
use rayon::prelude::*;
use schedlab_model::{Instance, Number};

use crate::data::Data;
use crate::linear::{COST, Linear, number, rational};
use crate::patterns::{Behaviour, Order};
pub use crate::question::{
    ClockRule, Condition, Expression, Goal, Inequality, MAX_JOBS, Quantity, Question, Rule, Source,
};
use crate::search::{Cutoff, Search};
use crate::simplex::Vertex;
use crate::system::{Row, System};

/// The most patterns that are searched side by side. They learn of each other's results only afterwards, so that the
/// answer does not depend on the threads.
const BATCH: usize = 128;

/// What a search has found.
#[derive(Debug, Clone)]
pub struct Answer {
    /// The worst that was found, if its ratio reaches the floor.
    pub worst: Option<Worst>,
    /// Whether all patterns were searched. No instance then has a ratio above that of `worst`, or without one, a ratio
    /// that reaches the floor.
    pub is_complete: bool,
    /// How many linear programs were solved.
    pub programs: u64,
    /// The share of the patterns that were searched, from 0 to 1.
    pub share: f64,
}

/// A ratio that instances reach or tend to.
#[derive(Debug, Clone)]
pub struct Worst {
    /// The ratio.
    pub ratio: Number,
    /// Its own ratio is at most 0.01% below that, and above the floor if `ratio` is.
    pub instance: Instance,
}

/// Searches the ratios from `floor` on, which must be positive, on rayon's current pool. The higher the floor, the
/// quicker. `report` hears of the answer so far, many times a second.
pub fn worst_case(
    question: &Question,
    floor: &Number,
    should_stop: &(dyn Fn() -> bool + Sync),
    report: &mut dyn FnMut(&Answer),
) -> Answer {
    let limit = RBig::ONE / rational(floor);
    let mut cutoff = Cutoff::new(&limit, false);
    let mut answer = Answer { worst: None, is_complete: true, programs: 0, share: 0.0 };
    let (total, mut done) = (patterns::count(question), 0);
    let mut patterns = Behaviour::all(question).flat_map(|behaviour| {
        let base = Arc::new(Base::new(question, &behaviour));
        behaviour.references(question.jobs).map(move |reference| (Arc::clone(&base), reference))
    });
    while answer.is_complete {
        // The first batches are small, since they have the weakest cutoff.
        let batch = patterns.by_ref().take((done + 2).min(BATCH)).collect_vec();
        if batch.is_empty() {
            break;
        }
        let search =
            |(base, order): &(Arc<Base>, Order)| base.search(question, order, &cutoff, &limit, should_stop);
        for part in batch.par_iter().with_max_len(1).map(search).collect::<Vec<_>>() {
            answer.programs += part.programs;
            answer.is_complete &= part.is_complete;
            done += usize::from(part.is_complete);
            let is_worse = |new: &Worst| answer.worst.as_ref().is_none_or(|old| new.ratio > old.ratio);
            if let Some(worst) = part.worst.filter(is_worse) {
                cutoff = Cutoff::new(&(RBig::ONE / rational(&worst.ratio)), true);
                answer.worst = Some(worst);
            }
        }
        answer.share = done as f64 / total as f64;
        report(&answer);
    }
    answer
}

/// What a behaviour requires, whatever the reference.
struct Base {
    data: Data,
    system: System,
}

impl Base {
    fn new(question: &Question, behaviour: &Behaviour) -> Self {
        let mut system = System::new();
        let early = behaviour.two_releases.as_ref().map(|two| &two.early[..]);
        let data = Data::new(question, early, &mut system);
        match &question.rule {
            Rule::ByKey(key) => list::require_order(key, question.jobs, &data, &mut system),
            Rule::FromTheBack(key) => list::require_order(key, question.jobs - 1, &data, &mut system),
            Rule::AfterLastSupply => list::require_order(
                &vec![(-Number::ONE, Quantity::Length)],
                question.jobs,
                &data,
                &mut system,
            ),
            Rule::Clock(_) | Rule::BestOfTwo => {
                behaviour
                    .runs
                    .iter()
                    .for_each(|(rule, order)| clock::require(*rule, &data, order, &mut system));
            }
        }
        Self { data, system }
    }

    fn search(
        &self,
        question: &Question,
        reference: &[usize],
        cutoff: &Cutoff,
        limit: &RBig,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Answer {
        let mut own = self.system.extension();
        let deliveries = reference::require(question, &self.data, reference, &mut own);
        if let Rule::ByKey(_) | Rule::FromTheBack(_) | Rule::AfterLastSupply = question.rule {
            list::require_schedule(question, &self.data, &deliveries, &mut own);
        }
        let parts = [&self.system, &own];
        let signs = (COST..own.places).map(|place| Row::new(&Linear::of(place), false)).collect_vec();
        let mut search = Search::new(parts, cutoff.clone(), should_stop);
        let is_complete = search.explore(Vertex::origin(&signs)).is_ok();
        let worst = search.best.map(|solution| Worst {
            ratio: number(&(RBig::ONE / &solution.cost)),
            instance: witness::instance(
                question,
                &self.data,
                &deliveries,
                &witness::point(&solution, parts, limit),
            ),
        });
        Answer { worst, is_complete, programs: search.programs, share: 1.0 }
    }
}
