//! Why a certificate was not accepted.

use std::fmt::{self, Display, Formatter};

use crate::Undischarged;

/// A check that did not end in acceptance. It says nothing about whether the conclusions are true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The line at fault, counted from 1.
    pub line: Option<u64>,
    /// The step at fault, if that line is a step.
    pub step: Option<u32>,
    /// What is wrong.
    pub reason: Reason,
}

impl Rejection {
    /// Whether the check was cut short by `stop`, so that the certificate may well be good.
    pub fn is_stopped(&self) -> bool {
        self.reason == Reason::Stopped
    }
}

impl Display for Rejection {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match (self.line, self.step) {
            (Some(line), Some(step)) => write!(f, "line {line}, step {step}: {}", self.reason),
            (Some(line), None) => write!(f, "line {line}: {}", self.reason),
            (None, _) => self.reason.fmt(f),
        }
    }
}

impl std::error::Error for Rejection {}

/// The kind of fault, with the particulars as text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The caller's `stop` returned true.
    #[error("stopped before the check was complete")]
    Stopped,
    /// The input could not be read, decompressed or decoded.
    #[error("cannot read the certificate: {0}")]
    Unreadable(String),
    /// The first record is not `qgt-certificate` with the version 1, 2 or 3.
    #[error("not a certificate of version 1, 2 or 3: {0}")]
    Header(String),
    /// The `end` record is missing or miscounts, or there is no conclusion.
    #[error("incomplete certificate: {0}")]
    Incomplete(String),
    /// A record is malformed or out of place.
    #[error("{0}")]
    Syntax(String),
    /// A size is past a limit of the checker.
    #[error("too large to check: {0}")]
    TooLarge(String),
    /// A cited step is not earlier, or is of the wrong kind, level or budget.
    #[error("bad citation: {0}")]
    Citation(String),
    /// The named rule or conclusion does not hold.
    #[error("`{rule}` does not hold: {why}")]
    Unproved {
        /// The keyword of the rule or conclusion, as in the file.
        rule: &'static str,
        /// The condition that fails.
        why: String,
    },
    /// The file is a receipt, which records that a proof was once checked.
    #[error("a receipt is not a proof: it only records that one was checked and then discarded")]
    Receipt,
    /// The file is valid, but no complete file implies these givens. The text lists the first few.
    #[error("{}", summary(.0))]
    Undischarged(Vec<Undischarged>),
}

/// How many givens are left, and the first few of them, on one line.
fn summary(givens: &[Undischarged]) -> String {
    const SHOWN: usize = 10;
    let mut items: Vec<String> = givens.iter().take(SHOWN).map(Undischarged::to_string).collect();
    if givens.len() > SHOWN {
        items.push(format!("and {} more", givens.len() - SHOWN));
    }
    let subject = if givens.len() == 1 { "given is" } else { "givens are" };
    format!("{} {subject} not discharged: {}", givens.len(), items.join("; "))
}

/// The outcome of a check that does not yet know its line.
pub(crate) type Checked<T = ()> = Result<T, Reason>;

/// The error for a rule that does not hold.
pub(crate) fn unproved<T>(rule: &'static str, why: impl Into<String>) -> Checked<T> {
    Err(Reason::Unproved { rule, why: why.into() })
}

/// Returns `Reason::Unproved` unless the condition holds.
macro_rules! require {
    ($condition:expr, $rule:literal, $($why:tt)+) => {
        if !$condition {
            return $crate::rejection::unproved($rule, format!($($why)+));
        }
    };
}

/// Returns the given kind of reason unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($why:tt)+) => {
        if !$condition {
            return Err($crate::Reason::$kind(format!($($why)+)));
        }
    };
}

pub(crate) use {ensure, require};

impl Reason {
    /// Adds the place. A stop is nobody's fault, so it gets none.
    pub(crate) fn at(self, line: Option<u64>, step: Option<u32>) -> Rejection {
        let at_fault = self != Self::Stopped;
        Rejection { line: line.filter(|_| at_fault), step: step.filter(|_| at_fault), reason: self }
    }
}

/// The caller's request to give up.
#[derive(Clone, Copy)]
pub(crate) struct Stop<'a>(pub &'a (dyn Fn() -> bool + Sync));

impl Stop<'_> {
    /// Fails with [`Reason::Stopped`] once the caller has asked to give up.
    pub fn poll(self) -> Checked {
        if self.0() { Err(Reason::Stopped) } else { Ok(()) }
    }
}
