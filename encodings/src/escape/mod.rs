//! The formula "some cut escapes these hints", and its refutation, in two forms. `docs/evidence.md` gives both.
//!
//! The pseudo-Boolean form has each inequality as it is. In clauses, an inequality adds up 28-bit prices. Written
//! with adders, it makes a solver reason bit by bit. Written with a clause for each way to exceed it, it
//! propagates fully but is far too long. So that form lists only those of these clauses that one refutation needs.
//!
//! | File | Job |
//! | --- | --- |
//! | `hints` | The question: the options of each part, inequalities, refuted states. |
//! | `walk` | Goes through the cuts, and tells a `scribe` why each fails. |
//! | `clausal` | The scribe of a DRAT proof. |
//! | `formula` | Its variables and clauses. It checks each clause against its hint, so the walk cannot add a false one. |
//! | `linear` | The pseudo-Boolean formula, and the scribe of a proof for VeriPB. |
//! | `hosts` | Fits a refuted state into a child. |
//! | `clique` | The same question for the first test of a clique. |

mod clausal;
mod clique;
mod formula;
mod hints;
mod hosts;
mod linear;
mod scribe;
mod walk;

use std::io::{self, Write};

use itertools::Itertools;

pub use clausal::by_drat;
pub use clique::clique;
pub use hints::Hints;
pub use linear::by_veripb;

use crate::{Cnf, Error, Header, Opb, Pair, StopSignal};

/// Whether some test escapes the reasons of a step.
pub enum Question {
    /// The hints on the cuts of a state.
    Cuts(Hints),
    /// What [`clique`] gives. Unit propagation refutes it.
    Clique(Annotated),
}

impl Question {
    /// Returns the clauses, and writes their DRAT refutation. Fails if a cut escapes.
    pub fn by_drat(self, proof: &mut dyn Write, stop: &StopSignal) -> Result<Annotated, Error> {
        match self {
            Question::Cuts(hints) => by_drat(&hints, proof, stop)?.refuted(),
            Question::Clique(clauses) => Ok(proof.write_all(b"0\n").map(|()| clauses)?),
        }
    }

    /// Returns the pseudo-Boolean formula, and writes its refutation for VeriPB. Fails if a cut escapes.
    pub fn by_veripb(self, proof: &mut dyn Write, stop: &StopSignal) -> Result<Annotated<Opb>, Error> {
        match self {
            Question::Cuts(hints) => by_veripb(&hints, proof, stop)?.refuted(),
            Question::Clique(clauses) => linear::by_propagation(clauses, proof),
        }
    }
}

/// The end of a walk.
pub struct Walked<F> {
    /// Satisfiable exactly if a cut escapes.
    pub formula: F,
    /// Such a cut, if there is one. Then the proof is unfinished.
    pub escaped: Option<Vec<Pair>>,
}

impl<F> Walked<F> {
    fn refuted(self) -> Result<F, Error> {
        let Some(cut) = self.escaped else { return Ok(self.formula) };
        let cut = cut.iter().map(|(a, b)| format!("{a}:{b}")).join(",");
        Err(Error::Failed(format!("the cut {cut} escapes the hints")))
    }
}

/// A formula, with lines that say what its variables mean and where its constraints come from.
#[derive(Debug, Default)]
pub struct Annotated<F = Cnf> {
    /// The constraints.
    pub formula: F,
    /// The comments, without their mark.
    pub legend: Vec<String>,
}

impl<F> Annotated<F> {
    /// With this as its first comment.
    pub fn titled(mut self, title: String) -> Annotated<F> {
        self.legend.insert(0, title);
        self
    }
}

impl Annotated<Opb> {
    /// Writes OPB.
    pub fn write_opb(&self, out: &mut dyn Write) -> io::Result<()> {
        self.formula.write(Header::Full, &self.legend, out)
    }
}

impl Annotated {
    /// Writes DIMACS, with every comment before the `p` line.
    pub fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        self.legend.iter().try_for_each(|line| writeln!(out, "c {line}"))?;
        self.formula.write_dimacs(&mut out)?;
        out.flush()
    }

    /// Runs `add`, and notes the reason for the clauses that it adds, counted from 1.
    fn add_clauses(&mut self, reason: &str, add: impl FnOnce(&mut Cnf)) {
        let first = self.formula.clauses() + 1;
        add(&mut self.formula);
        let last = self.formula.clauses();
        if first <= last {
            self.legend.push(format!("clauses {first}-{last}: {reason}"));
        }
    }

    /// See [`Cnf::without_empty_clauses`].
    fn without_empty_clauses(mut self) -> Annotated {
        if let Some(spelled) = self.formula.without_empty_clauses() {
            let (variable, clause) = (spelled.variables(), spelled.clauses());
            self.legend
                .extend([format!("{variable}: false"), format!("clauses {clause}-{clause}: definitions")]);
            self.formula = spelled;
        }
        self
    }
}
