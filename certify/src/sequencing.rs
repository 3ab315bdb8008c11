//! Steps for the machine alone, after Carlier's branching for 1 | r_j | Lmax.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_certificate::{Grid, Step, Window};

/// A job with its start.
#[derive(Clone, Copy)]
pub struct Placed {
    pub job: usize,
    pub start: i128,
}

/// A time as a step names it. Beyond 64 bits the step changes its meaning, and the checker judges that.
pub fn clamp(time: i128) -> i64 {
    time.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}

/// Schrage's rule: whenever the machine is free, it starts the released job with the earliest deadline.
pub fn schrage(grid: &Grid, case: &[Window], releases: &[i128]) -> Vec<Placed> {
    let mut waiting: Vec<_> = (0..case.len()).collect();
    waiting.sort_by_key(|&job| Reverse(releases[job]));
    let (mut ready, mut schedule, mut time) = (BinaryHeap::new(), Vec::new(), 0);
    loop {
        while let Some(job) = waiting.pop_if(|job| releases[*job] <= time) {
            ready.push(Reverse((grid.deadline(case, job), job)));
        }
        match (ready.pop(), waiting.last()) {
            (Some(Reverse((_, job))), _) => {
                schedule.push(Placed { job, start: time });
                time += grid.length(job);
            }
            (None, Some(&job)) => time = releases[job],
            (None, None) => return schedule,
        }
    }
}

/// The jobs by release, and then by deadline. For Cmax that is optimal.
pub fn by_release(grid: &Grid, case: &[Window], releases: &[i128]) -> Vec<Placed> {
    let (mut order, mut end): (Vec<_>, _) = ((0..case.len()).collect(), 0);
    order.sort_by_key(|&job| (releases[job], grid.deadline(case, job)));
    let place = |job: usize| {
        let start = releases[job].max(end);
        end = start + grid.length(job);
        Placed { job, start }
    };
    order.into_iter().map(place).collect()
}

/// Whether a schedule beats the bound.
pub fn is_on_time(grid: &Grid, schedule: &[Placed]) -> bool {
    schedule.iter().all(|placed| placed.start <= grid.first_case[placed.job].latest)
}

/// A schedule that beats the bound, with each job as late as that and the order allow. It needs less stock.
pub fn postponed(grid: &Grid, schedule: &[Placed]) -> Vec<Placed> {
    let (mut schedule, mut next) = (schedule.to_vec(), i128::MAX);
    for Placed { job, start } in schedule.iter_mut().rev() {
        next = grid.first_case[*job].latest.min(next - grid.length(*job));
        *start = next;
    }
    schedule
}

/// A resource of which a schedule consumes more before `time` than arrives.
pub fn shortage(grid: &Grid, schedule: &[Placed], time: i64) -> Option<usize> {
    let early = &schedule[..schedule.partition_point(|placed| placed.start < time.into())];
    let used = |resource| early.iter().map(|placed| grid.demand(placed.job, resource)).sum::<i128>();
    (0..grid.resources()).find(|&resource| used(resource) > grid.stock_before(time, resource))
}

/// The step that answers the first late job in a schedule of [`schrage`], if a job is late. Each case that
/// it leaves is smaller than `case`. The `releases` lie within the windows.
pub fn answer(grid: &Grid, case: &[Window], releases: &[i128], schedule: &[Placed]) -> Option<Step> {
    let late = schedule.iter().position(|placed| placed.start > case[placed.job].latest)?;
    let to = grid.deadline(case, schedule[late].job);
    // The block runs without a gap up to the late job, and none of its jobs has a later deadline.
    let touches = |place: usize| {
        schedule[place - 1].start + grid.length(schedule[place - 1].job) == schedule[place].start
    };
    let mut first = late;
    while first > 0 && touches(first) && grid.deadline(case, schedule[first - 1].job) <= to {
        first -= 1;
    }
    let block = || schedule[first..=late].iter().map(|placed| placed.job);
    let opener = block().min_by_key(|&job| releases[job]).expect("the block holds the late job");
    let from = releases[opener];
    if let Some(job) = block().find(|&job| case[job].earliest < from) {
        return Some(Step::Split { job, time: clamp(releases[job]) });
    }
    let slack = to - from - block().map(|job| grid.length(job)).sum::<i128>();
    if slack < 0 {
        return Some(Step::Interval { from: clamp(from), to: clamp(to) });
    }

    // The block would fit, so a less urgent job has delayed it. At the starts from `low` to `high`, that
    // job takes more of the interval than the slack.
    let Placed { job, start } = schedule[first - 1];
    let (low, high) = (from + slack - grid.length(job) + 1, to - slack - 1);
    let Window { earliest, latest } = case[job];
    Some(if from + slack == to {
        // A block of length 0 takes no time, but cannot run inside the job either.
        if earliest < start {
            Step::Split { job, time: clamp(start) }
        } else {
            Step::Order { first: job, second: opener }
        }
    } else if earliest < low {
        Step::Split { job, time: clamp(low) }
    } else if latest > high {
        Step::Split { job, time: clamp(high + 1) }
    } else {
        Step::Interval { from: clamp(from), to: clamp(to) }
    })
}
