//! `manifest.json`: what was run, by which build, on which machine.
//!
//! It holds enough to read the folder without the config's file, its programs or its algorithms. Its
//! families are needed, since their instances are drawn again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use schedlab_algorithms::Registry;
use schedlab_generators::Families;
use schedlab_model::{Arguments, Number};
use schedlab_tables::ClassInfo;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::provenance::Provenance;
use crate::config::{
    Commanded, Editions, FileOrigin, Header, InstanceFile, Layout, MAX_RUNS, Paper, Settings, Source,
    SweepConfig, SweptAlgorithm, SweptClass,
};
use crate::error::{Error, Place, Result};
use crate::hash::Hashes;
use crate::input;
use crate::run::external::Role;
use crate::run::{BuildId, REFERENCE};

pub const FILE: &str = "manifest.json";
/// The key for the hashes of the declared files.
pub const CODE: &str = "code";
const TOOL: &str = "schedlab";
/// The version of the folder's layout and of its journal lines.
const FORMAT: u64 = 2;
/// The kinds of folder.
pub const SWEEP: &str = "sweep";
pub const CLAIMS: &str = "claims";

#[derive(Serialize, Deserialize)]
struct StoredSweep {
    #[serde(flatten)]
    header: Header,
    layout: Option<Layout>,
    blocks: Vec<StoredBlock>,
    #[serde(default)]
    paper: Paper,
    #[serde(default)]
    editions: Arc<Editions>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<Commanded>,
    /// For files and a command, the names of the parameters in their order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
}

pub fn of_sweep(config: &SweepConfig, build: &BuildId, label: Option<&str>) -> Result<Value> {
    let class = |class: &SweptClass| StoredClass {
        label: class.info.label.clone(),
        parameters: class.info.parameters.iter().cloned().collect(),
        given: match &class.source {
            Source::Family(drawn) => {
                drawn.arguments().given_as_typed().map(|(key, value)| (key.into(), value.into())).collect()
            }
            Source::Files(_) | Source::Command(_) => BTreeMap::new(),
        },
        instances: class.instances(),
        files: if let Source::Files(files) = &class.source { Some(files.clone()) } else { None },
        command: if let Source::Command(command) = &class.source { Some(command.clone()) } else { None },
        names: match &class.source {
            Source::Family(_) => Vec::new(),
            _ => class.info.parameters.iter().map(|(name, _)| name.clone()).collect(),
        },
    };
    let block = |classes: &[SweptClass]| StoredBlock {
        title: classes[0].info.block_title.clone(),
        family: classes[0].info.family.clone(),
        swept: classes[0].info.swept.clone(),
        settings: Arc::clone(&classes[0].settings),
        classes: classes.iter().map(class).collect(),
    };
    let blocks = SweptClass::blocks(&config.classes).map(block).collect();
    let (header, paper, editions) =
        (config.header.clone(), config.paper.clone(), Arc::clone(&config.editions));
    let inputs =
        || config.foreign_code().filter_map(|code| code.program).flat_map(|program| program.inputs());
    let named = inputs().map(|input| &*input.path).chain(instance_files(config)).collect();
    let provenance = Provenance::now(header.path.as_ref(), &named, label);
    let mut manifest = render(
        SWEEP,
        build,
        provenance,
        StoredSweep { header, layout: config.layout, blocks, paper, editions },
    )?;
    let declared = inputs().filter(|input| input.role == Role::Declared);
    manifest[CODE] = json!(Hashes::from_iter(declared.map(|input| (input.name.clone(), input.hash.clone()))));
    Ok(manifest)
}

fn instance_files(config: &SweepConfig) -> impl Iterator<Item = &Path> {
    let files = config.classes.iter().flat_map(|class| match &class.source {
        Source::Files(files) => &files[..],
        Source::Family(_) | Source::Command(_) => &[],
    });
    files.filter_map(|file| file.origin.as_ref()).flat_map(|FileOrigin { path, reading, .. }| {
        [Some(path.as_path()), reading.supplies.as_deref()].into_iter().flatten()
    })
}

pub fn of_claims(header: &Header, build: &BuildId) -> Result<Value> {
    render(CLAIMS, build, Provenance::now(header.path.as_ref(), &BTreeSet::new(), None), header)
}

fn render(kind: &str, build: &BuildId, provenance: Provenance, config: impl Serialize) -> Result<Value> {
    Ok(json!({
        "tool": TOOL,
        "format": FORMAT,
        "kind": kind,
        "version": env!("CARGO_PKG_VERSION"),
        "commit": option_env!("SCHEDLAB_COMMIT"),
        "build": build.get()?,
        "label": provenance.label,
        "repository": provenance.repository,
        "machine": provenance.machine,
        "config": config,
    }))
}

/// A sweep that is resumed keeps its label and its machine. After any change in its config or its code, they would mislead.
pub fn keep_origin(manifest: &mut Value, earlier: &[u8]) {
    let earlier: Value = serde_json::from_slice(earlier).unwrap_or_default();
    let decisive = |manifest: &Value| {
        let mut blocks = manifest["config"]["blocks"].clone();
        // Certificates change no run.
        for block in blocks.as_array_mut().into_iter().flatten() {
            block
                .get_mut("settings")
                .and_then(Value::as_object_mut)
                .map(|settings| settings.remove("certify"));
        }
        (
            ["/build", "/repository", "/config/seed", "/config/editions"]
                .map(|part| manifest.pointer(part).cloned()),
            blocks,
        )
    };
    if manifest["kind"] == SWEEP && decisive(manifest) == decisive(&earlier) {
        manifest["machine"] = earlier["machine"].clone();
        if manifest["label"].is_null() {
            manifest["label"] = earlier["label"].clone();
        }
    }
}

