//! Each algorithm's worst instance, beside the best schedule of that instance.

use schedlab_model::Solution;
use schedlab_tables::group_by;

use super::exhibit::Exhibit;
use super::gantt;
use crate::error::Result;
use crate::sweep::{PlannedInstance, Results};

pub const INTRODUCTION: &str = "The run with the largest ratio, beside the optimal schedule or the best one known. A job has \
    the same colour in both. A mark shows the job that decides Lmax, or each late job under tardiness and late \
    jobs. Below them is what is in stock of each resource. The command repeats the run.";

const MAX_ALGORITHMS: usize = 100;

pub fn exhibits(results: &Results) -> Result<Vec<Exhibit>> {
    let (rows, origins) = (results.rows(), &results.runs.origins);
    let ratio = |index: usize| rows[index].ratio.map_or(0.0, |ratio| ratio.low);
    let solved = (0..rows.len()).filter(|&index| rows[index].ratio.is_some());
    let mut exhibits = Vec::new();
    for indices in group_by(solved, |index| &rows[index].algorithm).into_iter().take(MAX_ALGORITHMS) {
        let worst = indices
            .into_iter()
            .reduce(|worst, index| if ratio(index) > ratio(worst) { index } else { worst });
        let Some((row, origin)) = worst.map(|worst| (&rows[worst], &origins[worst])) else {
            continue;
        };
        let mut exhibit = Exhibit {
            title: row.algorithm.to_string(),
            caption: format!(
                "{}: ratio of {} {}.",
                row.instance.label,
                row.instance.measure(),
                row.ratio.map(|ratio| ratio.to_string()).unwrap_or_default()
            ),
            command: results.replay(origin),
            ..Exhibit::default()
        };
        if row.instance.jobs > gantt::MAX_JOBS {
            exhibit.caption += " It has too many jobs to draw.";
        } else {
            let PlannedInstance { problem, planted, .. } = results.instance(origin)?;
            let best = match origin.case.best {
                Some(location) => results.stored_schedule(&problem, location, &row.instance.best_known)?,
                None => planted.order.and_then(|order| Solution::Order(order).into_schedule(&problem).ok()),
            };
            let own = results.stored_schedule(&problem, origin.location, &row.objective)?;
            let panels = [(&*row.algorithm, &own), (gantt::best_title(&row.instance), &best)];
            let panels: Vec<_> = panels
                .into_iter()
                .filter_map(|(title, schedule)| Some((title, schedule.as_ref()?)))
                .collect();
            exhibit.pictures.push(gantt::svg(&problem, &panels));
        }
        exhibits.push(exhibit.with_cuts(&[row]));
    }
    Ok(exhibits)
}
