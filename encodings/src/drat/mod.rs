//! Checking a DRAT proof against a DIMACS formula, both as they stand in their files.

mod clauses;
mod read;

use std::io::BufRead;

use crate::{Error, StopSignal};
use clauses::Clauses;
use read::{Line, Reader};

/// Checks every lemma up to the empty clause, in order. The proof may be text or binary.
pub fn check(formula: impl BufRead, proof: impl BufRead, stop: &StopSignal) -> Result<(), Error> {
    let mut clauses = Clauses::default();
    let (mut reader, mut literals) = (Reader::text(formula, "formula"), Vec::new());
    while reader.next(&mut literals, stop)?.is_some() {
        clauses.add(&literals);
    }
    let mut lemmas = 0u64;
    read_proof(proof, stop, |line, literals| {
        if line == Line::Deletion {
            clauses.delete(literals);
            return Ok(());
        }
        lemmas += 1;
        if !clauses.is_redundant(literals, stop)? {
            return Err(Error::Failed(format!("lemma {lemmas} of the proof does not follow")));
        }
        clauses.add(literals);
        Ok(())
    })
}

/// Fails if the proof is empty, malformed or cut short. It checks no lemma.
pub(crate) fn check_form(proof: impl BufRead, stop: &StopSignal) -> Result<(), Error> {
    read_proof(proof, stop, |_, _| Ok(()))
}

/// Whether a proof deletes clauses and adds none. False for one that is empty or cannot be read.
pub fn only_deletes(proof: impl BufRead, stop: &StopSignal) -> bool {
    let Ok(mut reader) = Reader::proof(proof) else { return false };
    let (mut literals, mut has_lines) = (Vec::new(), false);
    loop {
        match reader.next(&mut literals, stop) {
            Ok(Some(Line::Clause)) | Err(_) => return false,
            Ok(Some(_)) => has_lines = true,
            Ok(None) => return has_lines,
        }
    }
}

/// Calls `visit` on each line up to the empty clause, and reads on to see that the file is whole.
fn read_proof(
    proof: impl BufRead,
    stop: &StopSignal,
    mut visit: impl FnMut(Line, &[i32]) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut reader, mut literals) = (Reader::proof(proof)?, Vec::new());
    let (mut is_empty, mut is_refuted) = (true, false);
    while let Some(line) = reader.next(&mut literals, stop)? {
        is_empty = false;
        if !is_refuted {
            visit(line, &literals)?;
            is_refuted = line == Line::Clause && literals.is_empty();
        }
    }
    match (is_empty, is_refuted) {
        (true, _) => Err(Error::Failed("the proof is empty".into())),
        (_, false) => Err(Error::Failed("the proof is truncated: it ends before the empty clause".into())),
        (_, true) => Ok(()),
    }
}
