//! Each algorithm's worst instance, beside the best schedule of that instance.

use schedlab_model::{Problem, Schedule};
use schedlab_tables::group_by;

use super::{Exhibit, gantt};
use crate::config::SweepConfig;
use crate::error::Result;
use crate::sweep::store::{Folder, Location};
use crate::sweep::{Results, make};

pub const INTRODUCTION: &str = "The run with the largest ratio, beside the optimal schedule or the best one known. A job has \
    the same colour in both, and under Lmax the job that decides it is marked. Below them is what is in stock of each \
    resource. The command repeats the run.";

const MAX_ALGORITHMS: usize = 100;

pub fn exhibits(config: &SweepConfig, folder: &Folder, results: &Results) -> Result<Vec<Exhibit>> {
    let ratio = |index: usize| results.rows[index].ratio.map_or(0.0, |ratio| ratio.low);
    let solved = (0..results.rows.len()).filter(|&index| results.rows[index].ratio.is_some());
    let stored = |problem: &Problem, location: Location| -> Result<Option<Schedule>> {
        Ok(folder.journal.line(location)?.ok().and_then(|line| line.plan?.schedule(problem).ok()))
    };
    let mut exhibits = Vec::new();
    for indices in group_by(solved, |index| &results.rows[index].algorithm).into_iter().take(MAX_ALGORITHMS) {
        let worst = indices
            .into_iter()
            .reduce(|worst, index| if ratio(index) > ratio(worst) { index } else { worst });
        let Some((row, origin)) = worst.map(|worst| (&results.rows[worst], &results.origins[worst])) else {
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
            command: origin.replay(config, folder),
            ..Exhibit::default()
        };
        if row.instance.jobs > gantt::MAX_JOBS {
            exhibit.caption += " It has too many jobs to draw.";
        } else {
            let (problem, _, planted) = make(config, folder, origin.case.position)?;
            let best = match origin.case.best {
                Some(location) => stored(&problem, location)?,
                None => planted.order.map(|order| problem.list_schedule(&order)),
            };
            let own = stored(&problem, origin.location)?;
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
