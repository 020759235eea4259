//! `qgt status`.

use std::path::PathBuf;

use super::{Options, Report};
use crate::cluster::campaign::Campaign;
use crate::cluster::estimate::LEAST_SAMPLE;
use crate::cluster::status::{SampledCost, Status};
use crate::error::{Exit, Result};
use crate::formats::words::counted;

/// List the jobs still missing and estimate their cost, without verifying anything
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt status jobs
  qgt status jobs --sample 30      lists 30 random jobs; once they have receipts, estimates the cost of all")]
pub struct Args {
    /// The directory that split wrote
    #[arg(value_name = "DIR")]
    directory: PathBuf,

    /// List only the missing jobs of a random sample of this size, or estimate the whole cost from it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(LEAST_SAMPLE..))]
    sample: Option<u64>,

    /// The seed of the sample
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sample")]
    seed: u64,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let campaign = Campaign::read(&args.directory)?;
    let sample = args.sample.map(|size| (size as usize, args.seed));
    let status = Status::of(&campaign, sample, &options.for_run())?;

    let mut report = Report::new(if status.open == 0 { "READY" } else { "OPEN" }, Exit::Success);
    report.add_missing(&status.listed).with(&status);
    report.note(format!("{} of {} open", status.open, counted(status.jobs, "job")));
    if status.receipts > 0 {
        report.note(format!(
            "{} for {}",
            counted(status.receipts, "receipt"),
            processor_time(status.cpu_seconds)
        ));
    }
    if let Some(SampledCost { sample, cpu_seconds, low, high }) = status.estimate {
        let [all, from, to] = [cpu_seconds, low, high].map(processor_time);
        report.note(format!("estimate from a sample of {sample}: {all} in all, 95% interval {from} to {to}"));
    } else if let Some(job) = &status.unmeasured {
        let job = job.display();
        report.note(format!("no estimate: only a receipt records a cost, so run {job} with --receipt"));
    } else if sample.is_some() && !status.listed.missing.is_empty() {
        report.note("the estimate needs the missing jobs of the sample");
    }
    if status.open == 0 {
        report.note(format!("no job is needed any more: run `qgt merge {}`", args.directory.display()));
    }
    report.print(options)
}

fn processor_time(seconds: f64) -> String {
    match seconds {
        ..3600.0 => format!("{seconds:.1} core-seconds"),
        _ => format!("{:.1} core-hours", seconds / 3600.0),
    }
}
