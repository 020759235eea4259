//! The cost of a whole campaign, from a random sample of its jobs.

use std::time::Duration;

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::campaign::{self, JobFile, Results};

/// The fewest jobs from which an interval means anything.
pub const LEAST_SAMPLE: u64 = 10;
/// The share of samples whose interval should miss the total, on each side.
const TAIL: f64 = 0.025;
const RESAMPLES: usize = 4000;

/// Processor seconds for all the jobs.
#[derive(Debug, PartialEq)]
pub struct Estimate {
    /// The mean of the sample, times the number of jobs.
    pub total: f64,
    /// The lower end of the 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// `count` of the items, or all of them, in their order. With one seed, a larger sample holds a smaller one.
pub fn sample<T>(items: &[T], count: usize, seed: u64) -> Vec<&T> {
    let mut order = (0..items.len()).collect_vec();
    Rng::with_seed(seed).shuffle(&mut order);
    order.into_iter().take(count).sorted().map(|index| &items[index]).collect()
}

/// What the receipts of each finished job and its pieces add up to. One that others settled cost nothing.
/// The error is a job that left only certificates, which do not record their cost.
pub fn costs<'a>(jobs: &[&'a JobFile], results: &Results) -> Result<Vec<Duration>, &'a JobFile> {
    let mut spent: FxHashMap<&str, Option<Duration>> = FxHashMap::default();
    for file in &results.files {
        let time = spent.entry(campaign::owner(&file.path)).or_default();
        *time = time.iter().copied().chain(file.receipt_time).reduce(|sum, more| sum + more);
    }
    let cost = |job: &&'a JobFile| {
        let times = job.with_pieces().into_iter().filter_map(|job| spent.get(campaign::owner(&job.path)));
        let times = times.collect_vec();
        let is_unmeasured = !times.is_empty() && times.iter().all(|time| time.is_none());
        if is_unmeasured { Err(*job) } else { Ok(times.into_iter().flatten().sum()) }
    };
    jobs.iter().map(cost).collect()
}

impl Estimate {
    /// From the seconds of a sample of `jobs` jobs.
    ///
    /// A few jobs take most of the time, so the mean of a sample is usually too low, and then so is its
    /// spread. The studentized bootstrap allows for that: its interval reaches further up than down.
    pub fn new(sample: &[f64], jobs: usize) -> Estimate {
        let (mean, error) = mean_and_error(sample);
        let mut rng = Rng::with_seed(0);
        let mut resample = sample.to_vec();
        let mut deviations = Vec::new();
        for _ in 0..RESAMPLES {
            resample.fill_with(|| sample[rng.usize(..sample.len())]);
            if !resample.iter().all_equal() {
                let (other_mean, other_error) = mean_and_error(&resample);
                deviations.push((other_mean - mean) / other_error);
            }
        }
        deviations.sort_by(f64::total_cmp);
        let quantile =
            |share: f64| deviations.get((share * deviations.len() as f64) as usize).unwrap_or(&0.0);

        // Only the jobs outside the sample are uncertain.
        let (size, jobs) = (sample.len() as f64, jobs as f64);
        let (total, total_error) = (jobs * mean, jobs * error * (1.0 - size / jobs).sqrt());
        let low = (total - quantile(1.0 - TAIL) * total_error).max(size * mean);
        Estimate { total, low, high: total - quantile(TAIL) * total_error }
    }
}

/// The mean of some values, and its standard error.
fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let size = values.len() as f64;
    let mean = values.iter().sum::<f64>() / size;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (size * (size - 1.0).max(1.0))).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_larger_sample_holds_a_smaller_one_and_the_seed_matters() {
        let items = (0..100).collect_vec();
        let (small, large) = (sample(&items, 10, 1), sample(&items, 30, 1));
        assert!(small.len() == 10 && small.iter().all(|item| large.contains(item)));
        assert_ne!(small, sample(&items, 10, 2));
        assert_eq!(sample(&items, 200, 1).len(), 100);
    }

    #[test]
    fn a_sample_of_all_jobs_or_of_equal_ones_leaves_no_doubt() {
        assert_eq!(Estimate::new(&[1.0, 2.0, 9.0], 3), Estimate { total: 12.0, low: 12.0, high: 12.0 });
        assert_eq!(Estimate::new(&[2.0; 10], 50), Estimate { total: 100.0, low: 100.0, high: 100.0 });
        assert_eq!(Estimate::new(&[7.0], 1), Estimate { total: 7.0, low: 7.0, high: 7.0 });
    }

    /// The costs spread evenly over a factor of 1,000 on a logarithmic scale.
    #[test]
    fn nine_intervals_in_ten_hold_the_total_of_skewed_costs() {
        let mut rng = Rng::with_seed(7);
        let costs = (0..2000).map(|_| 1000f64.powf(rng.f64())).collect_vec();
        let total: f64 = costs.iter().sum();
        let estimates = (0..100).map(|seed| {
            Estimate::new(&sample(&costs, 30, seed).into_iter().copied().collect_vec(), costs.len())
        });
        let estimates = estimates.collect_vec();
        let holding = estimates.iter().filter(|estimate| (estimate.low..estimate.high).contains(&total));
        assert!(holding.count() >= 90);
        let narrow = estimates.iter().filter(|estimate| estimate.high < 3.0 * estimate.total);
        assert!(narrow.count() >= 80);
    }
}
