//! The LPs that find price functions.
//!
//! Fitted on: not recorded, except where a constant says otherwise.

/// The most rounds of adding violated states, in the search for one facet of the hull.
pub const MOST_HULL_ROUNDS: usize = 200;

/// The profit that every part has in the hull's LP, which prices absent parts as high as they can go.
pub const HULL_BASE_PROFIT: f64 = 1e-3;

/// A function is kept if it raises the load by this many times the LP's gap. Keeping every function that
/// raises a load was measured: no faster, and the certificate has 40% more functions.
pub const WORTH_IN_GAPS: f64 = 2.0;

/// The most that one gain in load counts for in a level's running mean, and where that mean starts.
pub const GREATEST_GAIN: f64 = 0.05;

/// The running mean of a level's gains remembers about this many LPs.
pub const GAIN_MEMORY: f64 = 16.0;

/// The least chance that an LP asks the level below for a better function, however little that has paid.
pub const LEAST_DESCENT_CHANCE: f64 = 0.05;

/// The chance that a descent takes the mixed child: its dual weight, but never near certainty.
pub fn chance_of_mixed_child(dual_weight: f64) -> f64 {
    dual_weight.clamp(0.2, 0.8)
}

/// The most rounds of adding rows and columns in one solve of an LP.
pub const MOST_LP_ROUNDS: usize = 200;

/// The most functions that one round adds for each child.
pub const ROWS_A_ROUND: usize = 3;

/// By how much a function must price a child above the LP's load to become a row: a quarter of the gap
/// that may stay, and half the excess of the best function.
pub fn least_row_excess(gap: f64, best_excess: f64) -> f64 {
    (gap / 4.0).max(2e-6).max(best_excess / 2.0)
}

/// The idle columns, and the slack rows, that the simplex keeps when it prunes.
pub const KEPT_BY_PRUNING: usize = 20;

/// The simplex prunes once it has more idle columns, or slack rows, than this.
pub const PRUNED_ABOVE: usize = 30;

/// The simplex counts as cycling after this many pivots for each of its variables.
pub const MOST_PIVOTS_PER_VARIABLE: usize = 20;
