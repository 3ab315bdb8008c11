//! Ext-Greedy and H_eps of Györgyi's thesis, 2.1, through the reduction of Theorem 3.2.2.
//!
//! The thesis assumes that every item fits by itself. These leave in the items that do not, to show
//! that the reduction and step 3 of H_eps must set them aside.

use schedlab_algorithms::{Context, Stop};
use schedlab_model::{Number, Schedule};

use super::{Data, assignments};

impl Data<'_> {
    fn profit(&self, items: &[usize]) -> i64 {
        items.iter().map(|&item| self.lengths[item]).sum()
    }

    fn greedy_packing(&self, mut items: Vec<usize>, mut room: i64) -> Vec<usize> {
        let largest = items.iter().rev().copied().max_by_key(|&item| self.lengths[item]);
        items.sort_by(|&i, &j| (self.lengths[j] * self.demands[i]).cmp(&(self.lengths[i] * self.demands[j])));
        items.retain(|&item| (self.demands[item] <= room).then(|| room -= self.demands[item]).is_some());
        largest.filter(|&item| self.lengths[item] > self.profit(&items)).map_or(items, |item| vec![item])
    }

    fn packed_first(&self, packed: Vec<usize>) -> Option<Schedule> {
        let others = self.jobs().filter(|job| !packed.contains(job)).collect();
        Some(self.blocks([(0, packed), (self.dates[self.dates.len() - 1], others)]))
    }
}

pub fn ext_greedy(data: &Data, _: &Number, _: &mut Context) -> Result<Option<Schedule>, Stop> {
    Ok(data.packed_first(data.greedy_packing(data.jobs().collect(), data.stock[0])))
}

pub fn h_eps(data: &Data, eps: &Number, context: &mut Context) -> Result<Option<Schedule>, Stop> {
    let guessed =
        ((Number::ONE / eps).ceil().to_i64().unwrap_or(0) - 2).clamp(0, data.jobs().len() as i64) as usize;
    let mut best = Vec::new();
    assignments(data.jobs().len(), 2, &|_| false, context, &mut |choice| {
        let mut packed: Vec<_> = data.jobs().filter(|&item| choice[item] == 1).collect();
        let room = data.stock[0] - packed.iter().map(|&item| data.demands[item]).sum::<i64>();
        if room < 0 || packed.len() > guessed {
            return;
        }
        if packed.len() == guessed {
            let is_light =
                |item: usize| packed.iter().all(|&other| data.lengths[item] <= data.lengths[other]);
            let light = data.jobs().filter(|&item| choice[item] == 0 && is_light(item)).collect();
            packed.extend(data.greedy_packing(light, room));
        }
        if data.profit(&packed) > data.profit(&best) {
            best = packed;
        }
    })?;
    Ok(data.packed_first(best))
}
