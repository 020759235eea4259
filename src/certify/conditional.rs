//! Certificates that keep their givens open, as those of jobs do. None yields a verdict until it is linked.

use std::path::Path;
use std::time::{Duration, Instant};

use qgt_engine::control::Control;
use qgt_engine::proof::{Certificate, Ledger};
use qgt_verifier::{Conclusion, ValidFile};

use super::certified::check_grace;
use super::claim::{Claim, Proved, are_concluded, as_conclusions};
use super::links::{self, Member};
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::run::Run;

/// A certificate of this run that the verifier has accepted on the assumption that its givens hold.
pub struct Conditional {
    /// What the verifier read.
    pub bytes: Vec<u8>,
    /// The number of steps.
    pub steps: usize,
    /// The hypotheses.
    pub givens: Vec<Claim>,
    /// How long the verifier took.
    pub verify_time: Duration,
    valid: ValidFile,
}

impl Conditional {
    /// Checks the bytes that a file at `path` would have, and writes nothing. `is_asked` says whether what
    /// the verifier concluded is what was meant.
    pub fn check(
        run: &Run,
        certificate: Certificate,
        path: Option<&Path>,
        is_asked: impl Fn(&[Conclusion]) -> bool,
    ) -> Result<Conditional> {
        let bytes = certificate::to_bytes(&certificate, path).map_err(Error::failure)?;
        Conditional::of_bytes(run, certificate, bytes, is_asked)
    }

    /// The same for a certificate whose `bytes` are at hand.
    pub(super) fn of_bytes(
        run: &Run,
        certificate: Certificate,
        bytes: Vec<u8>,
        is_asked: impl Fn(&[Conclusion]) -> bool,
    ) -> Result<Conditional> {
        *run.engine.control().progress.task.lock() = "verifying".to_owned();
        let givens = certificate.steps.iter().filter(|step| step.is_given()).filter_map(Claim::of).collect();
        let steps = certificate.steps.len();
        drop(certificate);

        let started = Instant::now();
        let valid = qgt_verifier::check(&bytes[..], &|| check_grace(run).is_err()).map_err(|rejection| {
            match check_grace(run) {
                Err(stop) if rejection.is_stopped() => stop.into(),
                _ => Error::Rejected(rejection.to_string()),
            }
        })?;
        if !is_asked(&valid.conditional_report().conclusions) {
            return Err(Error::Rejected("it proves something other than what was asked".into()));
        }
        Ok(Conditional { bytes, steps, givens, verify_time: started.elapsed(), valid })
    }

    /// Checks that each step proves its claim, in a certificate that offers them all.
    pub fn of_claims(run: &Run, claims: &[Proved], path: Option<&Path>) -> Result<Conditional> {
        let ledger = run.engine.ledger();
        let claims = Vec::from_iter(claims.iter().map(|claim| offered(ledger, claim.clone())));
        let certificate = ledger.certificate(as_conclusions(&claims));
        Conditional::check(run, certificate, path, |verified| are_concluded(&claims, verified))
    }

    /// What follows if the givens hold.
    pub fn conclusions(&self) -> &[Conclusion] {
        &self.valid.conditional_report().conclusions
    }

    /// What the verifier made of it.
    pub(super) fn file(&self) -> &ValidFile {
        &self.valid
    }

    /// Has the verifier discharge the givens by these files. If it does, the conclusions are proved.
    pub fn link(&self, mut files: Vec<Member>, control: &Control) -> Result<()> {
        files
            .insert(0, Member { name: "this run's certificate".to_owned(), checked: Ok(self.valid.clone()) });
        links::link(&files, control).remove(0).map(drop)
    }
}

/// The claim with a step that has exactly its statement and is no given, so that a file can offer it.
pub fn offered(ledger: &Ledger, (claim, id): Proved) -> Proved {
    let step = ledger.get(id);
    let is_offered = !step.is_given() && Claim::of(step).as_ref() == Some(&claim);
    let id = if is_offered { id } else { ledger.push(claim.drawn_from(id)) };
    (claim, id)
}
