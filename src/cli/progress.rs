//! The progress bar. It is drawn on stderr, and only if that is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::sweep::Mode;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(name: &str, runs: u64, mode: Mode) -> Self {
        if mode == Mode::Read {
            return Self(ProgressBar::hidden());
        }
        let style =
            ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len} runs, {elapsed} gone, {eta} left");
        let bar = ProgressBar::new(runs).with_style(style.expect("the template is valid"));
        let bar = bar.with_prefix(name.to_owned()).with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(std::time::Duration::from_millis(250));
        }
        Self(bar)
    }

    pub fn ran(&self) {
        self.0.inc(1);
    }

    /// Takes a run that costs nothing out of the total, so that it does not flatter the time left.
    pub fn skipped(&self) {
        if !self.0.is_hidden() {
            self.0.dec_length(1);
        }
    }
}
