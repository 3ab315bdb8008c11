//! What a sweep gives: the rows of its tables, and where each comes from.

use std::sync::Arc;

use schedlab_model::{Number, Stop};
use schedlab_tables::Row;

use super::{Cost, Position};
use crate::config::{Source, SweepConfig, SweptAlgorithm};
use crate::error::Findings;
use crate::paths::{shell_path, shell_word};
use crate::sweep::store::{Folder, Location};

/// An instance of a sweep.
pub struct Case {
    pub position: Position,
    pub content: String,
    /// What its ratios add to an objective value.
    pub shift: Number,
    /// The run with the best schedule, unless only the family's own is that good.
    pub best: Option<Location>,
    /// The limit that ended the search for its optimum.
    pub reference_stop: Option<Stop>,
}

#[derive(Clone)]
pub struct Origin {
    pub case: Arc<Case>,
    pub algorithm: Arc<SweptAlgorithm>,
    pub seed: Option<u64>,
    pub location: Location,
    /// Whether an earlier command has made the run.
    pub is_reused: bool,
}

#[derive(Default)]
pub struct Results {
    /// In the order of the config, whatever the order in which the runs ended.
    pub rows: Vec<Row>,
    /// One for each row.
    pub origins: Vec<Origin>,
    pub findings: Findings,
    /// The runs that were taken from the journal.
    pub reused: u64,
    /// The optima that were taken from another build, or from under other limits.
    pub inherited: u64,
    /// The runs that the journal has only from another build or script.
    pub outdated: u64,
    /// The runs that the journal lacks, when it is only read.
    pub missing: Cost,
    /// The overall positions of the instances that they belong to.
    pub unfinished: Vec<u64>,
}

impl Results {
    pub fn join(parts: Vec<Self>) -> Self {
        let rows = parts.iter().map(|part| part.rows.len()).sum();
        let mut all =
            Self { rows: Vec::with_capacity(rows), origins: Vec::with_capacity(rows), ..Self::default() };
        for part in parts {
            all.rows.extend(part.rows);
            all.origins.extend(part.origins);
            all.findings.extend(part.findings);
            all.reused += part.reused;
            all.inherited += part.inherited;
            all.outdated += part.outdated;
            all.missing.include(&part.missing, 1);
            all.unfinished.extend(part.unfinished);
        }
        all
    }
}

impl Origin {
    /// A shell command that does the run again.
    pub fn replay(&self, config: &SweepConfig, folder: &Folder) -> String {
        let (Position { class, index, .. }, mut words) = (self.case.position, Vec::new());
        let class = &config.classes[class];
        match &class.source {
            Source::Family(drawn) => {
                words.push(format!("schedlab generate {}", drawn.family()));
                words.extend(
                    drawn.arguments().given().map(|(key, value)| shell_word(&format!("{key}={value}"))),
                );
                words.extend(
                    drawn.is_random().then(|| format!("--seed {} --replicate {index}", config.header.seed)),
                );
                words.push("| schedlab solve -".to_owned());
            }
            Source::Files(files) => {
                words.push(format!("schedlab solve {}", shell_path(folder.copy_of(&files[index as usize]))));
            }
        }
        words.extend(
            self.algorithm.is_external.then(|| format!("--config {}", shell_path(&config.header.path))),
        );
        words.push(format!("--algorithm={}", shell_word(&self.algorithm.label)));
        words.extend(self.seed.map(|seed| format!("--seed {seed}")));
        let limits = class.settings.limits_of(&self.algorithm);
        words.extend(limits.time.map(|time| format!("--time-limit {}s", time.as_secs_f64())));
        words.extend(limits.work.map(|work| format!("--work-limit {work}")));
        let has_own_memory = limits.memory != schedlab_algorithms::Limits::default().memory;
        words.extend(has_own_memory.then(|| format!("--memory-limit {}B", limits.memory)));
        words.join(" ")
    }
}
