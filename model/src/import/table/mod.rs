//! Jobs and supplies as CSV tables, as spreadsheets and people save them.

mod body;
mod column;
mod dates;
mod error;
mod header;
mod notes;
mod numbers;
mod records;
mod resources;
mod row;
mod sheet;
mod vocabulary;

use itertools::{Itertools, chain};

pub use self::error::TableError;
pub use self::numbers::DecimalMark;
use self::row::Row;
use self::sheet::Sheet;
use self::vocabulary::{Field, JOB_FIELDS, SUPPLY_FIELDS};
use super::{Imported, ReadError};
use crate::unsupported::UNSUPPORTED;
use crate::{Instance, Job, Number, Objective, Supply};

/// What a table of jobs does not say.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// What to minimise.
    pub objective: Objective,
    /// The number of machines.
    pub machines: usize,
    /// How to read `1.234` and `1,234` where no other number tells.
    pub decimal_mark: Option<DecimalMark>,
}

impl TableOptions {
    /// One machine, and no decimal mark given.
    pub fn new(objective: Objective) -> Self {
        Self { objective, machines: 1, decimal_mark: None }
    }
}

/// The texts of an instance's tables.
#[derive(Debug, Clone, Copy)]
pub struct Tables<'a> {
    jobs: &'a str,
    supplies: Option<&'a str>,
}

impl<'a> Tables<'a> {
    /// A row for each job, and a row for each supply if there are resources.
    pub fn new(jobs: &'a str, supplies: Option<&'a str>) -> Self {
        Self { jobs, supplies }
    }

    /// The instance. Its notes name the columns and lines that were left out.
    pub fn read(self, options: &TableOptions) -> Result<Imported, TableError> {
        let mut jobs = Sheet::new(self.jobs, JOB_FIELDS, options.decimal_mark).map_err(TableError::Jobs)?;
        let supplies = self.supplies.map(|text| Sheet::new(text, SUPPLY_FIELDS, options.decimal_mark));
        let mut supplies = supplies.transpose().map_err(TableError::Supplies)?;
        refuse_constraints(&jobs, options.objective)
            .map_err(|cause| TableError::Jobs(jobs.header.error(cause)))?;
        resources::match_columns(&mut jobs, supplies.as_mut())?;
        check_columns(&jobs, supplies.as_ref(), options.objective)
            .map_err(|cause| TableError::Jobs(jobs.header.error(cause)))?;

        let times =
            [Field::Release].into_iter().chain(options.objective.uses_due_dates().then_some(Field::Due));
        times.into_iter().try_for_each(|field| dates::refuse(&jobs, field)).map_err(TableError::Jobs)?;

        let (listed, skipped) =
            body::read(&jobs, |row, length| job(row, length, options)).map_err(TableError::Jobs)?;
        let mut notes = notes::on_layout(&jobs, &skipped);
        notes.extend(effect_notes(&jobs, options));
        let mut instance = Instance::new(options.objective, listed).with_machines(options.machines);
        if let Some(sheet) = supplies {
            dates::refuse(&sheet, Field::Time).map_err(TableError::Supplies)?;
            let supply = |row: &Row, time: Number| Ok(Supply::new(time, row.amounts()?));
            let (supplies, skipped) = body::read(&sheet, supply).map_err(TableError::Supplies)?;
            instance.supplies = supplies;
            let more = notes::on_layout(&sheet, &skipped).into_iter();
            notes.extend(more.map(|note| format!("in the supplies, {note}")));
        }
        Ok(Imported { notes, ..instance.into() })
    }
}

/// A schedule that breaks a column must not be called optimal. A deadline that serves as the due date breaks none.
fn refuse_constraints(jobs: &Sheet, objective: Objective) -> Result<(), String> {
    let unread = jobs.free_columns().chain(jobs.column(Field::Due).filter(|_| !objective.uses_due_dates()));
    for (column, (feature, names)) in unread.cartesian_product(UNSUPPORTED) {
        let is_meant = column.is_named(names) || column.suggests(names) || column.near_miss(names).is_some();
        if is_meant && jobs.body().any(|record| !["", "-"].contains(&record.cell(column.index))) {
            return Err(format!(
                "the column {column} asks for {feature}, which schedlab cannot solve yet; remove it to solve without them"
            ));
        }
    }
    Ok(())
}

