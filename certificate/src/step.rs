//! The steps of a certificate. Each replaces a case by cases that hold all of its schedules.

use serde::{Deserialize, Serialize};

use crate::{Budget, Flaw, Grid, Sum, Verdict, Window, knapsack, sum::Costs};

/// What every step pays for each job, whose window it reads or copies.
const JOB_WORK: usize = 8;

/// One step. Jobs are numbered from 0, and times are those of the [`Grid`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Step {
    /// Two cases: `job` starts before `time`, or it does not.
    Split { job: usize, time: i64 },
    /// Two cases: `first` ends by the start of `second`, or the other way round.
    Order { first: usize, second: usize },
    /// One case: each window without those ends at which the job would make the sum exceed its capacity.
    Narrow(Sum),
    /// No case: the window of `job` is empty.
    Empty { job: usize },
    /// No case: the machine has more to do between `from` and `to` than fits.
    Interval { from: i64, to: i64 },
    /// No case: the sum exceeds its capacity wherever the jobs start.
    Sum(Sum),
    /// No case: the jobs cannot be parted into those that start before `time`, and fit the stock with the
    /// resources added up by `weights`, and the others, which must meet their deadlines.
    Knapsack { time: i64, weights: Vec<u32> },
}

impl Step {
    /// How many cases it leaves.
    pub fn cases(&self) -> usize {
        match self {
            Self::Split { .. } | Self::Order { .. } => 2,
            Self::Narrow(_) => 1,
            Self::Empty { .. } | Self::Interval { .. } | Self::Sum(_) | Self::Knapsack { .. } => 0,
        }
    }

    /// The cases that are left of `case`, which must stem from the [`Grid::first_case`] of `grid`.
    pub fn apply(&self, grid: &Grid, case: &[Window], budget: &mut Budget) -> Result<Vec<Vec<Window>>, Flaw> {
        budget.spend(case.len(), JOB_WORK)?;
        let closed = |verdict: Verdict| verdict.map(|()| Vec::new());
        let window = |job: usize| case.get(job).copied().ok_or(Flaw::UnknownJob(job));
        match *self {
            Self::Split { job, time } => {
                let Window { earliest, latest } = window(job)?;
                let (mut before, mut after) = (case.to_vec(), case.to_vec());
                before[job].latest = latest.min(i128::from(time) - 1);
                after[job].earliest = earliest.max(time.into());
                Ok(vec![before, after])
            }
            Self::Order { first, second } if first == second => Err(Flaw::SameJob(first)),
            // No job starts strictly inside another, not even one of length 0.
            Self::Order { first, second } => {
                let ordered = |leader: usize, follower: usize| {
                    let (leading, following) = (window(leader)?, window(follower)?);
                    let mut case = case.to_vec();
                    case[leader].latest = leading.latest.min(following.latest - grid.length(leader));
                    case[follower].earliest = following.earliest.max(leading.earliest + grid.length(leader));
                    Ok(case)
                };
                Ok(vec![ordered(first, second)?, ordered(second, first)?])
            }
            Self::Narrow(ref sum) => Ok(vec![Costs::new(sum, grid, case, budget)?.narrow()]),
            Self::Empty { job } => match window(job)? {
                Window { earliest, latest } if earliest > latest => Ok(Vec::new()),
                Window { earliest, latest } => Err(Flaw::NotEmpty { job, earliest, latest }),
            },
            Self::Interval { from, to } => closed(refute_interval(grid, case, from.into(), to.into())),
            Self::Sum(ref sum) => closed(Costs::new(sum, grid, case, budget)?.refute()),
            Self::Knapsack { time, ref weights } => {
                closed(knapsack::refute(grid, case, time, weights, budget))
            }
        }
    }
}

/// As a job moves right, its overlap with the interval first rises and then falls. So the overlap is least
/// at one end of its window. The overlaps of different jobs are disjoint.
fn refute_interval(grid: &Grid, case: &[Window], from: i128, to: i128) -> Verdict {
    let overlap = |job: usize, start: i128| ((start + grid.length(job)).min(to) - start.max(from)).max(0);
    let least = |job: usize| overlap(job, case[job].earliest).min(overlap(job, case[job].latest));
    let (need, capacity) = ((0..case.len()).map(least).sum(), (to - from).max(0));
    if need > capacity { Ok(()) } else { Err(Flaw::NotExceeded { need, capacity }) }
}