/// The parts of a sweep's manifest that can be read without its families.
pub fn description(path: &Path) -> Result<(Provenance, Paper)> {
    let manifest = verify(path, SWEEP)?;
    let paper = Option::deserialize(&manifest["config"]["paper"]).in_file(path.display())?;
    Ok((Provenance::deserialize(&manifest).in_file(path.display())?, paper.unwrap_or_default()))
}

/// Whether this release has written a sweep's manifest.
pub fn is_of_this_release(manifest: &Value) -> bool {
    manifest["version"] == env!("CARGO_PKG_VERSION")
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
    Err(Error::input(path.display(), None, cause))
}

/// The sweep, with algorithms that can be looked up in the journal but not run.
pub fn read(path: &Path, families: &Families) -> Result<SweepConfig> {
    let manifest = verify(path, SWEEP)?;
    let damaged = |cause: String| {
        Error::input(path.display(), None, format!("{cause}; running the sweep again renews the manifest"))
    };
    let stored = StoredSweep::deserialize(&manifest["config"]).map_err(|cause| damaged(cause.to_string()))?;
    let is_drawn = |block: &&StoredBlock| {
        block.classes.iter().any(|class| class.files.is_none() && class.command.is_none())
    };
    let is_unknown = |block: &&StoredBlock| families.iter().all(|family| family.name != block.family);
    if let Some(StoredBlock { family, .. }) = stored.blocks.iter().filter(is_drawn).find(is_unknown) {
        let cause = format!(
            "the family `{family}` is not in this program; open the folder with the one that made it"
        );
        return Err(Error::input(path.display(), None, cause));
    }
    let config =
        stored.into_config(manifest["build"].as_str().unwrap_or_default(), families).map_err(damaged)?;
    Ok(SweepConfig { is_format_1: manifest["format"] == 1, ..config })
}

impl StoredSweep {
    /// Refuses a manifest whose parts disagree, since it would give tables that no sweep has made.
    fn into_config(self, build: &str, families: &Families) -> Result<SweepConfig, String> {
        let (mut classes, registry) = (Vec::new(), Registry::default());
        for (position, mut block) in self.blocks.into_iter().enumerate() {
            let settings = &block.settings;
            if let Some(algorithm) =
                settings.all_algorithms().find(|algorithm| !is_coherent(algorithm, &registry, build))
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
                classes.push(class.into_swept(position, &block, families)?);
            }
        }
        if classes.iter().map(SweptClass::runs).fold(0, u64::saturating_add) > MAX_RUNS {
            return Err(format!("the sweep has more than {MAX_RUNS} runs"));
        }
        let Self { header, layout, paper, editions, .. } = self;
        Ok(SweepConfig { header, layout, classes, paper, editions, is_format_1: false })
    }
}

impl StoredClass {
    fn into_swept(
        self,
        position: usize,
        block: &StoredBlock,
        families: &Families,
    ) -> Result<SweptClass, String> {
        let mut info = ClassInfo::new(&block.family);
        (info.block, info.block_title, info.swept) = (position, block.title.clone(), block.swept.clone());
        let source = match self.files.map(Source::Files).or(self.command.map(Source::Command)) {
            Some(own) => {
                let pair = |name: String| self.parameters.get(&name).map(|value| (name, value.clone()));
                (info.label, info.parameters) =
                    (self.label.clone(), self.names.into_iter().filter_map(pair).collect());
                own
            }
            None => {
                let given = self.given.iter().map(|(key, value)| (key.as_str(), value.as_str()));
                let drawn = families.swept_class(&block.family, given).map_err(|cause| cause.to_string())?;
                info.label = drawn.label();
                info.parameters = drawn
                    .arguments()
                    .all_as_typed()
                    .map(|(key, value)| (key.to_owned(), value.to_owned()))
                    .collect();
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

/// Whether the fields of a stored algorithm agree with each other, and with the `build` that stored it.
fn is_coherent(stored: &SweptAlgorithm, registry: &Registry, build: &str) -> bool {
    let ((name, given), (_, all)) = (parts(&stored.label), parts(&stored.spec));
    name == stored.name()
        && given.iter().all(|pair| all.contains(pair))
        && stored.is_baseline
            == registry.build(name).is_ok_and(|known| known.is_baseline() && known.label() == name)
        && stored.is_external == (stored.build != build)
}

/// The name in a spec, and its parameters with the numbers of their values and ranges in lowest terms.
fn parts(spec: &str) -> (&str, Vec<(&str, Vec<String>)>) {
    let (name, pairs) = (spec.split(':').next().unwrap_or_default(), Arguments::pairs_of(spec));
    let lowest =
        |value: &str| value.parse::<Number>().map_or(value.trim().to_owned(), |number| number.to_string());
    (name, pairs.map(|(key, value)| (key, value.split("..").map(lowest).collect())).collect())
}
