//! What a sweep gives, and what is read back from its folder.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use schedlab_generators::Families;
use schedlab_model::{Number, Problem, Schedule, check};
use schedlab_tables::{Row, Tables};

use super::certification::Certification;
use super::plan::PlannedInstance;
use super::rows::{Origin, Part};
use super::store::{Folder, Location, Rerun};
use super::{Sweep, replay};
use crate::config::SweepConfig;
use crate::error::Result;
use crate::finding::Finding;
use crate::monitor::Monitor;

/// The runs of a sweep. Every schedule has passed the checker, also one that comes from the journal.
///
/// The rows are in memory. Instances and schedules are read from the result folder when they are asked for.
pub struct Results {
    pub(crate) config: Arc<SweepConfig>,
    pub(crate) folder: Folder,
    pub(crate) runs: Part,
    /// The summary for a terminal, once the tables have been written.
    pub(crate) text: String,
    /// Only after a sweep whose config asks for certificates.
    pub(crate) certification: Option<Certification>,
}

impl Results {
    pub(crate) fn new(config: Arc<SweepConfig>, folder: Folder, parts: Vec<Part>) -> Self {
        Self { config, folder, runs: Part::join(parts), text: String::new(), certification: None }
    }

    /// From the journal, with every schedule checked again.
    pub(crate) fn open(path: &Path, families: &Families, monitor: &Monitor) -> Result<Self> {
        let config = Folder::config(path, families)?;
        Sweep::whole(config.into(), Folder::open(path, &Rerun::default(), None, monitor)?).read(monitor)
    }

    /// The name in the config.
    pub fn name(&self) -> &str {
        &self.config.header.name
    }

    /// The result folder.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// One for each run, in the order of the config. They are the lines of `runs.csv`.
    pub fn rows(&self) -> &[Row] {
        &self.runs.rows
    }

    /// What is wrong with the runs.
    pub fn findings(&self) -> &[Finding] {
        &self.runs.findings
    }

    /// Computes the summaries of the rows.
    pub fn tables(&self) -> Result<Tables<'_>> {
        Ok(Tables::new(self.rows())?)
    }

    /// How many runs were taken from the journal.
    pub fn reused_runs(&self) -> u64 {
        self.runs.reused
    }

    /// How many runs the folder of an unfinished sweep lacks. No row or summary includes them.
    pub fn missing_runs(&self) -> u64 {
        self.runs.missing.runs()
    }

    /// How many optima are certified, after a sweep with `certify = true`. For a folder that is only read,
    /// [`Lab::verify`](crate::Lab::verify) tells.
    pub fn certified_optima(&self) -> Option<u64> {
        self.certification.as_ref().map(|certification| certification.certified)
    }

    /// The instance of the row with this index, and the run's schedule if it has one. Panics if there is no such row.
    pub fn schedule(&self, row: usize) -> Result<(Problem, Option<Schedule>)> {
        let origin = &self.runs.origins[row];
        let problem = self.instance(origin)?.problem;
        self.stored_schedule(&problem, origin.location, &self.rows()[row].objective)
            .map(|schedule| (problem, schedule))
    }

    /// For a seeded run, what it shares with its counterpart in another folder, whatever the release that chose its seed.
    pub(crate) fn draw(&self, row: &Row) -> Option<u64> {
        row.seed.map(|_| self.config.header.seed.wrapping_add(row.repeat))
    }

    pub(crate) fn instance(&self, origin: &Origin) -> Result<PlannedInstance> {
        PlannedInstance::new(&self.config, &self.folder, origin.case.position)
    }

    /// The schedule at a place in the journal, if that still has the `value` of its row.
    pub(crate) fn stored_schedule(
        &self,
        problem: &Problem,
        location: Location,
        value: &Option<Number>,
    ) -> Result<Option<Schedule>> {
        let line = self.folder.journal.reader().line(location)?.ok();
        let schedule = line.and_then(|line| line.plan?.schedule(problem).ok());
        Ok(schedule.filter(|schedule| check(problem, schedule).ok() == *value && value.is_some()))
    }

    /// Of so many shards, those that lack runs or certificates.
    pub(crate) fn unfinished_shards(&self, count: u64) -> BTreeSet<u64> {
        let awaiting = self.runs.cases.iter().filter(|case| self.awaits_certificate(case));
        let positions =
            self.runs.unfinished.iter().copied().chain(awaiting.map(|case| case.position.overall));
        positions.map(|position| position % count).collect()
    }

    /// A shell command that does the run again.
    pub(crate) fn replay(&self, origin: &Origin) -> String {
        replay::command(origin, &self.config, &self.folder)
    }
}
