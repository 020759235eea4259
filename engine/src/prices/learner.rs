//! Growing the pools. The LP of one level asks the level below for a better function on its fractional
//! children, and so on down: nested Benders decomposition, with every cut shared by all states.

use std::sync::Arc;

use super::{
    Blend, Demand, Function, HULL_LEVEL, Halves, Hull, LpBackend, LpGoal, LpPart, PoolCache, PricePool,
    Ranking, Relaxation,
};
use crate::control::Progress;
use crate::model::{Budget, Outcome, State};
use crate::proof::{Ledger, Recipe, Step};
use crate::tuning::{self, Mechanism, Parameters, costs};
use crate::work::Work;

/// The pools of levels 0, 1, …, as far as they are built.
pub struct Prices {
    /// By level.
    pub pools: Vec<PricePool>,
    /// Built when a question of enough tests first needs it.
    pub hull: Option<Hull>,
    /// The solver of the LPs.
    pub backend: LpBackend,
    /// The parameters of the search.
    pub parameters: Parameters,
    /// Where each new function is recorded.
    pub ledger: Arc<Ledger>,
}

impl Prices {
    /// The pool of a level that has been built.
    pub fn pool(&self, level: Budget) -> &PricePool {
        &self.pools[level as usize]
    }
}

/// One thread's view of the pools.
pub struct Learner {
    /// By level.
    pub caches: Vec<PoolCache>,
    /// Seeded, so that one thread is deterministic.
    pub random: fastrand::Rng,
    /// For each level, the share of its recent LPs that found a better function.
    yields: Vec<f64>,
    /// All the work that this thread has done, the search's included.
    pub work: Work,
}

impl Learner {
    /// A learner with no cache yet.
    pub fn new(seed: u64) -> Learner {
        Learner {
            caches: Vec::new(),
            random: fastrand::Rng::with_seed(seed),
            yields: Vec::new(),
            work: Work::ZERO,
        }
    }

    /// Gives every pool a cache.
    pub fn add_missing_caches(&mut self, prices: &Prices) {
        self.caches.extend(prices.pools[self.caches.len()..].iter().map(PoolCache::new));
        self.yields.resize(self.caches.len(), 1.0);
    }

    /// Prices a state under every function in the cache of its level.
    pub fn rank(&mut self, prices: &Prices, state: &State, level: Budget) -> Ranking {
        let cache = &mut self.caches[level as usize];
        self.work += costs::LOOKUP + costs::packed(state.parts().len() * cache.size());
        cache.rank(prices.pool(level), state.parts().iter().map(|&part| (part, 1.0)))
    }

    /// The exact load of a state under the best function in the cache, and that function.
    pub fn best_function(&mut self, prices: &Prices, state: &State, level: Budget) -> (f64, Arc<Function>) {
        let (_, slot) = self.rank(prices, state, level)[0];
        let cache = &mut self.caches[level as usize];
        let best = cache.function(slot).clone();
        cache.reward(best.id);
        (best.load(&prices.pool(level).grid, state.parts()), best)
    }

