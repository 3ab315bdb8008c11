//! Claims about the instances that a family constructs: limits, optima and thresholds.

use schedlab_generators::{Class, Families, Generated};
use schedlab_model::{Problem, Ratio};

use crate::config::Effort;
use crate::error::Result;
use crate::finding::FindingKind;
use crate::formula::Formula;
use crate::hunt::{Assessment, Evaluation, optimum};
use crate::quantities::readable;
use crate::run::Executor;

/// The lists of items that are enumerated for a reduction have up to six, of sizes up to seven.
const MAX_ITEMS: usize = 6;
const MAX_ITEM: u32 = 7;

/// The class's own instances, and for a reduction of partition its tiny lists of items.
pub fn instances(
    class: &Class,
    effort: Effort,
    seed: u64,
    families: &Families,
) -> impl Iterator<Item = Generated> {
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
        families.class(class.family(), kept.chain([("items", items.as_str())])).ok()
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

/// Whether the ratio is at least the formula. The score is how near it is to falling short.
pub fn reaches(mut seen: Evaluation, least: &Formula, problem: &Problem) -> Assessment {
    let value = least.value(problem).ok_or_else(|| format!("has no value for {least}"))?;
    seen.score = value.low.to_f64() / seen.score;
    match &seen.ratio {
        _ if seen.is_proven
            && seen
                .estimate
                .is_some_and(|mean| mean.sure.is_none_or(|(_, high)| high >= value.low.to_f64())) =>
        {
            Ok(seen)
        }
        Some(Ratio::Finite(ratio)) if *ratio < value.low && seen.is_proven => {
            let evidence = format!("{}, below {value}", seen.evidence);
            Ok(Evaluation { violation: Some(FindingKind::RefutedClaim), evidence, ..seen })
        }
        Some(Ratio::Finite(ratio)) if *ratio < value.high => Err("cannot be told from the bound".to_owned()),
        _ => Ok(seen),
    }
}

/// Whether the optimum is within a reduction's threshold exactly if the answer is yes.
pub fn threshold(executor: &Executor, problem: &Problem, generated: &Generated) -> Result<Assessment> {
    let Some((threshold, answer)) =
        generated.threshold.as_ref().and_then(|posed| Some((&posed.value, posed.answer?)))
    else {
        return Ok(Err("has no threshold with a known answer".to_owned()));
    };
    Ok(match optimum(executor, problem)? {
        (Some(value), is_proven) if is_proven || value <= *threshold => {
            let (found, limit, word) =
                (readable(&value), readable(threshold), if answer { "yes" } else { "no" });
            let evidence = format!("the answer is {word}, the threshold {limit} and the best value {found}");
            Ok(Evaluation::proven(1.0, (value <= *threshold) != answer, evidence))
        }
        _ => Err("has no proven optimum".to_owned()),
    })
}
