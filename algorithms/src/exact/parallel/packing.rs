//! Can jobs with deadlines be packed on identical machines? By filling one machine at a time.

use std::cmp::Reverse;

use crate::order::{order_by, sorting_work};
use crate::{Context, Stop};

#[derive(Clone, Copy)]
pub struct Piece {
    pub job: usize,
    pub length: i64,
    pub deadline: i64,
}

/// With more jobs left than this, only the first machine looks at every number of the longest.
const FEW_PIECES: usize = 500;

/// The jobs of each machine, in the order in which they meet their deadlines, if there is a way.
pub fn pack(
    mut pieces: Vec<Piece>,
    machines: usize,
    context: &mut Context,
) -> Result<Option<Vec<Vec<usize>>>, Stop> {
    context.fit(pieces.len() * 2 * (size_of::<Piece>() + size_of::<Kind>() + size_of::<Choice>()))?;
    context.spend(20 + sorting_work(pieces.len()))?;
    if pieces.iter().any(|piece| piece.length > piece.deadline) {
        return Ok(None);
    }
    // A machine runs its jobs in order of deadline.
    pieces.sort_by_key(|piece| (piece.deadline, Reverse(piece.length)));
    let mut kinds: Vec<_> = pieces
        .chunk_by(|left, right| (left.length, left.deadline) == (right.length, right.deadline))
        .map(|pieces| Kind {
            length: pieces[0].length,
            deadline: pieces[0].deadline,
            left: pieces.len(),
            pieces,
        })
        .collect();
    let longest_first = order_by(kinds.len(), |kind| Reverse(kinds[kind].length));
    let mut packer =
        Packer { kinds: &mut kinds, longest_first, machines, left: pieces.len(), sums: Vec::new() };
    let Some(choices) = packer.search(context)? else {
        return Ok(None);
    };
    let mut stacks = vec![Vec::new(); choices.last().map_or(0, |choice| choice.machine + 1)];
    for choice in choices {
        let kind = &mut kinds[choice.taken];
        stacks[choice.machine].push(kind.pieces[kind.left].job);
        kind.left += 1;
    }
    Ok(Some(stacks))
}

/// Pieces of one length and deadline, and how many of them are on no machine yet.
struct Kind<'a> {
    length: i64,
    deadline: i64,
    left: usize,
    pieces: &'a [Piece],
}

impl Kind<'_> {
    fn work(&self) -> i64 {
        self.length * self.left as i64
    }
}

/// A piece that was put on a machine, and how far the search for the one after it has come.
#[derive(Clone, Copy)]
struct Choice {
    machine: usize,
    taken: usize,
    load: i64,
    /// The machine may not be closed with less.
    least_load: i64,
    last_deadline: i64,
    /// The kind to try next, and the work that is left in it and the later ones.
    next: usize,
    work_ahead: i64,
    /// The last kind that would have fitted here and was left out.
    skipped: Option<usize>,
    has_closed: bool,
}

struct Packer<'a, 'b> {
    kinds: &'a mut [Kind<'b>],
    longest_first: Vec<usize>,
    machines: usize,
    left: usize,
    sums: Vec<i64>,
}

impl Packer<'_, '_> {
    /// Depth first, with one choice for each piece on a stack of its own.
    fn search(&mut self, context: &mut Context) -> Result<Option<Vec<Choice>>, Stop> {
        let mut choices = Vec::with_capacity(self.left);
        let mut new = self.open(0, context)?;
        loop {
            if let Some(choice) = new {
                self.kinds[choice.taken].left -= 1;
                self.left -= 1;
                choices.push(choice);
            }
            if self.left == 0 {
                return Ok(Some(choices));
            }
            let Some(choice) = choices.last_mut() else {
                return Ok(None);
            };
            let first = choice.next;
            new = self.add(choice);
            context.spend(2 + (choice.next - first) / 2)?;
            if new.is_none() && !choice.has_closed && choice.load >= choice.least_load {
                choice.has_closed = true;
                new = self.open(choice.machine + 1, context)?;
            }
            if new.is_none() {
                self.kinds[choice.taken].left += 1;
                self.left += 1;
                choices.pop();
            }
        }
    }

    /// The next piece to try on the machine after `choice`, which from then on leaves its kind out.
    fn add(&self, choice: &mut Choice) -> Option<Choice> {
        let last_deadline = choice.last_deadline;
        while choice.next < self.kinds.len() && choice.load + choice.work_ahead >= choice.least_load {
            let (taken, kind, before) = (choice.next, &self.kinds[choice.next], *choice);
            choice.next += 1;
            choice.work_ahead -= kind.work();
            let load = choice.load + kind.length;
            if kind.left == 0 || load > kind.deadline {
                continue;
            }
            // A longer job that was left out could take this one's place if the machine had room.
            let mut least_load = choice.least_load;
            let skipped = choice.skipped.replace(taken).map(|skipped| &self.kinds[skipped]);
            if let Some(longer) = skipped.filter(|other| other.deadline == last_deadline) {
                least_load = least_load.max(last_deadline - (longer.length - kind.length) + 1);
            }
            // A job that is left out must not fit on top: adding it could only help the others.
            if kind.deadline == last_deadline {
                choice.least_load = choice.least_load.max(last_deadline - kind.length + 1);
            }
            let work_ahead = before.work_ahead - kind.length;
            return Some(Choice { taken, load, least_load, work_ahead, skipped: None, ..before });
        }
        None
    }

