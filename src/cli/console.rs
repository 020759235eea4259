//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Exit, Result};

/// What the watchdog has to know of standard output before it adds a status line. It changes only under the
/// lock of standard output, but can be read while a write is stalled.
static PRINTED: Mutex<Printed> = Mutex::new(Printed { is_mid_line: false, status: None, is_closed: false });

/// Whether [`extend_list`] has begun the JSON object of the report. It changes only under the same lock.
static IS_IN_LIST: AtomicBool = AtomicBool::new(false);

struct Printed {
    is_mid_line: bool,
    /// The exit of the report that was printed last, if nothing has followed it.
    status: Option<Exit>,
    /// Whether [`close`] has had the last word.
    is_closed: bool,
}

/// Standard output, locked for one write at a time so that [`close`] can come between two.
struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = io::stdout().lock();
        if printed().is_closed {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if let Some(&last) = bytes.last() {
            *printed() = Printed { is_mid_line: last != b'\n', status: None, is_closed: false };
        }
        out.write_all(bytes).and_then(|()| out.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn printed() -> MutexGuard<'static, Printed> {
    PRINTED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write` on buffered standard output. A closed pipe ends it early and is not an error, so the
/// command still exits with its own code.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Stdout);
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::failure(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Prints `text` and a line break.
pub fn line(text: impl Display) -> Result<()> {
    stream(|out| writeln!(out, "{text}"))
}

/// Prints more elements, with commas between them, of the list `field`. The list starts the JSON object of the
/// report. Whichever report comes, from the command or from the watchdog, completes that object.
pub fn extend_list(field: &str, elements: &str) -> Result<()> {
    let _whole = io::stdout().lock();
    stream(|out| match IS_IN_LIST.swap(true, Ordering::Relaxed) {
        false => write!(out, "{{\"{field}\":[{elements}"),
        true if elements.is_empty() => Ok(()),
        true => write!(out, ",{elements}"),
    })
}

/// The two pieces to print for a report, so that it completes any list that was begun.
fn after_list(report: &str) -> Option<[&str; 2]> {
    let pieces = report.strip_prefix('{').map_or(["]}\n", report], |fields| ["],", fields]);
    IS_IN_LIST.swap(false, Ordering::Relaxed).then_some(pieces)
}

/// Prints a report that ends in a status. A limit that passes after this changes neither it nor `exit`.
pub fn conclude(report: impl Display, exit: Exit) -> Result<()> {
    let report = report.to_string();
    let _whole = io::stdout().lock();
    let [start, report] = after_list(&report).unwrap_or(["", &report]);
    line(format_args!("{start}{report}"))?;
    printed().status.get_or_insert(exit);
    Ok(())
}

/// Prints the last words of the process, without allocating: `remark` on standard error, and then `report`.
/// If that would be a second status, it prints nothing and returns the exit of the first.
pub fn close(remark: &str, report: &str, exit: Exit) -> Option<Exit> {
    let earlier = || printed().status.filter(|_| !report.is_empty());
    if earlier().is_none() {
        let _ = io::stderr().write_all(remark.as_bytes());
    }
    let mut out = io::stdout().lock();
    if let Some(earlier) = earlier() {
        return Some(earlier);
    }
    let line_break = if printed().is_mid_line && !report.is_empty() { "\n" } else { "" };
    let [start, report] = after_list(report).unwrap_or([line_break, report]);
    *printed() = Printed { is_mid_line: false, status: Some(exit), is_closed: true };
    let _ = write!(out, "{start}{report}");
    None
}

/// Prints a line on standard error.
pub fn remark(text: impl Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// Prints a warning on standard error.
pub fn warn(text: impl Display) {
    remark(format_args!("warning: {text}"));
}
