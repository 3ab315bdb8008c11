//! What the keys of a class fix, and which numbers they leave to the search.

use std::ops::RangeInclusive;

use schedlab_model::{Arguments, Number, Objective, ParameterError, UnknownName};

use super::{Gene, Role};
use crate::deterioration::{self, RATE_STEPS, Rate};
use crate::random::restriction::Restriction;
use crate::random::supplies::{PATTERNS, Pattern};
use crate::sampling::{self, MAX_VALUE};
use crate::{Class, ClassError};

/// The number of jobs if none is given. Worst cases are small, and their optima cheap.
const DEFAULT_JOBS: usize = 6;
const MAX_JOBS: i64 = 200;
const MAX_RESOURCES: i64 = 20;
/// Dates must be able to dwarf the lengths, and `MAX_JOBS` of them must fit the model's horizon.
const MAX_TIME: i64 = 1_000_000_000_000_000;

#[derive(Clone)]
pub struct Shape {
    pub objective: Objective,
    pub jobs: RangeInclusive<usize>,
    pub machines: RangeInclusive<usize>,
    pub resources: RangeInclusive<usize>,
    /// The roles whose values p, w and a take.
    pub leaders: [Role; 3],
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Resources(Resources),
    Deterioration { rate: Rate, releases: usize, spread: Option<Number> },
}

#[derive(Clone)]
pub struct Resources {
    pub supplies: usize,
    pub pattern: Pattern,
    pub scarcity: Option<Number>,
    pub surplus: Number,
    pub dedicated: Number,
    /// The roles that were given as `horizon`.
    pub within_horizon: Vec<Role>,
    /// Whether all resources have the same demand.
    pub has_one_demand: bool,
}

pub fn read(class: &Class) -> Result<(Shape, Vec<Gene>), ClassError> {
    let mut keys = Keys { arguments: class.arguments(), genes: Vec::new() };
    let shape = match class.family() {
        "random" => keys.random(),
        "deterioration" => keys.deterioration(),
        other => return Err(UnknownName::new("family to search", other, ["random", "deterioration"]).into()),
    };
    shape
        .map(|shape| (shape, keys.genes))
        .map_err(|cause| ClassError::Parameter { family: class.family(), cause })
}

struct Keys<'a> {
    arguments: &'a Arguments,
    genes: Vec<Gene>,
}

