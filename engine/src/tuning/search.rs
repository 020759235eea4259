//! The search of one state: its rounds, and the enumeration and the annealing of its cuts.

use crate::work::Work;

/// The least difference of loads that the rounds tell apart.
pub const LOAD_STEP: f32 = 0.002;

/// Whatever has had `tried` in vain, a state or its LP, is taken up again only with more work than this.
pub fn work_worth_a_retry(tried: Work) -> Work {
    tried + tried / 2
}

/// A running mean after one more value. It remembers about four.
pub fn running_mean(mean: f64, latest: f64) -> f64 {
    mean + (latest - mean) / 4.0
}

/// A state or a branch with fewer open parts than this has so few cuts that they are all looked at closely.
pub const SEVERAL_PARTS: usize = 3;

/// The first blocks of lanes drop the most. They are never overwritten, they order the options, and they alone
/// sieve a branch of several open parts. Half of them probe.
/// Fitted on: K113,80 and K95,95 in nine tests, and 34 refutations of six to eight parts.
pub const FRONT_BLOCKS: usize = 4;

/// Past this many lanes, new ones overwrite old ones.
pub const MOST_LANES: usize = 1024;

/// A score adds up loads that are each squared this many times: the more, the closer to their maximum.
pub const SCORE_SQUARINGS: u32 = 5;

/// A run of annealing gets at most this many times the moves of the first, and is taken up again at most this often.
pub const MOST_REPEATS: u32 = 8;
