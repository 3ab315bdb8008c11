//! The last step for any number of machines and the makespan: a dynamic program over configurations,
//! in the manner of Hochbaum and Shmoys.
//!
//! The large jobs have k = O(log(1/eps)/eps) rounded sizes. For a target, each machine in turn takes a
//! configuration of them that ends by the target and leaves room for no other. A state is the number
//! of jobs that are left of each size, so a target costs O(m n^k). A binary search finds the first
//! target that is met. The small jobs follow by list scheduling, and start before the fluid bound.

use super::{Backlog, LastStep, Reached};
use crate::schemes::enumeration::{Entries, Guesses, enumerate};
use crate::schemes::search::{Halt, Search};

/// Lowers `reached` to the first step by which the machines can end the rounded large jobs.
pub(super) fn improve(
    steps: &LastStep,
    backlog: Backlog,
    ready: &[i64],
    floor: i64,
    reached: &mut Reached,
    search: &mut Search,
) -> Result<(), Halt> {
    let lengths: Vec<_> = backlog.jobs.iter().map(|&job| backlog.lengths[job]).collect();
    let classes = lengths.chunk_by(PartialEq::eq).filter(|class| class[0] > 0);
    let (sizes, counts): (Vec<_>, Vec<_>) = classes.map(|class| (class[0], class.len() as i64)).unzip();
    let (mut low, mut high) = (steps.step_of(floor), reached.step);
    while low < high {
        let step = low.midpoint(high);
        if search.rules_out(steps.promise(step)) {
            high = step;
            continue;
        }
        search.context.spend(40 + 2 * ready.len())?;
        let room: Vec<_> = ready.iter().map(|ready| (steps.target(step) - ready).max(0)).collect();
        let mut program = Configurations { sizes: &sizes, counts: &counts, room: &room, machines: None };
        let ending = enumerate(&mut program, [&[0, 0], &counts[..], &[0]].concat(), search);
        if program.machines.is_some() {
            (*reached, high) = (Reached { step, machines: program.machines }, step);
        } else {
            low = step + 1;
        }
        ending?;
    }
    Ok(())
}

struct State<E: Entries> {
    /// The machine whose configuration is open.
    machine: E::One,
    /// The first size that it may still take.
    first_size: E::One,
    /// The number of jobs that are left of each size.
    left: E,
    /// The work in the open configuration.
    load: E::One,
}

impl<E: Entries> State<E> {
    fn new(mut row: E, sizes: usize) -> Self {
        Self { machine: row.one(), first_size: row.one(), left: row.many(sizes), load: row.one() }
    }
}

struct Configurations<'a> {
    /// Falling.
    sizes: &'a [i64],
    counts: &'a [i64],
    /// What each machine has until the target. It does not rise.
    room: &'a [i64],
    /// The machine of each large job, once all have one.
    machines: Option<Vec<usize>>,
}

impl Configurations<'_> {
    /// Whether the jobs of each size and above are within the room, in their work and in their number.
    fn may_fit(&self, left: &[i64], room: &[i64]) -> bool {
        let (mut work, mut count) = (0, 0);
        self.sizes.iter().zip(left).all(|(&size, &left)| {
            (work, count) = (work + i128::from(size * left), count + i128::from(left));
            let usable = || room.iter().take_while(|&&room| room >= size).map(|&room| i128::from(room));
            work <= usable().sum() && count <= usable().map(|room| i128::from(room as i64 / size)).sum()
        })
    }

    fn machines_of(&self, path: &[Option<usize>]) -> Vec<usize> {
        let mut by_size: Vec<_> =
            self.counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        for (machine, configuration) in path.split(Option::is_none).enumerate() {
            configuration.iter().flatten().for_each(|&size| by_size[size].push(machine));
        }
        by_size.concat()
    }
}

impl Guesses for Configurations<'_> {
    /// One more job of a size, or `None` for the next machine.
    type Choice = Option<usize>;

    fn key_length(&self, width: usize) -> Option<usize> {
        Some(width - 1)
    }

    fn apply(&self, state: &mut [i64], choice: Self::Choice) {
        let State { machine, first_size, left, load } = State::new(state, self.sizes.len());
        match choice {
            Some(size) => {
                left[size] -= 1;
                (*first_size, *load) = (size as i64, *load + self.sizes[size]);
            }
            None => (*machine, *first_size, *load) = (*machine + 1, 0, 0),
        }
    }

    fn visit(
        &mut self,
        state: &[i64],
        path: &[Self::Choice],
        choices: &mut Vec<Self::Choice>,
        search: &mut Search,
    ) -> Result<(), Halt> {
        let State { machine, first_size, left, load } = State::new(state, self.sizes.len());
        let room = &self.room[machine as usize..];
        search.context.spend(10 + left.len() * if load == 0 { 2 + 4 * room.len() } else { 2 })?;
        if self.machines.is_some() {
            return Ok(());
        }
        if left.iter().all(|&left| left == 0) {
            self.machines = Some(self.machines_of(path));
            return Ok(());
        }
        let is_fresh = search.prunes && load == 0;
        if room.is_empty() || is_fresh && !self.may_fit(left, room) {
            return Ok(());
        }
        let fitting = || (0..left.len()).filter(|&size| left[size] > 0 && load + self.sizes[size] <= room[0]);
        choices.extend(fitting().filter(|&size| size as i64 >= first_size).map(Some));
        if fitting().next().is_none() {
            choices.push(None);
        }
        // Among equal machines, the first may as well take the longest job.
        if is_fresh && room[0] == room[room.len() - 1] {
            choices.truncate(1);
        }
        Ok(())
    }
}
