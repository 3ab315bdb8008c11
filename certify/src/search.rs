//! The choice of the supply dates that a proof uses.
//!
//! Usually one or two dates decide an instance, and each further one makes every case dearer. So the search
//! starts with none. Whenever it finds a schedule that only the other dates forbid, it adds the tightest of
//! those and starts again.

use schedlab_algorithms::{Context, Stop};
use schedlab_certificate::{Grid, Step, Window};

use crate::NotCertified;
use crate::relaxation::Relaxation;
use crate::rows::Dates;
use crate::sequencing::{Placed, shortage};
use crate::tree::{Ending, Tree};

/// The steps that refute the first case of `grid`.
pub fn refute(grid: &Grid, context: &mut Context) -> Result<Vec<Step>, NotCertified> {
    let mut times = Vec::new();
    loop {
        let schedule = match Tree::new(&Dates::new(grid, times.clone()), context).search()? {
            Ending::Proof(steps) => return Ok(steps),
            Ending::Relaxed(schedule) => schedule,
        };
        let short = short_dates(grid, &times, &schedule, context)?;
        for &time in short.iter().filter(|_| times.is_empty()) {
            if let Some(steps) = Tree::new(&Dates::new(grid, vec![time]), context).search_root()? {
                return Ok(steps);
            }
        }
        times.push(*short.first().ok_or(NotCertified::Beaten)?);
        times.sort_unstable();
    }
}

/// The dates before which a schedule consumes too much. First comes the one that is hardest to meet if
/// each job stays on its side of the `times`.
fn short_dates(
    grid: &Grid,
    times: &[i64],
    schedule: &[Placed],
    context: &mut Context,
) -> Result<Vec<i64>, Stop> {
    let mut case = grid.first_case.clone();
    for &Placed { job, start } in schedule {
        let Window { earliest, latest } = &mut case[job];
        for time in times.iter().map(|&time| i128::from(time)) {
            if start < time { *latest = (time - 1).min(*latest) } else { *earliest = time.max(*earliest) }
        }
    }
    let mut short = Vec::new();
    for time in grid.supply_times.chunk_by(i64::eq).map(|equal| equal[0]) {
        context.spend(case.len() * grid.resources())?;
        if shortage(grid, schedule, time).is_some() {
            let dates = Dates::new(grid, vec![time]);
            let mut relaxation = Relaxation::new(&dates, &case, context)?;
            relaxation.solve(&dates, &case, context)?;
            short.push((relaxation.violation(), time));
        }
    }
    short.sort_by(|left, right| right.0.total_cmp(&left.0));
    Ok(short.into_iter().map(|(_, time)| time).collect())
}
