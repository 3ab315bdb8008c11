//! The processes of a program that stays. A run takes an idle one or starts one, so there is one for each thread.

use std::io;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use schedlab_algorithms::{Context, Outcome, Stop};
use schedlab_model::Problem;

use super::answer;
use crate::run::process::{Bounds, Ended, Ending, Resident};

pub const LATE_ANSWER: &str = "it answered again after it had begun to read on. That answer is dropped, but an earlier \
    one of this kind may have counted for the wrong instance";

#[derive(Default)]
pub struct Residents(Mutex<Vec<Resident>>);

pub struct Exchange {
    pub ended: Ended,
    /// How many it has given.
    answers: usize,
    /// Whether an idle process was found to have answered again, and was replaced.
    pub met_late_answer: bool,
}

impl Exchange {
    /// The outcome, if the program has broken a rule that holds only for those that stay.
    pub fn fault(&self) -> Option<Outcome> {
        let (ended, explained) = (&self.ended, |cause: String| Outcome::failed(self.ended.explain(cause)));
        match (&ended.ending, self.answers) {
            (Ending::Killed(Stop::Time), 0) => {
                let printed = match String::from_utf8_lossy(&ended.stdout).trim() {
                    "" => "it printed nothing".to_owned(),
                    printed => format!("it printed no answer, but: {printed:.80}"),
                };
                let hint = "A program that stays reads one line, and prints and flushes one";
                let mut outcome = explained(format!("killed at its time limit: {printed}. {hint}"));
                outcome.seconds = Some(ended.seconds);
                Some(outcome.stopped(Stop::Time))
            }
            (Ending::Waiting | Ending::Exited(_), answers @ 2..) => {
                let times = if answers == 2 { "twice".to_owned() } else { format!("{answers} times") };
                Some(explained(format!(
                    "it answered {times}; a program that stays gives one answer to each line"
                )))
            }
            _ => None,
        }
    }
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
            met_late_answer =
                output.as_ref().is_some_and(|output| !output.is_empty() && answer::count(output) > 0);
            output.is_none() || met_late_answer
        });
        let mut resident = resident.map_or_else(|| Resident::start(command()), Ok)?;

        let (instance, seconds) = (problem.instance().to_json().replace('\n', ""), limit.as_secs_f64());
        let request = format!(
            "{{\"instance\": {instance}, \"time_limit\": {seconds:?}, \"seed\": {}}}\n",
            context.seed()
        );
        let ended = resident.ask(&request, bounds, context)?;
        let answers = answer::count(&ended.stdout);
        // One that has lost its step may still owe an answer.
        if matches!(ended.ending, Ending::Waiting) && answers == 1 {
            idle().push(resident);
        }
        Ok(Exchange { ended, answers, met_late_answer })
    }
}
