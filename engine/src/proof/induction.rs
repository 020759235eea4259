//! The induction on the first test of a clique, as in the paper's Appendix A.3.
//!
//! A test that takes t of n items leaves the cliques on t and on n − t items, and the part t:(n − t). By
//! symmetry t is at least half of n, so one strategy for the clique on t items serves both pure children.
//! If the clique on u items needs more than k − 1 tests, a strategy in k tests starts with t < u. So the
//! clique is refuted once the mixed child of each such test is.
//!
//! Its callers differ only in how they choose u and decide the mixed children.

use std::ops::Range;

use super::{Refutation, StepId, Strategy, Test};
use crate::model::{Budget, Part, words};

/// A walk through the first tests of a clique, from the largest down, which is from the lightest mixed child
/// up. `Reason` is what refutes a mixed child: a step, or something to write a step from.
pub struct Induction<Reason = StepId> {
    items: u32,
    /// The sizes of the tests that are still open.
    open: Range<u32>,
    reasons: Vec<Reason>,
}

impl<Reason> Induction<Reason> {
    /// Starts with the tests of fewer than `too_many` items. Requires `too_many <= items`.
    pub fn new(items: u32, too_many: u32) -> Self {
        let half = items.div_ceil(2);
        Induction { items, open: half..too_many.max(half), reasons: Vec::new() }
    }

    /// The mixed children of the open tests, lightest first. The shore `n` is what the test takes.
    pub fn open_children(&self) -> impl Iterator<Item = Part> + use<Reason> {
        let items = self.items;
        self.open.clone().rev().map(move |taken| Part { n: taken, m: items - taken })
    }

    /// The lightest of them.
    pub fn open_child(&self) -> Option<Part> {
        self.open_children().next()
    }

    /// The same, unless its mass refutes it in `budget` tests. The mass then refutes all the others too, and a
    /// refutation need not cite them.
    pub fn open_child_within(&self, budget: Budget) -> Option<Part> {
        self.open_child().filter(|child| u128::from(child.mass()) <= words(budget))
    }

    /// The part inside the lightest open child whose first shore is nearest to `width`. It is never narrower
    /// than the smallest test, since that would close no more tests. Requires an open test.
    pub fn narrowed(&self, width: u32) -> Part {
        let largest = self.open.end - 1;
        Part { n: width.clamp(self.open.start, largest), m: self.items - largest }
    }

    /// Closes every test whose mixed child holds `refuted`, which is the lightest open child or a narrowed one.
    pub fn close(&mut self, refuted: Part, reason: Reason) {
        self.open.end = refuted.n;
        self.reasons.push(reason);
    }

    /// The same walk with a step for each reason.
    pub fn written(self, write: impl FnMut(Reason) -> StepId) -> Induction {
        Induction {
            items: self.items,
            open: self.open,
            reasons: self.reasons.into_iter().map(write).collect(),
        }
    }
}

impl Induction {
    /// The refutation, once no open test is within the mass. `pure` refutes the clique of too many items.
    pub fn refutation(self, pure: StepId) -> Refutation {
        Refutation::Induction([pure].into_iter().chain(self.reasons).collect())
    }

    /// The strategy that first takes `taken` items, from those for the clique of that size and the mixed child.
    pub fn strategy(taken: u32, pure: StepId, mixed: StepId) -> Strategy {
        Strategy::Test { test: Test::Items(taken), children: [pure, mixed, pure] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrowed_child_closes_every_test_that_holds_it() {
        let part = |n, m| Part { n, m };
        let mut induction = Induction::new(21, 16);
        assert_eq!(induction.open_children().count(), 5);
        assert_eq!([0, 13, 99].map(|width| induction.narrowed(width)), [11, 13, 15].map(|n| part(n, 6)));
        induction.close(part(13, 6), StepId(7));
        assert_eq!(induction.open_child_within(5), Some(part(12, 9)));
        assert_eq!(induction.open_child_within(4), None);
        let Refutation::Induction(cites) = induction.refutation(StepId(3)) else { panic!("another rule") };
        assert_eq!(cites, [StepId(3), StepId(7)]);
        assert_eq!(Induction::<StepId>::new(21, 4).open_child(), None);
    }
}
