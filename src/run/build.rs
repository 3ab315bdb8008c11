//! The running program, and what tells its build from others.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};

use crate::error::{Place, Result};
use crate::hash::{file_hash, short_hash};

/// On Linux it is still this build after a new one has taken its name.
fn running_program() -> io::Result<PathBuf> {
    let link = Path::new("/proc/self/exe");
    if link.exists() { Ok(link.to_owned()) } else { std::env::current_exe() }
}

/// How a lab's command line is started in another process.
#[derive(Clone)]
pub enum Launcher {
    RunningProgram,
    /// There is at least one.
    Words(Arc<[OsString]>),
}

impl Launcher {
    pub fn command(&self) -> io::Result<Command> {
        let Self::Words(words) = self else { return running_program().map(Command::new) };
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        Ok(command)
    }

    /// For a script, which may run later and elsewhere.
    pub fn words(&self) -> io::Result<Vec<OsString>> {
        match self {
            Self::RunningProgram => Ok(vec![std::env::current_exe()?.into()]),
            Self::Words(words) => Ok(words.to_vec()),
        }
    }
}

/// Stored runs hold only under the same one, so that a changed algorithm is never answered from old runs.
/// The default is a hash of the running program, taken when it is first needed.
#[derive(Clone, Default)]
pub struct BuildId(Arc<OnceLock<String>>);

impl BuildId {
    /// With our version, since a user's name says nothing of the built-in algorithms.
    pub fn named(name: &str) -> Self {
        let name = format!("{} {name}", env!("CARGO_PKG_VERSION"));
        Self(Arc::new(short_hash(blake3::hash(name.as_bytes())).into()))
    }

    pub fn get(&self) -> Result<&str> {
        if let Some(known) = self.0.get() {
            return Ok(known);
        }
        let hash = running_program()
            .and_then(|path| file_hash(&path))
            .at("cannot read the running program to identify its build")?;
        Ok(self.0.get_or_init(|| hash))
    }
}
