//! A PTAS for 1 | rm = 1, a_j = c p_j, r_j | Cmax (Györgyi's thesis, Algorithms 2 and 3, Remark
//! 4.3.23), with the factor 1 + eps. With t time points it costs O(n log n + t^(1/eps + 1) log^2 n).
//! The small jobs go by release, then by number; among candidates the first wins.
//!
//! For each assignment of the big jobs, the small ones form an instance of their own whose clock
//! runs only while no big job does. There they start as soon as the supply, flowing at the speed of
//! the machine, is a longest small job ahead of them.
//!
//! As printed, the supply that the big jobs leave can fall from one date to the next. For p = a = 1,
//! 2, one unit at each of 0, 2 and 4, and eps = 1/2 the result is then infeasible. Here the residual
//! supply of a date is the least that is left at that or any later date. Candidates are compared by
//! their whole makespan (4.1).

use schedlab_model::Feature::{Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{Parameter, Problem};

use super::accuracy::Accuracy;
use super::big_jobs::{Assignment, for_each_assignment, split};
use super::loads::Loads;
use super::partial_schedule::PartialSchedule;
use super::search::{Halt, Search};
use super::timeline::Timeline;
use super::{CERTIFY, PRUNE, Scheme};
use crate::arithmetic::portion;
use crate::knapsack::efficiency::Prefixes;
use crate::order::sorting_work;
use crate::scaled::last_supply;
use crate::setting::{integers, needs_one_machine, needs_proportional_demands};
use crate::{Context, Entry, Scope, Stop};

const PARAMETERS: &[Parameter] =
    &[Parameter::new("eps", "1/10", "the error; a job is big from eps of all work on"), CERTIFY, PRUNE];

const SCOPE: Scope =
    Scope::new(&[Cmax], &[Resources, Releases]).needing(&[needs_one_machine, needs_proportional_demands]);

pub fn entry() -> Entry {
    let scheme = Scheme {
        name: "proportional-ptas",
        source: "Györgyi's thesis, Algorithm 3",
        parameters: PARAMETERS,
        read: Accuracy::read,
        scope: SCOPE,
        factor: |_, eps| eps.one_plus(1),
        search,
    };
    scheme
        .entry()
        .summary("assigns the big jobs in all ways, and lets the small ones follow the supply")
        .applies_to("cmax on one machine with one resource and a proportional to p")
        .guarantees("1 + eps")
}

/// Algorithm 3.
fn search(problem: &Problem, eps: Accuracy, search: &mut Search) -> Result<(), Halt> {
    let scaled = integers(problem);
    let loads = Loads::new(scaled, Timeline::exact(scaled, last_supply(scaled)), search.context)?;
    let (big, small) = split(&loads, eps);
    let small = SmallJobs::new(&loads, small);
    for_each_assignment(&loads, big, search, |big, search| {
        let points = loads.timeline.points.len();
        search.context.spend(sorting_work(points) * (4 + 2 * scaled.jobs().ilog2() as usize))?;
        let cuts = small.cuts(&loads, big, search.context)?;
        let mut table = big.table.to_vec();
        for (point, pair) in cuts.windows(2).enumerate() {
            table[point] += small.list.gains[pair[1]] - small.list.gains[pair[0]];
        }
        search.offer(loads.makespan_bound(&table, big.residual, 0), || {
            let mut slots = big.slots.clone();
            for (point, pair) in cuts.windows(2).enumerate() {
                let jobs = small.list.items[pair[0]..pair[1]].iter();
                slots.extend(jobs.map(|&job| loads.slot(job, 0, point)));
            }
            PartialSchedule::new(scaled, slots).finish().shifted_left(problem)
        })
    })
}

/// The small jobs in the order of Algorithm 2.
struct SmallJobs {
    /// Its gains are the sums of the lengths.
    list: Prefixes,
    longest: i64,
    /// For each point, how many jobs of the list may go to an earlier one.
    released_before: Vec<usize>,
}

impl SmallJobs {
    fn new(loads: &Loads, mut jobs: Vec<usize>) -> Self {
        let (scaled, timeline) = (loads.scaled, &loads.timeline);
        jobs.sort_by_key(|&job| scaled.release[job]);
        let before = |point| jobs.partition_point(|&job| timeline.first_point(scaled, job) < point);
        Self {
            released_before: (0..=timeline.last()).map(before).collect(),
            longest: jobs.iter().map(|&job| scaled.processing[job]).fold(0, i64::max),
            list: Prefixes::new(jobs, |job| (scaled.processing[job], 0)),
        }
    }

    /// Steps 2 and 3: the jobs between cuts `l` and `l + 1` of the list go to point `l`.
    fn cuts(&self, loads: &Loads, big: &Assignment, context: &mut Context) -> Result<Vec<usize>, Stop> {
        let (count, work_before) = (self.list.items.len(), &self.list.gains);
        let (work, demand) =
            (work_before[count], loads.timeline.stock(loads.scaled, loads.timeline.last())[0]);
        // The points on the clock of the small jobs: the idle time of the big jobs so far.
        let mut big_work = 0;
        let idle_so_far = |(end, load): (i64, &i64)| {
            big_work += load;
            end - big_work
        };
        let dates: Vec<_> = loads.ends(big.table, 0).zip(big.table).map(idle_so_far).collect();
        // What arrives before each point, in the time that it takes to consume.
        let as_time = |&residual: &i64| portion(loads.work, residual, demand.max(1));
        let arrived: Vec<_> = std::iter::once(0).chain(big.residual.iter().map(as_time)).collect();

        // Procedure CreateIntervals: the flow of the supply, and the list, each lag behind the clock by
        // the gaps that they have had so far.
        let lags = |done: &dyn Fn(usize) -> i64| -> Vec<i64> {
            let lag = |lag: &mut i64, (point, date): (usize, &i64)| {
                *lag = (date - done(point)).max(*lag);
                Some(*lag)
            };
            dates.iter().enumerate().scan(0, lag).collect()
        };
        let supply_lags = lags(&|point| arrived[point]);
        let release_lags = lags(&|point| work_before[self.released_before[point]]);
        // The function F.
        let flow_time = |amount: i64| {
            amount + supply_lags[arrived.partition_point(|&arrived| arrived < amount).saturating_sub(1)]
        };

        // Algorithm 2. The jobs from `tail` on ask for more than will ever come, and follow w_s.
        let tail = work_before[..count].partition_point(|before| before + self.longest <= work);
        let lag_of = |position: usize| {
            flow_time((work_before[position] + self.longest).min(work)) - work_before[position]
        };
        let start = |position: usize| {
            let supply_lag = lag_of(position.min(tail)).max(lag_of(position.min(tail.saturating_sub(1))));
            let release = self.released_before.partition_point(|&before| before <= position) - 1;
            work_before[position] + supply_lag.max(release_lags[release])
        };
        let cut_work = 4 * (count.max(2).ilog2() * dates.len().max(2).ilog2()) as usize;
        let cut = |&date: &i64| {
            context.pace(cut_work)?;
            let (mut low, mut high) = (0, count);
            while low < high {
                let middle = low.midpoint(high);
                (low, high) = if start(middle) < date { (middle + 1, high) } else { (low, middle) };
            }
            Ok(low)
        };
        dates.iter().map(cut).chain([Ok(count)]).collect()
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::{Job, Stream};

    use super::*;
    use crate::schemes::testing::{big_and_small, inspect_assignments};

    /// Algorithm 2 with a clock that ticks: the point of each small job, and the end of the last job
    /// beside a bound that no schedule of the small jobs beats.
    fn by_ticks(loads: &Loads, big: &Assignment, small: &SmallJobs) -> (Vec<usize>, i64, i64) {
        let (scaled, last) = (loads.scaled, loads.timeline.last());
        let ends: Vec<_> = loads.ends(big.table, 0).collect();
        let dates: Vec<_> =
            (0..=last).map(|point| ends[point] - big.table[..=point].iter().sum::<i64>()).collect();
        let point_at = |time: i64| dates.iter().rposition(|&date| date <= time).unwrap();
        let work: i64 = small.list.items.iter().map(|&job| scaled.processing[job]).sum();
        let (mut flow_times, mut time) = (vec![0], 0);
        while flow_times.len() as i64 <= work {
            let flows =
                big.residual.get(point_at(time)).is_none_or(|&stock| flow_times.len() as i64 <= stock);
            time += 1;
            flow_times.extend(flows.then_some(time));
        }
        let (mut points, mut end, mut done, mut bound) = (Vec::new(), 0, 0, time);
        for &job in &small.list.items {
            let release = dates[loads.timeline.first_point(scaled, job)];
            let start =
                flow_times.get((done + small.longest) as usize).unwrap_or(&time).max(&release).max(&end);
            points.push(point_at(*start));
            bound = bound.max(release + work - done);
            (end, done) = (start + scaled.processing[job], done + scaled.processing[job]);
        }
        (points, end, bound)
    }

    #[test]
    fn the_cuts_are_those_of_algorithm_2_which_overhangs_by_at_most_one_small_job() {
        let (mut stream, mut overhangs) = (Stream::new(1, "proportional"), 0);
        for _ in 0..200 {
            let job = |length, stream: &mut Stream| {
                Job::new(length).with_demand([length]).with_release([0, 0, 90, 400][stream.index(4)])
            };
            let problem = big_and_small(1, &mut stream, job);
            let scaled = integers(&problem);
            let loads =
                Loads::new(scaled, Timeline::exact(scaled, last_supply(scaled)), &mut Context::default())
                    .unwrap();
            let (big, small) = split(&loads, Accuracy::new(1, 10));
            let small = SmallJobs::new(&loads, small);
            inspect_assignments(&problem, &loads, big, |big| {
                let (points, end, bound) = by_ticks(&loads, big, &small);
                let cuts = small.cuts(&loads, big, &mut Context::default()).unwrap();
                let found =
                    cuts.windows(2).enumerate().flat_map(|(point, pair)| vec![point; pair[1] - pair[0]]);
                assert_eq!(found.collect::<Vec<_>>(), points);
                assert!(end <= bound + small.longest, "Proposition 4.3.18");
                overhangs += usize::from(end > bound);
            });
        }
        assert!(overhangs > 1000, "{overhangs}");
    }
}
