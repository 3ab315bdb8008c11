//! The keys that stand at the top of a config, and that a block may override.

use std::sync::Arc;
use std::time::Duration;

use schedlab_algorithms::{Built, Limits, Registry};
use schedlab_model::Number;
use serde::{Deserialize, Serialize};

use super::document::Table;
use super::{Externals, MAX_RUNS};
use crate::error::{Error, Result};
use crate::quantities;
use crate::run::execute::{DEFAULT_TIME_LIMIT, REFERENCE};
use crate::run::external::{Hashes, Watch};
use crate::sweep::store::{StoredLimits, build_hash};

/// An algorithm of a sweep.
#[derive(Serialize, Deserialize)]
pub struct SweptAlgorithm {
    pub label: Arc<str>,
    /// With all its parameters.
    pub spec: String,
    pub is_seeded: bool,
    /// Whether its bounds count as proven.
    pub is_baseline: bool,
    pub is_external: bool,
    /// A hash of the binary, or of the external program's code.
    pub build: String,
    /// The other files that an external program's command names, as they were when the sweep began.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub files: Option<Hashes>,
    /// These two are unknown in a config that was read back from a result folder.
    #[serde(skip)]
    pub built: Option<Built>,
    #[serde(skip)]
    pub watch: Option<Arc<Watch>>,
}

impl SweptAlgorithm {
    fn new(algorithm: Built, externals: &Externals) -> Result<Arc<Self>> {
        let (entry, revision, watch) = (algorithm.entry(), algorithm.revision(), externals.watch(&algorithm));
        Ok(Arc::new(Self {
            label: algorithm.label().into(),
            spec: algorithm.full_spec().to_owned(),
            is_seeded: entry.seeded,
            is_baseline: algorithm.is_baseline(),
            is_external: revision.is_some(),
            build: revision.map_or_else(|| build_hash().map(str::to_owned), Ok)?,
            files: watch.as_ref().map(|watch| watch.at_start()),
            built: Some(algorithm),
            watch,
        }))
    }

    /// Without its parameters.
    pub fn name(&self) -> &str {
        self.spec.split_once(':').map_or(&self.spec, |(name, _)| name)
    }

    /// Whether the fields of a stored one agree with each other, and with the `build` that stored it.
    pub fn is_coherent(&self, registry: &Registry, build: &str) -> bool {
        let ((name, given), (_, all)) = (parts(&self.label), parts(&self.spec));
        name == self.name()
            && given.iter().all(|pair| all.contains(pair))
            && self.is_baseline
                == registry.build(name).is_ok_and(|known| known.is_baseline() && known.label() == name)
            && self.is_external == (self.build != build)
    }
}

/// The name in a spec, and its parameters with the numbers of their values and ranges in lowest terms.
fn parts(spec: &str) -> (&str, Vec<(&str, Vec<String>)>) {
    let (name, pairs) = spec.split_once(':').unwrap_or((spec, ""));
    let lowest =
        |value: &str| value.parse::<Number>().map_or(value.trim().to_owned(), |number| number.to_string());
    let pairs = pairs.split(',').filter_map(|pair| pair.split_once('='));
    (name, pairs.map(|(key, value)| (key, value.split("..").map(lowest).collect())).collect())
}

/// What runs on each instance of a block.
#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub algorithms: Vec<Arc<SweptAlgorithm>>,
    /// Whether the user named the algorithms. If not, one that does not apply leaves no row.
    pub are_named: bool,
    #[serde(serialize_with = "StoredLimits::write", deserialize_with = "StoredLimits::read")]
    pub limits: Limits,
    pub replicates: u64,
    pub repeats: u64,
    /// `exact`, unless the reference is switched off.
    pub reference: Option<Arc<SweptAlgorithm>>,
    #[serde(serialize_with = "StoredLimits::write", deserialize_with = "StoredLimits::read")]
    pub reference_limits: Limits,
}

