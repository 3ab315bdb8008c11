//! Sweeps and claims as TOML. Reading a config checks all of it, so that nothing fails once runs have begun.

mod block;
mod claims;
mod document;
pub mod experiments;
mod external;
pub mod schema;
mod settings;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schedlab_algorithms::Registry;
use schedlab_generators::Class;
use schedlab_model::Number;
use schedlab_tables::ClassInfo;
use serde::{Deserialize, Serialize};

use self::document::{Document, Table, Value};
use self::experiments::Experiment;
pub use self::external::Externals;
pub use self::settings::{Settings, SweptAlgorithm};
use crate::claims::ClaimsConfig;
use crate::error::{Error, Result};
use crate::input::{self, Reading};
use crate::report::thesis::Layout;

/// The most runs in a sweep. Their rows are held in memory for the tables, at about 1.5 kB each.
pub const MAX_RUNS: u64 = 10_000_000;

const MAX_BYTES: u64 = 10_000_000;
/// The most classes in a sweep, and in one block.
const MAX_CLASSES: usize = 100_000;

/// What a config asks for.
pub enum Config {
    Sweep(SweepConfig),
    Claims(ClaimsConfig),
}

/// What every config starts with.
#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    pub name: String,
    pub description: String,
    pub seed: u64,
    /// The file as it was named, or the built-in experiment.
    pub path: String,
    /// The TOML that it was read from.
    pub text: String,
}

/// A sweep.
pub struct SweepConfig {
    pub header: Header,
    /// A page that is written beside the summary, and printed in its place.
    pub layout: Option<Layout>,
    pub classes: Vec<SweptClass>,
}

/// One class of instances, and what runs on it.
pub struct SweptClass {
    pub info: Arc<ClassInfo>,
    pub source: Source,
    pub settings: Arc<Settings>,
}

pub enum Source {
    Family(Class),
    Files(Vec<InstanceFile>),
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
pub enum FileOrigin {
    /// A file with one instance, which is read again when it is needed.
    Whole(PathBuf, Arc<Reading>),
    /// One of the many problems of a file, as JSON.
    Part(Arc<str>),
}

impl SweptClass {
    pub fn instances(&self) -> u64 {
        match &self.source {
            Source::Family(class) if class.is_random() => self.settings.replicates,
            Source::Family(_) => 1,
            Source::Files(files) => files.len() as u64,
        }
    }

    /// At most this many.
    pub fn runs(&self) -> u64 {
        self.instances().saturating_mul(self.settings.runs_per_instance())
    }

    /// What makes two instances the same.
    fn identities(&self) -> Vec<String> {
        match &self.source {
            Source::Family(class) => vec![class.identity()],
            Source::Files(files) => {
                files.iter().map(|file| format!("{} ({:.8})", file.name, file.content)).collect()
            }
        }
    }
}

impl Config {
    /// Reads a file, or else the built-in experiment of that name.
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        let is_bare_name =
            path.extension().is_none() && path.components().count() == 1 && path != Path::new("-");
        if is_bare_name && !path.is_file() {
            let experiment = experiments::find(&path.to_string_lossy());
            return Self::built_in(
                experiment.map_err(|cause| Error::new(format!("no such file, and {cause}")))?,
                registry,
            );
        }
        Self::read(
            &Document::new(input::name(path), &input::read_text_up_to(path, MAX_BYTES)?),
            path,
            registry,
        )
    }

    pub fn built_in(experiment: &Experiment, registry: &Registry) -> Result<Self> {
        let document = Document::new(format!("{}.toml", experiment.name), experiment.config);
        Self::read(&document, Path::new(experiment.name), registry)
    }

    pub fn header(&self) -> &Header {
        match self {
            Self::Sweep(config) => &config.header,
            Self::Claims(claims) => &claims.header,
        }
    }

