//! The second relaxation, and all later ones: the paths of a network whose nodes are runs of jobs.

use super::grid::Grid;
use super::line::{Line, Run};
use super::prices::{Fees, Relaxation};
use crate::{Context, Stop};

const NEVER: f64 = f64::INFINITY;
/// The memory of a node and of an arc, with the tables over them and with room to grow.
const NODE_BYTES: usize = 2 * size_of::<Node>() + 48;
const ARC_BYTES: usize = 8;
/// So many jobs in a row are tried in other orders.
const LONGEST_ROW: usize = 5;

#[derive(Clone, Copy)]
pub struct Node {
    cost: f64,
    /// Its place in the table of fees.
    fee: u32,
    rank: u32,
    start: u32,
    /// Where the arcs into the next node begin.
    arcs_end: u32,
}

impl Node {
    #[inline]
    pub fn run(&self) -> Run {
        Run { rank: self.rank as usize, start: self.start as usize }
    }

    #[inline]
    pub fn price(&self, fees: &Fees) -> f64 {
        self.cost + fees.table[self.fee as usize]
    }
}

/// Every path begins at this node, which is no run.
pub const SOURCE: usize = 0;

pub struct Network<'a> {
    pub line: &'a Line<'a>,
    /// By start time.
    pub nodes: Vec<Node>,
    /// Node by node, the nodes that may come just before it.
    tails: Vec<u32>,
    /// The nodes at which a path may end.
    pub last: Vec<u32>,
    /// The cheapest path up to each node's end.
    pub until: Vec<f64>,
    /// The memory that is in use elsewhere.
    other_bytes: usize,
}

impl<'a> Network<'a> {
    pub fn empty(line: &'a Line, other_bytes: usize) -> Self {
        let source = Node { cost: 0.0, fee: 0, rank: 0, start: 0, arcs_end: 0 };
        Self { line, nodes: vec![source], tails: Vec::new(), last: Vec::new(), until: vec![0.0], other_bytes }
    }

    /// The grid's paths within the limit, without those in which two neighbours had better swap.
    pub fn new(
        line: &'a Line,
        grid: &mut Grid,
        fees: &Fees,
        limit: f64,
        other_bytes: usize,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        let mut network = Self::empty(line, other_bytes);
        // For each time, the nodes that end then, and the cheapest path among them.
        let (mut ending, mut least) =
            (vec![Vec::<u32>::new(); line.horizon + 1], vec![NEVER; line.horizon + 1]);
        (ending[0], least[0]) = (vec![SOURCE as u32], 0.0);
        grid.sift(fees, limit, context, |run, from, context| {
            let mut cheapest = NEVER;
            let first = if line.may_wait_for(run) { 0 } else { run.start };
            context.spend(4 + (run.start - first) / 4)?;
            for time in (first..=run.start).filter(|&time| least[time] + from <= limit) {
                context.spend(ending[time].len())?;
                for &tail in &ending[time] {
                    let (until, before) =
                        (network.until[tail as usize], || network.nodes[tail as usize].run());
                    if until + from <= limit
                        && (tail as usize == SOURCE
                            || (before().rank != run.rank && !line.should_swap(before(), run)))
                    {
                        network.add_arc(tail as usize);
                        cheapest = cheapest.min(until);
                    }
                }
            }
            if cheapest < NEVER {
                let (fee, end) = (line.period(run.start) * line.jobs.len() + run.rank, line.end(run));
                let node = Node {
                    cost: line.cost(run) as f64,
                    fee: fee as u32,
                    rank: run.rank as u32,
                    start: run.start as u32,
                    arcs_end: 0,
                };
                let index = network.add_node(node, cheapest + node.price(fees), context)?;
                ending[end].push(index as u32);
                least[end] = least[end].min(network.until[index]);
            }
            Ok(())
        })?;
        network.last = ending[line.first_end..].concat();
        Ok(network)
    }

    /// Adds an arc into the node that is added next.
    #[inline]
    pub fn add_arc(&mut self, tail: usize) {
        self.tails.push(tail as u32);
    }

    #[inline]
    pub fn add_node(&mut self, node: Node, until: f64, context: &Context) -> Result<usize, Stop> {
        context.fit(if self.tails.len() < u32::MAX as usize { self.bytes() } else { usize::MAX })?;
        self.nodes.push(Node { arcs_end: self.tails.len() as u32, ..node });
        self.until.push(until);
        Ok(self.nodes.len() - 1)
    }

    pub fn bytes(&self) -> usize {
        self.other_bytes + self.nodes.len() * NODE_BYTES + self.tails.len() * ARC_BYTES
    }

    /// Frees the network that it was built from, after which only the root is in memory beside it.
    pub fn take_place_of(&mut self, old: Option<Self>, root: &Self) {
        drop(old);
        self.other_bytes = root.bytes();
    }

    pub fn size(&self) -> usize {
        2 * self.nodes.len() + self.tails.len()
    }

