//! One run: an algorithm on a problem, timed, guarded against panics and checked.

use std::time::Instant;

use schedlab_algorithms::{Built, Limits, Stop};
use schedlab_model::{Problem, Schedule, Status};

use super::build::Launcher;
use super::outcome::Run;
use super::panics::catch_panic;
use super::suspension::Suspensions;
use super::worker;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// How often a run is started that a suspension of the process spoils each time.
const ATTEMPTS: usize = 5;
/// From this time on, a suspended run that has ended by itself is not done again. The pause is taken off its time.
const LONG_RUN: f64 = 10.0;

/// What all the runs of one lab share.
#[derive(Clone, Default)]
pub struct Executor {
    pub monitor: Monitor,
    /// What starts a [`worker`], if anything can.
    pub launcher: Option<Launcher>,
    suspensions: Suspensions,
}

impl Executor {
    /// Runs the algorithm, and returns its schedule too if the checker accepts it.
    pub fn execute(
        &self,
        algorithm: &Built,
        problem: &Problem,
        seed: u64,
        limits: Limits,
    ) -> Result<(Run, Option<Schedule>)> {
        if let Some(shortfall) = problem.shortfall() {
            return Ok((Run::empty(Status::Infeasible, shortfall), None));
        }
        for attempts_left in (0..ATTEMPTS).rev() {
            let (started, earlier_pauses) = (Instant::now(), self.suspensions.so_far());
            let failed = |message| {
                let seconds = started.elapsed().as_secs_f64();
                (Run { seconds, ..Run::empty(Status::Failed, message) }, None)
            };
            let (mut run, schedule) =
                catch_panic(|| self.attempt(algorithm, problem, seed, limits)).unwrap_or_else(failed);
            // An algorithm may have given up without saying so.
            if run.stopped_by == Some(Stop::Cancelled) || self.monitor.cancellation.is_cancelled() {
                return Err(Error::Cancelled);
            }
            let pause = (self.suspensions.so_far() - earlier_pauses).as_secs_f64();
            run.seconds = (run.seconds - pause).max(0.0);
            let is_worth_keeping = run.seconds >= LONG_RUN || attempts_left == 0;
            if pause == 0.0 || run.stopped_by != Some(Stop::Time) && is_worth_keeping {
                return Ok((run, schedule));
            }
        }
        Err(Error::Suspended { algorithm: algorithm.label().to_owned(), attempts: ATTEMPTS })
    }

    fn attempt(
        &self,
        algorithm: &Built,
        problem: &Problem,
        seed: u64,
        limits: Limits,
    ) -> (Run, Option<Schedule>) {
        if let Err(reason) = algorithm.applies(problem) {
            return (Run::empty(Status::NotApplicable, reason), None);
        }
        let mut context = self.monitor.context(seed, limits);
        let started = Instant::now();
        let outcome = match self.launcher.as_ref().filter(|_| algorithm.entry().isolated) {
            Some(launcher) => worker::run_there(launcher, algorithm, problem, &mut context),
            None => worker::run_here(algorithm, problem, &mut context),
        };
        let seconds = outcome.seconds.unwrap_or_else(|| started.elapsed().as_secs_f64());
        Run::checked(problem, outcome, seconds, context.work())
    }
}
