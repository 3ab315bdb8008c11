//! Sublimation: a larger network, whose nodes remember something about the paths that lead to them.

use super::line::Run;
use super::network::{Network, SOURCE, lesser};
use super::prices::Fees;
use crate::{Context, Stop};

/// At no time do more than so many of the jobs that one step adds matter.
const OVERLAP: usize = 3;

/// What the nodes remember. It is a sum over the jobs of a path, with a known total for a schedule.
pub struct Memory {
    /// What each job adds.
    parts: Vec<u64>,
    /// The resource whose use it is. Otherwise it has a bit for each of some jobs.
    resource: Option<usize>,
}

impl Memory {
    /// One that rules the path out; `None` if the path is a schedule.
    pub fn against(path: &[Run], network: &Network) -> Option<Self> {
        let (line, jobs) = (network.line, network.line.jobs.len());
        let mut counts = vec![0; jobs];
        path.iter().for_each(|run| counts[run.rank] += 1);
        let mut wrong: Vec<_> = (0..jobs).filter(|&rank| counts[rank] != 1).collect();
        if wrong.is_empty() {
            let mut used = vec![0; line.scaled.resources];
            let resource = path.iter().find_map(|run| {
                used.iter_mut().zip(line.demand(run.rank)).for_each(|(used, demand)| *used += demand);
                used.iter()
                    .zip(line.scaled.stock(line.period(run.start)))
                    .position(|(used, stock)| used > stock)
            })?;
            let parts = (0..jobs).map(|rank| line.demand(rank)[resource] as u64).collect();
            return Some(Self { parts, resource: Some(resource) });
        }
        // A job at most doubles the nodes between its first and its last one, and leaves the others alone.
        let (mut spans, mut sizes) = (vec![(usize::MAX, 0); jobs], vec![0; jobs]);
        for (index, node) in network.nodes.iter().enumerate().skip(1) {
            let rank = node.run().rank;
            (spans[rank], sizes[rank]) = ((spans[rank].0.min(index), index), sizes[rank] + 1);
        }
        wrong.sort_by_key(|&rank| sizes[rank]);
        let (mut chosen, mut parts) = (Vec::<(usize, usize)>::new(), vec![0; jobs]);
        for rank in wrong {
            let (first, last) = spans[rank];
            if chosen.len() < 64
                && chosen.iter().filter(|other| other.0 <= last && first <= other.1).count() < OVERLAP
            {
                parts[rank] = 1 << chosen.len();
                chosen.push((first, last));
            }
        }
        Some(Self { parts, resource: None })
    }

    /// For each node, what paths from its end on surely add, and the most that they can add.
    fn prospects(&self, network: &Network) -> Vec<(u64, u64)> {
        let mut prospects = vec![(u64::MAX, 0); network.nodes.len()];
        network.last.iter().for_each(|&node| prospects[node as usize].0 = 0);
        for (index, node) in network.nodes.iter().enumerate().skip(1).rev() {
            let ((least, most), part) = (prospects[index], self.parts[node.run().rank]);
            for tail in network.tails(index) {
                let (sure, possible) = prospects[tail];
                prospects[tail] = match self.resource {
                    None => (sure & (least | part), possible | most | part),
                    Some(_) => {
                        (sure.min(least.saturating_add(part)), possible.max(most.saturating_add(part)))
                    }
                };
            }
        }
        prospects
    }

    /// The network with a copy of each node for each sum that a schedule within the limit can have there.
    pub fn sublimate<'a>(
        &self,
        old: &Network<'a>,
        fees: &Fees,
        limit: f64,
        context: &mut Context,
    ) -> Result<Network<'a>, Stop> {
        context.spend(2 * old.size())?;
        let (line, total) = (old.line, self.parts.iter().sum::<u64>());
        let (onward, prospects) = (old.onward(fees), self.prospects(old));
        let mut new = Network::empty(line, old.bytes());
        // Each new node's sum, and where the copies of each old node begin.
        let (mut sums, mut copies) = (vec![0], vec![SOURCE, SOURCE + 1]);
        let mut arcs = Vec::new();
        let tracked: Vec<_> =
            (0..line.jobs.len()).filter(|&rank| self.resource.is_none() && self.parts[rank] != 0).collect();
        let mut first_runs: Vec<_> = (0..line.jobs.len()).map(|rank| Run { rank, start: 0 }).collect();
        old.nodes[1..].iter().rev().for_each(|node| first_runs[node.run().rank] = node.run());
        let bits = |holds: &dyn Fn(usize) -> bool| {
            tracked.iter().filter(|&&rank| holds(rank)).map(|&rank| self.parts[rank]).sum::<u64>()
        };
        let followers: Vec<_> =
            (0..line.jobs.len()).map(|own| bits(&|rank| line.precedes(own, first_runs[rank]))).collect();
        for (index, node) in old.nodes.iter().enumerate().skip(1) {
            let (run, (sure, possible)) = (node.run(), prospects[index]);
            let (part, room) = (self.parts[run.rank], limit - node.price(fees) - onward[index]);
            let needed = bits(&|rank| line.precedes(rank, run)) | (total & !possible & !part);
            let barred = part | sure | followers[run.rank];
            let fits = |before: u64| match self.resource {
                None => before & barred == 0 && before & needed == needed && part & sure == 0,
                Some(resource) => {
                    before + part <= line.scaled.stock(line.period(run.start))[resource] as u64
                        && (sure..=possible).contains(&(total - before - part))
                }
            };
            arcs.clear();
            for tail in old.tails(index).flat_map(|tail| copies[tail]..copies[tail + 1]) {
                context.spend(1)?;
                if new.until[tail] <= room
                    && fits(sums[tail])
                    && new.leads_to(tail, run, room, fees, context)?
                {
                    arcs.push((sums[tail] + part, tail));
                }
            }
            context.spend(10 + tracked.len() + 4 * arcs.len())?;
            arcs.sort_unstable();
            for group in arcs.chunk_by(|left, right| left.0 == right.0) {
                group.iter().for_each(|&(_, tail)| new.add_arc(tail));
                let cheapest =
                    group.iter().fold(f64::INFINITY, |least, &(_, tail)| lesser(least, new.until[tail]));
                new.add_node(*node, cheapest + node.price(fees), context)?;
                sums.push(group[0].0);
            }
            copies.push(sums.len());
        }
        let last = old.last.iter().flat_map(|&node| copies[node as usize]..copies[node as usize + 1]);
        new.last = last.filter(|&node| sums[node] == total).map(|node| node as u32).collect();
        Ok(new)
    }
}
