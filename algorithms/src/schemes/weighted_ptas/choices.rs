//! The ways to go on with a guess, in the order in which they are tried.

use super::periods::{Choice, Periods, View};
use crate::schemes::enumeration::Guesses;
use crate::schemes::search::{Halt, Search};
use crate::{Context, Stop};

impl Periods<'_> {
    /// Step 1. The first guess that can meet the period's need comes first, then the larger ones.
    fn list_guesses(
        &self,
        state: &View,
        choices: &mut Vec<Choice>,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let (open, next, count) = (state.period as usize, state.guess as usize, self.powers.count());
        let least = next.max(self.last_alike);
        let first = self.powers.first_from(self.least_tails(state)[open]).clamp(least, count - 1);
        for guess in (first..count).chain((least..first).rev()) {
            if open + 1 == self.needs.len() {
                choices.push(Choice::Guess(guess, None));
            } else {
                let alike = if next == self.last_alike && guess > next { 0 } else { next };
                context.spend(4 * (next - alike)).and(context.fit(4 * size_of_val(&choices[..])))?;
                choices.extend((alike..=next).rev().map(|next| Choice::Guess(guess, Some(next))));
            }
        }
        context.spend(count)
    }
}

impl Guesses for Periods<'_> {
    type Choice = Choice;

    fn key_length(&self, _: usize) -> Option<usize> {
        Some(self.key_entries())
    }

    fn apply(&self, row: &mut [i64], choice: Choice) {
        self.advance(row, choice, &mut |_| ());
    }

    fn visit(
        &mut self,
        row: &[i64],
        path: &[Choice],
        choices: &mut Vec<Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        self.visits_left = self.visits_left.saturating_sub(1);
        if self.visits_left == 0 || self.optimum.is_some_and(|optimum| search.rules_out(optimum)) {
            return Ok(());
        }
        search.context.spend(40 + 6 * self.scaled.jobs() + 6 * self.needs.len())?;
        let state = &self.state(row);
        let open = state.period as usize;
        if search.prunes && self.bound(state).is_none_or(|bound| search.rules_out(bound)) {
            return Ok(());
        }
        if open > 0 && state.stage == 0 {
            return Ok(self.list_guesses(state, choices, search.context)?);
        }
        let mut filled = row.to_vec();
        self.apply(&mut filled, Choice::Fill);
        let filled = self.state(&filled[..]);
        if open > 0 {
            let classes = self.left(state).map(|(class, ..)| class);
            choices.extend(classes.filter(|&class| self.may_be_medium(state, class)).map(Choice::Medium));
            choices.insert(if filled.demand >= self.needs[open] { 0 } else { choices.len() }, Choice::Fill);
        } else if filled.delay == 0 {
            // Step 5.
            let cost = self.cost(filled.tails);
            if !search.rules_out(cost) {
                self.best = Some((cost, path.to_vec()));
            }
            search.offer(cost, || self.problem.list_schedule(&self.order(path)))?;
        }
        Ok(())
    }
}
