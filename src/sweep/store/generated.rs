//! The instances of users' generators. Each is made once and kept, so that a folder is read without the program.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use super::folder::{Folder, INSTANCES};
use super::{derived, format_1};
use crate::config::{Commanded, Source, SweepConfig};
use crate::error::{Error, Place, Result};
use crate::hash::short_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::paths::replace;
use crate::sweep::shard::Position;
use schedlab_model::Problem;

/// One instance of a generator, which need not have been made yet.
pub struct Draw<'a> {
    folder: &'a Folder,
    command: &'a Commanded,
    seed: u64,
    replicate: u64,
    is_format_1: bool,
    pub path: PathBuf,
}

impl<'a> Draw<'a> {
    /// The one at a position, if that has a generator.
    pub fn at(folder: &'a Folder, config: &'a SweepConfig, position: Position) -> Option<Self> {
        let (class, replicate) = (&config.classes[position.class], position.index);
        let Source::Command(command) = &class.source else { return None };
        let seed = Commanded::seed(&class.info, config.header.seed, replicate);
        let decisive =
            format!("{} {:?}", config.editions.of(&command.revision), command.is_random.then_some(seed));
        let name = class.info.label.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
        let file =
            format!("{name:.100}-{replicate}-{:.16}.json", short_hash(blake3::hash(decisive.as_bytes())));
        let path = folder.path().join(INSTANCES).join(file);
        Some(Self { folder, command, seed, replicate, is_format_1: config.is_format_1, path })
    }

    pub fn is_made(&self) -> bool {
        self.path.is_file() && (!self.is_format_1 || format_1::is_drawn_from(self.command, &self.path))
    }

    pub fn failure_path(&self) -> PathBuf {
        self.path.with_extension("failed")
    }

    /// Why the last attempt has given no instance.
    pub fn failure(&self) -> Option<String> {
        fs::read_to_string(self.failure_path()).ok().map(|cause| cause.trim_end().replace("\r\n", "\n"))
    }

    /// Runs the generator, and keeps its instance or its failure.
    pub fn make(&self, monitor: &Monitor) -> Result<()> {
        let generator = self.command.generator.as_ref().expect("a config from a manifest is only read");
        derived::remove_all(self.folder.path())?;
        let problem = match generator.draw(self.seed, self.replicate, monitor)? {
            Ok(problem) => problem,
            Err(cause) => return replace(&self.failure_path(), &cause),
        };
        self.path.parent().map_or(Ok(()), fs::create_dir_all).at(self.path.display())?;
        // Two blocks may ask for one instance at once, and a generator need not repeat itself. The first stays.
        schedlab_tables::create_file(&self.path, |mut file| {
            writeln!(file, "{}", problem.instance().to_json())
        })?;
        derived::remove([self.failure_path()].into_iter())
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
