//! The one error type, and the exit codes that scripts depend on.

use std::fmt::Display;
use std::path::Path;

use qgt_engine::control::Stop;

pub type Result<T, E = Error> = std::result::Result<T, E>;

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
    /// A proof that this run built does not hold: its store is wrong, or there is a bug.
    #[error("the verifier rejected this run's certificate, so there is no verdict: {0}")]
    Rejected(String),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

impl Error {
    pub fn input(message: impl Display) -> Error {
        Error::Input(message.to_string())
    }

    pub fn failure(message: impl Display) -> Error {
        Error::Failure(message.to_string())
    }

    pub fn reading(path: &Path, cause: impl Display) -> Error {
        Error::Input(format!("cannot read {}: {cause}", path.display()))
    }

    pub fn writing(path: &Path, cause: impl Display) -> Error {
        Error::Failure(format!("cannot write {}: {cause}", path.display()))
    }

    /// The limit or signal that left a question open. Any other error stays an error.
    pub fn into_limit(self) -> Result<Stop> {
        match self {
            Error::Stopped(stop @ (Stop::TimeLimit | Stop::Interrupted | Stop::MemoryLimit)) => Ok(stop),
            other => Err(other),
        }
    }

    pub fn exit(&self) -> Exit {
        match self {
            Error::Input(_) | Error::Stopped(Stop::TooLarge(_)) => Exit::BadInput,
            Error::Failure(_) | Error::NotVerified(_) | Error::Rejected(_) => Exit::Failure,
            Error::Stopped(Stop::Failed(_)) => Exit::Failure,
            Error::Stopped(Stop::TimeLimit | Stop::Interrupted | Stop::MemoryLimit) => Exit::Stopped,
        }
    }
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Done, with no single verdict: a table, a verified file, an export.
    Success,
    Solvable,
    Unsolvable,
    Unknown,
    /// Cut short at a limit, with no single verdict in question. Never 0, whatever the flags.
    Stopped,
    /// Not verified, or a failure.
    Failure,
    BadInput,
}

impl Exit {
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
