//! A PTAS for 1 | rm = 1, p_j = w_j, q = const | sum w_j C_j (Györgyi and Kis, section 6, Theorem 5).
//! With D = 1 + eps/q^2 it makes (log_D P)^(q-1) n^O(q^3/eps) guesses. Ties go to the lower job
//! number, and among candidates to the first.
//!
//! From the last supply back it guesses the work that starts from each date on, and the medium jobs
//! of that period. Small jobs of the highest demand per length make up the rest.
//!
//! The paper states 1 + O(eps). Its constants come to 1 + 12 eps (1 + 6 eps/q)(q - 1)/q, for a small
//! eps and q >= 3. For any eps and q, the sum of its inequalities (4) puts the work after each date
//! within R = 1 + (q - 1)(D^2 - 1) of an optimal schedule's. Stretching time by R then shows the factor
//! R^2, which is the smaller one up to eps = q^2. A run reports the larger.
//!
//! Departures from the print (the preprint):
//!
//! - The guesses go up to the first power of D that is at least P. As printed they stay below P, and
//!   at eps = 1 no candidate is feasible for 11 jobs (p, a) = (4, 3) with supplies of 1, 1 and 31 at 0,
//!   1 and 1000.
//! - Where it allows any order, the jobs run by rising demand per length.
//! - Jobs of length zero weigh nothing, and go last.

mod bound;
mod choices;
mod periods;
mod powers;
mod relaxation;

use schedlab_model::Feature::Resources;
use schedlab_model::Objective::{SumC, SumWc};
use schedlab_model::{Number, Parameter, Problem};

use self::periods::Periods;
use super::accuracy::Accuracy;
use super::search::{Halt, Search};
use super::{CERTIFY, PRUNE, Scheme};
use crate::setting::{Field, Setting, needs_plain_with_one_resource};
use crate::{Entry, NotApplicable, Scope};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1", "work is guessed in powers of 1 + eps/q^2; at most 100"), CERTIFY, PRUNE];

const SCOPE: Scope = Scope::new(&[SumWc, SumC], &[Resources])
    .needing(&[needs_plain_with_one_resource, needs_proportional_weights]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "weighted-ptas",
        source: "Györgyi and Kis, Theorem 5",
        parameters: PARAMETERS,
        read: Accuracy::read_large,
        scope: SCOPE,
        factor,
        search,
    };
    scheme
        .entry()
        .summary("guesses the work after each supply and its medium jobs, and fills up with small ones")
        .applies_to("sum-wc on one machine with one resource, w proportional to p and no releases")
        .guarantees("1 + 12 eps (1 + 6 eps/q)(q - 1)/q for eps up to q^2")
}

fn needs_proportional_weights(problem: &Problem) -> Result<(), NotApplicable> {
    NotApplicable::unless(problem.are_proportional(Field::Length, Field::Weight), "w proportional to p")
}

fn factor(problem: &Problem, eps: Accuracy) -> Number {
    let q = problem.supply_dates().len();
    let (later, per_date) = (Number::from(q - 1), eps.over(q));
    let printed = Number::ONE + Number::from(12) * per_date.value() * per_date.one_plus(6) * &later;
    let stretch = Number::ONE + later * (eps.over(q * q).one_plus(1).pow(2) - Number::ONE);
    printed.max(stretch.pow(2))
}

fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let mut periods = Periods::new(problem, eps, search)?;
    if search.prunes && !periods.is_exhaustive {
        return periods.run_beside_relaxation(search);
    }
    periods.run(u64::MAX, search).map(drop)
}
