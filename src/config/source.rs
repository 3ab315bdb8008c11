//! Where the instances of a class come from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use schedlab_generators::Class;
use schedlab_model::{Arguments, Instance, Number, Problem, Stream};
use schedlab_tables::ClassInfo;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Place, Result};
use crate::hash::{Hashes, content_hash};
use crate::input::Reading;
use crate::run::external::Generator;

/// A generator's seeds are below this, which numpy, Java and C all take.
const SEEDS: u64 = 1 << 31;
/// Why the key `replicates` is of no use.
pub const NOTHING_RANDOM: &str = "it has no effect, since these instances are not random; a command needs {replicate}, or {seed} without a key `seed`";

#[derive(Clone)]
pub enum Source {
    Family(Class),
    Files(Vec<InstanceFile>),
    Command(Commanded),
}

impl Source {
    /// Whether its replicates differ.
    pub fn is_random(&self) -> bool {
        match self {
            Self::Family(class) => class.is_random(),
            Self::Command(command) => command.is_random,
            Self::Files(_) => false,
        }
    }

    /// Its number of instances, if a random class has so many.
    pub fn instances(&self, replicates: u64) -> u64 {
        match self {
            Self::Files(files) => files.len() as u64,
            _ if self.is_random() => replicates,
            _ => 1,
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct InstanceFile {
    /// Relative to the config.
    pub name: String,
    /// The hash under which a result folder keeps its copy.
    pub content: String,
    /// Unknown in a config that was read back from a result folder.
    #[serde(skip)]
    pub origin: Option<FileOrigin>,
    /// For a knapsack, what its value and the makespan add up to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub knapsack_offset: Option<Number>,
}

#[derive(Clone)]
pub struct FileOrigin {
    pub path: PathBuf,
    pub reading: Arc<Reading>,
    /// One of the many problems of a file, as JSON. A file with one is read again when it is needed.
    pub part: Option<Arc<str>>,
}

impl InstanceFile {
    /// The instance from its own file, if that is known.
    pub fn original(&self) -> Option<Result<Problem>> {
        Some(match self.origin.as_ref()? {
            FileOrigin { path, reading, part: None } => self.read_from(path, reading),
            FileOrigin { part: Some(json), .. } => Instance::from_json(json)
                .in_file(&self.name)
                .and_then(|instance| Problem::new(instance).in_file(&self.name)),
        })
    }

    /// Fails if the file holds another instance.
    pub fn read_from(&self, path: &Path, reading: &Reading) -> Result<Problem> {
        let problem = reading.read(path)?.into_iter().next().map(|loaded| loaded.problem);
        let same = problem.filter(|problem| content_hash(problem) == self.content);
        same.ok_or_else(|| Error::input(path.display(), None, "it has changed since the sweep began"))
    }
}

/// A user's generator, with values for its parameters.
#[derive(Clone, Serialize, Deserialize)]
pub struct Commanded {
    /// A hash of its command and its code. A result folder keeps its instances under that.
    pub revision: String,
    /// Only in a folder of format 1: the other files that its command names.
    #[serde(default, skip_serializing)]
    pub files: Hashes,
    /// Whether its command tells the replicates apart.
    pub is_random: bool,
    /// Unknown in a config that was read back from a result folder.
    #[serde(skip)]
    pub generator: Option<Arc<Generator>>,
}

impl Commanded {
    /// What the generator gets for `{seed}`. The replicates of a class count on from one draw, so all differ.
    pub fn seed(class: &ClassInfo, config_seed: u64, replicate: u64) -> u64 {
        let mut pairs: Vec<_> =
            class.parameters.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        pairs.sort_unstable();
        let first =
            Stream::new(config_seed, &Arguments::spec("command", pairs)).integer(0..=SEEDS as i64 - 1);
        (first as u64 + replicate) % SEEDS
    }
}
