//! `schedlab check`.

use std::path::Path;

use schedlab_model::Solution;

use crate::error::{Error, Findings, Place, Result, print};
use crate::input::{self, Reading};
use crate::run::execute::explain;

pub fn check(instance: &Path, schedule: &Path, reading: &Reading) -> Result<Findings> {
    if instance == Path::new("-") && schedule == instance {
        return Err(Error::new("only one of the instance and the schedule can come from stdin"));
    }
    let problem = reading.read_one(instance)?;
    let solution = Solution::from_json(&input::read_text(schedule)?).at(input::name(schedule))?;
    match solution.into_schedule(&problem).and_then(|schedule| schedlab_model::check(&problem, &schedule)) {
        Ok(value) => {
            print(format!("feasible: {} = {value}\n", problem.objective())).map(|()| Findings::new())
        }
        Err(violation) => {
            print(format!("invalid: {}\n", explain(&problem, &violation)))?;
            Ok(vec![format!("{} is not a feasible schedule", input::name(schedule))])
        }
    }
}
