//! Simulated annealing for 1 | rm, r_j | sum w_j C_j over the period in which each job starts.
//!
//! Within a period Smith's order is best, so a period for each job describes a schedule. A move
//! shifts one job or swaps two. It may overdraw a stock at a penalty, which rises while that stock
//! is overdrawn and falls while it is not: tight stocks leave few moves otherwise.

use schedlab_model::{ObjectiveKind, Scaled, Stream};

use crate::arithmetic::exponential;
use crate::scaled::{events, period_at, total_demand};
use crate::search::{Best, Integer, Sequencing};
use crate::{Context, Stop};

/// The most pairs of a job and a period.
const MAX_PAIRS: usize = 2_000_000;
/// How often the temperature and the penalties change in a run.
const STAGES: usize = 1_000;
/// The temperature starts at this many typical delays, and falls by this many factors of e.
const FIRST_TEMPERATURE: f64 = 8.0;
const COOLING: f64 = 4.2;

/// Whether periods are few enough to describe a schedule better than an order does, and `work` is
/// well above the n^2 that it takes to begin.
pub fn suits(scaled: &Scaled, work: u64) -> bool {
    let is_its_problem = scaled.machines == 1 && scaled.objective.kind() == ObjectiveKind::TotalCompletion;
    is_its_problem && 2 * (scaled.jobs() as u64).pow(2) <= work && {
        let periods = events(scaled).len();
        periods > 1 && 2 * periods <= scaled.jobs() && periods * scaled.jobs() <= MAX_PAIRS
    }
}

/// Anneals for about `work` units, from the best schedule.
pub fn anneal(model: &Integer, work: u64, best: &mut Best<i128>, context: &mut Context) -> Result<(), Stop> {
    let scaled = model.scaled;
    let mut stream = context.stream(&format!("annealing after {}", context.steps()));
    let mut state = Assignment::new(model, best.order(), context)?;
    let move_work = 8 + state.dates.len() / 2 + scaled.resources;
    // What it typically costs to delay a job by one place.
    let horizon = state.dates[state.dates.len() - 1].max(scaled.processing.iter().sum()) as f64;
    let scale = state.weights.iter().sum::<f64>() * horizon / (scaled.jobs() as f64).powi(2);
    let mut temperature = FIRST_TEMPERATURE * scale;
    let cooling = 1.0 - COOLING / STAGES as f64;
    state.set_penalties(2.0 * scale);
    let mut record = *best.value() as f64;
    for stage in 0..STAGES {
        let end = context.steps() + work / STAGES as u64;
        while context.steps() < end {
            context.spend(move_work)?;
            let Some((job, other, to)) = state.draw(&mut stream) else { continue };
            if state.try_move(job, other, to, temperature * exponential(stream.bits())) {
                context.spend(scaled.jobs() / 2)?;
                if state.cost < record && state.overdrawn == 0 {
                    record = state.cost;
                    let order = state.order(model);
                    context.spend(scaled.jobs() * (10 + model.step_work()))?;
                    best.offer(&order, model.evaluate(&order));
                    if !best.is_open() {
                        return Ok(());
                    }
                }
            }
        }
        temperature *= cooling;
        context.spend(state.penalties.len())?;
        state.adapt_penalties(1.0 - stage as f64 / STAGES as f64);
    }
    Ok(())
}

struct Assignment<'a> {
    scaled: &'a Scaled,
    dates: Vec<i64>,
    lengths: Vec<f64>,
    weights: Vec<f64>,
    /// The first period in which each job can start, and the one in which it does.
    first: Vec<usize>,
    period: Vec<usize>,
    /// The jobs of each period, and their total length and weight.
    members: Vec<Vec<usize>>,
    totals: Vec<(f64, f64)>,
    /// Period by period, what each job and the period's jobs would cost each other in Smith's order.
    friction: Vec<f64>,
    /// Period by period, the stock left of each resource and the penalty for a unit below 0.
    left: Vec<i64>,
    penalties: Vec<f64>,
    overdrawn: usize,
    /// The part of the cost that is due to when the periods begin, and the whole cost.
    waiting: f64,
    cost: f64,
}

impl<'a> Assignment<'a> {
    fn new(model: &Integer<'a>, order: &[usize], context: &mut Context) -> Result<Self, Stop> {
        let (scaled, dates) = (model.scaled, events(model.scaled));
        let floats = |values: &[i64]| values.iter().map(|&value| value as f64).collect();
        let first = |job: usize| {
            let supplied = scaled.dates[scaled.covering_period(scaled.demand(job), 0)];
            period_at(&dates, scaled.release[job].max(supplied))
        };
        let supply = |&date: &i64| scaled.stock(period_at(&scaled.dates, date));
        let (mut period, mut placed) = (vec![0; order.len()], model.start());
        for &job in order {
            model.place(&mut placed, job, None);
            period[job] = period_at(&dates, placed.started);
        }
        let mut state = Self {
            scaled,
            lengths: floats(&scaled.processing),
            weights: floats(&scaled.weight),
            first: (0..order.len()).map(first).collect(),
            period,
            members: vec![Vec::new(); dates.len()],
            totals: vec![(0.0, 0.0); dates.len()],
            friction: vec![0.0; dates.len() * order.len()],
            left: dates.iter().flat_map(supply).copied().collect(),
            penalties: Vec::new(),
            overdrawn: 0,
            waiting: 0.0,
            cost: 0.0,
            dates,
        };
        for &job in order {
            context.spend(order.len() / 2 + state.left.len())?;
            let period = state.period[job];
            state.cost +=
                state.friction[period * order.len() + job] + state.lengths[job] * state.weights[job];
            state.add_totals(job, period, 1.0);
            state.enter(job, period, 1.0);
            state.consume(job, period..state.dates.len(), 1);
        }
        state.waiting = state.waiting_cost();
        state.cost += state.waiting;
        Ok(state)
    }