    fn read(document: &Document, path: &Path, registry: &Registry) -> Result<Self> {
        let root = document.parse()?;
        let mut table = Table::new(document, &root)?;
        let stem = path
            .file_stem()
            .filter(|stem| *stem != "-")
            .map_or("sweep".into(), |stem| stem.to_string_lossy());
        let header = Header {
            name: table.read("name", |value| file_name(value.text()?))?.unwrap_or_else(|| stem.into_owned()),
            description: table.read("description", |value| value.text())?.unwrap_or_default(),
            seed: table.read("seed", |value| value.count(0..=u64::MAX))?.unwrap_or(0),
            path: path.display().to_string(),
            text: document.text.to_owned(),
        };
        let (registry, externals) = external::read(table.take("external"), folder_of(path), registry)?;
        match table.take("claims") {
            Some(list) => claims::read(header, list, table, &registry).map(Self::Claims),
            None => sweep(header, table, folder_of(path), &registry, externals).map(Self::Sweep),
        }
    }
}

/// The registry with the `[[external]]` programs of a config, and each with its swept parameters.
/// The rest of the config is not looked at.
pub fn externals(path: Option<&Path>, registry: &Registry) -> Result<(Registry, Externals)> {
    let Some(path) = path else { return Ok((registry.clone(), Externals::default())) };
    let text = input::read_text_up_to(path, MAX_BYTES)?;
    let document = Document::new(input::name(path), &text);
    let root = document.parse()?;
    let list = Table::new(&document, &root)?
        .take("external")
        .ok_or_else(|| document.error(0, "there is no [[external]] block"))?;
    external::read(Some(list), folder_of(path), registry)
}

fn folder_of(config: &Path) -> &Path {
    config.parent().unwrap_or(Path::new(""))
}

fn sweep(
    header: Header,
    mut table: Table,
    folder: &Path,
    registry: &Registry,
    externals: Externals,
) -> Result<SweepConfig> {
    let layouts = Layout::ALL.map(|layout| (layout.name(), layout));
    let layout = table.read("layout", |value| value.choice(&layouts))?;
    let defaults = settings::Draft::new(externals).overridden_by(&mut table, registry)?;
    let blocks: Vec<_> = table.take("instances").iter().flat_map(Value::items).collect();
    let no_blocks = table.error("there is no [[instances]] block; `schedlab init` prints an example");
    table.finish()?;
    if blocks.is_empty() {
        return Err(no_blocks);
    }

    let (mut classes, mut seen, mut runs) = (Vec::new(), HashMap::new(), 0u64);
    for (position, value) in blocks.into_iter().enumerate() {
        let mut block = value.table()?;
        let settings = Arc::new(defaults.clone().overridden_by(&mut block, registry)?.resolve(registry)?);
        for class in block::classes(block, position, folder, &settings)? {
            refuse_repeats(&mut seen, &class).map_err(|cause| value.error(cause))?;
            runs = runs.saturating_add(class.runs());
            classes.push(class);
        }
        if classes.len() > MAX_CLASSES {
            return Err(value.error(format!("the sweep has more than {MAX_CLASSES} classes; split it")));
        }
        if runs > MAX_RUNS {
            return Err(value.error(format!("the sweep has more than {MAX_RUNS} runs; split it")));
        }
    }
    Ok(SweepConfig { header, layout, classes })
}

fn file_name(name: String) -> std::result::Result<String, String> {
    let is_plain = !name.contains(['/', '\\', '\0']) && !name.trim_matches(['.', ' ']).is_empty();
    if is_plain { Ok(name) } else { Err(format!("`{name}` cannot name a file or a folder")) }
}

/// Two rows for one algorithm on one instance could not be told apart in the tables.
fn refuse_repeats(
    seen: &mut HashMap<String, Vec<Arc<Settings>>>,
    class: &SweptClass,
) -> std::result::Result<(), String> {
    for identity in class.identities() {
        let earlier = seen.entry(identity.clone()).or_default();
        if let Some(shared) = earlier.iter().find_map(|settings| settings.shared_algorithm(&class.settings)) {
            return Err(format!("{shared} would run twice on {identity}"));
        }
        earlier.push(Arc::clone(&class.settings));
    }
    Ok(())
}
