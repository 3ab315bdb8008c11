//! Sorting jobs or items. Ties always go to the lower number.

use schedlab_model::{Number, Problem};

use crate::setting::{Field, Setting};

/// The jobs by increasing key, with ties to the lower number.
pub fn order_by<K: Ord>(jobs: usize, key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut keyed: Vec<_> = (0..jobs).map(|job| (key(job), job)).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, job)| job).collect()
}

/// The jobs by increasing quotient of two fields, where x/0 is infinite. Ties go to the lower number.
pub fn order_by_quotient(problem: &Problem, top: Field, bottom: Field) -> Vec<usize> {
    let keys = |job| (problem.field(top, job).clone(), problem.field(bottom, job).clone(), job);
    let mut keyed: Vec<_> = (0..problem.job_count()).map(keys).collect();
    keyed.sort_unstable_by(|(a, b, left), (c, d, right)| {
        Number::compare_quotients((a, b), (c, d)).then(left.cmp(right))
    });
    keyed.into_iter().map(|(.., job)| job).collect()
}

/// Sorts by falling gain per cost, where `pair` gives (gain, cost). Items without gain come last,
/// and ties go to the lower number.
pub fn by_efficiency(
    items: impl IntoIterator<Item = usize>,
    pair: impl Fn(usize) -> (i64, i64),
) -> Vec<usize> {
    let keyed = items.into_iter().map(|item| match pair(item) {
        (0, _) => (0, 1, item),
        (gain, cost) => (gain, cost, item),
    });
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable_by(|&(gain, cost, item), &(other_gain, other_cost, other)| {
        let (own, others) =
            (i128::from(cost) * i128::from(other_gain), i128::from(other_cost) * i128::from(gain));
        own.cmp(&others).then(item.cmp(&other))
    });
    keyed.into_iter().map(|(.., item)| item).collect()
}

/// The work of sorting this many items.
pub fn sorting_work(items: usize) -> usize {
    items * (items.max(2).ilog2() as usize + 4)
}
