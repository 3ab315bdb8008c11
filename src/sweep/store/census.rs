//! Every line of a journal, also those that no table uses.

use std::collections::HashMap;
use std::fs::File;
use std::io::BufReader;

use serde::Deserialize;

use super::index::{Head, Location};
use super::journal::{Journal, next_line};
use crate::error::{Place, Result};
use crate::monitor::Monitor;

#[derive(Default)]
pub struct Census {
    /// The readable lines, by the hash of their instance.
    lines: HashMap<String, Vec<Location>>,
    /// For the name of an instance, the hash that its last line has.
    pub contents: HashMap<String, String>,
    /// Each with its cause.
    pub unreadable: Vec<(Location, String)>,
    /// The ends of files whose writer was killed in the middle of a line.
    pub torn: Vec<Location>,
}

#[derive(Deserialize)]
struct Named {
    instance: String,
}

impl Census {
    pub fn of(journal: &Journal, monitor: &Monitor) -> Result<Self> {
        let (mut census, mut line) = (Self::default(), Vec::new());
        for (file, path) in (0..).zip(&journal.paths) {
            let mut reader = BufReader::new(File::open(path).at(path.display())?);
            let mut offset = 0;
            for number in 1.. {
                monitor.fail_if_cancelled()?;
                line.clear();
                let length @ 1.. = next_line(&mut reader, &mut line).at(path.display())? else { break };
                census.add(&line, Location { file, number, length: length as u32, offset });
                offset += length as u64;
            }
        }
        Ok(census)
    }

    pub fn readable_lines(&self) -> usize {
        self.lines.values().map(Vec::len).sum()
    }

    /// The lines of the instance with this hash.
    pub fn lines_of(&self, content: &str) -> &[Location] {
        self.lines.get(content).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, line: &[u8], location: Location) {
        match serde_json::from_slice::<Head>(line) {
            Ok(Head { key, .. }) => {
                if let Ok(Named { instance }) = serde_json::from_slice(line) {
                    self.contents.insert(instance, key.content.clone());
                }
                self.lines.entry(key.content).or_default().push(location);
            }
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(_) if !line.ends_with(b"\n") => self.torn.push(location),
            Err(cause) => self.unreadable.push((location, cause.to_string())),
        }
    }
}
