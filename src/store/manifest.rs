//! `manifest.json`: what was run, by which build, on which machine.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;
use std::sync::OnceLock;

use schedlab_algorithms::Limits;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::short_hash;
use crate::config::{Config, Source, SweptClass};
use crate::error::{Error, Place, Result};
use crate::input;

const TOOL: &str = "schedlab";
/// The version of the folder's layout and of its journal lines.
const FORMAT: u64 = 1;

/// Limits as the manifest and the journal hold them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

/// A hash of the running program, so that a changed algorithm is never answered from old runs.
pub fn build_hash() -> Result<&'static str> {
    static HASH: OnceLock<std::io::Result<String>> = OnceLock::new();
    let hash = HASH.get_or_init(|| {
        let program = File::open(std::env::current_exe()?)?;
        Ok(short_hash(blake3::Hasher::new().update_reader(program)?.finalize()))
    });
    hash.as_deref().at("cannot read the running program to identify its build")
}

pub fn render(config: &Config) -> Result<String> {
    let manifest = json!({
        "tool": TOOL,
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "commit": option_env!("SCHEDLAB_COMMIT"),
        "build": build_hash()?,
        "machine": machine(),
        "config": {
            "name": config.name,
            "description": config.description,
            "seed": config.seed,
            "text": config.text,
            "classes": config.classes.iter().map(class).collect::<Vec<_>>(),
        },
    });
    Ok(format!("{manifest:#}"))
}

fn class(class: &SweptClass) -> Value {
    let (info, settings) = (&class.info, &class.settings);
    let files = match &class.source {
        Source::Files(files) => Some(files.iter().map(|(name, _)| name).collect::<Vec<_>>()),
        Source::Family(_) => None,
    };
    json!({
        "label": info.label,
        "family": info.family,
        "parameters": info.parameters.iter().cloned().collect::<BTreeMap<_, _>>(),
        "files": files,
        "block": info.block,
        "block_title": info.block_title,
        "swept": info.swept,
        "instances": class.instances(),
        "algorithms": settings.algorithms.iter().map(|algorithm| algorithm.label()).collect::<Vec<_>>(),
        "algorithms_are_named": settings.are_named,
        "repeats": settings.repeats,
        "limits": StoredLimits::from(settings.limits),
        "reference_limits": settings.reference.as_ref().map(|_| StoredLimits::from(settings.reference_limits)),
    })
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

/// Refuses a manifest that is somebody else's, or from a newer release.
pub fn verify(path: &Path) -> Result<()> {
    let manifest: Value = serde_json::from_str(&input::read_text(path)?).unwrap_or_default();
    let cause = match manifest["format"].as_u64().filter(|_| manifest["tool"] == TOOL) {
        Some(..=FORMAT) => return Ok(()),
        Some(format) => {
            format!("it has format {format}, and this release reads up to {FORMAT}; upgrade schedlab")
        }
        None => "not the manifest of a result folder; choose another folder with --out".to_owned(),
    };
    Err(Error::new(format!("{}: {cause}", path.display())))
}
