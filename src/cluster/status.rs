//! What a campaign still needs, and what it is likely to cost. Nothing is verified.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use serde::Serialize;

use super::campaign::Campaign;
use super::estimate::{self, Estimate};
use super::lemmas;
use super::survey::{self, Missing, Progress};
use crate::certify::Claim;
use crate::error::Result;
use crate::run::RunOptions;

/// How far a campaign has got, by what its files say.
#[derive(Serialize)]
pub struct Status {
    /// The jobs in the plan.
    pub jobs: usize,
    /// How many of them are still needed.
    pub open: usize,
    /// Those jobs, or with a sample the ones in it.
    #[serde(flatten)]
    pub listed: Missing,
    /// The number of receipts.
    pub receipts: usize,
    /// The processor time that they record.
    pub cpu_seconds: f64,
    /// Whether a strategy has been found.
    pub strategy: bool,
    /// The cost of all jobs, once the sample is done.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<SampledCost>,
    /// A job of a finished sample whose cost is not on record, so that there is no estimate.
    #[serde(skip)]
    pub unmeasured: Option<PathBuf>,
}

/// An [`Estimate`], and the size of the sample behind it.
#[derive(Serialize)]
pub struct SampledCost {
    pub sample: usize,
    pub cpu_seconds: f64,
    pub low: f64,
    pub high: f64,
}

impl Status {
    /// `sample` has the size and the seed of a random sample of the jobs.
    pub fn of(campaign: &Campaign, sample: Option<(usize, u64)>, options: &RunOptions) -> Result<Status> {
        let control = &options.control();
        let results = campaign.results(control)?;
        let outside = options.outlines(&options.lemmas, control)?;
        let own = lemmas::read(&campaign.lemmas())?.steps.iter().filter_map(Claim::of).collect_vec();
        let offers = outside.iter().chain(&results.files).flat_map(|file| &file.offers);
        let progress = survey::progress(campaign, own.iter().chain(offers))?;
        let strategy = matches!(progress, Progress::Solved);
        let mut missing = if let Progress::Missing(jobs) = progress { jobs } else { Vec::new() };
        let (jobs, open) = (campaign.jobs.len(), missing.iter().map(|job| job.number).dedup().count());

        let (mut estimate, mut unmeasured) = (None, None);
        if let Some((size, seed)) = sample {
            let sample = estimate::sample(&campaign.jobs, size, seed);
            missing.retain(|job| sample.binary_search_by_key(&job.number, |job| job.number).is_ok());
            // A strategy leaves jobs undone, which would count as costing nothing.
            if !strategy && missing.is_empty() && !sample.is_empty() {
                match estimate::costs(&sample, &results) {
                    Ok(costs) => {
                        let seconds = costs.iter().map(Duration::as_secs_f64).collect_vec();
                        let Estimate { total, low, high } = Estimate::new(&seconds, jobs);
                        estimate = Some(SampledCost { sample: sample.len(), cpu_seconds: total, low, high });
                    }
                    Err(job) => unmeasured = Some(job.path.clone()),
                }
            }
        }
        let times = results.files.iter().filter_map(|file| file.receipt_time).collect_vec();
        let (receipts, cpu_seconds) = (times.len(), times.iter().sum::<Duration>().as_secs_f64());
        let listed = Missing::new(&missing, results.faults);
        Ok(Status { jobs, open, listed, receipts, cpu_seconds, strategy, estimate, unmeasured })
    }
}
