//! `qgt recheck`.

use std::fs;
use std::path::{Path, PathBuf};

use indicatif::DecimalBytes;
use itertools::Itertools;
use serde_json::json;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::cluster::estimate;
use crate::cluster::recheck::{self, Rechecked};
use crate::error::{Error, Exit, Result};
use crate::formats::words::counted;
use crate::solve::Route;
use crate::statements::Outline;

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

    /// Write the new proofs into this directory
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let receipts = recheck::read(&args.paths)?;
    let open = recheck::open_givens(&receipts, &options.lemmas, &options.for_run().control())?;
    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    let all = receipts.iter().zip(open).collect_vec();
    let chosen = estimate::sample(&all, args.sample.map_or(all.len(), |size| size as usize), seed);
    if let Some(directory) = &args.keep {
        prepare(directory, chosen.iter().map(|&&(receipt, _)| receipt), options)?;
    }

    // The lemmas have shown that the givens are stated. The search gets only what each job had.
    let searching = Options { lemmas: Vec::new(), store: None, ..options.clone() };
    let report = run_and_report(&searching, &Route::Search, |run| {
        let (mut finished, mut stopped) = (Vec::new(), None);
        for (receipt, open) in &chosen {
            let kept = args.keep.as_ref().map(|directory| recheck::kept_path(&receipt.path, directory));
            let rechecked = match open {
                Some(open) => Ok(Rechecked::Fails(format!("{open}; --lemmas names more files"))),
                None => recheck::prove(run, receipt, kept.as_deref()),
            };
            match rechecked {
                Ok(rechecked) => finished.push(Row { receipt, rechecked, kept }),
                Err(error) => {
                    stopped = Some(error.into_limit()?);
                    break;
                }
            }
        }
        let holding = finished.iter().filter(|row| matches!(row.rechecked, Rechecked::Holds { .. })).count();
        let mut report = match stopped {
            _ if holding < finished.len() => Report::new("FAILED", Exit::Failure),
            Some(stop) => Report::unknown(stop),
            None => Report::new("RECHECKED", Exit::Success),
        };
        if report.exit == Exit::Unknown {
            // With --sat-exit-codes too, 0 has to mean that every receipt holds.
            report.exit = Exit::Stopped;
        }
        let rows = finished.iter().map(|row| row.describe(&mut report)).collect_vec();
        let found = counted(receipts.len(), "receipt");
        report.note(format!("{holding} of {found} proved again, from givens that are not checked here"));
        if args.sample.is_some() {
            report.note(format!("a sample of {}, with --seed {seed}", chosen.len())).field("seed", seed);
        }
        report.field("found", receipts.len()).field("receipts", rows);
        Ok(report)
    });
    report?.print(options)
}

/// Makes the directory, and refuses two receipts whose proofs would have the same name in it.
fn prepare<'a>(
    directory: &Path,
    receipts: impl Iterator<Item = &'a Outline>,
    options: &Options,
) -> Result<()> {
    let kept = receipts.map(|receipt| recheck::kept_path(&receipt.path, directory)).collect_vec();
    if let Some(path) = kept.iter().duplicates().next() {
        let path = path.display();
        return Err(Error::input(format!(
            "two proofs would be written to {path}; recheck one folder at a time"
        )));
    }
    fs::create_dir_all(directory).map_err(|error| Error::writing(directory, error))?;
    options.check_output(kept.first().map(PathBuf::as_path), &[])
}

/// What became of one receipt.
struct Row<'a> {
    receipt: &'a Outline,
    rechecked: Rechecked,
    kept: Option<PathBuf>,
}

impl Row<'_> {
    /// Adds its line to the report, and returns its JSON.
    fn describe(&self, report: &mut Report) -> serde_json::Value {
        let path = self.receipt.path.display().to_string();
        match &self.rechecked {
            &Rechecked::Holds { steps, bytes } => {
                let kept = self.kept.as_ref().map(|path| path.display().to_string());
                let place = kept.as_ref().map_or(String::new(), |path| format!(", written to {path}"));
                let size = format!("{}, {}", counted(steps, "step"), DecimalBytes(bytes as u64));
                report.note(format!(
                    "{path}: {} proved again, {size}{place}",
                    counted(self.receipt.offers.len(), "claim")
                ));
                json!({"path": path, "holds": true, "steps": steps, "bytes": bytes, "kept": kept})
            }
            Rechecked::Fails(reason) => {
                report.note(format!("{path} fails: {reason}"));
                json!({"path": path, "holds": false, "reason": reason})
            }
        }
    }
}
