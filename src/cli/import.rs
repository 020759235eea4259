//! `qgt import`.

use std::path::PathBuf;

use itertools::Itertools;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::certify::Output;
use crate::error::{Error, Exit, Result};
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};
use crate::solve::import::{Imported, Tally, import};

/// The summary of a chain lists at most this many conclusions. One level can have millions.
const MOST_LISTED: usize = 1000;

/// Turn trees or negative certificates of the radio programs into one certificate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt import majorized.tree --cert out.cert     find strategies for the leaves that do not fit N(k)
  qgt import claims.cert --cert out.cert.zst    prove each claim, or name a false one
  qgt import k?.cert.zst --cert out.cert.zst    the same for a chain of levels")]
pub struct Args {
    /// Indented trees, numbered trees or negative certificates, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

/// Proves what the files say, and prints the verifier's conclusions.
pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.cert.as_deref(), &args.files)?;
    let texts: Vec<Text> = args.files.iter().map(|file| Text::read(file)).try_collect()?;
    let output = Output::to(args.cert.as_deref());
    let report = run_and_report(options, |run| match import(run, &texts, &output) {
        Err(Error::NotVerified(reason)) => Ok(Report::not_verified(reason)),
        imported => Ok(describe(&imported?)),
    });
    report?.print(options)
}

fn describe(imported: &Imported) -> Report {
    let Imported { certified, claims, trees, negative_certificates, .. } = imported;
    let mut report = Report::new("VERIFIED", Exit::Success);
    for (name, searched) in trees.iter().filter(|(_, searched)| !searched.is_empty()) {
        let file = if trees.len() > 1 { format!("{name}: ") } else { String::new() };
        let (count, lines) = (counted(searched.len(), "line"), excerpt(&searched.iter().join(", ")));
        report.note(format!("{file}found strategies for the leaves on {count}: {lines}"));
    }
    if negative_certificates.is_some() && claims.len() > MOST_LISTED {
        report.note(format!("{} conclusions; --json lists them", claims.len()));
    } else {
        report.add_conclusions(certified);
    }
    for Tally { name, claims, facts } in negative_certificates.iter().flatten() {
        let support =
            if *facts > 0 { format!(" and {}", counted(facts, "supporting fact")) } else { String::new() };
        report.note(format!("{name}: proved {}{support}", counted(claims, "claim")));
    }
    report.add_certificate(&certified.summary()).with(imported);
    report
}
