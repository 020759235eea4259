//! `qgt recheck`.

use std::path::PathBuf;

use serde::Serialize;

use super::job::{proof_size, written_to};
use super::outcome::run_and_report;
use super::{Options, Report};
use crate::cluster::recheck::{Outcome, Recheck, Row};
use crate::error::{Exit, Result};
use crate::formats::words::counted;

/// Prove the claims of receipts again
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt recheck jobs --sample 20
  qgt recheck jobs/7.receipt --keep proofs      writes proofs/7.rechecked.cert.zst, for another checker")]
pub struct Args {
    /// Receipts, and folders that hold them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Prove only this many of them, chosen at random
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,

    /// The seed of the sample [default: a new one, which is printed]
    #[arg(long, value_name = "N", requires = "sample")]
    seed: Option<u64>,

    /// Write the new proofs into this directory; those that it has already are only verified
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

#[derive(Serialize)]
struct Sampled {
    seed: u64,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let sample =
        args.sample.map(|size| (size as usize, args.seed.unwrap_or_else(|| fastrand::u32(..).into())));
    let recheck = Recheck::prepare(&args.paths, sample, args.keep.as_deref(), &options.for_run())?;

    // The lemmas have shown that the givens are stated. The search gets only what each job had.
    let searching = Options { lemmas: Vec::new(), store: None, ..options.clone() };
    let report = run_and_report(&searching, |run| {
        let rechecked = recheck.run(run)?;
        let holding = rechecked.receipts.iter().filter(|row| row.holds).count();
        let mut report = match &rechecked.stopped {
            _ if holding < rechecked.receipts.len() => Report::new("FAILED", Exit::Failure),
            Some(stop) => Report::unknown(stop),
            None => Report::new("RECHECKED", Exit::Success),
        };
        if report.exit == Exit::Unknown {
            // With --sat-exit-codes too, 0 has to mean that every receipt holds.
            report.exit = Exit::Stopped;
        }
        for Row { path, outcome, .. } in &rechecked.receipts {
            report.note(match outcome {
                Outcome::Holds { claims, steps, bytes, kept, reused } => {
                    let (claims, size) = (counted(*claims, "claim"), proof_size(*steps, *bytes));
                    match kept.as_ref().filter(|_| *reused) {
                        Some(kept) => {
                            format!("{path}: {claims} proved again by {kept}, {size}, verified now")
                        }
                        None => format!("{path}: {claims} proved again, {size}{}", written_to(kept)),
                    }
                }
                Outcome::Fails { reason } => format!("{path} fails: {reason}"),
            });
        }
        let found = counted(rechecked.found, "receipt");
        report.note(format!("{holding} of {found} proved again, from givens that are not checked here"));
        if let Some((size, seed)) = sample {
            report
                .note(format!("a sample of {}, with --seed {seed}", size.min(rechecked.found)))
                .with(&Sampled { seed });
        }
        report.with(&rechecked);
        Ok(report)
    });
    report?.print(options)
}
