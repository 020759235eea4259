//! Fetching the proofs of a certificate's givens from the files of a library.
//!
//! The *cone* of some steps is the certificate that holds just what they rest on. Nothing here is trusted:
//! the verifier sees the cones, or the one certificate that they are spliced into.

use std::collections::BTreeSet;
use std::path::PathBuf;

use qgt_engine::proof::{Certificate, Conclusion, Ledger, Step, StepId};
use qgt_verifier::Rejection;
use rustc_hash::FxHashMap;

use super::Claim;
use crate::error::{Error, Result};
use crate::formats::{certificate, text};
use crate::run::LemmaFiles;
use crate::statements::unreadable;

/// What is needed of one file.
pub struct Cone {
    /// The file.
    pub path: PathBuf,
    /// It claims the steps that are needed, and may have givens of its own.
    pub certificate: Certificate,
    /// The file's place in the library.
    file: usize,
    /// The file's own numbers for the steps claimed, in order.
    roots: Vec<StepId>,
}

/// The cones that prove the givens of `certificate`, each after those that it rests on.
pub fn cones(certificate: &Certificate, library: &LemmaFiles) -> Result<Vec<Cone>> {
    let mut needed = vec![BTreeSet::new(); library.paths.len()];
    note_givens(certificate, library, &mut needed)?;
    let mut cones = Vec::new();
    // A file rests only on earlier ones, so by the time that it is read all that is needed of it is known.
    while let Some(roots) = needed.pop() {
        if roots.is_empty() {
            continue;
        }
        let (file, roots) = (needed.len(), Vec::from_iter(roots));
        let path = library.paths[file].clone();
        let whole = certificate::read(&library.bytes(&path)?).map_err(|cause| unreadable(&path, &cause))?;
        if roots.iter().any(|root: &StepId| root.index() >= whole.steps.len()) {
            return Err(unreadable(&path, "it has changed during the run"));
        }
        let ledger = Ledger::default();
        whole.steps.into_iter().for_each(|step| _ = ledger.push(step));
        let cone = ledger.certificate(roots.iter().copied().map(Conclusion::Claim).collect());
        note_givens(&cone, library, &mut needed)?;
        cones.push(Cone { path, certificate: cone, file, roots });
    }
    cones.reverse();
    Ok(cones)
}

/// Adds the source of each given to `needed`, which has an entry for each file that may be used.
fn note_givens(
    certificate: &Certificate,
    library: &LemmaFiles,
    needed: &mut [BTreeSet<StepId>],
) -> Result<()> {
    for given in certificate.steps.iter().filter(|step| step.is_given()).filter_map(Claim::of) {
        let (file, step) = source_of(&given, library, needed.len())?;
        needed[file].insert(step);
    }
    Ok(())
}

fn source_of(given: &Claim, library: &LemmaFiles, files: usize) -> Result<(usize, StepId)> {
    let missing = || Error::NotVerified(format!("no lemma file proves that {given}"));
    library.proof_of(given, files).ok_or_else(missing)
}

/// The same certificate with a proof in place of each given. `cones` are those of this certificate.
pub fn splice(certificate: Certificate, cones: &[Cone], library: &LemmaFiles) -> Result<Certificate> {
    let mut union =
        Union { library, ledger: Ledger::default(), ids: FxHashMap::default(), roots: FxHashMap::default() };
    for Cone { certificate, file, roots, .. } in cones {
        let claims = union.add(certificate.clone(), *file)?;
        let claimed = claims.iter().flat_map(Conclusion::citations);
        union.roots.extend(roots.iter().map(|&root| (*file, root)).zip(claimed));
    }
    let names = certificate.names.clone();
    let conclusions = union.add(certificate, library.paths.len())?;
    Ok(Certificate { names, ..union.ledger.certificate(conclusions) })
}

/// The error for a rejected proof that rests on these cones: it names the first of their files that is false.
pub fn blame(rejection: &Rejection, cones: &[Cone], stop: &(dyn Fn() -> bool + Sync)) -> Error {
    let false_file = cones.iter().find_map(|Cone { path, .. }| {
        let fault = qgt_verifier::check(text::open(path).ok()?, stop).err()?;
        (!fault.is_stopped()).then(|| unreadable(path, &fault.to_string()))
    });
    false_file.unwrap_or_else(|| Error::Rejected(rejection.to_string()))
}

/// A ledger without givens that holds each step once.
struct Union<'a> {
    library: &'a LemmaFiles,
    ledger: Ledger,
    ids: FxHashMap<Step, StepId>,
    /// Where the needed steps of each file have gone.
    roots: FxHashMap<(usize, StepId), StepId>,
}

impl Union<'_> {
    /// Adds a certificate that rests on the first so many files, and returns its conclusions, renumbered.
    fn add(&mut self, certificate: Certificate, files: usize) -> Result<Vec<Conclusion>> {
        let Certificate { steps, mut conclusions, .. } = certificate;
        let mut ids: Vec<StepId> = Vec::with_capacity(steps.len());
        for mut step in steps {
            step.citations_mut().into_iter().for_each(|id| *id = ids[id.index()]);
            ids.push(match step.is_given().then(|| Claim::of(&step)).flatten() {
                Some(given) => self.proof_of(&given, files)?,
                None => self.push(step),
            });
        }
        conclusions.iter_mut().flat_map(Conclusion::citations_mut).for_each(|id| *id = ids[id.index()]);
        Ok(conclusions)
    }

    /// A step with exactly the statement of the given.
    fn proof_of(&mut self, given: &Claim, files: usize) -> Result<StepId> {
        let proof = self.roots[&source_of(given, self.library, files)?];
        let is_exact = Claim::of(self.ledger.get(proof)).as_ref() == Some(given);
        Ok(if is_exact { proof } else { self.push(given.drawn_from(proof)) })
    }

    fn push(&mut self, step: Step) -> StepId {
        *self.ids.entry(step).or_insert_with_key(|step| self.ledger.push(step.clone()))
    }
}
