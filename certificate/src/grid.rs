//! The instance as written, in integers.
//!
//! The unit of time divides every length, release, due date and supply time. Rounding each start of a
//! schedule down to a multiple of it keeps the schedule feasible, and makes no job later. So if any
//! schedule beats the bound, one on the grid does, and its value is a multiple of the unit too.

use schedlab_model::{Feature, Job, Number, Objective, Problem};

use crate::Uncovered;

/// Whether certificates can speak of a problem. Whatever is not named here is refused.
pub fn covers(problem: &Problem) -> Result<(), Uncovered> {
    if ![Objective::Lmax, Objective::Cmax].contains(&problem.objective()) {
        return Err(Uncovered::Objective(problem.objective()));
    }
    let other = problem.features().find(|feature| ![Feature::Resources, Feature::Releases].contains(feature));
    other.map_or(Ok(()), |feature| Err(Uncovered::Feature(feature)))
}

/// The times at which a job may start, both ends included. A case is a window for each job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Window {
    pub earliest: i128,
    pub latest: i128,
}

/// A problem in integers, with the windows of the schedules that beat a bound.
#[derive(Debug, Clone)]
pub struct Grid {
    /// Each job starts no earlier than its release, and early enough to beat the bound.
    pub first_case: Vec<Window>,
    /// In rising order.
    pub supply_times: Vec<i64>,
    lengths: Vec<i64>,
    /// By resource and job.
    demands: Vec<Vec<i64>>,
    /// By resource: what the first 0, 1, 2, ... supplies bring together.
    stocks: Vec<Vec<i64>>,
}

/// The largest number of which all are multiples, or 1 if all are 0.
fn unit_of<'a>(numbers: impl Iterator<Item = &'a Number>) -> Number {
    let unit = numbers.fold(Number::ZERO, |unit, number| unit.gcd(number));
    if unit.is_zero() { Number::ONE } else { unit }
}

/// How many whole units a number holds.
fn count(number: &Number, unit: &Number) -> Result<i64, Uncovered> {
    (number / unit).floor().to_i64().ok_or(Uncovered::Range)
}

impl Grid {
    /// Scales a problem, under the supposition that some schedule has a value below `bound`.
    pub fn new(problem: &Problem, bound: &Number) -> Result<Self, Uncovered> {
        covers(problem)?;
        let jobs = problem.jobs();
        let mut supplies: Vec<_> = problem.instance().supplies.iter().collect();
        supplies.sort_by_key(|supply| &supply.time);
        // Cmax is Lmax with all due dates at 0, whatever the file says.
        let due = |job: &Job| job.due.clone().filter(|_| problem.objective() == Objective::Lmax);
        let dues: Vec<_> = jobs.iter().map(|job| due(job).unwrap_or(Number::ZERO)).collect();

        let arrivals = || supplies.iter().map(|supply| &supply.time);
        let times = jobs.iter().flat_map(|job| [&job.processing_time, &job.release]).chain(&dues);
        let unit = unit_of(times.chain(arrivals()));
        // The largest value on the grid that is below the bound.
        let target = ((bound / &unit).ceil() - Number::ONE).to_i64().ok_or(Uncovered::Range)?;
        let (mut lengths, mut first_case) = (Vec::new(), Vec::new());
        for (job, due) in jobs.iter().zip(&dues) {
            let length = count(&job.processing_time, &unit)?;
            let latest = i128::from(count(due, &unit)?) + i128::from(target) - i128::from(length);
            lengths.push(length);
            first_case.push(Window { earliest: count(&job.release, &unit)?.into(), latest });
        }
        let supply_times = arrivals().map(|time| count(time, &unit)).collect::<Result<_, _>>()?;

        let (mut demands, mut stocks) = (Vec::new(), Vec::new());
        for resource in 0..problem.resources() {
            let column = || jobs.iter().map(|job| job.demand_for(resource));
            let (unit, total) = (unit_of(column()), column().sum::<Number>());
            demands.push(column().map(|demand| count(demand, &unit)).collect::<Result<_, _>>()?);
            // Jobs consume whole units, and no more than the total, so the rest of a stock is of no use.
            let (mut arrived, mut stock) = (Number::ZERO, vec![0]);
            for supply in &supplies {
                arrived = (arrived + &supply.amounts[resource]).min(total.clone());
                stock.push(count(&arrived, &unit)?);
            }
            stocks.push(stock);
        }
        Ok(Self { first_case, supply_times, lengths, demands, stocks })
    }

    /// The number of resources.
    pub fn resources(&self) -> usize {
        self.demands.len()
    }

    /// The processing time of a job.
    pub fn length(&self, job: usize) -> i128 {
        self.lengths[job].into()
    }

    /// The time by which a job ends in a case.
    pub fn deadline(&self, case: &[Window], job: usize) -> i128 {
        case[job].latest + self.length(job)
    }

    /// What a job consumes of a resource.
    pub fn demand(&self, job: usize, resource: usize) -> i128 {
        self.demands[resource][job].into()
    }

    /// The most that the jobs which start before `time` can consume: what arrives before it.
    pub fn stock_before(&self, time: i64, resource: usize) -> i128 {
        self.stocks[resource][self.supply_times.partition_point(|&supply| supply < time)].into()
    }
}
