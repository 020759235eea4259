//! The library's error, and its border with the internal one.

use crate::error::{self, Exit};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. Each variant holds a message for people.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The state is malformed, or a size is past a stated limit.
    #[error("{0}")]
    Input(String),
    /// A limit on time or memory left the question open.
    #[error("{0}")]
    Unknown(String),
    /// The certificate does not prove its conclusions.
    #[error("{0}")]
    NotVerified(String),
    /// Anything else.
    #[error("{0}")]
    Failure(String),
}

impl From<error::Error> for Error {
    fn from(error: error::Error) -> Error {
        match (error.exit(), error) {
            (_, error::Error::NotVerified(message)) => Error::NotVerified(message),
            (Exit::BadInput, error) => Error::Input(error.to_string()),
            (Exit::Stopped, error) => Error::Unknown(error.to_string()),
            (_, error) => Error::Failure(error.to_string()),
        }
    }
}

impl From<Error> for error::Error {
    fn from(error: Error) -> error::Error {
        match error {
            Error::Input(message) => error::Error::Input(message),
            Error::Unknown(message) => error::Error::Unknown(message),
            Error::NotVerified(message) => error::Error::NotVerified(message),
            Error::Failure(message) => error::Error::Failure(message),
        }
    }
}
