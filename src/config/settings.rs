//! The keys that stand at the top of a config, and that a block may override.

use std::time::Duration;

use schedlab_algorithms::{Built, Limits, Registry};

use super::MAX_RUNS;
use super::document::Table;
use crate::error::{Error, Result};
use crate::execute::{DEFAULT_TIME_LIMIT, REFERENCE};
use crate::quantities;

/// What runs on each instance of a block.
pub struct Settings {
    pub algorithms: Vec<Built>,
    /// Whether the user named the algorithms. If not, one that does not apply leaves no row.
    pub are_named: bool,
    pub limits: Limits,
    pub replicates: u64,
    pub repeats: u64,
    /// `exact`, unless the reference is switched off.
    pub reference: Option<Built>,
    pub reference_limits: Limits,
}

impl Settings {
    pub fn repeats_of(&self, algorithm: &Built) -> u64 {
        if algorithm.entry().seeded { self.repeats } else { 1 }
    }

    /// `exact`, if it has to run although it is not listed.
    pub fn unlisted_reference(&self) -> Option<&Built> {
        self.reference.as_ref().filter(|reference| !self.lists(reference))
    }

    fn lists(&self, algorithm: &Built) -> bool {
        self.algorithms.iter().any(|listed| listed.full_spec() == algorithm.full_spec())
    }

    pub fn limits_of(&self, algorithm: &Built) -> Limits {
        let is_reference =
            self.reference.as_ref().is_some_and(|exact| exact.full_spec() == algorithm.full_spec());
        if is_reference { self.reference_limits } else { self.limits }
    }

    /// At most this many: some algorithms may not apply, and a family may know the optimum.
    pub fn runs_per_instance(&self) -> u64 {
        let listed: u64 = self.algorithms.iter().map(|algorithm| self.repeats_of(algorithm)).sum();
        listed + u64::from(self.unlisted_reference().is_some())
    }

    pub fn shared_algorithm(&self, other: &Self) -> Option<&str> {
        self.algorithms.iter().find(|algorithm| other.lists(algorithm)).map(Built::label)
    }
}

#[derive(Clone, Copy, Default)]
struct DraftLimits {
    time: Option<Duration>,
    work: Option<u64>,
    memory: Option<u64>,
}

impl DraftLimits {
    fn overridden_by(self, table: &mut Table) -> Result<Self> {
        Ok(Self {
            time: table.read("time_limit", |value| quantities::duration(&value.text()?))?.or(self.time),
            work: table.read("work_limit", |value| quantities::work(&value.text()?))?.or(self.work),
            memory: table.read("memory_limit", |value| quantities::bytes(&value.text()?))?.or(self.memory),
        })
    }

    /// A time or a work limit replaces both of those in `fallback`.
    fn resolve(self, mut fallback: Limits) -> Limits {
        if self.time.is_some() || self.work.is_some() {
            (fallback.time, fallback.work) = (self.time, self.work);
        }
        fallback.memory = self.memory.unwrap_or(fallback.memory);
        fallback
    }
}

/// The settings as far as they have been given.
#[derive(Clone, Default)]
pub struct Draft {
    algorithms: Option<Vec<Built>>,
    limits: DraftLimits,
    replicates: Option<u64>,
    repeats: Option<u64>,
    has_reference: Option<bool>,
    reference_limits: DraftLimits,
}

impl Draft {
    pub fn overridden_by(mut self, table: &mut Table, registry: &Registry) -> Result<Self> {
        if let Some(specs) = table.take("algorithms") {
            let mut algorithms: Vec<Built> = Vec::new();
            for (spec, value) in specs.texts()? {
                let algorithm = registry.build(&spec).map_err(|cause| value.error(cause))?;
                if algorithms.iter().any(|earlier| earlier.full_spec() == algorithm.full_spec()) {
                    return Err(value.error(format!("`{spec}` is listed twice")));
                }
                algorithms.push(algorithm);
            }
            self.algorithms = Some(algorithms);
        }
        self.limits = self.limits.overridden_by(table)?;
        self.replicates = table.read("replicates", |value| value.count(1..=MAX_RUNS))?.or(self.replicates);
        self.repeats = table.read("repeats", |value| value.count(1..=MAX_RUNS))?.or(self.repeats);
        if let Some(reference) = table.take("reference") {
            let mut reference = reference.table()?;
            self.has_reference = reference.read("enabled", |value| value.flag())?.or(self.has_reference);
            self.reference_limits = self.reference_limits.overridden_by(&mut reference)?;
            reference.finish()?;
        }
        Ok(self)
    }

    pub fn resolve(self, registry: &Registry) -> Result<Settings> {
        let mut default_limits = Limits::default();
        default_limits.time = Some(DEFAULT_TIME_LIMIT);
        let limits = self.limits.resolve(default_limits);
        let reference = self.has_reference.unwrap_or(true).then(|| registry.build(REFERENCE));
        Ok(Settings {
            are_named: self.algorithms.is_some(),
            algorithms: self.algorithms.map_or_else(|| registry.quick(), Ok).map_err(Error::new)?,
            limits,
            replicates: self.replicates.unwrap_or(1),
            repeats: self.repeats.unwrap_or(1),
            reference: reference.transpose().map_err(Error::new)?,
            reference_limits: self.reference_limits.resolve(limits),
        })
    }
}
