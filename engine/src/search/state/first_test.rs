//! The choice of a state's first test, as options and constraints for an outside solver.

use itertools::Itertools;

use crate::model::{Budget, Outcome, Part, Pick, State};
use crate::prices::{CAPACITY, Grid, Learner};
use crate::search::cuts::{Bound, best_bounds, demands, meets};
use crate::search::delegate::{Constraint, Pricing};
use crate::search::memory::shared::Shared;
use crate::tuning;

/// What is known about a state's first test before any child has been decided. If no choice of options
/// meets the constraints, the state is unsolvable.
#[derive(Clone, Debug)]
pub struct FirstTest {
    /// The parts of the state, without its units.
    pub parts: Vec<Part>,
    /// For each part, its options with no barred piece, in rising order, with no symmetry broken.
    pub options: Vec<Vec<Pick>>,
    /// What every cut with three solvable children satisfies.
    pub constraints: Vec<Constraint>,
}

impl FirstTest {
    pub(in crate::search) fn new(
        shared: &Shared,
        learner: &mut Learner,
        core: &State,
        budget: Budget,
        prices: bool,
    ) -> Self {
        let choices = Choices::new(&shared.prices.pool(budget - 1).grid, core.parts());
        let pricing = if prices { Pricing::Few } else { Pricing::Mass };
        let bounds = initial_bounds(shared, learner, core, budget, pricing);
        let constraints = bounds.iter().flat_map(|bound| choices.inequalities(bound, pricing)).collect();
        FirstTest { parts: core.parts().to_vec(), options: choices.options, constraints }
    }
}

/// The bounds that an outside solver starts from. A state with a barred part has no price, and gets mass.
pub fn initial_bounds(
    shared: &Shared,
    learner: &mut Learner,
    core: &State,
    budget: Budget,
    pricing: Pricing,
) -> Vec<Bound> {
    let mut bounds = Vec::new();
    if pricing != Pricing::Mass && shared.barred(core, budget).is_none() {
        let best = best_bounds(&shared.prices, learner, core, budget);
        if pricing == Pricing::Full {
            return best;
        }
        let splits = best.into_iter().filter(|bound| matches!(bound, Bound::Split(_)));
        // A solver has to write each one out.
        bounds.extend(splits.take(tuning::BEST_FUNCTIONS / 2));
    }
    let mass = shared.prices.pool(budget - 1).mass();
    bounds.extend([Bound::Mixed(mass.clone()), Bound::Pure(mass.clone())]);
    bounds
}

/// The options of a state's parts, and the translation of what the engine knows into constraints on them.
pub struct Choices<'a> {
    parts: &'a [Part],
    /// For each part, its options with no barred piece, in rising order.
    pub options: Vec<Vec<Pick>>,
    /// In the same order, the cells of their pieces.
    cells: Vec<Vec<[u32; 4]>>,
}

impl<'a> Choices<'a> {
    /// The options that `grid`, one level down, leaves to the parts.
    pub fn new(grid: &Grid, parts: &'a [Part]) -> Self {
        let options: Vec<Vec<Pick>> =
            parts.iter().map(|&part| grid.options(part).sorted().collect()).collect();
        let cells_of = |(&part, picks): (&Part, &Vec<Pick>)| {
            picks.iter().map(|&pick| grid.piece_cells(part, pick)).collect()
        };
        Choices { parts, cells: parts.iter().zip(&options).map(cells_of).collect(), options }
    }

    /// The cut in which each part takes the option with this index.
    pub fn cut(&self, indices: &[usize]) -> Vec<Pick> {
        self.options.iter().zip(indices).map(|(options, &index)| options[index]).collect()
    }

    /// The inequalities of a bound.
    pub fn inequalities(&self, bound: &Bound, pricing: Pricing) -> Vec<Constraint> {
        // The third lane of a pure bound follows from the first two, and only helps propagation.
        let lanes = if pricing == Pricing::Full { bound.lanes() } else { bound.lanes().min(2) };
        (0..lanes).map(|lane| self.inequality(bound, lane)).collect()
    }

    fn inequality(&self, bound: &Bound, lane: usize) -> Constraint {
        let mut values = Vec::new();
        let mut prices = Vec::new();
        for cells in &self.cells {
            bound.evaluate(lane, cells, &mut prices);
            values.push(prices.iter().map(|&price| price as u32).collect());
        }
        Constraint::AtMost { values, capacity: CAPACITY as u32 }
    }

    /// Rules out the cuts that put the `refuted` parts in one child in the same way as `cut` does.
    pub fn nogood(&self, cut: &[Pick], outcome: Outcome, refuted: &[Part]) -> Constraint {
        let mut listed = Vec::new();
        for (index, demand) in demands(self.parts, cut, outcome, refuted).iter().enumerate() {
            if !demand.is_empty() {
                let meets_demand = |&pick: &Pick| meets(demand, self.parts[index], pick, outcome);
                listed.push((index, self.options[index].iter().positions(meets_demand).collect()));
            }
        }
        Constraint::Nogood(listed)
    }
}
