//! What `certs/` records, with no search and no verification.

use std::path::Path;

use qgt_engine::proof::{Question, Subject};

use super::error::Result;
use super::prover::budget;
use super::state::State;
use crate::formats::words::excerpt;
use crate::results::{Catalog, Lookup, Proof, Recorded};
use crate::run::RunOptions;
use crate::solve::is_built_in;

/// What the project's certificates and the published formulas say about `tests` tests, or else about the least
/// budget, as `qgt lookup` does. Nothing is verified: the result names its sources.
///
/// ```
/// let recorded = qgt::lookup(&"K1000".parse()?, None)?;
/// assert_eq!((recorded.k, recorded.known), (Some(14), qgt::RecordedAnswer::Solvable));
/// # Ok::<(), qgt::Error>(())
/// ```
pub fn lookup(state: &State, tests: Option<u32>) -> Result<Recorded> {
    Ok(Lookup::built_in().with_published().state(state.subject(), tests.map(budget).transpose()?))
}

/// Where an answer to an open question is on record: in the built-in certificates, or elsewhere in `certs/`.
pub(super) fn advice(
    question @ Question { subject, budget }: &Question,
    options: &RunOptions,
) -> Vec<String> {
    let source_in = |catalog| Lookup::new(catalog).state(subject, Some(*budget)).source;
    let Some(source) = source_in(Catalog::built_in()) else { return Vec::new() };
    let state = excerpt(&question.subject.to_string());
    let mut advice =
        vec![format!("`qgt lookup {state} --k {budget}` has an answer that is recorded in {source}")];
    if !options.built_in && source_in(Catalog::built_in().only(|name| is_built_in(Path::new(name)))).is_some()
    {
        advice.insert(0, "with --built-in, the certificates that come with qgt answer this".to_owned());
    }
    advice
}

/// A recorded lower bound above the `verified` one, and how to have it verified.
pub(super) fn lower_above(subject: &Subject, verified: u32) -> Option<(u32, String)> {
    let mut lookup = Lookup::built_in();
    let lower = lookup.state(subject, None).bounds?.lower;
    let Recorded { source, proof, .. } =
        (lower > verified).then(|| lookup.state(subject, Some(lower - 1)))?;
    let how = match proof? {
        Proof::Stored => "with `--lemmas certs/` from the repository, `plan` verifies",
        _ => "`qgt recheck certs/` proves again the receipts behind",
    };
    Some((lower, format!("{how} the lower bound that {} records", source?)))
}
