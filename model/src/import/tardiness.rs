//! OR-Library's weighted tardiness files: 125 times the n processing times, n weights and n due dates.
//!
//! A file does not state n, so the count of its numbers must give it. That alone would read 50 instances
//! of 100 jobs as 125 of 40. So the times and weights must also lie in the benchmark's ranges, which
//! they leave once the rows are cut at the wrong places.

use super::words::Words;
use super::{Imported, ReadError};
use crate::{Instance, Job, Number, Objective};

const INSTANCES: usize = 125;
const NUMBERS_PER_JOB: usize = 3;
const LONGEST: i64 = 100;
const HEAVIEST: i64 = 10;

pub fn weighted(words: &mut Words) -> Result<Vec<Imported>, ReadError> {
    let jobs = job_count(words.clone())?;
    let instance = |_| {
        let lengths = row(words, jobs, "a processing time", LONGEST)?;
        let weights = row(words, jobs, "a weight", HEAVIEST)?;
        let due_dates = words.numbers(jobs, "a due date")?;
        let fields = lengths.into_iter().zip(weights).zip(due_dates);
        let jobs = fields.map(|((length, weight), due)| Job::new(length).with_weight(weight).with_due(due));
        Ok(Instance::new(Objective::SumWt, jobs).into())
    };
    (0..INSTANCES).map(instance).collect()
}

fn job_count(mut words: Words) -> Result<usize, ReadError> {
    let (mut numbers, step) = (0_usize, INSTANCES * NUMBERS_PER_JOB);
    while words.peek().is_some() {
        words.number("an entry")?;
        numbers += 1;
    }
    if numbers > 0 && numbers.is_multiple_of(step) {
        return Ok(numbers / step);
    }
    Err(ReadError::new(format!(
        "it has {numbers} numbers, which does not tell the number of jobs: a wt file holds {INSTANCES} \
         instances of n jobs, and so a multiple of {step} numbers"
    )))
}

fn row(words: &mut Words, jobs: usize, what: &str, most: i64) -> Result<Vec<Number>, ReadError> {
    let entry = |_| match words.number(what)? {
        number if number.to_i64().is_some_and(|number| (1..=most).contains(&number)) => Ok(number),
        number => Err(words.error(format!(
            "read as {INSTANCES} instances of {jobs} jobs, the file has {what} of {:.30} here, and those of \
             the format wt are whole numbers from 1 to {most}. Give other instances as JSON or CSV",
            number.to_string()
        ))),
    };
    (0..jobs).map(entry).collect()
}
