//! A formula of a whole tree while it is being built.

use crate::cnf::MAX_CLAUSES;
use crate::sums::{self, Term};
use crate::{Cnf, Error, Opb};

/// A draft with an outlet holds about this many constraints at a time.
const PIECE: usize = 1 << 16;

/// How the sums of a formula are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As clauses.
    Clauses,
    /// As linear constraints, beside the clauses.
    Rows,
}

/// Takes the next constraints of a formula. They come with all the variables so far.
pub type Outlet<'a> = dyn FnMut(&Opb) -> Result<(), Error> + 'a;

/// Holds the constraints, or passes them on piece by piece.
pub struct Draft<'a> {
    held: Opb,
    form: Form,
    /// The most clauses that the whole formula may have.
    pub(crate) limit: usize,
    /// How many clauses have been passed on.
    passed: usize,
    outlet: Option<&'a mut Outlet<'a>>,
}

impl<'a> Draft<'a> {
    /// Holds the whole formula.
    pub fn new(form: Form) -> Draft<'a> {
        Draft { held: Opb::default(), form, limit: MAX_CLAUSES, passed: 0, outlet: None }
    }

    /// Passes a formula of at most `limit` clauses to the outlet. The limit is below 2^30.
    pub fn streaming(form: Form, limit: usize, outlet: &'a mut Outlet<'a>) -> Draft<'a> {
        Draft { limit, outlet: Some(outlet), ..Draft::new(form) }
    }

    /// The formula, or with an outlet none of its constraints.
    pub fn formula(&self) -> &Opb {
        &self.held
    }

    pub(crate) fn cnf(&mut self) -> &mut Cnf {
        &mut self.held.cnf
    }

    /// The error for a formula of this encoding that outgrows the limit.
    pub(crate) fn too_large(&self, encoding: &'static str) -> Error {
        Error::TooLarge { encoding, limit: self.limit }
    }

    /// Requires the terms to add up to at most `capacity`.
    pub(crate) fn at_most(
        &mut self,
        terms: &[Term],
        capacity: usize,
        encoding: &'static str,
    ) -> Result<(), Error> {
        let Opb { cnf, constraints } = &mut self.held;
        if self.form == Form::Rows {
            constraints.push(sums::as_row(cnf, terms, capacity));
        } else if terms.len().saturating_mul(capacity) / 4 > self.limit
            || !sums::at_most_within(cnf, terms, capacity, self.limit - self.passed)
        {
            return Err(self.too_large(encoding));
        }
        self.check(encoding)
    }

    /// Fails if the formula has outgrown the limit. Passes a full piece on.
    pub(crate) fn check(&mut self, encoding: &'static str) -> Result<(), Error> {
        let held = self.held.cnf.clauses();
        if self.passed + held > self.limit {
            return Err(self.too_large(encoding));
        }
        if held >= PIECE { self.pass_on() } else { Ok(()) }
    }

    /// Gives what it holds to the outlet, if there is one.
    pub(crate) fn pass_on(&mut self) -> Result<(), Error> {
        let Some(outlet) = &mut self.outlet else { return Ok(()) };
        outlet(&self.held)?;
        self.passed += self.held.cnf.clauses();
        self.held.cnf.clear();
        self.held.constraints.clear();
        Ok(())
    }
}
