//! The seed and the limits of one run.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use schedlab_model::{Stop, Stream};

use crate::Outcome;

/// The work between two looks at the clock: about a tenth of a millisecond.
const CLOCK_INTERVAL: u64 = 50_000;
/// The effort that no limit cuts, about a tenth of a second. Within it a greedy rule always ends with
/// its schedule, and a search with a start and a bound.
const FREE_EFFORT: u64 = 1 << 24;

/// What a run may use. The default is 2 GB and no other limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Time by the clock.
    pub time: Option<Duration>,
    /// Elementary steps, each of a few nanoseconds. Unlike time, it ends a run at the same point
    /// on every machine.
    pub work: Option<u64>,
    /// Bytes for the run's own tables.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, work: None, memory: 2_000_000_000 }
    }
}

type Observe = dyn Fn(&Outcome, u64) + Send + Sync;

#[derive(Clone)]
struct Observer(Arc<Observe>);

impl std::fmt::Debug for Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Observer")
    }
}

/// The seed and the budget of one run.
#[derive(Debug, Clone)]
pub struct Context {
    seed: u64,
    limits: Limits,
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    observer: Option<Observer>,
    /// All that was given to `spend`, and to `pace`.
    steps: u64,
    effort: u64,
    /// The steps, and the effort, at which the limits are next looked at.
    next_look: u64,
    next_effort_look: u64,
    /// The steps at which the innermost `slice` ends.
    slice_end: u64,
    /// The first refusal of work, and of memory.
    refused_work: OnceLock<Stop>,
    refused_memory: OnceLock<Stop>,
    counters: BTreeMap<&'static str, u64>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new(0, Limits::default())
    }
}

impl Context {
    /// A context whose clock starts now.
    pub fn new(seed: u64, limits: Limits) -> Self {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Self {
            seed,
            limits,
            deadline,
            cancel: None,
            observer: None,
            steps: 0,
            effort: 0,
            next_look: 0,
            next_effort_look: FREE_EFFORT,
            slice_end: u64::MAX,
            refused_work: OnceLock::new(),
            refused_memory: OnceLock::new(),
            counters: BTreeMap::new(),
        }
    }

    /// Makes the run stop once `flag` is set.
    pub fn with_cancellation(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Shows `observer` each outcome that the run publishes, with the work done until then.
    pub fn with_observer(self, observer: impl Fn(&Outcome, u64) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Observer(Arc::new(observer))), ..self }
    }

    /// Says what the run would return if it ended now.
    pub fn publish(&self, outcome: &Outcome) {
        if let Some(Observer(observe)) = &self.observer {
            observe(outcome, self.work());
        }
    }

    /// Whether the run is cancelled, for code that only waits and has no work to [spend](Self::spend).
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// The run's seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// What the run may use in all.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// The run's random stream for one purpose.
    pub fn stream(&self, label: &str) -> Stream {
        Stream::new(self.seed, label)
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.steps.max(self.effort.saturating_sub(FREE_EFFORT))
    }

    /// The limit by which [`Self::spend`] has failed, or else [`Self::fit`]. It tells that a run was cut
    /// even if its outcome does not. A limit that has passed without anyone asking is no refusal.
    pub fn refused(&self) -> Option<Stop> {
        self.refused_work.get().or(self.refused_memory.get()).copied()
    }

    /// For a search that has reached its proof in spite of them.
    pub(crate) fn forget_refusals(&mut self) {
        self.refused_work.take();
        self.refused_memory.take();
    }

    fn refuse(&self, stop: Stop) -> Result<(), Stop> {
        let record = if stop == Stop::Memory { &self.refused_memory } else { &self.refused_work };
        record.get_or_init(|| stop);
        Err(stop)
    }

    /// The work that was given to [`Self::spend`]. A search seeds its streams and shares out its budget
    /// by this, so that no [`Self::pace`] changes its course.
    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Counts `work` steps, and fails once a limit is reached. It keeps failing from then on.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.steps += work as u64;
        if self.steps < self.next_look { Ok(()) } else { self.look_after_steps() }
    }

    /// Keeps a loop within the limits that is no step of a search: a greedy rule, a preparation, or the
    /// inside of a step that has been paid for. Its effort counts as work only where it exceeds all
    /// steps and a free allowance of about a tenth of a second.
    #[inline]
    pub fn pace(&mut self, effort: usize) -> Result<(), Stop> {
        self.effort += effort as u64;
        if self.effort < self.next_effort_look { Ok(()) } else { self.look_after_effort() }
    }

    #[cold]
    fn look_after_steps(&mut self) -> Result<(), Stop> {
        // The end of a slice is the algorithm's own choice, and no refusal.
        if self.steps >= self.slice_end && self.work() < self.work_limit() {
            return Err(Stop::Work);
        }
        self.look_at_limits()?;
        self.next_look = self.work_limit().min(self.slice_end).min(self.steps + CLOCK_INTERVAL);
        Ok(())
    }

    #[cold]
    fn look_after_effort(&mut self) -> Result<(), Stop> {
        self.look_at_limits().inspect_err(|_| self.next_look = 0)?;
        self.next_effort_look = self.effort + CLOCK_INTERVAL;
        Ok(())
    }

    fn work_limit(&self) -> u64 {
        self.limits.work.unwrap_or(u64::MAX)
    }

    fn look_at_limits(&self) -> Result<(), Stop> {
        if self.work() >= self.work_limit() { self.refuse(Stop::Work) } else { self.look_at_clock() }
    }

    /// The time until the limit, for code that keeps a clock of its own.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Fails if the time is up or the run is cancelled, without counting any work.
    pub(crate) fn look_at_clock(&self) -> Result<(), Stop> {
        if self.is_cancelled() {
            return self.refuse(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return self.refuse(Stop::Time);
        }
        Ok(())
    }

    /// Fails if tables of `bytes` in all would pass the memory limit. Ask before allocating.
    #[inline]
    pub fn fit(&self, bytes: usize) -> Result<(), Stop> {
        if self.has_room(bytes) { Ok(()) } else { self.refuse(Stop::Memory) }
    }

    /// As [`Self::fit`], for a table that the run can do without: a no is not [`Self::refused`].
    #[inline]
    pub fn has_room(&self, bytes: usize) -> bool {
        bytes as u64 <= self.limits.memory
    }

    /// Gives `phase` at most `work` of the budget. `None` if it used that up.
    pub(crate) fn slice<T>(
        &mut self,
        work: u64,
        phase: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.slice_end;
        self.slice_end = outer.min(self.steps.saturating_add(work));
        self.next_look = self.next_look.min(self.slice_end);
        let result = phase(self);
        self.slice_end = outer;
        match result {
            Err(Stop::Work) if self.steps < outer && self.work() < self.work_limit() => Ok(None),
            result => result.map(Some),
        }
    }

    /// Adds to a named counter, which outlives a search that a limit cuts short.
    pub(crate) fn count(&mut self, name: &'static str, amount: usize) {
        *self.counters.entry(name).or_default() += amount as u64;
    }

    pub(crate) fn take_counters(&mut self) -> BTreeMap<String, u64> {
        std::mem::take(&mut self.counters).into_iter().map(|(name, count)| (name.to_owned(), count)).collect()
    }
}
