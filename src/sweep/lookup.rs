//! Finding the planned runs of an instance in the journal. Each schedule passes the checker again.

use schedlab_model::{Number, Status};

use super::plan::{PlannedInstance, PlannedRun};
use super::store::{Journal, Line, Location, Reader, Stored};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::run::Run;

/// A planned run, and what is known of it.
pub struct Slot {
    pub planned: PlannedRun,
    pub done: Option<Done>,
    /// Whether the journal had it, but from another build or from other files.
    pub is_outdated: bool,
}

pub struct Done {
    pub run: Run,
    pub location: Location,
    pub provenance: Provenance,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Provenance {
    New,
    Reused,
    /// A proof from another build, or from under other limits.
    Inherited,
}

impl Slot {
    fn value(&self) -> Option<&Number> {
        self.done.as_ref()?.run.objective.as_ref()
    }
}

pub struct Lookup<'a> {
    pub instance: &'a PlannedInstance,
    pub slots: Vec<Slot>,
    journal: &'a Journal,
    reader: Reader<'a>,
}

impl<'a> Lookup<'a> {
    pub fn new(instance: &'a PlannedInstance, journal: &'a Journal, monitor: &Monitor) -> Result<Self> {
        let mut lookup = Self { instance, slots: Vec::new(), journal, reader: journal.reader() };
        for planned in instance.runs() {
            monitor.fail_if_cancelled()?;
            let mut slot = lookup.own(planned, monitor)?;
            if slot.done.is_none() && !slot.planned.is_listed {
                slot.done = lookup.earlier_proof()?;
            }
            lookup.slots.push(slot);
        }
        Ok(lookup)
    }

    /// The slots as a reader of the folder finds them.
    pub fn read(instance: &'a PlannedInstance, journal: &'a Journal, monitor: &Monitor) -> Result<Vec<Slot>> {
        let mut lookup = Self::new(instance, journal, monitor)?;
        lookup.withdraw_refuted_proof();
        lookup.finish()
    }

    /// An earlier proof that a schedule contradicts was wrong, and this build has to try for itself.
    pub fn withdraw_refuted_proof(&mut self) {
        let least = self.least_value().cloned();
        if let Some(last) = self.slots.last_mut() {
            last.done.take_if(|done| done.provenance == Provenance::Inherited && done.run.objective > least);
        }
    }

    /// The slots, with an earlier proof added where this sweep's own `exact` has none.
    pub fn finish(mut self) -> Result<Vec<Slot>> {
        let is_proof = |slot: &Slot| {
            slot.planned.algorithm.is_baseline
                && slot.done.as_ref().is_some_and(|done| done.run.status == Status::Optimal)
        };
        if let Some(reference) = &self.instance.settings.reference
            && !self.slots.iter().any(is_proof)
            && let Some(proof) = self.earlier_proof()?
            && self.least_value().is_none_or(|least| proof.run.objective.as_ref() <= Some(least))
        {
            let planned = PlannedRun::reference(reference);
            self.slots.push(Slot { planned, done: Some(proof), is_outdated: false });
        }
        Ok(self.slots)
    }

    fn least_value(&self) -> Option<&Number> {
        self.slots.iter().filter_map(Slot::value).min()
    }

    /// The run under its own key.
    fn own(&mut self, planned: PlannedRun, monitor: &Monitor) -> Result<Slot> {
        let (key, journal) = (self.instance.key(&planned), self.journal);
        let location = match journal.earlier.find(&key) {
            Stored::At(location) => location,
            other => return Ok(Slot { planned, done: None, is_outdated: matches!(other, Stored::Outdated) }),
        };
        let warn = |cause: &String| {
            monitor
                .warn(format!("{}: damaged, so its run counts as not done: {cause}", journal.place(location)))
        };
        let line = self.verified(location)?.inspect_err(warn).ok();
        let files = line.as_ref().zip(planned.algorithm.files.as_ref());
        let is_outdated = files.is_some_and(|(line, now)| !journal.earlier.is_current(line, now));
        let reused = |line: Line| Done { run: line.run, location, provenance: Provenance::Reused };
        Ok(Slot { planned, done: line.filter(|_| !is_outdated).map(reused), is_outdated })
    }

    fn earlier_proof(&mut self) -> Result<Option<Done>> {
        let Some(location) = self.journal.earlier.proof(&self.instance.content) else { return Ok(None) };
        let line = self.verified(location)?.ok();
        Ok(line.map(|line| Done { run: line.run, location, provenance: Provenance::Inherited }))
    }

    /// The line, or why it cannot be believed.
    fn verified(&mut self, location: Location) -> Result<Result<Line, String>> {
        Ok(self.reader.line(location)?.and_then(|line| line.verify(&self.instance.problem).map(|()| line)))
    }
}
