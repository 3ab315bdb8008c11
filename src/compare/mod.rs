//! The regression gate: the runs of two result folders, held against each other.

mod classes;
mod merits;
mod pairs;
mod reference;
mod slowdowns;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use schedlab_model::{Number, Status, Verdict};
use schedlab_tables::Row;

pub use self::classes::overview;
use self::merits::{FIGURES, MERITS, Merit, PROOF};
use self::pairs::Pair;
use crate::config::SweepConfig;
use crate::error::Result;
use crate::quantities::readable;
use crate::sweep::store::Folder;
use crate::sweep::{Mode, Origin, Results, Shard, sweep};

/// One of the two folders. Its schedules have passed the checker again.
pub struct Side {
    config: SweepConfig,
    folder: Folder,
    pub results: Results,
    references: HashMap<u64, (Row, Origin)>,
    /// The value of the best schedule, by the content of the instance.
    best: HashMap<String, Number>,
}

impl Side {
    pub fn read(path: &Path) -> Result<Self> {
        let (folder, config) = Folder::read(path)?;
        let results = sweep(&config, &folder, Mode::Read, Shard::WHOLE, None)?;
        let (references, mut best) = (reference::runs(&config, &results), HashMap::<_, Number>::new());
        for (value, origin) in
            references.values().filter_map(|(row, origin)| Some((row.objective.as_ref()?, origin)))
        {
            let least = best.entry(origin.case.content.clone()).or_insert_with(|| value.clone());
            *least = value.min(least).clone();
        }
        Ok(Self { config, folder, results, references, best })
    }

    /// The bound of another folder's run and the value of a schedule here, if that is below it.
    fn refutation<'a>(&'a self, row: &'a Row, origin: &Origin) -> Option<(String, String)> {
        let pair = row.lower_bound.as_ref().zip(self.best.get(&origin.case.content));
        pair.filter(|(bound, best)| bound > best).map(|(bound, best)| (readable(bound), readable(best)))
    }
}

pub struct Gate {
    /// Whether any change fails, for the better too.
    pub is_exact: bool,
    /// Whether values and proofs count by class, and not run by run.
    pub is_by_class: bool,
    /// The share of the baseline's value that a new one may be worse by.
    pub tolerance: Number,
    /// The factor from which a slowdown fails.
    pub max_slowdown: Option<f64>,
}

/// Something to tell the user, with the command that shows it.
pub struct Remark {
    pub fails: bool,
    pub text: String,
    pub replay: Option<String>,
}

pub struct Comparison<'a> {
    pub pairs: Vec<Pair<'a>>,
    pub remarks: Vec<Remark>,
}

impl Gate {
    pub fn compare<'a>(&self, baseline: &'a Side, new: &'a Side) -> Comparison<'a> {
        let pairs = pairs::pair(baseline, new);
        let remark = |pair: &Pair| {
            let (fails, change) =
                fault(pair, baseline, new).map(|fault| (true, fault)).or_else(|| self.judge(pair))?;
            Some(pair.remark(fails, &change))
        };
        let (mut remarks, mut explained) = (Vec::new(), HashSet::new());
        for (pair, remark) in pairs.iter().filter_map(|pair| Some((pair, remark(pair)?))) {
            // What a listed `exact` has lost need not be said again of the reference.
            explained.extend(
                pair.old
                    .filter(|old| remark.fails && old.origin.algorithm.is_baseline)
                    .map(|old| old.position()),
            );
            remarks.push(remark);
        }
        let references = pairs::references(&pairs);
        let unexplained =
            references.iter().filter(|pair| pair.old.is_none_or(|old| !explained.contains(&old.position())));
        remarks.extend(unexplained.filter_map(remark));
        if self.is_by_class {
            remarks.extend([&pairs, &references].into_iter().flat_map(|pairs| classes::remarks(pairs, self)));
        }
        remarks.extend(slowdowns::remarks(&pairs, self.max_slowdown));
        Comparison { pairs, remarks }
    }

    /// Whether the loss of a merit fails. Under a tolerance, the reference counts by its two figures.
    fn insists_on(&self, merit: &Merit, pair: &Pair) -> bool {
        let is_covered = pair.is_reference && pair.latest().row.lower_bound.is_some();
        self.tolerance.is_zero() || !(merit.is_tolerable || is_covered)
    }

    /// Whether a pair without a fault fails the gate and why, if there is anything to say about it.
    fn judge(&self, pair: &Pair) -> Option<(bool, String)> {
        let failing = |text: String| Some((true, text));
        let Some((old, new)) = pair.rows() else {
            return self.is_exact.then(|| (true, "not in the baseline".to_owned()));
        };
        let is_empty_handed = new.status == Status::Timeout && old.status == Status::NotApplicable;
        if old.objective.is_some() && new.objective.is_none() || is_empty_handed {
            let before = old.objective.as_ref().map_or(old.status.name().to_owned(), readable);
            return failing(format!("no schedule ({}), was {before}", new.status.name()));
        }
        for figure in FIGURES.iter().filter(|_| pair.is_gated_alone(self)) {
            if let Some((before, after)) = (figure.of)(old).zip((figure.of)(new))
                && figure.excess(before, after, &self.tolerance).is_positive()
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
        let lost = || MERITS.iter().filter(|merit| !self.is_by_class && merit.is_lost(old, new));
        if let Some(merit) = lost().find(|merit| self.insists_on(merit, pair)) {
            return failing(merit.lost.to_owned());
        }
        if let Some((before, after)) =
            old.guarantee.as_ref().zip(new.guarantee.as_ref()).filter(|(before, after)| after > before)
        {
            return failing(format!("weaker guarantee: {after}, was {before}"));
        }
        if old.instance.knapsack_offset.is_some()
            && old.instance.knapsack_offset != new.instance.knapsack_offset
        {
            return failing("the two folders give one schedule different knapsack values".to_owned());
        }
        let changes = changes(old, new);
        if self.is_exact && !changes.is_empty() {
            return failing(format!("changed: {}", changes.join("; ")));
        }
        let clock = pair.is_cut_by_clock().then_some("not comparable between machines");
        lost().next().map(|merit| merit.lost).or(clock).map(|text| (false, text.to_owned()))
    }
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
