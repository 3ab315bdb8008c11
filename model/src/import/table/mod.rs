//! Jobs and supplies as CSV tables, as spreadsheets and people save them.

mod body;
mod column;
mod notes;
mod numbers;
mod records;
mod resources;
mod row;
mod sheet;

use self::column::{Field, JOB_FIELDS, SUPPLY_FIELDS};
pub use self::numbers::DecimalMark;
use self::row::Row;
use self::sheet::Sheet;
use super::{Imported, ReadError};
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

/// A mistake in one of the two tables.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// In that of the jobs.
    #[error("the jobs: {0}")]
    Jobs(ReadError),
    /// In that of the supplies.
    #[error("the supplies: {0}")]
    Supplies(ReadError),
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
        resources::match_columns(&mut jobs, supplies.as_mut())?;
        check_columns(&jobs, supplies.as_ref(), options.objective).map_err(TableError::Jobs)?;

        let (listed, mut notes) =
            jobs.read(|row, length| job(row, length, options)).map_err(TableError::Jobs)?;
        notes.extend(effect_notes(&jobs, options));
        let mut instance = Instance::new(options.objective, listed).with_machines(options.machines);
        if let Some(sheet) = supplies {
            let supply = |row: &Row, time: Number| Ok(Supply::new(time, row.amounts()?));
            let (supplies, more) = sheet.read(supply).map_err(TableError::Supplies)?;
            instance.supplies = supplies;
            let more = more.into_iter().chain(sheet.calendar_note(Field::Time));
            notes.extend(more.map(|note| format!("in the supplies, {note}")));
        }
        Ok(Imported { notes, ..instance.into() })
    }
}

fn check_columns(jobs: &Sheet, supplies: Option<&Sheet>, objective: Objective) -> Result<(), ReadError> {
    let needed = [
        (Objective::Lmax, Field::Due, "due dates"),
        (Objective::SumWc, Field::Weight, "weights; sum-c has none"),
    ];
    if let Some((.., what)) =
        needed.iter().find(|(needs, field, _)| *needs == objective && jobs.column(*field).is_none())
    {
        return Err(jobs.header_error(format!("the objective {objective} needs a column of {what}")));
    }
    if let Some(heading) =
        jobs.column(Field::Rate).map(|column| &jobs.headings[column].text).filter(|text| text.contains('%'))
    {
        return Err(
            jobs.header_error(format!("`{heading}` is in percent; give the rate as a number, such as 0.04"))
        );
    }
    jobs.refuse_near_misses(&[Field::Release, Field::Machine, Field::Rate])?;
    let job_times = [Field::Length, Field::Release]
        .into_iter()
        .chain((objective == Objective::Lmax).then_some(Field::Due));
    let mut units = job_times
        .filter_map(|field| jobs.unit(field))
        .chain(supplies.and_then(|sheet| sheet.unit(Field::Time)));
    match units.next().and_then(|first| Some((first, units.find(|other| *other != first)?))) {
        Some((first, other)) => {
            Err(jobs
                .header_error(format!("the times are in both {first} and {other}; give them in one unit")))
        }
        None => Ok(()),
    }
}

/// Notes on the columns that are read, but may not do what their author expects.
fn effect_notes(jobs: &Sheet, options: &TableOptions) -> Vec<String> {
    let objective = options.objective;
    let ignored = |field: Field, what: &str, other: Objective| {
        let heading = &jobs.headings[jobs.column(field).filter(|_| objective != other)?].text;
        Some(format!("the objective {objective} ignores the {what} in `{heading}`; only {other} counts them"))
    };
    let dedication = jobs
        .column(Field::Machine)
        .filter(|_| options.machines == 1)
        .map(|column| format!("`{}` has no effect, since there is one machine", jobs.headings[column].text));
    let notes = [
        ignored(Field::Due, "due dates", Objective::Lmax),
        ignored(Field::Weight, "weights", Objective::SumWc),
        dedication,
        jobs.calendar_note(Field::Release),
        jobs.calendar_note(Field::Due),
    ];
    notes.into_iter().flatten().collect()
}

fn job(row: &Row, length: Number, options: &TableOptions) -> Result<Job, ReadError> {
    let mut job = Job::new(length);
    // A column that the objective ignores may hold anything, such as calendar dates.
    job.weight = match options.objective {
        Objective::SumWc => row.required(Field::Weight)?,
        _ => row.number(Field::Weight).ok().flatten().unwrap_or(Number::ONE),
    };
    job.due = match options.objective {
        Objective::Lmax => Some(row.required(Field::Due)?),
        _ => row.number(Field::Due).ok().flatten(),
    };
    job.release = row.number(Field::Release)?.unwrap_or_default();
    job.beta = row.number(Field::Rate)?;
    job.demand = row.amounts()?;
    job.name = Some(row.text(Field::Name)).filter(|name| !name.is_empty()).map(str::to_owned);
    if let Some(machine) = row.number(Field::Machine)? {
        let (last, index) =
            (options.machines.saturating_sub(1), machine.to_i64().map(|index| index as usize));
        let unknown = || {
            row.error(format!(
                "there is no machine {machine}: with {} of them, they are numbered 0 to {last}",
                options.machines
            ))
        };
        job.machine = Some(index.filter(|&index| index <= last).ok_or_else(unknown)?);
    }
    Ok(job)
}
