//! The depth-first search over cases.

use schedlab_algorithms::Context;
use schedlab_certificate::{Budget, Grid, MAX_STEPS, Step, Window};

use crate::NotCertified;
use crate::sequencing::{answer, clamp, schrage};

/// The steps that refute the first case of `grid`.
pub fn refute(grid: &Grid, context: &mut Context) -> Result<Vec<Step>, NotCertified> {
    let (mut open, mut steps, mut budget) = (vec![grid.windows().to_vec()], Vec::new(), Budget::default());
    while let Some(case) = open.pop() {
        let step = choose(grid, &case, context)?;
        let cases = step.apply(grid, &case, &mut budget).map_err(|_| NotCertified::TooLarge)?;
        open.extend(cases.into_iter().rev());
        steps.push(step);
        if steps.len() > MAX_STEPS {
            return Err(NotCertified::TooLarge);
        }
    }
    Ok(steps)
}

fn choose(grid: &Grid, case: &[Window], context: &mut Context) -> Result<Step, NotCertified> {
    context.spend(20 * case.len())?;
    if let Some(job) = case.iter().position(|window| window.earliest > window.latest) {
        return Ok(Step::Empty { job });
    }
    let releases: Vec<_> = case.iter().map(|window| window.earliest).collect();
    let schedule = schrage(grid, case, &releases);
    let mut split = None;
    for &time in grid.supply_times() {
        let early = || schedule.iter().filter(|placed| placed.start < time.into()).map(|placed| placed.job);
        for resource in 0..grid.resources() {
            if early().map(|job| grid.demand(job, resource)).sum::<i128>() > grid.stock_before(time, resource)
            {
                let weights = (0..grid.resources()).map(|other| u32::from(other == resource)).collect();
                let (step, mut budget) = (Step::Knapsack { time, weights }, Budget::default());
                if step.apply(grid, case, &mut budget).is_ok() {
                    return Ok(step);
                }
                context.spend(budget.spent())?;
                let free = early().find(|&job| case[job].latest >= time.into());
                split = split.or(free.map(|job| Step::Split { job, time: clamp(time.into()) }));
            }
        }
    }
    answer(grid, case, &releases, &schedule).or(split).ok_or(NotCertified::Beaten)
}
