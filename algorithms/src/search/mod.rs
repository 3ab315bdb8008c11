//! What local search and the exact solvers share: a schedule seen as a sequence of jobs, with its
//! cost and lower bounds, and the best schedule and bound so far.

mod best;
mod bounds;
mod deteriorating;
mod integer;
mod own_rates;
pub mod preemptive;
mod sequencing;
mod state;

pub use best::{Best, search};
pub use deteriorating::Deteriorating;
pub use integer::Integer;
pub use sequencing::{SEQUENCES, Sequencing};
pub use state::{JobCost, cost_of};

use std::hash::Hash;

/// A hash map for the solvers' own keys. It is never iterated, so no result depends on its order.
pub type FastMap<K, V> = rustc_hash::FxHashMap<K, V>;

/// For each job, the last one before it with the same key. Jobs that are alike can swap places in
/// any schedule, so a search may keep them in input order.
pub fn twins<K: Hash + Eq>(jobs: usize, key: impl Fn(usize) -> K) -> Vec<Option<usize>> {
    let mut last = FastMap::default();
    (0..jobs).map(|job| last.insert(key(job), job)).collect()
}

/// A set of jobs.
pub type Set = u128;
pub const MAX_MEMBERS: usize = Set::BITS as usize;

#[inline]
pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let rank = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(rank)
    })
}
