//! What every question of a prover returns.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use qgt_engine::control::Stop;
use serde::Serialize;

use super::error::Result;
use super::sat::SatStatistics;
use crate::certify::{Accepted, Bounds};
use crate::error::Error;
use crate::formats::{certificate, output};
use crate::run::{Run, SearchCounts, mechanism_counts};

/// How a question ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Status {
    /// The verifier has accepted a strategy.
    Solvable,
    /// The verifier has accepted a refutation.
    Unsolvable,
    /// The verifier has accepted all that was asked for, which is more than one verdict.
    Verified,
    /// Some file is no proof.
    NotVerified,
    /// The question stays open. That says nothing about its answer.
    Unknown,
}

impl From<Status> for &'static str {
    fn from(status: Status) -> &'static str {
        match status {
            Status::Solvable => "SOLVABLE",
            Status::Unsolvable => "UNSOLVABLE",
            Status::Verified => "VERIFIED",
            Status::NotVerified => "NOT VERIFIED",
            Status::Unknown => "UNKNOWN",
        }
    }
}

/// The end of a question. It dereferences to its `answer`, and serialises to the JSON that the command prints.
///
/// A limit or a cancellation is no error: the status is then `Unknown`, and the answer has what was verified.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// How it ended.
    pub status: Status,
    /// What stopped it, if something did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// What to try next, in the words of the command line.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next: Vec<String>,
    /// What is particular to the question.
    #[serde(flatten)]
    pub answer: T,
    /// The proof of the answer, or of the bounds in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    /// How many more bounds were found than there was time to verify.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unverified_bounds: Option<usize>,
    /// What it cost.
    #[serde(flatten)]
    pub statistics: Statistics,
}

impl<T> Outcome<T> {
    /// The verified verdict, if there is one. The example of [`Prover::solve`](crate::Prover::solve) uses it.
    pub fn solvable(&self) -> Option<bool> {
        matches!(self.status, Status::Solvable | Status::Unsolvable)
            .then_some(self.status == Status::Solvable)
    }

    pub(super) fn open(answer: T) -> Outcome<T> {
        let (reason, next, certificate, unverified_bounds, statistics) = Default::default();
        Outcome { status: Status::Unknown, reason, next, answer, certificate, unverified_bounds, statistics }
    }

    /// Takes in a verdict that the verifier has accepted.
    pub(super) fn decide(&mut self, solvable: bool, proof: impl Into<Accepted>) {
        self.status = if solvable { Status::Solvable } else { Status::Unsolvable };
        self.certificate = Some(Certificate::of(proof));
    }

    pub(super) fn stop(&mut self, reason: impl ToString) {
        (self.status, self.reason) = (Status::Unknown, Some(reason.to_string()));
    }

    /// Takes in the proof of some bounds.
    pub(super) fn keep(&mut self, bounds: Bounds) {
        self.unverified_bounds = Some(bounds.unchecked);
        self.certificate = bounds.certified.map(Certificate::of);
    }

    /// Says how to get further than a run that was stopped.
    pub(super) fn advise_after(&mut self, stop: &Stop, run: &Run) {
        let remedy = match stop {
            Stop::MemoryLimit => "raise --memory-limit",
            Stop::TimeLimit => "raise --time-limit",
            _ => "run the command again",
        };
        self.next.push(match &run.options.store {
            Some(_) => format!("{remedy}; the store has the work so far"),
            None => format!("{remedy}; with --store DIR, a run goes on where the last one stopped"),
        });
    }
}

impl<T> Deref for Outcome<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.answer
    }
}

/// What a question cost, and what it started from.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The wall time, verification included.
    pub seconds: f64,
    /// The work of the search, unless the question was stopped before there was an engine.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<SearchCounts>,
    /// How often each mechanism of the search was used. The keys may change between releases.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub mechanisms: BTreeMap<&'static str, u64>,
    /// The steps in the lemma files, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lemma_steps: Option<usize>,
    #[serde(skip)]
    pub(crate) lemma_files: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) store: Option<StoreCounts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sat: Option<SatStatistics>,
}

/// The steps that came from the store, and those that it has gained since.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct StoreCounts {
    pub reused: usize,
    pub added: usize,
}

impl Statistics {
    pub(super) fn of(run: &Run) -> Statistics {
        let (reused, lemmas) = (run.stored_steps, &run.lemmas);
        let added = run.engine.ledger().len() - reused;
        Statistics {
            search: Some(SearchCounts::of(run.engine.control())),
            mechanisms: mechanism_counts(run.engine.control()),
            lemma_steps: (!run.options.lemmas.is_empty() || lemmas.files > 0).then_some(lemmas.steps),
            lemma_files: lemmas.files,
            store: run.options.store.as_ref().map(|_| StoreCounts { reused, added }),
            ..Statistics::default()
        }
    }
}

/// A proof that the independent verifier has accepted.
///
/// After a prover's first question, the verifier checks only the new steps of a verdict. The text of such a
/// proof is put together when it is first asked for, and is then checked again as a whole file.
///
/// ```
/// let outcome = qgt::Prover::new(qgt::Options::default())?.solve(&"K14".parse()?, 5)?;
/// let certificate = outcome.certificate.expect("a verdict has a proof");
/// assert_eq!(certificate.conclusions(), ["K14 is not solvable in 5 tests"]);
/// assert_eq!(qgt::verify(certificate.text()?.as_bytes())?, certificate.conclusions());
/// # let folder = tempfile::tempdir().unwrap();
/// certificate.save(folder.path().join("k14.cert.zst"))?;
/// # Ok::<(), qgt::Error>(())
/// ```
#[derive(Clone)]
pub struct Certificate(pub(crate) Arc<Accepted>);

impl Certificate {
    fn of(proof: impl Into<Accepted>) -> Certificate {
        Certificate(Arc::new(proof.into()))
    }

    /// What it proves, in the words of the verifier.
    pub fn conclusions(&self) -> Vec<String> {
        self.0.conclusions().iter().map(ToString::to_string).collect()
    }

    /// The text of its file.
    pub fn text(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.bytes(None)?).into_owned())
    }

    /// Writes its file, compressed if the name ends in `.zst`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(output::write_bytes(path.as_ref(), &self.bytes(Some(path.as_ref()))?)?)
    }

    fn bytes(&self, path: Option<&Path>) -> Result<Vec<u8>, Error> {
        certificate::to_bytes(&self.0.whole()?.certificate, path).map_err(Error::failure)
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Certificate").field(&self.conclusions()).finish()
    }
}

impl Serialize for Certificate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.figures().serialize(serializer)
    }
}
