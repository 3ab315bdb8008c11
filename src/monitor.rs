//! How a caller follows a lab's work, and stops it.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use schedlab_algorithms::{Context, Limits};
use schedlab_model::Number;

use crate::error::{Error, Result};

/// Stops the work of a lab from another thread. Its clones share one flag.
///
/// Once it is set, runs stop as they would at a time limit, and calls return [`Error::Cancelled`]. A sweep keeps its
/// finished runs, and a hunt returns what it has found so far.
#[derive(Debug, Clone, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Sets it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Clears it, so that the lab can work again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether it is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a lab tells its [observers](crate::Lab::with_observer) while it works.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something worth knowing, such as a column of a table that was left out.
    Note(&'a str),
    /// Something that may spoil a result, such as a damaged line in a journal.
    Warning(&'a str),
    /// It begins to write to this result folder.
    Writing(&'a Path),
    /// It has made this temporary folder, and removes it when the call ends.
    Temporary(&'a Path),
    /// A sweep begins.
    SweepStarted {
        /// The name in its config.
        name: &'a str,
        /// How many `RunEnded` and `RunsSkipped` will add up to.
        runs: u64,
    },
    /// A run of the sweep has ended, and is in the journal.
    RunEnded,
    /// So many runs of the sweep are in the journal already, or are not needed.
    RunsSkipped(u64),
    /// No more runs of the sweep will end.
    SweepEnded,
    /// An error has stopped the sweep. The same call resumes it from this folder.
    Resumable(&'a Path),
    /// A hunt begins.
    HuntStarted {
        /// The algorithm.
        algorithm: &'a str,
        /// The class, with the family and the objective that were chosen for it.
        class: &'a str,
    },
    /// A proof begins.
    ProofStarted {
        /// The algorithm.
        algorithm: &'a str,
        /// The class, with the family and the objective that were chosen for it.
        class: &'a str,
    },
    /// A proof has come further.
    ProofAdvanced {
        /// The size that it is at.
        jobs: usize,
        /// How much of that size is done, from 0 to 1.
        share: f64,
        /// The worst ratio so far.
        ratio: &'a Number,
    },
}

type Observer = dyn Fn(Event) + Send + Sync;

/// A lab's cancellation and its observers.
#[derive(Clone, Default)]
pub struct Monitor {
    pub cancellation: Cancellation,
    pub observers: Vec<Arc<Observer>>,
}

impl Monitor {
    /// One that is cancelled with this one, and tells nobody anything.
    pub fn silenced(&self) -> Self {
        Self { cancellation: self.cancellation.clone(), observers: Vec::new() }
    }

    /// For a run or a search that is cancelled with the lab.
    pub fn context(&self, seed: u64, limits: Limits) -> Context {
        Context::new(seed, limits).with_cancellation(Arc::clone(&self.cancellation.0))
    }

    pub fn send(&self, event: Event) {
        self.observers.iter().for_each(|observe| observe(event));
    }

    pub fn note(&self, text: impl Display) {
        self.send(Event::Note(&text.to_string()));
    }

    pub fn warn(&self, text: impl Display) {
        self.send(Event::Warning(&text.to_string()));
    }

    pub fn fail_if_cancelled(&self) -> Result<()> {
        if self.cancellation.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
