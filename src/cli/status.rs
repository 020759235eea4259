//! `qgt status`.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use serde_json::json;

use super::merge::numbers;
use super::{Options, Report};
use crate::cluster::campaign::{Campaign, JobFile, Results};
use crate::cluster::estimate::{self, Estimate, LEAST_SAMPLE};
use crate::cluster::survey::{self, Progress};
use crate::error::{Exit, Result};
use crate::formats::words::counted;
use crate::statements::Outline;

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
    let control = options.for_run().control();
    let results = campaign.results(&control)?;
    let lemmas = Outline::of_lemmas(&options.lemmas, &control)?;
    let progress = survey::of_files(&campaign, lemmas.iter().chain(&results.files))?;
    let is_solved = matches!(progress, Progress::Solved);
    let missing = if let Progress::Missing(jobs) = progress { jobs } else { Vec::new() };
    let mut report = Report::new(if missing.is_empty() { "READY" } else { "OPEN" }, Exit::Success);

    let sample = args.sample.map(|size| estimate::sample(&campaign.jobs, size as usize, args.seed));
    let is_listed = |job: &&JobFile| {
        sample
            .as_ref()
            .is_none_or(|sample| sample.binary_search_by_key(&job.number, |job| job.number).is_ok())
    };
    let listed = missing.iter().copied().filter(is_listed).collect_vec();
    report.add_missing(&listed, &results.faults);

    let (jobs, open) = (campaign.jobs.len(), numbers(&missing).len());
    report.note(format!("{open} of {} open", counted(jobs, "job"))).field("jobs", jobs).field("open", open);
    let times = results.files.iter().filter_map(|file| file.receipt_time).collect_vec();
    let spent = times.iter().sum::<Duration>().as_secs_f64();
    if !times.is_empty() {
        report.note(format!("{} for {}", counted(times.len(), "receipt"), processor_time(spent)));
    }
    report.field("receipts", times.len()).field("cpu_seconds", spent).field("strategy", is_solved);
    match sample {
        // A strategy leaves jobs undone, which would count as costing nothing.
        Some(_) if is_solved => {}
        Some(sample) if listed.is_empty() => add_estimate(&mut report, &sample, jobs, &results),
        Some(_) => _ = report.note("the estimate needs the missing jobs of the sample"),
        None => {}
    }
    if missing.is_empty() {
        report.note(format!("no job is needed any more: run `qgt merge {}`", args.directory.display()));
    }
    report.print(options)
}

fn add_estimate(report: &mut Report, sample: &[&JobFile], jobs: usize, results: &Results) {
    match estimate::costs(sample, results) {
        Ok(costs) if costs.is_empty() => {}
        Ok(costs) => {
            let seconds = costs.iter().map(Duration::as_secs_f64).collect_vec();
            let Estimate { total, low, high } = Estimate::new(&seconds, jobs);
            let [all, from, to] = [total, low, high].map(processor_time);
            let size = sample.len();
            report
                .note(format!("estimate from a sample of {size}: {all} in all, 95% interval {from} to {to}"));
            report.field("estimate", json!({"sample": size, "cpu_seconds": total, "low": low, "high": high}));
        }
        Err(job) => {
            let job = job.path.display();
            report.note(format!("no estimate: only a receipt records a cost, so run {job} with --receipt"));
        }
    }
}

fn processor_time(seconds: f64) -> String {
    match seconds {
        ..3600.0 => format!("{seconds:.1} core-seconds"),
        _ => format!("{:.1} core-hours", seconds / 3600.0),
    }
}
