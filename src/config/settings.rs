//! Reading the keys that stand at the top of a sweep, and that a block may override.

use std::sync::Arc;
use std::time::Duration;

use schedlab_algorithms::{Built, Limits, Registry};
use schemars::JsonSchema;
use serde::Deserialize;

use super::catalog::Catalog;
use super::document::Table;
use super::external::Externals;
use super::swept::{MAX_RUNS, Settings, SweptAlgorithm};
use super::values::{Bytes, Count, Steps, Time};
use crate::error::Result;
use crate::run::{BuildId, DEFAULT_TIME_LIMIT, REFERENCE};

#[derive(Deserialize, JsonSchema)]
pub struct RunKeys {
    /// Each is NAME or NAME:KEY=VALUE,... The default is every quick algorithm that applies.
    #[schemars(length(min = 0))]
    algorithms: Option<Vec<String>>,
    /// How many instances each random class has.
    replicates: Option<Count<1, MAX_RUNS>>,
    /// How often each seeded algorithm runs on an instance.
    repeats: Option<Count<1, MAX_RUNS>>,
}

#[derive(Deserialize, JsonSchema)]
pub struct ClockKeys {
    /// The time that each run may take, such as 10s.
    time_limit: Option<Time>,
    /// The steps that each run may take, such as 1e9. Unlike time, it gives the same result on every machine.
    work_limit: Option<Steps>,
}

impl ClockKeys {
    pub fn time(&self) -> Option<Duration> {
        self.time_limit.as_ref().map(|time| time.0)
    }

    pub fn work(&self) -> Option<u64> {
        self.work_limit.as_ref().map(|steps| steps.0)
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct MemoryKeys {
    /// The memory that each run may take, such as 2GB.
    memory_limit: Option<Bytes>,
}

#[derive(Deserialize, JsonSchema)]
pub struct ReferenceKeys {
    /// Whether `exact` runs on each instance, to give the ratios.
    enabled: Option<bool>,
    /// Whether each proven optimum gets a certificate, which `schedlab verify` checks.
    certify: Option<bool>,
}

#[derive(Clone, Copy, Default)]
struct DraftLimits {
    time: Option<Duration>,
    work: Option<u64>,
    memory: Option<u64>,
}

impl DraftLimits {
    fn overridden_by(self, table: &mut Table) -> Result<Self> {
        let (clocks, MemoryKeys { memory_limit }) = (table.parse::<ClockKeys>()?, table.parse()?);
        Ok(Self {
            time: clocks.time().or(self.time),
            work: clocks.work().or(self.work),
            memory: memory_limit.map(|bytes| bytes.0).or(self.memory),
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
    externals: Externals,
    limits: DraftLimits,
    replicates: Option<u64>,
    repeats: Option<u64>,
    has_reference: Option<bool>,
    certify: Option<bool>,
    reference_limits: DraftLimits,
}

impl Draft {
    /// The externals run in every block, unless its list names them with values of its own.
    pub fn new(externals: Externals) -> Self {
        Self { externals, ..Self::default() }
    }

    pub fn overridden_by(mut self, table: &mut Table, registry: &Registry) -> Result<Self> {
        // An empty list leaves only the external programs.
        let is_empty = table.peek("algorithms").is_some_and(|list| list.items().is_empty());
        if is_empty && !self.externals.variants.is_empty() {
            self.algorithms = table.take("algorithms").map(|_| Vec::new());
        }
        let RunKeys { algorithms, replicates, repeats } = table.parse()?;
        if let Some(specs) = algorithms {
            self.algorithms = Some(self.build(&specs, table, registry)?);
        }
        self.replicates = replicates.map(|count| count.0).or(self.replicates);
        self.repeats = repeats.map(|count| count.0).or(self.repeats);
        self.limits = self.limits.overridden_by(table)?;
        if let Some(reference) = table.take("reference") {
            let mut reference = reference.table()?;
            let ReferenceKeys { enabled, certify } = reference.parse()?;
            self.has_reference = enabled.or(self.has_reference);
            self.certify = certify.or(self.certify);
            self.reference_limits = self.reference_limits.overridden_by(&mut reference)?;
            reference.finish()?;
        }
        Ok(self)
    }

    fn build(&self, specs: &[String], table: &Table, registry: &Registry) -> Result<Vec<Built>> {
        let mut algorithms: Vec<Built> = Vec::new();
        for (spec, value) in specs.iter().zip(table.value("algorithms").items()) {
            for algorithm in self.externals.expand(spec, registry).map_err(|cause| value.error(cause))? {
                if algorithms.iter().any(|earlier| earlier.full_spec() == algorithm.full_spec()) {
                    return Err(value.error(format!("`{spec}` is listed twice")));
                }
                algorithms.push(algorithm);
            }
        }
        Ok(algorithms)
    }

    pub fn resolve(self, catalog: &Catalog) -> Result<Settings> {
        let mut default_limits = Limits::default();
        default_limits.time = Some(DEFAULT_TIME_LIMIT);
        let limits = self.limits.resolve(default_limits);
        let reference = self.has_reference.unwrap_or(true).then(|| catalog.algorithms.build(REFERENCE));
        let are_named = self.algorithms.is_some();
        let listed = self.algorithms.map_or_else(|| catalog.algorithms.quick(), Ok)?;
        let is_unnamed =
            |external: &&Built| listed.iter().all(|named| named.entry().name != external.entry().name);
        let swept = |algorithm| swept(algorithm, &self.externals, catalog.build);
        Ok(Settings {
            are_named,
            algorithms: listed
                .iter()
                .chain(self.externals.variants.iter().filter(is_unnamed))
                .cloned()
                .map(swept)
                .collect::<Result<_>>()?,
            limits,
            replicates: self.replicates.unwrap_or(1),
            repeats: self.repeats.unwrap_or(1),
            reference: reference.transpose()?.map(swept).transpose()?,
            reference_limits: self.reference_limits.resolve(limits),
            certify: self.certify.unwrap_or(false),
        })
    }
}

fn swept(algorithm: Built, externals: &Externals, build: &BuildId) -> Result<Arc<SweptAlgorithm>> {
    let (entry, revision, program) = (algorithm.entry(), algorithm.revision(), externals.program(&algorithm));
    Ok(Arc::new(SweptAlgorithm {
        label: algorithm.label().into(),
        spec: algorithm.full_spec().into(),
        is_seeded: entry.seeded,
        is_baseline: algorithm.is_baseline(),
        is_external: revision.is_some(),
        is_function: revision.is_some() && program.is_none(),
        build: revision.map_or_else(|| build.get().map(str::to_owned), Ok)?,
        files: None,
        built: Some(algorithm),
        program,
    }))
}