    #[inline]
    pub fn tails(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let first = if node == SOURCE { 0 } else { self.nodes[node - 1].arcs_end };
        self.tails[first as usize..self.nodes[node].arcs_end as usize].iter().map(|&tail| tail as usize)
    }

    /// The cheapest path from each node's end on.
    pub fn onward(&self, fees: &Fees) -> Vec<f64> {
        let mut onward = vec![NEVER; self.nodes.len()];
        self.last.iter().for_each(|&node| onward[node as usize] = 0.0);
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            let from = node.price(fees) + onward[index];
            self.tails(index).for_each(|tail| onward[tail] = lesser(onward[tail], from));
        }
        onward
    }

    /// A copy without the arcs that are on no path within the limit. With `looks_back` it also lacks
    /// those that end only rows of jobs that can be improved.
    pub fn within(
        &self,
        fees: &Fees,
        limit: f64,
        looks_back: bool,
        context: &mut Context,
    ) -> Result<Self, Stop> {
        context.spend(self.size())?;
        let (onward, mut places) = (self.onward(fees), vec![0; self.nodes.len()]);
        let mut kept = Self::empty(self.line, self.bytes());
        for (index, node) in self.nodes.iter().enumerate().skip(1).filter(|&(index, _)| onward[index] < NEVER)
        {
            context.spend(4)?;
            let (room, mut cheapest) = (limit - node.price(fees) - onward[index], NEVER);
            for tail in self.tails(index).filter(|&tail| tail == SOURCE || places[tail] != 0) {
                let tail = places[tail] as usize;
                if kept.until[tail] <= room
                    && (!looks_back || kept.leads_to(tail, node.run(), room, fees, context)?)
                {
                    kept.add_arc(tail);
                    cheapest = lesser(cheapest, kept.until[tail]);
                }
            }
            if cheapest < NEVER {
                places[index] = kept.add_node(*node, cheapest + node.price(fees), context)? as u32;
            }
        }
        kept.last = self.last.iter().map(|&node| places[node as usize]).filter(|&node| node != 0).collect();
        Ok(kept)
    }

    /// Whether some path of at most this cost ends at `node` in jobs that go well with `next`.
    pub fn leads_to(
        &self,
        node: usize,
        next: Run,
        room: f64,
        fees: &Fees,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let (mut row, mut tries) = ([next; LONGEST_ROW], 0);
        row[LONGEST_ROW - 2] = self.nodes[node].run();
        let leads = self.extends(node, &mut row, LONGEST_ROW - 2, room, fees, &mut tries);
        context.spend(2 + 10 * tries).map(|()| leads)
    }

    /// Whether the row, which begins with `node` at `first`, can be filled up to the front.
    fn extends(
        &self,
        node: usize,
        row: &mut [Run; LONGEST_ROW],
        first: usize,
        room: f64,
        fees: &Fees,
        tries: &mut usize,
    ) -> bool {
        if node == SOURCE || first == 0 {
            return true;
        }
        let room = room - self.nodes[node].price(fees);
        self.tails(node).filter(|&tail| self.until[tail] <= room).any(|tail| {
            (row[first - 1], *tries) = (self.nodes[tail].run(), *tries + 1);
            tail == SOURCE
                || (!self.line.can_improve(&row[first - 1..])
                    && self.extends(tail, row, first - 1, room, fees, tries))
        })
    }
}

impl Relaxation for Network<'_> {
    fn reduce(&mut self, fees: &Fees, limit: f64, context: &mut Context) -> Result<(), Stop> {
        *self = Self { other_bytes: self.other_bytes, ..self.within(fees, limit, true, context)? };
        Ok(())
    }

    fn cheapest(&mut self, fees: &Fees, path: &mut Vec<Run>, context: &mut Context) -> Result<f64, Stop> {
        context.spend(self.size() / 2)?;
        let mut first = 0;
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let tails =
                &self.tails[std::mem::replace(&mut first, node.arcs_end as usize)..node.arcs_end as usize];
            let cheapest = tails.iter().fold(NEVER, |least, &tail| lesser(least, self.until[tail as usize]));
            self.until[index] = cheapest + node.price(fees);
        }
        let by_cost = |left: &usize, right: &usize| self.until[*left].total_cmp(&self.until[*right]);
        let last = self.last.iter().map(|&node| node as usize).min_by(by_cost);
        let nodes = std::iter::successors(last, |&node| self.tails(node).min_by(by_cost));
        *path = nodes.take_while(|&node| node != SOURCE).map(|node| self.nodes[node].run()).collect();
        path.reverse();
        Ok(last.map_or(NEVER, |node| self.until[node]))
    }
}

/// No cost is a NaN, so this needs none of the care of `f64::min`.
#[inline(always)]
pub fn lesser(left: f64, right: f64) -> f64 {
    if left < right { left } else { right }
}
