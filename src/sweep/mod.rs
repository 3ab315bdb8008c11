//! Every algorithm of a config on each of its instances, in parallel.
//!
//! Data goes one way. The config gives a plan for each instance, the runner adds the planned runs that the
//! journal lacks, and the runs in the journal become rows. Reading a folder leaves the runner out.

mod certification;
mod cost;
pub mod editions;
mod lookup;
mod outline;
mod plan;
mod replay;
mod results;
mod reuse;
mod rows;
mod runner;
mod shard;
pub mod store;
mod twins;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

pub use self::cost::Cost;
pub use self::lookup::{Lookup, Slot};
pub use self::outline::Outline;
pub use self::plan::PlannedInstance;
pub use self::results::Results;
pub use self::rows::{Case, Origin, Part};
pub use self::shard::{Position, Shard};
use self::store::{Draw, Folder};
use crate::config::SweepConfig;
use crate::error::Result;
use crate::monitor::{Event, Monitor};
use crate::run::{Executor, pool};

/// How [`Lab::sweep`](crate::Lab::sweep) runs a config.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The result folder. The default is `runs/NAME`. The runs that it holds already are not done again.
    pub out: Option<PathBuf>,
    /// How many runs at a time. The default is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Only this part of the sweep. It writes no tables: [`Lab::report`](crate::Lab::report) merges the parts.
    pub shard: Option<Shard>,
    /// The algorithms and generators whose stored results are made again. `failed` stands for all runs that failed.
    pub rerun: Vec<String>,
    /// Says that the programs and generators without `files` or a `version` have not changed, so that their stored
    /// results are used. Without it they run anew, and an unfinished sweep is an error.
    pub resume: bool,
    /// Names the result in histories and tables. Without it, a sweep that is only resumed keeps its label.
    pub label: Option<String>,
}

/// The instances of a config that are to be run or read, and the folder with their journal.
pub struct Sweep {
    pub config: Arc<SweepConfig>,
    pub folder: Folder,
    pub shard: Shard,
    pub threads: Option<NonZeroUsize>,
}

impl Sweep {
    pub fn whole(config: Arc<SweepConfig>, folder: Folder) -> Self {
        Self { config, folder, shard: Shard::WHOLE, threads: None }
    }

    /// Does the runs that the journal lacks.
    pub fn run(mut self, executor: &Executor) -> Result<Results> {
        let (config, monitor) = (&self.config, &executor.monitor);
        let runs_at = |position: Position| config.classes[position.class].settings.runs_per_instance();
        let runs = self.shard.positions(config).map(runs_at).sum();
        monitor.send(Event::SweepStarted { name: &config.header.name, runs });
        let parts =
            self.each_instance(monitor, true, |lookup| runner::complete(lookup, &self.folder, executor));
        monitor.send(Event::SweepEnded);
        let mut parts = parts?;
        twins::settle(&mut self, &mut parts, monitor)?;
        Ok(Results::new(self.config, self.folder, parts))
    }

    /// Only counts the runs that the journal lacks.
    pub fn read(self, monitor: &Monitor) -> Result<Results> {
        let parts = self.each_instance(monitor, false, |lookup| {
            lookup.withdraw_refuted_proof();
            Ok(())
        })?;
        Ok(Results::new(self.config, self.folder, parts))
    }

    fn each_instance(
        &self,
        monitor: &Monitor,
        may_generate: bool,
        complete: impl Fn(&mut Lookup) -> Result<()> + Sync,
    ) -> Result<Vec<Part>> {
        let part = |position| {
            monitor.fail_if_cancelled()?;
            if let Some(part) = self.without_instance(position, may_generate, monitor)? {
                return Ok(part);
            }
            let instance = PlannedInstance::new(&self.config, &self.folder, position)?;
            let mut lookup = Lookup::new(&instance, &self.folder, monitor)?;
            complete(&mut lookup)?;
            let slots = lookup.finish()?;
            Ok(Part::new(instance, slots))
        };
        let positions: Vec<_> = self.shard.positions(&self.config).collect();
        // Run times differ by orders of magnitude, so each instance is handed out by itself.
        pool(self.threads)?.install(|| positions.into_par_iter().with_max_len(1).map(part).collect())
    }

    /// What stands for an instance that a generator has not given. If it `may_generate`, that tries first.
    pub fn without_instance(
        &self,
        position: Position,
        may_generate: bool,
        monitor: &Monitor,
    ) -> Result<Option<Part>> {
        let class = &self.config.classes[position.class];
        let Some(draw) = Draw::at(&self.folder, &self.config, position) else { return Ok(None) };
        if may_generate && !draw.is_made() {
            draw.make(monitor)?;
        }
        if draw.is_made() {
            return Ok(None);
        }
        if may_generate {
            monitor.send(Event::RunsSkipped(class.settings.runs_per_instance()));
        }
        Ok(Some(Part::absent(class, position, draw.failure())))
    }
}
