//! One supply date's covering knapsack: which jobs wait for it, and at what loss.

use schedlab_model::Scaled;

use crate::search::{Set, members};
use crate::{Context, Stop};

#[derive(Clone, Copy)]
pub struct Cover {
    pub loss: i128,
    pub late: Set,
}

#[derive(Clone)]
pub struct Date {
    /// The price of a unit of each resource that the late jobs consume beyond the need.
    pub prices: Vec<i128>,
    /// What arrives of each resource from this date on.
    pub needs: Vec<i64>,
    /// The jobs that no earlier stock can cover.
    pub forced: Set,
    /// This date's share of each job's cost if it is late, less the worth of its demand.
    pub shares: Vec<i128>,
    /// What is left of each job's cost if this is its date. It is never negative.
    pub remainders: Vec<i128>,
}

impl Date {
    pub fn worth(&self, amounts: &[i64]) -> i128 {
        amounts.iter().zip(&self.prices).map(|(&amount, price)| i128::from(amount) * price).sum()
    }

    /// The late set that would be cheapest if nothing had to be covered.
    fn preferred(&self) -> Set {
        (0..self.shares.len())
            .filter(|&job| self.shares[job] < 0)
            .fold(self.forced, |set, job| set | 1 << job)
    }

    /// What this date costs apart from its loss.
    pub fn constant(&self) -> i128 {
        self.worth(&self.needs) + members(self.preferred()).map(|job| self.shares[job]).sum::<i128>()
    }

    /// The cover of least loss. `guess` is about how large that is.
    pub fn cheapest(&self, scaled: &Scaled, guess: i128, context: &mut Context) -> Result<Cover, Stop> {
        let least_share = self.shares.iter().map(|share| share.abs()).filter(|&share| share > 0).min();
        let mut budget = guess.max(least_share.unwrap_or(1));
        loop {
            if let Some(&cover) = self.list(scaled, budget, true, context)?.last() {
                return Ok(cover);
            }
            budget += budget / 4 + 1;
        }
    }

    /// The covers whose loss is within the budget. If `descends`, each one found lowers the budget.
    pub fn list(
        &self,
        scaled: &Scaled,
        budget: i128,
        descends: bool,
        context: &mut Context,
    ) -> Result<Vec<Cover>, Stop> {
        context.spend(self.shares.len() * (8 + scaled.resources))?;
        let free = (0..self.shares.len()).filter(|&job| self.forced >> job & 1 == 0);
        let mut flips: Vec<_> =
            free.map(|job| (self.shares[job].abs(), job)).filter(|&(loss, _)| loss <= budget).collect();
        flips.sort_unstable();
        let (preferred, mut surplus) =
            (self.preferred(), self.needs.iter().map(|need| -need).collect::<Vec<_>>());
        for job in members(preferred) {
            surplus.iter_mut().zip(scaled.demand(job)).for_each(|(surplus, demand)| *surplus += demand);
        }
        let mut addable = vec![0; scaled.resources];
        for (index, &(_, job)) in flips.iter().enumerate() {
            for (resource, &demand) in scaled.demand(job).iter().enumerate() {
                let added = if preferred >> job & 1 == 0 { demand } else { 0 };
                addable.push(addable[index * scaled.resources + resource] + added);
            }
        }
        let mut listing =
            Listing { addable, date: self, scaled, budget, descends, surplus, found: Vec::new() };
        listing.extend(&flips, preferred, 0, context)?;
        Ok(listing.found)
    }
}

struct Listing<'a> {
    date: &'a Date,
    scaled: &'a Scaled,
    budget: i128,
    descends: bool,
    /// By how much the late jobs exceed each need.
    surplus: Vec<i64>,
    /// For each number of flips from the first on, the most demand that they can add.
    addable: Vec<i64>,
    found: Vec<Cover>,
}

impl Listing<'_> {
    /// Lists `late`, and the sets that differ from it in some of the `flips`: jobs with the loss from
    /// moving them to the other side, in increasing order.
    fn extend(
        &mut self,
        flips: &[(i128, usize)],
        late: Set,
        loss: i128,
        context: &mut Context,
    ) -> Result<(), Stop> {
        context.spend(8 + self.surplus.len())?;
        if self.surplus.iter().all(|&surplus| surplus >= 0) {
            let loss = loss + self.date.worth(&self.surplus);
            if loss <= self.budget {
                context.fit(self.found.len() * 8 * size_of::<Cover>())?;
                self.found.push(Cover { loss, late });
                self.budget = if self.descends { loss - 1 } else { self.budget };
            }
        }
        for (index, &(more, job)) in flips.iter().enumerate() {
            if loss + more > self.budget {
                break;
            }
            let (demand, sign) = (self.scaled.demand(job), if late >> job & 1 == 1 { -1 } else { 1 });
            let mut at_most = self.surplus.iter().zip(demand).zip(&self.addable[index * demand.len()..]);
            if at_most.any(|((surplus, demand), addable)| surplus + sign * demand + addable < 0) {
                continue;
            }
            self.surplus.iter_mut().zip(demand).for_each(|(surplus, demand)| *surplus += sign * demand);
            self.extend(&flips[..index], late ^ 1 << job, loss + more, context)?;
            self.surplus.iter_mut().zip(demand).for_each(|(surplus, demand)| *surplus -= sign * demand);
        }
        Ok(())
    }
}
