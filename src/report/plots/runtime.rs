//! Time against the number of jobs.

use schedlab_tables::{Row, group_by};

use super::{quantile, sorted};
use crate::report::axis::Scale;
use crate::report::chart::{Chart, Series};
use crate::report::exhibit::{Exhibit, by_algorithm};

pub const INTRODUCTION: &str = "The median time of each algorithm, over all classes of a family with that many jobs. A run \
    that a limit ended counts with the time that it had taken.";

/// The clock cannot tell shorter runs apart.
pub const LEAST_SECONDS: f64 = 1e-7;

pub fn exhibit(rows: &[&Row]) -> Option<Exhibit> {
    let series = |rows: &Vec<&Row>| {
        let started = rows.iter().copied().filter(|row| row.is_solved() || row.stopped_by.is_some());
        let point = |rows: Vec<&Row>| {
            (
                rows[0].instance.jobs as f64,
                quantile(&sorted(rows.iter().map(|row| row.seconds)), 0.5).max(LEAST_SECONDS),
            )
        };
        let mut points: Vec<_> = group_by(started, |row| row.instance.jobs).into_iter().map(point).collect();
        points.sort_by(|left, right| left.0.total_cmp(&right.0));
        Series::through(rows[0].algorithm.to_string(), points)
    };
    let series: Vec<_> = by_algorithm(rows).iter().map(series).collect();
    let sizes = sorted(series.iter().flat_map(|series| &series.points).map(|point| point.x));
    // A single point shows nothing that its table does not.
    let [smallest, .., largest] = sizes[..] else { return None };
    let x = (if largest > 20.0 * smallest { Scale::Logarithmic } else { Scale::Linear }, "jobs");
    let chart = Chart::new(x, (Scale::Logarithmic, "seconds"), series);
    let title = format!("{} ({})", rows[0].instance.class.family, rows[0].instance.objective);
    Some(Exhibit { title, pictures: vec![chart.svg()], ..Exhibit::default() })
}
