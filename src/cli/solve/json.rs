//! The output of `solve --json`.

use std::collections::BTreeMap;

use schedlab_model::{Factor, Number, Schedule, Status, Stop, Verdict};
use schedlab_tables::Interval;
use serde::Serialize;
use serde_json::Value;

use super::certificate::Certification;
use crate::run::CheckedRun;

/// A line of `--json`. Fields without a value are left out.
#[derive(Serialize)]
pub struct JsonLine<'a> {
    instance: &'a str,
    family: &'a str,
    algorithm: &'a str,
    status: Status,
    #[serde(flatten)]
    figures: BTreeMap<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guarantee: Option<&'a Factor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    theorem: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<Verdict>,
    seconds: f64,
    work: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<Stop>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    counters: BTreeMap<&'a str, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certified: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certified_bound: Option<&'a Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate_message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    schedule: Option<&'a Schedule>,
}

impl<'a> JsonLine<'a> {
    pub fn new(
        CheckedRun { row, schedule, guarantee, .. }: &'a CheckedRun,
        certification: Option<&'a Certification>,
    ) -> Self {
        let certified_bound = certification.and_then(Certification::bound);
        let mut figures = BTreeMap::new();
        let (best_known, best_bound) = (&row.instance.best_known, &row.instance.best_bound);
        let exact = [&row.objective, &row.lower_bound, best_known, best_bound];
        for (name, number) in ["objective", "lower_bound", "best_known", "best_bound"].into_iter().zip(exact)
        {
            figures.extend(number.as_ref().map(|number| (name.to_owned(), number.to_string().into())));
        }
        let packed = row.objective.as_ref().and_then(|makespan| row.instance.knapsack_value(makespan));
        figures.extend(packed.map(|value| ("knapsack_value".to_owned(), value.to_string().into())));
        let float = |value: f64| if value.is_finite() { Value::from(value) } else { Value::from("inf") };
        for (name, interval) in
            [("ratio", row.ratio), ("difference", row.difference), ("plain_ratio", row.plain_ratio)]
        {
            if let Some(Interval { low, high, .. }) = interval {
                figures.insert(format!("{name}_low"), float(low));
                figures.extend(high.map(|high| (format!("{name}_high"), float(high))));
            }
        }
        let counts = row.counters.iter().map(|(name, &count)| (name.as_str(), count.into()));
        let measurements = row.measurements.iter().map(|(name, &value)| (name.as_str(), value.into()));
        Self {
            instance: &row.instance.label,
            family: &row.instance.class.family,
            algorithm: &row.algorithm,
            status: row.status,
            figures,
            guarantee: row.guarantee.as_ref(),
            theorem: guarantee.as_ref().map(|guarantee| guarantee.source.as_str()),
            verdict: row.verdict,
            seconds: row.seconds,
            work: row.work,
            stopped_by: row.stopped_by,
            counters: counts.chain(measurements).collect(),
            message: row.message.as_deref(),
            certified: certification
                .map(|_| certified_bound.is_some_and(|bound| row.objective.as_ref() == Some(bound))),
            certified_bound,
            certificate_message: certification.filter(|_| certified_bound.is_none()).map(ToString::to_string),
            schedule: schedule.as_ref(),
        }
    }
}
