//! One question in one call, with text in and text out.

use std::io::Read;
use std::time::Duration;

use qgt_engine::control::Control;

use super::error::{Error, Result};
use super::prover::Prover;
use crate::certify;
use crate::run::RunOptions;

/// Bounds on the work of [`solve`], whose example sets them all. The default is every core, and no limit.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    threads: Option<u16>,
    time: Option<Duration>,
    memory: Option<u64>,
}

impl Limits {
    /// Works on this many threads; one is deterministic.
    pub fn threads(self, threads: u16) -> Limits {
        Limits { threads: Some(threads), ..self }
    }

    /// Gives up within two seconds after this time.
    pub fn time(self, limit: Duration) -> Limits {
        Limits { time: Some(limit), ..self }
    }

    /// Evicts caches to keep the resident memory of the whole process under this many bytes.
    pub fn memory(self, bytes: u64) -> Limits {
        Limits { memory: Some(bytes), ..self }
    }
}

/// An answer that the independent verifier has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether the tests suffice.
    pub solvable: bool,
    /// The proof, as the text of a certificate file.
    pub certificate: String,
}

/// Decides whether `tests` tests can find the defective pair in `state`, which is written as a
/// [`State`](crate::State) is. For more than one question, a [`Prover`] is faster.
///
/// ```
/// let limits = qgt::Limits::default().threads(1).time(std::time::Duration::from_secs(600)).memory(1 << 32);
/// assert!(qgt::solve("K13", 5, &limits)?.solvable);
/// # Ok::<(), qgt::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Input`] for a bad state or budget, and [`Error::Unknown`] at one of the `limits`.
pub fn solve(state: &str, tests: u32, limits: &Limits) -> Result<Answer> {
    let &Limits { threads, time: time_limit, memory: memory_limit } = limits;
    let options = RunOptions { threads, time_limit, memory_limit, ..RunOptions::default() };
    let outcome = Prover::in_process(options.with_own_threads()?, None)?.solve(&state.parse()?, tests)?;
    match (outcome.solvable(), outcome.certificate) {
        (Some(solvable), Some(certificate)) => Ok(Answer { solvable, certificate: certificate.text()? }),
        _ => Err(Error::Unknown(outcome.reason.unwrap_or_default())),
    }
}

/// Checks a certificate, plain or compressed, on rayon's ambient pool, and returns a sentence for each of its
/// conclusions. The `qgt-verifier` crate gives them as typed values, and [`Prover::verify`] links many files.
///
/// ```
/// let answer = qgt::solve("K14", 5, &qgt::Limits::default())?;
/// assert_eq!(qgt::verify(answer.certificate.as_bytes())?, ["K14 is not solvable in 5 tests"]);
/// # Ok::<(), qgt::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotVerified`], with the step and the reason, for anything but a complete proof.
pub fn verify(certificate: impl Read) -> Result<Vec<String>> {
    let checked = certify::check("the certificate", certificate, &Control::default())?;
    Ok(checked.conclusions.iter().map(ToString::to_string).collect())
}
