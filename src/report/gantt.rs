//! Schedules of one instance as Gantt charts, two in a row, each above its stock levels.

use plotters::style::{Color, WHITE};
use schedlab_model::ObjectiveKind::{LateJobs, Makespan, MaxLateness, TotalCompletion, TotalTardiness};
use schedlab_model::{Number, Placement, Problem, Schedule, check};
use schedlab_tables::InstanceInfo;

use super::axis::{Axis, Scale};
use super::canvas::{self, ALERT, Anchor, CHARACTER, Canvas, INK, colour, shortened};
use crate::quantities::readable;
use crate::run::{CheckedRun, Solved};

/// Beyond this, the report does not make an instance again to draw it.
pub const MAX_JOBS: usize = 50_000;
const MAX_MACHINES: usize = 24;
const MAX_RESOURCES: usize = 10;

const PANEL_WIDTH: i32 = 640;
const MARGIN: i32 = 62;
const LANE: i32 = 30;
const STOCK_HEIGHT: i32 = 100;

pub fn best_title(instance: &InstanceInfo) -> &'static str {
    if instance.optimum().is_some() { "optimal" } else { "best known" }
}

/// Each run's schedule, and last the best one unless that is all there is. `None` if there is no schedule.
pub fn of_solved(problem: &Problem, solved: &Solved) -> Option<String> {
    let scheduled = || solved.runs.iter().filter_map(|run| Some((run, run.schedule.as_ref()?)));
    let is_best = |run: &CheckedRun| run.row.objective == solved.instance.best_known;
    let reference = solved.reference_schedule.as_ref();
    let best = reference
        .filter(|schedule| check(problem, schedule).ok() == solved.instance.best_known)
        .or_else(|| scheduled().rfind(|(run, _)| is_best(run)).map(|(_, schedule)| schedule))?;
    let shown = scheduled().filter(|(run, _)| !(run.is_baseline && is_best(run)));
    let mut panels: Vec<_> = shown.map(|(run, schedule)| (&*run.row.algorithm, schedule)).collect();
    if panels.len() != 1 || scheduled().count() > 1 || reference.is_some() {
        panels.push((best_title(&solved.instance), best));
    }
    Some(svg(problem, &panels))
}

struct Layout<'a> {
    problem: &'a Problem,
    lanes: usize,
    /// Times are drawn in this power of ten, since deterioration outgrows the floats.
    exponent: usize,
    horizon: f64,
    most_stock: f64,
}

/// The panels share their scales.
pub fn svg(problem: &Problem, panels: &[(&str, &Schedule)]) -> String {
    let placements = || panels.iter().flat_map(|(_, schedule)| schedule.placements());
    let end = placements()
        .map(|placement| problem.instance().completion(placement.job, &placement.start))
        .max()
        .unwrap_or_default();
    let mut layout = Layout {
        problem,
        lanes: placements().map(|placement| placement.machine + 1).max().unwrap_or(1).min(MAX_MACHINES),
        exponent: if end.to_f64() < 1e100 { 0 } else { end.floor().to_string().len() - 1 },
        horizon: 0.0,
        most_stock: 0.0,
    };
    layout.horizon = layout.time(&end);
    let stocks: Vec<_> = panels.iter().map(|(_, schedule)| layout.stock_levels(schedule)).collect();
    layout.most_stock = stocks.iter().flatten().flatten().map(|point| point.1).fold(0.0, f64::max);

    let (columns, height) = (panels.len().clamp(1, 2) as i32, layout.bottom() + 52);
    canvas::draw(PANEL_WIDTH * columns, height * panels.len().div_ceil(2).max(1) as i32, |canvas| {
        for (index, ((title, schedule), stock)) in (0..).zip(panels.iter().zip(&stocks)) {
            layout.panel(canvas, (PANEL_WIDTH * (index % 2), height * (index / 2)), title, schedule, stock);
        }
    })
}

