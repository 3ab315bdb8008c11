//! Whether a run is worse than its counterpart in the baseline.

use schedlab_model::{Number, Status, Verdict};
use schedlab_tables::Row;

use super::gate::{Gate, Remark};
use super::merits::{FIGURES, MERITS, PROOF};
use super::pairs::Pair;
use super::side::Side;
use crate::quantities::readable;

pub fn remark(pair: &Pair, gate: &Gate, baseline: &Side, new: &Side) -> Option<Remark> {
    let (fails, change) =
        fault(pair, baseline, new).map(|fault| (true, fault)).or_else(|| judge(pair, gate))?;
    Some(pair.remark(fails, &change))
}

/// Whether a pair without a fault fails the gate and why, if there is anything to say about it.
fn judge(pair: &Pair, gate: &Gate) -> Option<(bool, String)> {
    let failing = |text: String| Some((true, text));
    let Some((old, new)) = pair.rows() else {
        return gate.is_exact.then(|| (true, "not in the baseline".to_owned()));
    };
    let is_empty_handed = new.status == Status::Timeout && old.status == Status::NotApplicable;
    if old.objective.is_some() && new.objective.is_none() || is_empty_handed {
        let before = old.objective.as_ref().map_or(old.status.name().to_owned(), readable);
        return failing(format!("no schedule ({}), was {before}", new.status.name()));
    }
    for figure in FIGURES.iter().filter(|_| pair.is_gated_alone(gate)) {
        if let Some((before, after)) = (figure.of)(old).zip((figure.of)(new))
            && figure.excess(before, after, &gate.tolerance).is_positive()
        {
            let proof = if PROOF.is_lost(old, new) { format!("; {}", PROOF.lost) } else { String::new() };
            return failing(format!(
                "{}: {}, was {}{proof}",
                figure.worse,
                readable(after),
                readable(before)
            ));
        }
    }
    let lost = || MERITS.iter().filter(|merit| !gate.is_by_class && merit.is_lost(old, new));
    if let Some(merit) = lost().find(|merit| pair.must_keep(merit, gate)) {
        return failing(merit.lost.to_owned());
    }
    if let Some((before, after)) =
        old.guarantee.as_ref().zip(new.guarantee.as_ref()).filter(|(before, after)| after > before)
    {
        return failing(format!("weaker guarantee: {after}, was {before}"));
    }
    if old.instance.knapsack_offset.is_some() && old.instance.knapsack_offset != new.instance.knapsack_offset
    {
        return failing("the two folders give one schedule different knapsack values".to_owned());
    }
    let changes = changes(old, new);
    if gate.is_exact && !changes.is_empty() {
        return failing(format!("changed: {}", changes.join("; ")));
    }
    let clock = pair.is_cut_by_clock().then_some("not comparable between machines");
    lost().next().map(|merit| merit.lost).or(clock).map(|text| (false, text.to_owned()))
}

/// What fails under any flags: a run that is missing or wrong, and a bound that a schedule in either folder refutes.
fn fault(pair: &Pair, baseline: &Side, new: &Side) -> Option<String> {
    let Some(run) = pair.new else { return Some("missing".to_owned()) };
    let (row, message) = (run.row, run.row.message.as_deref().unwrap_or_default());
    if row.status.is_fault() {
        return Some(format!("{}: {message}", row.status.name()));
    }
    if row.verdict == Some(Verdict::Violated)
        || row.lower_bound.iter().zip(&row.instance.best_known).any(|(bound, best)| bound > best)
    {
        return Some(format!("it {message}"));
    }
    if let Some((bound, best)) = baseline.refutation(row, run.origin) {
        return Some(format!("it claims the lower bound {bound}, but the baseline has a schedule of {best}"));
    }
    let (bound, best) = pair.old.and_then(|old| new.refutation(old.row, old.origin))?;
    Some(format!("the baseline claims the lower bound {bound}, but the new folder has a schedule of {best}"))
}

/// Times and work are no results, and may differ.
fn changes(old: &Row, new: &Row) -> Vec<String> {
    let figures = |row: &Row| {
        [
            ("status", Some(row.status.name().to_owned())),
            ("objective", row.objective.as_ref().map(Number::to_string)),
            ("lower bound", row.lower_bound.as_ref().map(Number::to_string)),
            ("guarantee", row.guarantee.as_ref().map(ToString::to_string)),
            ("knapsack offset", row.instance.knapsack_offset.as_ref().map(Number::to_string)),
            ("limit reached", row.stopped_by.map(|stop| stop.name().to_owned())),
        ]
    };
    let shown = |figure: Option<String>| figure.map_or("none".to_owned(), |text| format!("{text:.40}"));
    let changed = figures(old).into_iter().zip(figures(new)).filter(|(before, after)| before != after);
    changed
        .map(|((name, before), (_, after))| format!("{name} {}, was {}", shown(after), shown(before)))
        .collect()
}
