//! What the figure shows of each budget, in the plane of shore sizes.

use qgt_engine::model::{Budget, words};

use crate::statements::{Interval, Statements};

/// The frontier of one budget.
pub struct Level {
    /// The number of tests.
    pub budget: Budget,
    /// The certified bounds for m = 1, 2, …, as far as a cell may exist.
    pub cells: Vec<Interval>,
    /// The cells at which a certificate sets a bound.
    pub marked: Vec<(u32, Interval)>,
}

/// How the largest clique known for k + 1 tests comes from what k tests solve. Its first test divides the items
/// into n and m, so n + m = A(k+1) and n ≤ A(k). The figure draws those two lines.
pub struct ThresholdStep {
    /// k, the tests that are left after the first.
    pub budget: Budget,
    /// The lower bound on A(k).
    pub threshold: u32,
    /// The lower bound on A(k+1).
    pub next: u32,
    /// Whether both bounds are exact.
    pub is_exact: bool,
    /// The first tests that work: solvable n:m with n + m = `next` and m ≤ n ≤ `threshold`, by falling n.
    pub cuts: Vec<[u32; 2]>,
}

impl Level {
    /// What is known of the frontier for `budget` tests.
    pub fn new(known: &Statements, budget: Budget) -> Level {
        let cells = (1..).map(|m| (m, known.cell(budget, m)));
        let cells =
            cells.take_while(|&(m, cell)| ceiling(budget, m, cell) >= m).map(|(_, cell)| cell).collect();
        Level { budget, cells, marked: known.frontier(budget) }
    }

    /// Whether every cell is settled.
    pub fn is_complete(&self) -> bool {
        (1..).zip(&self.cells).all(|(m, &cell)| cell.lower == Some(ceiling(self.budget, m, cell)))
    }

    /// The corners n:m of the region that is known to be solvable, with n ≥ m.
    pub fn solved(&self) -> Vec<[u32; 2]> {
        (1..).zip(&self.cells).filter_map(|(m, cell)| Some([cell.lower?, m])).collect()
    }

    /// The same for the region that is not known to be unsolvable.
    pub fn possible(&self) -> Vec<[u32; 2]> {
        (1..).zip(&self.cells).map(|(m, &cell)| [ceiling(self.budget, m, cell), m]).collect()
    }
}

/// The certified upper bound, or what counting gives: at most 3^k pairs, and at most 2^k leaves on a star.
fn ceiling(budget: Budget, m: u32, cell: Interval) -> u32 {
    let counted = (words(budget) / u128::from(m)).min(1 << budget) as u32;
    cell.upper.map_or(counted, |upper| upper.min(counted))
}

/// The steps for budgets up to `highest` at which both thresholds have a lower bound.
pub fn threshold_steps(known: &Statements, highest: Budget) -> Vec<ThresholdStep> {
    let step = |budget| {
        let (here, above) = (known.threshold(budget), known.threshold(budget + 1));
        let (threshold, next) = here
            .lower
            .zip(above.lower)
            .filter(|&(threshold, next)| threshold < next && next <= 2 * threshold)?;
        let cuts = (next.div_ceil(2)..=threshold).rev().map(|n| [n, next - n]);
        let cuts = cuts.filter(|&[n, m]| known.cell(budget, m).lower >= Some(n)).collect();
        Some(ThresholdStep {
            budget,
            threshold,
            next,
            is_exact: here.exact().and(above.exact()).is_some(),
            cuts,
        })
    };
    (1..=highest).filter_map(step).collect()
}

/// An upper bound on a threshold that is not exact. No first test on a larger clique works, so the figure
/// draws the line n + m = `upper`.
pub struct ThresholdCeiling {
    /// The k of A(k).
    pub budget: Budget,
    /// The bound.
    pub upper: u32,
    /// Whether its proof is stored.
    pub is_stored: bool,
}

/// The ceilings that stand beside the frontiers up to `highest`. A receipt's bound counts if it is sharper.
pub fn threshold_ceilings(
    known: &Statements,
    with_receipts: &Statements,
    highest: Budget,
) -> Vec<ThresholdCeiling> {
    let ceiling = |(budget, bounds): (Budget, Interval)| {
        let stored = known.threshold(budget);
        let upper = bounds.upper.filter(|_| budget <= highest + 1 && stored.exact().is_none())?;
        Some(ThresholdCeiling { budget, upper, is_stored: stored.upper == Some(upper) })
    };
    with_receipts.thresholds().into_iter().filter_map(ceiling).collect()
}
