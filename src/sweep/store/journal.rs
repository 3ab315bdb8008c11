//! The record of a sweep: one line for each finished run, in a file for each writer.
//!
//! Only the places of the lines are held in memory. A line is read again when it is needed.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use schedlab_model::Status;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::line::{Key, Line};
use crate::error::{Place, Result};
use crate::monitor::Monitor;
use crate::run::REFERENCE;
use crate::run::external::{Hashes, Writes, Written};

pub const FOLDER: &str = "journal";

/// What is read of every line.
#[derive(Deserialize)]
pub struct Head {
    pub status: Status,
    pub key: Key,
    files: Option<IgnoredAny>,
    #[serde(default)]
    written: Written,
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

/// Where a line stands.
#[derive(Debug, Clone, Copy)]
pub struct Location {
    file: u32,
    number: u32,
    length: u32,
    offset: u64,
}

enum Writer {
    /// The file is made with the first line, so that a sweep with nothing to do leaves none.
    Unopened,
    Open {
        file: File,
        lines: u32,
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
    /// For each spec and build of an external program, what its runs wrote to.
    writes: HashMap<(String, String), Writes>,
    writer: Mutex<Writer>,
}

/// The files of a journal, from the oldest to the newest. Of two lines with one key, the later counts.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        entries => entries
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .at(folder.display())?,
    };
    paths.retain(|path: &PathBuf| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    Ok(paths)
}

impl Journal {
    /// It knows no runs until it is [read](Self::read).
    pub(super) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            paths: Vec::new(),
            own_path: OnceLock::new(),
            earlier: HashMap::new(),
            by_any_build: HashSet::new(),
            proofs: HashMap::new(),
            writes: HashMap::new(),
            writer: Mutex::new(Writer::Unopened),
        }
    }

    /// Takes in the stored runs, without those that are to be done again.
    pub(super) fn read(&mut self, is_dropped: impl Fn(&Head) -> bool, monitor: &Monitor) -> Result<()> {
        for path in files(&self.folder)? {
            self.index(&path, &is_dropped, monitor).at(path.display())?;
            self.paths.push(path);
        }
        Ok(())
    }

    fn index(
        &mut self,
        path: &Path,
        is_dropped: impl Fn(&Head) -> bool,
        monitor: &Monitor,
    ) -> io::Result<()> {
        let (mut reader, mut bytes, mut offset) = (BufReader::new(File::open(path)?), Vec::new(), 0);
        for number in 1.. {
            bytes.clear();
            let length = reader.read_until(b'\n', &mut bytes)?;
            let location = Location { file: self.paths.len() as u32, number, length: length as u32, offset };
            offset += length as u64;
            match serde_json::from_slice(&bytes) {
                Ok(head) if is_dropped(&head) => drop(self.earlier.remove(&digest(&head.key))),
                Ok(Head { status, key, files, written }) => {
                    // No program is started on an infeasible instance.
                    if files.is_some() && status != Status::Infeasible {
                        self.writes.entry((key.spec.clone(), key.build.clone())).or_default().add(&written);
                    }
                    self.earlier.insert(digest(&key), location);
                    self.by_any_build.insert(key.without_build());
                    if status == Status::Optimal && key.spec.split(':').next() == Some(REFERENCE) {
                        self.proofs.insert(key.content, location);
                    }
                }
                // The end of the file, or a line in the middle of which the writer was killed.
                Err(_) if !bytes.ends_with(b"\n") => break,
                Err(_) if bytes.trim_ascii().is_empty() => {}
                Err(_) => monitor
                    .warn(format!("{}:{number}: unreadable, so its run counts as not done", path.display())),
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

    /// Whether an external program's runs have shown a file to be its output.
    pub fn is_output(&self, spec: &str, build: &str, name: &str) -> bool {
        self.writes.get(&(spec.to_owned(), build.to_owned())).is_some_and(|writes| writes.is_output(name))
    }

    /// Whether the line was made with the files that an external program has `now`, its outputs aside.
    pub fn is_current(&self, line: &Line, now: &Hashes) -> bool {
        // The first release also took fewer answers, so its runs without a schedule are in doubt.
        let Some(then) = &line.files else { return now.is_empty() && line.plan.is_some() };
        let holds = |name: &String| {
            then.get(name) == now.get(name) || self.is_output(&line.key.spec, &line.key.build, name)
        };
        then.keys().chain(now.keys()).all(holds)
    }

    fn path(&self, location: Location) -> &Path {
        self.paths.get(location.file as usize).or(self.own_path.get()).expect("a location has a file")
    }

    /// The file and the line, for a message.
    pub fn place(&self, location: Location) -> String {
        format!("{}:{}", self.path(location).display(), location.number)
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { journal: self, open: None }
    }

    /// Hands the line to the system in one piece, so that it outlives a kill.
    pub fn append(&self, line: &Line) -> Result<Location> {
        let mut bytes = Vec::with_capacity(1024);
        serde_json::to_writer(&mut bytes, line).at(self.folder.display())?;
        bytes.push(b'\n');
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*writer, Writer::Unopened) {
            *writer = Writer::Open { file: self.create().at(self.folder.display())?, lines: 0, length: 0 };
        }
        let cause = match &mut *writer {
            Writer::Open { file, lines, length } => match file.write_all(&bytes) {
                Ok(()) => {
                    let offset = std::mem::replace(length, *length + bytes.len() as u64);
                    *lines += 1;
                    return Ok(Location {
                        file: self.paths.len() as u32,
                        number: *lines,
                        length: bytes.len() as u32,
                        offset,
                    });
                }
                Err(cause) => cause.to_string(),
            },
            Writer::Broken(cause) => cause.clone(),
            Writer::Unopened => unreachable!("it was just opened"),
        };
        *writer = Writer::Broken(cause.clone());
        Err(io::Error::other(cause)).at(self.own_path.get().unwrap_or(&self.folder).display())
    }

    /// A new last file, also if a writer on another host has the same process number, or a clock that is ahead.
    fn create(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        let time_of = |path: &PathBuf| path.file_name()?.to_str()?.split_once('-')?.0.parse::<u128>().ok();
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_millis();
        let mut time = self
            .paths
            .iter()
            .filter_map(time_of)
            .fold(now, |time, earlier| time.max(earlier.saturating_add(1)));
        loop {
            let path = self.folder.join(format!("{time}-{}.jsonl", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => time += 1,
                file => return file.inspect(|_| drop(self.own_path.set(path))),
            }
        }
    }
}

/// Reads lines again. It keeps one file open, since the runs on an instance mostly stand in the same.
pub struct Reader<'a> {
    journal: &'a Journal,
    open: Option<(u32, File)>,
}

impl Reader<'_> {
    /// The line, or why it is none.
    pub fn line(&mut self, location: Location) -> Result<Result<Line, String>> {
        let (path, mut bytes) = (self.journal.path(location), vec![0; location.length as usize]);
        let (_, file) = match &mut self.open {
            Some(open) if open.0 == location.file => open,
            other => other.insert((location.file, File::open(path).at(path.display())?)),
        };
        file.seek(SeekFrom::Start(location.offset))
            .and_then(|_| file.read_exact(&mut bytes))
            .at(path.display())?;
        Ok(serde_json::from_slice(&bytes).map_err(|cause| cause.to_string()))
    }
}
