//! The one error type, and the exit codes that scripts depend on.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use qgt_engine::control::Stop;

/// The result of anything that can end a command.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a command has no result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Bad usage or input. The message names the cause and the place.
    #[error("{0}")]
    Input(String),
    /// Something broke that is not the input's fault, such as a write.
    #[error("{0}")]
    Failure(String),
    /// A proof that the user supplied does not hold.
    #[error("{0}")]
    NotVerified(String),
    /// A proof that this run built does not hold: its store is wrong, a solver lied, or there is a bug.
    #[error(
        "the verifier rejected this run's certificate, so there is no verdict: {0}. This is an internal \
         error of qgt or of a solver that it called, and no fault of the input"
    )]
    Rejected(String),
    /// A panic, or anything else that cannot happen.
    #[error("internal error: {0}. This is a bug in qgt, and no fault of the input")]
    Internal(String),
    /// The system refused an allocation. The text says what is known of it.
    #[error("out of memory: {0}")]
    OutOfMemory(String),
    /// The library's word that a limit or an interrupt came before any result.
    #[error("{0}")]
    Unknown(String),
    /// A limit, a signal or a solver left the question open.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    /// See [`Error::Input`].
    pub fn input(message: impl Display) -> Error {
        Error::Input(message.to_string())
    }

    /// See [`Error::Failure`].
    pub fn failure(message: impl Display) -> Error {
        Error::Failure(message.to_string())
    }

    /// A file that cannot be read is bad input, unless it is memory that is missing.
    pub fn reading(path: &Path, cause: io::Error) -> Error {
        if cause.kind() == ErrorKind::OutOfMemory {
            return Error::OutOfMemory(format!("the system refused the room to read {}", path.display()));
        }
        Error::unreadable(path, cause)
    }

    /// A file that is not what it has to be is bad input.
    pub fn unreadable(path: &Path, cause: impl Display) -> Error {
        Error::Input(format!("cannot read {}: {cause}", path.display()))
    }

    /// A file that cannot be written is a failure.
    pub fn writing(path: &Path, cause: impl Display) -> Error {
        Error::Failure(format!("cannot write {}: {cause}", path.display()))
    }

    /// The system refused to start a thread.
    pub fn no_thread(cause: impl Display) -> Error {
        Error::Failure(format!(
            "cannot start a thread: {cause}; try fewer --threads, or raise ulimit -u or ulimit -v"
        ))
    }

    /// The limit or signal that left a question open. Any other error stays an error.
    pub fn into_limit(self) -> Result<Stop> {
        match self {
            Error::Stopped(stop @ (Stop::TimeLimit | Stop::Interrupted | Stop::MemoryLimit)) => Ok(stop),
            other => Err(other),
        }
    }

    /// How a command that ends with this error exits.
    pub fn exit(&self) -> Exit {
        match self {
            Error::Input(_) | Error::Stopped(Stop::TooLarge(_)) => Exit::BadInput,
            Error::Failure(_) | Error::NotVerified(_) | Error::Rejected(_) => Exit::Failure,
            Error::Internal(_) | Error::Stopped(Stop::Failed(_)) => Exit::Failure,
            Error::OutOfMemory(_) | Error::Unknown(_) => Exit::Stopped,
            Error::Stopped(Stop::TimeLimit | Stop::Interrupted | Stop::MemoryLimit) => Exit::Stopped,
        }
    }
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Done, with no single verdict: a table, a verified file, an export.
    Success,
    /// A verified strategy.
    Solvable,
    /// A verified refutation.
    Unsolvable,
    /// The question stays open.
    Unknown,
    /// Cut short at a limit, with no single verdict in question. Never 0, whatever the flags.
    Stopped,
    /// Not verified, or a failure.
    Failure,
    /// Bad usage or input, or a size past a stated limit.
    BadInput,
}

impl Exit {
    /// The exit code, which `--sat-exit-codes` changes for the three answers.
    pub fn code(self, sat_exit_codes: bool) -> u8 {
        match self {
            Exit::Solvable if sat_exit_codes => 10,
            Exit::Unsolvable if sat_exit_codes => 20,
            Exit::Unknown if sat_exit_codes => 0,
            Exit::Success | Exit::Solvable | Exit::Unsolvable => 0,
            Exit::Failure => 1,
            Exit::BadInput => 2,
            Exit::Unknown | Exit::Stopped => 3,
        }
    }
}
