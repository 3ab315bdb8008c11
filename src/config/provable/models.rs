//! Which objectives and rules are linear in the data.

use schedlab_algorithms::{Built, Registry};
use schedlab_model::{Arguments, Number, Objective, ObjectiveKind};
use schedlab_prove::{ClockRule, Goal, Quantity, Rule, Source};

use crate::formula::{Constants, SortKey};
use crate::run::list_rule;

const RULES: &str = "input-order, spt, lpt, wspt, heaviest-first, least-demand-first, edd, after-last-supply, \
    hashimoto-mizuno, zero-greedy, least-p-over-beta, ectf, non-idling, non-interfering, best-of-two and list:key=FORMULA";

pub fn goal(objective: Objective, weights: &Source, lengths: &Source) -> Result<Goal, String> {
    let is_constant = match weights {
        Source::Fixed(weight) => weight.is_positive(),
        Source::Length => *lengths == Source::Shared,
        other => *other == Source::Shared,
    };
    match objective.kind() {
        ObjectiveKind::Makespan => Ok(Goal::Makespan),
        ObjectiveKind::MaxLateness => Ok(Goal::Lateness),
        ObjectiveKind::TotalCompletion if is_constant || !objective.uses_weights() => {
            Ok(Goal::TotalCompletion)
        }
        ObjectiveKind::TotalCompletion => Err(format!(
            "{objective} is not linear in the data, since it multiplies weights by times; \
             give objective=sum-c, cmax or lmax, or make all weights equal and positive"
        )),
        ObjectiveKind::TotalTardiness | ObjectiveKind::LateJobs => Err(format!(
            "{objective} has no linear program here, since its optimum can be 0; give objective=sum-c, cmax or lmax"
        )),
    }
}

pub fn rule(algorithm: &Built, goal: Goal, constants: &Constants) -> Result<Rule, String> {
    let entry = algorithm.entry();
    // A user's own algorithm may have the name of one of ours.
    let ours = Registry::default()
        .iter()
        .chain([&list_rule::entry()])
        .any(|known| (known.name, known.summary, known.source) == (entry.name, entry.summary, entry.source));
    let key = match entry.name {
        name if !ours => {
            return Err(format!("the decisions of {name} are not known; a proof covers {RULES}"));
        }
        name @ ("wspt" | "heaviest-first" | "hashimoto-mizuno" | "zero-greedy")
            if goal != Goal::TotalCompletion
                && !constants.weight.as_ref().is_some_and(Number::is_positive) =>
        {
            return Err(format!("for {name}, a proof needs one weight for all jobs, such as w=1"));
        }
        "after-last-supply" => return Ok(Rule::AfterLastSupply),
        "ectf" => return Ok(Rule::Clock(ClockRule::Ectf)),
        "non-idling" => return Ok(Rule::Clock(ClockRule::NonIdling)),
        "non-interfering" => return Ok(Rule::Clock(ClockRule::NonInterfering)),
        "best-of-two" if goal == Goal::Lateness => {
            return Err("for best-of-two, a proof covers cmax and sum-c".into());
        }
        "best-of-two" => return Ok(Rule::BestOfTwo),
        // All jobs have one weight and one rate.
        "hashimoto-mizuno" => return Ok(Rule::FromTheBack(vec![(Number::ONE, Quantity::Length)])),
        "zero-greedy" => return Ok(Rule::FromTheBack(vec![(Number::ONE, Quantity::Demand(0))])),
        "input-order" | "heaviest-first" => "0",
        "spt" | "wspt" => "p",
        "least-p-over-beta" if constants.example.deteriorates() => "p",
        "lpt" => "-p",
        "least-demand-first" => "a",
        "edd" => "d",
        "list" => Arguments::pairs_of(algorithm.full_spec()).next().map_or("", |(_, key)| key),
        name @ ("least-p-over-beta" | "johnson" | "atc" | "knapsack-greedy") => {
            return Err(format!(
                "{name} compares quotients, which is not linear in the data; a proof covers {RULES}"
            ));
        }
        name => return Err(format!("there is no linear model of {name}; a proof covers {RULES}")),
    };
    let linear = SortKey::new(key)?.linear(constants);
    linear.map(Rule::ByKey).map_err(|cause| format!("the key `{key}` is not linear in the data: it {cause}"))
}
