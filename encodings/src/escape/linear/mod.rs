//! "Some cut escapes these hints" as a pseudo-Boolean formula, and a walk as its refutation for VeriPB.
//!
//! | File | Job |
//! | --- | --- |
//! | `formula` | The variables and rows. They depend on the hints alone, and treat symmetric cuts alike. |
//! | `refuted` | The rows that keep a refuted state out of a child. |
//! | `log` | The lines of a proof, and the numbers of the constraints that they derive. |
//! | `symmetry` | Derives the restrictions by symmetry. |
//! | `proof` | Derives a lemma for each branch of the walk. |

mod formula;
mod log;
mod proof;
mod refuted;
mod symmetry;

use std::io::Write;

use super::walk::walk;
use super::{Annotated, Hints, Walked};
use crate::{Error, Opb, StopSignal};
use formula::Formula;
use log::Log;

/// Builds the formula "some cut escapes these hints", and writes its refutation for VeriPB 3 to `proof`.
pub fn by_veripb(
    hints: &Hints,
    proof: &mut dyn Write,
    stop: &StopSignal,
) -> Result<Walked<Annotated<Opb>>, Error> {
    let formula = Formula::new(hints, stop)?;
    let mut log = Log::begin(proof, formula.rows())?;
    let mut escaped = None;
    if hints.has_cuts() {
        let restricted = symmetry::restrict(&formula, &mut log, stop)?;
        escaped = walk(hints, &mut proof::Cutting::new(&formula, restricted, &mut log), stop)?;
    } else {
        log.contradiction()?;
    }
    if escaped.is_none() {
        log.end()?;
    }
    Ok(Walked { formula: formula.finish(), escaped })
}

/// The same clauses as rows, and their refutation for VeriPB. Requires that unit propagation refutes them.
pub(super) fn by_propagation(clauses: Annotated, proof: &mut dyn Write) -> Result<Annotated<Opb>, Error> {
    let mut log = Log::begin(proof, clauses.formula.clauses())?;
    log.contradiction()?;
    log.end()?;
    Ok(Annotated { formula: Opb { cnf: clauses.formula, constraints: Vec::new() }, legend: clauses.legend })
}
