//! A strategy as text and pictures. Each writer returns its whole document or an error.

pub mod adder;
pub mod dot;
pub mod html;
pub mod json;
pub mod map;
pub mod numbered;
pub mod svg;
pub mod table;
#[cfg(test)]
mod tests;
pub mod tree;

use crate::error::Error;

/// The colours of outcomes 0, 1 and 2: blue, amber and green.
const OUTCOME_COLOURS: [&str; 3] = ["#2166ac", "#c77700", "#1b8a5a"];

fn too_large(what: &str, limit: impl std::fmt::Display) -> Error {
    Error::input(format!("{what} would have more than {limit}; --format html and `qgt play` take any size"))
}
