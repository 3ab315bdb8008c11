//! The processes of a program that stays. A run takes an idle one or starts one, so there is one for each thread.

use std::io;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use schedlab_algorithms::{Context, Outcome, Stop};
use schedlab_model::Problem;

use super::answer;
use crate::run::process::{Bounds, Ended, Ending, Resident, supervise};

pub const READS_AHEAD: &str = "it reads on before it has finished answering, as a pipeline or a second thread does. \
    A late answer could then count for the wrong instance, so from now on each run gets a new process";

#[derive(Default)]
pub struct Residents {
    idle: Mutex<Vec<Resident>>,
    reads_ahead: AtomicBool,
}

pub struct Exchange {
    pub ended: Ended,
    /// How many it has given.
    answers: usize,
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
    pub fn reads_ahead(&self) -> bool {
        self.reads_ahead.load(Ordering::Relaxed)
    }

    pub fn ask(
        &self,
        command: impl Fn() -> Command,
        problem: &Problem,
        limit: Duration,
        bounds: Bounds,
        context: &Context,
    ) -> io::Result<Exchange> {
        let (instance, seconds) = (problem.instance().to_json().replace('\n', ""), limit.as_secs_f64());
        let request = format!(
            "{{\"instance\": {instance}, \"time_limit\": {seconds:?}, \"seed\": {}}}\n",
            context.seed()
        );
        if let Some(exchange) = self.ask_resident(&command, &request, bounds, context)? {
            return Ok(exchange);
        }
        self.reads_ahead.store(true, Ordering::Relaxed);
        let mut ended = supervise(command(), request.into_bytes(), bounds, context)?;
        let answers = answer::count(&ended.stdout);
        // It need not end well when its input closes, since it expects to stay.
        if matches!(ended.ending, Ending::Exited(_)) && answers == 1 {
            ended.ending = Ending::Waiting;
        }
        Ok(Exchange { ended, answers })
    }

    /// `None` if the program reads ahead.
    fn ask_resident(
        &self,
        command: &impl Fn() -> Command,
        request: &str,
        bounds: Bounds,
        context: &Context,
    ) -> io::Result<Option<Exchange>> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier =
            idle().pop().and_then(|mut resident| Some((resident.idle_output(bounds.keep)?, resident)));
        let mut resident = match earlier {
            _ if self.reads_ahead() => return Ok(None),
            Some((output, _)) if !output.is_empty() && answer::count(&output) > 0 => return Ok(None),
            Some((_, resident)) => resident,
            None => Resident::start(command())?,
        };
        let ended = resident.ask(request, bounds, context)?;
        let answers = answer::count(&ended.stdout);
        match ended.ending {
            Ending::ReadingAhead => return Ok(None),
            // With any other number, it has lost its step.
            Ending::Waiting if answers == 1 => idle().push(resident),
            _ => {}
        }
        Ok(Some(Exchange { ended, answers }))
    }
}
