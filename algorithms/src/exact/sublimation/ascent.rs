//! Choosing the prices.

use schedlab_model::MachineQueue;

use super::line::{Line, Run};
use super::prices::{Fees, Relaxation};
use crate::exact::bundle::Bundle;
use crate::order::order_by;
use crate::scaled::total_demand;
use crate::{Context, Stop};

pub struct Ascent<'a> {
    line: &'a Line<'a>,
    bundle: Bundle,
    /// The best fees so far, with the cost of their cheapest path.
    pub fees: Fees,
    cheapest: f64,
    /// For each job, about when the recent paths start it.
    starts: Vec<f64>,
}

impl<'a> Ascent<'a> {
    /// `order` is a good schedule.
    pub fn new(line: &'a Line, order: &[usize], context: &mut Context) -> Result<Self, Stop> {
        let (scaled, jobs) = (line.scaled, line.jobs.len());
        context.spend(jobs * (jobs + line.horizon / 2))?;
        let (mut ranks, mut starts) = (vec![0; jobs], vec![0.0; jobs]);
        line.jobs.iter().enumerate().for_each(|(rank, &job)| ranks[job] = rank);
        let mut free = MachineQueue::new(line.machines, 0);
        let run = |&job: &usize| {
            let task = line.tasks[ranks[job]];
            let (start, _) = free.run(None, task.earliest as i64, task.length as i64);
            starts[ranks[job]] = start as f64;
            Run { rank: ranks[job], start: start as usize }
        };
        let mut prices = first_rewards(line, &order.iter().map(run).collect::<Vec<_>>());
        prices.resize(jobs + (scaled.dates.len() - 1) * scaled.resources, 0.0);
        let fees = Fees::new(line, &prices).unwrap_or_else(|| {
            prices.fill(0.0);
            Fees::new(line, &prices).expect("the method applies only to small costs")
        });
        let mean_length = line.tasks.iter().map(|task| task.length).sum::<usize>() as f64 / jobs as f64;
        let of_job = line.tasks.iter().map(|task| task.length as f64 / mean_length);
        let of_stock =
            total_demand(scaled).iter().map(|&total| 0.25 * (jobs as f64 / total.max(1) as f64).powi(2));
        let scales = of_job.chain(of_stock.cycle()).take(prices.len()).collect();
        Ok(Self { line, bundle: Bundle::new(prices, scales, jobs), fees, cheapest: 0.0, starts })
    }

    /// Keeps only the prices, for the next relaxation.
    pub fn start_anew(&mut self) {
        self.bundle.clear();
    }

    /// The jobs in about the order of the recent paths.
    pub fn order(&self) -> Vec<usize> {
        order_by(self.starts.len(), |rank| self.starts[rank].to_bits())
            .into_iter()
            .map(|rank| self.line.jobs[rank])
            .collect()
    }

    pub fn value(&self) -> f64 {
        self.fees.base + self.cheapest
    }

    pub fn bound(&self) -> i128 {
        self.fees.bound(self.cheapest)
    }

    /// Takes so many steps, or fewer if the bound reaches the goal.
    pub fn climb(
        &mut self,
        relaxation: &mut impl Relaxation,
        steps: usize,
        goal: i128,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let mut path = Vec::new();
        self.cheapest = relaxation.cheapest(&self.fees, &mut path, context)?;
        if self.bound() >= goal {
            return Ok(());
        }
        self.bundle.resume(self.value(), self.subgradient(&path), goal as f64 - self.value());
        for _ in 0..steps {
            context
                .spend(self.bundle.work() + self.fees.table.len() * (1 + self.line.scaled.resources) / 2)?;
            let prices = self.bundle.propose();
            let Some(fees) = Fees::new(self.line, &prices) else {
                self.bundle.retreat();
                continue;
            };
            let cheapest = relaxation.cheapest(&fees, &mut path, context)?;
            path.iter()
                .for_each(|run| self.starts[run.rank] += 0.1 * (run.start as f64 - self.starts[run.rank]));
            if self.bundle.learn(prices, fees.base + cheapest, self.subgradient(&path)) {
                (self.fees, self.cheapest) = (fees, cheapest);
                if self.bound() >= goal {
                    break;
                }
            }
        }
        Ok(())
    }

    /// By how much a path breaks each relaxed constraint.
    fn subgradient(&self, path: &[Run]) -> Vec<f64> {
        let (line, scaled) = (self.line, self.line.scaled);
        let machines = line.machines as f64;
        let mut slopes = vec![1.0; line.jobs.len()];
        path.iter().for_each(|run| slopes[run.rank] -= machines);
        let (mut runs, mut used) = (path.iter().peekable(), vec![0.0; scaled.resources]);
        for period in 0..scaled.dates.len() - 1 {
            while let Some(run) = runs.next_if(|run| line.period(run.start) == period) {
                used.iter_mut()
                    .zip(line.demand(run.rank))
                    .for_each(|(used, &demand)| *used += machines * demand as f64);
            }
            slopes.extend(used.iter().zip(scaled.stock(period)).map(|(used, &stock)| used - stock as f64));
        }
        slopes
    }
}

/// In a good schedule, a moment of the machine's time is worth what the jobs after it would lose by a
/// delay. A job's reward starts as the least that it can pay for its own cost and its time.
fn first_rewards(line: &Line, runs: &[Run]) -> Vec<f64> {
    // How fast the worth falls at each moment; `None` where all machines are idle.
    let mut falls = vec![None; line.horizon];
    for &run in runs {
        let own = (line.cost(Run { start: run.start + 1, ..run }) - line.cost(run)) as f64;
        let part = own / (line.machines * line.tasks[run.rank].length) as f64;
        falls[run.start..line.end(run)].iter_mut().for_each(|fall| *fall.get_or_insert(0.0) += part);
    }
    // The worth of all time from each moment on.
    let (mut worth, mut loss) = (vec![0.0; line.horizon + 1], 0.0);
    for (time, fall) in falls.into_iter().enumerate().rev() {
        loss = fall.map_or(0.0, |fall| loss + fall);
        worth[time] = worth[time + 1] + loss - fall.unwrap_or(0.0) / 2.0;
    }
    let reward = |rank: usize| {
        let task = line.tasks[rank];
        let price =
            |start: usize| line.cost(Run { rank, start }) as f64 + worth[start] - worth[start + task.length];
        line.window(rank).map(price).fold(f64::INFINITY, f64::min)
    };
    (0..runs.len()).map(reward).collect()
}
