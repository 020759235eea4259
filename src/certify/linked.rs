//! Loading a certificate whose givens are proved in lemma files.

use std::path::Path;

use qgt_engine::proof::{Certificate, Ledger};

use super::cones::{blame, cones, splice};
use super::verifier::{alone, not_verified};
use super::{lemmas, load, load_assuming};
use crate::error::{Error, Result};
use crate::formats::{certificate, text};
use crate::run::RunOptions;

/// Like [`load`], with the proof of each given taken from the lemmas of `options`. The verifier has accepted the
/// result as one certificate that stands alone.
pub fn load_linked(path: &Path, options: &RunOptions) -> Result<Certificate> {
    let (name, control) = (text::name(path), options.control());
    if options.lemmas.is_empty() {
        return load(path, &control);
    }
    let (file, linked) = load_assuming(path, &control)?;
    if file.givens().is_empty() {
        return alone(&name, &file).map(|_| linked);
    }
    // Cited lemmas are indexed and not copied, so only what is used of them is read.
    let citing = RunOptions { cite_lemmas: true, ..options.clone() };
    let library = lemmas::import(&citing, &Ledger::default(), &control)?.library;
    let cones = cones(&linked, &library).map_err(|error| match error {
        Error::NotVerified(cause) => Error::NotVerified(format!("{name} is not verified: {cause}")),
        other => other,
    })?;
    let whole = splice(linked, &cones, &library)?;
    let bytes = certificate::to_bytes(&whole, None).map_err(Error::failure)?;
    let is_stopped = || control.check().is_err();
    match qgt_verifier::check(&bytes[..], &is_stopped) {
        Ok(file) => alone(&name, &file).map(|_| whole),
        Err(rejection) if rejection.is_stopped() => Err(not_verified(&name, &rejection, &control)),
        Err(rejection) => Err(blame(&rejection, &cones, &is_stopped)),
    }
}
