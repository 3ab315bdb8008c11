//! From the finished runs of an instance to its rows, each with where it comes from.

use std::sync::Arc;

use schedlab_model::{Status, Stop};
use schedlab_tables::{InstanceInfo, Row};

use super::cost::Cost;
use super::lookup::{Done, Provenance, Slot};
use super::plan::PlannedInstance;
use super::shard::Position;
use super::store::Location;
use crate::config::{SweptAlgorithm, SweptClass};
use crate::finding::{Finding, FindingKind};
use crate::run::{Finished, judge};

/// An instance of a sweep.
pub struct Case {
    pub position: Position,
    pub content: String,
    pub info: Arc<InstanceInfo>,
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
    /// Whether an earlier call has made the run.
    pub is_reused: bool,
}

/// The results on one instance, or on several.
#[derive(Default)]
pub struct Part {
    /// In the order of the config, whatever the order in which the runs ended.
    pub rows: Vec<Row>,
    /// One for each row.
    pub origins: Vec<Origin>,
    /// Each instance that is there, also one without rows.
    pub cases: Vec<Arc<Case>>,
    pub findings: Vec<Finding>,
    /// Those that made the runs, each once. A line of format 1 names none.
    pub machines: Vec<Option<Arc<str>>>,
    /// The runs that were taken from the journal.
    pub reused: u64,
    /// The optima that were taken from another build, or from under other limits.
    pub inherited: u64,
    /// The runs that the journal had only from another build or script.
    pub outdated: u64,
    /// The runs that the journal lacks, since it is only read or a generator has failed.
    pub missing: Cost,
    /// The overall positions of the instances that they belong to.
    pub unfinished: Vec<u64>,
}

impl Part {
    pub fn new(instance: PlannedInstance, slots: Vec<Slot>) -> Self {
        let PlannedInstance { position, problem, info, planted, content, settings, .. } = instance;
        let (mut part, mut finished, mut places) = (Self::default(), Vec::new(), Vec::new());
        for Slot { planned, done, is_outdated } in slots {
            let (algorithm, provenance) = (planned.algorithm, done.as_ref().map(|done| done.provenance));
            match provenance {
                Some(Provenance::Reused) => part.reused += 1,
                Some(Provenance::Inherited) => part.inherited += 1,
                Some(Provenance::New) | None => part.outdated += u64::from(is_outdated),
            }
            let Some(Done { run, location, provenance, machine }) = done else {
                part.missing.include(&Cost::of_run(&settings, &algorithm, planned.is_listed), 1);
                continue;
            };
            part.add_machine(machine);
            if run.status != Status::NotApplicable || settings.are_named || algorithm.is_external {
                finished.push(Finished {
                    label: Arc::clone(&algorithm.label),
                    spec: Arc::clone(&algorithm.spec),
                    is_baseline: algorithm.is_baseline,
                    repeat: planned.repeat,
                    seed: planned.seed,
                    is_listed: planned.is_listed,
                    run,
                });
                places.push((algorithm, planned.seed, location, provenance == Provenance::Reused));
            }
        }
        part.unfinished.extend((part.missing.runs() > 0).then_some(position.overall));

        let (info, rows, findings) = judge(&problem, info, planted, &finished);
        let is_best =
            |finished: &Finished| info.best_known.is_some() && finished.run.objective == info.best_known;
        let reference = finished.iter().rfind(|finished| finished.is_baseline);
        let case = Arc::new(Case {
            position,
            content,
            info: Arc::clone(&info),
            best: finished.iter().rposition(is_best).map(|best| places[best].2),
            reference_stop: reference.and_then(|reference| reference.run.stopped_by),
        });
        let origin = |(algorithm, seed, location, is_reused)| Origin {
            case: Arc::clone(&case),
            algorithm,
            seed,
            location,
            is_reused,
        };
        // Only the references, which come last, can lack a row.
        let origins = places.into_iter().take(rows.len()).map(origin).collect();
        Self { origins, cases: vec![case], rows, findings, ..part }
    }

    fn add_machine(&mut self, machine: Option<Arc<str>>) {
        if !self.machines.contains(&machine) {
            self.machines.push(machine);
        }
    }

    /// An instance that has not been generated, and why not if that was tried.
    pub fn absent(class: &SweptClass, position: Position, failure: Option<String>) -> Self {
        let finding = |cause| Finding {
            instance: Some(format!("{}#{}", class.info.label, position.index)),
            ..Finding::new(FindingKind::FailedGenerator, cause)
        };
        Self {
            findings: Vec::from_iter(failure.map(finding)),
            missing: Cost::of_instance(&class.settings),
            unfinished: vec![position.overall],
            ..Self::default()
        }
    }

    pub fn join(parts: Vec<Self>) -> Self {
        let rows = parts.iter().map(|part| part.rows.len()).sum();
        let mut all =
            Self { rows: Vec::with_capacity(rows), origins: Vec::with_capacity(rows), ..Self::default() };
        for part in parts {
            all.rows.extend(part.rows);
            all.origins.extend(part.origins);
            all.cases.extend(part.cases);
            all.findings.extend(part.findings);
            part.machines.into_iter().for_each(|machine| all.add_machine(machine));
            all.reused += part.reused;
            all.inherited += part.inherited;
            all.outdated += part.outdated;
            all.missing.include(&part.missing, 1);
            all.unfinished.extend(part.unfinished);
        }
        all
    }
}
