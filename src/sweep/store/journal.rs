//! The record of a sweep: one line for each finished run, in a file for each writer.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use super::index::{Head, Index, Location};
use super::line::Line;
use crate::error::{Place, Result};
use crate::input::MAX_BYTES;
use crate::monitor::Monitor;
use crate::paths::is_hidden;

pub const FOLDER: &str = "journal";
/// The folder for the lines that `--rerun` has taken out.
pub const DISCARDED: &str = "discarded";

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
    pub(super) paths: Vec<PathBuf>,
    own_path: OnceLock<PathBuf>,
    /// The runs of earlier writers.
    pub earlier: Index,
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
    paths.retain(|path: &PathBuf| {
        path.extension().is_some_and(|extension| extension == "jsonl") && !is_hidden(path)
    });
    paths.sort();
    Ok(paths)
}

/// Adds a line with its end, and returns its length.
pub(super) fn next_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<usize> {
    match reader.take(MAX_BYTES + 1).read_until(b'\n', line)? {
        length if length as u64 > MAX_BYTES => {
            Err(io::Error::other(format!("it has a line of more than {} MB", MAX_BYTES / 1_000_000)))
        }
        length => Ok(length),
    }
}

impl Journal {
    /// It knows no runs until it is [read](Self::read).
    pub(super) fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            paths: Vec::new(),
            own_path: OnceLock::new(),
            earlier: Index::default(),
            writer: Mutex::new(Writer::Unopened),
        }
    }

    /// Takes in the stored runs, without those that are to be done again.
    pub(super) fn read(&mut self, is_dropped: impl Fn(&Head) -> bool, monitor: &Monitor) -> Result<()> {
        for path in files(&self.folder)? {
            let reader = BufReader::with_capacity(1 << 16, File::open(&path).at(path.display())?);
            for number in
                self.earlier.add_file(self.paths.len() as u32, reader, &is_dropped).at(path.display())?
            {
                monitor
                    .warn(format!("{}:{number}: unreadable, so its run counts as not done", path.display()));
            }
            self.paths.push(path);
        }
        Ok(())
    }

    fn path(&self, location: Location) -> &Path {
        self.paths.get(location.file as usize).or(self.own_path.get()).expect("a location has a file")
    }

    /// Whether an earlier writer has added the line.
    pub fn is_earlier(&self, location: Location) -> bool {
        (location.file as usize) < self.paths.len()
    }

    /// The file and the line, for a message.
    pub fn place(&self, location: Location) -> String {
        format!("{}:{}", self.path(location).display(), location.number)
    }

    /// Takes in the runs that this writer has added. It must add no more.
    pub(super) fn read_own(&mut self) -> Result<()> {
        let Some(path) = self.own_path.get() else { return Ok(()) };
        let reader = BufReader::new(File::open(path).at(path.display())?);
        self.earlier.add_file(self.paths.len() as u32, reader, |_| false).at(path.display()).map(drop)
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
        Ok(serde_json::from_slice(&self.bytes(location)?).map_err(|cause| cause.to_string()))
    }

    pub fn bytes(&mut self, location: Location) -> Result<Vec<u8>> {
        let (path, mut bytes) = (self.journal.path(location), vec![0; location.length as usize]);
        let (_, file) = match &mut self.open {
            Some(open) if open.0 == location.file => open,
            other => other.insert((location.file, File::open(path).at(path.display())?)),
        };
        file.seek(SeekFrom::Start(location.offset))
            .and_then(|_| file.read_exact(&mut bytes))
            .at(path.display())?;
        Ok(bytes)
    }
}