impl Settings {
    /// The listed algorithms, and the reference.
    pub fn all_algorithms(&self) -> impl Iterator<Item = &SweptAlgorithm> {
        self.algorithms.iter().chain(&self.reference).map(Arc::as_ref)
    }

    /// Each listed algorithm, with the number of each of its repeats.
    pub fn listed_runs(&self) -> impl Iterator<Item = (&Arc<SweptAlgorithm>, u64)> {
        self.algorithms
            .iter()
            .flat_map(|algorithm| (0..self.repeats_of(algorithm)).map(move |repeat| (algorithm, repeat)))
    }

    pub fn repeats_of(&self, algorithm: &SweptAlgorithm) -> u64 {
        if algorithm.is_seeded { self.repeats } else { 1 }
    }

    /// `exact`, if it has to run although it is not listed.
    pub fn unlisted_reference(&self) -> Option<&Arc<SweptAlgorithm>> {
        self.reference.as_ref().filter(|reference| !self.lists(reference))
    }

    fn lists(&self, algorithm: &SweptAlgorithm) -> bool {
        self.algorithms.iter().any(|listed| listed.spec == algorithm.spec)
    }

    pub fn limits_of(&self, algorithm: &SweptAlgorithm) -> Limits {
        let is_reference = self.reference.as_ref().is_some_and(|exact| exact.spec == algorithm.spec);
        if is_reference { self.reference_limits } else { self.limits }
    }

    /// At most this many: a family may know the optimum.
    pub fn runs_per_instance(&self) -> u64 {
        let listed = self.algorithms.iter().map(|algorithm| self.repeats_of(algorithm));
        listed.fold(self.unlisted_reference().is_some().into(), u64::saturating_add)
    }

    pub fn shared_algorithm(&self, other: &Self) -> Option<&str> {
        self.algorithms.iter().find(|algorithm| other.lists(algorithm)).map(|algorithm| &*algorithm.label)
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
    externals: Externals,
    limits: DraftLimits,
    replicates: Option<u64>,
    repeats: Option<u64>,
    has_reference: Option<bool>,
    reference_limits: DraftLimits,
}

impl Draft {
    /// The externals run in every block, unless its list names them with values of its own.
    pub fn new(externals: Externals) -> Self {
        Self { externals, ..Self::default() }
    }

    pub fn overridden_by(mut self, table: &mut Table, registry: &Registry) -> Result<Self> {
        if let Some(specs) = table.take("algorithms") {
            let mut algorithms: Vec<Built> = Vec::new();
            let has_only_externals = specs.items().is_empty() && !self.externals.variants.is_empty();
            for (spec, value) in if has_only_externals { Vec::new() } else { specs.texts()? } {
                for algorithm in self.externals.expand(&spec, registry).map_err(|cause| value.error(cause))? {
                    if algorithms.iter().any(|earlier| earlier.full_spec() == algorithm.full_spec()) {
                        return Err(value.error(format!("`{spec}` is listed twice")));
                    }
                    algorithms.push(algorithm);
                }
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
        let are_named = self.algorithms.is_some();
        let listed = self.algorithms.map_or_else(|| registry.quick(), Ok).map_err(Error::new)?;
        let is_unnamed =
            |external: &&Built| listed.iter().all(|named| named.entry().name != external.entry().name);
        let algorithm = |algorithm| SweptAlgorithm::new(algorithm, &self.externals);
        Ok(Settings {
            are_named,
            algorithms: listed
                .iter()
                .chain(self.externals.variants.iter().filter(is_unnamed))
                .cloned()
                .map(algorithm)
                .collect::<Result<_>>()?,
            limits,
            replicates: self.replicates.unwrap_or(1),
            repeats: self.repeats.unwrap_or(1),
            reference: reference.transpose().map_err(Error::new)?.map(algorithm).transpose()?,
            reference_limits: self.reference_limits.resolve(limits),
        })
    }
}
