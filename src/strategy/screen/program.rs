//! An outside program that answers each test.
//!
//! It gets the names on its standard input, so no shell sees them and none can be taken for an option. Its input and
//! output are files: neither side can then block the other, and nothing that it leaves running can hold the search up.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::str::FromStr;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::formats::words::excerpt;
use crate::run::Supervisor;
use crate::strategy::{Names, Playbook, Pool};

/// A program that has printed more has not printed a count.
const MAX_OUTPUT_BYTES: u64 = 4096;
/// How long a program has to end by itself once it is asked to.
const PARTING_TIME: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// A program and its arguments.
#[derive(Clone, Debug)]
pub struct Program(Vec<String>);

/// Splits words as a shell would, but expands nothing.
impl FromStr for Program {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Program, &'static str> {
        let words = shlex::split(text).ok_or("a quotation mark is not closed")?;
        if words.is_empty() { Err("the command is empty") } else { Ok(Program(words)) }
    }
}

impl Program {
    /// Refuses a name that would reach the program as two.
    pub fn check_names(playbook: &Playbook) -> Result<()> {
        let Names::Given(names) = &playbook.names else { return Ok(()) };
        match names.iter().find(|name| name.contains(['\n', '\r', '\0'])) {
            Some(name) => Err(Error::input(format!(
                "--run passes one name a line, and the name `{}` holds a line break or a null character",
                excerpt(name)
            ))),
            None => Ok(()),
        }
    }

    /// Has the program make test number `test`, which `json` describes, and returns the count that it prints.
    /// A signal or the time limit ends it, and gives `Error::Stopped`.
    pub fn ask(
        &self,
        playbook: &Playbook,
        pool: &Pool,
        test: usize,
        json: &str,
        supervisor: &Supervisor,
    ) -> Result<u64> {
        let failed = |problem: String| Error::failure(format!("`{}` {problem}", self.0[0]));
        let unstarted = |error: io::Error| failed(format!("cannot be started for test {test}: {error}"));
        supervisor.stop_requested().map_or(Ok(()), Err)?;
        let scratch = supervisor.leftovers.temporary(tempfile::tempdir).map_err(unstarted)?;
        let [names, described, output] =
            ["pool.txt", "test.json", "output"].map(|name| scratch.path().join(name));
        let start = || {
            fs::write(&names, String::from_iter(pool.items().map(|item| playbook.names.name(item) + "\n")))?;
            fs::write(&described, json)?;
            let mut command = Command::new(&self.0[0]);
            command.args(&self.0[1..]).stdin(File::open(&names)?).stdout(File::create(&output)?);
            command.env("QGT_TEST", test.to_string()).env("QGT_POOL", &names).env("QGT_JSON", &described);
            Running::start(command)
        };
        let status = start().map_err(unstarted)?.wait(&output, supervisor).map_err(unstarted)?;
        // A program that was interrupted may still print something and exit with 0.
        supervisor.stop_requested().map_or(Ok(()), Err)?;
        let Some(status) = status.filter(|_| !is_flooded(&output)) else {
            return Err(failed(format!(
                "printed more than {MAX_OUTPUT_BYTES} bytes at test {test}, and not one count"
            )));
        };
        let printed =
            fs::read(&output).map_err(|error| failed(format!("left no output at test {test}: {error}")))?;
        let printed = String::from_utf8_lossy(&printed);
        match printed.trim_start_matches('\u{feff}').trim() {
            _ if !status.success() => Err(failed(format!("failed at test {test} ({status})"))),
            "" => Err(failed(format!(
                "printed nothing at test {test}; it has to print the number of defectives"
            ))),
            text => text.parse().map_err(|_| {
                failed(format!(
                    "printed `{}` at test {test}, and not just the number of defectives",
                    excerpt(text)
                ))
            }),
        }
    }
}

fn is_flooded(output: &Path) -> bool {
    fs::metadata(output).is_ok_and(|file| file.len() > MAX_OUTPUT_BYTES)
}

/// A program that has been started.
struct Running {
    child: Child,
    /// Whether it leads a process group, which is then ended with it.
    #[cfg_attr(not(unix), expect(dead_code))]
    has_group: bool,
}

impl Running {
    /// At a terminal the program stays in our group, so that it can ask the operator and hears Ctrl-C.
    fn start(mut command: Command) -> io::Result<Running> {
        let has_group = !io::stdin().is_terminal();
        #[cfg(unix)]
        if has_group {
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        Ok(Running { child: command.spawn()?, has_group })
    }

    /// `None` if the program had to be ended, because of a stop or of too much output.
    fn wait(mut self, output: &Path, supervisor: &Supervisor) -> io::Result<Option<ExitStatus>> {
        let status = self.wait_until(|| supervisor.stop_requested().is_some() || is_flooded(output))?;
        if status.is_none() {
            self.end()?;
        }
        Ok(status)
    }

    fn wait_until(&mut self, gives_up: impl Fn() -> bool) -> io::Result<Option<ExitStatus>> {
        let mut pause = Duration::from_micros(200);
        loop {
            let status = self.child.try_wait()?;
            if status.is_some() || gives_up() {
                return Ok(status);
            }
            std::thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause * 5 / 4);
        }
    }

    /// Asks first, so that a program which drives a machine can leave it in order.
    fn end(&mut self) -> io::Result<()> {
        let asked = Instant::now();
        self.signal(false);
        if self.wait_until(|| asked.elapsed() > PARTING_TIME)?.is_none() {
            self.signal(true);
        }
        self.child.wait().map(drop)
    }

    /// An error is ignored: it means that the program has ended by itself.
    #[cfg(unix)]
    fn signal(&mut self, is_forced: bool) {
        use nix::sys::signal::{SIGKILL, SIGTERM, kill, killpg};
        let (id, signal) =
            (nix::unistd::Pid::from_raw(self.child.id() as i32), if is_forced { SIGKILL } else { SIGTERM });
        let _ = if self.has_group { killpg(id, signal) } else { kill(id, signal) };
    }

    #[cfg(not(unix))]
    fn signal(&mut self, _is_forced: bool) {
        let _ = self.child.kill();
    }
}
