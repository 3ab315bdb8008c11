//! `branch-and-cut` for 1 | rm | Lmax (Györgyi's thesis, 5.3 and 5.4), on Cbc in place of Xpress.
//!
//! `edd-insertion` gives a schedule, and its value minus 1 is the cutoff; if the program then has
//! no solution, that schedule is optimal. (C5) stands in the program. The other classes are
//! separated at the root and at every fourth node of depth at most 100. There is no presolve.
//!
//! Three additions are ours, and `additions=off` leaves them out: the period variables z are branched
//! on first, each node's LP solution is [rounded](super::rounding) to a schedule, and Cbc fixes
//! variables at the nodes where the cuts allow it.

use schedlab_algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome};
use schedlab_model::{Arguments, Parameter, ParameterError, Problem, Schedule};

use super::cuts::Class;
use super::model::{Model, applies, edd_insertion, entries};
use crate::search::{Cut, Settings};
use crate::solve::{self, Formulation, Incumbent};

const NODE_INTERVAL: u64 = 4;
const MAX_DEPTH: usize = 100;

const PARAMETERS: &[Parameter] = &[
    Parameter::new("cuts", "both", "none, solver (Cbc's own), thesis (C2 to C4) or both"),
    Parameter::new("c1", "off", "the 3-dicycle cuts: on or off"),
    Parameter::new("c2", "auto", "Queyranne's cuts: on, off, or auto to follow `cuts`"),
    Parameter::new("c3", "auto", "the cuts on a pair's lateness: on, off or auto"),
    Parameter::new("c4", "auto", "EDD order within a period: on, off or auto"),
    Parameter::new("c5", "on", "the bound on a period's work, in the program: on or off"),
    Parameter::new("additions", "on", "the next three, which are ours: on, or off for the thesis's method"),
    Parameter::new("periods_first", "auto", "ours: branch on the periods first; on, off or auto"),
    Parameter::new("rounding", "auto", "ours: a schedule from each node's LP; on, off or auto"),
    Parameter::new("fixing", "auto", "ours: Cbc's fixing at the nodes, without C1 and C4; on, off or auto"),
];

pub fn entry() -> Entry {
    Entry::with_parameters("branch-and-cut", PARAMETERS, BranchAndCut::new)
        .summary("the thesis's MIP and cutting planes, on Cbc, with three additions of ours")
        .source("Györgyi's thesis, 5.2 to 5.4")
        .applies_to("lmax on one machine, without releases or deterioration")
        .guarantees(solve::GUARANTEES)
        .slow()
        .isolated()
}

struct BranchAndCut {
    has_solver_cuts: bool,
    classes: Vec<Class>,
    has_period_lengths: bool,
    has_periods_first: bool,
    has_rounding: bool,
    has_fixing: bool,
}

impl BranchAndCut {
    fn new(arguments: &Arguments) -> Result<Self, ParameterError> {
        let rows = [
            ("none", (false, false)),
            ("solver", (true, false)),
            ("thesis", (false, true)),
            ("both", (true, true)),
        ];
        let (has_solver_cuts, has_thesis_cuts) = arguments.choice("cuts", &rows)?;
        let switch = |key, auto| arguments.choice(key, &[("on", true), ("off", false), ("auto", auto)]);
        let mut classes = Vec::new();
        for class in Class::ALL {
            classes
                .extend(switch(class.name(), has_thesis_cuts && class != Class::Dicycle)?.then_some(class));
        }
        let has_additions = switch("additions", true)?;
        // The fixing and such a class each keep an optimal solution, but together they can remove all of them.
        let obstacle = classes.iter().find(|class| !class.keeps_every_solution());
        let has_fixing = switch("fixing", has_additions && obstacle.is_none())?;
        if has_fixing && let Some(class) = obstacle.map(|class| class.name()) {
            let cause =
                format!("it needs {class}=off, since the two together can remove every optimal solution");
            return Err(arguments.error("fixing", cause));
        }
        Ok(Self {
            has_solver_cuts,
            classes,
            has_period_lengths: switch("c5", true)?,
            has_periods_first: switch("periods_first", has_additions)?,
            has_rounding: switch("rounding", has_additions)?,
            has_fixing,
        })
    }
}

impl Algorithm for BranchAndCut {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        solve::needs_cbc().and_then(|()| applies(problem)).map(drop)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let scaled = applies(problem).expect("the algorithm runs only where it applies");
        let greedy = edd_insertion(problem, context);
        if greedy.stopped_by.is_some() {
            return greedy;
        }
        let schedule = greedy.schedule.expect("a rule that ends by itself has a schedule");
        if let Err(stop) = solve::fit(entries(scaled), context) {
            return Outcome::new(schedule).stopped(stop);
        }
        let start = Incumbent::new(problem, schedule);
        context.publish(&Outcome::new(start.schedule.clone()));

        let search = Separation { model: Model::new(scaled), classes: &self.classes };
        let program = search.model.program(Some(start.value - 1), self.has_period_lengths);
        let settings = Settings {
            solver_cuts: self.has_solver_cuts,
            own_cuts: !self.classes.is_empty(),
            has_schedule: true,
            leading_columns: if self.has_periods_first { search.model.first_order_column() } else { 0 },
            rounding: self.has_rounding,
            fixing: self.has_fixing,
        };
        solve::solve(problem, &program, &search, settings, Some(start), context)
    }
}

struct Separation<'a> {
    model: Model<'a>,
    classes: &'a [Class],
}

impl Formulation for Separation<'_> {
    fn schedule(&self, problem: &Problem, values: &[f64]) -> Schedule {
        // By midpoints, a job of length zero comes before one that starts at the same time.
        let model = &self.model;
        let midpoint = |j: usize| values[model.completion(j)] - model.length(j) as f64 / 2.0;
        let mut order: Vec<_> = (0..model.count()).collect();
        order.sort_by(|&left, &right| midpoint(left).total_cmp(&midpoint(right)));
        model.list_schedule(problem, &order)
    }

    fn round(&self, problem: &Problem, values: &[f64]) -> Vec<Schedule> {
        self.model.round(values).iter().map(|order| self.model.list_schedule(problem, order)).collect()
    }

    fn counters(&self) -> Vec<String> {
        let cuts = Class::ALL.map(|class| format!("cuts_{}", class.name()));
        cuts.into_iter().chain([solve::ROUNDED.to_owned()]).collect()
    }

    fn separate(&self, values: &[f64], node: u64, depth: usize) -> Vec<(&'static str, Vec<Cut>)> {
        if !node.is_multiple_of(NODE_INTERVAL) || depth > MAX_DEPTH {
            return Vec::new();
        }
        self.classes.iter().map(|&class| (class.name(), self.model.violated(class, values))).collect()
    }
}
