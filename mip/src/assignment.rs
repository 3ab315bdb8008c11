//! `assignment-mip`: the programs (4.1)-(4.5) for 1 | rm, r_j | Cmax and (6.1)-(6.5) for
//! P | rm, r_j | Cmax of Györgyi's thesis. The first is the second with one machine.
//!
//! Each job is assigned to a machine and to a time point, which is a supply or a release date. The
//! variables that (6.4) or a job's dedication would fix at 0 are left out.
//!
//! The value is at least the last time point, so the programs rely on the thesis's assumption that every
//! supply is needed. The dates here are those of the normal form, which has no other supply.

use schedlab_algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Scope};
use schedlab_model::Feature::{DedicatedJobs, Machines, Releases, Resources};
use schedlab_model::Objective::Cmax;
use schedlab_model::{Problem, Scaled, Schedule};

use crate::program::{self, Program, Quantity, Sense};
use crate::search::Settings;
use crate::solve::{self, Formulation};

const SCOPE: Scope =
    Scope::new(&[Cmax], &[Machines, Resources, Releases, DedicatedJobs]).needing(&[program::needs_integers]);

pub fn entry() -> Entry {
    Entry::new("assignment-mip", AssignmentMip)
        .summary("assigns the jobs to machines and time points, by a MIP on Cbc")
        .source("Györgyi's thesis, (4.1)-(4.5) and (6.1)-(6.5)")
        .applies_to("cmax without deterioration")
        .guarantees(solve::GUARANTEES)
        .slow()
        .isolated()
}

#[derive(Clone)]
struct AssignmentMip;

impl Algorithm for AssignmentMip {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        solve::needs_cbc().and_then(|()| applies(problem)).map(drop)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let scaled = applies(problem).expect("the algorithm runs only where it applies");
        let settings = Settings { solver_cuts: true, ..Settings::default() };
        if let Err(stop) = solve::fit(entries(scaled), context) {
            return Outcome::default().stopped(stop);
        }
        let model = Model::new(scaled);
        solve::solve(problem, &model.program(), &model, settings, None, context)
    }
}

pub fn applies(problem: &Problem) -> Result<&Scaled, NotApplicable> {
    SCOPE.admits(problem)?;
    let scaled = program::integers(problem);
    program::needs_room(entries(scaled)).map(|()| scaled)
}

/// A variable stands in the rows (6.1) up to its time point, and in the rows (6.2) from there on.
fn entries(scaled: &Scaled) -> u128 {
    let [jobs, machines, points, resources] =
        [scaled.jobs(), machines(scaled), time_points(scaled).len(), scaled.resources]
            .map(|count| count as u128);
    jobs * machines * points * (1 + (points + 1) * (1 + resources) / 2)
}

/// Without dedicated jobs, more machines than jobs do not help.
fn machines(scaled: &Scaled) -> usize {
    if scaled.has_dedicated_jobs() { scaled.machines } else { scaled.machines.min(scaled.jobs()) }
}

fn time_points(scaled: &Scaled) -> Vec<i64> {
    let mut points = [&scaled.dates[..], &scaled.release].concat();
    points.sort_unstable();
    points.dedup();
    points
}

/// The variable x_(j, l, k).
struct Choice {
    job: usize,
    point: usize,
    machine: usize,
}

pub struct Model<'a> {
    scaled: &'a Scaled,
    points: Vec<i64>,
    /// In order of time. Column 0 is Cmax, and choice i has column i + 1.
    choices: Vec<Choice>,
}

const LEGEND: &[&str] = &[
    "The program (6.1)-(6.5) of Gyorgyi's thesis; with one machine it is (4.1)-(4.5).",
    "x_j_l_k = 1: job j runs on machine k from time point l on. All are counted from 0.",
    "The time points are the supply dates that are needed and the release dates, in order.",
];

impl<'a> Model<'a> {
    pub fn new(scaled: &'a Scaled) -> Self {
        let (points, machines) = (time_points(scaled), machines(scaled));
        let mut choices = Vec::new();
        for (point, &time) in points.iter().enumerate() {
            for job in (0..scaled.jobs()).filter(|&job| scaled.release[job] <= time) {
                let allowed = scaled.dedicated(job).map_or(0..machines, |machine| machine..machine + 1);
                choices.extend(allowed.map(|machine| Choice { job, point, machine }));
            }
        }
        Self { scaled, points, choices }
    }

    pub fn program(&self) -> Program {
        let scaled = self.scaled;
        let mut program = Program::empty(scaled, LEGEND);
        program.continuous("Cmax".into(), 0, program::horizon(scaled));
        let (mut of_job, mut on_machine) =
            (vec![Vec::new(); scaled.jobs()], vec![Vec::new(); machines(scaled)]);
        for (column, choice @ Choice { job, point, machine }) in (1..).zip(&self.choices) {
            program.binary(format!("x_{job}_{point}_{machine}"));
            of_job[*job].push((column, 1));
            on_machine[*machine].push((column, choice));
        }
        for (point, &time) in self.points.iter().enumerate() {
            for (machine, choices) in on_machine.iter().enumerate() {
                let later = choices.iter().filter(|(_, choice)| choice.point >= point);
                let work = later.map(|(column, choice)| (*column, -scaled.processing[choice.job]));
                program.row(
                    format!("load_{point}_{machine}"),
                    Quantity::Time,
                    [(0, 1)].into_iter().chain(work),
                    Sense::AtLeast,
                    time,
                );
            }
            let stock = scaled.stock(scaled.dates.partition_point(|&date| date <= time) - 1);
            for (resource, &supplied) in stock.iter().enumerate() {
                let earlier = (1..).zip(&self.choices).take_while(|(_, choice)| choice.point <= point);
                let demands = earlier.map(|(column, choice)| (column, scaled.demand(choice.job)[resource]));
                program.row(
                    format!("stock_{point}_{resource}"),
                    Quantity::Resource(resource),
                    demands,
                    Sense::AtMost,
                    supplied,
                );
            }
        }
        for (job, terms) in of_job.into_iter().enumerate() {
            program.row(format!("once_{job}"), Quantity::Jobs, terms, Sense::Equal, 1);
        }
        program
    }
}

impl Formulation for Model<'_> {
    fn schedule(&self, problem: &Problem, values: &[f64]) -> Schedule {
        // Each job takes its largest variable, so that rounding errors cannot drop or double one.
        let mut taken: Vec<Option<usize>> = vec![None; self.scaled.jobs()];
        for (index, choice) in self.choices.iter().enumerate() {
            if taken[choice.job].is_none_or(|best| values[best + 1] < values[index + 1]) {
                taken[choice.job] = Some(index);
            }
        }
        taken.sort_unstable();
        let mut free = vec![0; machines(self.scaled)];
        let place = |index: usize| {
            let Choice { job, point, machine } = self.choices[index];
            let start = free[machine].max(self.points[point]);
            free[machine] = start + self.scaled.processing[job];
            (start, free[machine], job, machine)
        };
        let mut placed: Vec<_> = taken.into_iter().flatten().map(place).collect();
        placed.sort_unstable();
        let (order, machines): (Vec<_>, Vec<_>) =
            placed.into_iter().map(|(.., job, machine)| (job, machine)).unzip();
        problem.list_schedule_on(&order, &machines)
    }
}
