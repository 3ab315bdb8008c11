//! A sweep, as plain values.

use std::collections::BTreeMap;
use std::sync::Arc;

use schedlab_algorithms::{Built, Limits};
use schedlab_tables::ClassInfo;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::header::Header;
use super::paper::Paper;
use super::source::Source;
use crate::hash::Hashes;
use crate::run::StoredLimits;
use crate::run::external::Program;

/// The most runs in a sweep, since their rows are held in memory for the tables.
pub const MAX_RUNS: u64 = 10_000_000;

#[derive(Clone)]
pub struct SweepConfig {
    pub header: Header,
    /// A page that is written beside the summary, and printed in its place.
    pub layout: Option<Layout>,
    pub classes: Vec<SweptClass>,
    pub paper: Paper,
    /// A config gets them from its result folder.
    pub editions: Arc<Editions>,
    /// Whether it was read back from a result folder of format 1, whose rules then hold.
    pub is_format_1: bool,
}

/// A program or a generator may be run anew although its revision is the same. It then gets a new edition, under
/// which its results are stored beside the earlier ones.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Editions(pub BTreeMap<String, String>);

impl Editions {
    /// What the results of a revision are stored under.
    pub fn of(&self, revision: &str) -> String {
        self.0.get(revision).map_or_else(|| revision.to_owned(), |edition| format!("{revision}-{edition}"))
    }
}

/// A program or a generator of a sweep, with values for its parameters.
pub struct Foreign<'a> {
    pub name: &'a str,
    pub revision: &'a str,
    pub is_generator: bool,
    /// Unknown in a config that was read back from a result folder.
    pub program: Option<&'a Program>,
}

impl SweepConfig {
    /// Those of each block, the reference too.
    pub fn algorithms(&self) -> impl Iterator<Item = &SweptAlgorithm> {
        SweptClass::blocks(&self.classes).flat_map(|block| block[0].settings.all_algorithms())
    }

    pub fn foreign_code(&self) -> impl Iterator<Item = Foreign<'_>> {
        let programs = self.algorithms().filter(|algorithm| algorithm.is_external && !algorithm.is_function);
        let programs = programs.map(|algorithm| Foreign {
            name: algorithm.name(),
            revision: &algorithm.build,
            is_generator: false,
            program: algorithm.program.as_deref(),
        });
        programs.chain(self.classes.iter().filter_map(|class| {
            let Source::Command(command) = &class.source else { return None };
            let program = command.generator.as_ref().map(|generator| &generator.program);
            Some(Foreign {
                name: &class.info.family,
                revision: &command.revision,
                is_generator: true,
                program,
            })
        }))
    }
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Layout {
    /// Tables 5.1 to 5.6 of Györgyi's thesis.
    ThesisTables,
    /// Its Figure 5.2.
    ThesisCuts,
}

impl Layout {
    pub const ALL: [Self; 2] = [Self::ThesisTables, Self::ThesisCuts];

    /// The stem of its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::ThesisTables => "thesis-tables",
            Self::ThesisCuts => "thesis-cuts",
        }
    }
}

/// One class of instances, and what runs on it.
#[derive(Clone)]
pub struct SweptClass {
    pub info: Arc<ClassInfo>,
    pub source: Source,
    pub settings: Arc<Settings>,
}

impl SweptClass {
    /// The classes of each block, which stand together and share their settings.
    pub fn blocks(classes: &[Self]) -> impl Iterator<Item = &[Self]> {
        classes.chunk_by(|left, right| left.info.block == right.info.block)
    }

    pub fn instances(&self) -> u64 {
        self.source.instances(self.settings.replicates)
    }

    /// At most this many.
    pub fn runs(&self) -> u64 {
        self.instances().saturating_mul(self.settings.runs_per_instance())
    }
}

/// An algorithm of a sweep.
#[derive(Serialize, Deserialize)]
pub struct SweptAlgorithm {
    pub label: Arc<str>,
    /// With all its parameters.
    pub spec: Arc<str>,
    pub is_seeded: bool,
    /// Whether its bounds count as proven.
    pub is_baseline: bool,
    pub is_external: bool,
    /// Whether it is external but no program, such as a Python function. No command can then run it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_function: bool,
    /// A hash of the binary, or of the external program's code.
    pub build: String,
    /// Only in a folder of format 1: the other files that an external program's command names.
    #[serde(skip_serializing)]
    pub files: Option<Hashes>,
    /// These two are unknown in a config that was read back from a result folder.
    #[serde(skip)]
    pub built: Option<Built>,
    #[serde(skip)]
    pub program: Option<Arc<Program>>,
}

impl SweptAlgorithm {
    /// Without its parameters.
    pub fn name(&self) -> &str {
        self.spec.split_once(':').map_or(&self.spec, |(name, _)| name)
    }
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
    /// Whether a proven optimum is to get a certificate.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub certify: bool,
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
