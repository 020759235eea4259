//! Running an outside program on files.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::str::FromStr;
use std::time::Duration;

use crate::leftovers;
use crate::{Error, StopSignal};

/// A shell script that waits for a line and then becomes the solver. The line is sent once the solver is
/// listed as a leftover, so there is no moment at which killing this process would leave it running.
const LAUNCHER: &str = r#"read -r _ && exec "$@" < /dev/null"#;
/// The name with which the shell starts its own complaints.
const LAUNCHER_NAME: &str = "qgt-launcher";

/// The kind of file that an outside solver reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Clauses.
    Dimacs,
    /// Pseudo-Boolean constraints.
    Opb,
    /// An integer program, in CPLEX LP text.
    Lp,
}

impl Language {
    const ALL: [Language; 3] = [Language::Dimacs, Language::Opb, Language::Lp];

    /// The word that stands for such a file in a command.
    pub(super) fn placeholder(self) -> &'static str {
        match self {
            Language::Dimacs => "{cnf}",
            Language::Opb => "{opb}",
            Language::Lp => "{lp}",
        }
    }
}

/// A program and its arguments, in which one of `{cnf}`, `{opb}` and `{lp}`, and `{model}` and `{proof}`, stand
/// for files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand {
    words: Vec<String>,
    label: Option<String>,
    /// The system ends each call after about this many seconds of processor time.
    cpu_seconds: Option<u64>,
}

impl SolverCommand {
    /// The first word of the command.
    pub fn program(&self) -> &str {
        &self.words[0]
    }

    /// What reports call it: its label, or else its program.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(self.program())
    }

    /// What it reads.
    pub fn language(&self) -> Language {
        Language::ALL.into_iter().find(|it| self.mentions(it.placeholder())).unwrap_or(Language::Dimacs)
    }

    /// The same command, of which no call goes far past this much processor time. Only Unix enforces that.
    pub fn within(self, time: Duration) -> SolverCommand {
        SolverCommand { cpu_seconds: Some(time.as_secs().saturating_add(2)), ..self }
    }

    pub(super) fn mentions(&self, placeholder: &str) -> bool {
        self.words[1..].iter().any(|word| word.contains(placeholder))
    }

    /// The command with this placeholder as its last argument, unless it has it already.
    pub(crate) fn mentioning(mut self, placeholder: &str) -> SolverCommand {
        if !self.mentions(placeholder) {
            self.words.push(placeholder.into());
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
        let mut command = launcher(self.program(), self.cpu_seconds);
        command.args(self.words[1..].iter().map(|word| substitute(word, files)));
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

/// Splits words as a shell would, but expands nothing. The command may start with `LABEL=`. If it names no
/// formula, a DIMACS file is the last argument.
impl FromStr for SolverCommand {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<SolverCommand, &'static str> {
        let is_label =
            |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c));
        let (label, text) = match text.split_once('=') {
            Some((label, rest)) if is_label(label) => (Some(label.to_owned()), rest),
            _ => (None, text),
        };
        let words = shlex::split(text).ok_or("a quotation mark is not closed")?;
        if words.is_empty() {
            return Err("the command is empty");
        }
        let command = SolverCommand { words, label, cpu_seconds: None };
        if Language::ALL.into_iter().filter(|language| command.mentions(language.placeholder())).count() > 1 {
            return Err("the command names more than one of {cnf}, {opb} and {lp}");
        }
        let formula = command.language().placeholder();
        Ok(command.mentioning(formula))
    }
}

/// The processor time of all the outside programs that this process has seen end. Zero, except on Unix.
pub fn outside_cpu_time() -> Duration {
    #[cfg(unix)]
    if let Ok(usage) = nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_CHILDREN) {
        use nix::sys::time::TimeValLike;
        return Duration::from_micros(
            (usage.user_time() + usage.system_time()).num_microseconds().unsigned_abs(),
        );
    }
    Duration::ZERO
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
pub(super) fn read_lossily(path: &Path) -> String {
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
fn launcher(program: &str, cpu_seconds: Option<u64>) -> Command {
    let mut command = Command::new(if cfg!(unix) { "/bin/sh" } else { program });
    if cfg!(unix) {
        // A lower limit that is in force already cannot be raised, and stays.
        let limits = cpu_seconds.map(|seconds| format!("ulimit -c 0; ulimit -t {seconds} 2> /dev/null; "));
        command.args(["-c", &(limits.unwrap_or_default() + LAUNCHER), LAUNCHER_NAME, program]);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped());
    command
}
