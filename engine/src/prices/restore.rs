//! Building a pool, with the tables of the ledger's latest functions computed again on its grid.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Blend, Function, Grid, Halves, PricePool, Prices, WEIGHT_TOTAL};
use crate::control::{Control, Stop};
use crate::model::Budget;
use crate::model::stars::slot_runs;
use crate::proof::{Mix, Recipe, Step, StepId};

/// Remembers tables while several pools are built, since each level's functions rest on the last one's.
#[derive(Default)]
pub struct Restorer {
    /// By level, on that level's present grid. `None` marks a malformed step.
    functions: Vec<FxHashMap<StepId, Option<Arc<Function>>>>,
}

impl Restorer {
    /// Adds the pool of the next level.
    pub fn push_pool(
        &mut self,
        prices: &mut Prices,
        grid: Grid,
        capacity: usize,
        control: &Control,
    ) -> Result<(), Stop> {
        let level = prices.pools.len();
        self.functions.truncate(level);
        self.functions.resize_with(level + 1, Default::default);
        for (known, pool) in self.functions.iter_mut().zip(&prices.pools) {
            known.extend(pool.latest().into_iter().map(|function| (function.id, Some(function))));
        }
        let level = level as Budget;
        let (mut stars, mut learned) = (FxHashMap::default(), Vec::new());
        for (id, step) in prices.ledger.since(0).filter(|(_, step)| step.level() == level) {
            match step {
                Step::Price { recipe: Recipe::Stars(threshold), .. } => {
                    stars.insert(*threshold, id);
                }
                Step::Price { .. } => learned.push(id),
                _ => {}
            }
        }
        // Majorization can only fail at these thresholds: between two widths its bound is linear.
        let thresholds = [0].into_iter().chain(slot_runs(level).skip(1).map(|(width, _)| width as u32));
        let basic = |threshold: u32| {
            let record = || prices.ledger.push(Step::Price { level, recipe: Recipe::Stars(threshold) });
            Arc::new(Function::stars(
                stars.get(&threshold).copied().unwrap_or_else(record),
                level,
                threshold,
                &grid,
            ))
        };
        let basics = thresholds.map(basic).collect_vec();
        prices.pools.push(PricePool::new(grid, basics, capacity));
        for &id in &learned[learned.len().saturating_sub(capacity)..] {
            control.check()?;
            if let Some(function) = self.function(prices, level, id) {
                prices.pools[level as usize].publish(function);
            }
        }
        Ok(())
    }

    /// The function of a `price` step whose level has a pool. `None` if it is malformed.
    pub fn function_of(&mut self, prices: &Prices, id: StepId) -> Option<Arc<Function>> {
        self.functions.resize_with(prices.pools.len(), Default::default);
        self.function(prices, prices.ledger.get(id).level(), id)
    }

    /// Whether the function of this step has been computed.
    pub fn holds(&self, level: Budget, id: StepId) -> bool {
        self.functions.get(level as usize).is_some_and(|known| known.contains_key(&id))
    }

    /// The function of a step, computed at most once.
    fn function(&mut self, prices: &Prices, level: Budget, id: StepId) -> Option<Arc<Function>> {
        if let Some(known) = self.functions[level as usize].get(&id) {
            return known.clone();
        }
        let function = self.compute(prices, level, id).map(Arc::new);
        self.functions[level as usize].insert(id, function.clone());
        function
    }

    /// Follows a recipe. `None` if it is malformed, as a step from a store may be.
    fn compute(&mut self, prices: &Prices, level: Budget, id: StepId) -> Option<Function> {
        let grid = &prices.pools[level as usize].grid;
        match prices.ledger.get(id) {
            step if step.level() != level => None,
            Step::Price { recipe: Recipe::Stars(threshold), .. } => {
                Some(Function::stars(id, level, *threshold, grid))
            }
            Step::Price { recipe: Recipe::Table(listed), .. } => {
                Some(Function::listed(id, listed.iter().copied(), grid))
            }
            Step::Price { recipe: Recipe::Split { pure, mixed }, .. } => {
                let weight = |mix: &Mix| mix.iter().map(|&(weight, _)| u64::from(weight)).sum::<u64>();
                let below = level
                    .checked_sub(1)
                    .filter(|_| 2 * weight(pure) + weight(mixed) <= WEIGHT_TOTAL.into())?;
                let mut blend = |mix: &Mix| {
                    let terms =
                        mix.iter().map(|&(weight, id)| Some((weight, self.function(prices, below, id)?)));
                    terms.collect::<Option<_>>().map(Blend)
                };
                let lower = &prices.pools[below as usize].grid;
                Some(Function::split(id, Halves::new(&blend(pure)?, &blend(mixed)?, lower), lower, grid))
            }
            _ => None,
        }
    }
}
