//! A schedule for Cmax or Lmax as a cell for each job: a machine, and a supply date that it waits for.
//!
//! A machine runs its cells by date, and the jobs of a cell by due date. Without releases some optimal
//! schedule has that form. An assignment may break the stocks and miss a target, at a penalty.

use schedlab_model::{ListScheduler, Scaled};

use crate::order::order_by;
use crate::scaled::{pace, period_at, useful_machines};

/// At each reweighing a weight keeps this share of its surplus over 1, and gains this much if it is broken.
const KEEP: f64 = 0.98;
const RAISE: f64 = 2.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub machine: usize,
    pub period: usize,
}

/// `job` goes to another cell, from which `other` comes in return.
#[derive(Clone, Copy)]
pub struct Exchange {
    pub job: usize,
    pub to: Place,
    pub other: Option<usize>,
}

/// The work of a cell's jobs, and their largest lateness if the first starts at 0.
#[derive(Clone, Copy, Default)]
struct Summary {
    work: i64,
    lateness: Option<i64>,
}

impl Summary {
    fn add(&mut self, scaled: &Scaled, job: usize) {
        self.work += scaled.processing[job];
        self.lateness = self.lateness.max(Some(self.work - scaled.due[job]));
    }
}

#[derive(Clone)]
struct Cell {
    /// By due date.
    jobs: Vec<usize>,
    summary: Summary,
    /// What a unit of lateness beyond the target costs.
    weight: f64,
}

pub struct Cells<'a> {
    scaled: &'a Scaled,
    pub places: Vec<Place>,
    pub target: i64,
    /// For each machine and period.
    cells: Vec<Vec<Cell>>,
    /// Each machine's penalty for lateness.
    penalties: Vec<f64>,
    /// For each period and resource, the demand until then less the stock, and what a unit of it costs.
    excess: Vec<i64>,
    prices: Vec<f64>,
    /// The length that a unit of each resource is worth.
    pace: Vec<f64>,
    broken_stocks: usize,
}

impl<'a> Cells<'a> {
    /// The cells in which the list schedule of an order starts the jobs.
    pub fn new(scaled: &'a Scaled, order: &[usize], target: i64) -> Self {
        let (machines, periods, pace) = (useful_machines(scaled), scaled.dates.len(), pace(scaled));
        let mut scheduler = ListScheduler::new(scaled, machines);
        let mut places = vec![Place { machine: 0, period: 0 }; order.len()];
        let mut excess = vec![0; periods * scaled.resources];
        for &job in order {
            let (start, machine) = scheduler.place(job, None);
            places[job] = Place { machine, period: period_at(&scaled.dates, start) };
            let later = excess[places[job].period * scaled.resources..].iter_mut();
            later.zip(scaled.demand(job).iter().cycle()).for_each(|(excess, demand)| *excess += demand);
        }
        let stocks = (0..periods).flat_map(|period| scaled.stock(period));
        excess.iter_mut().zip(stocks).for_each(|(excess, stock)| *excess -= stock);
        let empty = Cell { jobs: Vec::new(), summary: Summary::default(), weight: 1.0 };
        let mut cells = vec![vec![empty; periods]; machines];
        for job in order_by(order.len(), |job| scaled.due[job]) {
            let cell = &mut cells[places[job].machine][places[job].period];
            cell.jobs.push(job);
            cell.summary.add(scaled, job);
        }
        let (prices, penalties) = (pace.repeat(periods), vec![0.0; machines]);
        Self { scaled, places, target, cells, penalties, excess, prices, pace, broken_stocks: 0 }
    }

    pub fn jobs(&self, place: Place) -> &[usize] {
        &self.cells[place.machine][place.period].jobs
    }

    /// Whether the stocks suffice and the target is met.
    pub fn is_on_target(&self) -> bool {
        self.broken_stocks == 0 && self.penalties.iter().all(|&penalty| penalty == 0.0)
    }

    /// The jobs by their start.
    pub fn order(&self) -> Vec<usize> {
        let mut starts = vec![0; self.places.len()];
        for cells in &self.cells {
            let mut time = 0;
            for (cell, &date) in cells.iter().zip(&self.scaled.dates) {
                for &job in &cell.jobs {
                    starts[job] = time.max(date);
                    time = starts[job] + self.scaled.processing[job];
                }
            }
        }
        order_by(starts.len(), |job| (starts[job], self.scaled.processing[job]))
    }

    /// The summary of a cell without one job and with another.
    fn summary(&self, place: Place, leaving: Option<usize>, mut coming: Option<usize>) -> Summary {
        let (scaled, mut summary) = (self.scaled, Summary::default());
        for &job in self.jobs(place).iter().filter(|&&job| Some(job) != leaving) {
            if let Some(new) = coming.take_if(|new| scaled.due[*new] <= scaled.due[job]) {
                summary.add(scaled, new);
            }
            summary.add(scaled, job);
        }
        coming.into_iter().for_each(|new| summary.add(scaled, new));
        summary
    }

