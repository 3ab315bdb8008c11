//! The record of a sweep: one line for each finished run, in a file for each writer.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use schedlab_model::Plan;
use serde::{Deserialize, Serialize};

use super::StoredLimits;
use crate::error::{Place, Result, note};
use crate::execute::Run;

/// Everything that decides a run's outcome.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key {
    /// A hash of the instance.
    pub content: String,
    pub replicate: u64,
    /// The algorithm with all its parameters.
    pub spec: String,
    /// Only for a seeded algorithm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    pub limits: StoredLimits,
    pub build: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub instance: String,
    pub family: String,
    pub algorithm: String,
    #[serde(flatten)]
    pub run: Run,
    pub key: Key,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plan: Option<Plan>,
}

pub struct Journal {
    /// What earlier writers finished.
    earlier: HashMap<Key, (Run, Option<Plan>)>,
    path: PathBuf,
    /// Opened with the first line, so that a sweep with nothing to do leaves no empty file.
    file: Mutex<Option<File>>,
}

impl Journal {
    pub fn open(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder).at(folder.display())?;
        let entries =
            fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.at(folder.display())?;
        paths.sort();
        let mut earlier = HashMap::new();
        for path in paths.iter().filter(|path| path.extension().is_some_and(|extension| extension == "jsonl"))
        {
            read(path, &mut earlier).at(path.display())?;
        }
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let path = folder.join(format!("{}-{}.jsonl", now.as_millis(), std::process::id()));
        Ok(Self { earlier, path, file: Mutex::new(None) })
    }

    pub fn earlier(&self, key: &Key) -> Option<&(Run, Option<Plan>)> {
        self.earlier.get(key)
    }

    /// Hands the line to the system in one piece, so that it outlives a kill.
    pub fn append(&self, line: &Line) -> Result<()> {
        let mut bytes = serde_json::to_vec(line).at(self.path.display())?;
        bytes.push(b'\n');
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = match &mut *slot {
            Some(file) => file,
            None => slot
                .insert(File::options().create(true).append(true).open(&self.path).at(self.path.display())?),
        };
        file.write_all(&bytes).at(self.path.display())
    }
}

fn read(path: &Path, runs: &mut HashMap<Key, (Run, Option<Plan>)>) -> std::io::Result<()> {
    for (index, bytes) in BufReader::new(File::open(path)?).split(b'\n').enumerate() {
        match serde_json::from_slice::<Line>(&bytes?) {
            Ok(line) => drop(runs.insert(line.key, (line.run, line.plan))),
            // The writer was killed in the middle of this line.
            Err(error) if error.is_eof() => {}
            Err(_) => note(format!(
                "warning: {}:{}: unreadable, so its run counts as not done",
                path.display(),
                index + 1
            )),
        }
    }
    Ok(())
}
