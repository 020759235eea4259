//! An independent checker for qgt certificates.
#![forbid(unsafe_code)]

mod rejection;
mod report;
mod subject;

use std::io::Read;

pub use rejection::{Reason, Rejection};
pub use report::{Conclusion, Report, Statement, StepCounts};
pub use subject::{Part, Subject};

/// Checks a whole certificate, plain or compressed, on the ambient rayon pool.
///
/// `stop` is polled often. Once it returns true, the result is a rejection for which
/// [`Rejection::is_stopped`] holds.
pub fn verify(_reader: impl Read, _stop: &(dyn Fn() -> bool + Sync)) -> Result<Report, Rejection> {
    Err(Rejection { line: None, step: None, reason: Reason::Unreadable("this build has no rules".into()) })
}
