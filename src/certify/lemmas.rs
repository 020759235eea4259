//! `--lemmas`: earlier results, brought into the ledger.
//!
//! A small file is verified at once and copied whole, so that the search has its price functions too.
//! Of any other file only the statements enter, as givens, and `cones` later fetches the proofs of those used.

use std::path::Path;
use std::sync::Arc;

use qgt_engine::control::Control;
use qgt_engine::proof::{Certificate, Ledger, Step, StepId};

use super::load;
use crate::error::{Error, Result};
use crate::formats::text;
use crate::run::{Lemmas, RunOptions, is_rereadable};
use crate::statements::Outline;

/// A file of at most this many bytes takes about as long to verify as the levels below a question to derive.
const LARGEST_COPIED_FILE: u64 = 1 << 20;

/// Fills the ledger from the lemmas of `options`. It may hold the steps of a store, whose givens they prove.
pub fn import(options: &RunOptions, ledger: &Ledger, control: &Control) -> Result<Lemmas> {
    let of_store = options.store_lemmas.lock().take();
    let may_copy = !options.cite_lemmas && of_store.is_none();
    let (mut indexed, mut lemmas) = (Vec::new(), Lemmas::default());
    for path in &options.lemmas {
        if !is_rereadable(path) || may_copy && path.is_file() && is_worth_copying(path, options)? {
            lemmas.steps += copy(path, ledger, control)?;
            lemmas.files += 1;
        } else {
            indexed.push(path.clone());
        }
    }
    if indexed.is_empty() {
        return Ok(lemmas);
    }
    let library = of_store.map_or_else(|| options.index(&indexed, control), Ok)?;
    library.give_to(ledger);
    lemmas.steps += library.steps;
    lemmas.files += library.paths.len();
    Ok(Lemmas { library: Arc::new(library), ..lemmas })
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
