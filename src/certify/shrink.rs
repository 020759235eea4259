//! From a valid certificate to a smaller one that can take its place.

use std::collections::HashSet;
use std::path::Path;

use qgt_engine::proof::Certificate;
use qgt_engine::search::shrink as shrink_steps;
use qgt_verifier::{Statement, ValidFile};

use super::conditional::Conditional;
use crate::error::{Error, Result};
use crate::formats::{certificate, output};
use crate::run::Run;

/// Writes a smaller form of `old`, which the verifier has accepted as `valid`. The verifier checks the new
/// bytes too, and they must conclude, offer and assume what the old ones do.
pub fn shrink(run: &Run, valid: &ValidFile, old: Certificate, path: &Path) -> Result<Conditional> {
    let threads = run.options.threads.map_or(0, usize::from);
    let new = shrink_steps(&old, run.engine.control().clone(), threads, run.parameters())?;
    *run.engine.control().progress.task.lock() = "compressing".to_owned();
    let bytes = certificate::to_fewest_bytes(&new, path).map_err(Error::failure)?;
    // A small proof may grow, since it is made to rest on exact limits.
    let grows = bytes.len() >= certificate::to_bytes(&old, Some(path)).map_err(Error::failure)?.len();
    let (steps, bytes) = match grows {
        true => certificate::to_fewest_bytes(&old, path).map(|bytes| (old, bytes)).map_err(Error::failure)?,
        false => (new, bytes),
    };
    let shrunk =
        Conditional::of_bytes(run, steps, bytes, |new| new == valid.conditional_report().conclusions)?;
    if !can_replace(shrunk.file(), valid) {
        return Err(Error::Rejected("it offers less than the old one, or assumes more".into()));
    }
    output::write_bytes(path, &shrunk.bytes)?;
    Ok(shrunk)
}

fn can_replace(new: &ValidFile, old: &ValidFile) -> bool {
    let offered: HashSet<&Statement> = new.offers().collect();
    let assumed: HashSet<&Statement> = old.givens().iter().map(|given| &given.statement).collect();
    old.offers().all(|offer| offered.contains(offer))
        && new.givens().iter().all(|given| assumed.contains(&given.statement))
}
