//! The LP of one branch, in which each part has only the options that the branch has left.
//!
//! It seldom closes its branch. What pays is its inequality, which leaves little slack there and so drops
//! most options of the next two parts.

use std::sync::Arc;

use super::bound::Bound;
use crate::control::Progress;
use crate::model::{Budget, Outcome};
use crate::prices::{Function, Learner, LpGoal, LpPart, Prices, Relaxation};
use crate::tuning::{self, Mechanism};

/// The weight of the mass on a child for which an LP's start has no function.
const TOKEN_WEIGHT: f64 = 1e-3;

/// The weighted functions of a solution, each with its child.
type Terms = Vec<(Outcome, f64, Arc<Function>)>;

/// The LPs of one state's branches.
pub struct BranchLps<'a> {
    prices: &'a Prices,
    progress: &'a Progress,
    budget: Budget,
    /// By depth, the last solution. An LP starts from that of a sibling, or else of an ancestor.
    solutions: Vec<Terms>,
}

impl<'a> BranchLps<'a> {
    /// For a state of this budget.
    pub fn new(prices: &'a Prices, progress: &'a Progress, budget: Budget) -> Self {
        BranchLps { prices, progress, budget, solutions: Vec::new() }
    }

    /// The inequality of a branch of `depth` choices, if it comes near the load `limit`.
    pub fn solve(
        &mut self,
        learner: &mut Learner,
        parts: Vec<LpPart>,
        depth: usize,
        limit: f64,
    ) -> Option<Bound> {
        let (prices, progress, budget) = (self.prices, self.progress, self.budget);
        let mut lp = Relaxation::new(prices.pool(budget - 1), prices.backend, parts, self.start(depth))?;
        progress.count(Mechanism::BranchLps);
        let goal = LpGoal {
            gap: tuning::LP_GAP,
            above: limit + tuning::LP_MARGIN,
            below: limit - tuning::LP_MARGIN,
        };
        learner.solve(budget, &mut lp, goal, progress);
        // The pool was grown for the state's own fractional children, and those of a branch lie elsewhere.
        if lp.lower < limit
            && lp.upper > goal.below
            && learner.random.bool()
            && learner.descend(prices, budget, &lp, goal.gap, 0, progress)
        {
            learner.solve(budget, &mut lp, goal, progress);
        }
        self.solutions.resize(depth + 1, Terms::new());
        self.solutions[depth] =
            lp.terms().map(|(side, weight, function)| (side, weight, function.clone())).collect();
        (lp.lower > goal.below).then(|| Bound::Blended(Box::new(lp.blends())))
    }

    fn start(&self, depth: usize) -> Terms {
        let nearest = self.solutions.iter().take(depth + 1).rfind(|terms| !terms.is_empty());
        let known = nearest.map_or(&[][..], Vec::as_slice);
        let mass = self.prices.pool(self.budget - 1).mass();
        let bare = Outcome::ALL.into_iter().filter(|&side| known.iter().all(|&(own, ..)| own != side));
        bare.map(|side| (side, TOKEN_WEIGHT, mass.clone())).chain(known.iter().cloned()).collect()
    }
}
