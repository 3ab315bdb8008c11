//! The quality of each algorithm over a series of result folders.

mod pages;

use std::cmp::Ordering;

use schedlab_tables::{Change, Quality, Trend, trends};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::sweep::Outline;
use crate::sweep::store::Provenance;

/// Each algorithm's quality on each class, folder by folder. It prints as `schedlab history` does.
pub struct History {
    trends: Vec<Trend>,
    /// The path, the label and the provenance of each.
    folders: Vec<(String, String, Provenance)>,
    warnings: Vec<String>,
}

impl History {
    pub(crate) fn new(outlines: Vec<Outline>) -> Result<Self> {
        let (runs, provenances): (Vec<_>, Vec<_>) =
            outlines.into_iter().map(|each| (each.runs, each.provenance)).unzip();
        let mut trends = trends(&runs)?;
        if !is_comparable(&trends) {
            let is_fine = |&last: &usize| {
                schedlab_tables::trends(&runs[..=last]).is_ok_and(|some| is_comparable(&some))
            };
            let odd = Vec::from_iter(0..runs.len() - 1).partition_point(is_fine);
            let cause = "with it, the folders share no run with a schedule; they need the same seed, classes and algorithms";
            return Err(Error::input(&runs[odd].folder, None, cause));
        }
        let mut warnings: Vec<_> = runs.iter().flat_map(|runs| runs.warnings.clone()).collect();
        let lost = trends.iter().filter(|trend| trend.instances == 0 && trend.unshared > 0);
        warnings.extend(lost.map(|trend| {
            format!("The folders share no instance of {} on {}.", trend.algorithm, trend.class)
        }));
        trends.retain(|trend| trend.instances > 0);
        let linked: Vec<_> =
            trends.iter().filter(|trend| is_comparable(std::slice::from_ref(trend))).collect();
        let alone = (0..runs.len()).filter(|&step| linked.iter().all(|trend| trend.points[step].is_none()));
        warnings
            .extend(alone.map(|step| format!("{} shares no run with the other folders.", runs[step].label)));
        let folders =
            runs.into_iter().zip(provenances).map(|(runs, from)| (runs.folder, runs.label, from)).collect();
        Ok(Self { trends, folders, warnings })
    }

    /// One for each class and algorithm. Their points are in the order of the folders.
    pub fn trends(&self) -> &[Trend] {
        &self.trends
    }

    /// Each change with the position of its folder, in the order of the folders.
    pub fn changes(&self) -> impl Iterator<Item = (usize, &Trend, &Change)> {
        (0..self.folders.len()).flat_map(move |step| {
            self.trends
                .iter()
                .filter_map(move |trend| Some((step, trend, trend.points[step].as_ref()?.change.as_ref()?)))
        })
    }

    /// What `history --json` prints.
    pub fn json(&self) -> String {
        let folder = |(folder, label, Provenance { repository, .. }): &(String, String, Provenance)| {
            let git = repository.as_ref();
            json!({"folder": folder, "label": label, "commit": git.map(|git| &git.commit), "dirty": git.map(|git| git.dirty)})
        };
        let point = |point: &Quality| {
            json!({
                "mean_ratio_low": point.mean_ratio.map(|mean| mean.low),
                "mean_ratio_high": point.mean_ratio.and_then(|mean| mean.high),
                "unsolved": point.unsolved,
                "cut": point.cut,
                "change": point.change.as_ref().map(word),
            })
        };
        let trend = |Trend { class, measure, algorithm, instances, unshared, points, .. }: &Trend| {
            let points: Value = points.iter().map(|each| each.as_ref().map(point)).collect();
            json!({"class": class, "measure": measure, "algorithm": algorithm, "instances": instances, "unshared": unshared, "points": points})
        };
        let change = |(step, trend, change): (usize, &Trend, &Change)| {
            let [before, after] = change.values.clone().map(|value| value.map(|value| value.to_string()));
            json!({
                "step": step, "since": change.since, "label": self.folders[step].1, "folder": self.folders[step].0,
                "algorithm": trend.algorithm, "class": trend.class, "change": word(change),
                "worse_runs": change.worse, "better_runs": change.better, "cut_by_clock": change.is_cut_by_clock,
                "instance": change.instance, "before": before, "after": after,
            })
        };
        let (folders, trends) = (
            Value::from_iter(self.folders.iter().map(folder)),
            Value::from_iter(self.trends.iter().map(trend)),
        );
        let changes = Value::from_iter(self.changes().map(change));
        json!({"folders": folders, "trends": trends, "changes": changes, "warnings": self.warnings})
            .to_string()
    }
}

/// Whether some trend has two points, or one if there is only one folder.
fn is_comparable(trends: &[Trend]) -> bool {
    trends.iter().any(|trend| trend.points.iter().flatten().count() >= trend.points.len().min(2))
}

fn word(change: &Change) -> &'static str {
    match change.direction {
        Ordering::Greater => "worse",
        Ordering::Less => "better",
        Ordering::Equal => "mixed",
    }
}
