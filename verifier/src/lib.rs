//! An independent checker for qgt certificates, written from `docs/certificates.md`.
//!
//! ```
//! let certificate = "qgt-certificate 1\n1 no 1 3:1 stars\nclaim 1\nend 2\n";
//! let report = qgt_verifier::verify(certificate.as_bytes(), &|| false)?;
//! assert_eq!(report.conclusions[0].to_string(), "3:1 is not solvable in 1 test");
//! # Ok::<(), qgt_verifier::Rejection>(())
//! ```
//!
//! A check has four stages. `read` parses the text into a `Certificate`. `rules` checks each step, apart from
//! the arithmetic of price functions. `levels` does that arithmetic, with `prices` and `cuts`. `conclusions`
//! draws what follows from the steps. A `good` record has a share in each stage, which `good` holds. What is kept
//! is a [`ValidFile`], which [`link()`] joins with others.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod certificate;
mod conclusions;
mod cuts;
mod good;
mod levels;
mod link;
mod model;
mod prices;
mod read;
mod rejection;
mod report;
mod rules;
mod session;
mod sizes;
mod subject;
mod valid;

use std::io::Read;

pub use link::{Cause, Complete, Undischarged, link};
pub use rejection::{Reason, Rejection};
pub use report::{Conclusion, FirstTest, Report, Statement, StepCounts, TestClass};
pub use session::Session;
pub use subject::{Part, Subject};
pub use valid::{Given, ValidFile};

/// Checks a certificate that stands alone, plain or compressed, on the ambient rayon pool. One with a `given`
/// step is rejected with [`Reason::Undischarged`].
///
/// `stop` is polled often. Once it returns true, the result is a rejection for which
/// [`Rejection::is_stopped`] holds.
pub fn verify(reader: impl Read, stop: &(dyn Fn() -> bool + Sync)) -> Result<Report, Rejection> {
    let file = check(reader, stop)?;
    link(&[&file], stop)?.remove(0)?;
    Ok(file.report)
}

/// Checks a certificate as [`verify`] does, but assumes its givens. Its records are freed before this returns.
pub fn check(reader: impl Read, stop: &(dyn Fn() -> bool + Sync)) -> Result<ValidFile, Rejection> {
    check_records(Box::new(reader), rejection::Stop(stop))
}

fn check_records(reader: Box<dyn Read + '_>, stop: rejection::Stop) -> Result<ValidFile, Rejection> {
    let certificate = read::parse(reader, stop)?;
    let conclusions = check_from(1, &certificate, &mut levels::Levels::new(0), stop)?;
    Ok(ValidFile::new(certificate, conclusions))
}

/// Checks the steps from `first` on, and draws the conclusions. This is the whole check, of a file and of a chunk
/// of a [`Session`]. Each step is checked on the assumption that the earlier ones hold, so their order is free.
fn check_from(
    first: certificate::Id,
    certificate: &certificate::Certificate,
    levels: &mut levels::Levels,
    stop: rejection::Stop,
) -> Result<Vec<Conclusion>, Rejection> {
    let ids = Vec::from_iter(first..certificate.ids().end);
    certificate.check_all(&ids, stop, |id| rules::check(certificate, id, stop))?;
    certificate.check_lists(stop, |budget, list| good::check_form(certificate, budget, list, stop))?;
    levels.check_refutations(certificate, &ids, stop)?;
    conclusions::draw(certificate, stop)
}
