//! What a command prints when a limit, a signal or a panic ends it before it has a report of its own.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::{self, IsTerminal};
use std::panic;

use indicatif::HumanBytes;

use super::watchdog::{self, Farewell};
use super::{Options, Report, console};
use crate::error::{Error, Exit, Result};
use crate::run;

/// What a command writes on standard output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Printing {
    /// Lines that a status line may follow.
    Report,
    /// A table, which takes no status line.
    Csv,
    /// One object.
    Json,
}

/// How this command line wants to hear of a stop.
#[derive(Clone, Copy)]
pub struct Stopping {
    pub printing: Printing,
    /// Whether `UNKNOWN` is exit 0 with `--sat-exit-codes`. For any other command, 0 means that it is done.
    pub is_deciding: bool,
    pub sat_exit_codes: bool,
}

impl Stopping {
    /// Runs the command under the watchdog, reports its error if it has one, and returns the exit code.
    pub fn supervise(self, options: &Options, command: impl FnOnce() -> Result<Exit>) -> u8 {
        locate_panics();
        let is_default = options.memory_limit.is_none();
        let outcome = watchdog::start(options.for_run(), move |cause| self.farewell(cause, is_default))
            .and_then(|()| run::catching(command));
        let code = match outcome {
            Ok(exit) => {
                cgroup_warning(is_default).into_iter().for_each(console::warn);
                exit.code(self.sat_exit_codes)
            }
            Err(error) => {
                let Farewell { code, say } = self.farewell(error, is_default);
                say();
                code
            }
        };
        watchdog::finish(code, &options.supervisor);
        code
    }

    /// The error on standard error, and for a limit `UNKNOWN` where the report would have been.
    fn farewell(self, cause: Error, has_default_limit: bool) -> Farewell {
        // A progress display may still be on the terminal's last line.
        let clear_line = if io::stderr().is_terminal() { "\r\x1b[K" } else { "" };
        let mut remark = format!("{clear_line}error: {cause}\n");
        remark.extend(cgroup_warning(has_default_limit).map(|warning| format!("warning: {warning}\n")));
        let (mut exit, mut output) = (cause.exit(), String::new());
        if exit == Exit::Stopped {
            let report = Report::unknown(cause);
            let text =
                if self.printing == Printing::Json { report.json().to_string() } else { report.to_string() };
            *(if self.printing == Printing::Csv { &mut remark } else { &mut output }) += &format!("{text}\n");
            if self.is_deciding {
                exit = report.exit;
            }
        }
        let say = move || Some(console::close(&remark, &output, exit)?.code(self.sat_exit_codes));
        Farewell { code: exit.code(self.sat_exit_codes), say: Box::new(say) }
    }
}

/// Says where a memory limit came from that the user did not set, once it has stopped some work.
fn cgroup_warning(has_default_limit: bool) -> Option<String> {
    let limit =
        HumanBytes(watchdog::CGROUP_LIMIT.filter(|_| has_default_limit && watchdog::has_filled_memory())?);
    Some(format!(
        "the memory limit is nine tenths of the {limit} that the cgroup of this process allows; ask for more, as \
         with --mem in Slurm or --memory in Docker"
    ))
}

/// Replaces Rust's report of a panic by one line with its place. Whoever catches it reports the error.
fn locate_panics() {
    panic::set_hook(Box::new(|info| {
        if let Some(place) = info.location() {
            let message = run::message_of(info.payload());
            console::remark(format_args!("internal error at {place}: {message}"));
            let backtrace = Backtrace::capture();
            if backtrace.status() == BacktraceStatus::Captured {
                console::remark(backtrace);
            }
        }
    }));
}
