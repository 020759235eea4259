//! Any SAT, pseudo-Boolean or MIP solver, run as a process for each call. Each point that it gives is checked.

use std::fs::File;
use std::io;
use std::path::Path;

use super::SatSolver;
use super::command::{Ended, Language, SolverCommand, read_lossily};
use super::reply::{self, Reply};
use super::varisat::Varisat;
use crate::program::Program;
use crate::{Cnf, Error, Header, Model, Opb, StopSignal};

/// An outside solver. It keeps nothing between calls.
pub(crate) struct Process {
    command: SolverCommand,
    stop: StopSignal,
}

/// What a call has left.
struct Answer {
    /// The file `{model}` if the command has one, and else the standard output.
    text: String,
    ended: Ended,
}

impl Process {
    /// Starts nothing: each call has a process of its own.
    pub fn new(command: SolverCommand, stop: StopSignal) -> Process {
        Process { command, stop }
    }

    /// `None` if the rows have no model. Requires a solver that reads OPB or LP text.
    pub fn solve_rows(&self, opb: &Opb) -> Result<Option<Model>, Error> {
        if self.command.language() == Language::Lp {
            let point = self.solve_program(&Program::of_binary(opb))?;
            let ones =
                |point: Vec<usize>| (1..).zip(point).filter(|&(_, value)| value == 1).map(|(at, _)| at);
            return Ok(point.map(|point| Model::new(&opb.cnf, ones(point))));
        }
        let answer = self.run(|file| opb.write(Header::Short, &[], file), None)?;
        self.checked_model(&answer, &opb.cnf, "row", |model| opb.first_open_row(model))
    }

    /// `None` if the program has no point. Requires a solver that reads OPB or LP text.
    pub fn solve_program(&self, program: &Program) -> Result<Option<Vec<usize>>, Error> {
        if self.command.language() == Language::Opb {
            let (opb, digits) = program.in_binary();
            let Some(model) = self.solve_rows(&opb)? else { return Ok(None) };
            let value =
                |digits: &Vec<_>| digits.iter().rfold(0, |sum, &it| 2 * sum + usize::from(model.holds(it)));
            return Ok(Some(digits.iter().map(value).collect()));
        }
        let answer = self.run(|file| program.write_lp(file), None)?;
        match program.admitted(&reply::point(&answer.text, program.variables())) {
            Some(point) => Ok(Some(point)),
            None if [&answer.text, &answer.ended.output].into_iter().any(|it| reply::says_infeasible(it)) => {
                Ok(None)
            }
            None => Err(self.unanswered("gave neither a solution nor the word infeasible", &answer.ended)),
        }
    }

    fn solve_clauses(&self, cnf: &Cnf, proof: Option<&Path>) -> Result<Option<Model>, Error> {
        if self.command.language() != Language::Dimacs {
            return self.solve_rows(&Opb { cnf: cnf.clone(), constraints: Vec::new() });
        }
        let answer = self.run(|file| cnf.write_dimacs(file), proof)?;
        self.checked_model(&answer, cnf, "clause", |model| cnf.first_open_clause(model))
    }

    /// Has `write` fill a scratch file, and runs the solver on it.
    fn run(
        &self,
        write: impl FnOnce(&mut File) -> io::Result<()>,
        proof: Option<&Path>,
    ) -> Result<Answer, Error> {
        let scratch = self.stop.leftovers.temporary(tempfile::tempdir)?;
        // Many solvers tell the format of a file from its extension.
        let word = self.command.language().placeholder();
        let formula = scratch.path().join("formula").with_extension(word.trim_matches(['{', '}']));
        let [model, unused_proof] = ["model.sol", "proof.drat"].map(|name| scratch.path().join(name));
        write(&mut File::create(&formula)?)?;
        let files = [(word, &*formula), ("{model}", &*model), ("{proof}", proof.unwrap_or(&unused_proof))];
        let ended = self.command.run("solver", &files, &self.stop)?;
        let text = if self.command.mentions("{model}") { read_lossily(&model) } else { ended.output.clone() };
        Ok(Answer { text, ended })
    }

    /// `first_broken` finds a constraint, which messages call `kind`, that a model does not meet.
    fn checked_model(
        &self,
        answer: &Answer,
        variables: &Cnf,
        kind: &str,
        first_broken: impl FnOnce(&Model) -> Option<(usize, String)>,
    ) -> Result<Option<Model>, Error> {
        let Reply { is_satisfiable, literals, .. } = Reply::parse(&answer.text);
        if !is_satisfiable.ok_or_else(|| self.unanswered("gave no answer", &answer.ended))? {
            return Ok(None);
        }
        let is_missing = literals.is_empty();
        let model = Model::new(variables, literals);
        match first_broken(&model) {
            None => Ok(Some(model)),
            Some(_) if is_missing => Err(self.failure("said SATISFIABLE but gave no model")),
            Some((index, _)) => {
                Err(self.failure(&format!("gave a model that falsifies {kind} {}", index + 1)))
            }
        }
    }

    fn unanswered(&self, problem: &str, Ended { status, last_error, .. }: &Ended) -> Error {
        let complaint = last_error.as_ref().map(|line| format!(": {line}")).unwrap_or_default();
        self.failure(&format!("{problem} ({status}){complaint}"))
    }

    fn failure(&self, problem: &str) -> Error {
        Error::Failed(format!("the solver `{}` {problem}", self.command.program()))
    }
}

impl SatSolver for Process {
    fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        self.solve_clauses(cnf, None)
    }

    fn prove(self: Box<Self>, cnf: &Cnf, path: &Path) -> Result<bool, Error> {
        if !self.command.mentions("{proof}") || self.command.language() != Language::Dimacs {
            return Box::new(Varisat::new(self.stop)).prove(cnf, path);
        }
        let unsatisfiable = self.solve_clauses(cnf, Some(path))?.is_none();
        if unsatisfiable && !path.exists() { Err(self.failure("wrote no proof")) } else { Ok(unsatisfiable) }
    }
}
