//! The LPs that find price functions: when they are solved, and how closely.

use super::Parameters;
use crate::model::Budget;
use crate::work::Work;

/// The least gain in load that matters. An LP of a branch, or of a state below the high level, leaves this gap.
pub const LP_GAP: f64 = 0.001;

/// An LP ends once its bounds are this far past the load that it is compared with.
pub const LP_MARGIN: f64 = 0.01;

/// A function is kept if it raises the load by this many times the LP's gap. Keeping every function that
/// raises a load was measured: no faster, and the certificate has 40% more functions.
pub const WORTH_IN_GAPS: f64 = 2.0;

/// The gap that may stay beside a difference of loads that matters.
pub fn gap_beside(difference: f64) -> f64 {
    difference / 4.0
}

/// An LP has converged after this many descents in a row that found no better function.
pub const MOST_IDLE_DESCENTS: u32 = 200;

/// The least chance of each way that a descent can go, however little that way has paid.
pub const LEAST_CHANCE: f64 = 0.05;

/// How many of the functions that price a state highest are taken up: by its enumeration, and by a round of an LP.
pub const BEST_FUNCTIONS: usize = 4;

/// The idle columns, and the slack rows, that the simplex keeps when it prunes. It lets half as many more pile up.
pub const KEPT_BY_PRUNING: usize = 20;

/// The work after which the load of a state has all but converged: 1 ms up to seven tests, and eight times
/// as much for each test more, as for a table.
pub fn work_to_converge(budget: Budget) -> Work {
    Work::millis(1) * 8u64.pow(budget.saturating_sub(7))
}

impl Parameters {
    /// The gap that may stay at the first solve of a state's LP.
    pub(crate) fn first_gap(&self, budget: Budget) -> f64 {
        if budget >= self.high_level { gap_beside(LP_GAP) } else { LP_GAP }
    }

    /// The gain in load for which a state's LP adds a function to the pool. Low levels meet so many states
    /// that only a clear gain earns one.
    pub(crate) fn gain_worth_a_function(&self, budget: Budget) -> f64 {
        if budget >= self.high_level { LP_GAP } else { self.function_gain }
    }

    /// The mean number of times that an LP asks the level below for better functions, even with no work to spare.
    pub(crate) fn mean_descents(&self, budget: Budget) -> f64 {
        if budget < self.middle_level {
            // Few states of these levels get an LP, and their pools must grow all the same.
            return LEAST_CHANCE;
        }
        self.descents / self.descents_per_test.powi(self.high_level.saturating_sub(budget) as i32)
    }
}
