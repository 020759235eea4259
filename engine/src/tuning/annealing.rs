//! The local search for cuts.
//!
//! Fitted on: nothing. These were set by judgement.

use super::Parameters;
use crate::model::Budget;

/// Two children whose weights differ by much less than this count equally in a cut's score.
pub const ANNEALED_SOFTNESS: f32 = 0.004;

/// The temperature falls by this factor during a run.
pub const COOLING_RATIO: f32 = 30.0;

/// A move takes or gives back at most one more than this many vertices of a larger shore.
pub const LONGEST_NUDGE: u32 = 6;

/// Each run of a visit is longer than the last, up to this multiple of the first.
pub const LONGEST_RUN: u32 = 8;

/// A run is taken up again at most this often, when a new function shows its cut to be heavier than it looked.
pub const MOST_CORRECTIONS: u32 = 8;

/// It then starts from that cut, at this fraction of the temperature.
pub const HEAT_OF_CORRECTION: f32 = 0.2;

/// Once annealing has admitted every load, it gets one part in this many of the enumeration's work.
pub const LATE_ANNEALING_SHARE: u64 = 8;

impl Parameters {
    /// The fewest parts for annealing. With more tests, each part has more options to enumerate.
    pub(crate) fn least_annealed_parts(&self, budget: Budget) -> usize {
        match budget {
            ..=6 => self.annealed_parts_to_6,
            7 => self.annealed_parts_at_7,
            8 => self.annealed_parts_at_8,
            _ => self.annealed_parts_above,
        }
    }
}
