//! `manifest.json`: what was run, by which build, on which machine.
//!
//! It holds enough to read the folder without the config's file, its programs or its registry.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use schedlab_algorithms::{Limits, Registry};
use schedlab_generators::Families;
use schedlab_tables::ClassInfo;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value, json};

use super::short_hash;
use crate::config::{Header, InstanceFile, MAX_RUNS, Settings, Source, SweepConfig, SweptClass};
use crate::error::{Error, Place, Result};
use crate::input;
use crate::report::thesis::Layout;
use crate::run::execute::REFERENCE;
use crate::run::worker;

const TOOL: &str = "schedlab";
/// The version of the folder's layout and of its journal lines.
const FORMAT: u64 = 1;
/// The kinds of folder.
pub const SWEEP: &str = "sweep";
pub const CLAIMS: &str = "claims";

/// Limits as the manifest and the journal hold them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredLimits {
    #[serde(skip_serializing_if = "Option::is_none")]
    nanoseconds: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    work: Option<u64>,
    bytes: u64,
}

impl From<Limits> for StoredLimits {
    fn from(limits: Limits) -> Self {
        Self {
            nanoseconds: limits.time.map(|time| time.as_nanos() as u64),
            work: limits.work,
            bytes: limits.memory,
        }
    }
}

impl From<StoredLimits> for Limits {
    fn from(stored: StoredLimits) -> Self {
        let mut limits = Self::default();
        (limits.time, limits.work, limits.memory) =
            (stored.nanoseconds.map(Duration::from_nanos), stored.work, stored.bytes);
        limits
    }
}

impl StoredLimits {
    pub fn write<S: Serializer>(limits: &Limits, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Self::from(*limits).serialize(serializer)
    }

    pub fn read<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Limits, D::Error> {
        Self::deserialize(deserializer).map(Limits::from)
    }
}

/// A hash of the running program, so that a changed algorithm is never answered from old runs.
pub fn build_hash() -> Result<&'static str> {
    static HASH: OnceLock<std::io::Result<String>> = OnceLock::new();
    let hash = HASH.get_or_init(|| {
        let program = File::open(worker::program()?)?;
        Ok(short_hash(blake3::Hasher::new().update_reader(program)?.finalize()))
    });
    hash.as_deref().at("cannot read the running program to identify its build")
}

#[derive(Serialize, Deserialize)]
struct StoredSweep {
    #[serde(flatten)]
    header: Header,
    layout: Option<String>,
    blocks: Vec<StoredBlock>,
}

#[derive(Serialize, Deserialize)]
struct StoredBlock {
    title: String,
    family: String,
    swept: Vec<String>,
    settings: Arc<Settings>,
    classes: Vec<StoredClass>,
}

#[derive(Serialize, Deserialize)]
struct StoredClass {
    label: String,
    /// All of them, the defaults too.
    parameters: BTreeMap<String, String>,
    /// Those that the config names.
    given: BTreeMap<String, String>,
    instances: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<InstanceFile>>,
}

pub fn of_sweep(config: &SweepConfig) -> Result<String> {
    let class = |class: &SweptClass| StoredClass {
        label: class.info.label.clone(),
        parameters: class.info.parameters.iter().cloned().collect(),
        given: match &class.source {
            Source::Family(drawn) => {
                drawn.arguments().given().map(|(key, value)| (key.into(), value.into())).collect()
            }
            Source::Files(_) => BTreeMap::new(),
        },
        instances: class.instances(),
        files: if let Source::Files(files) = &class.source { Some(files.clone()) } else { None },
    };
    let block = |classes: &[SweptClass]| StoredBlock {
        title: classes[0].info.block_title.clone(),
        family: classes[0].info.family.clone(),
        swept: classes[0].info.swept.clone(),
        settings: Arc::clone(&classes[0].settings),
        classes: classes.iter().map(class).collect(),
    };
    let blocks =
        config.classes.chunk_by(|left, right| left.info.block == right.info.block).map(block).collect();
    render(
        SWEEP,
        StoredSweep {
            header: config.header.clone(),
            layout: config.layout.map(|layout| layout.name().to_owned()),
            blocks,
        },
    )
}

pub fn of_claims(header: &Header) -> Result<String> {
    render(CLAIMS, header)
}

fn render(kind: &str, config: impl Serialize) -> Result<String> {
    let manifest = json!({
        "tool": TOOL,
        "format": FORMAT,
        "kind": kind,
        "version": env!("CARGO_PKG_VERSION"),
        "commit": option_env!("SCHEDLAB_COMMIT"),
        "build": build_hash()?,
        "machine": machine(),
        "config": config,
    });
    Ok(format!("{manifest:#}"))
}

