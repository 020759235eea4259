//! What the branches of an enumeration cost, which decides whether one is worth an LP.

use crate::tuning;
use crate::work::Work;

/// An enumeration's own work: the LPs of branches and the children's searches are left out.
pub struct Effort {
    /// The work so far.
    pub spent: Work,
    /// By depth, the recent nanoseconds of work on one branch.
    recent: Vec<f64>,
}

impl Effort {
    /// Nothing is spent yet at any of so many depths.
    pub fn new(depths: usize) -> Effort {
        Effort { spent: Work::ZERO, recent: vec![0.0; depths] }
    }

    /// Whether the branch that began at the work `started`, or the recent ones at its depth, cost more than `dear`.
    pub fn is_worth_lp(&self, depth: usize, started: Work, dear: Work) -> bool {
        self.recent[depth] > dear.as_nanos() || self.spent - started > dear
    }

    /// Notes the end of the branch that began at the work `started`.
    pub fn end_branch(&mut self, depth: usize, started: Work) {
        self.recent[depth] = tuning::running_mean(self.recent[depth], (self.spent - started).as_nanos());
    }
}
