//! Inequalities that every good cut satisfies, as sums over the parts.

use std::sync::Arc;

use crate::model::{Budget, Outcome, State};
use crate::prices::{Blend, CAPACITY, Function, Learner, Price, Prices, WEIGHT_TOTAL};
use crate::proof::Hint;
use crate::tuning;

/// What one hint of a `cuts` step stands for.
#[derive(Clone)]
pub enum Bound {
    /// The two halves of a function of the state's own level.
    Split(Arc<Function>),
    /// A function one level down, on the mixed child.
    Mixed(Arc<Function>),
    /// The same on each pure child, and on their mean.
    Pure(Arc<Function>),
    /// A mix of functions one level down for each outcome, from the LP of a branch.
    Blended(Box<[Blend; 3]>),
}

impl Bound {
    /// The bound that a function one level down puts on this child.
    pub fn on(outcome: Outcome, function: Arc<Function>) -> Bound {
        if outcome == Outcome::One { Bound::Mixed(function) } else { Bound::Pure(function) }
    }

    /// How a `cuts` step cites it.
    pub fn hint(&self) -> Hint {
        match self {
            Bound::Split(function) => Hint::Split(function.id),
            Bound::Mixed(function) => Hint::Mixed(function.id),
            Bound::Pure(function) => Hint::Pure(function.id),
            Bound::Blended(blends) => Hint::Inequality(Box::new(blends.each_ref().map(Blend::mix))),
        }
    }

    /// How many inequalities the search draws from it.
    pub fn lanes(&self) -> usize {
        if matches!(self, Bound::Pure(_)) { 3 } else { 1 }
    }

    /// The part of its weight that is on the pure children.
    pub fn pure_share(&self) -> f32 {
        let weight = match self {
            Bound::Split(function) => function.halves.as_ref().map_or(0, |halves| 2 * halves.pure_weight),
            Bound::Mixed(_) => 0,
            Bound::Pure(_) => WEIGHT_TOTAL,
            Bound::Blended(blends) => blends[0].weight() + blends[2].weight(),
        };
        weight as f32 / WEIGHT_TOTAL as f32
    }

    /// Whether a cut, given by the cells of its options, breaks one of its inequalities.
    pub fn rules_out(&self, cut: &[[u32; 4]]) -> bool {
        let mut values = Vec::new();
        (0..self.lanes()).any(|lane| {
            self.evaluate(lane, cut, &mut values);
            values.iter().map(|&value| i64::from(value)).sum::<i64>() > CAPACITY.into()
        })
    }

    /// The value of one of its inequalities on each option, given by `Grid::piece_cells`.
    pub fn evaluate(&self, lane: usize, options: &[[u32; 4]], values: &mut Vec<Price>) {
        fn fill(options: &[[u32; 4]], values: &mut Vec<Price>, value: impl Fn([usize; 4]) -> Price) {
            values
                .extend(options.iter().map(|cells| value(cells.map(|cell| cell as usize)).min(CAPACITY + 1)));
        }
        values.clear();
        match (self, lane) {
            (Bound::Split(function), _) => match &function.halves {
                Some(halves) => values.extend(options.iter().map(|&cells| halves.option_price(cells))),
                None => values.resize(options.len(), 0),
            },
            (Bound::Mixed(function), _) => {
                fill(options, values, |[_, one, other, _]| function.table[one] + function.table[other])
            }
            (Bound::Pure(function), 0) => fill(options, values, |[zero, ..]| function.table[zero]),
            (Bound::Pure(function), 1) => fill(options, values, |[.., two]| function.table[two]),
            (Bound::Pure(function), _) => {
                fill(options, values, |[zero, .., two]| function.table[zero] / 2 + function.table[two] / 2)
            }
            (Bound::Blended(blends), _) => {
                let price = |blend: &Blend, cell: usize| {
                    let sum: u64 = blend
                        .0
                        .iter()
                        .map(|(weight, function)| u64::from(*weight) * function.table[cell] as u64)
                        .sum();
                    (sum / u64::from(WEIGHT_TOTAL)) as Price
                };
                let [x0, x1, x2] = &**blends;
                fill(options, values, |[zero, one, other, two]| {
                    price(x0, zero) + price(x1, one) + price(x1, other) + price(x2, two)
                });
            }
        }
    }
}

/// The bounds to start from: the best `split` functions of the state's level, then mass, then the
/// functions that the very best was mixed from.
pub fn best_bounds(prices: &Prices, learner: &mut Learner, state: &State, budget: Budget) -> Vec<Bound> {
    let ranking = learner.rank(prices, state, budget);
    let (cache, cache_below) = (&learner.caches[budget as usize], &learner.caches[budget as usize - 1]);
    let ranked = ranking.iter().map(|&(_, slot)| cache.function(slot));
    let splits = ranked.filter(|function| function.halves.is_some()).take(tuning::BEST_FUNCTIONS);
    let mut bounds: Vec<_> = splits.cloned().map(Bound::Split).collect();
    let mass = prices.pool(budget - 1).mass();
    bounds.extend([Bound::Mixed(mass.clone()), Bound::Pure(mass.clone())]);
    if let Bound::Split(best) = &bounds[0] {
        let ingredients = cache_below.ingredients(&prices.ledger, best);
        bounds.extend(ingredients.map(|(outcome, _, function)| Bound::on(outcome, function.clone())));
    }
    bounds
}
