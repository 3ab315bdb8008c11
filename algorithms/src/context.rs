//! The seed and the limits of one run.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use schedlab_model::{Stop, Stream};

use crate::Outcome;

/// The work between two looks at the clock: about a tenth of a millisecond.
const CLOCK_INTERVAL: u64 = 50_000;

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
    work: u64,
    /// The work at which the limits are next looked at.
    next_look: u64,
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
            work: 0,
            next_look: 0,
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
            observe(outcome, self.work);
        }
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
        self.work
    }

    /// Counts `work` steps, and fails once a limit is reached. It keeps failing from then on.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u64;
        if self.work < self.next_look { Ok(()) } else { self.look_at_limits() }
    }

    #[cold]
    fn look_at_limits(&mut self) -> Result<(), Stop> {
        let work_limit = self.limits.work.unwrap_or(u64::MAX);
        if self.work >= work_limit {
            return Err(Stop::Work);
        }
        self.look_at_clock()?;
        self.next_look = work_limit.min(self.work + CLOCK_INTERVAL);
        Ok(())
    }

    /// Fails if the time is up or the run is cancelled, without counting any work.
    pub(crate) fn look_at_clock(&self) -> Result<(), Stop> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Time);
        }
        Ok(())
    }

    /// Fails if tables of `bytes` in all would pass the memory limit. Ask before allocating.
    #[inline]
    pub fn fit(&self, bytes: usize) -> Result<(), Stop> {
        if bytes as u64 <= self.limits.memory { Ok(()) } else { Err(Stop::Memory) }
    }

    /// Gives `phase` at most `work` of the budget. `None` if it used that up.
    pub(crate) fn slice<T>(
        &mut self,
        work: u64,
        phase: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (outer, end) = (self.limits.work, self.work.saturating_add(work));
        self.limits.work = Some(outer.map_or(end, |outer| outer.min(end)));
        self.next_look = self.next_look.min(end);
        let result = phase(self);
        self.limits.work = outer;
        match result {
            Err(Stop::Work) if outer.is_none_or(|outer| self.work < outer) => Ok(None),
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
