//! The choice of the supply dates that a proof uses.
//!
//! Usually one or two dates decide an instance, and each further one makes every case dearer. So the search
//! starts with none. Whenever it finds a schedule that only the other dates forbid, it adds the tightest of
//! those and starts again. A round that gathers many dates without a proof is ended, and the next keeps only
//! those that have refuted most.

use schedlab_algorithms::{Context, Stop};
use schedlab_certificate::{Grid, Step, Window};

use crate::NotCertified;
use crate::blame::Blame;
use crate::relaxation::Relaxation;
use crate::rows::Dates;
use crate::sequencing::{Placed, shortage};
use crate::tree::{Ending, Tree};

/// The work of the first round. Each further one gets twice as much.
const FIRST_WORK: u64 = 5_000_000;
/// With so few dates, a new round would only repeat the search.
const FEW_DATES: usize = 2;
/// How many dates a round takes over from the one before, in turn.
const KEPT_DATES: [usize; 3] = [1, 2, 3];

/// The steps that refute the first case of `grid`.
pub fn refute(grid: &Grid, context: &mut Context) -> Result<Vec<Step>, NotCertified> {
    let (mut times, mut blame, mut round) = (Vec::new(), Blame::default(), 0);
    let (mut work, mut until) = (FIRST_WORK, context.work() + FIRST_WORK);
    loop {
        times.sort_unstable();
        let dates = Dates::new(grid, times.clone());
        let patience = if times.len() <= FEW_DATES { u64::MAX } else { until };
        match Tree::new(&dates, &mut blame, context).search(patience)? {
            Ending::Proof(steps) => return Ok(steps),
            Ending::OutOfWork => {
                times.sort_by(|&left, &right| blame.of(right).total_cmp(&blame.of(left)));
                times.truncate(KEPT_DATES[round % KEPT_DATES.len()]);
                round += 1;
                work *= 2;
                until = context.work() + work;
            }
            Ending::Relaxed(schedule) => {
                let short = short_dates(grid, &times, &schedule, &blame, context)?;
                for &time in short.iter().filter(|_| times.is_empty()) {
                    if let Some(steps) =
                        Tree::new(&Dates::new(grid, vec![time]), &mut blame, context).search_root()?
                    {
                        return Ok(steps);
                    }
                }
                let time = *short.first().ok_or(NotCertified::Beaten)?;
                blame.record_trial(time);
                times.push(time);
            }
        }
    }
}

/// The dates before which a schedule consumes too much. First comes the one that is hardest to meet if
/// each job stays on its side of the `times`.
fn short_dates(
    grid: &Grid,
    times: &[i64],
    schedule: &[Placed],
    blame: &Blame,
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
            short.push((relaxation.violation() + blame.promise(time), time));
        }
    }
    short.sort_by(|left, right| right.0.total_cmp(&left.0));
    Ok(short.into_iter().map(|(_, time)| time).collect())
}
