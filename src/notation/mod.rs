//! States as people write them: `K192`, `K_{95,94}`, `16:12,17:10`, `Sb(16:12)`, `F(8,7,4^2)`, `8:1^15`.

mod parser;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use qgt_engine::model::{Budget, Part, State};
use qgt_engine::proof::Subject;

use crate::error::Error;

pub const MAX_BUDGET: Budget = 64;
/// The largest shore or clique.
pub const MAX_SHORE: u32 = 1 << 24;
pub const MAX_PARTS: usize = 1 << 16;

/// The candidate pairs of a query.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Problem {
    Clique(u32),
    State(State),
}

/// A state exactly as written, for formats in which position matters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    Clique(u32),
    /// Shores in the order given, with repeats written out and empty parts kept.
    Pairs(Vec<(u32, u32)>),
}

impl Problem {
    pub fn mass(&self) -> u128 {
        match self {
            Problem::Clique(items) => u128::from(*items) * u128::from(items.saturating_sub(1)) / 2,
            Problem::State(state) => state.mass(),
        }
    }

    pub fn subject(&self) -> Subject {
        match self {
            Problem::Clique(items) => Subject::Clique(*items),
            Problem::State(state) => Subject::Parts(state.parts().to_vec()),
        }
    }
}

impl From<Written> for Problem {
    fn from(written: Written) -> Problem {
        match written {
            Written::Clique(items) => Problem::Clique(items),
            Written::Pairs(pairs) => {
                Problem::State(pairs.into_iter().filter_map(|(a, b)| Part::new(a, b)).collect())
            }
        }
    }
}

impl FromStr for Written {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Written, NotationError> {
        parser::parse(text)
    }
}

impl FromStr for Problem {
    type Err = NotationError;

    fn from_str(text: &str) -> Result<Problem, NotationError> {
        parser::parse(text).map(Problem::from)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Problem::Clique(items) => write!(f, "K{items}"),
            Problem::State(state) => state.fmt(f),
        }
    }
}

/// Displays as the cause, then the text with a caret under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotationError {
    pub cause: String,
    /// In characters, from 1.
    pub column: usize,
    text: String,
}

impl fmt::Display for NotationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let skipped = self.column.saturating_sub(40);
        let shown = crate::console::excerpt(&self.text.chars().skip(skipped).take(80).collect::<String>());
        let width = self.column - skipped;
        write!(f, "bad state at column {}: {}\n  {shown}\n  {:>width$}", self.column, self.cause, "^")
    }
}

impl std::error::Error for NotationError {}

impl From<NotationError> for Error {
    fn from(error: NotationError) -> Error {
        Error::input(error)
    }
}

/// Reads a number of tests. Also a clap value parser.
pub fn budget(text: &str) -> Result<Budget, String> {
    let budget = text.trim().parse().ok().filter(|&budget| budget <= MAX_BUDGET);
    budget.ok_or_else(|| format!("the number of tests must be a whole number from 0 to {MAX_BUDGET}"))
}
