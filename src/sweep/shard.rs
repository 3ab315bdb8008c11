//! The instances of a sweep in their order, and the parts into which a cluster splits them.

use std::str::FromStr;

use crate::config::{SweepConfig, SweptClass};

/// A part of a sweep: every N-th instance, from the I-th on. It is read from `I/N`, with I counted from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn positions(self, config: &SweepConfig) -> impl Iterator<Item = Position> {
        let of_class =
            |(class, swept): (usize, &SweptClass)| (0..swept.instances()).map(move |index| (class, index));
        let all = (0..).zip(config.classes.iter().enumerate().flat_map(of_class));
        let all = all.map(|(overall, (class, index))| Position { class, index, overall });
        all.filter(move |position| position.overall % self.count == self.index)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        numbers
            .filter(|shard| shard.index < shard.count)
            .ok_or(format!("`{text}` is not I/N with I from 0 to N - 1"))
    }
}

/// An instance's place in a sweep.
#[derive(Clone, Copy)]
pub struct Position {
    pub class: usize,
    pub index: u64,
    /// Among all instances, which decides the shard.
    pub overall: u64,
}
