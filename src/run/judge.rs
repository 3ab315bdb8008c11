//! From the raw runs on one instance to its reference, their ratios and verdicts, and findings.

use std::sync::Arc;

use schedlab_model::{Number, Problem, Ratio, Solution, Status, Verdict, check};
use schedlab_tables::{InstanceInfo, Interval, Row};

use super::outcome::Run;
use super::sample::Sample;
use crate::finding::{Finding, FindingKind};

/// A finished run, with who made it.
pub struct Finished {
    pub label: Arc<str>,
    /// With all its parameters.
    pub spec: Arc<str>,
    /// Whether its bound counts as proven.
    pub is_baseline: bool,
    pub repeat: u64,
    /// Only for a seeded algorithm.
    pub seed: Option<u64>,
    /// Whether the user asked for it. A run that only serves as the reference gets no row.
    pub is_listed: bool,
    pub run: Run,
}

/// What a family's construction says about an instance.
#[derive(Default)]
pub struct Planted {
    pub optimum: Option<Number>,
    pub order: Option<Vec<usize>>,
}

/// Fills in the reference of `instance`, and returns a row for each listed or faulty run.
pub fn judge(
    problem: &Problem,
    mut instance: InstanceInfo,
    planted: Planted,
    runs: &[Finished],
) -> (Arc<InstanceInfo>, Vec<Row>, Vec<Finding>) {
    let mut findings = Vec::new();
    let mut blame_family = |text| findings.push(Finding::new(FindingKind::WrongFamily, text));
    let planted_value = planted.order.and_then(|order| {
        let value =
            Solution::Order(order).into_schedule(problem).and_then(|schedule| check(problem, &schedule));
        value.map_err(|violation| blame_family(format!("the family's schedule is invalid: {violation}"))).ok()
    });
    let values = runs.iter().filter_map(|finished| finished.run.objective.as_ref());
    instance.best_known = values.chain(&planted_value).min().cloned();

    // A bound that a checked schedule contradicts is a finding, and never a reference.
    let is_contradicted = |bound: &Number| instance.best_known.as_ref().is_some_and(|best| best < bound);
    let optimum = planted.optimum.filter(|optimum| {
        let is_confirmed = instance.best_known.as_ref() == Some(optimum);
        if !is_confirmed {
            blame_family(format!("the family's optimum {optimum} is not the best value"));
        }
        is_confirmed
    });
    let baselines = runs.iter().filter(|finished| finished.is_baseline);
    let bounds = baselines.filter_map(|finished| finished.run.lower_bound.as_ref());
    let best_bound = bounds.filter(|bound| !is_contradicted(bound)).chain(&optimum).max().cloned();
    instance.best_bound = best_bound;
    if instance.decision().zip(instance.answer).is_some_and(|(decision, answer)| decision != answer) {
        blame_family("the optimum is on the other side of the threshold than the planted answer".to_owned());
    }

    instance.shift = problem.ratio_shift();
    let (instance, mut rows) = (Arc::new(instance), Vec::with_capacity(runs.len()));
    let mut all: Vec<_> = runs.iter().map(|finished| row(&instance, finished)).collect();
    for repeats in all.chunk_by_mut(|left, right| left.algorithm == right.algorithm) {
        if let Some(verdict) = verdict_on_mean(repeats) {
            repeats.iter_mut().for_each(|row| row.verdict = Some(verdict));
        }
    }
    for (finished, mut row) in runs.iter().zip(all) {
        let fault = fault(&row);
        if let Some((kind, fault)) = &fault {
            findings
                .push(Finding::new(*kind, format!("{} {fault}", row.algorithm)).of_algorithm(&row.algorithm));
            if !row.status.is_fault() {
                row.message = Some(fault.clone());
            }
            if row.status == Status::Optimal && row.objective != instance.best_known {
                row.status = Status::Feasible;
            }
        }
        if finished.is_listed || fault.is_some() {
            if !finished.is_listed && !row.status.is_fault() {
                // It is shown for its fault, and takes no part in the comparisons.
                (row.status, row.ratio, row.difference, row.plain_ratio) =
                    (Status::Invalid, None, None, None);
            }
            rows.push(row);
        }
    }
    findings.iter_mut().for_each(|finding| finding.instance = Some(instance.label.clone()));
    (instance, rows, findings)
}

