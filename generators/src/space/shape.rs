//! What the keys of a class fix, and which numbers they leave to the search.

use std::ops::RangeInclusive;

use schedlab_model::{Arguments, Number, Objective, ParameterError, UnknownName};

use super::{Gene, Role};
use crate::deterioration::{self, RATE_STEPS, Rate};
use crate::random::restriction::{Draw, Field, Restriction};
use crate::random::supplies::{PATTERNS, Pattern};
use crate::sampling::{self, MAX_VALUE};
use crate::{Class, ClassError};

/// The number of jobs if none is given. Worst cases are small, and their optima cheap.
pub const DEFAULT_JOBS: usize = 6;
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
    /// Whether the objective or a key asks for weights.
    pub has_weights: bool,
    /// The role whose value a job's weight takes.
    pub weight: Role,
    /// The role whose value its demand takes, if all resources have the same.
    pub demand: Role,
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
            _ if !self.arguments.is_given("jobs") => 1..=DEFAULT_JOBS,
            true => given,
            false => 1..=*given.end(),
        })
    }

    /// The range of a key, which is open above unless it is given or a single value.
    fn widened(&self, key: &str, range: RangeInclusive<i64>) -> RangeInclusive<i64> {
        if self.arguments.is_given(key) || range.start() == range.end() {
            range
        } else {
            *range.start()..=MAX_VALUE
        }
    }

    fn given_number(&self, key: &str) -> Result<Option<Number>, ParameterError> {
        self.arguments.is_given(key).then(|| self.arguments.number(key)).transpose()
    }

    fn random(&mut self) -> Result<Shape, ParameterError> {
        let arguments = self.arguments;
        if !arguments.is_default("big") {
            return Err(arguments.error("big", "a search mixes big and small jobs by itself; leave it out"));
        }
        let (objective, restriction) = (sampling::objective(arguments)?, Restriction::new(arguments)?);
        let (jobs, resources) = (self.jobs()?, self.counts("resources", 0..=MAX_RESOURCES)?);
        let pattern = arguments.choice("pattern", PATTERNS)?;

        let demand_source = restriction[Field::Demand].source;
        let has_one_demand = demand_source != Field::Demand || restriction[Field::Demand].is_constant;
        let demands = (0..*resources.end()).take(if has_one_demand { 1 } else { usize::MAX });
        let has_weights = objective.uses_weights() || restriction.has_weights();
        let fields = [(Field::Length, Role::Length)]
            .into_iter()
            .chain(has_weights.then_some((Field::Weight, Role::Weight)));
        for (field, role) in fields.chain(demands.map(|resource| (Field::Demand, Role::Demand(resource)))) {
            let Draw { range, source, is_given, is_constant, .. } = restriction[field].clone();
            if source == field {
                // Each unit of demand is then a supply of its own.
                let is_counted = pattern == Pattern::Unit && demand_source == field;
                let range = if is_counted || is_given { range } else { self.widened(field.key(), range) };
                self.add(role, range, is_constant);
            }
        }

        let mut within_horizon = Vec::new();
        for (key, role) in [("r", Role::Release), ("d", Role::Due)] {
            if role == Role::Due && !objective.uses_due_dates() && !arguments.is_given(key) {
                continue;
            }
            let is_open = arguments.text(key) == "horizon";
            within_horizon.extend((is_open && self.arguments.is_given(key)).then_some(role));
            let range = if is_open { 0..=MAX_TIME } else { arguments.range(key, -MAX_VALUE..=MAX_VALUE)? };
            self.add(role, range, false);
        }
        if *resources.end() > 0 {
            self.add(Role::FirstSupply, arguments.range("first_supply", 0..=MAX_VALUE)?, true);
            if pattern == Pattern::Unit
                || self.arguments.is_given("dates") && arguments.text("dates") == "equidistant"
            {
                self.add(Role::Spacing, 1..=MAX_VALUE, true);
            } else {
                self.add(Role::Idle, 0..=MAX_TIME, false);
            }
            (0..*resources.end()).for_each(|resource| self.add(Role::Slack(resource), 0..=MAX_VALUE, false));
        }
        let supplies = *self.counts("supplies", 1..=i64::MAX)?.end();
        let kind = Kind::Resources(Resources {
            supplies: if self.arguments.is_given("supplies") { supplies } else { jobs.end() + 1 },
            pattern,
            scarcity: self.given_number("scarcity")?,
            surplus: arguments.number("surplus")?,
            dedicated: arguments.number("dedicated")?,
            within_horizon,
            has_one_demand,
        });
        let machines = self.counts("machines", 1..=MAX_JOBS)?;
        let [weight, demand] = [Field::Weight, Field::Demand].map(|field| match restriction[field].source {
            Field::Length => Role::Length,
            Field::Weight => Role::Weight,
            Field::Demand => Role::Demand(0),
        });
        Ok(Shape { objective, jobs, machines, resources, has_weights, weight, demand, kind })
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
        let has_weights = objective.uses_weights() || arguments.is_given("w");
        if has_weights {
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
            has_weights,
            weight: Role::Weight,
            demand: Role::Demand(0),
            kind: Kind::Deterioration { rate, releases, spread: self.given_number("spread")? },
        })
    }
}
