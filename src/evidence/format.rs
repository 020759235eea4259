//! The two forms that evidence takes.

use std::path::Path;

use qgt_encodings::{self as encodings, Checker, StopSignal};
use serde::Serialize;

/// The form of the formulas and proofs in one directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// DIMACS, with a DRAT proof.
    Drat,
    /// OPB, with a proof for VeriPB.
    Veripb,
}

impl Format {
    pub(super) const ALL: [Format; 2] = [Format::Drat, Format::Veripb];

    /// The format of a row of the manifest that has this `encoding`.
    pub(super) fn of_encoding(encoding: &str) -> Format {
        if encoding == Format::Veripb.escape_encoding() { Format::Veripb } else { Format::Drat }
    }

    /// The `encoding` of a row whose formula says "some test escapes the reasons of this step".
    pub(super) fn escape_encoding(self) -> &'static str {
        match self {
            Format::Drat => "escape",
            Format::Veripb => "escape-opb",
        }
    }

    /// Those of the formula and of the proof.
    pub(super) fn extensions(self) -> [&'static str; 2] {
        match self {
            Format::Drat => ["cnf", "drat"],
            Format::Veripb => ["opb", "pbp"],
        }
    }

    /// What a summary calls one proof, and one constraint of a formula.
    pub fn nouns(self) -> (&'static str, &'static str) {
        match self {
            Format::Drat => ("DRAT proof", "clause"),
            Format::Veripb => ("VeriPB proof", "row"),
        }
    }

    /// Fails if the checker does not accept the proof.
    pub(super) fn check(
        self,
        checker: &Checker,
        [formula, proof]: [&Path; 2],
        stop: &StopSignal,
    ) -> Result<(), encodings::Error> {
        match self {
            Format::Drat => checker.check_drat(formula, proof, stop),
            Format::Veripb => checker.check_veripb(formula, proof, stop),
        }
    }
}

/// What to write into a directory, and who checks it.
#[derive(Clone, Debug)]
pub struct Medium {
    pub format: Format,
    pub checker: Checker,
}
