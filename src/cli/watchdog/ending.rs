//! Ending the process while its other threads are still at work.
//!
//! The watchdog prints a farewell, saves the store, ends the solvers, removes the temporary files and
//! exits. Any of these may block, on a full pipe or a lock or for want of memory. So a second thread, the
//! backstop, exits in its place if that takes too long. Nothing is damaged then: the store survives a kill,
//! and the sweeper process removes what is left.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use qgt_engine::control::resident_bytes;
use signal_hook::low_level::exit;

use super::{memory, signals};
use crate::error::{Error, Result};
use crate::run::Supervisor;

/// How long the backstop lets an ending take.
const ENDING_TIME: Duration = Duration::from_millis(250);
/// How often the backstop looks for an abort, which may have caught the watchdog itself.
const ABORT_PERIOD: Duration = Duration::from_millis(200);
/// Small, so that the two threads still start under a tight `ulimit -v`.
const STACK_BYTES: usize = 256 << 10;

/// Whether the watchdog or the command has begun to end the process. Only the first of them goes on.
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static HAS_SAID_FAREWELL: AtomicBool = AtomicBool::new(false);
static EXIT_CODE: AtomicU8 = AtomicU8::new(0);

/// The last output of a process that the watchdog ends.
pub struct Farewell {
    /// The exit code.
    pub code: u8,
    /// Prints it without allocating. If the command has printed its own status by then, this prints
    /// nothing and returns the exit code of that status.
    pub say: Box<dyn FnOnce() -> Option<u8> + Send>,
}

/// The means to end the process.
pub struct Ending {
    backstop: Thread,
    is_begun: Arc<AtomicBool>,
}

impl Ending {
    /// Starts the backstop now, since no thread may be able to start when it is needed.
    pub fn start(code_after_abort: u8, memory_limit: Option<u64>) -> Result<Ending> {
        EXIT_CODE.store(code_after_abort, Ordering::SeqCst);
        let is_begun = Arc::new(AtomicBool::new(false));
        let is_due = is_begun.clone();
        let backstop = spawn(move || {
            while !is_due.load(Ordering::SeqCst) && !signals::is_aborted() {
                thread::park_timeout(ABORT_PERIOD);
            }
            // The other threads go on allocating, so near the limit only the farewell is waited for.
            let is_overfull = |limit: u64| resident_bytes() > limit + limit / 64;
            let begun = Instant::now();
            while begun.elapsed() < ENDING_TIME
                && !(HAS_SAID_FAREWELL.load(Ordering::SeqCst) && memory_limit.is_some_and(is_overfull))
            {
                thread::sleep(memory::SHORTEST_PAUSE);
            }
            exit(EXIT_CODE.load(Ordering::SeqCst).into())
        })?;
        Ok(Ending { backstop, is_begun })
    }

    /// Ends the process, unless the command is doing so already.
    pub fn end(&self, farewell: Farewell, supervisor: &Supervisor) -> ! {
        be_the_first_to_end();
        EXIT_CODE.store(farewell.code, Ordering::SeqCst);
        self.is_begun.store(true, Ordering::SeqCst);
        self.backstop.unpark();
        let code = (farewell.say)().unwrap_or(farewell.code);
        EXIT_CODE.store(code, Ordering::SeqCst);
        HAS_SAID_FAREWELL.store(true, Ordering::SeqCst);
        supervisor.save();
        supervisor.leftovers.sweep();
        exit(code.into())
    }
}

/// The last call of a command that ends by itself with `code`. It removes what threads that were called
/// off have left, and does not return if the watchdog is ending the process.
pub fn finish(code: u8, supervisor: &Supervisor) {
    be_the_first_to_end();
    EXIT_CODE.store(code, Ordering::SeqCst);
    supervisor.leftovers.sweep();
    supervisor.folders.lock().clear();
}

fn be_the_first_to_end() {
    if IS_ENDING.swap(true, Ordering::SeqCst) {
        loop {
            thread::park();
        }
    }
}

/// Starts a thread and waits until it runs, since its start-up may itself run out of memory.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<Thread> {
    let (is_running, wait) = mpsc::channel::<()>();
    let started = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        drop(is_running);
        work();
    });
    let thread = started.map_err(Error::no_thread)?.thread().clone();
    let _ = wait.recv();
    Ok(thread)
}