impl Keys<'_> {
    fn is_given(&self, key: &str) -> bool {
        self.arguments.given().any(|(given, _)| given == key)
    }

    fn add(&mut self, role: Role, range: RangeInclusive<i64>, is_shared: bool) {
        self.genes.push(Gene { role, range, is_shared });
    }

    fn counts(
        &self,
        key: &str,
        allowed: RangeInclusive<i64>,
    ) -> Result<RangeInclusive<usize>, ParameterError> {
        self.arguments.range(key, allowed).map(|range| *range.start() as usize..=*range.end() as usize)
    }

    fn jobs(&self) -> Result<RangeInclusive<usize>, ParameterError> {
        let given = self.counts("jobs", 1..=MAX_JOBS)?;
        Ok(match self.arguments.text("jobs").contains("..") {
            _ if !self.is_given("jobs") => 1..=DEFAULT_JOBS,
            true => given,
            false => 1..=*given.end(),
        })
    }

    /// The range of a key, which is open above unless it is given or a single value.
    fn widened(&self, key: &str, range: RangeInclusive<i64>) -> RangeInclusive<i64> {
        if self.is_given(key) || range.start() == range.end() { range } else { *range.start()..=MAX_VALUE }
    }

    fn given_number(&self, key: &str) -> Result<Option<Number>, ParameterError> {
        self.is_given(key).then(|| self.arguments.number(key)).transpose()
    }

    fn random(&mut self) -> Result<Shape, ParameterError> {
        let arguments = self.arguments;
        if !arguments.is_default("big") {
            return Err(arguments.error("big", "a search mixes big and small jobs by itself; leave it out"));
        }
        let (objective, restriction) = (sampling::objective(arguments)?, Restriction::new(arguments)?);
        let (jobs, resources) = (self.jobs()?, self.counts("resources", 0..=MAX_RESOURCES)?);
        let pattern = arguments.choice("pattern", PATTERNS)?;

        let roles = [Role::Length, Role::Weight, Role::Demand(0)];
        let has_one_demand = restriction.leader[2] != 2 || restriction.is_constant[2];
        let demands = (0..*resources.end()).take(if has_one_demand { 1 } else { usize::MAX });
        let is_weight_used = objective.uses_weights() || restriction.leader[2] == 1;
        let fields = [(0, Role::Length)].into_iter().chain(is_weight_used.then_some((1, Role::Weight)));
        for (field, role) in fields.chain(demands.map(|resource| (2, Role::Demand(resource)))) {
            if restriction.leader[field] == field {
                let range = restriction.ranges[field].clone();
                // Each unit of demand is then a supply of its own.
                let is_counted = pattern == Pattern::Unit && restriction.leader[2] == field;
                let is_bound = is_counted || restriction.is_given[field];
                let range = if is_bound { range } else { self.widened(["p", "w", "a"][field], range) };
                self.add(role, range, restriction.is_constant[field]);
            }
        }

        let mut within_horizon = Vec::new();
        for (key, role) in [("r", Role::Release), ("d", Role::Due)] {
            if role == Role::Due && !objective.uses_due_dates() {
                continue;
            }
            let is_open = arguments.text(key) == "horizon";
            within_horizon.extend((is_open && self.is_given(key)).then_some(role));
            let range = if is_open { 0..=MAX_TIME } else { arguments.range(key, -MAX_VALUE..=MAX_VALUE)? };
            self.add(role, range, false);
        }
        if *resources.end() > 0 {
            self.add(Role::FirstSupply, arguments.range("first_supply", 0..=MAX_VALUE)?, true);
            if pattern == Pattern::Unit || self.is_given("dates") && arguments.text("dates") == "equidistant"
            {
                self.add(Role::Spacing, 1..=MAX_VALUE, true);
            } else {
                self.add(Role::Idle, 0..=MAX_TIME, false);
            }
            (0..*resources.end()).for_each(|resource| self.add(Role::Slack(resource), 0..=MAX_VALUE, false));
        }
        let supplies = *self.counts("supplies", 1..=i64::MAX)?.end();
        let kind = Kind::Resources(Resources {
            supplies: if self.is_given("supplies") { supplies } else { jobs.end() + 1 },
            pattern,
            scarcity: self.given_number("scarcity")?,
            surplus: arguments.number("surplus")?,
            dedicated: arguments.number("dedicated")?,
            within_horizon,
            has_one_demand,
        });
        let (machines, leaders) =
            (self.counts("machines", 1..=MAX_JOBS)?, restriction.leader.map(|field| roles[field]));
        Ok(Shape { objective, jobs, machines, resources, leaders, kind })
    }

    fn deterioration(&mut self) -> Result<Shape, ParameterError> {
        let arguments = self.arguments;
        let objective = sampling::objective(arguments)?;
        let rate =
            deterioration::rate(arguments.text("beta")).map_err(|cause| arguments.error("beta", cause))?;
        self.add(Role::Length, self.widened("p", arguments.range("p", 0..=MAX_VALUE)?), false);
        let releases = arguments.text("releases").parse().unwrap_or(usize::MAX);
        if releases > 1 {
            self.add(Role::Release, 0..=MAX_TIME, false);
            self.add(Role::Idle, 0..=MAX_TIME, false);
        }
        if matches!(rate, Rate::Between(..)) {
            self.add(Role::Rate, 0..=RATE_STEPS, false);
        }
        if objective.uses_weights() {
            self.add(Role::Weight, self.widened("w", arguments.range("w", 0..=MAX_VALUE)?), false);
        }
        if objective.uses_due_dates() {
            self.add(Role::Due, 0..=MAX_TIME, false);
        }
        Ok(Shape {
            objective,
            jobs: self.jobs()?,
            machines: 1..=1,
            resources: 0..=0,
            leaders: [Role::Length, Role::Weight, Role::Demand(0)],
            kind: Kind::Deterioration { rate, releases, spread: self.given_number("spread")? },
        })
    }
}
