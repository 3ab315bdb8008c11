//! Reading and writing instances.

use std::fmt::{self, Display, Write};

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, de};

use super::keys::{List, Object};
use super::letter_case::one_of;
use super::numbers::{Exact, MAY_BE_A_MACHINE, MAY_COUNT_MACHINES, NonNegative, Whole};
use super::{JsonError, parse};
use crate::{Instance, Job, MAX_JOBS, MAX_MACHINES, MAX_RESOURCES, Number, Objective, Supply};

type Strict<T> = Object<T, true>;
type Amounts = List<NonNegative, MAX_RESOURCES>;

// The doc comments of these three structs are the descriptions in the JSON Schema.
#[derive(Deserialize, JsonSchema)]
#[schemars(title = "A schedlab instance")]
struct InstanceFile {
    /// Where an editor finds this schema. It is not read.
    #[serde(rename = "$schema")]
    _schema: Option<String>,
    /// A label.
    name: Option<String>,
    /// What to minimise.
    #[serde(deserialize_with = "objective")]
    #[schemars(schema_with = "objective_schema")]
    objective: Objective,
    /// The number of identical machines; 1 if left out.
    #[schemars(extend("minimum" = 1, "maximum" = MAX_MACHINES, "pattern" = MAY_COUNT_MACHINES))]
    machines: Option<Whole>,
    /// The deterioration rate: a job that starts at s ends at s + p + beta * s.
    beta: Option<NonNegative>,
    /// The jobs, which are numbered from 0 in this order.
    #[schemars(with = "List<Strict<JobFields>, MAX_JOBS>", length(min = 1))]
    jobs: List<JobEntry, MAX_JOBS>,
    /// The deliveries of resources, in any order.
    supplies: Option<List<Strict<SupplyFields>, MAX_JOBS>>,
}

fn objective<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Objective, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
}

fn objective_schema(_: &mut SchemaGenerator) -> Schema {
    let pattern = one_of(Objective::ALL.iter().map(|objective| objective.name()));
    json_schema!({"type": "string", "anyOf": [{"enum": Objective::ALL}, {"pattern": pattern}]})
}

#[derive(Deserialize, JsonSchema)]
#[schemars(rename = "Job")]
struct JobFields {
    /// The processing time.
    p: NonNegative,
    /// The weight; 1 if left out.
    w: Option<NonNegative>,
    /// The release date; 0 if left out.
    r: Option<NonNegative>,
    /// The due date; needed for lmax, sum-t, sum-wt, sum-u and sum-wu.
    d: Option<Exact>,
    /// The demand for each resource.
    a: Option<Amounts>,
    /// The machine that the job is dedicated to, from 0.
    #[schemars(extend("exclusiveMaximum" = MAX_MACHINES, "pattern" = MAY_BE_A_MACHINE))]
    machine: Option<Whole>,
    /// The job's own deterioration rate.
    beta: Option<NonNegative>,
    /// A label.
    name: Option<String>,
}

/// Converts each job as it is read, so that a large file is not held twice.
#[derive(Deserialize)]
#[serde(from = "Strict<JobFields>")]
struct JobEntry(Job);

impl From<Strict<JobFields>> for JobEntry {
    fn from(Object(fields): Strict<JobFields>) -> Self {
        Self(Job {
            processing_time: fields.p.0,
            weight: fields.w.map_or(Number::ONE, |w| w.0),
            release: fields.r.map_or(Number::ZERO, |r| r.0),
            due: fields.d.map(|d| d.0),
            demand: fields.a.map_or_else(Vec::new, numbers),
            machine: fields.machine.map(|machine| machine.0),
            beta: fields.beta.map(|beta| beta.0),
            name: fields.name,
        })
    }
}

#[derive(Deserialize, JsonSchema)]
#[schemars(rename = "Supply")]
struct SupplyFields {
    /// When it arrives.
    time: NonNegative,
    /// How much of each resource arrives.
    amounts: Amounts,
}

fn numbers(list: Amounts) -> Vec<Number> {
    let mut numbers: Vec<_> = list.0.into_iter().map(|number| number.0).collect();
    numbers.shrink_to_fit();
    numbers
}

