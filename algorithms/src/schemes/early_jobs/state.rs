//! What a guess so far means for the rest.

use crate::schemes::enumeration::Entries;

/// States are compared if they agree up to `big_used`.
pub struct State<E: Entries> {
    pub period: E::One,
    /// The machine at hand. Those before it are done with the period.
    pub machine: E::One,
    /// 0 while the machine awaits its small jobs, and then 1 plus the first list that it may still use.
    pub stage: E::One,
    /// 1 if the small jobs have stopped for this period.
    pub stopped: E::One,
    /// The demand of the jobs so far.
    pub consumed: E::One,
    /// How many jobs are used from the list of small jobs.
    pub small_used: E::One,
    /// The same for each list of big jobs.
    pub big_used: E,
    /// The value so far.
    pub value: E::One,
    /// The big jobs that count against the machine's limit.
    pub taken: E::One,
    /// The finishing time of each machine.
    pub finishing: E,
}

/// A state that is only read.
pub type View<'a> = State<&'a [i64]>;

impl<E: Entries> State<E> {
    pub fn new(mut row: E, big_lists: usize) -> Self {
        Self {
            period: row.one(),
            machine: row.one(),
            stage: row.one(),
            stopped: row.one(),
            consumed: row.one(),
            small_used: row.one(),
            big_used: row.many(big_lists),
            value: row.one(),
            taken: row.one(),
            finishing: row,
        }
    }
}

/// The entries up to `big_used`.
pub fn key_length(big_lists: usize) -> usize {
    6 + big_lists
}

/// The state before any choice.
pub fn empty(big_lists: usize, machines: usize) -> Vec<i64> {
    vec![0; key_length(big_lists) + 2 + machines]
}
