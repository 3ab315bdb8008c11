//! The approximation schemes, one to a file, and the machinery that they share.

mod accuracy;
pub mod after_last_supply_ptas;
mod big_jobs;
mod certificate;
pub mod dedicated_ptas;
mod early_jobs;
mod enumeration;
pub mod knapsack_fptas;
pub mod knapsack_ptas;
mod last_step;
pub mod lateness_ptas;
mod loads;
pub mod makespan_ptas;
pub mod many_machines_ptas;
pub mod parallel_ptas;
mod partial_schedule;
pub mod proportional_ptas;
mod search;
mod small_jobs;
#[cfg(test)]
mod testing;
mod timeline;
pub mod weighted_fptas;
pub mod weighted_ptas;
pub mod zero_doubling;
mod zero_length;
pub mod zero_ptas;
pub mod zero_ptas_few_supplies;
pub mod zero_unknown_dates;

use schedlab_model::{Arguments, Number, Parameter, ParameterError, Problem};

use self::search::{Halt, Search};
use crate::fallback::rescue;
use crate::setting::integers;
use crate::{Algorithm, Context, Entry, Guarantee, NotApplicable, Outcome, Scope};

const CERTIFY: Parameter =
    Parameter::new("certify", "false", "stop once a lower bound shows that the factor is met");
const PRUNE: Parameter =
    Parameter::new("prune", "true", "skip the guesses that cannot win; false is slower, with the same value");

/// An approximation scheme whose parameter is a `P`.
#[derive(Clone, Copy)]
struct Scheme<P> {
    name: &'static str,
    source: &'static str,
    parameters: &'static [Parameter],
    read: fn(&Arguments) -> Result<P, ParameterError>,
    scope: Scope,
    /// What a complete search proves.
    factor: fn(&Problem, P) -> Number,
    search: fn(&Problem, P, &mut Search) -> Result<(), Halt>,
}

impl<P: Copy + Send + Sync + 'static> Scheme<P> {
    fn entry(self) -> Entry {
        let build = move |arguments: &Arguments| {
            let switch = |parameter: Parameter, absent: bool| match self.parameters.contains(&parameter) {
                true => arguments.choice(parameter.name, &[("false", false), ("true", true)]),
                false => Ok(absent),
            };
            let (certifies, prunes) = (switch(CERTIFY, false)?, switch(PRUNE, true)?);
            Ok(Configured { scheme: self, parameter: (self.read)(arguments)?, certifies, prunes })
        };
        Entry::with_parameters(self.name, self.parameters, build).source(self.source).slow()
    }
}

/// A scheme with values for its parameters.
struct Configured<P> {
    scheme: Scheme<P>,
    parameter: P,
    certifies: bool,
    prunes: bool,
}

impl<P: Copy + Send + Sync> Algorithm for Configured<P> {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        self.scheme.scope.admits(problem)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let factor = (self.scheme.factor)(problem, self.parameter);
        let mut search = Search::new(problem, context);
        search.prunes = self.prunes;
        let ending = if self.certifies { search.stop_within(integers(problem), &factor) } else { Ok(()) };
        let ending = ending.and_then(|()| (self.scheme.search)(problem, self.parameter, &mut search));
        let outcome = search.outcome(ending);
        if outcome.stopped_by.is_some() {
            return rescue(problem, outcome);
        }
        assert!(outcome.schedule.is_some(), "a complete search meets the guess of its proof");
        outcome.with_guarantee(Some(Guarantee::new(factor, self.scheme.source)))
    }
}
