//! `qgt explain`.

use std::path::{Path, PathBuf};

use qgt_engine::model::Budget;

use super::options::BuiltIn;
use super::outcome::built_in_note;
use super::{Options, Report};
use crate::api;
use crate::api::explain::USUAL_ROWS;
use crate::api::state::State;
use crate::error::{Error, Exit, Result};
use crate::formats::notation;
use crate::formats::words::excerpt;

/// Give the reason for a verdict, in a form that a person can check
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt explain 'F(8,8)' --k 3           the prefix that breaks majorization
  qgt explain 16:12,17:11 --k 6        prices, or the first tests that they leave
  qgt explain K14                      both sides of the least number of tests
  qgt explain k38.cert                 what a certificate concludes
  qgt explain k38.cert --step 12       one of its steps")]
pub struct Args {
    /// A state such as K38 or 16:12,17:10, or a certificate, a tree or `-`
    #[arg(value_name = "STATE|CERT", required = true)]
    source: Vec<PathBuf>,

    /// For a state, the number of tests [default: the least that suffices]
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Option<Budget>,

    /// For a certificate, explain this step in place of the conclusions
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with_all = ["k", "cert"])]
    step: Option<u32>,

    /// Show at most N rows of each list
    #[arg(long, value_name = "N", default_value_t = USUAL_ROWS, allow_negative_numbers = true)]
    limit: usize,

    /// For a state, write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    #[command(flatten)]
    built_in: BuiltIn,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let explained = match args.file() {
        Some(path) if args.k.is_some() || args.cert.is_some() => {
            return Err(Error::input(format!(
                "--k and --cert go with a state, and `{}` names a file; --step chooses within a certificate",
                excerpt(&path.to_string_lossy())
            )));
        }
        Some(path) => options.prover(None)?.explain_file(path, args.step, args.limit),
        None => {
            let state = args.state()?;
            let mut prover = options.with_built_in(args.built_in.built_in).prover(args.cert.as_deref())?;
            prover.explain_state(&state, args.k, args.limit)
        }
    };
    let outcome = match explained {
        Err(api::error::Error::NotVerified(reason)) => return Report::not_verified(reason).print(options),
        outcome => outcome?,
    };
    let notes = [outcome.answer.to_string()].into_iter().chain(built_in_note(&outcome.built_in));
    let mut report = Report::of(&outcome, notes);
    if report.exit == Exit::Unknown && args.file().is_some() {
        // With --sat-exit-codes too, 0 has to mean that the file is verified.
        report.exit = Exit::Stopped;
    }
    report.print(options)
}

impl Args {
    /// The source if it is a file. No state has a dot or a slash.
    pub fn file(&self) -> Option<&Path> {
        let [path] = &self.source[..] else { return None };
        let text = path.to_string_lossy();
        let is_meant = path.is_file() && (self.k.is_none() || text.parse::<State>().is_err());
        (is_meant || text == "-" || text.contains(['.', '/'])).then_some(path)
    }

    fn state(&self) -> Result<State> {
        let text = Vec::from_iter(self.source.iter().map(|word| word.to_string_lossy())).join(" ");
        let state = text.parse().map_err(|error| match self.k {
            Some(_) => Error::from(error),
            None => Error::input(format!("there is no file `{}`, and it is a {error}", excerpt(&text))),
        })?;
        match self.step {
            Some(_) => {
                Err(Error::input("--step chooses within a certificate; write one with --cert FILE first"))
            }
            None => Ok(state),
        }
    }
}