    /// The LP of `demand` at `level` ≥ 1, started from the recipe of `like`. `None` if a part has no option.
    pub fn relaxation<'a>(
        &mut self,
        prices: &'a Prices,
        level: Budget,
        demand: &Demand,
        like: Option<&Function>,
    ) -> Option<Relaxation<'a>> {
        let (pool, cache) = (prices.pool(level - 1), &mut self.caches[level as usize - 1]);
        cache.catch_up(pool);
        let ingredients = like.into_iter().flat_map(|like| cache.ingredients(&prices.ledger, like));
        let mut start: Vec<_> =
            ingredients.map(|(side, weight, function)| (side, f64::from(weight), function.clone())).collect();
        for side in [Outcome::Zero, Outcome::One] {
            if !start.iter().any(|&(own, _, _)| own == side) {
                start.push((side, 1.0, pool.mass().clone()));
            }
        }
        let parts = demand.iter().map(|&(part, weight)| LpPart { part, weight, options: None }).collect();
        Relaxation::new(pool, prices.backend, parts, start)
    }

    /// Improves the bounds of an LP of `level`, and counts its work.
    pub fn solve(&mut self, level: Budget, lp: &mut Relaxation, goal: LpGoal, progress: &Progress) {
        lp.solve(&mut self.caches[level as usize - 1], goal);
        self.work += std::mem::take(&mut lp.work);
        progress.linear_programs.add(1);
    }

    /// Looks for better functions on the children of a solved LP, and returns whether it found any. The last
    /// `idle` descents from this LP have not helped it.
    pub fn descend(
        &mut self,
        prices: &Prices,
        level: Budget,
        lp: &Relaxation,
        gap: f64,
        idle: u32,
        progress: &Progress,
    ) -> bool {
        let weight_on =
            |side| lp.terms().filter(|&(own, _, _)| own == side).map(|(_, weight, _)| weight).sum();
        // An LP whose pure children are alike has no weight on `Two`.
        let [zero, one, two]: [f64; 3] = Outcome::ALL.map(weight_on);
        let side = if self.random.f64() < one.clamp(tuning::LEAST_CHANCE, 1.0 - tuning::LEAST_CHANCE) {
            Outcome::One
        } else if two > 0.0 && self.random.f64() * (zero + two) < two {
            Outcome::Two
        } else {
            Outcome::Zero
        };
        self.learn(prices, level - 1, lp.child(side), gap, idle, progress)
    }

    /// Looks for a function of `level` that prices `demand` clearly higher than the pool does, and
    /// publishes it. It is a facet on the level of the hull, and the result of an LP on any other.
    fn learn(
        &mut self,
        prices: &Prices,
        level: Budget,
        mut demand: Demand,
        gap: f64,
        idle: u32,
        progress: &Progress,
    ) -> bool {
        let pool = prices.pool(level);
        demand.retain(|&(part, _)| pool.grid.allows(part));
        if level == 0 || demand.is_empty() {
            return false;
        }
        let cache = &mut self.caches[level as usize];
        let (known, slot) = cache.rank(pool, demand.iter().copied())[0];
        let (known, like) = (f64::from(known), cache.function(slot).clone());
        let worth = tuning::WORTH_IN_GAPS * gap;
        let gain;
        if let Some(hull) = prices.hull.as_ref().filter(|_| level == HULL_LEVEL) {
            let Some((load, facet)) = hull.best_facet(&demand, prices.backend) else { return false };
            self.work += costs::HULL_FACET;
            progress.count(Mechanism::Hull);
            gain = load - known;
            if gain > worth {
                let id = prices.ledger.push(Step::Price { level, recipe: Recipe::Table(facet.clone()) });
                pool.publish(Arc::new(Function::listed(id, facet, &pool.grid)));
            }
        } else {
            let Some(mut lp) = self.relaxation(prices, level, &demand, Some(&like)) else { return false };
            self.solve(level, &mut lp, LpGoal::within(gap), progress);
            // Go deeper as often as that has lately paid. What an LP lacks may lie several levels down, so the
            // chance also rises as it stalls.
            let stalling = f64::from(idle) / f64::from(tuning::MOST_IDLE_DESCENTS);
            let chance = self.yields[level as usize - 1].max(stalling.sqrt()).max(tuning::LEAST_CHANCE);
            if self.random.f64() < chance && self.descend(prices, level, &lp, gap, idle, progress) {
                self.solve(level, &mut lp, LpGoal::within(gap), progress);
            }
            gain = lp.lower - known;
            if gain > worth {
                let [pure, mixed, _] = lp.blends();
                self.publish(prices, level, &pure, &mixed, progress);
            }
        }
        let recent = &mut self.yields[level as usize];
        *recent = tuning::running_mean(*recent, f64::from(gain > worth));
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
        let (lower, pool) = (&prices.pool(level - 1).grid, prices.pool(level));
        let id = prices
            .ledger
            .push(Step::Price { level, recipe: Recipe::Split { pure: pure.mix(), mixed: mixed.mix() } });
        let function = Arc::new(Function::split(id, Halves::new(pure, mixed, lower), lower, &pool.grid));
        pool.publish(function.clone());
        self.work += costs::split_table(pool.grid.table_len(), lower.table_len());
        progress.price_functions.add(1);
        function
    }
}
