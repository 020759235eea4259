//! `qgt bound`.

use std::path::PathBuf;

use qgt_engine::model::Budget;

use super::options::BuiltIn;
use super::outcome::built_in_note;
use super::{Options, Report};
use crate::api::state::State;
use crate::error::{Exit, Result};
use crate::formats::notation;

/// Show the mass, majorization, LP and induction bounds of a state, and which of them refute it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt bound K95,95 --k 9
  qgt bound 'F(8,8)' --k 3 --json")]
pub struct Args {
    /// The candidate pairs, such as K95,94 or 16:12,17:10
    #[arg(value_name = "STATE", required = true)]
    state: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// If a bound refutes the state, write the certificate here
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    #[command(flatten)]
    built_in: BuiltIn,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let state: State = args.state.join(" ").parse()?;
    let outcome =
        options.with_built_in(args.built_in.built_in).prover(args.cert.as_deref())?.bound(&state, args.k)?;
    let mut notes = Vec::new();
    if let Some(biclique) = &outcome.judged_by {
        notes.push(format!("majorization and load are those of {biclique}, which {state} contains"));
    }
    for (name, text) in &outcome.findings {
        notes.push(format!(
            "{name}: {text}{}",
            if outcome.refuted_by.contains(name) { ": refutes" } else { "" }
        ));
    }
    notes.extend(built_in_note(&outcome.built_in));
    if outcome.certificate.is_none() && !outcome.findings.is_empty() {
        notes.push("no bound refutes the state; `qgt solve` decides it".to_owned());
    }
    let mut report = Report::of(&outcome, notes);
    if outcome.certificate.is_none() && outcome.reason.is_none() {
        // Every bound has been tried, which is all that was asked.
        report.exit = Exit::Success;
    }
    report.print(options)
}
