//! What a command prints when it ends: a summary and a status line, or one JSON object.

use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Options, console};
use crate::error::{Exit, Result};

#[derive(Clone, Debug)]
pub struct Report {
    pub exit: Exit,
    status: &'static str,
    rows: Vec<String>,
    notes: Vec<String>,
    fields: Map<String, Value>,
}

/// What was assumed in reading the input.
#[derive(Serialize)]
pub struct Assumptions<'a> {
    pub notes: &'a [String],
}

#[derive(Serialize)]
struct Reason {
    reason: String,
}

impl Report {
    /// `status` follows `s` on the last line, and is the JSON field `status`.
    pub fn new(status: &'static str, exit: Exit) -> Report {
        let fields = Map::from_iter([("status".to_owned(), status.into())]);
        Report { exit, status, rows: Vec::new(), notes: Vec::new(), fields }
    }

    /// Only for a verdict that the verifier has accepted.
    pub fn verdict(solvable: bool) -> Report {
        if solvable {
            Report::new("SOLVABLE", Exit::Solvable)
        } else {
            Report::new("UNSOLVABLE", Exit::Unsolvable)
        }
    }

    /// `s UNKNOWN`, and why.
    pub fn unknown(reason: impl ToString) -> Report {
        let reason = reason.to_string();
        let mut report = Report::new("UNKNOWN", Exit::Unknown);
        report.note(format!("stopped: {reason}")).with(&Reason { reason });
        report
    }

    /// `s NOT VERIFIED`, and why.
    pub fn not_verified(reason: String) -> Report {
        let mut report = Report::new("NOT VERIFIED", Exit::Failure);
        report.note(&reason).with(&Reason { reason });
        report
    }

    /// Adds a line to the summary for people.
    pub fn note(&mut self, line: impl ToString) -> &mut Report {
        self.notes.push(line.to_string());
        self
    }

    /// Adds what was assumed in reading the input, to the summary and as the field `notes`.
    pub fn add_assumptions(&mut self, notes: &[String]) -> &mut Report {
        self.notes.extend_from_slice(notes);
        self.with(&Assumptions { notes })
    }

    /// Adds a line of a table, which comes before the summary.
    pub fn row(&mut self, line: impl ToString) -> &mut Report {
        self.rows.push(line.to_string());
        self
    }

    /// Adds the fields of a typed result, which has to serialise as an object, to the JSON object.
    pub fn with(&mut self, result: &impl Serialize) -> &mut Report {
        match serde_json::to_value(result) {
            Ok(Value::Object(fields)) => self.fields.extend(fields),
            other => unreachable!("a result is a JSON object, not {other:?}"),
        }
        self
    }

    pub fn json(&self) -> Value {
        Value::Object(self.fields.clone())
    }

    pub fn print(&self, options: &Options) -> Result<Exit> {
        match options.json {
            true => console::conclude(self.json(), self.exit)?,
            false => console::conclude(self, self.exit)?,
        }
        Ok(self.exit)
    }
}

/// Every line of the summary starts with `c`, so that only the status line starts with `s` and a space.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.iter().try_for_each(|row| writeln!(f, "{row}"))?;
        self.notes.iter().flat_map(|note| note.lines()).try_for_each(|line| writeln!(f, "c {line}"))?;
        write!(f, "s {}", self.status)
    }
}
