//! Which of many machines is free first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// When each machine is free. An operation takes O(log m) on average.
#[derive(Debug, Clone)]
pub struct MachineQueue {
    free: Vec<i64>,
    /// An entry for each machine, whose time lags behind until the entry comes to the top.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

impl MachineQueue {
    /// `count` machines that are free from `opening` on.
    pub fn new(count: usize, opening: i64) -> Self {
        Self::ready_at(vec![opening; count])
    }

    /// Machines that are free from these times on.
    pub fn ready_at(free: Vec<i64>) -> Self {
        Self { queue: free.iter().copied().zip(0..).map(Reverse).collect(), free }
    }

    /// Runs a job from `earliest` on, on its own machine or else on the one that is free first (ties
    /// to the lower number). Returns the start and the machine.
    #[inline]
    pub fn run(&mut self, own: Option<usize>, earliest: i64, length: i64) -> (i64, usize) {
        let machine = own.unwrap_or_else(|| self.first_free());
        let start = self.free[machine].max(earliest);
        self.free[machine] = start + length;
        (start, machine)
    }

    /// When the first machine is free.
    pub(crate) fn first_free_time(&mut self) -> i64 {
        let machine = self.first_free();
        self.free[machine]
    }

    #[inline]
    fn first_free(&mut self) -> usize {
        if self.free.len() == 1 {
            return 0;
        }
        loop {
            let mut top = self.queue.peek_mut().expect("there is a machine");
            let Reverse((time, machine)) = *top;
            if time == self.free[machine] {
                return machine;
            }
            *top = Reverse((self.free[machine], machine));
        }
    }
}
