//! The files of the `radio` programs: indented trees, numbered trees and negative certificates.
//!
//! A tree becomes certificate steps, one line at a time. The checks made here only give better messages:
//! the verifier decides.

mod indented;
mod level;
pub mod negative;
mod numbered;
mod scanner;
mod translation;

use std::fmt::Display;

use qgt_engine::proof::Ledger;

pub use translation::{LeafProver, Translation};

use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use scanner::Scanner;

/// The formats of the `radio` programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Trees in preorder, a node to a line.
    Indented,
    /// Numbered tests whose outcomes cite other tests.
    Numbered,
    /// Claims that states are unsolvable.
    Negative,
}

impl Kind {
    /// The format of a file, by its first line that belongs to one.
    pub fn of(text: &Text) -> Option<Kind> {
        content(text).find_map(|(_, line)| Kind::of_line(line))
    }

    /// Loose on purpose: a damaged first record must be an error, and not pass for a title.
    fn of_line(line: &str) -> Option<Kind> {
        let follows = |mark: char, test: fn(&mut Scanner) -> bool| {
            line.split(mark).skip(1).any(|rest| test(&mut Scanner::new(rest)))
        };
        let mut start = Scanner::new(line);
        let is_header = start.eat(negative::HEADER_STEM) || start.eat(level::HEADER_STEM);
        if is_header || (start.eat("root") || start.eat("fact")) && start.at_number() {
            Some(Kind::Negative)
        } else if follows('@', |rest| rest.at_number()) || line.contains("--[") || line.contains("]--") {
            Some(Kind::Indented)
        } else if line.contains("=>") || line.to_ascii_lowercase().contains("take[") {
            Some(Kind::Numbered)
        } else {
            (start.at_number() && follows('(', |rest| rest.eat("in") && rest.at_number()))
                .then_some(Kind::Numbered)
        }
    }
}

/// Pushes the steps of a tree file to `ledger`. `prove_leaf` is asked about each leaf that has no place in N(k).
pub fn translate(text: &Text, ledger: &Ledger, prove_leaf: &mut LeafProver) -> Result<Translation> {
    match Kind::of(text) {
        Some(Kind::Indented) => indented::translate(text, ledger, prove_leaf),
        Some(Kind::Numbered) => numbered::translate(text, ledger),
        Some(Kind::Negative) => Err(Error::NotVerified(format!(
            "{}: a negative certificate lists claims without reasons, so it is not a proof; \
             `qgt import` proves the claims or names a false one",
            text.name
        ))),
        None => {
            Err(text
                .refusal("no line belongs to an indented tree, a numbered tree or a negative certificate"))
        }
    }
}

/// The lines that are neither comments, separators nor empty cells, without the prefix of a solver's log.
fn content(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    text.lines().filter_map(|(number, line)| {
        let mut scanner = Scanner::new(line);
        scanner.eat("resultprint");
        Some((number, scanner.rest())).filter(|(_, rest)| !is_separator(rest) && !rest.starts_with('#'))
    })
}

/// Whether a line is empty, a rule such as `=====`, or part of the drawing that older builds put under a test.
fn is_separator(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || "=-_~*.,;\"".contains(c))
}

/// The content after any title.
fn records(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    content(text).skip_while(|(_, line)| Kind::of_line(line).is_none())
}

/// Reads the whole of one line with `parse`.
fn parse_line<T>(
    text: &Text,
    (number, line): (usize, &str),
    parse: impl FnOnce(&mut Scanner) -> Result<T, String>,
) -> Result<T> {
    let mut scanner = Scanner::new(line);
    let parsed = parse(&mut scanner).and_then(|value| scanner.finish().map(|()| value));
    parsed.map_err(|cause| text.error(number, format!("{cause}, in `{}`", excerpt(line))))
}

/// A line that reads well and does not hold.
pub fn unproved(text: &Text, line: usize, cause: impl Display) -> Error {
    Error::NotVerified(text.error(line, cause).to_string())
}