    /// The first piece of a machine, unless the machines from it on are too few.
    fn open(&mut self, machine: usize, context: &mut Context) -> Result<Option<Choice>, Stop> {
        context.spend(10 + self.kinds.len())?;
        let machines = self.machines - machine;
        let (mut work, mut spare, mut last_deadline) = (0, 0, 0);
        for kind in self.kinds.iter().filter(|kind| kind.left > 0) {
            (work, last_deadline) = (work + kind.work(), kind.deadline);
            // The idle time that the machines can afford before this deadline.
            spare = i128::from(kind.deadline) * machines as i128 - i128::from(work);
            if spare < 0 || machines == 0 {
                return Ok(None);
            }
        }
        if machine == 0 || self.left <= FEW_PIECES {
            context.spend(2 * self.left)?;
            if self.is_crowded(machines, last_deadline) {
                return Ok(None);
            }
        }
        // The machines are alike, so the first job may go on this one.
        Ok(self.kinds.iter().position(|kind| kind.left > 0).map(|taken| Choice {
            machine,
            taken,
            load: self.kinds[taken].length,
            least_load: (i128::from(last_deadline) - spare).max(0) as i64,
            last_deadline,
            next: taken,
            work_ahead: work - self.kinds[taken].length,
            skipped: None,
            has_closed: false,
        }))
    }

    /// Of any k = a m + b jobs, the b busiest machines have at least b (a + 1). Take the k longest.
    fn is_crowded(&mut self, machines: usize, deadline: i64) -> bool {
        let sums = &mut self.sums;
        sums.clear();
        sums.push(0);
        for kind in self.longest_first.iter().map(|&kind| &self.kinds[kind]) {
            (0..kind.left).for_each(|_| sums.push(sums[sums.len() - 1] + kind.length));
        }
        let shares = (1..).flat_map(|rounds| (1..=machines).map(move |busiest| (rounds, busiest)));
        (1..sums.len()).zip(shares).any(|(count, (rounds, busiest))| {
            i128::from(sums[count] - sums[count - busiest * rounds]) > i128::from(deadline) * busiest as i128
        })
    }
}

#[cfg(test)]
mod tests {
    use schedlab_model::Stream;

    use super::super::deadlines::fit;
    use super::{Piece, pack};
    use crate::Context;

    /// Tries every machine for every piece. The pieces come by deadline.
    fn can_fit(pieces: &[Piece], loads: &mut [i64]) -> bool {
        let Some((piece, rest)) = pieces.split_first() else { return true };
        (0..loads.len()).any(|machine| {
            loads[machine] += piece.length;
            let fits = loads[machine] <= piece.deadline && can_fit(rest, loads);
            loads[machine] -= piece.length;
            fits
        })
    }

    #[test]
    fn both_packers_agree_with_trying_every_assignment() {
        let (mut stream, context, mut packed) = (Stream::new(1, "pack"), &mut Context::default(), 0);
        for _ in 0..5_000 {
            let (machines, spread) = (1 + stream.index(3), 4 * stream.integer(0..=2));
            let lengths: Vec<_> = (0..3 + stream.index(6)).map(|_| stream.integer(0..=9)).collect();
            let last = lengths.iter().sum::<i64>() / machines as i64 + stream.integer(0..=2);
            let piece = |(job, &length)| Piece {
                job,
                length,
                deadline: last - spread * stream.integer(0..=3) / 3 * stream.integer(0..=1),
            };
            let mut pieces: Vec<_> = lengths.iter().enumerate().map(piece).collect();
            let stacks = pack(pieces.clone(), machines, context).unwrap();
            for stack in stacks.iter().flatten() {
                assert!(can_fit(&stack.iter().map(|&job| pieces[job]).collect::<Vec<_>>(), &mut [0]));
            }
            pieces.sort_by_key(|piece| piece.deadline);
            let fits = can_fit(&pieces, &mut vec![0; machines]);
            assert_eq!((stacks.is_some(), fit(pieces, machines, context).unwrap()), (fits, fits));
            if let Some(stacks) = stacks {
                let mut jobs = stacks.concat();
                jobs.sort_unstable();
                assert!(stacks.len() <= machines && jobs.into_iter().eq(0..lengths.len()));
                packed += 1;
            }
        }
        assert!((1_000..4_000).contains(&packed), "{packed}");
    }
}
