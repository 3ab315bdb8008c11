//! The calls that only read result folders.

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;
use schedlab_tables::{Pivot, RunTable, TableOptions};

use super::Lab;
use crate::config::PlotOptions;
use crate::error::{Error, Result};
use crate::report::{Figure, History};
use crate::run::pool;
use crate::sweep::Outline;
use crate::verify::{self, Verification, VerifyOptions};

/// # Verifying
impl Lab {
    /// Checks the instances, schedules, certificates and tables of a sweep's folder, or of its archive.
    ///
    /// It runs no algorithm and no program, and changes nothing in the folder. The lab needs the sweep's families.
    pub fn verify(&self, folder: impl AsRef<Path>, options: &VerifyOptions) -> Result<Verification> {
        let folder = folder.as_ref();
        pool(None)?.install(|| verify::verify(folder, options, &self.families, self.monitor()))
    }
}

/// # Tables, plots and history
///
/// These calls run nothing and write nothing. They take unfinished sweeps too, and say so in their result.
impl Lab {
    /// A table of statistics over the runs in these folders.
    pub fn table(&self, folders: &[impl AsRef<Path>], options: &TableOptions) -> Result<Pivot> {
        Ok(Pivot::new(&self.runs(folders)?, options)?)
    }

    /// A statistic against a key, over the runs in these folders.
    pub fn plot(&self, folders: &[impl AsRef<Path>], options: &PlotOptions) -> Result<Figure> {
        Figure::new(&self.runs(folders)?, options)
    }

    /// Each algorithm's quality on each class over these folders, from the oldest to the newest.
    pub fn history(&self, folders: &[impl AsRef<Path>]) -> Result<History> {
        History::new(self.outlines(folders)?)
    }

    fn runs(&self, folders: &[impl AsRef<Path>]) -> Result<Vec<RunTable>> {
        Ok(self.outlines(folders)?.into_iter().map(|outline| outline.runs).collect())
    }

    fn outlines(&self, folders: &[impl AsRef<Path>]) -> Result<Vec<Outline>> {
        let mut seen = HashSet::new();
        let is_again = |folder: &&Path| folder.canonicalize().is_ok_and(|folder| !seen.insert(folder));
        if let Some(folder) = folders.iter().map(AsRef::as_ref).find(is_again) {
            return Err(Error::input(
                folder.display(),
                None,
                "it is given twice, and its runs would count twice",
            ));
        }
        let folders: Vec<_> = folders.iter().map(AsRef::as_ref).collect();
        if folders.is_empty() {
            return Err(Error::usage("no result folder is given"));
        }
        let open = |folder: &&Path| Outline::open(folder, &self.families, self.monitor());
        pool(None)?.install(|| folders.par_iter().map(open).collect::<Vec<_>>()).into_iter().collect()
    }
}