fn machine() -> Value {
    let processors = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.trim()));
    json!({
        "os": std::env::consts::OS,
        "architecture": std::env::consts::ARCH,
        "processor": model,
        "cores": std::thread::available_parallelism().ok(),
    })
}

/// Refuses a manifest that is somebody else's, of another kind, or from a newer release.
pub fn verify(path: &Path, kind: &str) -> Result<Value> {
    let manifest: Value = serde_json::from_str(&input::read_text(path)?).unwrap_or_default();
    let found = manifest["kind"].as_str().unwrap_or(SWEEP);
    let cause = match manifest["format"].as_u64().filter(|_| manifest["tool"] == TOOL) {
        None | Some(0) => "not the manifest of a result folder".to_owned(),
        Some(..=FORMAT) if found == kind => return Ok(manifest),
        Some(..=FORMAT) => format!("the folder is of the kind `{found}`, and this command needs `{kind}`"),
        Some(format) => {
            format!("it has format {format}, and this release reads up to {FORMAT}; upgrade schedlab")
        }
    };
    Err(Error::new(format!("{}: {cause}", path.display())))
}

/// The sweep, with algorithms that can be looked up in the journal but not run.
pub fn read(path: &Path) -> Result<SweepConfig> {
    let manifest = verify(path, SWEEP)?;
    let stored = StoredSweep::deserialize(&manifest["config"]).map_err(|cause| cause.to_string());
    stored
        .and_then(|stored| stored.into_config(manifest["build"].as_str().unwrap_or_default()))
        .map_err(|cause| format!("{cause}; running the sweep again renews the manifest"))
        .at(path.display())
}

impl StoredSweep {
    /// Refuses a manifest whose parts disagree, since it would give tables that no sweep has made.
    fn into_config(self, build: &str) -> std::result::Result<SweepConfig, String> {
        let (mut classes, registry) = (Vec::new(), Registry::default());
        for (position, mut block) in self.blocks.into_iter().enumerate() {
            let settings = &block.settings;
            if let Some(algorithm) =
                settings.all_algorithms().find(|algorithm| !algorithm.is_coherent(&registry, build))
            {
                return Err(format!("the entry of the algorithm `{}` contradicts itself", algorithm.label));
            }
            if settings.reference.as_ref().is_some_and(|reference| reference.name() != REFERENCE) {
                return Err(format!("the reference is not `{REFERENCE}`"));
            }
            if settings.repeats == 0 || settings.algorithms.is_empty() || block.classes.is_empty() {
                return Err(format!("the block `{}` has no runs", block.title));
            }
            for class in std::mem::take(&mut block.classes) {
                classes.push(class.into_swept(position, &block)?);
            }
        }
        if classes.iter().map(SweptClass::runs).fold(0, u64::saturating_add) > MAX_RUNS {
            return Err(format!("the sweep has more than {MAX_RUNS} runs"));
        }
        let layout = |name: String| {
            Layout::ALL
                .into_iter()
                .find(|layout| layout.name() == name)
                .ok_or(format!("there is no layout `{name}`"))
        };
        Ok(SweepConfig { header: self.header, layout: self.layout.map(layout).transpose()?, classes })
    }
}

impl StoredClass {
    fn into_swept(self, position: usize, block: &StoredBlock) -> std::result::Result<SweptClass, String> {
        let mut info = ClassInfo::new(&block.family);
        (info.block, info.block_title, info.swept) = (position, block.title.clone(), block.swept.clone());
        let source = match self.files {
            Some(files) => {
                info.label = self.label.clone();
                Source::Files(files)
            }
            None => {
                let given = self.given.iter().map(|(key, value)| (key.as_str(), value.as_str()));
                let drawn =
                    Families::default().class(&block.family, given).map_err(|cause| cause.to_string())?;
                info.label = drawn.label();
                info.parameters =
                    drawn.arguments().all().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
                Source::Family(drawn)
            }
        };
        let class = SweptClass { info: Arc::new(info), source, settings: Arc::clone(&block.settings) };
        let is_kept = |(key, value): (&String, &String)| class.info.parameter(key) == Some(value);
        if class.instances() != self.instances || self.instances == 0 {
            Err(format!(
                "the class `{}` has {} instances, and should have {}",
                self.label,
                class.instances(),
                self.instances
            ))
        } else if class.info.label != self.label || !self.parameters.iter().all(is_kept) {
            Err(format!("the class `{}` does not fit its parameters", self.label))
        } else {
            Ok(class)
        }
    }
}
