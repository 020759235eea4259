//! Pseudo-Boolean formulas, in the OPB format of the solver competitions.

use std::fmt;
use std::io::{self, Write};

use crate::cnf::Lit;
use crate::{Cnf, Model};

/// Weighted literals that add up to at least `bound`, or to exactly that. No variable occurs twice.
pub(crate) struct Linear {
    pub terms: Vec<(i64, Lit)>,
    pub is_equation: bool,
    pub bound: i64,
}

impl Linear {
    /// The terms add up to at most `capacity`.
    pub fn at_most(terms: impl IntoIterator<Item = (i64, Lit)>, capacity: i64) -> Linear {
        let terms = terms.into_iter().map(|(weight, lit)| (-weight, lit)).collect();
        Linear { terms, is_equation: false, bound: -capacity }
    }
}

/// Clauses and linear constraints on the same variables.
#[derive(Default)]
pub struct Opb {
    /// The variables and the clauses.
    pub(crate) cnf: Cnf,
    pub(crate) constraints: Vec<Linear>,
}

/// A constraint as linear OPB has it: with neither constants nor negations, and at least one term.
pub(crate) struct Row {
    /// Weights, and the numbers of their variables.
    pub terms: Vec<(i64, usize)>,
    pub is_equation: bool,
    pub bound: i64,
}

/// The form of the first line of a file. No one form suits every solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    /// That of the competition of 2024, which also counts equations and bits. RoundingSat needs it to log a proof.
    Full,
    /// Only the numbers of variables and constraints. clasp 3.3 reads no other.
    Short,
}

/// What the first line of a file says of its formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// The number of the last variable.
    pub variables: usize,
    /// Clauses and linear constraints.
    pub rows: usize,
    equations: usize,
    /// The bits of the largest sum of the absolute values in one row.
    pub int_size: u32,
}

impl Size {
    /// Counts more constraints of the same formula.
    pub fn add(&mut self, opb: &Opb) {
        self.variables = opb.cnf.variables();
        for Row { terms, is_equation, bound } in opb.linear_rows() {
            let total: u64 =
                terms.iter().map(|&(weight, _)| weight).chain([bound]).map(i64::unsigned_abs).sum();
            self.int_size = self.int_size.max(total.max(1).ilog2() + 1);
            self.equations += usize::from(is_equation);
            self.rows += 1;
        }
    }

    /// Writes the first line, and then the comments.
    pub fn write_opb_header(
        &self,
        header: Header,
        comments: &[String],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let Size { variables, rows, equations, int_size } = *self;
        let (variables, int_size) = (variables.max(1), int_size.max(1));
        write!(out, "* #variable= {variables} #constraint= {rows}")?;
        if header == Header::Full {
            write!(out, " #equal= {equations} intsize= {int_size}")?;
        }
        writeln!(out)?;
        comments.iter().try_for_each(|comment| writeln!(out, "* {comment}"))
    }
}

impl Opb {
    /// The clauses alone.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// What its header says.
    pub fn size(&self) -> Size {
        let mut size = Size::default();
        size.add(self);
        size
    }

    /// Writes the whole file.
    pub fn write(&self, header: Header, comments: &[String], out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        self.size().write_opb_header(header, comments, &mut out)?;
        self.write_rows(&mut out)?;
        out.flush()
    }

    /// Writes a line for each linear constraint, and then one for each clause.
    pub fn write_rows(&self, out: &mut impl Write) -> io::Result<()> {
        self.linear_rows().try_for_each(|row| writeln!(out, "{row}"))
    }

    /// The index and the text of the first row that the model does not make sure of, whatever values it leaves open.
    pub fn first_open_row(&self, model: &Model) -> Option<(usize, String)> {
        self.linear_rows()
            .enumerate()
            .find(|(_, row)| !row.is_met(model))
            .map(|(at, row)| (at, row.to_string()))
    }

    pub(crate) fn linear_rows(&self) -> impl Iterator<Item = Row> {
        let constraints =
            self.constraints.iter().map(|it| Row::new(it.terms.iter().copied(), it.is_equation, it.bound));
        let clauses = self.cnf.clauses_from(0).map(|it| Row::new(it.iter().map(|&lit| (1, lit)), false, 1));
        constraints.chain(clauses)
    }
}

impl Row {
    /// Constants and negations move into the bound: ¬x is 1 − x.
    fn new(literals: impl Iterator<Item = (i64, Lit)>, is_equation: bool, mut bound: i64) -> Row {
        let mut terms = Vec::new();
        for (weight, lit) in literals.filter(|&(_, lit)| lit != Lit::FALSE) {
            let variable = lit.dimacs();
            if lit == Lit::TRUE || variable < 0 {
                bound -= weight;
            }
            if lit != Lit::TRUE {
                terms.push((weight * i64::from(variable.signum()), variable.unsigned_abs() as usize));
            }
        }
        if terms.is_empty() {
            // These two are always true and always false.
            let holds = bound == 0 || (bound < 0 && !is_equation);
            return Row { terms: vec![(1, 1)], is_equation: false, bound: if holds { 0 } else { 2 } };
        }
        Row { terms, is_equation, bound }
    }

    fn is_met(&self, model: &Model) -> bool {
        let total = |if_open: fn(i64, i64) -> i64| -> i64 {
            let worth = |&(weight, variable): &(i64, usize)| match model.value(variable) {
                Some(value) => weight * i64::from(value),
                None => if_open(weight, 0),
            };
            self.terms.iter().map(worth).sum()
        };
        total(i64::min) >= self.bound && (!self.is_equation || total(i64::max) <= self.bound)
    }
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.terms.iter().try_for_each(|(weight, variable)| write!(out, "{weight:+} x{variable} "))?;
        write!(out, "{} {} ;", if self.is_equation { "=" } else { ">=" }, self.bound)
    }
}
