//! The lines of a proof in the format of VeriPB 3.

use std::fmt::{self, Display};
use std::io::{self, Write};

use itertools::Itertools;

use crate::cnf::Lit;

/// The number of a constraint. The rows of the formula come first, counted from 1.
pub(super) type Id = usize;

/// A literal as a proof spells it.
pub(super) struct Spelled(pub Lit);

impl Display for Spelled {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let variable = self.0.dimacs();
        write!(out, "{}x{}", if variable < 0 { "~" } else { "" }, variable.abs())
    }
}

/// Weighted literals that add up to at least a bound.
pub(super) struct AtLeast(pub Vec<(i64, Lit)>, pub i64);

impl AtLeast {
    /// One of the literals is true.
    pub fn clause(literals: impl IntoIterator<Item = Lit>) -> AtLeast {
        AtLeast(literals.into_iter().map(|literal| (1, literal)).collect(), 1)
    }

    /// The terms add up to at most `capacity`.
    pub fn negated(terms: impl IntoIterator<Item = (i64, Lit)>, capacity: i64) -> AtLeast {
        let terms = terms.into_iter().filter(|&(weight, _)| weight != 0);
        AtLeast(terms.map(|(weight, literal)| (-weight, literal)).collect(), -capacity)
    }
}

impl Display for AtLeast {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|&(weight, literal)| write!(out, "{weight} {} ", Spelled(literal)))?;
        write!(out, ">= {}", self.1)
    }
}

/// A proof that is being written. It counts the constraints as the checker does.
pub(super) struct Log<'a> {
    out: &'a mut dyn Write,
    last: Id,
}

impl<'a> Log<'a> {
    /// Starts the proof of a formula with this many rows, none of them an equation.
    pub fn begin(out: &'a mut dyn Write, rows: usize) -> io::Result<Log<'a>> {
        writeln!(out, "pseudo-Boolean proof version 3.0\nf {rows};")?;
        Ok(Log { out, last: rows })
    }

    /// Writes a line that gives the checker no constraint.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }

    /// Writes a line that gives the checker one constraint.
    pub fn derive(&mut self, text: impl Display) -> io::Result<Id> {
        self.line(text)?;
        self.last += 1;
        Ok(self.last)
    }

    /// Derives the sum of multiples of constraints. Requires a multiple that is not 0.
    pub fn sum(&mut self, multiples: impl IntoIterator<Item = (u128, Id)>) -> io::Result<Id> {
        self.out.write_all(b"pol")?;
        for (position, (factor, id)) in multiples.into_iter().filter(|&(factor, _)| factor > 0).enumerate() {
            write!(self.out, " {id}")?;
            if factor > 1 {
                write!(self.out, " {factor} *")?;
            }
            if position > 0 {
                self.out.write_all(b" +")?;
            }
        }
        self.derive(";")
    }

    /// Derives a constraint whose negation leads to a conflict by unit propagation over `reasons`.
    pub fn propagate(&mut self, claim: &AtLeast, reasons: impl IntoIterator<Item = Id>) -> io::Result<Id> {
        self.derive(format_args!("rup {claim} : ~ {};", reasons.into_iter().format(" ")))
    }

    /// Derives a constraint that is `source` with some terms left out.
    pub fn weaken(&mut self, claim: &AtLeast, source: Id) -> io::Result<Id> {
        self.derive(format_args!("ia {claim} : {source};"))
    }

    /// Lets the checker forget derived constraints.
    pub fn forget(&mut self, ids: &[Id]) -> io::Result<()> {
        if ids.is_empty() { Ok(()) } else { self.line(format_args!("deld {};", ids.iter().format(" "))) }
    }

    /// Derives 0 ≥ 1, by unit propagation over everything.
    pub fn contradiction(&mut self) -> io::Result<Id> {
        self.derive("rup >= 1;")
    }

    /// Ends the proof. Requires that the last constraint is a contradiction.
    pub fn end(mut self) -> io::Result<()> {
        let last = self.last;
        self.line(format_args!("output NONE;\nconclusion UNSAT : {last};\nend pseudo-Boolean proof;"))
    }
}
