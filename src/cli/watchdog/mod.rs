//! The one place that holds the whole process to its time limit, its memory limit and its signals.
//!
//! The watchdog first asks: it stops every run, so that a command can report what it has reached.
//! Code that never looks at a control, or waits on a pipe, does not hear that. So a little later the
//! watchdog ends the process itself, as `ending` describes.

mod cgroup;
mod ending;
mod memory;
mod signals;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use qgt_engine::control::{Stop, resident_bytes};

use crate::error::{Error, Result};
use crate::run::{self, GRACE, RunOptions};
pub use cgroup::{CGROUP_LIMIT, default_memory_limit};
use ending::Ending;
pub use ending::{Farewell, finish};

/// How long after the grace a command may take to write its files and its report. With the time that
/// `ending` allows itself, the process is gone within two seconds.
const REPORT_TIME: Duration = Duration::from_millis(450);
/// How long a signal waits for a command that has no control yet, and so has reached nothing.
const IDLE_TIME: Duration = Duration::from_millis(200);
/// A thread that does a command's work gets as much stack as the main thread has.
const MAIN_STACK_BYTES: usize = 8 << 20;
/// The longest time between two looks.
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

static HAS_FILLED_MEMORY: AtomicBool = AtomicBool::new(false);

/// Whether the memory limit has stopped any work.
pub fn has_filled_memory() -> bool {
    HAS_FILLED_MEMORY.load(Ordering::SeqCst)
}

/// Calls `work` on a thread of its own. Gives up on it just before the watchdog would end the process, if the caller
/// then `has_else` to print.
pub fn unless_overdue<T: Send + 'static>(
    options: &RunOptions,
    work: impl FnOnce() -> Result<T> + Send + 'static,
    has_else: impl Fn() -> bool,
) -> Result<Option<T>> {
    let (sender, done) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(MAIN_STACK_BYTES);
    worker.spawn(move || _ = sender.send(run::catching(work))).map_err(Error::no_thread)?;
    loop {
        match done.recv_timeout(LONGEST_PAUSE) {
            Ok(result) => return result.map(Some),
            Err(_) if overdue(options, REPORT_TIME / 3).is_some() && has_else() => break,
            Err(_) => {}
        }
    }
    options.supervisor.save();
    Ok(None)
}

/// Starts to hold the process to the limits of `options`. The memory of outside solvers counts too.
/// `farewell` prepares what to print if the process has to be ended for some cause.
pub fn start(options: RunOptions, farewell: impl Fn(Error) -> Farewell + Send + 'static) -> Result<()> {
    let supervisor = options.supervisor.clone();
    *supervisor.deadline.lock() = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    if options.memory_limit.is_some_and(|limit| resident_bytes() > limit) {
        HAS_FILLED_MEMORY.store(true, Ordering::SeqCst);
        return Err(Stop::MemoryLimit.into());
    }
    signals::catch(&supervisor.is_interrupted);
    // After an allocation has failed, there may be no memory with which to prepare this.
    let after_abort = farewell(signals::cause_of_abort());
    let ending = Ending::start(after_abort.code, options.memory_limit)?;
    ending::spawn(move || {
        let mut gauge = memory::Gauge::new();
        while !signals::is_aborted() {
            match look(&options, &mut gauge) {
                Ok(pause) => thread::sleep(pause),
                Err(stop) => ending.end(farewell(stop.into()), &supervisor),
            }
        }
        ending.end(after_abort, &supervisor)
    })?;
    signals::hold_aborts();
    Ok(())
}

/// Passes any stop on to the runs. Returns the time until the next look, or why the process has to end now.
fn look(options: &RunOptions, gauge: &mut memory::Gauge) -> Result<Duration, Stop> {
    let supervisor = &options.supervisor;
    // Every control knows the deadline, so there is no need to pass that on.
    if supervisor.interrupted_at().is_some() {
        supervisor.stop(Stop::Interrupted);
    }
    overdue(options, REPORT_TIME).map_or(Ok(()), Err)?;

    let Some(limit) = options.memory_limit else { return Ok(LONGEST_PAUSE) };
    let resident = gauge.resident(&supervisor.leftovers);
    if resident > limit - limit / 16 {
        HAS_FILLED_MEMORY.store(true, Ordering::SeqCst);
        // The last sixteenth is left for verifying and reporting what was reached. But the next look
        // may come late, so a process that would fill it in a moment cannot be left to.
        if resident + gauge.recent_growth() > limit {
            return Err(Stop::MemoryLimit);
        }
        supervisor.stop(Stop::MemoryLimit);
    }
    Ok(gauge.time_to_fill(limit - resident).min(LONGEST_PAUSE))
}

/// The signal or the time limit whose grace ended more than `slack` ago.
fn overdue(options: &RunOptions, slack: Duration) -> Option<Stop> {
    let supervisor = &options.supervisor;
    let after_signal = if supervisor.has_begun() { GRACE + slack } else { IDLE_TIME };
    if supervisor.interrupted_at().is_some_and(|signalled| signalled.elapsed() > after_signal) {
        return Some(Stop::Interrupted);
    }
    let grace = options.grace.filter(|_| supervisor.is_searching.load(Ordering::Relaxed));
    let patience = grace.unwrap_or(GRACE).max(GRACE) + slack;
    supervisor
        .deadline
        .lock()
        .is_some_and(|deadline| deadline.elapsed() > patience)
        .then_some(Stop::TimeLimit)
}
