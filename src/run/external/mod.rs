//! Anybody's program as an algorithm. It reads an instance on stdin and prints a schedule.
//! A [`Generator`] prints an instance instead.

mod answer;
mod generator;
mod output;
mod program;
#[cfg(unix)]
mod residents;

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Once};
use std::time::Duration;

use schedlab_algorithms::{Algorithm, Context, Guarantee, NotApplicable, Outcome, Stop};
use schedlab_model::{Arguments, Number, ParameterError, Problem};

use self::answer::Answer;
pub use self::answer::read_answer;
pub use self::generator::Generator;
pub use self::program::{Dependencies, Program, Role};
use super::limits::DEFAULT_TIME_LIMIT;
use super::process::{Bounds, Ended, Ending, Keep, supervise};
use crate::formula::{self, Formula};
use crate::monitor::Monitor;

/// How long after its limit a program is killed.
pub const DEFAULT_GRACE: Duration = Duration::from_secs(2);
/// What is filled in beside the program's own parameters.
pub const PLACEHOLDERS: [&str; 2] = ["time_limit", "seed"];
/// What is filled in for each instance of a generator.
pub const DRAW_PLACEHOLDERS: [&str; 2] = ["seed", "replicate"];
/// Output beyond the larger of these is a flood.
const MAX_OUTPUT: usize = 64 << 20;
const MAX_OUTPUT_PER_JOB: usize = 1000;

/// The names between braces in a word of a command.
pub fn placeholders(word: &str) -> impl Iterator<Item = &str> {
    let is_name =
        |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    word.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)).filter(is_name)
}

pub fn fill(word: &str, values: &[(String, String)]) -> String {
    values.iter().fold(word.to_owned(), |word, (name, value)| word.replace(&format!("{{{name}}}"), value))
}

/// An `[[external]]` block.
pub struct Declaration {
    pub folder: PathBuf,
    pub words: Vec<String>,
    /// Every value of every parameter, as the config writes it.
    pub written: Vec<(String, String)>,
    pub dependencies: Dependencies,
    pub guarantee: Option<String>,
    pub grace: Duration,
    /// Those with which it ends when all is well.
    pub exit_codes: Vec<i32>,
    /// Whether one process answers many requests.
    pub is_persistent: bool,
}

impl Declaration {
    /// Specs hold numbers in lowest terms, but a program may read `0.5` and not `1/2`.
    fn as_written(&self, key: &str, value: &str) -> String {
        let number = value.parse::<Number>().ok();
        let is_same = |text: &str| text == value || number.is_some() && text.parse().ok() == number;
        let written = self.written.iter().find(|(known, text)| known == key && is_same(text));
        let decimal = number.as_ref().map(|number| number.to_f64().to_string()).filter(|text| is_same(text));
        written.map(|(_, text)| text.clone()).or(decimal).unwrap_or_else(|| value.to_owned())
    }
}

pub struct External {
    pub program: Arc<Program>,
    guarantee: Option<Formula>,
    grace: Duration,
    exit_codes: Vec<i32>,
    is_persistent: bool,
    #[cfg(unix)]
    residents: residents::Residents,
    /// A warning goes into each run's message, and once to the monitor.
    warned: Once,
    monitor: Monitor,
}

impl External {
    pub fn new(
        declared: &Declaration,
        arguments: &Arguments,
        monitor: &Monitor,
    ) -> Result<Self, ParameterError> {
        let values: Vec<_> =
            arguments.all().map(|(key, value)| (key.to_owned(), declared.as_written(key, value))).collect();
        let words = declared.words.iter().map(|word| fill(word, &values)).collect();
        let codes = (declared.exit_codes != [0]).then(|| format!(" {:?}", declared.exit_codes));
        let stays = if declared.is_persistent { " persistent" } else { "" };
        let settings =
            format!("{:?} {:?}{}{stays}", declared.guarantee, declared.grace, codes.unwrap_or_default());
        let parameters = formula::numeric(arguments.all());
        let formula = |text: &String| Formula::new(text, &parameters);
        let error = |key: &'static str| move |cause| ParameterError::new(format!("{key}: {cause}"));
        Ok(Self {
            program: Program::new(&declared.folder, words, &declared.dependencies, &settings)
                .map_err(error("command"))?
                .into(),
            guarantee: declared.guarantee.as_ref().map(formula).transpose().map_err(error("guarantee"))?,
            grace: declared.grace,
            exit_codes: declared.exit_codes.clone(),
            is_persistent: declared.is_persistent,
            #[cfg(unix)]
            residents: Default::default(),
            warned: Once::new(),
            monitor: monitor.clone(),
        })
    }

