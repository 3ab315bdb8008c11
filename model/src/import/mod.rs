//! Instances from the files that users have: tables from spreadsheets, and the field's public formats.

mod encoding;
mod knapsack;
mod scheduling;
mod table;
mod tardiness;
mod words;

use std::fmt::{self, Display};
use std::str::FromStr;

pub use self::encoding::decode;
pub(crate) use self::encoding::without_mark;
pub use self::table::{DecimalMark, TableError, TableOptions, Tables};
use crate::{Instance, Number, UnknownName};

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadError {
    /// The line at fault, counted from 1, if it is one line.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl ReadError {
    fn at(line: usize, cause: impl Display) -> Self {
        Self { line: Some(line), cause: cause.to_string() }
    }

    fn new(cause: impl Display) -> Self {
        Self { line: None, cause: cause.to_string() }
    }
}

impl Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for ReadError {}

/// An instance from a file, which may hold several.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// The instance, not yet validated.
    pub instance: Instance,
    /// What the file calls it.
    pub label: Option<String>,
    /// For a knapsack, twice the total profit: a schedule packs this much minus its makespan.
    pub knapsack_offset: Option<Number>,
    /// What was left out of the file, for the user to see.
    pub notes: Vec<String>,
}

impl From<Instance> for Imported {
    fn from(instance: Instance) -> Self {
        Self { instance, label: None, knapsack_offset: None, notes: Vec::new() }
    }
}

/// A public format of benchmark instances.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PublicFormat {
    /// Pisinger's knapsacks: `n capacity`, and a line `profit weight` for each item.
    Pisinger,
    /// Jooken's knapsacks: `n`, a line `id profit weight` for each item, and the capacity.
    Jooken,
    /// OR-Library's knapsacks with several capacities, in the layouts of `mknap1` and `mknap2`.
    Mknap,
    /// Lines `r p q` for 1 | r_j, q_j | Cmax, which is Lmax with d = -q.
    Rpq,
    /// Lines `r p` for the sum of completion times.
    Rp,
    /// P || Cmax, as `m n times` or as `p p_cmax n m times 0`.
    Pcmax,
    /// OR-Library's weighted tardiness files: 125 times n processing times, n weights and n due dates.
    Wt,
}

impl PublicFormat {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Pisinger, Self::Jooken, Self::Mknap, Self::Rpq, Self::Rp, Self::Pcmax, Self::Wt];

    /// The name in configs and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pisinger => "pisinger",
            Self::Jooken => "jooken",
            Self::Mknap => "mknap",
            Self::Rpq => "rpq",
            Self::Rp => "rp",
            Self::Pcmax => "pcmax",
            Self::Wt => "wt",
        }
    }

    /// Every instance in a text, of which there is at least one.
    pub fn read(self, text: &str) -> Result<Vec<Imported>, ReadError> {
        let mut words = words::Words::new(text);
        match self {
            Self::Pisinger => knapsack::pisinger(&mut words).map(|one| vec![one]),
            Self::Jooken => knapsack::jooken(&mut words).map(|one| vec![one]),
            Self::Mknap => knapsack::mknap(&mut words),
            Self::Rpq => scheduling::releases(&mut words, true),
            Self::Rp => scheduling::releases(&mut words, false),
            Self::Pcmax => scheduling::parallel(&mut words).map(|one| vec![one.into()]),
            Self::Wt => tardiness::weighted(&mut words),
        }
    }
}

impl FromStr for PublicFormat {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(text));
        let names = Self::ALL.iter().map(|format| format.name());
        found.copied().ok_or_else(|| UnknownName::new("format", text, names).without_guess())
    }
}
