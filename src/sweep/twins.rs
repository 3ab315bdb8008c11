//! Making the rows of a sweep those that a later reader finds in its journal.
//!
//! While a sweep runs, an instance sees only the runs of earlier calls and its own. A reader also sees those of its
//! twins, the same instance in another block or file: their proofs, and of two runs with one key the later.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Sweep;
use super::lookup::Lookup;
use super::plan::PlannedInstance;
use super::rows::Part;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::run::pool;

pub fn settle(sweep: &mut Sweep, parts: &mut [Part], monitor: &Monitor) -> Result<()> {
    if !sweep.folder.has_grown() {
        return Ok(());
    }
    let mut copies = HashMap::<_, u64>::new();
    for case in parts.iter().flat_map(|part| &part.cases) {
        *copies.entry(case.content.clone()).or_default() += 1;
    }
    let may_differ = |part: &Part| {
        let has_twin = part.cases.iter().any(|case| copies[&case.content] > 1);
        // A reader takes the latest proof, which may be a listed run of this call.
        let has_later_proof = part.inherited > 0
            && part.origins.iter().any(|origin| origin.algorithm.is_baseline && !origin.is_reused);
        has_twin || has_later_proof
    };
    let unsettled: Vec<_> = parts.iter_mut().filter(|part| may_differ(part)).collect();
    if unsettled.is_empty() {
        return Ok(());
    }
    sweep.folder.read_new_runs()?;
    let (Sweep { config, folder, threads, .. }, monitor) = (&*sweep, monitor.silenced());
    let read_again = |part: &mut Part| {
        let instance = PlannedInstance::new(config, folder, part.cases[0].position)?;
        let slots = Lookup::read(&instance, folder, &monitor)?;
        let mut read = Part::new(instance, slots);
        // A twin's run must not hide that this one has failed.
        if read.missing.runs() == 0 && read.findings.len() >= part.findings.len() {
            read.origins
                .iter_mut()
                .for_each(|origin| origin.is_reused = folder.journal.is_earlier(origin.location));
            *part = Part { reused: part.reused, inherited: part.inherited, outdated: part.outdated, ..read };
        }
        Ok(())
    };
    pool(*threads)?.install(|| unsettled.into_par_iter().try_for_each(read_again))
}
