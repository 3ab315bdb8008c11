//! Anybody's program as a source of instances. It prints one as JSON.

use std::path::Path;
use std::sync::Once;
use std::time::Duration;

use schedlab_algorithms::{Limits, Stop};
use schedlab_model::{Instance, Problem};

use super::program::{Dependencies, Program};
use super::{DRAW_PLACEHOLDERS, fill, output};
use crate::error::{Error, Result};
use crate::input::MAX_BYTES;
use crate::monitor::Monitor;
use crate::paths::shell_word;
use crate::quantities::span;
use crate::run::process::{Bounds, Ended, Ending, Keep, supervise};

pub struct Generator {
    pub program: Program,
    time_limit: Duration,
    warned: Once,
}

impl Generator {
    /// `words` have their parameters filled in.
    pub fn new(
        folder: &Path,
        words: Vec<String>,
        declared: &Dependencies,
        time_limit: Duration,
    ) -> Result<Self, String> {
        Ok(Self {
            program: Program::new(folder, words, declared, "generator")?,
            time_limit,
            warned: Once::new(),
        })
    }

    /// The instance, or why there is none.
    pub fn draw(&self, seed: u64, replicate: u64, monitor: &Monitor) -> Result<Result<Problem, String>> {
        let numbers = [seed, replicate].map(|number| number.to_string());
        let values: Vec<_> = DRAW_PLACEHOLDERS.map(str::to_owned).into_iter().zip(numbers).collect();
        let words: Vec<_> = self.program.words.iter().map(|word| shell_word(&fill(word, &values))).collect();
        let command = format!("{:.200}", words.join(" "));

        let context = monitor.context(seed, Limits::default());
        let bounds =
            Bounds { time: Some(self.time_limit), memory: u64::MAX, keep: Keep::UpTo(MAX_BYTES as usize) };
        let ended = supervise(self.program.command(&values), Vec::new(), bounds, &context);
        monitor.fail_if_cancelled()?;
        if let file @ Some(_) = self.program.edited() {
            return Err(Error::ProgramChanged { algorithm: format!("`{command}`"), file });
        }
        let drawn = ended.map_err(|cause| format!("cannot be started: {cause}")).and_then(|ended| {
            self.conclude(&ended).map_err(|cause| {
                // Each such failure takes long, so the user hears of the first at once.
                if matches!(ended.ending, Ending::Killed(Stop::Time)) {
                    self.warned.call_once(|| monitor.warn(format!("`{command}` {cause}")));
                }
                ended.explain(cause)
            })
        });
        Ok(drawn.map_err(|cause| format!("`{command}` {cause}")))
    }

    fn conclude(&self, ended: &Ended) -> Result<Problem, String> {
        match ended.ending {
            Ending::Exited(status) if status.success() => read(&ended.stdout),
            Ending::Exited(status) => Err(format!("ended with {status}")),
            Ending::Flooded => Err(format!("printed more than {} MB", MAX_BYTES / 1_000_000)),
            Ending::Killed(_) | Ending::Waiting | Ending::ReadingAhead => Err(format!(
                "was killed after {}; if it needs longer, raise `command_time_limit`",
                span(self.time_limit.as_secs_f64())
            )),
        }
    }
}

/// The one instance among all that was printed.
fn read(stdout: &[u8]) -> Result<Problem, String> {
    let (printed, _) = encoding_rs::UTF_8.decode_with_bom_removal(stdout);
    let text = output::as_json_lines(&printed);
    let (mut instances, mut cause) = (Vec::new(), None);
    for object in output::objects(&text) {
        match object {
            Ok(object) if object.field("jobs").is_some_and(|jobs| jobs.starts_with('[')) => {
                instances.push(object.text)
            }
            Ok(_) => drop(cause.get_or_insert_with(|| "it has no list of `jobs`".to_owned())),
            Err(broken) => drop(cause.get_or_insert(broken)),
        }
    }
    let invalid = |cause: &dyn std::fmt::Display| format!("printed an invalid instance: {cause}");
    match (&instances[..], printed.trim()) {
        ([json], _) => Problem::new(Instance::from_json(json).map_err(|cause| invalid(&cause))?)
            .map_err(|cause| invalid(&cause)),
        ([], "") => Err("printed nothing".to_owned()),
        ([], printed) => Err(format!(
            "printed no instance ({}); its output starts: {printed:.80}",
            cause.as_deref().unwrap_or("no line is a JSON object")
        )),
        (several, _) => Err(format!("printed {} instances, and must print one", several.len())),
    }
}
