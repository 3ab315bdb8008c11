//! The thesis's figures over a set of runs.

use schedlab_model::Status;
use schedlab_tables::{Grid, Row};

#[derive(Clone)]
pub struct Runs<'a>(pub Vec<&'a Row>);

/// A parameter of the row's class, if that is one of the thesis's family.
pub fn parameter(row: &Row, key: &str) -> Option<usize> {
    let class = Some(&row.instance.class).filter(|class| class.family == "thesis")?;
    class.parameter(key)?.parse().ok()
}

/// The value that a row's `branch-and-cut` spec gives to a key.
pub fn switch<'a>(row: &'a Row, key: &str) -> Option<&'a str> {
    let pairs = row.algorithm.strip_prefix("branch-and-cut:")?.split(',');
    pairs.filter_map(|pair| pair.split_once('=')).find(|(name, _)| *name == key).map(|(_, value)| value)
}

/// Whether a row's `branch-and-cut` has any of our additions. A folder from before they existed has the same
/// specs without them, and its runs lack the counter `rounded`.
pub fn has_additions(row: &Row) -> bool {
    let is_on = |key| match switch(row, key) {
        None | Some("auto") => switch(row, "additions") != Some("off"),
        value => value == Some("on"),
    };
    let is_older = row.counters.contains_key("nodes") && !row.counters.contains_key("rounded");
    !is_older && ["periods_first", "rounding", "fixing"].into_iter().any(is_on)
}

pub fn is_proven(row: &Row) -> bool {
    row.status == Status::Optimal
}

/// ub/lb, which is infinite without a positive bound.
pub fn gap(row: &Row) -> f64 {
    match (&row.objective, &row.lower_bound) {
        _ if is_proven(row) => 1.0,
        (Some(value), Some(bound)) if bound.is_positive() => (value / bound).to_f64(),
        _ => f64::INFINITY,
    }
}

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

impl<'a> Runs<'a> {
    pub fn such_that(&self, test: impl Fn(&Row) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|row| test(row)).collect())
    }

    pub fn with(&self, key: &str, value: usize) -> Self {
        self.such_that(|row| parameter(row, key) == Some(value))
    }

    /// The values that a parameter takes, in increasing order.
    pub fn values(&self, key: &str) -> Vec<usize> {
        let values: std::collections::BTreeSet<_> =
            self.0.iter().filter_map(|row| parameter(row, key)).collect();
        values.into_iter().collect()
    }

    pub fn proven(&self) -> usize {
        self.0.iter().filter(|row| is_proven(row)).count()
    }

    fn gaps(&self) -> Vec<f64> {
        let mut gaps: Vec<_> = self.0.iter().map(|row| gap(row)).collect();
        gaps.sort_by(f64::total_cmp);
        gaps
    }

    pub fn mean_gap(&self) -> String {
        let finite: Vec<_> = self.gaps().into_iter().filter(|gap| gap.is_finite()).collect();
        mean(&finite).map_or("-".to_owned(), |mean| format!("{mean:.3}"))
    }

    pub fn median_gap(&self) -> String {
        let gaps = self.gaps();
        let middle = gaps.get(gaps.len().saturating_sub(1) / 2..=gaps.len() / 2);
        middle.and_then(mean).map_or("-".to_owned(), |median| format!("{median:.3}"))
    }

    /// How many have no positive bound; empty for none.
    pub fn unbounded(&self) -> String {
        let count = self.gaps().iter().filter(|gap| gap.is_infinite()).count();
        if count > 0 { count.to_string() } else { String::new() }
    }
}

/// Adds the columns that sum up each of `lines`, with headings that start with `prefix`.
pub fn add_overview(grid: &mut Grid, prefix: &str, lines: &[Runs]) {
    grid.figures(
        &format!("{prefix}# opt"),
        lines.iter().map(|runs| format!("{}/{}", runs.proven(), runs.0.len())),
    )
    .figures("avg. gap", lines.iter().map(Runs::mean_gap))
    .figures("median gap", lines.iter().map(Runs::median_gap))
    .figures("no lb", lines.iter().map(Runs::unbounded));
}
