//! The ratio on a tight family as the family grows.

use schedlab_model::Number;
use schedlab_tables::{Row, group_by};

use crate::report::axis::Scale;
use crate::report::chart::{Chart, Series};
use crate::report::exhibit::{Exhibit, block_title};

pub const INTRODUCTION: &str =
    "Each algorithm's ratio as its family grows. A level red line is a guarantee that holds at every size.";

/// Beyond this, the ratio has no limit worth a linear axis.
const MAX_LINEAR: f64 = 20.0;

pub fn exhibit(rows: &[&Row]) -> Option<Exhibit> {
    let class = Some(&rows[0].instance.class).filter(|class| class.family.starts_with("tight-"))?;
    let number =
        |row: &Row, key: &str| Some(row.instance.class.parameter(key)?.parse::<Number>().ok()?.to_f64());
    let numeric = || class.swept.iter().map(String::as_str).filter(|key| number(rows[0], key).is_some());
    let key = numeric().find(|key| *key == "size").or(numeric().next()).unwrap_or("size");
    let name = |row: &Row| {
        let others = class.swept.iter().filter(|other| *other != key);
        let values = others
            .map(|other| format!(", {other}={}", row.instance.class.parameter(other).unwrap_or_default()));
        [row.algorithm.to_string()].into_iter().chain(values).collect::<String>()
    };
    let (mut series, mut levels) = (Vec::new(), Vec::new());
    for rows in group_by(rows.iter().copied(), name) {
        let point =
            |row: &&Row| Some((number(row, key)?, row.ratio?.low)).filter(|(_, ratio)| ratio.is_finite());
        let mut points: Vec<_> = rows.iter().filter_map(point).collect();
        points.sort_by(|left, right| left.0.total_cmp(&right.0));
        series.extend((!points.is_empty()).then(|| Series::through(name(rows[0]), points)));
        let constant =
            rows[0].guarantee.as_ref().filter(|_| rows.iter().all(|row| row.guarantee == rows[0].guarantee));
        let level = constant.map(|factor| (factor.to_f64(), format!("guarantee {factor}")));
        levels.extend(level.filter(|level| !levels.contains(level)));
    }
    let largest = series.iter().flat_map(|series| &series.points).map(|point| point.y).reduce(f64::max)?;
    let y = (if largest > MAX_LINEAR { Scale::Logarithmic } else { Scale::Linear }, "ratio");
    let chart = Chart { levels, ..Chart::new((Scale::Logarithmic, key), y, series) };
    Some(Exhibit { title: block_title(rows), pictures: vec![chart.svg()], ..Exhibit::default() })
}
