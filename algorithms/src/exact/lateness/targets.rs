//! Minimising by asking "is there a schedule of value at most T?" for well-chosen T.

use crate::search::Best;
use crate::{Context, Stop};

/// How many targets may prove too hard in one round.
const MAX_FAILURES: usize = 3;

/// Puts questions to `decide` until `best` is closed or a few have had `work` each in vain.
///
/// `decide` returns once it has offered a schedule within the target or raised the bound above it.
/// The bound is usually at or near the optimum, so the targets start there and climb in doubling
/// steps. When one is too hard, the search turns to improving the schedule instead.
pub fn round(
    best: &mut Best<i128>,
    work: u64,
    context: &mut Context,
    mut decide: impl FnMut(i128, &mut Best<i128>, &mut Context) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut step = 0;
    let mut too_hard: Option<i128> = None;
    let mut failures = 0;
    while best.is_open() && failures < MAX_FAILURES {
        let (low, high) = (*best.bound(), *best.value() - 1);
        let target = match too_hard {
            None => (low + step).min(low.midpoint(high).max(low)),
            Some(hard) if hard < high => (hard + 1).midpoint(high).max(hard + 1),
            Some(_) => break,
        };
        match context.slice(work, |context| decide(target, best, context))? {
            Some(()) if *best.bound() > target => (step, too_hard) = (2 * step + 1, None),
            Some(()) => {}
            None => (too_hard, failures) = (Some(target), failures + 1),
        }
    }
    Ok(())
}
