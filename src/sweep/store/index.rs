//! Which runs a journal holds, and where. Only the places of the lines are held in memory.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead};

use rayon::prelude::*;
use schedlab_model::Status;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::line::{Key, Line};
use crate::run::REFERENCE;
use crate::run::external::{Hashes, Writes, Written};

/// So many lines are parsed side by side.
const BATCH_LINES: usize = 4096;
/// Unless they are longer than this together.
const BATCH_BYTES: usize = 16 << 20;

/// What is read of every line.
#[derive(Deserialize)]
pub struct Head {
    pub status: Status,
    pub key: Key,
    files: Option<IgnoredAny>,
    #[serde(default)]
    written: Written,
}

/// Where a line stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Location {
    pub(super) file: u32,
    pub(super) number: u32,
    pub(super) length: u32,
    pub(super) offset: u64,
}

type Digest = [u8; 16];

fn digest(bytes: &[u8]) -> Digest {
    let hash = blake3::hash(bytes);
    std::array::from_fn(|index| hash.as_bytes()[index])
}

/// Of the whole key, and of the key without its build.
fn digests(Key { content, replicate, spec, seed, limits, build }: &Key) -> (Digest, Digest) {
    let run =
        digest(&serde_json::to_vec(&(content, replicate, spec, seed, limits)).expect("a key has no map"));
    (digest(&[&run, build.as_bytes()].concat()), run)
}

#[derive(Default)]
pub struct Index {
    runs: HashMap<Digest, Location>,
    /// The keys without their builds.
    by_any_build: HashSet<Digest>,
    /// For each instance, a proof by `exact`, of any build and under any limits.
    proofs: HashMap<String, Location>,
    /// For each spec and build of an external program, what its runs wrote to.
    writes: HashMap<(String, String), Writes>,
}

/// What a journal has for a key.
pub enum Stored {
    At(Location),
    /// Only the run of another build.
    Outdated,
    Nothing,
}

impl Index {
    /// Takes in the lines of the journal's file with this number, and returns the numbers of the unreadable ones.
    pub(super) fn add_file(
        &mut self,
        file: u32,
        mut reader: impl BufRead,
        is_dropped: impl Fn(&Head) -> bool,
    ) -> io::Result<Vec<u32>> {
        let (mut unreadable, mut next) = (Vec::new(), Location { file, number: 1, length: 0, offset: 0 });
        loop {
            let lines = batch(&mut reader)?;
            if lines.is_empty() {
                return Ok(unreadable);
            }
            let parse = |line: &Vec<u8>| {
                serde_json::from_slice(line).ok().map(|head: Head| (digests(&head.key), head))
            };
            for (line, head) in lines.iter().zip(lines.par_iter().map(parse).collect::<Vec<_>>()) {
                let location = Location { length: line.len() as u32, ..next };
                (next.number, next.offset) = (next.number + 1, next.offset + line.len() as u64);
                match head {
                    Some(((key, _), head)) if is_dropped(&head) => drop(self.runs.remove(&key)),
                    Some((digests, head)) => self.add(digests, head, location),
                    // Its writer was killed in the middle of this line, or is still writing it.
                    None if !line.ends_with(b"\n") => return Ok(unreadable),
                    None if line.trim_ascii().is_empty() => {}
                    None => unreadable.push(location.number),
                }
            }
        }
    }

    fn add(&mut self, (whole, any_build): (Digest, Digest), head: Head, location: Location) {
        let Head { status, key, files, written } = head;
        // No program is started on an infeasible instance.
        if files.is_some() && status != Status::Infeasible {
            self.writes.entry((key.spec.clone(), key.build)).or_default().add(&written);
        }
        self.runs.insert(whole, location);
        self.by_any_build.insert(any_build);
        if status == Status::Optimal && key.spec.split(':').next() == Some(REFERENCE) {
            self.proofs.insert(key.content, location);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn find(&self, key: &Key) -> Stored {
        if self.is_empty() {
            return Stored::Nothing;
        }
        let (whole, any_build) = digests(key);
        match self.runs.get(&whole) {
            Some(&location) => Stored::At(location),
            None if self.by_any_build.contains(&any_build) => Stored::Outdated,
            None => Stored::Nothing,
        }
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
}

/// The next lines, each with its end.
fn batch(reader: &mut impl BufRead) -> io::Result<Vec<Vec<u8>>> {
    let (mut lines, mut bytes) = (Vec::new(), 0);
    while lines.len() < BATCH_LINES && bytes < BATCH_BYTES {
        let mut line = Vec::new();
        match reader.read_until(b'\n', &mut line)? {
            0 => break,
            length => bytes += length,
        }
        lines.push(line);
    }
    Ok(lines)
}
