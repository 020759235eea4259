//! What can stop a run, and what a running search tells its observers.

use std::fs::File;
use std::io::Read;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use parking_lot::Mutex;

use crate::tuning::Mechanism;

/// Why a question was left open. None of these says anything about the answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    /// The deadline has passed.
    #[error("the time limit was reached")]
    TimeLimit,
    /// A signal asked the run to end.
    #[error("the run was interrupted")]
    Interrupted,
    /// The process holds more memory than it may.
    #[error("the memory limit was reached")]
    MemoryLimit,
    /// The question is past a stated size limit of the search.
    #[error("{0}")]
    TooLarge(String),
    /// A solver back end failed.
    #[error("{0}")]
    Failed(String),
}

/// Why a search unwinds.
pub(crate) enum Halt {
    /// A state on the path has used up its work, or has been decided by another thread.
    OutOfWork,
    /// The whole run ends.
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

impl Halt {
    /// For a caller outside every state, to whom running out of work is no error.
    pub fn only_stop(result: Result<(), Halt>) -> Result<(), Stop> {
        match result {
            Ok(()) | Err(Halt::OutOfWork) => Ok(()),
            Err(Halt::Stopped(stop)) => Err(stop),
        }
    }
}

/// Shared by the threads of one run. The first reason to stop is final.
#[derive(Debug, Default)]
pub struct Control {
    /// When the run has to end.
    pub deadline: Option<Instant>,
    /// The most that [`Control::memory_used`] may be.
    pub memory_limit: Option<u64>,
    memory_baseline: u64,
    stopped: OnceLock<Stop>,
    /// What the search has done so far.
    pub progress: Progress,
}

impl Control {
    /// A control with these limits, not yet stopped.
    pub fn new(deadline: Option<Instant>, memory_limit: Option<u64>) -> Control {
        Control { deadline, memory_limit, ..Control::default() }
    }

    /// The same control, for a process whose first `baseline` resident bytes belong to other work.
    pub fn above(self, baseline: u64) -> Control {
        Control { memory_baseline: baseline, ..self }
    }

    /// The resident bytes that count towards the limit.
    pub fn memory_used(&self) -> u64 {
        resident_bytes().saturating_sub(self.memory_baseline)
    }

    /// Asks every thread to end, unless there is an earlier reason.
    pub fn stop(&self, reason: Stop) {
        let _ = self.stopped.set(reason);
    }

    /// Fails if the run has been stopped or is past its deadline. Cheap enough to call every few
    /// microseconds.
    pub fn check(&self) -> Result<(), Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(Stop::TimeLimit);
        }
        self.stopped.get().cloned().map_or(Ok(()), Err)
    }
}

/// The resident memory of the whole process. Every limit on memory is held against this one measure.
///
/// On Linux `memory_stats` has the kernel walk every page, which is too slow to do thousands of times a second.
pub fn resident_bytes() -> u64 {
    let portably = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
    resident_bytes_in("/proc/self/status").unwrap_or_else(portably)
}

/// The resident memory that the `status` file of a Linux process states.
pub fn resident_bytes_in(status_file: &str) -> Option<u64> {
    status_number(status_file, "VmRSS:", 10).map(|kibibytes| kibibytes << 10)
}

/// The number after `label` in the `status` file of a Linux process. It allocates nothing.
pub fn status_number(status_file: &str, label: &str, radix: u32) -> Option<u64> {
    let mut status = [0; 16 << 10];
    let length = File::open(status_file).ok()?.read(&mut status).ok()?;
    let mut lines = status[..length].split(|&byte| byte == b'\n');
    let rest = str::from_utf8(lines.find_map(|line| line.strip_prefix(label.as_bytes()))?).ok()?;
    u64::from_str_radix(rest.split_whitespace().next()?, radix).ok()
}

/// Counters for a progress display and for statistics.
#[derive(Debug, Default)]
pub struct Progress {
    /// Where a command with many questions stands, for people. The search leaves it alone.
    pub stage: Mutex<String>,
    /// What the search is working on, for people.
    pub task: Mutex<String>,
    /// States whose cuts were enumerated.
    pub states: Counter,
    /// Cuts whose children were looked at.
    pub cuts: Counter,
    /// Solves of an LP.
    pub linear_programs: Counter,
    /// `split` functions computed.
    pub price_functions: Counter,
    /// Times that caches were emptied to stay under the memory limit.
    pub evictions: Counter,
    /// The uses of each [`Mechanism`], by its number.
    pub mechanisms: [Counter; Mechanism::ALL.len()],
}

impl Progress {
    /// Counts one use of a mechanism.
    pub(crate) fn count(&self, mechanism: Mechanism) {
        self.mechanisms[mechanism as usize].add(1);
    }
}

/// A count that any thread may raise.
#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    /// Raises the count.
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }

    /// The count so far.
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}
