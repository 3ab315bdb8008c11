//! The runs that have passed the filters, and what must be said of them as a whole.

use rustc_hash::{FxHashMap, FxHashSet};
use schedlab_model::Status;

use super::request::Request;
use super::value::Value;
use crate::TableError;
use crate::columns::{Columns, Key};
use crate::run_table::{FINGERPRINT, IDENTITY, IS_PROVEN, RunTable};

const STATUSES: [Status; 6] = [
    Status::Optimal,
    Status::Feasible,
    Status::Timeout,
    Status::NotApplicable,
    Status::Infeasible,
    Status::Invalid,
];

/// Each list but the doubts has an entry for each run.
pub struct Selection<'a> {
    pub columns: Columns<'a>,
    pub instances: Vec<u64>,
    pub fingerprints: Vec<u64>,
    repeats: Vec<u64>,
    pub statuses: Vec<Status>,
    pub is_cut: Vec<bool>,
    pub measures: Key,
    pub algorithms: Key,
    /// About the filters.
    pub doubts: Vec<String>,
    /// The position of the run's sweep.
    sweeps: Vec<u32>,
}

impl<'a> Selection<'a> {
    pub fn new(sweeps: &'a [RunTable], request: &Request) -> Result<Self, TableError> {
        let always =
            [IDENTITY, FINGERPRINT, IS_PROVEN, "repeat", "status", "stopped_by", "measure", "algorithm"];
        let across = ["best_known"].into_iter().filter(|_| sweeps.len() > 1);
        let names: Vec<_> = (always.into_iter().chain(across).map(str::to_owned))
            .chain(request.rows.iter().chain(&request.columns).map(|key| key.column.clone()))
            .chain(request.values.iter().flat_map(Value::columns))
            .chain(request.filters.iter().map(|filter| filter.column.clone()))
            .collect();
        let mut columns = Columns::read(sweeps, &names)?;
        let doubts = request.filters.iter().filter_map(|filter| filter.doubt(&columns).transpose());
        let doubts = doubts.collect::<Result<_, _>>()?;
        request.filters.iter().try_for_each(|filter| filter.apply(&mut columns))?;
        let status = |name: &str| STATUSES.into_iter().find(|status| status.name() == name);
        Ok(Self {
            instances: columns.integers(IDENTITY)?,
            fingerprints: columns.integers(FINGERPRINT)?,
            repeats: columns.integers("repeat")?,
            statuses: decoded(columns.key("status")?, |name| status(name).unwrap_or(Status::Failed)),
            is_cut: decoded(columns.key("stopped_by")?, |limit| !limit.is_empty()),
            measures: columns.key("measure")?,
            algorithms: columns.key("algorithm")?,
            sweeps: columns.sweeps(),
            columns,
            doubts,
        })
    }

    /// Whether a run is a later repeat of the one before it in its cell.
    pub fn is_repeat(&self, before: usize, run: usize) -> bool {
        let identity = |run: usize| (self.instances[run], self.algorithms.codes[run], self.sweeps[run]);
        self.repeats[run] > self.repeats[before] && identity(before) == identity(run)
    }

    fn has_several_sweeps(&self) -> bool {
        self.sweeps.first() != self.sweeps.last()
    }

    /// Whether any cell holds runs with different values of the key.
    pub fn is_mixed(key: &Key, cells: &[Vec<usize>]) -> bool {
        cells.iter().any(|runs| runs.iter().any(|&run| key.codes[run] != key.codes[runs[0]]))
    }

    pub fn has_unproven_optima(&self) -> Result<bool, TableError> {
        Ok(self.columns.integers(IS_PROVEN)?.contains(&0))
    }

    /// Whether some sweep lacks an instance that another one has.
    pub fn has_different_instances(&self) -> bool {
        if !self.has_several_sweeps() {
            return false;
        }
        let pairs = FxHashSet::from_iter(self.sweeps.iter().zip(&self.instances));
        let sweeps = self.sweeps.chunk_by(|left, right| left == right).count();
        pairs.len() < sweeps * FxHashSet::from_iter(&self.instances).len()
    }

    /// On how many instances the sweeps disagree about the best value known.
    pub fn disputed_references(&self) -> Result<usize, TableError> {
        if !self.has_several_sweeps() {
            return Ok(0);
        }
        let (best, mut seen) = (self.columns.key("best_known")?, FxHashMap::default());
        for run in (0..self.instances.len()).filter(|&run| !best.value(run).is_empty()) {
            let (first, is_disputed) = seen.entry(self.instances[run]).or_insert((run, false));
            *is_disputed |= self.sweeps[*first] != self.sweeps[run] && best.codes[*first] != best.codes[run];
        }
        Ok(seen.values().filter(|(_, is_disputed)| *is_disputed).count())
    }

    /// How many runs have the instance, the algorithm and the repeat of an earlier sweep's run in their cell.
    pub fn repeated_runs(&self, cells: &[Vec<usize>]) -> usize {
        if !self.has_several_sweeps() {
            return 0;
        }
        let in_cell = |runs: &Vec<usize>| {
            let mut first = FxHashMap::default();
            let is_repeated = |&&run: &&usize| {
                let identity = (self.instances[run], self.algorithms.codes[run], self.repeats[run]);
                *first.entry(identity).or_insert(self.sweeps[run]) != self.sweeps[run]
            };
            runs.iter().filter(is_repeated).count()
        };
        cells.iter().map(in_cell).sum()
    }
}

fn decoded<T: Copy>(key: Key, meaning: impl Fn(&str) -> T) -> Vec<T> {
    let meanings: Vec<_> = key.values.iter().map(|value| meaning(value)).collect();
    key.codes.iter().map(|&code| meanings[code as usize]).collect()
}
