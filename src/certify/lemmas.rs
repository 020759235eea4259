//! `--lemmas`: earlier results, brought into the ledger.
//!
//! A small file is verified at once and copied whole, so that the search has its price functions too.
//! Of any other file only the statements enter, as givens, and `cones` later fetches the proofs of those used.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qgt_engine::control::Control;
use qgt_engine::proof::{Certificate, Ledger, Step, StepId};

use super::load;
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::text;
use crate::run::{LemmaFiles, Lemmas, RunOptions, givens_of};
use crate::statements::Outline;

/// A file of at most this many bytes takes about as long to verify as the levels below a question to derive.
const LARGEST_COPIED_FILE: u64 = 1 << 20;

/// Fills the ledger from the lemmas of `options`. It may hold the steps of a store.
pub fn import(options: &RunOptions, ledger: &Ledger, control: &Control) -> Result<Lemmas> {
    let stored_givens: Vec<_> = givens_of(ledger).filter(|_| !options.open_givens).collect();
    let may_copy = !options.cite_lemmas && stored_givens.is_empty();
    let (mut indexed, mut lemmas) = (Vec::new(), Lemmas::default());
    for path in &options.lemmas {
        if path.is_dir() {
            indexed.extend(certificate::files_under(path)?);
        } else if !is_rereadable(path) || may_copy && is_worth_copying(path, options)? {
            lemmas.steps += copy(path, ledger, control)?;
            lemmas.files += 1;
        } else {
            indexed.push(path.clone());
        }
    }
    if indexed.is_empty() && stored_givens.is_empty() {
        return Ok(lemmas);
    }

    *control.progress.task.lock() = "indexing the lemmas".to_owned();
    let library = index(&indexed, options, control)?;
    if let Some(given) = stored_givens.iter().find(|given| library.proof_of(given, usize::MAX).is_none()) {
        return Err(Error::input(format!(
            "the store rests on the lemma that {given}; pass the same --lemmas as when it was filled"
        )));
    }
    library.give_to(ledger);
    lemmas.steps += library.steps;
    lemmas.files += library.paths.len();
    Ok(Lemmas { library: Arc::new(library), ..lemmas })
}

/// Indexes the files. One that was named must be usable; one that was found in a folder may be left out.
fn index(indexed: &[PathBuf], options: &RunOptions, control: &Control) -> Result<LemmaFiles> {
    let mut library = LemmaFiles::index(indexed, control)?;
    if !library.left_out.is_empty() {
        // The files that were copied may hold what is missing.
        let copied = options.lemmas.iter().filter(|path| is_rereadable(path) && !indexed.contains(path));
        library = LemmaFiles::index(&Vec::from_iter(indexed.iter().chain(copied).cloned()), control)?;
    }
    for (path, given) in &library.left_out {
        let fault = format!("no other lemma file proves its given that {given}");
        if options.lemmas.contains(path) {
            return Err(Error::NotVerified(format!("{} is not verified: {fault}", path.display())));
        }
        options.warn(&format!("{} is left out of the lemmas: {fault}", path.display()));
    }
    Ok(library)
}

/// Standard input and pipes can be read only once.
fn is_rereadable(path: &Path) -> bool {
    path != Path::new("-") && path.is_file()
}

/// Whether a file stands alone and is small. Any size will do for a store, which then needs no other file.
fn is_worth_copying(path: &Path, options: &RunOptions) -> Result<bool> {
    let size = path.metadata().map_err(|error| Error::reading(path, error))?.len();
    if size > LARGEST_COPIED_FILE && options.store.is_none() {
        return Ok(false);
    }
    // A file that cannot be skimmed goes to the verifier, which says best what is wrong with it.
    Ok(Outline::of_certificate(path, &text::read_bytes(path)?)
        .map_or(true, |outline| outline.givens.is_empty()))
}

/// Verifies a file and copies its steps. Returns their number.
fn copy(path: &Path, ledger: &Ledger, control: &Control) -> Result<usize> {
    *control.progress.task.lock() = format!("verifying {}", path.display());
    let certificate = load(path, control)?;
    if !holds_copy(ledger, &certificate) {
        ledger.import(&certificate);
    }
    Ok(certificate.steps.len())
}

/// An earlier run may have left the same lemmas in the store, which should not grow with every resumption.
fn holds_copy(ledger: &Ledger, Certificate { steps, .. }: &Certificate) -> bool {
    let is_at = |start: u32, (step, index): (&Step, u32)| {
        let mut moved = step.clone();
        moved.citations_mut().into_iter().for_each(|id| id.0 += start);
        moved == *ledger.get(StepId(start + index))
    };
    let Some(last_start) = ledger.len().checked_sub(steps.len()) else { return false };
    (0..=last_start as u32).any(|start| steps.iter().zip(0..).all(|step| is_at(start, step)))
}
