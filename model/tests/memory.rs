//! What the checker allocates for a schedule of long fractions. The allocator counts for the whole
//! process, so this test has one to itself.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use schedlab_model::{Instance, Job, Number, Objective, Problem, check};

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn the_checker_keeps_no_second_copy_of_the_times() {
    let (jobs, rate) = (2000, Number::fraction(1, 2000));
    // Job k ends at (g^k - 1) / beta, with g = 1 + beta.
    let growth = &rate + Number::ONE;
    let last = (growth.pow(jobs) - Number::ONE) / &rate;
    let sum = (&growth * &last - Number::from(jobs)) / &rate;
    for (objective, value) in [(Objective::Cmax, &last), (Objective::Lmax, &last), (Objective::SumC, &sum)] {
        let instance = Instance::new(objective, vec![Job::new(1).with_due(0); jobs]).with_beta(&rate);
        let problem = Problem::new(instance).unwrap();
        let schedule = problem.list_schedule(&Vec::from_iter(0..jobs));
        let bytes = schedule.placements().iter().map(|placed| placed.start.bits() / 8).sum::<usize>();
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        assert_eq!(check(&problem, &schedule).as_ref(), Ok(value));
        let taken = PEAK.load(Relaxed) - before;
        assert!(taken < bytes / 10, "{taken} bytes for a schedule of {bytes}");
    }
}
