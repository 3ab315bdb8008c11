//! The regression gate: the runs of two result folders, held against each other.

mod classes;
mod pairs;
mod slowdowns;

use std::path::Path;

use schedlab_model::{Number, Status, Verdict};
use schedlab_tables::Row;

pub use self::classes::overview;
use self::pairs::{Pair, Stored};
use crate::config::Config;
use crate::error::Result;
use crate::quantities::readable;
use crate::store::Folder;
use crate::sweep::{Mode, Results, Shard, sweep};

/// One of the two folders. Its schedules have passed the checker again.
pub struct Side {
    config: Config,
    folder: Folder,
    pub results: Results,
}

impl Side {
    pub fn read(path: &Path) -> Result<Self> {
        let (folder, config) = Folder::read(path)?;
        let results = sweep(&config, &folder, Mode::Read, Shard::WHOLE, None)?;
        Ok(Self { config, folder, results })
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
            let (fails, change) = self.judge(pair)?;
            Some(pair.remark(fails, &change))
        };
        let mut remarks: Vec<_> = pairs.iter().filter_map(remark).collect();
        if self.is_by_class {
            remarks.extend(classes::remarks(&pairs, &self.tolerance));
        }
        remarks.extend(slowdowns::remarks(&pairs, self.max_slowdown));
        Comparison { pairs, remarks }
    }

    /// Whether a pair fails the gate and why, if there is anything to say about it.
    fn judge(&self, pair: &Pair) -> Option<(bool, String)> {
        let failing = |text: String| Some((true, text));
        let Some(Stored { row: new, .. }) = pair.new else { return failing("missing".to_owned()) };
        let message = new.message.as_deref().unwrap_or_default();
        if new.status.is_fault() {
            return failing(format!("{}: {message}", new.status.name()));
        }
        if new.verdict == Some(Verdict::Violated)
            || new.lower_bound.iter().zip(&new.instance.best_known).any(|(bound, best)| bound > best)
        {
            return failing(format!("it {message}"));
        }
        let Some(Stored { row: old, .. }) = pair.old else {
            return self.is_exact.then(|| (true, "not in the baseline".to_owned()));
        };
        if let Some((bound, best)) = new
            .lower_bound
            .as_ref()
            .zip(old.instance.best_known.as_ref())
            .filter(|(bound, best)| bound > best)
        {
            return failing(format!(
                "it claims the lower bound {}, but the baseline has a schedule of {}",
                readable(bound),
                readable(best)
            ));
        }
        match (&old.objective, &new.objective) {
            (Some(value), None) => {
                return failing(format!("no schedule ({}), was {}", new.status.name(), readable(value)));
            }
            (Some(before), Some(after))
                if after - before > &self.tolerance * before.abs() && pair.is_gated_alone(self) =>
            {
                return failing(format!("worse: {}, was {}", readable(after), readable(before)));
            }
            _ => {}
        }
        if old.status == Status::Optimal && new.status != Status::Optimal && !self.is_by_class {
            return failing("lost its proof of optimality".to_owned());
        }
        let changes = changes(old, new);
        if self.is_exact && !changes.is_empty() {
            return failing(format!("changed: {}", changes.join("; ")));
        }
        pair.is_cut_by_clock().then(|| (false, "not comparable between machines".to_owned()))
    }
}

/// Times and work are no results, and may differ.
fn changes(old: &Row, new: &Row) -> Vec<String> {
    let figures = |row: &Row| {
        [
            ("status", Some(row.status.name().to_owned())),
            ("objective", row.objective.as_ref().map(Number::to_string)),
            ("lower bound", row.lower_bound.as_ref().map(Number::to_string)),
            ("guarantee", row.guarantee.as_ref().map(ToString::to_string)),
            ("limit reached", row.stopped_by.map(|stop| stop.name().to_owned())),
        ]
    };
    let shown = |figure: Option<String>| figure.map_or("none".to_owned(), |text| format!("{text:.40}"));
    let changed = figures(old).into_iter().zip(figures(new)).filter(|(before, after)| before != after);
    changed
        .map(|((name, before), (_, after))| format!("{name} {}, was {}", shown(after), shown(before)))
        .collect()
}