    fn warn(&self, warning: &str) {
        self.warned.call_once(|| self.monitor.warn(format!("{}: {warning}", self.program.words.join(" "))));
    }

    fn with_warnings(&self, answer: Answer) -> Outcome {
        if !answer.warnings.is_empty() {
            self.warn(&answer.warnings.join("; "));
        }
        answer.into_outcome()
    }

    /// Runs the program on the problem, or asks one of its processes that have stayed.
    fn exchange(&self, problem: &Problem, limit: Duration, context: &Context) -> io::Result<Outcome> {
        let bounds = Bounds {
            time: Some(limit + self.grace),
            memory: context.limits().memory,
            keep: Keep::UpTo(MAX_OUTPUT.max(MAX_OUTPUT_PER_JOB * problem.jobs().len())),
        };
        #[cfg(unix)]
        if self.is_persistent {
            let exchange =
                self.residents.ask(|| self.program.command(&[]), problem, limit, bounds, context)?;
            if self.residents.reads_ahead() {
                self.warn(residents::READS_AHEAD);
            }
            return Ok(exchange.fault().unwrap_or_else(|| self.conclude(problem, &exchange.ended, limit)));
        }
        let filled = [limit.as_secs_f64().to_string(), context.seed().to_string()];
        let values: Vec<_> = PLACEHOLDERS.map(str::to_owned).into_iter().zip(filled).collect();
        let stdin = (problem.instance().to_json() + "\n").into_bytes();
        Ok(self.conclude(problem, &supervise(self.program.command(&values), stdin, bounds, context)?, limit))
    }

    fn conclude(&self, problem: &Problem, ended: &Ended, limit: Duration) -> Outcome {
        let explained = |cause: String| Outcome::failed(ended.explain(cause));
        let answer =
            || answer::read(problem, &ended.stdout, ended.seconds).map(|answer| self.with_warnings(answer));
        let best_so_far = || answer().ok().filter(|outcome| outcome.schedule.is_some());
        let mut outcome = match &ended.ending {
            Ending::Killed(Stop::Cancelled) => return Outcome::default().stopped(Stop::Cancelled),
            // It has not finished, so it has not earned its guarantee.
            Ending::Killed(stop) => {
                let mut outcome = best_so_far()
                    .unwrap_or_else(|| explained(format!("killed at its {} limit", stop.name())));
                outcome.seconds = Some(ended.seconds);
                return outcome.stopped(*stop);
            }
            Ending::Flooded => return explained("killed for a flood of output".to_owned()),
            Ending::Waiting | Ending::ReadingAhead => answer().unwrap_or_else(explained),
            Ending::Exited(status) if status.code().is_some_and(|code| self.exit_codes.contains(&code)) => {
                answer().unwrap_or_else(explained)
            }
            Ending::Exited(status) => {
                let has_answered = status.code().is_some() && best_so_far().is_some();
                let hint = if has_answered {
                    " after an answer; if that means success, add it to `exit_codes`"
                } else {
                    ""
                };
                return explained(format!("it ended with {status}{hint}"));
            }
        };
        if outcome.schedule.is_some() {
            // Its answer may then depend on the speed of the machine.
            outcome.stopped_by =
                outcome.stopped_by.or((ended.seconds >= limit.as_secs_f64()).then_some(Stop::Time));
            let factor = self.guarantee.as_ref().and_then(|formula| formula.factor(problem));
            if let Some(formula) = self.guarantee.as_ref().filter(|_| factor.is_none()) {
                outcome
                    .message
                    .get_or_insert_with(|| format!("its guarantee {formula} has no value on this instance"));
            }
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
        let cannot_start =
            |cause| Outcome::failed(format!("cannot start {}: {cause}", self.program.words[0]));
        self.exchange(problem, limit, context).unwrap_or_else(cannot_start)
    }

    fn revision(&self) -> Option<String> {
        Some(self.program.revision().to_owned())
    }
}
