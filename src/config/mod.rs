//! Sweeps as TOML. Reading a config checks all of it, so that nothing fails once runs have begun.

mod block;
mod document;
mod settings;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schedlab_algorithms::Registry;
use schedlab_generators::Class;
use schedlab_tables::ClassInfo;

use self::document::{Document, Table};
pub use self::settings::Settings;
use crate::error::Result;
use crate::experiments::Experiment;
use crate::input;

/// The most runs in a sweep. Their rows are held in memory for the tables.
const MAX_RUNS: u64 = 50_000_000;

pub struct Config {
    pub name: String,
    pub description: String,
    pub seed: u64,
    /// The TOML that it was read from.
    pub text: String,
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
    /// Each file's name relative to the config, and its path.
    Files(Vec<(String, PathBuf)>),
}

impl SweptClass {
    pub fn instances(&self) -> u64 {
        match &self.source {
            Source::Family(class) if class.is_random() => self.settings.replicates,
            Source::Family(_) => 1,
            Source::Files(files) => files.len() as u64,
        }
    }

    /// What makes two instances the same.
    fn identities(&self) -> Vec<String> {
        match &self.source {
            Source::Family(class) => vec![class.identity()],
            Source::Files(files) => files.iter().map(|(name, _)| name.clone()).collect(),
        }
    }
}

impl Config {
    pub fn from_file(path: &Path, registry: &Registry) -> Result<Self> {
        let text = input::read_text(path)?;
        let stem = path.file_stem().map_or("sweep".into(), |stem| stem.to_string_lossy());
        Self::read(
            &Document::new(input::name(path), &text),
            &stem,
            path.parent().unwrap_or(Path::new("")),
            registry,
        )
    }

    pub fn built_in(experiment: &Experiment, registry: &Registry) -> Result<Self> {
        let document = Document::new(format!("{}.toml", experiment.name), experiment.config);
        Self::read(&document, experiment.name, Path::new(""), registry)
    }

    fn read(document: &Document, default_name: &str, folder: &Path, registry: &Registry) -> Result<Self> {
        let root = document.parse()?;
        let mut table = Table::new(document, &root);
        let name = table.read("name", |value| folder_name(value.text()?))?;
        let mut config = Self {
            name: name.unwrap_or_else(|| default_name.to_owned()),
            description: table.read("description", |value| value.text())?.unwrap_or_default(),
            seed: table.read("seed", |value| value.count(0..=u64::MAX))?.unwrap_or(0),
            text: document.text.to_owned(),
            classes: Vec::new(),
        };
        let defaults = settings::Draft::default().overridden_by(&mut table, registry)?;
        let blocks = table.take("instances");
        table.finish()?;
        let blocks = blocks.map_or_else(Vec::new, |blocks| blocks.items());
        if blocks.is_empty() {
            return Err(
                document.error(0, "there is no [[instances]] block; `schedlab init` prints an example")
            );
        }

        let (mut seen, mut runs) = (HashMap::new(), 0u64);
        for (position, value) in blocks.into_iter().enumerate() {
            let mut block = value.table()?;
            let settings = Arc::new(defaults.clone().overridden_by(&mut block, registry)?.resolve(registry)?);
            for class in block::classes(block, position, folder, &settings)? {
                refuse_repeats(&mut seen, &class).map_err(|cause| value.error(cause))?;
                runs = runs.saturating_add(class.instances().saturating_mul(settings.runs_per_instance()));
                config.classes.push(class);
            }
            if runs > MAX_RUNS {
                return Err(value.error(format!("the sweep has more than {MAX_RUNS} runs; split it")));
            }
        }
        Ok(config)
    }
}

fn folder_name(name: String) -> std::result::Result<String, String> {
    let is_plain = !name.contains(['/', '\\', '\0']) && !name.trim_matches(['.', ' ']).is_empty();
    if is_plain { Ok(name) } else { Err(format!("`{name}` cannot name a result folder")) }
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
