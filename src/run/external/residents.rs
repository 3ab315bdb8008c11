//! The processes of a program that stays. A run takes an idle one or starts one, so there is one for each thread.

use std::io;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use schedlab_algorithms::Context;
use schedlab_model::Problem;

use super::answer;
use crate::run::process::{Bounds, Ended, Ending, Resident};

#[derive(Default)]
pub struct Residents(Mutex<Vec<Resident>>);

pub struct Exchange {
    pub ended: Ended,
    /// Whether an idle process was found to have answered again, and was replaced.
    pub met_late_answer: bool,
}

impl Residents {
    pub fn ask(
        &self,
        command: impl FnOnce() -> Command,
        problem: &Problem,
        limit: Duration,
        bounds: Bounds,
        context: &Context,
    ) -> io::Result<Exchange> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut resident, mut met_late_answer) = (idle().pop(), false);
        resident.take_if(|resident| {
            let output = resident.idle_output(bounds.keep);
            met_late_answer = output.as_ref().is_some_and(|output| answer::count(output) > 0);
            output.is_none() || met_late_answer
        });
        let mut resident = resident.map_or_else(|| Resident::start(command()), Ok)?;

        let (instance, seconds) = (problem.instance().to_json().replace('\n', ""), limit.as_secs_f64());
        let request = format!(
            "{{\"instance\": {instance}, \"time_limit\": {seconds:?}, \"seed\": {}}}\n",
            context.seed()
        );
        let ended = resident.ask(&request, bounds, context)?;
        // One that has lost its step may still owe an answer.
        if matches!(ended.ending, Ending::Waiting) && answer::count(&ended.stdout) == 1 {
            idle().push(resident);
        }
        Ok(Exchange { ended, met_late_answer })
    }
}
