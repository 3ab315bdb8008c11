//! Which runs a journal holds, and where. Only the places of the lines are held in memory.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead};

use rayon::prelude::*;
use schedlab_model::Status;
use serde::Deserialize;

use super::journal::next_line;
use super::line::Key;
use crate::hash::Hashes;
use crate::run::REFERENCE;

/// So many lines are parsed side by side.
const BATCH_LINES: usize = 4096;
/// Unless they are longer than this together.
const BATCH_BYTES: usize = 16 << 20;

/// What is read of every line.
#[derive(Deserialize)]
pub struct Head {
    pub status: Status,
    pub key: Key,
    /// Only in format 1: the files that were written to during the run.
    #[serde(default)]
    written: Hashes,
}

/// Where a line stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// For each instance, the last proof by `exact` of each build, under any limits.
    proofs: HashMap<String, Vec<(Digest, Location)>>,
    written: HashSet<String>,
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
        let Head { status, key, written } = head;
        self.written.extend(written.into_keys());
        self.runs.insert(whole, location);
        self.by_any_build.insert(any_build);
        if status == Status::Optimal && key.spec.split(':').next() == Some(REFERENCE) {
            let (proofs, build) = (self.proofs.entry(key.content).or_default(), digest(key.build.as_bytes()));
            proofs.retain(|proof| proof.0 != build);
            proofs.push((build, location));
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

    /// From the latest, each with whether it is of this build.
    pub fn proofs(&self, content: &str, build: &str) -> impl Iterator<Item = (Location, bool)> {
        let proofs = self.proofs.get(content).into_iter().flatten().rev();
        proofs.map(|&(own, location)| (location, own == digest(build.as_bytes())))
    }

    /// Whether a file was written to during some run.
    pub fn was_written(&self, name: &str) -> bool {
        self.written.contains(name)
    }
}

/// The next lines, each with its end.
fn batch(reader: &mut impl BufRead) -> io::Result<Vec<Vec<u8>>> {
    let (mut lines, mut bytes) = (Vec::new(), 0);
    while lines.len() < BATCH_LINES && bytes < BATCH_BYTES {
        let mut line = Vec::new();
        match next_line(reader, &mut line)? {
            0 => break,
            length => bytes += length,
        }
        lines.push(line);
    }
    Ok(lines)
}
