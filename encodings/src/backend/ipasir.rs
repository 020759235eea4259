//! Whichever solver was linked in through the IPASIR interface.

use std::path::Path;

use rustsat::solvers::{ControlSignal, Solve, SolveIncremental, SolveStats, SolverResult, Terminate};
use rustsat::types::{Clause, TernaryVal, Var};
use rustsat_ipasir::IpasirSolver;

use super::varisat::Varisat;
use super::{SatSolver, load};
use crate::cnf::Lit;
use crate::{Cnf, Error, Model, StopSignal};

/// One instance of the solver, which has the first `loaded` clauses of its formula.
pub(super) struct Ipasir {
    solver: IpasirSolver<'static, 'static>,
    loaded: usize,
    /// For the next call.
    assumptions: Vec<rustsat::types::Lit>,
    stop: StopSignal,
}

impl Ipasir {
    /// A solver without clauses.
    pub fn new(stop: StopSignal) -> Ipasir {
        let (mut solver, watched) = (IpasirSolver::default(), stop.clone());
        solver.attach_terminator(move || {
            watched.check().map_or(ControlSignal::Terminate, |()| ControlSignal::Continue)
        });
        Ipasir { solver, loaded: 0, assumptions: Vec::new(), stop }
    }

    /// IPASIR gives no value to a variable that the solver has not met, so those above the last are false.
    fn model(&self, cnf: &Cnf) -> Result<Model, Error> {
        let mut literals = Vec::new();
        for index in 0..self.solver.max_var().map_or(0, |last| last.idx32() + 1) {
            if self.solver.var_val(Var::new(index)).map_err(failure)? == TernaryVal::True {
                literals.push(index as i32 + 1);
            }
        }
        let assumed = self.assumptions.iter().map(|literal| literal.to_ipasir());
        Ok(Model::new(cnf, literals.into_iter().chain(assumed)))
    }
}

impl SatSolver for Ipasir {
    fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        let mut added = Ok(());
        load(cnf, &mut self.loaded, &self.stop, |clause| {
            if added.is_ok() {
                added = self.solver.add_clause(clause.iter().map(converted).collect::<Clause>());
            }
        })?;
        added.map_err(failure)?;
        let answer = match self.solver.solve_assumps(&self.assumptions).map_err(failure)? {
            SolverResult::Sat => self.model(cnf).map(Some),
            SolverResult::Unsat => Ok(None),
            SolverResult::Interrupted => Err(Error::Stopped),
        };
        self.assumptions.clear();
        answer
    }

    fn assume(&mut self, literals: &[Lit]) -> Result<(), Error> {
        self.assumptions = literals.iter().map(converted).collect();
        Ok(())
    }

    /// IPASIR has no proofs.
    fn prove(self: Box<Self>, cnf: &Cnf, path: &Path) -> Result<bool, Error> {
        Box::new(Varisat::new(self.stop)).prove(cnf, path)
    }
}

fn converted(literal: &Lit) -> rustsat::types::Lit {
    rustsat::types::Lit::new(literal.dimacs().unsigned_abs() - 1, literal.dimacs() < 0)
}

fn failure(error: impl std::fmt::Display) -> Error {
    Error::Failed(format!("the IPASIR solver: {error}"))
}
