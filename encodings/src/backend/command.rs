//! Any DIMACS solver, run as a process for each call.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::time::Duration;

use super::SatSolver;
use super::varisat::Varisat;
use crate::leftovers;
use crate::{Cnf, Error, Model, StopSignal};

/// A shell script that waits for a line and then becomes the solver. The line is sent once the solver is
/// listed as a leftover, so there is no moment at which killing this process would leave it running.
const LAUNCHER: &str = r#"read -r _ && exec "$@" < /dev/null"#;
/// The name with which the shell starts its own complaints.
const LAUNCHER_NAME: &str = "qgt-launcher";

/// A program and its arguments, in which `{cnf}`, `{model}` and `{proof}` stand for files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand(Vec<String>);

impl SolverCommand {
    /// The first word of the command.
    pub fn program(&self) -> &str {
        &self.0[0]
    }

    fn mentions(&self, placeholder: &str) -> bool {
        self.0[1..].iter().any(|word| word.contains(placeholder))
    }

    /// The command with this placeholder as its last argument, unless it has it already.
    pub(crate) fn mentioning(mut self, placeholder: &str) -> SolverCommand {
        if !self.mentions(placeholder) {
            self.0.push(placeholder.into());
        }
        self
    }

    /// Runs the program, with a path for each placeholder, until it ends or the stop signal is raised.
    /// `role` is what a message calls it.
    pub(crate) fn run(&self, role: &str, files: &[(&str, &Path)], stop: &StopSignal) -> Result<Ended, Error> {
        let unstarted = |cause: &str| {
            Error::Failed(format!("the {role} `{}` cannot be started: {cause}", self.program()))
        };
        let scratch = stop.leftovers.temporary(tempfile::tempdir)?;
        let [output, errors] = ["output", "errors"].map(|name| scratch.path().join(name));
        let mut command = launcher(self.program());
        command.args(self.0[1..].iter().map(|word| substitute(word, files)));
        command.stdout(File::create(&output)?).stderr(File::create(&errors)?);
        let child = command.spawn().map_err(|error| unstarted(&error.to_string()))?;
        let status = wait_for(child, stop)?;
        match read_lossily(&errors).trim().lines().last() {
            Some(line) if line.starts_with(LAUNCHER_NAME) => {
                Err(unstarted(line.rsplit(": ").next().unwrap_or(line)))
            }
            line => Ok(Ended { status, output: read_lossily(&output), last_error: line.map(str::to_owned) }),
        }
    }
}

/// What an outside program has left.
pub(crate) struct Ended {
    pub status: ExitStatus,
    /// Its standard output.
    pub output: String,
    /// The last line of its standard error.
    pub last_error: Option<String>,
}

/// Splits words as a shell would, but expands nothing. Without `{cnf}`, the formula is the last argument.
impl FromStr for SolverCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<SolverCommand, &'static str> {
        let words = shlex::split(text).ok_or("a quotation mark is not closed")?;
        if words.is_empty() {
            return Err("the command is empty");
        }
        Ok(SolverCommand(words).mentioning("{cnf}"))
    }
}

/// An outside solver. It keeps nothing between calls.
pub(super) struct Process {
    command: SolverCommand,
    stop: StopSignal,
}

impl Process {
    /// Starts nothing: each call has a process of its own.
    pub fn new(command: SolverCommand, stop: StopSignal) -> Process {
        Process { command, stop }
    }

    /// Writes the formula to a scratch file, runs the solver on it, and reads the reply.
    fn run(&self, cnf: &Cnf, proof: Option<&Path>) -> Result<Option<Model>, Error> {
        let scratch = self.stop.leftovers.temporary(tempfile::tempdir)?;
        let [formula, model, unused_proof] =
            ["formula.cnf", "model", "proof.drat"].map(|name| scratch.path().join(name));
        cnf.write_dimacs(&mut File::create(&formula)?)?;
        let files = [("{cnf}", &*formula), ("{model}", &*model), ("{proof}", proof.unwrap_or(&unused_proof))];
        let Ended { status, output, last_error } = self.command.run("solver", &files, &self.stop)?;

        let answer = if self.command.mentions("{model}") { read_lossily(&model) } else { output };
        match parse_reply(&answer) {
            Some(Reply::Unsatisfiable) => Ok(None),
            Some(Reply::Satisfiable(literals)) => self.checked_model(cnf, literals).map(Some),
            None => Err(self.failure(&match last_error {
                Some(line) => format!("gave no answer ({status}): {line}"),
                None => format!("gave no answer ({status})"),
            })),
        }
    }

