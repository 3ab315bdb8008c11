//! Finding the planned runs of an instance in the journal. Each schedule passes the checker again.

use std::sync::Arc;

use schedlab_model::{Number, Status};

use super::plan::{PlannedInstance, PlannedRun};
use super::store::{CertificateFile, Folder, Line, Location, Reader, Stored, format_1};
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
    pub machine: Option<Arc<str>>,
}

impl Done {
    pub fn new(line: Line, location: Location, provenance: Provenance) -> Self {
        Self { run: line.run, location, provenance, machine: line.machine }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Provenance {
    New,
    Reused,
    /// A proof from under other limits, or a certified one from another build.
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
    folder: &'a Folder,
    reader: Reader<'a>,
}

impl<'a> Lookup<'a> {
    pub fn new(instance: &'a PlannedInstance, folder: &'a Folder, monitor: &Monitor) -> Result<Self> {
        let mut lookup = Self { instance, slots: Vec::new(), folder, reader: folder.journal.reader() };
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
    pub fn read(instance: &'a PlannedInstance, folder: &'a Folder, monitor: &Monitor) -> Result<Vec<Slot>> {
        let mut lookup = Self::new(instance, folder, monitor)?;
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
        let (key, journal) = (self.instance.key(&planned), &self.folder.journal);
        let location = match journal.earlier.find(&key) {
            Stored::At(location) => location,
            other => return Ok(Slot { planned, done: None, is_outdated: matches!(other, Stored::Outdated) }),
        };
        let warn = |cause: &String| {
            monitor
                .warn(format!("{}: damaged, so its run counts as not done: {cause}", journal.place(location)))
        };
        let line = self.verified(location)?.inspect_err(warn).ok();
        let is_outdated =
            line.as_ref().is_some_and(|line| !format_1::is_current(line, &planned.algorithm, journal));
        let done = line.filter(|_| !is_outdated).map(|line| Done::new(line, location, Provenance::Reused));
        Ok(Slot { planned, done, is_outdated })
    }

    /// Another build may have had a fault, so its proof counts only with a certificate.
    fn earlier_proof(&mut self) -> Result<Option<Done>> {
        let PlannedInstance { content, problem, settings, is_format_1, .. } = self.instance;
        let build = settings.reference.as_ref().map(|exact| exact.build.as_str());
        let mut proofs: Vec<_> =
            self.folder.journal.earlier.proofs(content, build.unwrap_or_default()).collect();
        proofs.sort_by_key(|&(_, is_own)| !is_own && !is_format_1);
        for (location, is_own) in proofs {
            let Ok(line) = self.verified(location)? else { continue };
            let is_certified = || {
                CertificateFile::new(self.folder, content).check(problem, line.run.objective.as_ref()).is_ok()
            };
            if is_own || *is_format_1 || is_certified() {
                return Ok(Some(Done::new(line, location, Provenance::Inherited)));
            }
        }
        Ok(None)
    }

    /// The line, or why it cannot be believed.
    fn verified(&mut self, location: Location) -> Result<Result<Line, String>> {
        Ok(self.reader.line(location)?.and_then(|line| line.verify(&self.instance.problem).map(|()| line)))
    }
}
