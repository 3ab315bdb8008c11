//! The depth-first enumeration of guesses that the schemes share.
//!
//! A guess is built by a series of choices, and a state of a few integers sums up what they mean
//! for the rest. A state is dropped if an earlier one is at least as good, so only the distinct,
//! undominated guesses of the instance are followed. The stack is on the heap, and is held to the
//! memory limit.

use std::collections::HashMap;

use super::search::{Halt, Search};
use crate::{Context, Stop};

/// The most that one table of earlier results may take. A full table only stops growing.
const TABLE_BYTES: usize = 256 << 20;

/// Whether a table of earlier results may grow to `bytes`. A run has at most three at a time.
pub fn may_remember(bytes: usize, context: &Context) -> bool {
    bytes <= TABLE_BYTES && context.has_room(4 * bytes)
}

/// The entries of a state, to be read or to be changed. States are stored as rows of integers, and each
/// scheme cuts a row into the named fields of a struct, from the first entry on.
pub trait Entries: Sized {
    /// An integer, or a mutable reference to one.
    type One;

    fn one(&mut self) -> Self::One;

    fn many(&mut self, count: usize) -> Self;
}

const TOO_SHORT: &str = "a state has an entry for each of its fields";

impl Entries for &[i64] {
    type One = i64;

    fn one(&mut self) -> i64 {
        *self.split_off_first().expect(TOO_SHORT)
    }

    fn many(&mut self, count: usize) -> Self {
        self.split_off(..count).expect(TOO_SHORT)
    }
}

impl<'a> Entries for &'a mut [i64] {
    type One = &'a mut i64;

    fn one(&mut self) -> &'a mut i64 {
        self.split_off_first_mut().expect(TOO_SHORT)
    }

    fn many(&mut self, count: usize) -> Self {
        self.split_off_mut(..count).expect(TOO_SHORT)
    }
}

/// A tree of guesses.
pub trait Guesses {
    type Choice: Copy;

    /// Two states of `width` entries are comparable if this many of their first entries agree; in every
    /// later entry, less must never lead to a worse candidate. With `None` no states are compared.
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
            Some(key_length) if search.prunes && !path.is_empty() => {
                seen.admit(state, key_length, search.context)?
            }
            _ => true,
        };
        if is_new {
            guesses.visit(state, &path, &mut choices, search)?;
            pending.extend(choices.drain(..).rev().map(|choice| (path.len(), choice)));
            search.context.fit(2 * (size_of_val(&states[..]) + size_of_val(&pending[..])) + seen.bytes())?;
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

/// The undominated states so far, in one chain for each fingerprint of a key.
#[derive(Default)]
struct Seen {
    /// Where each chain starts in `records`.
    chains: HashMap<u64, usize>,
    /// Each record is a state, after the place of the next record of its chain, or `END`.
    records: Vec<i64>,
}

const END: i64 = -1;

impl Seen {
    /// Both tables double as they grow.
    fn bytes(&self) -> usize {
        2 * (size_of_val(&self.records[..]) + 20 * self.chains.len())
    }

    /// Whether no earlier state is at least as good.
    fn admit(&mut self, state: &[i64], key_length: usize, context: &mut Context) -> Result<bool, Stop> {
        let (key, label) = state.split_at(key_length);
        let beats = |left: &[i64], right: &[i64]| left.iter().zip(right).all(|(left, right)| left <= right);
        // Any odd multiplier would do: keys are compared in full.
        let mix =
            |sum: u64, &entry: &i64| (sum.rotate_left(23) ^ entry as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let fingerprint = key.iter().fold(0, mix);
        context.spend(30 + state.len())?;

        let first = self.chains.get(&fingerprint).map_or(END, |&first| first as i64);
        let (mut next, mut before, mut replaced) = (first, 0, false);
        while let Ok(place) = usize::try_from(next) {
            context.spend(6 + state.len() / 4)?;
            next = self.records[place];
            let (earlier_key, earlier) = self.records[place + 1..][..state.len()].split_at_mut(key_length);
            if !replaced && beats(earlier, label) && earlier_key == key {
                return Ok(false);
            }
            if beats(label, earlier) && earlier_key == key {
                // The state takes the place of the first one that it beats, and unlinks the others.
                if std::mem::replace(&mut replaced, true) {
                    self.records[before] = next;
                    continue;
                }
                earlier.copy_from_slice(label);
            }
            before = place;
        }
        if !replaced && may_remember(self.bytes() + 2 * size_of_val(state), context) {
            self.chains.insert(fingerprint, self.records.len());
            self.records.push(first);
            self.records.extend_from_slice(state);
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
