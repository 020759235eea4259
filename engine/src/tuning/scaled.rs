//! The search for loose states and cliques.
//!
//! Fitted on: the cliques K500 and K550 in 12 tests and K900 in 13, K384 in 11, and wide parts in 10 tests.

use crate::model::Budget;
use crate::work::Work;

/// A state of more parts is not tried as a loose one: each is too small for a model.
pub const MOST_SCALED_PARTS: usize = 8;

/// From this budget on, the tables are so dear that an overloaded clique is first refuted without exact limits.
pub const COARSE_FROM: Budget = 10;

/// The factor by which one test more lets both shores grow.
/// Fitted on: the diagonal of the frontiers, from 33:32 in seven tests to 95:94 in nine.
pub const SHORE_GROWTH: f32 = 1.71;

/// The forecast of a frontier relates n(k+1, m times this) to n(k,m).
/// Fitted on: not recorded.
pub const NARROW_GROWTH: f64 = 1.5;

/// The work for the LP of a model of this scale. The few models near the root get the most.
pub fn model_lp_work(scale: f32) -> Work {
    Work::millis(4).scaled(f64::from(scale * scale))
}

/// The work for the LP of each child of a model's cut.
pub const MODEL_CHILD_LP_WORK: Work = Work::micros(500);

/// The score of a cut adds up its children's loads to this power.
pub const SCALED_SCORE_POWER: i32 = 32;

/// How many cuts may fail in one attempt, so many tests above the model. Each test triples the cuts of a strategy.
pub fn scaled_failures(tests_above_model: Budget) -> u32 {
    3u32.pow(tests_above_model.saturating_sub(1))
}

/// A clique counts as overloaded from this multiple of the threshold that `SHORE_GROWTH` forecasts.
pub const OVERLOADED_CLIQUE: f32 = 1.08;

/// The threshold of this budget is computed, and those above it are forecast.
pub const FORECAST_FROM: Budget = 6;

/// The work for the LP of a mixed child of an overloaded clique. Each test more makes a table about eight times as dear.
pub fn coarse_lp_work(budget: Budget) -> Work {
    Work::millis(20) * 8u64.pow(budget.saturating_sub(8))
}
