//! Claims about the instances that a family constructs: limits, optima and thresholds.

use schedlab_generators::{Class, Families, Generated};
use schedlab_model::{Problem, Ratio, check};

use super::{Effort, Test, optimum_formulas};
use crate::error::Result;
use crate::formula::Formula;
use crate::hunt::{Assessment, Evaluation, FEW_JOBS, RatioTarget, Reference, Target, optimum};
use crate::quantities::readable;

/// The lists of items that are enumerated for a reduction have up to six, of sizes up to seven.
const MAX_ITEMS: usize = 6;
const MAX_ITEM: u32 = 7;

/// The class's own instances, and for a reduction of partition its tiny lists of items.
pub fn instances(class: &Class, effort: Effort, seed: u64) -> impl Iterator<Item = Generated> {
    let replicates = if class.is_random() { effort.random } else { 1 };
    let own = (0..replicates).map(move |replicate| class.generate(seed, replicate));
    let takes_items = class.is_random() && class.arguments().all().any(|(key, _)| key == "items");
    let with_items = |items: Vec<u32>| {
        let items = items.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
        let kept = class
            .arguments()
            .given()
            .filter(|(key, _)| *key == "objective")
            .map(|(key, value)| (key as &str, value));
        // The family refuses the lists that its reduction does not take.
        Families::default().class(class.family(), kept.chain([("items", items.as_str())])).ok()
    };
    let lists = (2..=MAX_ITEMS).filter(move |_| takes_items).flat_map(multisets);
    lists.filter_map(with_items).take(effort.tiny as usize).map(|class| class.generate(0, 0)).chain(own)
}

fn multisets(count: usize) -> Vec<Vec<u32>> {
    let longer = |items: Vec<u32>| {
        (*items.last().unwrap_or(&1)..=MAX_ITEM).map(move |item| [&items[..], &[item]].concat())
    };
    if count == 0 { vec![vec![]] } else { multisets(count - 1).into_iter().flat_map(longer).collect() }
}

pub fn assess(test: &Test, generated: &Generated) -> Result<Assessment> {
    let problem = match Problem::new(generated.instance.clone()) {
        Ok(problem) => problem,
        Err(cause) => return Ok(Err(cause.to_string())),
    };
    let order = generated.order.as_deref().unwrap_or_default();
    match (test, problem.shortfall()) {
        (Test::AtMost(_) | Test::Identity(_), Some(_)) => Ok(Err("has no schedule".to_owned())),
        (_, Some(shortfall)) => {
            Ok(Ok(Evaluation::proven(1.0, true, format!("no schedule exists: {shortfall}"))))
        }
        (Test::AtMost(target), _) => ratio(target, &problem, generated),
        (Test::AtLeast(target, least), _) => {
            Ok(ratio(target, &problem, generated)?.and_then(|seen| reaches(seen, least, &problem)))
        }
        (Test::Optimum(formula), _) => {
            match formula.value(&problem).filter(|value| value.low == value.high) {
                Some(value) => optimum_formulas::compare(&problem, &value.low),
                None => Ok(Err(format!("has no rational value for {formula}"))),
            }
        }
        (Test::Threshold, _) => threshold(&problem, generated),
        (Test::Identity(target), _) => target.assess(&problem, order, Reference::Optimum),
    }
}

/// Beyond a few jobs, a family's closed form takes the place of `exact`.
fn ratio(target: &RatioTarget, problem: &Problem, generated: &Generated) -> Result<Assessment> {
    let order = generated.order.as_deref().unwrap_or_default();
    let is_known = generated.optimum.is_some()
        && check(problem, &problem.list_schedule(order)).ok() == generated.optimum;
    if is_known && problem.jobs().len() > FEW_JOBS {
        return Ok(target
            .assess(problem, order, Reference::Planted)?
            .map(|seen| Evaluation { is_proven: true, ..seen }));
    }
    target.assess(problem, order, Reference::Optimum)
}

fn reaches(seen: Evaluation, least: &Formula, problem: &Problem) -> Assessment {
    let value = least.value(problem).ok_or_else(|| format!("has no value for {least}"))?;
    match &seen.ratio {
        Some(Ratio::Finite(ratio)) if *ratio < value.low && seen.is_proven => Ok(Evaluation {
            is_violation: true,
            evidence: format!("{}, below {value}", seen.evidence),
            ..seen
        }),
        Some(Ratio::Finite(ratio)) if *ratio < value.high => Err("cannot be told from the bound".to_owned()),
        _ => Ok(seen),
    }
}

fn threshold(problem: &Problem, generated: &Generated) -> Result<Assessment> {
    let Some((threshold, answer)) =
        generated.threshold.as_ref().and_then(|posed| Some((&posed.value, posed.answer?)))
    else {
        return Ok(Err("has no threshold with a known answer".to_owned()));
    };
    Ok(match optimum(problem)? {
        (Some(value), is_proven) if is_proven || value <= *threshold => {
            let (found, limit, word) =
                (readable(&value), readable(threshold), if answer { "yes" } else { "no" });
            let evidence = format!("the answer is {word}, the threshold {limit} and the best value {found}");
            Ok(Evaluation::proven(1.0, (value <= *threshold) != answer, evidence))
        }
        _ => Err("has no proven optimum".to_owned()),
    })
}
