//! The instances of users' generators. Each is made once and kept, so that a folder is read without the program.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use schedlab_model::Problem;
use schedlab_tables::ClassInfo;

use super::derived;
use super::folder::Folder;
use crate::config::Commanded;
use crate::error::{Error, Place, Result};
use crate::hash::short_hash;
use crate::input::Reading;
use crate::monitor::Monitor;
use crate::paths::replace;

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
        Self { folder, command, seed, replicate, path: folder.path().join("instances").join(file) }
    }

    pub fn is_made(&self) -> bool {
        self.path.is_file()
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
        let drawn = generator.draw(self.seed, self.replicate, monitor)?;
        derived::remove_all(self.folder.path())?;
        let problem = match drawn {
            Ok(problem) => problem,
            Err(cause) => return replace(&self.failure_path(), &cause),
        };
        self.path.parent().map_or(Ok(()), fs::create_dir_all).at(self.path.display())?;
        // Two blocks may ask for one instance at once, and a generator need not repeat itself. The first stays.
        schedlab_tables::create_file(&self.path, |mut file| {
            writeln!(file, "{}", problem.instance().to_json())
        })?;
        let _ = fs::remove_file(self.failure_path());
        Ok(())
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