impl Instance {
    /// Reads the JSON format. Every number is taken exactly, and an unknown key is an error.
    /// Keys may be in any letter case.
    pub fn from_json(text: &str) -> Result<Self, JsonError> {
        let Object(file): Strict<InstanceFile> = parse(text)?;
        let supply =
            |Object(fields): Strict<SupplyFields>| Supply::new(fields.time.0, numbers(fields.amounts));
        Ok(Self {
            name: file.name,
            objective: file.objective,
            machines: file.machines.map_or(1, |machines| machines.0),
            jobs: file.jobs.0.into_iter().map(|job| job.0).collect(),
            supplies: file.supplies.into_iter().flat_map(|list| list.0).map(supply).collect(),
            beta: file.beta.map_or(Number::ZERO, |beta| beta.0),
        })
    }

    /// The JSON Schema (draft 7) of that format, for editors. It allows every file that makes a
    /// [`Problem`](crate::Problem). It does not hold the rules between keys, such as that `lmax` needs due dates.
    pub fn json_schema() -> serde_json::Value {
        SchemaSettings::draft07().into_generator().into_root_schema_for::<Strict<InstanceFile>>().to_value()
    }

    /// Writes the JSON format, one job or supply to a line, without the keys that have their default.
    pub fn to_json(&self) -> String {
        Json(self).to_string()
    }
}

/// A value as it stands in an instance file.
struct Json<'a, T: ?Sized>(&'a T);

impl Display for Json<'_, Number> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_integer() { self.0.fmt(f) } else { write!(f, "\"{}\"", self.0) }
    }
}

impl Display for Json<'_, String> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        serde_json::Value::from(self.0.as_str()).fmt(f)
    }
}

fn list<T>(f: &mut fmt::Formatter<'_>, items: &[T], [open, between, close]: [&str; 3]) -> fmt::Result
where
    for<'a> Json<'a, T>: Display,
{
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        write!(f, "{}{}", if index > 0 { between } else { "" }, Json(item))?;
    }
    f.write_str(close)
}

const INLINE: [&str; 3] = ["[", ", ", "]"];
const LINES: [&str; 3] = ["[\n  ", ",\n  ", "\n ]"];

/// Writes a key that follows another, unless it has no value.
fn optional(f: &mut fmt::Formatter<'_>, key: &str, value: Option<impl Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, ", \"{key}\": {value}"))
}

fn unless<'a>(default: &Number, value: &'a Number) -> Option<Json<'a, Number>> {
    (value != default).then_some(Json(value))
}

impl Display for Json<'_, Job> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Job { processing_time, weight, release, due, demand, machine, beta, name } = self.0;
        write!(f, "{{\"p\": {}", Json(processing_time))?;
        optional(f, "w", unless(&Number::ONE, weight))?;
        optional(f, "r", unless(&Number::ZERO, release))?;
        optional(f, "d", due.as_ref().map(Json))?;
        if !demand.is_empty() {
            f.write_str(", \"a\": ")?;
            list::<Number>(f, demand, INLINE)?;
        }
        optional(f, "machine", *machine)?;
        optional(f, "beta", beta.as_ref().map(Json))?;
        optional(f, "name", name.as_ref().map(Json))?;
        f.write_char('}')
    }
}

impl Display for Json<'_, Supply> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{\"time\": {}, \"amounts\": ", Json(&self.0.time))?;
        list::<Number>(f, &self.0.amounts, INLINE)?;
        f.write_char('}')
    }
}

impl Display for Json<'_, Instance> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Instance { objective, name, machines, beta, jobs, supplies } = self.0;
        write!(f, "{{\"objective\": \"{objective}\"")?;
        optional(f, "name", name.as_ref().map(Json))?;
        optional(f, "machines", (*machines != 1).then_some(machines))?;
        optional(f, "beta", unless(&Number::ZERO, beta))?;
        f.write_str(",\n \"jobs\": ")?;
        list::<Job>(f, jobs, LINES)?;
        if !supplies.is_empty() {
            f.write_str(",\n \"supplies\": ")?;
            list::<Supply>(f, supplies, LINES)?;
        }
        f.write_char('}')
    }
}