/// Where the repeats of an algorithm differ, its guarantee is about their mean.
fn verdict_on_mean(repeats: &[Row]) -> Option<Verdict> {
    let [first, _, ..] = repeats else { return None };
    let (factor, InstanceInfo { best_known, best_bound, shift, .. }) =
        (first.guarantee.as_ref()?, &*first.instance);
    let against = |reference: &Number| {
        let value = |row: &Row| row.objective.clone().filter(|_| row.guarantee == first.guarantee);
        repeats
            .iter()
            .map(|row| Some((value(row)? + shift, reference + shift)))
            .collect::<Option<_>>()
            .map(Sample)
    };
    let low = against(best_known.as_ref()?).filter(Sample::varies)?;
    let high = best_bound.as_ref().and_then(against).map(|high| high.ratio());
    Some(match Verdict::new(factor, &low.ratio(), high.as_ref()) {
        Verdict::Violated if low.sure_interval(1.0).is_some_and(|(low, _)| low <= factor.to_f64()) => {
            Verdict::Open
        }
        verdict => verdict,
    })
}

fn row(instance: &Arc<InstanceInfo>, finished: &Finished) -> Row {
    let (run, shift) = (&finished.run, &instance.shift);
    let mut row = Row::new(instance, Arc::clone(&finished.label), run.status);
    (row.repeat, row.seed) = (finished.repeat, finished.seed);
    row.objective = run.objective.clone();
    row.lower_bound = run.lower_bound.clone();
    row.guarantee = run.guarantee.as_ref().map(|guarantee| guarantee.factor.clone());
    row.seconds = run.seconds;
    row.work = run.work;
    row.counters = run.counters.clone();
    row.measurements = run.measurements.clone();
    row.spec = Some(Arc::clone(&finished.spec));
    row.stopped_by = run.stopped_by;
    row.message = run.message.clone();
    let (Some(value), Some(best), bound) =
        (&run.objective, &instance.best_known, instance.best_bound.as_ref())
    else {
        return row;
    };

    let ratio = |reference: &Number| Ratio::new(&(value + shift), &(reference + shift));
    let (low, high) = (ratio(best), bound.map(ratio));
    row.ratio = Some(Interval::new(low.to_f64(), high.as_ref().map(Ratio::to_f64)));
    row.verdict = row.guarantee.as_ref().map(|factor| Verdict::new(factor, &low, high.as_ref()));
    // With due dates the optimum can be 0 or less, and then a ratio says little.
    if instance.objective.uses_due_dates() {
        row.difference =
            Some(Interval::new((value - best).to_f64(), bound.map(|bound| (value - bound).to_f64())));
    }
    if instance.objective.is_shifted() {
        let plain = |bound: &Number| Interval::new((value / best).to_f64(), Some((value / bound).to_f64()));
        row.plain_ratio = bound.filter(|bound| bound.is_positive()).map(plain);
    }
    row
}

/// The kind of finding that a status is, if any.
pub fn fault_kind(status: Status) -> Option<FindingKind> {
    let kind = if status == Status::Invalid { FindingKind::InvalidSchedule } else { FindingKind::FailedRun };
    status.is_fault().then_some(kind)
}

/// What is wrong with a run, with a phrase that follows the algorithm's name.
fn fault(row: &Row) -> Option<(FindingKind, String)> {
    if let Some(kind) = fault_kind(row.status) {
        return Some((
            kind,
            format!("ended as {}: {}", row.status.name(), row.message.as_deref().unwrap_or("")),
        ));
    }
    let best = row.instance.best_known.as_ref()?;
    if let Some(bound) = row.lower_bound.as_ref().filter(|&bound| bound > best) {
        let phrase = format!("claims the lower bound {bound}, but a checked schedule has the value {best}");
        return Some((FindingKind::FalseBound, phrase));
    }
    let (guarantee, value) = (row.guarantee.as_ref()?, row.objective.as_ref()?);
    // The mean of the repeats may violate it although this one does not.
    let is_above =
        !Ratio::new(&(value + &row.instance.shift), &(best + &row.instance.shift)).is_within(guarantee);
    (row.verdict == Some(Verdict::Violated) && is_above).then(|| {
        let phrase =
            format!("violates its guarantee {guarantee}: it gives {value}, and a checked schedule {best}");
        (FindingKind::ViolatedGuarantee, phrase)
    })
}
