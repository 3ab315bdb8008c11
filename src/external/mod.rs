//! Anybody's program as an algorithm. It reads an instance on stdin and prints a schedule.

mod answer;
mod program;

use std::process::Command;
use std::time::Duration;

use schedlab_algorithms::{Algorithm, Context, Guarantee, NotApplicable, Outcome, Stop};
use schedlab_model::{Arguments, ParameterError, Problem};

pub use self::program::Program;
use crate::execute::DEFAULT_TIME_LIMIT;
use crate::formula::{self, Formula};
use crate::process::{Ended, Ending, Keep, Request, supervise};

/// How long after its limit a program is killed.
pub const DEFAULT_GRACE: Duration = Duration::from_secs(2);
/// What is filled in beside the program's own parameters.
pub const PLACEHOLDERS: [&str; 2] = ["time_limit", "seed"];
/// Output beyond the larger of these is a flood.
const MAX_OUTPUT: usize = 64 << 20;
const MAX_OUTPUT_PER_JOB: usize = 1000;

/// The names between braces in a word of a command.
pub fn placeholders(word: &str) -> impl Iterator<Item = &str> {
    let is_name =
        |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    word.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)).filter(is_name)
}

fn fill(word: &str, values: &[(String, String)]) -> String {
    values.iter().fold(word.to_owned(), |word, (name, value)| word.replace(&format!("{{{name}}}"), value))
}

pub struct External {
    program: Program,
    parameters: Vec<(String, String)>,
    guarantee: Option<Formula>,
}

impl External {
    pub fn new(
        program: &Program,
        arguments: &Arguments,
        guarantee: Option<&str>,
    ) -> Result<Self, ParameterError> {
        let formula = |text| Formula::new(text, &formula::numeric(arguments.all()));
        let first = || arguments.all().next().map_or("", |(key, _)| key);
        Ok(Self {
            parameters: arguments
                .all()
                .map(|(key, value)| (key.to_owned(), program.as_written(key, value)))
                .collect(),
            guarantee: guarantee.map(formula).transpose().map_err(|cause| arguments.error(first(), cause))?,
            program: program.clone(),
        })
    }

    fn conclude(&self, problem: &Problem, ended: &Ended, limit: Duration) -> Outcome {
        let explained = |cause: String| Outcome::failed(ended.explain(cause));
        let mut outcome = match &ended.ending {
            Ending::Killed(stop) => {
                return explained(format!("killed at its {} limit", stop.name())).stopped(*stop);
            }
            Ending::Flooded => return explained("killed for a flood of output".to_owned()),
            Ending::Exited(status) if !status.success() => {
                return explained(format!("it ended with {status}"));
            }
            Ending::Exited(_) => {
                answer::read(problem, &ended.stdout, ended.seconds).unwrap_or_else(explained)
            }
        };
        if outcome.schedule.is_some() {
            // Its answer may then depend on the speed of the machine.
            outcome.stopped_by =
                outcome.stopped_by.or((ended.seconds >= limit.as_secs_f64()).then_some(Stop::Time));
            let factor = self.guarantee.as_ref().and_then(|formula| formula.factor(problem));
            outcome.guarantee = factor.map(|factor| Guarantee::new(factor, "declared in the config"));
        }
        outcome
    }
}

impl Algorithm for External {
    fn applies(&self, _: &Problem) -> Result<(), NotApplicable> {
        Ok(())
    }

    fn run(&self, problem: &Problem, context: &mut Context) -> Outcome {
        // It cannot count work, so it always has a time limit.
        let limit = context.limits().time.unwrap_or(DEFAULT_TIME_LIMIT);
        let mut values = self.parameters.clone();
        values.extend(
            PLACEHOLDERS
                .map(str::to_owned)
                .into_iter()
                .zip([limit.as_secs_f64().to_string(), context.seed().to_string()]),
        );
        let words: Vec<_> = self.program.words.iter().map(|word| fill(word, &values)).collect();
        let mut command = Command::new(self.program.executable(&words[0]));
        command.args(&words[1..]).current_dir(&self.program.folder);
        let request = Request {
            command,
            stdin: (problem.instance().to_json() + "\n").into_bytes(),
            time: Some(limit + self.program.grace),
            memory: context.limits().memory,
            keep: Keep::UpTo(MAX_OUTPUT.max(MAX_OUTPUT_PER_JOB * problem.jobs().len())),
        };
        let outcome = match supervise(request) {
            Ok(ended) => self.conclude(problem, &ended, limit),
            Err(cause) => Outcome::failed(format!("cannot start {}: {cause}", words[0])),
        };
        self.program.warn_if_changed();
        outcome
    }
}
