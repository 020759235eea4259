//! Refuting cliques by an [`Induction`] in which only mass and majorization refute the mixed children.

use std::collections::BTreeMap;

use crate::control::Stop;
use crate::model::stars::majorization_violation;
use crate::model::{Budget, Part, words};
use crate::proof::{Induction, Ledger, Refutation, StepId, Subject};

/// The least clique that is refuted with no search, budget by budget. By default it starts from K3 alone.
#[derive(Default)]
pub struct Counting {
    /// For some budgets, the least clique that is known to be unsolvable.
    seeds: BTreeMap<Budget, u64>,
    /// For each budget, as far as it has been needed. It never falls.
    least: Vec<u32>,
}

impl Counting {
    /// Starts from known refutations too. Each seed is a budget, and a clique that it cannot solve.
    pub fn from_seeds(seeds: impl IntoIterator<Item = (Budget, u64)>) -> Counting {
        let mut counting = Counting::default();
        for (budget, items) in seeds {
            let least = counting.seeds.entry(budget).or_insert(items);
            *least = items.min(*least);
        }
        counting
    }

    /// Whether there is a seed.
    pub fn has_seeds(&self) -> bool {
        !self.seeds.is_empty()
    }

    /// Whether a seed refutes the clique with no induction.
    pub fn is_seeded(&self, items: u32, budget: Budget) -> bool {
        self.seed(budget) <= items.into()
    }

    /// Whether `refute` can refute the clique. This writes no step.
    pub fn refutes(&mut self, items: u32, budget: Budget) -> bool {
        while self.least.len() <= budget as usize && self.least.last().is_none_or(|&last| last <= items) {
            let (budget, by_induction) = (self.least.len() as Budget, self.next_by_induction());
            self.least.push(self.seed(budget).min(by_induction.into()) as u32);
        }
        self.least.get(budget as usize).is_some_and(|&least| least <= items)
    }

    /// A `no` step on exactly this clique and budget. `recall` gives such a step for a clique that a seed
    /// refutes. Requires `refutes`.
    pub fn refute(
        &self,
        ledger: &Ledger,
        items: u32,
        budget: Budget,
        recall: &mut dyn FnMut(u32, Budget) -> Result<StepId, Stop>,
    ) -> Result<StepId, Stop> {
        let (clique, least) = (Subject::Clique(items), self.least[budget as usize]);
        let by = if clique.mass() > words(budget) {
            Refutation::Mass
        } else if self.is_seeded(items, budget) {
            return recall(items, budget);
        } else if least < items {
            Refutation::Contains(self.refute(ledger, least, budget, recall)?)
        } else {
            let (too_many, below) = (self.least[budget as usize - 1], budget - 1);
            let induction = majorized(items, too_many, below).expect("`next_by_induction` found this cover");
            let pure = self.refute(ledger, too_many, below, recall)?;
            induction
                .written(|part| ledger.refuted(part.into(), below, Refutation::Stars).step)
                .refutation(pure)
        };
        Ok(ledger.refuted(clique, budget, by).step)
    }

    /// The least clique for the next budget whose every first test is refuted.
    fn next_by_induction(&self) -> u32 {
        let Some(&too_many) = self.least.last() else { return 3 };
        let below = self.least.len() as Budget - 1;
        // With `high` items, one side of every test is too large.
        let (mut low, mut high) = (too_many + 1, (2 * too_many).saturating_sub(1));
        while low < high {
            let middle = low.midpoint(high);
            match majorized(middle, too_many, below) {
                Some(_) => high = middle,
                None => low = middle + 1,
            }
        }
        high
    }

    /// The least seed that is unsolvable in `budget` tests.
    fn seed(&self, budget: Budget) -> u64 {
        self.seeds.range(budget..).map(|(_, &items)| items).min().unwrap_or(u64::MAX)
    }
}

/// The finished induction, if each mixed child is too heavy for `below` tests or violates majorization.
fn majorized(items: u32, too_many: u32, below: Budget) -> Option<Induction<Part>> {
    let mut induction = Induction::new(items, too_many);
    while let Some(child) = induction.open_child_within(below) {
        let violation = majorization_violation(&[child], below)?;
        let part = induction.narrowed((violation.capacity / u128::from(child.m)) as u32 + 1);
        induction.close(part, part);
    }
    Some(induction)
}