fn check_columns(jobs: &Sheet, supplies: Option<&Sheet>, objective: Objective) -> Result<(), String> {
    if objective.uses_due_dates() && jobs.column(Field::Due).is_none() {
        return Err(format!("the objective {objective} needs a column of due dates"));
    }
    if objective.uses_weights() && jobs.column(Field::Weight).is_none() {
        let is_twin = |other: &&Objective| other.kind() == objective.kind() && !other.uses_weights();
        let hint = Objective::ALL.iter().filter(is_twin).map(|twin| format!("; {twin} has none")).join("");
        return Err(format!("the objective {objective} needs a column of weights{hint}"));
    }
    if let Some(column) = jobs.column(Field::Rate).filter(|column| column.heading.contains('%')) {
        return Err(format!("{column} is in percent; give the rate as a number, such as 0.04"));
    }
    // A misspelt heading of an optional field would change the instance unseen.
    let is_absent = |field| {
        [Field::Release, Field::Machine, Field::Rate].contains(&field) && jobs.column(field).is_none()
    };
    for spelling in JOB_FIELDS.fields.iter().filter(|spelling| is_absent(spelling.field)) {
        for column in jobs.free_columns() {
            if let Some(name) = column.near_miss(spelling.names).filter(|_| jobs.is_numeric(column)) {
                return Err(format!("unknown column {column}; did you mean `{name}`?"));
            }
        }
    }
    let times = [
        jobs.column(Field::Length),
        jobs.column(Field::Release),
        jobs.column(Field::Due).filter(|_| objective.uses_due_dates()),
        supplies.and_then(|sheet| sheet.column(Field::Time)),
    ];
    match times.into_iter().filter_map(|column| column?.unit).dedup().next_tuple() {
        Some((first, other)) => {
            Err(format!("the times are in both {first} and {other}; give them in one unit"))
        }
        None => Ok(()),
    }
}

/// Notes on the columns that are read, but may not do what their author expects.
fn effect_notes(jobs: &Sheet, options: &TableOptions) -> impl Iterator<Item = String> {
    let objective = options.objective;
    let ignored = |field: Field, what: &str, uses: fn(Objective) -> bool| {
        let column = jobs.column(field).filter(|_| !uses(objective))?;
        let others = Objective::ALL.iter().filter(|&&other| uses(other)).join(" or ");
        Some(format!("the objective {objective} ignores the {what} in {column}; only {others} counts them"))
    };
    let dedication = jobs.column(Field::Machine).filter(|_| options.machines == 1);
    chain!(
        ignored(Field::Due, "due dates", Objective::uses_due_dates),
        ignored(Field::Weight, "weights", Objective::uses_weights),
        dedication.map(|column| format!("{column} has no effect, since there is one machine")),
    )
}

fn job(row: &Row, length: Number, options: &TableOptions) -> Result<Job, ReadError> {
    // A column that the objective ignores may hold anything, such as calendar dates.
    let cost = |field: Field, is_used: bool| match is_used {
        true => row.required(field).map(Some),
        false => Ok(row.number(field).unwrap_or_default()),
    };
    Ok(Job {
        processing_time: length,
        weight: cost(Field::Weight, options.objective.uses_weights())?.unwrap_or(Number::ONE),
        due: cost(Field::Due, options.objective.uses_due_dates())?,
        release: row.number(Field::Release)?.unwrap_or_default(),
        beta: row.number(Field::Rate)?,
        demand: row.amounts()?,
        name: Some(row.text(Field::Name)).filter(|name| !name.is_empty()).map(str::to_owned),
        machine: machine(row, options.machines)?,
    })
}

fn machine(row: &Row, machines: usize) -> Result<Option<usize>, ReadError> {
    let Some(machine) = row.number(Field::Machine)? else { return Ok(None) };
    let last = machines.saturating_sub(1);
    match machine.to_i64().map(|index| index as usize) {
        Some(index) if index <= last => Ok(Some(index)),
        _ => Err(row.record.error(format!(
            "there is no machine {machine}: with {machines} of them, they are numbered 0 to {last}"
        ))),
    }
}
