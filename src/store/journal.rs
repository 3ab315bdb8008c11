//! The record of a sweep: one line for each finished run, in a file for each writer.
//!
//! Only the places of the lines are held in memory. A line is read again when it is needed.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use schedlab_model::{Plan, Status};
use serde::{Deserialize, Serialize};

use super::StoredLimits;
use crate::error::{Error, Place, Result, note};
use crate::execute::{REFERENCE, Run};

/// Everything that decides a run's outcome.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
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
    /// A hash of the binary, or of an external program.
    pub build: String,
}

type Digest = [u8; 16];

fn digest(parts: &impl Serialize) -> Digest {
    let hash = blake3::hash(&serde_json::to_vec(parts).expect("a key has no map"));
    std::array::from_fn(|index| hash.as_bytes()[index])
}

impl Key {
    fn without_build(&self) -> Digest {
        digest(&(&self.content, self.replicate, &self.spec, self.seed, self.limits))
    }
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

/// Where a line stands.
#[derive(Debug, Clone, Copy)]
pub struct Location {
    file: u32,
    length: u32,
    offset: u64,
}

enum Writer {
    /// The file is made with the first line, so that a sweep with nothing to do leaves none.
    Unopened,
    Open {
        file: File,
        length: u64,
    },
    /// A write failed, perhaps halfway. Another line would be joined to the torn one.
    Broken(String),
}

pub struct Journal {
    folder: PathBuf,
    /// The files of earlier writers. This one's comes after them.
    paths: Vec<PathBuf>,
    own_path: OnceLock<PathBuf>,
    earlier: HashMap<Digest, Location>,
    /// The earlier keys without their builds.
    by_any_build: HashSet<Digest>,
    /// For each instance, a proof by `exact`, of any build and under any limits.
    proofs: HashMap<String, Location>,
    writer: Mutex<Writer>,
}

impl Journal {
    pub fn open(folder: &Path) -> Result<Self> {
        let mut paths = match fs::read_dir(folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            entries => entries
                .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
                .at(folder.display())?,
        };
        paths.retain(|path: &PathBuf| path.extension().is_some_and(|extension| extension == "jsonl"));
        paths.sort();
        let mut journal = Self {
            folder: folder.to_owned(),
            paths: Vec::new(),
            own_path: OnceLock::new(),
            earlier: HashMap::new(),
            by_any_build: HashSet::new(),
            proofs: HashMap::new(),
            writer: Mutex::new(Writer::Unopened),
        };
        for path in paths {
            journal.index(&path).at(path.display())?;
            journal.paths.push(path);
        }
        Ok(journal)
    }

    fn index(&mut self, path: &Path) -> io::Result<()> {
        #[derive(Deserialize)]
        struct Head {
            status: Status,
            key: Key,
        }
        let (mut reader, mut bytes, mut offset) = (BufReader::new(File::open(path)?), Vec::new(), 0);
        for number in 1.. {
            bytes.clear();
            let length = reader.read_until(b'\n', &mut bytes)?;
            let location = Location { file: self.paths.len() as u32, length: length as u32, offset };
            offset += length as u64;
            match serde_json::from_slice(&bytes) {
                Ok(Head { status, key }) => {
                    self.earlier.insert(digest(&key), location);
                    self.by_any_build.insert(key.without_build());
                    if status == Status::Optimal && key.spec.split(':').next() == Some(REFERENCE) {
                        self.proofs.insert(key.content, location);
                    }
                }
                // The end of the file, or a line in the middle of which the writer was killed.
                Err(_) if !bytes.ends_with(b"\n") => break,
                Err(_) if bytes.trim_ascii().is_empty() => {}
                Err(_) => note(format!(
                    "warning: {}:{number}: unreadable, so its run counts as not done",
                    path.display()
                )),
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.earlier.is_empty()
    }

    /// The run that an earlier writer finished under this key.
    pub fn earlier(&self, key: &Key) -> Option<Location> {
        if self.is_empty() { None } else { self.earlier.get(&digest(key)).copied() }
    }

    /// Whether some build, this or another, has finished the run.
    pub fn has_any_build(&self, key: &Key) -> bool {
        !self.is_empty() && self.by_any_build.contains(&key.without_build())
    }

    pub fn proof(&self, content: &str) -> Option<Location> {
        self.proofs.get(content).copied()
    }

    /// `None` if the line is damaged.
    pub fn line(&self, location: Location) -> Result<Option<Line>> {
        let path =
            self.paths.get(location.file as usize).or(self.own_path.get()).expect("a location has a file");
        let mut bytes = vec![0; location.length as usize];
        let mut file = File::open(path).at(path.display())?;
        file.seek(SeekFrom::Start(location.offset))
            .and_then(|_| file.read_exact(&mut bytes))
            .at(path.display())?;
        Ok(serde_json::from_slice(&bytes).ok())
    }

    /// Hands the line to the system in one piece, so that it outlives a kill.
    pub fn append(&self, line: &Line) -> Result<Location> {
        let mut bytes = Vec::with_capacity(1024);
        serde_json::to_writer(&mut bytes, line).at(self.folder.display())?;
        bytes.push(b'\n');
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*writer, Writer::Unopened) {
            *writer = Writer::Open { file: self.create().at(self.folder.display())?, length: 0 };
        }
        let cause = match &mut *writer {
            Writer::Open { file, length } => match file.write_all(&bytes) {
                Ok(()) => {
                    let offset = std::mem::replace(length, *length + bytes.len() as u64);
                    return Ok(Location {
                        file: self.paths.len() as u32,
                        length: bytes.len() as u32,
                        offset,
                    });
                }
                Err(cause) => format!("{}: {cause}", self.own_path.get().unwrap_or(&self.folder).display()),
            },
            Writer::Broken(cause) => cause.clone(),
            Writer::Unopened => unreachable!("it was just opened"),
        };
        *writer = Writer::Broken(cause.clone());
        Err(Error::new(cause))
    }

    /// A new file, also if a writer on another host has the same time and process number.
    fn create(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let mut time = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
        loop {
            let path = self.folder.join(format!("{time}-{}.jsonl", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => time += 1,
                file => return file.inspect(|_| drop(self.own_path.set(path))),
            }
        }
    }
}
