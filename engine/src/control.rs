//! What can stop a run, and what a running search tells its observers.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use parking_lot::Mutex;

/// Why a question was left open. None of these says anything about the answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the time limit was reached")]
    TimeLimit,
    #[error("the run was interrupted")]
    Interrupted,
    #[error("the memory limit was reached")]
    MemoryLimit,
    /// The question is past a stated size limit of the search.
    #[error("{0}")]
    TooLarge(String),
    /// A solver back end failed.
    #[error("{0}")]
    Failed(String),
}

/// Shared by the threads of one run. The first reason to stop is final.
#[derive(Debug, Default)]
pub struct Control {
    pub deadline: Option<Instant>,
    /// Bytes of resident memory for the whole process.
    pub memory_limit: Option<u64>,
    stopped: OnceLock<Stop>,
    pub progress: Progress,
}

impl Control {
    pub fn new(deadline: Option<Instant>, memory_limit: Option<u64>) -> Control {
        Control { deadline, memory_limit, ..Control::default() }
    }

    pub fn stop(&self, reason: Stop) {
        let _ = self.stopped.set(reason);
    }

    /// Cheap enough to call every few microseconds.
    pub fn check(&self) -> Result<(), Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(Stop::TimeLimit);
        }
        self.stopped.get().cloned().map_or(Ok(()), Err)
    }
}

#[derive(Debug, Default)]
pub struct Progress {
    /// What the search is working on, for people.
    pub task: Mutex<String>,
    /// States whose cuts were enumerated.
    pub states: Counter,
    /// Cuts whose children were looked at.
    pub cuts: Counter,
    pub linear_programs: Counter,
    pub price_functions: Counter,
}

#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}
