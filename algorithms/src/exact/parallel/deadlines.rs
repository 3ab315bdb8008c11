//! Can jobs with many different deadlines be packed on identical machines? By one job at a time.
//!
//! A machine runs its jobs in order of deadline, so all that the first jobs leave behind is the loads.
//! Unlike filling machine after machine, this notices at once if the first few jobs do not fit.

use rustc_hash::FxHashSet;

use super::packing::Piece;
use crate::order::sorting_work;
use crate::{Context, Stop};

pub fn fit(mut pieces: Vec<Piece>, machines: usize, context: &mut Context) -> Result<bool, Stop> {
    context.spend(20 + sorting_work(pieces.len()))?;
    pieces.sort_by_key(|piece| (piece.deadline, -piece.length));
    let (machines, mut work) = (machines.min(pieces.len()), 0);
    for piece in &pieces {
        work += i128::from(piece.length);
        if piece.length > piece.deadline || work > i128::from(piece.deadline) * machines as i128 {
            return Ok(false);
        }
    }
    // The machines are alike, so the loads are kept in increasing order.
    let mut loads = vec![0; machines];
    // For each job that is placed, the load that it was put on.
    let mut starts: Vec<i64> = Vec::new();
    // The numbers of jobs and the loads from which the rest did not fit.
    let mut failures = FxHashSet::default();
    // The load that the next job was last tried on.
    let mut tried = -1;
    while let Some(piece) = pieces.get(starts.len()) {
        context.spend(15 + machines)?;
        let start = loads.iter().copied().find(|&load| load > tried);
        if let Some(start) = start.filter(|start| start + piece.length <= piece.deadline) {
            replace(&mut loads, start, start + piece.length);
            starts.push(start);
            let has_failed = !failures.is_empty() && failures.contains(&(starts.len(), loads.clone()));
            tried = if has_failed { i64::MAX } else { -1 };
            continue;
        }
        if context.has_room((failures.len() + 1) * (128 + 8 * machines)) {
            failures.insert((starts.len(), loads.clone()));
        }
        let Some(start) = starts.pop() else {
            return Ok(false);
        };
        replace(&mut loads, start + pieces[starts.len()].length, start);
        tried = start;
    }
    Ok(true)
}

fn replace(loads: &mut Vec<i64>, old: i64, new: i64) {
    loads.remove(loads.partition_point(|&load| load < old));
    loads.insert(loads.partition_point(|&load| load < new), new);
}
