//! The instances of users' generators. Each is made once and kept, so that a folder is read without the program.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use schedlab_model::Problem;
use schedlab_tables::ClassInfo;
use serde::{Deserialize, Serialize};

use super::derived;
use super::folder::{Folder, INSTANCES};
use crate::config::{Commanded, Source, SweepConfig};
use crate::error::{Error, Place, Result};
use crate::hash::short_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::paths::replace;
use crate::run::external::Hashes;
use crate::sweep::shard::Position;

/// The other files that a generator's command names, as they were for one instance.
#[derive(Default, Serialize, Deserialize)]
struct Inputs {
    files: Hashes,
    /// Those that it has written to, such as a log.
    written: Vec<String>,
}

fn remove(path: &Path) -> Result<()> {
    derived::remove([path.to_owned()].into_iter())
}

/// One instance of a generator, which need not have been made yet.
pub struct Draw<'a> {
    folder: &'a Folder,
    command: &'a Commanded,
    seed: u64,
    replicate: u64,
    pub path: PathBuf,
}

impl<'a> Draw<'a> {
    pub fn new(
        folder: &'a Folder,
        class: &ClassInfo,
        command: &'a Commanded,
        config_seed: u64,
        replicate: u64,
    ) -> Self {
        let seed = Commanded::seed(class, config_seed, replicate);
        let decisive = format!("{} {:?}", command.revision, command.is_random.then_some(seed));
        let name = class.label.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
        let file =
            format!("{name:.100}-{replicate}-{:.16}.json", short_hash(blake3::hash(decisive.as_bytes())));
        Self { folder, command, seed, replicate, path: folder.path().join(INSTANCES).join(file) }
    }

    /// The one at a position, if that has a generator.
    pub fn at(folder: &'a Folder, config: &'a SweepConfig, position: Position) -> Option<Self> {
        let class = &config.classes[position.class];
        let Source::Command(command) = &class.source else { return None };
        Some(Self::new(folder, &class.info, command, config.header.seed, position.index))
    }

    /// The watched names that the generator has written to.
    pub fn written(&self) -> Vec<String> {
        self.inputs().written
    }

    /// Whether it is there, and from the files as they are now.
    pub fn is_made(&self) -> bool {
        let Inputs { files: then, written } = self.inputs();
        let now = &self.command.files;
        let holds = |name: &String| then.get(name) == now.get(name) || written.contains(name);
        self.path.is_file() && then.keys().chain(now.keys()).all(holds)
    }

    fn inputs_path(&self) -> PathBuf {
        self.path.with_extension("inputs")
    }

    fn inputs(&self) -> Inputs {
        fs::read(self.inputs_path())
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok())
            .unwrap_or_default()
    }

    fn failure_path(&self) -> PathBuf {
        self.path.with_extension("failed")
    }

    /// Why the last attempt has given no instance.
    pub fn failure(&self) -> Option<String> {
        fs::read_to_string(self.failure_path()).ok().map(|cause| cause.trim_end().to_owned())
    }

    /// Runs the generator, and keeps its instance or its failure.
    pub fn make(&self, monitor: &Monitor) -> Result<()> {
        let generator = self.command.generator.as_ref().expect("a config from a manifest is only read");
        derived::remove_all(self.folder.path())?;
        if !self.is_made() {
            remove(&self.path)?;
        }
        let before = generator.watch.look();
        let drawn = generator.draw(self.seed, self.replicate, monitor)?;
        let inputs = Inputs {
            files: self.command.files.clone(),
            written: before.written_since().into_keys().collect(),
        };
        let problem = match drawn {
            Ok(problem) => problem,
            Err(cause) => return replace(&self.failure_path(), &cause),
        };
        match inputs.files.is_empty() && inputs.written.is_empty() {
            true => remove(&self.inputs_path())?,
            false => replace(&self.inputs_path(), &serde_json::json!(inputs).to_string())?,
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all).at(self.path.display())?;
        // Two blocks may ask for one instance at once, and a generator need not repeat itself. The first stays.
        schedlab_tables::create_file(&self.path, |mut file| {
            writeln!(file, "{}", problem.instance().to_json())
        })?;
        remove(&self.failure_path())
    }

    pub fn problem(&self) -> Result<Problem> {
        let loaded = Reading::default().read(&self.path).map_err(|error| match error {
            Error::Input { file, line, cause } => Error::input(
                file,
                line,
                format!("{cause}; if you delete the file, the sweep generates it again"),
            ),
            other => other,
        });
        Ok(loaded?.swap_remove(0).problem)
    }
}
