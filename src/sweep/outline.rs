//! A result folder as tables, plots and histories need it: its runs as columns, and what is to be said of them.

use std::path::Path;

use schedlab_generators::Families;
use schedlab_tables::{RunIdentity, RunTable, Tables};

use super::store::{Folder, Naming, Provenance, cache};
use super::{Origin, Results};
use crate::config::Paper;
use crate::error::Result;
use crate::monitor::Monitor;

pub struct Outline {
    pub runs: RunTable,
    pub provenance: Provenance,
}

impl Outline {
    /// From the folder's cache if that is current, and otherwise from its journal.
    pub fn open(folder: &Path, families: &Families, monitor: &Monitor) -> Result<Self> {
        monitor.fail_if_cancelled()?;
        if let Some((runs, findings)) = cache::read(folder) {
            let (provenance, paper) = Folder::description(folder)?;
            return Ok(Self::new(Naming::of(folder), runs, provenance, &paper, 0, findings));
        }
        let results = Results::open(folder, families, monitor)?;
        Self::of(&results, &results.tables()?, Naming::of(folder))
    }

    pub fn of(results: &Results, tables: &Tables, naming: Naming) -> Result<Self> {
        let identities: Vec<_> = results
            .runs
            .origins
            .iter()
            .zip(results.rows())
            .map(|(origin, row)| identity(origin, row, results))
            .collect();
        let (folder, runs) = (results.folder(), RunTable::new(tables, &identities)?);
        let (missing, findings) = (results.missing_runs(), results.findings().len());
        Ok(Self::new(naming, runs, Folder::description(folder)?.0, &results.config.paper, missing, findings))
    }

    fn new(
        naming: Naming,
        mut runs: RunTable,
        provenance: Provenance,
        paper: &Paper,
        missing: u64,
        findings: usize,
    ) -> Self {
        runs.folder = naming.path;
        runs.label = provenance.label.clone().unwrap_or(naming.name);
        runs.labels = paper.labels.clone();
        let name = &runs.label;
        runs.warnings
            .extend((missing > 0).then(|| format!("{name} is UNFINISHED: {missing} runs are missing.")));
        runs.warnings
            .extend((findings > 0).then(|| format!("{name} has findings ({findings}); see its report.")));
        Self { runs, provenance }
    }
}

/// An instance is its content and its replicate, as for `compare`.
fn identity(origin: &Origin, row: &schedlab_tables::Row, results: &Results) -> RunIdentity {
    let content = origin.case.content.get(..16).and_then(|start| u64::from_str_radix(start, 16).ok());
    RunIdentity {
        instance: content.unwrap_or_default().wrapping_add(row.instance.replicate),
        draw: results.draw(row).unwrap_or_default(),
    }
}