    /// `scale` is the penalty for overdrawing by an average job.
    fn set_penalties(&mut self, scale: f64) {
        let totals = total_demand(self.scaled).iter().cycle().take(self.left.len());
        self.penalties =
            totals.map(|&total| scale * self.period.len() as f64 / total.max(1) as f64).collect();
    }

    /// Penalties fall ever more slowly, so that the run ends among feasible schedules.
    fn adapt_penalties(&mut self, remaining: f64) {
        let (up, down) = (1.3, 0.997 - 0.05 * remaining);
        for (penalty, &left) in self.penalties.iter_mut().zip(&self.left) {
            *penalty *= if left < 0 { up } else { down };
        }
    }

    fn order(&self, model: &Integer) -> Vec<usize> {
        let mut order = model.priority_order().to_vec();
        order.sort_by_key(|&job| self.period[job]);
        order
    }

    /// A job, perhaps one to swap it with, and the period to move it to.
    fn draw(&self, stream: &mut Stream) -> Option<(usize, Option<usize>, usize)> {
        let bits = stream.bits();
        let below = |part: u64, count: usize| ((part & 0xff_ffff) as usize * count) >> 24;
        let job = below(bits, self.period.len());
        // Each further period is half as likely as the one before.
        let (from, distance) = (self.period[job], 1 + (bits >> 52).trailing_ones() as usize);
        let to = if bits >> 48 & 1 == 0 { from.checked_sub(distance)? } else { from + distance };
        let members = self.members.get(to).filter(|_| to >= self.first[job])?;
        let other = members.get(below(bits >> 24, members.len())).copied().filter(|_| bits >> 49 & 3 != 0);
        Some((job, other.filter(|&other| from >= self.first[other]), to))
    }

    /// Makes the move if it adds at most `tolerance` to the cost and the penalties.
    fn try_move(&mut self, job: usize, other: Option<usize>, to: usize, tolerance: f64) -> bool {
        let (from, jobs, width) = (self.period[job], self.period.len(), self.scaled.resources);
        let shift = |job: usize, from: usize, to: usize| {
            self.friction[to * jobs + job] - self.friction[from * jobs + job]
                + self.lengths[job] * self.weights[job]
        };
        let friction = shift(job, from, to)
            + other.map_or(0.0, |other| shift(other, to, from) - 2.0 * self.mutual(job, other));
        let (mut penalty, sign) = (0.0, if to < from { 1 } else { -1 });
        for period in from.min(to)..from.max(to) {
            let stocks = self.left[period * width..].iter().zip(&self.penalties[period * width..]);
            for (resource, ((&left, price), &demand)) in stocks.zip(self.scaled.demand(job)).enumerate() {
                let taken = sign * (demand - other.map_or(0, |other| self.scaled.demand(other)[resource]));
                penalty += price * ((taken - left).max(0) - (-left).max(0)) as f64;
            }
        }
        let saved = (self.totals[from], self.totals[to]);
        let moves = [Some((job, from, to)), other.map(|other| (other, to, from))];
        for &(job, from, to) in moves.iter().flatten() {
            self.add_totals(job, from, -1.0);
            self.add_totals(job, to, 1.0);
        }
        let waiting = self.waiting_cost();
        let change = friction + waiting - self.waiting;
        if change + penalty > tolerance {
            (self.totals[from], self.totals[to]) = saved;
            return false;
        }
        for &(job, from, to) in moves.iter().flatten() {
            self.enter(job, from, -1.0);
            self.enter(job, to, 1.0);
            self.consume(job, from.min(to)..from.max(to), if to < from { 1 } else { -1 });
            self.period[job] = to;
        }
        (self.waiting, self.cost) = (waiting, self.cost + change);
        true
    }

    /// What the earlier of two jobs in one period costs the later.
    fn mutual(&self, job: usize, other: usize) -> f64 {
        (self.lengths[job] * self.weights[other]).min(self.lengths[other] * self.weights[job])
    }

    fn add_totals(&mut self, job: usize, period: usize, sign: f64) {
        let (length, weight) = self.totals[period];
        self.totals[period] = (length + sign * self.lengths[job], weight + sign * self.weights[job]);
    }

    /// Adds a job to a period, or with the sign -1 takes it out.
    fn enter(&mut self, job: usize, period: usize, sign: f64) {
        let (length, weight) = (self.lengths[job], self.weights[job]);
        let others = self.lengths.iter().zip(&self.weights);
        for (friction, (other_length, other_weight)) in
            self.friction[period * self.lengths.len()..].iter_mut().zip(others)
        {
            let (before, after) = (length * other_weight, other_length * weight);
            *friction += sign * if before < after { before } else { after };
        }
        if sign > 0.0 {
            self.members[period].push(job);
        } else {
            self.members[period].retain(|&member| member != job);
        }
    }

    fn consume(&mut self, job: usize, periods: std::ops::Range<usize>, sign: i64) {
        for period in periods {
            for (left, demand) in
                self.left[period * self.scaled.resources..].iter_mut().zip(self.scaled.demand(job))
            {
                self.overdrawn -= usize::from(*left < 0);
                *left -= sign * demand;
                self.overdrawn += usize::from(*left < 0);
            }
        }
    }

    fn waiting_cost(&self) -> f64 {
        let (mut time, mut cost) = (0.0, 0.0);
        for (&date, &(length, weight)) in self.dates.iter().zip(&self.totals) {
            let start = if time > date as f64 { time } else { date as f64 };
            (time, cost) = (start + length, cost + start * weight);
        }
        cost
    }
}
