//! The mean ratio against each swept parameter.

use schedlab_tables::{Curves, Row, RunTable, group_by};

use crate::config::PlotOptions;
use crate::error::Result;
use crate::report::exhibit::Exhibit;
use crate::report::figure;

pub const INTRODUCTION: &str = "The mean ratio of each algorithm against each parameter that its block sweeps. A point \
    pools the values of the other parameters.";

/// Over a wider range of values, an axis is logarithmic.
const MAX_LINEAR: f64 = 20.0;

/// `runs` are the `rows` as columns.
pub fn exhibits(rows: &[Row], runs: &RunTable) -> Result<Vec<Exhibit>> {
    let (mut exhibits, mut start) = (Vec::new(), 0);
    for rows in rows.chunk_by(|left, right| left.instance.class.block == right.instance.class.block) {
        let block = [runs.slice(start..start + rows.len())?];
        start += rows.len();
        // There is no plot where no run has a ratio.
        let curves = |key: &String| Curves::new(&block, &PlotOptions::new(key).table()).ok();
        let pictures: Vec<_> =
            swept(rows).iter().filter_map(curves).filter_map(|curves| picture(&curves)).collect();
        let title = rows[0].instance.class.block_title.clone();
        exhibits.extend((!pictures.is_empty()).then(|| Exhibit { title, pictures, ..Exhibit::default() }));
    }
    Ok(exhibits)
}

/// The block's own parameters, and those in which two variants of an algorithm differ.
fn swept(rows: &[Row]) -> Vec<String> {
    let mut keys: Vec<_> = rows[0].instance.class.swept.iter().map(|key| format!("param_{key}")).collect();
    let variants = group_by(rows, |row| &row.algorithm).into_iter().map(|same| same[0]);
    for variants in group_by(variants, |row| row.algorithm.split(':').next()) {
        for values in group_by(variants.iter().flat_map(|row| row.parameters()), |(key, _)| key) {
            let key = format!("algo_{}", values[0].0);
            if values.iter().any(|value| *value != values[0]) && !keys.contains(&key) {
                keys.push(key);
            }
        }
    }
    keys
}

fn picture(curves: &Curves) -> Option<String> {
    let is_wide = |numbers: &[f64]| {
        let least = numbers.iter().copied().fold(f64::INFINITY, f64::min);
        least > 0.0 && numbers.iter().any(|&number| number > MAX_LINEAR * least)
    };
    let cells = curves.lines.iter().flat_map(|line| &line.1);
    let ratios: Vec<_> = cells.filter_map(|(_, cell)| Some(cell.value?.low)).collect();
    figure::svg(curves, figure::numbers(curves).is_some_and(|numbers| is_wide(&numbers)), is_wide(&ratios))
}
