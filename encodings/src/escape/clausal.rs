//! A walk as a DRAT proof, of a formula that has just the clauses which the proof needs.
//!
//! The proof has a lemma for each branch: "not all of these choices". Unit propagation confirms it by dropping
//! the same options as the walk did.

use std::io::{self, Write};

use itertools::Itertools;

use super::formula::Formula;
use super::scribe::{Scribe, Term};
use super::walk::walk;
use super::{Annotated, Hints, Walked};
use crate::{Error, StopSignal};

/// The most clauses that the hints of one step may turn into. They take about 100 bytes of memory each.
const MAX_EXCLUSIONS: usize = 40_000_000;

/// Builds the formula "some cut escapes these hints", and writes its DRAT refutation, as text, to `proof`.
pub fn by_drat(hints: &Hints, proof: &mut dyn Write, stop: &StopSignal) -> Result<Walked<Annotated>, Error> {
    let mut scribe = Clausal { formula: Formula::new(hints), proof };
    let escaped = walk(hints, &mut scribe, stop)?;
    if escaped.is_none() {
        scribe.proof.write_all(b"0\n")?;
    }
    Ok(Walked { formula: scribe.formula.finish(), escaped })
}

struct Clausal<'a> {
    formula: Formula<'a>,
    proof: &'a mut dyn Write,
}

impl Clausal<'_> {
    /// Writes "not all of these choices, and `last`", after `prefix`.
    fn write_lemma(&mut self, prefix: &str, cut: &[usize], last: Option<usize>) -> io::Result<()> {
        let options = last.iter().chain(cut.iter().rev());
        let literals = options.map(|&option| (!self.formula.takes(option)).dimacs());
        writeln!(self.proof, "{prefix}{} 0", literals.format(" "))
    }
}

impl Scribe for Clausal<'_> {
    const EXPLAINS_FIRST: bool = false;

    fn open_branch(&mut self) -> io::Result<()> {
        if self.formula.size() > MAX_EXCLUSIONS {
            return Err(io::Error::other(format!("the formula needs over {MAX_EXCLUSIONS} clauses")));
        }
        Ok(())
    }

    fn exclude_sum(&mut self, inequality: usize, terms: &[Term]) -> io::Result<()> {
        self.formula.exclude_sum(inequality, terms);
        Ok(())
    }

    fn exclude_holding(&mut self, refuted: usize, child: usize, cut: &[usize]) -> io::Result<()> {
        self.formula.exclude_holding(refuted, child, cut);
        Ok(())
    }

    /// The lemma of a branch makes those of its children idle. That of the root is the empty clause.
    fn close_branch(&mut self, cut: &[usize], _: Option<usize>, children: &[usize]) -> io::Result<()> {
        if cut.is_empty() {
            return Ok(());
        }
        self.write_lemma("", cut, None)?;
        children.iter().try_for_each(|&option| self.write_lemma("d ", cut, Some(option)))
    }
}
