//! The dynamic program behind the FPTASs: all undominated pairs of cost and gain.

use crate::{Context, Stop};

/// A set of items in a [`Trail`]. The default is the empty set.
#[derive(Clone, Copy, Default)]
pub struct Mark(u32);

/// Sets of items, each stored as an earlier set and one more item.
#[derive(Default)]
pub struct Trail(Vec<(Mark, u32)>);

impl Trail {
    /// Fails unless there is room for `more` sets beside `other_bytes` of other tables.
    pub fn reserve(&self, more: usize, other_bytes: usize, context: &Context) -> Result<(), Stop> {
        let sets = u32::try_from(self.0.len() + more).map_err(|_| Stop::Memory)?;
        // A vector that grows may double.
        context.fit(2 * (sets as usize * size_of::<(Mark, u32)>() + other_bytes))
    }

    pub fn add(&mut self, set: Mark, item: usize) -> Mark {
        self.0.push((set, item as u32));
        Mark(self.0.len() as u32)
    }

    pub fn items(&self, mut set: Mark) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let item;
            (set, item) = self.0[(set.0 as usize).checked_sub(1)?];
            Some(item as usize)
        })
    }
}

#[derive(Clone, Copy, Default)]
pub struct State {
    pub cost: i64,
    pub gain: i64,
    pub set: Mark,
}

/// The undominated sets that cost at most a limit.
pub struct Frontier {
    /// By rising cost and rising gain.
    pub states: Vec<State>,
    pub trail: Trail,
}

impl Frontier {
    /// `pair` gives an item's (gain, cost).
    pub fn new(
        items: &[usize],
        pair: impl Fn(usize) -> (i64, i64),
        limit: i64,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let (mut states, mut merged, mut trail) = (vec![State::default()], Vec::new(), Trail::default());
        for &item in items {
            let (gain, cost) = pair(item);
            context.spend(10 + 2 * states.len())?;
            trail.reserve(states.len(), 3 * size_of_val(&states[..]), context)?;
            let mut without = states.iter().peekable();
            let improves = |merged: &[State], gain| merged.last().is_none_or(|last| gain > last.gain);
            for base in states.iter().take_while(|state| state.cost <= limit - cost) {
                let (cost, gain) = (base.cost + cost, base.gain + gain);
                while let Some(state) = without.next_if(|state| (state.cost, -state.gain) <= (cost, -gain)) {
                    if improves(&merged, state.gain) {
                        merged.push(*state);
                    }
                }
                if improves(&merged, gain) {
                    merged.push(State { cost, gain, set: trail.add(base.set, item) });
                }
            }
            let reached = merged.last().map(|last| last.gain);
            merged.extend(without.skip_while(|state| Some(state.gain) <= reached));
            std::mem::swap(&mut states, &mut merged);
            merged.clear();
        }
        Ok(Self { states, trail })
    }
}
