//! `branch-and-cut` for 1 | rm | Lmax (Györgyi's thesis, 5.3 and 5.4), on Cbc in place of Xpress.
//!
//! `edd-insertion` gives a schedule, and its value minus 1 is the cutoff; if the program then has
//! no solution, that schedule is optimal. (C5) stands in the program. The other classes are
//! separated at the root and at every fourth node of depth at most 100. There is no presolve.

use schedlab_algorithms::{Algorithm, Context, Entry, NotApplicable, Outcome, Registry};
use schedlab_model::{Arguments, Parameter, ParameterError, Problem, Schedule};

use super::cuts::Class;
use super::{Model, applies, entries};
use crate::search::{self, Cut, Formulation, Incumbent, Settings};

const NODE_INTERVAL: u64 = 4;
const MAX_DEPTH: usize = 100;

const PARAMETERS: &[Parameter] = &[
    Parameter::new("cuts", "both", "none, solver (Cbc's own), thesis (C2 to C4) or both"),
    Parameter::new("c1", "off", "the 3-dicycle cuts: on or off"),
    Parameter::new("c2", "auto", "Queyranne's cuts: on, off, or auto to follow `cuts`"),
    Parameter::new("c3", "auto", "the cuts on a pair's lateness: on, off or auto"),
    Parameter::new("c4", "auto", "EDD order within a period: on, off or auto"),
    Parameter::new("c5", "on", "the bound on a period's work, in the program: on or off"),
];

pub fn entry() -> Entry {
    Entry::with_parameters("branch-and-cut", PARAMETERS, BranchAndCut::new)
        .summary("the thesis's MIP and cutting planes, on Cbc")
        .source("Györgyi's thesis, 5.2 to 5.4")
        .applies_to("lmax on one machine, without releases or deterioration")
        .guarantees(search::GUARANTEES)
        .slow()
        .isolated()
}

struct BranchAndCut {
    has_solver_cuts: bool,
    classes: Vec<Class>,
    has_period_lengths: bool,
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
        Ok(Self { has_solver_cuts, classes, has_period_lengths: switch("c5", true)? })
    }
}

impl Algorithm for BranchAndCut {
    fn applies(&self, problem: &Problem) -> Result<(), NotApplicable> {
        search::needs_cbc().and_then(|()| applies(problem)).map(drop)
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        let scaled = applies(problem).expect("the algorithm runs only where it applies");
        let heuristic = Registry::default().build("edd-insertion").expect("it is built in");
        let greedy = heuristic.run(problem, context);
        if greedy.stopped_by.is_some() {
            return greedy;
        }
        let schedule = greedy.schedule.expect("a rule that ends by itself has a schedule");
        if let Err(stop) = search::fit(entries(scaled), context) {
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
        };
        search::solve(problem, &program, &search, settings, Some(start), context)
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
        problem.list_schedule(&order.into_iter().map(|j| model.jobs[j]).collect::<Vec<_>>())
    }

    fn cut_classes(&self) -> Vec<&'static str> {
        Class::ALL.map(Class::name).to_vec()
    }

    fn separate(&self, values: &[f64], node: u64, depth: usize) -> Vec<(&'static str, Vec<Cut>)> {
        if !node.is_multiple_of(NODE_INTERVAL) || depth > MAX_DEPTH {
            return Vec::new();
        }
        self.classes.iter().map(|&class| (class.name(), self.model.violated(class, values))).collect()
    }
}
