//! A lab's events on stderr. The progress bar is drawn only if that is a terminal.

use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::terminal::note;
use crate::monitor::Event;

/// The time between two lines on a proof.
const PAUSE: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Progress {
    /// There is one while a sweep runs in a terminal.
    bar: RwLock<Option<ProgressBar>>,
    /// When the last line on a proof was due.
    last_line: Mutex<Option<Instant>>,
}

impl Progress {
    pub fn show(&self, event: Event) {
        let bar = || self.bar.read().unwrap_or_else(PoisonError::into_inner);
        let set_bar = |bar| *self.bar.write().unwrap_or_else(PoisonError::into_inner) = bar;
        match event {
            Event::Note(text) => note(format!("note: {text}")),
            Event::Warning(text) => note(format!("warning: {text}")),
            Event::SweepStarted { name, runs } => set_bar(visible_bar(name, runs)),
            Event::RunEnded => bar().iter().for_each(|bar| bar.inc(1)),
            // They cost nothing. Counted as done, they would make the time left look too short.
            Event::RunsSkipped(runs) => bar().iter().for_each(|bar| bar.dec_length(runs)),
            Event::SweepEnded => set_bar(None),
            Event::Resumable(folder) => {
                note(format!(
                    "The finished runs are kept in {}; the same command resumes, or says how to.",
                    folder.display()
                ));
            }
            Event::HuntStarted { algorithm, class } => note(format!("Hunting {algorithm} in {class}")),
            Event::ProofStarted { algorithm, class } => note(format!("Proving {algorithm} in {class}")),
            Event::ProofAdvanced { jobs, share, ratio } => {
                let mut last_line = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
                if last_line.get_or_insert_with(Instant::now).elapsed() >= PAUSE {
                    *last_line = Some(Instant::now());
                    let (percent, ratio) = (100.0 * share, ratio.to_f64());
                    note(format!(
                        "{jobs} jobs: {percent:.1}% of the orders done, worst ratio so far {ratio:.6}"
                    ));
                }
            }
            Event::Writing(_) | Event::Temporary(_) => {}
        }
    }
}

fn visible_bar(name: &str, runs: u64) -> Option<ProgressBar> {
    let style =
        ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} runs, {elapsed} gone, {eta} left");
    let bar = ProgressBar::new(runs).with_style(style.expect("the template is valid"));
    let bar = bar.with_prefix(name.to_owned()).with_finish(ProgressFinish::AndClear);
    Some(bar).filter(|bar| !bar.is_hidden()).inspect(|bar| bar.enable_steady_tick(Duration::from_millis(250)))
}
