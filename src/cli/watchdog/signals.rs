//! Signals that ask the process to stop, and the abort with which Rust answers a failed allocation.
//!
//! Where a handler cannot be installed, its signal keeps the default effect.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use indicatif::HumanBytes;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::error::Error;

static ABORTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the signals that ask for a stop only set this flag.
pub fn catch(is_signalled: &Arc<AtomicBool>) {
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, is_signalled.clone());
    }
    LazyLock::force(&ABORTED);
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGXCPU, SIGXFSZ};
        // A handler would undo `nohup`, so SIGHUP gets one only if it is known not to be ignored.
        let ignored = qgt_engine::control::status_number("/proc/self/status", "SigIgn:", 16);
        if ignored.is_some_and(|mask| mask & (1 << (SIGHUP - 1)) == 0) {
            let _ = flag::register(SIGHUP, is_signalled.clone());
        }
        let _ = flag::register(SIGXCPU, is_signalled.clone());
        // With a handler, a write past `ulimit -f` fails like any other, and does not kill the process.
        let _ = flag::register(SIGXFSZ, Arc::default());
    }
}

/// Whether a thread has aborted, and is being held.
pub fn is_aborted() -> bool {
    ABORTED.load(Ordering::SeqCst)
}

/// From now on a thread that aborts is held where it is, so that the watchdog can end the process.
///
/// Stable Rust has no hook for a failed allocation: it raises SIGABRT, and dies as soon as the handler
/// returns. So the handler must not return, and without `unsafe` it can only set flags and write to
/// pipes. It therefore writes to a pipe that is full and that nobody reads.
pub fn hold_aborts() {
    #[cfg(unix)]
    let _ = (|| -> std::io::Result<()> {
        use rustix::io::ioctl_fionbio as set_nonblocking;
        use signal_hook::consts::SIGABRT;
        use std::io::Write;

        let (reader, mut writer) = std::io::pipe()?;
        flag::register(SIGABRT, ABORTED.clone())?;
        signal_hook::low_level::pipe::register(SIGABRT, writer.try_clone()?)?;
        set_nonblocking(&writer, true)?;
        while writer.write(&[0; 4096]).is_ok() {}
        while writer.write(&[0]).is_ok() {}
        // Both handles share this setting, which `register` had turned on.
        set_nonblocking(&writer, false)?;
        // With the reader closed, a write would fail and not wait.
        std::mem::forget(reader);
        Ok(())
    })();
}

/// What an abort of this process would mean.
pub fn cause_of_abort() -> Error {
    match system_memory_limit() {
        Some((bytes, flag)) => Error::OutOfMemory(format!(
            "the system allows this process {} (ulimit {flag}), and address space counts whether it is \
             used or not; raise that, or use --memory-limit in its place",
            HumanBytes(bytes)
        )),
        None => Error::failure(
            "qgt was aborted. If an allocation failed, the system is out of memory, and --memory-limit \
             would have stopped the run in time. Otherwise this is an internal error, and a bug in qgt",
        ),
    }
}

/// The tighter of the two limits at which the system refuses memory, with its flag of `ulimit`.
fn system_memory_limit() -> Option<(u64, &'static str)> {
    #[cfg(unix)]
    return [(rlimit::Resource::AS, "-v"), (rlimit::Resource::DATA, "-d")]
        .into_iter()
        .filter_map(|(resource, flag)| Some((resource.get().ok()?.0, flag)))
        .filter(|&(bytes, _)| bytes != rlimit::INFINITY)
        .min();
    #[cfg(not(unix))]
    None
}