    fn penalty(&self, machine: usize) -> f64 {
        let (mut time, mut penalty) = (0, 0.0);
        for (cell, &date) in self.cells[machine].iter().zip(&self.scaled.dates) {
            time = time.max(date);
            let late = cell.summary.lateness.map_or(0, |lateness| time + lateness - self.target);
            penalty += cell.weight * late.max(0) as f64;
            time += cell.summary.work;
        }
        penalty
    }

    /// Calls `visit` with each entry of `excess` that an exchange alters, and its change.
    #[inline]
    fn stock_changes(scaled: &Scaled, from: Place, exchange: Exchange, mut visit: impl FnMut(usize, i64)) {
        let Exchange { job, to, other } = exchange;
        let sign = if to.period < from.period { 1 } else { -1 };
        for (resource, demand) in scaled.demand(job).iter().enumerate() {
            let change = sign * (demand - other.map_or(0, |other| scaled.demand(other)[resource]));
            for period in from.period.min(to.period)..from.period.max(to.period) {
                visit(period * scaled.resources + resource, change);
            }
        }
    }

    /// Makes an exchange unless it raises the penalty by more than `tolerance`.
    pub fn try_exchange(&mut self, exchange: Exchange, tolerance: f64) -> bool {
        let Exchange { job, to, other } = exchange;
        let (scaled, from) = (self.scaled, self.places[job]);
        let machines = &[from.machine, to.machine][usize::from(from.machine == to.machine)..];
        let mut rise = -machines.iter().map(|&machine| self.penalties[machine]).sum::<f64>();
        Self::stock_changes(scaled, from, exchange, |entry, change| {
            let excess = self.excess[entry];
            rise += self.prices[entry] * ((excess + change).max(0) - excess.max(0)) as f64;
        });
        if rise > tolerance {
            return false;
        }
        let changes = [(from, Some(job), other), (to, other, Some(job))];
        let old = changes.map(|(place, leaving, coming)| {
            let summary = self.summary(place, leaving, coming);
            (place, std::mem::replace(&mut self.cells[place.machine][place.period].summary, summary))
        });
        let mut penalties = [0.0; 2];
        penalties.iter_mut().zip(machines).for_each(|(penalty, &machine)| *penalty = self.penalty(machine));
        if rise + penalties[0] + penalties[1] > tolerance {
            old.into_iter()
                .for_each(|(place, summary)| self.cells[place.machine][place.period].summary = summary);
            return false;
        }
        machines.iter().zip(penalties).for_each(|(&machine, penalty)| self.penalties[machine] = penalty);
        Self::stock_changes(scaled, from, exchange, |entry, change| {
            self.broken_stocks -= usize::from(self.excess[entry] > 0);
            self.excess[entry] += change;
            self.broken_stocks += usize::from(self.excess[entry] > 0);
        });
        for (place, leaving, coming) in changes {
            let jobs = &mut self.cells[place.machine][place.period].jobs;
            jobs.retain(|&job| Some(job) != leaving);
            if let Some(new) = coming {
                jobs.insert(jobs.partition_point(|&job| scaled.due[job] < scaled.due[new]), new);
                self.places[new] = place;
            }
        }
        true
    }

    /// Makes what is broken cost more and the rest less, and lists the cells that are to blame.
    pub fn reweigh(&mut self, blamed: &mut Vec<Place>) {
        let adapt = |weight: &mut f64, unit: f64, is_broken: bool| {
            *weight = KEEP * *weight + unit * (1.0 - KEEP + if is_broken { RAISE } else { 0.0 });
        };
        blamed.clear();
        for machine in 0..self.cells.len() {
            let (mut time, mut busy_since) = (0, 0);
            for (period, (cell, &date)) in self.cells[machine].iter_mut().zip(&self.scaled.dates).enumerate()
            {
                if time <= date {
                    (time, busy_since) = (date, period);
                }
                let is_late = cell.summary.lateness.is_some_and(|lateness| time + lateness > self.target);
                adapt(&mut cell.weight, 1.0, is_late);
                if is_late {
                    blamed.extend((busy_since..=period).map(|period| Place { machine, period }));
                    busy_since = period;
                }
                time += cell.summary.work;
            }
            self.penalties[machine] = self.penalty(machine);
        }
        let width = self.pace.len();
        for period in 0..self.scaled.dates.len() {
            let excess = &self.excess[period * width..][..width];
            for ((price, &unit), &excess) in
                self.prices[period * width..].iter_mut().zip(&self.pace).zip(excess)
            {
                adapt(price, unit, excess > 0);
            }
            if excess.iter().any(|&excess| excess > 0) {
                blamed.extend((0..self.cells.len()).map(|machine| Place { machine, period }));
            }
        }
    }
}