    fn checked_model(&self, cnf: &Cnf, literals: Vec<i32>) -> Result<Model, Error> {
        let is_missing = literals.is_empty();
        let model = Model::new(cnf, literals);
        match model.first_false_clause(cnf) {
            None => Ok(model),
            Some(_) if is_missing => Err(self.failure("said SATISFIABLE but gave no model")),
            Some(index) => Err(self.failure(&format!("gave a model that falsifies clause {}", index + 1))),
        }
    }

    fn failure(&self, problem: &str) -> Error {
        Error::Failed(format!("the solver `{}` {problem}", self.command.program()))
    }
}

impl SatSolver for Process {
    fn solve(&mut self, cnf: &Cnf) -> Result<Option<Model>, Error> {
        self.run(cnf, None)
    }

    fn prove(self: Box<Self>, cnf: &Cnf, path: &Path) -> Result<bool, Error> {
        if !self.command.mentions("{proof}") {
            return Box::new(Varisat::new(self.stop)).prove(cnf, path);
        }
        let unsatisfiable = self.run(cnf, Some(path))?.is_none();
        if unsatisfiable && !path.exists() { Err(self.failure("wrote no proof")) } else { Ok(unsatisfiable) }
    }
}

/// Lets a launcher become its program, and waits until that ends or the stop signal is raised.
fn wait_for(mut child: Child, stop: &StopSignal) -> Result<ExitStatus, Error> {
    let _listed = stop.leftovers.group(&child);
    if let Some(mut launcher) = child.stdin.take() {
        // If the launcher is gone, its status says why.
        let _ = launcher.write_all(b"\n");
    }
    let status = poll(&mut child, stop);
    // A wrapper script that has ended may have left others running in its group.
    leftovers::kill_group(child.id());
    let _ = child.kill();
    let _ = child.wait();
    status
}

/// Looks ever more seldom whether the program has ended or the stop signal is raised.
fn poll(child: &mut Child, stop: &StopSignal) -> Result<ExitStatus, Error> {
    let mut pause = Duration::from_micros(200);
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        stop.check()?;
        std::thread::sleep(pause);
        pause = (pause * 5 / 4).min(Duration::from_millis(20));
    }
}

/// The text of a file, or none if it cannot be read.
fn read_lossily(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

/// The word with each placeholder replaced by its path.
fn substitute(word: &str, files: &[(&str, &Path)]) -> OsString {
    let filled = files.iter().find_map(|(placeholder, path)| {
        let (before, after) = word.split_once(placeholder)?;
        Some([before.as_ref(), path.as_os_str(), &substitute(after, files)].into_iter().collect())
    });
    filled.unwrap_or_else(|| word.into())
}

/// A command for `program`. In a group of its own, a wrapper script is ended together with its solver.
fn launcher(program: &str) -> Command {
    let mut command = Command::new(if cfg!(unix) { "/bin/sh" } else { program });
    if cfg!(unix) {
        command.args(["-c", LAUNCHER, LAUNCHER_NAME, program]);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped());
    command
}

/// What the solver said, before any check.
enum Reply {
    Satisfiable(Vec<i32>),
    Unsatisfiable,
}

/// Reads the `s` and `v` lines of the SAT competitions, or the bare lines of MiniSat's result file.
fn parse_reply(text: &str) -> Option<Reply> {
    let (mut satisfiable, mut literals) = (None, Vec::new());
    for line in text.lines().map(str::trim) {
        match line.strip_prefix(['s', 'v']).unwrap_or(line).trim_start() {
            "SATISFIABLE" | "SAT" => satisfiable = Some(true),
            "UNSATISFIABLE" | "UNSAT" => satisfiable = Some(false),
            values => {
                let values: Result<Vec<i32>, _> = values.split_whitespace().map(str::parse).collect();
                literals.extend(values.unwrap_or_default());
            }
        }
    }
    Some(if satisfiable? { Reply::Satisfiable(literals) } else { Reply::Unsatisfiable })
}