impl Layout<'_> {
    fn time(&self, time: &Number) -> f64 {
        if self.exponent == 0 { time.to_f64() } else { (time / Number::from(10).pow(self.exponent)).to_f64() }
    }

    fn lanes_end(&self) -> i32 {
        32 + LANE * self.lanes as i32
    }

    fn bottom(&self) -> i32 {
        self.lanes_end() + if self.problem.resources() > 0 { 30 + STOCK_HEIGHT } else { 4 }
    }

    /// For each resource, its level after each supply and each start.
    fn stock_levels(&self, schedule: &Schedule) -> Vec<Vec<(f64, f64)>> {
        let levels = |resource: usize| {
            let supplies = self
                .problem
                .instance()
                .supplies
                .iter()
                .map(|supply| (&supply.time, supply.amounts[resource].clone()));
            let demands = schedule
                .placements()
                .iter()
                .map(|p| (&p.start, -self.problem.jobs()[p.job].demand_for(resource)));
            // The sort is stable, so a supply comes before the starts at its time.
            let mut changes: Vec<_> = supplies.chain(demands).collect();
            changes.sort_by_key(|(time, _)| *time);
            let mut level = Number::ZERO;
            let after = |(time, change): (&Number, Number)| {
                level += &change;
                (self.time(time), level.to_f64())
            };
            [(0.0, 0.0)]
                .into_iter()
                .chain(changes.into_iter().map(after).take_while(|(time, _)| *time <= self.horizon))
                .collect()
        };
        (0..self.problem.resources().min(MAX_RESOURCES)).map(levels).collect()
    }

    fn panel(
        &self,
        canvas: &Canvas,
        (x, y): (i32, i32),
        title: &str,
        schedule: &Schedule,
        stock: &[Vec<(f64, f64)>],
    ) {
        let (problem, left, right) = (self.problem, x + MARGIN, x + PANEL_WIDTH - 24);
        let value = check(problem, schedule).ok();
        let shown = value.as_ref().map(readable).unwrap_or_default();
        canvas.text(
            &format!("{}: {} = {shown}", shortened(title, 44), problem.objective()),
            (left, y + 14),
            Anchor::Start,
            INK,
        );

        let times = Axis::new(Scale::Linear, [0.0, self.horizon], left..right);
        let mut unit = if self.exponent == 0 {
            "time".to_owned()
        } else {
            format!("time, in units of 1e{}", self.exponent)
        };
        if schedule.placements().iter().any(|placement| placement.machine >= MAX_MACHINES) {
            unit += &format!("; only the first {MAX_MACHINES} machines are drawn");
        }
        canvas.horizontal(&times, y + 30..y + self.bottom(), &unit);
        for lane in 0..self.lanes as i32 {
            canvas.text(&format!("M{lane}"), (left - 8, y + 32 + LANE * lane + LANE / 2), Anchor::End, INK);
        }
        self.jobs(canvas, &times, y + 32, schedule, value.as_ref());

        if !stock.is_empty() {
            let levels = Axis::new(
                Scale::Linear,
                [0.0, self.most_stock],
                y + self.bottom()..y + self.bottom() - STOCK_HEIGHT,
            );
            let title = match problem.resources() {
                1 => "stock".to_owned(),
                ..=MAX_RESOURCES => "stock of each resource".to_owned(),
                resources => format!("stock of {} of {resources} resources", stock.len()),
            };
            canvas.vertical(&levels, left..right, &title);
            for (resource, points) in stock.iter().enumerate() {
                let ends = points.iter().skip(1).map(|next| next.0).chain([self.horizon]);
                let steps =
                    points.iter().zip(ends).flat_map(|(&(time, level), end)| [(time, level), (end, level)]);
                let mut pixels: Vec<_> =
                    steps.map(|(time, level)| (times.pixel(time), levels.pixel(level))).collect();
                pixels.dedup();
                canvas.line(pixels, colour(resource), 2);
            }
        }
    }

    /// Whether a job decides the maximum lateness, or is late where that has a cost.
    fn is_marked(&self, job: usize, end: &Number, value: Option<&Number>) -> bool {
        self.problem.jobs()[job].due.as_ref().is_some_and(|due| match self.problem.objective().kind() {
            MaxLateness => Some(&(end - due)) == value,
            TotalTardiness | LateJobs => end > due,
            Makespan | TotalCompletion => false,
        })
    }

    fn jobs(&self, canvas: &Canvas, times: &Axis, top: i32, schedule: &Schedule, value: Option<&Number>) {
        let mut placements: Vec<&Placement> =
            schedule.placements().iter().filter(|p| p.machine < self.lanes).collect();
        placements.sort_by_key(|placement| (placement.machine, &placement.start));
        let (mut last, mut marks) = (None, Vec::new());
        for Placement { job, machine, start, .. } in placements {
            let end = self.problem.instance().completion(*job, start);
            let (from, to, y) =
                (times.pixel(self.time(start)), times.pixel(self.time(&end)), top + LANE * *machine as i32);
            if self.is_marked(*job, &end, value) {
                marks.push((to, y));
            }
            // Of many jobs within one pixel, the first stands for all.
            if last.replace((machine, from, to)) == Some((machine, from, to)) {
                continue;
            }
            canvas.fill((from, y + 3), ((to - 1).max(from + 2), y + LANE - 3), colour(*job).mix(0.9));
            let name = self.problem.jobs()[*job].name.clone().unwrap_or_else(|| job.to_string());
            if to - from > CHARACTER * name.chars().count() as i32 + 2 {
                canvas.text(&name, (from.midpoint(to), y + LANE / 2), Anchor::Middle, WHITE);
            }
        }
        marks.dedup();
        marks.into_iter().for_each(|(x, y)| canvas.line([(x, y - 3), (x, y + LANE + 3)], ALERT, 3));
    }
}
