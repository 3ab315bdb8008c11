//! The depth-first enumeration of guesses that the schemes share.
//!
//! A guess is built by a series of choices, and a state of a few integers sums up what they mean
//! for the rest. A state is dropped if an earlier one is at least as good, so only the distinct,
//! undominated guesses of the instance are followed. The stack is on the heap, and is held to the
//! memory limit.

use std::collections::HashMap;

use super::search::{Halt, Search};
use crate::Context;

/// The most that one table of earlier results may take. A full table only stops growing.
const TABLE_BYTES: usize = 256 << 20;

/// Whether a table of earlier results may grow to `bytes`. A run has at most three at a time.
pub fn may_remember(bytes: usize, context: &Context) -> bool {
    bytes <= TABLE_BYTES && context.fit(4 * bytes).is_ok()
}

/// A tree of guesses.
pub trait Guesses {
    type Choice: Copy;

    /// Two states of `width` entries are comparable if this many of their first entries agree; in every later entry,
    /// less is better. With `None` no states are compared.
    fn key_length(&self, width: usize) -> Option<usize>;

    fn apply(&self, state: &mut [i64], choice: Self::Choice);

    /// Evaluates a complete guess, or lists the ways to continue, the most promising first.
    fn visit(
        &mut self,
        state: &[i64],
        path: &[Self::Choice],
        choices: &mut Vec<Self::Choice>,
        search: &mut Search,
    ) -> Result<(), Halt>;
}

pub fn enumerate<G: Guesses>(guesses: &mut G, root: Vec<i64>, search: &mut Search) -> Result<(), Halt> {
    let width = root.len();
    // The states along the path, and the choices not yet followed, each with the depth it is made at.
    let (mut states, mut path, mut pending) = (root, Vec::new(), Vec::<(usize, G::Choice)>::new());
    let (mut seen, mut choices) = (Seen::default(), Vec::new());
    loop {
        search.guesses += 1;
        search.context.spend(10 + width / 4)?;
        let state = &states[path.len() * width..];
        let is_new = match guesses.key_length(width) {
            Some(key_length) if !path.is_empty() => seen.admit(state, key_length, search.context)?,
            _ => true,
        };
        if is_new {
            guesses.visit(state, &path, &mut choices, search)?;
            pending.extend(choices.drain(..).rev().map(|choice| (path.len(), choice)));
            search.context.fit(2 * (size_of_val(&states[..]) + size_of_val(&pending[..])) + seen.bytes)?;
        }
        let Some((depth, choice)) = pending.pop() else {
            return Ok(());
        };
        path.truncate(depth);
        path.push(choice);
        states.truncate((depth + 1) * width);
        states.extend_from_within(depth * width..);
        guesses.apply(&mut states[(depth + 1) * width..], choice);
    }
}

/// For each key, the undominated labels that have come with it, one after another.
#[derive(Default)]
struct Seen {
    labels: HashMap<Box<[i64]>, Vec<i64>>,
    bytes: usize,
}

impl Seen {
    /// Whether no earlier state is at least as good.
    fn admit(&mut self, state: &[i64], key_length: usize, context: &mut Context) -> Result<bool, Halt> {
        let (key, label) = state.split_at(key_length);
        let beats = |left: &[i64], right: &[i64]| left.iter().zip(right).all(|(left, right)| left <= right);
        let bytes = self.bytes + 2 * size_of_val(state) + 100;
        context.spend(25 + key_length)?;
        let Some(labels) = self.labels.get_mut(key) else {
            if may_remember(bytes, context) {
                context.spend(40 + key_length)?;
                self.labels.insert(key.into(), label.to_vec());
                self.bytes = bytes;
            }
            return Ok(true);
        };
        context.spend(labels.len() / 2)?;
        if label.is_empty() || labels.chunks_exact(label.len()).any(|earlier| beats(earlier, label)) {
            return Ok(false);
        }
        let mut kept = 0;
        for start in (0..labels.len()).step_by(label.len()) {
            if !beats(label, &labels[start..]) {
                labels.copy_within(start..start + label.len(), kept);
                kept += label.len();
            }
        }
        let is_growth = kept == labels.len();
        labels.truncate(kept);
        if !is_growth || may_remember(self.bytes, context) {
            labels.extend_from_slice(label);
            self.bytes += usize::from(is_growth) * 2 * size_of_val(label);
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::Seen;
    use crate::Context;

    #[test]
    fn a_state_is_dropped_only_for_one_with_its_key_that_is_nowhere_worse() {
        let (mut seen, mut context) = (Seen::default(), Context::default());
        let states = [[0, 3, 5], [0, 5, 3], [0, 4, 4], [0, 3, 5], [0, 5, 4], [1, 9, 9], [0, 3, 3], [0, 4, 3]];
        let admitted = states.map(|state| seen.admit(&state, 1, &mut context).unwrap());
        assert_eq!(admitted, [true, true, true, false, false, true, true, false]);
    }
}
