//! The rules that need no price table.

mod edge_map;
pub mod induction;
mod no;
mod stars;
mod subsets;
pub mod yes;

use crate::certificate::{Certificate, Id, Step};
use crate::rejection::{Checked, Stop, ensure};
use crate::{Subject, prices};

/// Checks a step, on the assumption that earlier steps hold. Of `price` and `cuts` refutations, this
/// checks the form and the citations; [`crate::levels::Levels::check_refutations`] does the arithmetic.
pub fn check(certificate: &Certificate, id: Id, stop: Stop) -> Checked {
    if let (Some(names), Ok(claim)) = (&certificate.names, certificate.statement(id)) {
        let named =
            !matches!(claim.subject, Subject::Graph(_)) || claim.subject.vertices() <= names.len() as u64;
        ensure!(named, Syntax, "vertex {} has no name in the `names` record", names.len());
    }
    match certificate.step(id) {
        Step::Yes(claim, rule) => yes::check(certificate, claim, rule),
        Step::No(claim, rule) => no::check(certificate, claim, rule, stop),
        Step::Price(level, function) => prices::check_function(certificate, *level, function),
    }
}
