//! Can jobs with deadlines be packed on identical machines? By filling one machine at a time.

use std::cmp::Reverse;

use crate::{Context, Stop};

#[derive(Clone, Copy)]
pub struct Piece {
    pub job: usize,
    pub length: i64,
    pub deadline: i64,
}

/// The jobs of each machine, in the order in which they meet their deadlines, if there is a way.
pub fn pack(
    mut pieces: Vec<Piece>,
    machines: usize,
    context: &mut Context,
) -> Result<Option<Vec<Vec<usize>>>, Stop> {
    // A machine runs its jobs in order of deadline.
    pieces.sort_by_key(|piece| (piece.deadline, Reverse(piece.length)));
    let mut stacks = Vec::new();
    let fits = pieces.iter().all(|piece| piece.length <= piece.deadline)
        && fill(&pieces, machines, &mut stacks, context)?;
    Ok(fits.then_some(stacks))
}

/// The idle time that the machines can afford before the last deadline, unless they are too few.
fn spare_time(pieces: &[Piece], machines: usize) -> Option<i128> {
    let (mut work, mut spare) = (0, 0);
    for piece in pieces {
        work += i128::from(piece.length);
        spare = i128::from(piece.deadline) * machines as i128 - work;
        if spare < 0 {
            return None;
        }
    }
    // Of any k = a m + b jobs, the b busiest machines have at least b (a + 1). Take the k longest.
    let deadline = i128::from(pieces.last()?.deadline);
    let mut lengths: Vec<_> = pieces.iter().map(|piece| i128::from(piece.length)).collect();
    lengths.sort_by_key(|&length| Reverse(length));
    let sums: Vec<_> = [0]
        .into_iter()
        .chain(lengths.iter().scan(0, |sum, length| Some(*sum + length).inspect(|&next| *sum = next)))
        .collect();
    let is_crowded = |count: usize| {
        let (rounds, busiest) = ((count - 1) / machines + 1, (count - 1) % machines + 1);
        sums[count] - sums[count - busiest * rounds] > deadline * busiest as i128
    };
    (!(1..=pieces.len()).any(is_crowded)).then_some(spare)
}

fn fill(
    pieces: &[Piece],
    machines: usize,
    stacks: &mut Vec<Vec<usize>>,
    context: &mut Context,
) -> Result<bool, Stop> {
    let Some(last) = pieces.last() else {
        return Ok(true);
    };
    context.spend(30 + 8 * pieces.len())?;
    let Some(spare) = (machines > 0).then(|| spare_time(pieces, machines)).flatten() else {
        return Ok(false);
    };
    let mut work_from: Vec<_> = pieces.iter().map(|piece| piece.length).chain([0]).collect();
    for index in (0..pieces.len()).rev() {
        work_from[index] += work_from[index + 1];
    }
    let least_load = (i128::from(last.deadline) - spare).max(0) as i64;
    // The machines are alike, so the first job may go on this one.
    let mut machine = Machine { pieces, machines, work_from, is_taken: vec![false; pieces.len()], stacks };
    machine.is_taken[0] = true;
    machine.complete(1, pieces[0].length, least_load, context)
}

struct Machine<'a> {
    pieces: &'a [Piece],
    machines: usize,
    work_from: Vec<i64>,
    is_taken: Vec<bool>,
    stacks: &'a mut Vec<Vec<usize>>,
}

impl Machine<'_> {
    /// Adds jobs from `next` on until the load is at least `least_load`, and then fills the others.
    fn complete(
        &mut self,
        next: usize,
        load: i64,
        mut least_load: i64,
        context: &mut Context,
    ) -> Result<bool, Stop> {
        let pieces = self.pieces;
        let last_deadline = pieces[pieces.len() - 1].deadline;
        context.spend(4 + (pieces.len() - next) / 2)?;
        let mut skipped: Option<&Piece> = None;
        for (index, piece) in pieces.iter().enumerate().skip(next) {
            if load + self.work_from[index] < least_load {
                return Ok(false);
            }
            let is_repeat =
                skipped.is_some_and(|other| (other.length, other.deadline) == (piece.length, piece.deadline));
            if is_repeat || load + piece.length > piece.deadline {
                continue;
            }
            // A longer job that was left out could take this one's place if the machine had room.
            let mut with_piece = least_load;
            if let Some(longer) = skipped.filter(|other| other.deadline == last_deadline) {
                with_piece = with_piece.max(last_deadline - (longer.length - piece.length) + 1);
            }
            self.is_taken[index] = true;
            if self.complete(index + 1, load + piece.length, with_piece, context)? {
                return Ok(true);
            }
            self.is_taken[index] = false;
            skipped = Some(piece);
            // A job that is left out must not fit on top: adding it could only help the others.
            if piece.deadline == last_deadline {
                least_load = least_load.max(last_deadline - piece.length + 1);
            }
        }
        if load < least_load {
            return Ok(false);
        }
        let chosen = |taken: bool| {
            pieces.iter().zip(&self.is_taken).filter(move |(_, is)| **is == taken).map(|(piece, _)| *piece)
        };
        let rest: Vec<_> = chosen(false).collect();
        let fits = fill(&rest, self.machines - 1, self.stacks, context)?;
        if fits {
            self.stacks.push(chosen(true).map(|piece| piece.job).collect());
        }
        Ok(fits)
    }
}
