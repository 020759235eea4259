//! Who checks a proof against its formula, both as they stand in their files.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::str::FromStr;

use crate::{Error, SolverCommand, StopSignal, drat};

/// Who checks a proof.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Checker {
    /// The check of this crate, which reads only DRAT.
    #[default]
    BuiltIn,
    /// An outside program.
    Command(CheckerCommand),
    /// Nobody. A DRAT proof must still be whole.
    Unchecked,
}

/// An outside checker, in whose arguments `{cnf}` or `{opb}`, and `{proof}`, stand for files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckerCommand(SolverCommand);

/// Splits words as a shell would, but expands nothing. A file that is not mentioned goes at the end.
impl FromStr for CheckerCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<CheckerCommand, &'static str> {
        // A checker gets the one formula that there is, whichever word names it.
        let command: SolverCommand = text.replace("{opb}", "{cnf}").parse()?;
        Ok(CheckerCommand(command.mentioning("{proof}")))
    }
}

impl Checker {
    /// `built-in`, `unchecked`, or the outside program.
    pub fn name(&self) -> &str {
        match self {
            Checker::BuiltIn => "built-in",
            Checker::Command(command) => command.0.name(),
            Checker::Unchecked => "unchecked",
        }
    }

    /// Fails if a DRAT proof is empty or cut short, or if the checker does not accept it.
    pub fn check_drat(&self, formula: &Path, proof: &Path, stop: &StopSignal) -> Result<(), Error> {
        let open = |path| File::open(path).map(|file| BufReader::with_capacity(1 << 16, file));
        match self {
            Checker::BuiltIn => drat::check(open(formula)?, open(proof)?, stop),
            Checker::Unchecked => drat::check_form(open(proof)?, stop),
            Checker::Command(command) => {
                drat::check_form(open(proof)?, stop)?;
                command.ask(formula, proof, "s VERIFIED", stop)
            }
        }
    }

    /// Fails if the checker does not accept a proof for VeriPB as a refutation.
    pub fn check_veripb(&self, formula: &Path, proof: &Path, stop: &StopSignal) -> Result<(), Error> {
        match self {
            Checker::BuiltIn => Err(Error::Failed("the built-in checker reads only DRAT".into())),
            Checker::Unchecked => Ok(()),
            Checker::Command(command) => command.ask(formula, proof, "s VERIFIED UNSAT", stop),
        }
    }
}

impl CheckerCommand {
    /// It accepts by exit code 0 and a line that starts with `acceptance`. Some exit with 0 whatever they find.
    fn ask(&self, formula: &Path, proof: &Path, acceptance: &str, stop: &StopSignal) -> Result<(), Error> {
        let ended = self.0.run("checker", &[("{cnf}", formula), ("{proof}", proof)], stop)?;
        let lines = || ended.output.split(['\n', '\r']).map(str::trim);
        if ended.status.success() && lines().any(|line| line.starts_with(acceptance)) {
            return Ok(());
        }
        let verdict = lines().find(|line| line.starts_with("s ")).or(ended.last_error.as_deref());
        Err(Error::Failed(format!(
            "the checker `{}` did not accept the proof ({}): {}",
            self.0.program(),
            ended.status,
            verdict.map_or(format!("it did not print `{acceptance}`"), str::to_owned)
        )))
    }
}
