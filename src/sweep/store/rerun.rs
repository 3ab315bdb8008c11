//! `--rerun`: stored runs that are to be done again.

use std::collections::{BTreeSet, HashSet};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use schedlab_model::UnknownName;

use super::derived;
use super::index::Head;
use super::journal;
use crate::config::{Foreign, SweepConfig, SweptAlgorithm};
use crate::error::{Error, Place, Result};

const FAILED: &str = "failed";

#[derive(Default)]
pub struct Rerun {
    specs: Vec<String>,
    has_faults: bool,
    /// Those of the programs and generators.
    revisions: HashSet<String>,
}

impl Rerun {
    /// Each of `names` is `failed`, the name of an algorithm or a generator of the sweep, or an algorithm's label.
    pub fn new(names: &[String], config: &SweepConfig) -> Result<Self> {
        let generators = || config.foreign_code().filter(|code| code.is_generator);
        let mut rerun = Self::default();
        for name in names {
            let is_meant = |known: &str| known.eq_ignore_ascii_case(name.trim());
            let is_named = |algorithm: &&SweptAlgorithm| {
                [algorithm.name(), &algorithm.label, &algorithm.spec].into_iter().any(is_meant)
            };
            let named: Vec<_> = config.algorithms().filter(is_named).collect();
            let drawing: Vec<_> =
                generators().filter(|code| is_meant(code.name)).map(|code| code.revision).collect();
            if !is_meant(FAILED) && named.is_empty() && drawing.is_empty() {
                let algorithms = config.algorithms().map(SweptAlgorithm::name);
                let known: BTreeSet<_> =
                    algorithms.chain(generators().map(|code| code.name)).chain([FAILED]).collect();
                return Err(Error::usage(format!("--rerun: {}", UnknownName::new("algorithm", name, known))));
            }
            rerun.has_faults |= is_meant(FAILED);
            rerun.specs.extend(named.iter().map(|algorithm| algorithm.spec.to_string()));
            let programs =
                named.iter().filter(|algorithm| algorithm.is_external).map(|algorithm| &*algorithm.build);
            rerun.revisions.extend(programs.chain(drawing).map(str::to_owned));
        }
        Ok(rerun)
    }

    pub fn is_empty(&self) -> bool {
        self.specs.is_empty() && self.revisions.is_empty() && !self.has_faults
    }

    pub fn renews(&self, code: &Foreign) -> bool {
        self.revisions.contains(code.revision)
    }

    pub(super) fn covers(&self, head: &Head) -> bool {
        self.has_faults && head.status.is_fault() || self.specs.contains(&head.key.spec)
    }

    /// Moves the lines to `discarded/`, so that a sweep which is stopped and resumed does not take them up again.
    pub fn discard(&self, folder: &Path) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        for path in journal::files(&folder.join(journal::FOLDER))? {
            let bytes = fs::read(&path).at(path.display())?;
            let is_covered = |line: &&[u8]| serde_json::from_slice(line).is_ok_and(|head| self.covers(&head));
            let (gone, kept): (Vec<_>, Vec<_>) =
                bytes.split_inclusive(|&byte| byte == b'\n').partition(is_covered);
            if gone.is_empty() {
                continue;
            }
            derived::remove_all(folder)?;
            let bin = folder.join(journal::DISCARDED);
            fs::create_dir_all(&bin)
                .and_then(|()| {
                    File::options()
                        .append(true)
                        .create(true)
                        .open(bin.join(path.file_name().unwrap_or_default()))
                })
                .and_then(|mut file| file.write_all(&gone.concat()))
                .at(bin.display())?;
            schedlab_tables::replace_file(&path, |mut file| file.write_all(&kept.concat()))?;
        }
        Ok(())
    }
}
