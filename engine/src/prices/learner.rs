//! Growing the pools. The LP of one level asks the level below for a better function on its fractional
//! children, and so on down: nested Benders decomposition, with every cut shared by all states.

use std::sync::Arc;

use super::{
    Blend, Demand, Function, Goal, HULL_LEVEL, Halves, Hull, Item, LpBackend, Pool, Relaxation, Shelf,
};
use crate::control::Progress;
use crate::model::{Budget, Outcome};
use crate::proof::{Ledger, Recipe, Step};

/// A function is kept if it raises the load by this many times the LP's gap. Each one kept may end up in
/// the certificate.
const WORTH_IN_GAPS: f64 = 2.0;

/// The pools of levels 0, 1, …, as far as they are built.
pub struct Prices {
    pub pools: Vec<Pool>,
    pub hull: Option<Hull>,
    pub backend: LpBackend,
    pub ledger: Arc<Ledger>,
}

/// One thread's view of the pools.
pub struct Learner {
    pub shelves: Vec<Shelf>,
    pub random: fastrand::Rng,
    /// For each level, the recent gain in load from solving its LP.
    gains: Vec<f64>,
    /// In nanoseconds, roughly; deterministic.
    pub work: u64,
}

impl Learner {
    pub fn new(seed: u64) -> Learner {
        Learner { shelves: Vec::new(), random: fastrand::Rng::with_seed(seed), gains: Vec::new(), work: 0 }
    }

    /// Gives every pool a shelf.
    pub fn furnish(&mut self, prices: &Prices) {
        self.shelves.extend(prices.pools[self.shelves.len()..].iter().map(Shelf::new));
        self.gains.resize(self.shelves.len(), 0.05);
    }

    /// The LP of `demand` at `level` ≥ 1, started from the recipe of `like`. `None` if a part has no option.
    pub fn relaxation<'a>(
        &mut self,
        prices: &'a Prices,
        level: Budget,
        demand: &Demand,
        like: Option<&Function>,
    ) -> Option<Relaxation<'a>> {
        let (pool, shelf) = (&prices.pools[level as usize - 1], &mut self.shelves[level as usize - 1]);
        shelf.catch_up(pool);
        let mut start = Vec::new();
        if let Some(Step::Price { recipe: Recipe::Split { pure, mixed }, .. }) =
            like.map(|like| prices.ledger.get(like.id))
        {
            for (side, copies, mix) in [(Outcome::Zero, 2, pure), (Outcome::One, 1, mixed)] {
                let held = mix.iter().filter_map(|&(weight, id)| {
                    Some((side, f64::from(copies * weight), shelf.find(id)?.clone()))
                });
                start.extend(held);
            }
        }
        for side in [Outcome::Zero, Outcome::One] {
            if !start.iter().any(|&(own, _, _)| own == side) {
                start.push((side, 1.0, pool.basics[0].clone()));
            }
        }
        let items = demand.iter().map(|&(part, weight)| Item { part, weight, options: None }).collect();
        Relaxation::new(pool, prices.backend, items, start)
    }

    pub fn solve(&mut self, level: Budget, lp: &mut Relaxation, goal: Goal, progress: &Progress) {
        lp.solve(&mut self.shelves[level as usize - 1], goal);
        self.work += std::mem::take(&mut lp.work);
        progress.linear_programs.add(1);
    }

    /// Looks for better functions on the children of a solved LP, and returns whether it found any.
    pub fn deepen(
        &mut self,
        prices: &Prices,
        level: Budget,
        lp: &Relaxation,
        gap: f64,
        progress: &Progress,
    ) -> bool {
        let mixed_weight: f64 =
            lp.terms().filter(|&(side, _, _)| side == Outcome::One).map(|(_, weight, _)| weight).sum();
        let side =
            if self.random.f64() < mixed_weight.clamp(0.2, 0.8) { Outcome::One } else { Outcome::Zero };
        self.learn(prices, level - 1, lp.child(side), gap, progress)
    }

    fn learn(
        &mut self,
        prices: &Prices,
        level: Budget,
        mut demand: Demand,
        gap: f64,
        progress: &Progress,
    ) -> bool {
        let pool = &prices.pools[level as usize];
        demand.retain(|&(part, _)| pool.grid.allows(part));
        if level == 0 || demand.is_empty() {
            return false;
        }
        let shelf = &mut self.shelves[level as usize];
        let (known, slot) = shelf.rank(pool, demand.iter().copied())[0];
        let (known, like) = (f64::from(known), shelf.function(slot).clone());
        let worth = WORTH_IN_GAPS * gap;
        let gain;
        if let Some(hull) = prices.hull.as_ref().filter(|_| level == HULL_LEVEL) {
            let Some((load, facet)) = hull.best_facet(&demand, prices.backend) else { return false };
            self.work += 100_000;
            gain = load - known;
            if gain > worth {
                let id = prices.ledger.push(Step::Price { level, recipe: Recipe::Table(facet.clone()) });
                pool.publish(Arc::new(Function::listed(id, facet, &pool.grid)));
            }
        } else {
            let Some(mut lp) = self.relaxation(prices, level, &demand, Some(&like)) else { return false };
            self.solve(level, &mut lp, Goal::within(gap), progress);
            // Go deeper as often as that has lately paid.
            let promise = self.gains[level as usize - 1] / worth;
            if self.random.f64() < promise.max(0.05) && self.deepen(prices, level, &lp, gap, progress) {
                self.solve(level, &mut lp, Goal::within(gap), progress);
            }
            gain = lp.lower - known;
            if gain > worth {
                let [pure, mixed, _] = lp.blends();
                self.publish(prices, level, &pure, &mixed, progress);
            }
        }
        let recent = &mut self.gains[level as usize];
        *recent += (if gain > worth { gain.min(0.05) } else { 0.0 } - *recent) / 16.0;
        gain > worth
    }

    /// Records the `split` of two blends and adds it to the pool of `level`.
    pub fn publish(
        &mut self,
        prices: &Prices,
        level: Budget,
        pure: &Blend,
        mixed: &Blend,
        progress: &Progress,
    ) -> Arc<Function> {
        let (lower, pool) = (&prices.pools[level as usize - 1].grid, &prices.pools[level as usize]);
        let id = prices
            .ledger
            .push(Step::Price { level, recipe: Recipe::Split { pure: pure.mix(), mixed: mixed.mix() } });
        let function = Arc::new(Function::split(id, Halves::new(pure, mixed, lower), lower, &pool.grid));
        pool.publish(function.clone());
        self.work += (pool.grid.table_len() * (200 + lower.table_len() / 4) / 32) as u64;
        progress.price_functions.add(1);
        function
    }
}
