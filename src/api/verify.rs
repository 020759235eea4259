//! Checking and linking files.

use std::path::Path;

use qgt_engine::control::{Control, Stop};
use serde::Serialize;

use super::outcome::Status;
use super::prover::Prover;
use crate::certify::links::{self, Member};
use crate::error::Error;
use crate::formats::{certificate, text};
use crate::run::RunOptions;

/// The answer of [`Prover::verify`]. It serialises to the JSON that `qgt verify` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// `Verified` only if every file is.
    pub status: Status,
    /// What became of each file.
    pub files: Vec<VerifiedFile>,
    /// The gravest reason why a file is not verified.
    #[serde(skip)]
    pub(crate) fault: Option<Error>,
}

/// What the verifier made of one file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VerifiedFile {
    /// Its name.
    pub file: String,
    /// Whether it is a proof, alone or with the other files.
    pub verified: bool,
    /// What it proves.
    pub claims: Vec<String>,
    /// The files that prove what it takes as given.
    pub rests_on: Vec<String>,
    /// Why it is not verified.
    pub reason: Option<String>,
    /// Whether that reason is a limit.
    #[serde(skip)]
    pub(crate) is_stopped: bool,
}

impl Prover {
    /// Checks certificates, folders of them and strategy trees, and links them to each other.
    ///
    /// ```
    /// let checked = qgt::Prover::new(qgt::Options::default())?.verify(&["certs/frontier-5.cert.zst", "README.md"]);
    /// assert_eq!(checked.status, qgt::Status::NotVerified);
    /// assert!(checked.files[0].verified && checked.files[1].reason.is_some());
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn verify(&self, paths: &[impl AsRef<Path> + Sync]) -> Verification {
        self.runner.options.on_verifiers(|| Verification::of(paths, &self.runner.options))
    }
}

impl Verification {
    pub(crate) fn of(paths: &[impl AsRef<Path>], options: &RunOptions) -> Verification {
        let control = options.control();
        let members = Vec::from_iter(paths.iter().flat_map(|path| check(path.as_ref(), &control)));
        let outcomes = links::link(&members, &control);
        let errors = outcomes.iter().filter_map(|outcome| outcome.as_ref().err());
        let fault = errors.min_by_key(|error| error.exit().code(false)).cloned();
        let status = match fault {
            None => Status::Verified,
            Some(Error::Stopped(Stop::MemoryLimit | Stop::Interrupted)) => Status::Unknown,
            Some(_) => Status::NotVerified,
        };
        let files = members.iter().zip(&outcomes).map(|(Member { name, .. }, outcome)| VerifiedFile {
            file: name.clone(),
            verified: outcome.is_ok(),
            claims: outcome
                .iter()
                .flat_map(|file| &file.report.conclusions)
                .map(ToString::to_string)
                .collect(),
            rests_on: outcome.iter().flat_map(|file| &file.rests_on).map(ToString::to_string).collect(),
            reason: outcome.as_ref().err().map(Error::to_string),
            is_stopped: matches!(outcome, Err(Error::Stopped(_))),
        });
        Verification { status, files: files.collect(), fault }
    }
}

/// Checks a file, or each certificate in a folder.
fn check(path: &Path, control: &Control) -> Vec<Member> {
    if !path.is_dir() {
        return vec![Member::check(path, control)];
    }
    match certificate::files_under(path) {
        Ok(files) => files.iter().map(|file| Member::check(file, control)).collect(),
        Err(error) => vec![Member { name: text::name(path), checked: Err(error) }],
    }
}
