//! `qgt verify`.

use std::path::PathBuf;

use super::{Options, Report};
use crate::api::verify::{Verification, VerifiedFile};
use crate::error::{Error, Exit, Result};

/// Check certificates and strategy trees, link them, and print what they prove
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt verify k38.cert
  qgt verify cited.cert lemmas/ --json")]
pub struct Args {
    /// The files to check, folders of certificates, or `-` for standard input
    #[arg(value_name = "PATH", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let checked = Verification::of(&args.files, &options.for_run());
    let Verification { status, files, fault } = &checked;
    let mut report = Report::new((*status).into(), fault.as_ref().map_or(Exit::Success, Error::exit));
    for VerifiedFile { file, claims, rests_on, reason, is_stopped, .. } in files {
        claims.iter().for_each(|claim| _ = report.note(format!("{file}: {claim}")));
        match reason {
            Some(stop) if *is_stopped => report.note(format!("{file} is not verified: {stop}")),
            Some(reason) => report.note(reason),
            None if rests_on.is_empty() => continue,
            None => report.note(format!("{file} rests on {}", rests_on.join(", "))),
        };
    }
    report.with(&checked).print(options)
}
