//! What has been proved before a question is put: by the store, by lemmas, and by the certificates that are
//! built into the program.
//!
//! None of it is believed. A built-in proof is copied into the ledger when it is used, so that the verifier
//! checks it with the rest of the answer, and neither a store nor a certificate depends on this program.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use qgt_engine::control::{Control, Stop};
use qgt_engine::model::Budget;
use qgt_engine::model::words;
use qgt_engine::proof::{Certificate, Conclusion, Ledger, StepId, Subject};
use rustc_hash::FxHashSet;

use super::tuning::compose::SEARCHED;
use crate::certify::Claim;
use crate::certify::cones::{cones, splice};
use crate::error::Error;
use crate::run::{BuiltIn, Copied, LemmaFiles, RunOptions};
use crate::statements::{Statements, is_tabulated};

/// Pairs each path under the repository's root with the bytes of that file.
macro_rules! embedded {
    ($($path:literal),* $(,)?) => { &[$(($path, include_bytes!(concat!("../../", $path)))),*] };
}

/// The certificates that are small and say something that takes time to find. `include` in `Cargo.toml`
/// lists them too.
const BUILT_IN: &[(&str, &[u8])] = embedded![
    "certs/frontier-7.cert.zst",
    "certs/frontier-8.cert.zst",
    "certs/frontier-10-thin.cert.zst",
    "certs/frontier-11-thin.cert.zst",
    "certs/threshold-10.cert.zst",
    "certs/clique-328.cert.zst",
    "certs/clique-329.cert.zst",
    "certs/clique-331.cert.zst",
    "certs/clique-561.cert.zst",
    "certs/clique-569.cert.zst",
    "certs/clique-957.cert.zst",
];

/// Whether the certificate with this path in the repository is built in.
pub fn is_built_in(path: &Path) -> bool {
    BUILT_IN.iter().any(|(built_in, _)| Path::new(built_in) == path)
}

impl BuiltIn {
    /// Reads the statements of the built-in certificates, once, if the options allow it and the subject is so
    /// large that they may save time.
    pub(super) fn offer_for(
        &mut self,
        subject: &Subject,
        options: &RunOptions,
        control: &Control,
    ) -> Result<(), Stop> {
        // With fewer pairs, a search takes less time than reading the certificates.
        if options.built_in && subject.mass() > words(SEARCHED - 1) && self.files.paths.is_empty() {
            self.files =
                options.on_verifiers(|| LemmaFiles::of_embedded(BUILT_IN, control)).map_err(as_stop)?;
        }
        Ok(())
    }
}

/// The statements of a ledger that are worth going through for each question. The engine has an index for
/// the others, and is always asked about so few tests.
pub fn statements_of(ledger: &Ledger) -> Statements<StepId> {
    Statements::of_ledger(ledger, |subject, budget| {
        is_tabulated(subject) || matches!(subject, Subject::Parts(_)) && budget > SEARCHED
    })
}

/// Statements that need no search.
pub struct PriorProofs<'a> {
    ledger: Arc<Ledger>,
    in_ledger: &'a Statements<StepId>,
    built_in: &'a mut BuiltIn,
}

impl<'a> PriorProofs<'a> {
    /// These statements, whose steps are in `ledger`, and those of `built_in`.
    pub fn new(
        ledger: &Arc<Ledger>,
        in_ledger: &'a Statements<StepId>,
        built_in: &'a mut BuiltIn,
    ) -> PriorProofs<'a> {
        PriorProofs { ledger: ledger.clone(), in_ledger, built_in }
    }

    /// Every statement.
    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.in_ledger.claims().chain(self.built_in.files.offers.claims())
    }

    /// The lowest budget in which `subject` is known to be solvable, or the highest in which it is known not to be.
    pub fn best_budget(&self, subject: &Subject, solvable: bool) -> Option<Budget> {
        let built_in = self.built_in.files.offers.budgets_deciding(subject, solvable);
        let budgets = self.in_ledger.budgets_deciding(subject, solvable).chain(built_in);
        if solvable { budgets.min() } else { budgets.max() }
    }

    /// A step with exactly this claim, if a statement implies it.
    ///
    /// Of several, the one with the fewest tests is used, and then the one closest in size: that is the
    /// shortest strategy, or the refutation that is likely to be quickest to check.
    pub fn prove(&mut self, claim: &Claim) -> Result<Option<StepId>, Stop> {
        let distance = |known: &Claim| (known.budget, known.subject.mass().abs_diff(claim.subject.mass()));
        let in_ledger = self.in_ledger.implying(claim);
        let step = if let Some((_, &step)) = in_ledger.min_by_key(|(known, _)| distance(known)) {
            step
        } else {
            let offers = self.built_in.files.offers.implying(claim).map(|(offer, _)| offer);
            let Some(offer) = offers.min_by_key(|offer| distance(offer)).cloned() else { return Ok(None) };
            self.copy(offer).map_err(as_stop)?
        };
        Ok(Some(claim.restated(&self.ledger, step)))
    }

    /// Copies what a built-in statement rests on, and no more.
    fn copy(&mut self, offer: Claim) -> Result<StepId, Error> {
        if let Some(copied) = self.built_in.copied.get(&offer) {
            return Ok(copied.root);
        }
        let conclusions = vec![Conclusion::Claim(StepId(0))];
        let request = Certificate { steps: vec![offer.given()], conclusions, ..Certificate::default() };
        let cones = cones(&request, &self.built_in.files)?;
        let files = cones.iter().map(|cone| cone.path.display().to_string()).collect();
        let start = self.ledger.len();
        let root = copy_proof(&self.ledger, splice(request, &cones, &self.built_in.files)?);
        self.built_in.copied.insert(offer, Copied { root, steps: start..self.ledger.len(), files });
        Ok(root)
    }

    /// The built-in certificates that these steps rest on.
    pub fn built_in_under(&self, steps: impl IntoIterator<Item = StepId>) -> BTreeSet<String> {
        let (mut files, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut pending = if self.built_in.copied.is_empty() { Vec::new() } else { Vec::from_iter(steps) };
        while let Some(step) = pending.pop() {
            match self.built_in.copied.values().find(|copied| copied.steps.contains(&step.index())) {
                Some(copied) => files.extend(copied.files.iter().cloned()),
                None => pending
                    .extend(self.ledger.get(step).citations().into_iter().filter(|&id| seen.insert(id))),
            }
        }
        files
    }
}

impl Claim {
    /// A step with exactly this claim, from a step that implies it.
    pub(super) fn restated(&self, ledger: &Ledger, step: StepId) -> StepId {
        let is_exact = Claim::of(ledger.get(step)).as_ref() == Some(self);
        if is_exact { step } else { ledger.push(self.drawn_from(step)) }
    }
}

/// Copies a certificate of one claim into a ledger, and returns the step that is claimed.
pub fn copy_proof(ledger: &Ledger, proof: Certificate) -> StepId {
    ledger.import(&proof)[proof.conclusions[0].citations()[0].index()]
}

/// A built-in file that cannot be read is a fault of the program.
fn as_stop(error: Error) -> Stop {
    match error {
        Error::Stopped(stop) => stop,
        other => Stop::Failed(format!("a built-in certificate is damaged: {other}")),
    }
}
