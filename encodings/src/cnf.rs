//! Formulas in conjunctive normal form, and their models.

use std::io::{self, Write};
use std::ops::Not;

use itertools::Itertools;

/// No encoding grows past this, unless its [`Draft`](crate::Draft) is passed on piece by piece.
pub const MAX_CLAUSES: usize = 8_000_000;

/// A DIMACS literal, or a constant that never reaches a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lit(i32);

impl Lit {
    /// The constant that satisfies any clause.
    pub const TRUE: Lit = Lit(i32::MAX);
    /// The constant that is left out of any clause.
    pub const FALSE: Lit = Lit(-i32::MAX);

    /// The number of the variable, negative for its negation.
    pub fn dimacs(self) -> i32 {
        self.0
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

/// A formula: clauses over variables that are numbered from 1.
#[derive(Clone, Debug, Default)]
pub struct Cnf {
    variables: usize,
    literals: Vec<Lit>,
    /// Where each clause ends in `literals`.
    ends: Vec<usize>,
}

impl Cnf {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of clauses.
    pub fn clauses(&self) -> usize {
        self.ends.len()
    }

    /// Whether one of the clauses has no literal.
    pub fn has_empty_clause(&self) -> bool {
        self.clauses_from(0).any(<[_]>::is_empty)
    }

    /// If there are empty clauses, the formula with a new variable in each, and a last clause that makes it false.
    /// `drat-trim` exits with 1 on a formula that has an empty clause.
    pub fn without_empty_clauses(&self) -> Option<Cnf> {
        if !self.has_empty_clause() {
            return None;
        }
        let mut spelled = Cnf { variables: self.variables, ..Cnf::default() };
        let falsehood = spelled.fresh();
        for clause in self.clauses_from(0) {
            spelled.add(clause.iter().copied().chain(clause.is_empty().then_some(falsehood)));
        }
        spelled.add([!falsehood]);
        Some(spelled)
    }

    /// Whether the formula has outgrown [`MAX_CLAUSES`].
    pub(crate) fn is_full(&self) -> bool {
        self.clauses() > MAX_CLAUSES
    }

    /// A new variable.
    pub(crate) fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit(self.variables as i32)
    }

    /// `count` new variables.
    pub(crate) fn fresh_many(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Adds a clause without its false constants, or nothing if it holds a true one.
    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.literals.len();
        for lit in clause {
            match lit {
                Lit::TRUE => {
                    self.literals.truncate(start);
                    return;
                }
                Lit::FALSE => {}
                _ => self.literals.push(lit),
            }
        }
        self.ends.push(self.literals.len());
    }

    /// Runs `extend`, and takes back what it added if it returns false.
    pub(crate) fn try_extend(&mut self, extend: impl FnOnce(&mut Cnf) -> bool) -> bool {
        let (variables, literals, clauses) = (self.variables, self.literals.len(), self.clauses());
        let kept = extend(self);
        if !kept {
            self.variables = variables;
            self.literals.truncate(literals);
            self.ends.truncate(clauses);
        }
        kept
    }

    /// The clauses from index `first` on.
    pub(crate) fn clauses_from(&self, first: usize) -> impl Iterator<Item = &[Lit]> {
        (first..self.clauses()).map(|index| {
            let start = if index == 0 { 0 } else { self.ends[index - 1] };
            &self.literals[start..self.ends[index]]
        })
    }

    /// Forgets the clauses, and keeps the variables.
    pub(crate) fn clear(&mut self) {
        self.literals.clear();
        self.ends.clear();
    }

    /// Writes the formula in the DIMACS format.
    pub fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        writeln!(out, "p cnf {} {}", self.variables, self.clauses())?;
        self.write_clauses(&mut out)?;
        out.flush()
    }

    /// Writes the lines that follow the header.
    pub fn write_clauses(&self, out: &mut impl Write) -> io::Result<()> {
        for clause in self.clauses_from(0) {
            for lit in clause {
                write!(out, "{} ", lit.dimacs())?;
            }
            out.write_all(b"0\n")?;
        }
        Ok(())
    }

    /// The index and the text of the first clause in which the model makes no literal true.
    pub fn first_open_clause(&self, model: &Model) -> Option<(usize, String)> {
        let is_true = |lit: &Lit| model.value(lit.0.unsigned_abs() as usize) == Some(lit.0 > 0);
        let (index, clause) = self.clauses_from(0).find_position(|clause| !clause.iter().any(is_true))?;
        Some((index, clause.iter().map(|lit| lit.0).chain([0]).join(" ")))
    }
}

/// Values for the variables of a formula.
#[derive(Clone, Debug)]
pub struct Model(Vec<Option<bool>>);

impl Model {
    /// A value for each variable: those that are not among the DIMACS literals are false.
    pub(crate) fn new(cnf: &Cnf, literals: impl IntoIterator<Item = i32>) -> Model {
        Model(vec![Some(false); cnf.variables + 1]).with(literals)
    }

    /// Values for only those of the variables that are among the literals.
    pub fn partial(variables: usize, literals: impl IntoIterator<Item = i32>) -> Model {
        Model(vec![None; variables + 1]).with(literals)
    }

    fn with(mut self, literals: impl IntoIterator<Item = i32>) -> Model {
        for literal in literals {
            if let Some(value) = self.0.get_mut(literal.unsigned_abs() as usize) {
                *value = Some(literal > 0);
            }
        }
        self
    }

    /// The value of the variable with this number, if it has one.
    pub fn value(&self, variable: usize) -> Option<bool> {
        self.0.get(variable).copied().flatten()
    }

    /// Whether the literal is true. A variable without a value counts as false.
    pub(crate) fn holds(&self, lit: Lit) -> bool {
        match lit {
            Lit::TRUE => true,
            Lit::FALSE => false,
            Lit(literal) => (self.0[literal.unsigned_abs() as usize] == Some(true)) == (literal > 0),
        }
    }
}

/// A number in order encoding: one literal for each of "at least 1", "at least 2", and so on.
#[derive(Clone, Debug)]
pub(crate) struct Unary(Vec<Lit>);

impl Unary {
    /// A number that is known, and needs no variable.
    pub fn constant(value: usize) -> Unary {
        Unary(vec![Lit::TRUE; value])
    }

    /// A new number from 0 to `most`.
    pub fn fresh(cnf: &mut Cnf, most: usize) -> Unary {
        let digits = cnf.fresh_many(most);
        for pair in digits.windows(2) {
            cnf.add([!pair[1], pair[0]]);
        }
        Unary(digits)
    }

    /// The largest value that the number can take.
    pub fn most(&self) -> usize {
        self.0.len()
    }

    /// The literal that holds if the number is at least `value`.
    pub fn at_least(&self, value: usize) -> Lit {
        if value == 0 {
            return Lit::TRUE;
        }
        self.0.get(value - 1).copied().unwrap_or(Lit::FALSE)
    }

    /// Adds the clauses that keep this number at most `other`.
    pub fn require_at_most(&self, cnf: &mut Cnf, other: &Unary) {
        for value in 1..=self.most() {
            cnf.add([!self.at_least(value), other.at_least(value)]);
        }
    }

    /// The number in a model.
    pub fn value(&self, model: &Model) -> usize {
        self.0.partition_point(|&digit| model.holds(digit))
    }
}
