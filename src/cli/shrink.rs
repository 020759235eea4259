//! `qgt shrink`.

use std::path::PathBuf;

use indicatif::DecimalBytes;
use serde::Serialize;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::certify::{self, Summary};
use crate::error::{Error, Exit, Result};
use crate::formats::words::counted;

/// Write a smaller certificate that proves the same
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt solve K95,95 --k 9 --cert large.cert.zst
  qgt shrink large.cert.zst --cert small.cert.zst")]
pub struct Args {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// Write the new certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE", required = true)]
    cert: PathBuf,
}

#[derive(Serialize)]
struct Shrunk {
    old_steps: usize,
    givens: usize,
    certificate: Summary,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if options.store.is_some() || !options.lemmas.is_empty() {
        return Err(Error::input("shrink works on one file alone, and takes neither --store nor --lemmas"));
    }
    options.check_output(Some(&args.cert), std::slice::from_ref(&args.file))?;
    let report = run_and_report(options, |run| {
        let (valid, old) = match certify::load_assuming(&args.file, run.control()) {
            Err(Error::NotVerified(reason)) => return Ok(Report::not_verified(reason)),
            loaded => loaded?,
        };
        let old_steps = old.steps.len();
        let shrunk = certify::shrink(run, &valid, old, &args.cert)?;
        let (steps, bytes, path) = (shrunk.steps, shrunk.bytes.len(), args.cert.display().to_string());
        let (size, seconds) = (DecimalBytes(bytes as u64), shrunk.verify_time.as_secs_f64());
        let mut report = Report::new("DONE", Exit::Success);
        report.note(format!(
            "certificate: {} in place of {old_steps}, {size}, checked in {seconds:.2} s, written to {path}",
            counted(steps, "step")
        ));
        if !shrunk.givens.is_empty() {
            report.note(format!("like the old one, it rests on {}", counted(shrunk.givens.len(), "given")));
        }
        let certificate =
            Summary { path: Some(path), steps, bytes, verify_seconds: seconds, cites: Vec::new() };
        report.with(&Shrunk { old_steps, givens: shrunk.givens.len(), certificate });
        Ok(report)
    });
    let mut report = report?;
    if report.exit == Exit::Unknown {
        // With --sat-exit-codes too, 0 has to mean that the file is written.
        report.exit = Exit::Stopped;
    }
    report.print(options)
}
