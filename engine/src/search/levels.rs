//! Preparing the levels below a question, bottom-up: each gets a pool, then its limits.

use super::engine::{Engine, SECOND};
use super::frontier::Sides;
use crate::control::Stop;
use crate::model::stars::majorization_violation;
use crate::model::{Budget, Part};
use crate::prices::{Grid, Hull, Restorer};
use crate::proof::{Refutation, Step, StepId, Subject, Verdict};

/// Limits up to this level are cheap enough to derive exactly before anything else.
const EXACT_LEVEL: Budget = 7;

/// Below this budget the hull costs more than it saves.
const HULL_FROM: Budget = 7;

#[derive(Default)]
pub struct Levels {
    /// Every part of every question so far fits in this.
    reach: Option<Part>,
    /// The levels below this have had their limits derived within the reach.
    limited: Budget,
    /// The lowest level with functions in the ledger that its pool has not seen.
    stale: Option<Budget>,
    /// The work that the last sharpening was given.
    sharpened: u64,
    /// Verdicts on cliques: budget, size, verdict.
    pub cliques: Vec<(Budget, u32, Verdict)>,
}

impl Levels {
    pub fn absorb(&mut self, id: StepId, step: &Step) {
        match step.subject() {
            None => self.stale = Some(self.stale.map_or(step.level(), |stale| stale.min(step.level()))),
            Some(&Subject::Clique(items)) => {
                self.cliques.push((
                    step.level(),
                    items,
                    Verdict { solvable: matches!(step, Step::Solvable { .. }), step: id },
                ));
            }
            Some(_) => {}
        }
    }
}

impl Engine {
    /// Gives every level up to `budget` a pool that covers `reach`, and those below it their limits.
    pub(super) fn prepare(&mut self, reach: Part, budget: Budget) -> Result<(), Stop> {
        let grown = self.levels.reach.map_or(reach, |old| old.join(reach));
        if self.levels.reach.replace(grown) != Some(grown) {
            let outgrown = (0..self.shared.prices.pools.len() as Budget).find(|&level| {
                let (old, new) =
                    (&self.shared.prices.pools[level as usize].grid, self.fresh_grid(level, grown));
                (1..=new.height()).any(|b| new.widest(b) > old.widest(b))
            });
            if let Some(level) = outgrown {
                self.drop_pools_from(level);
                self.levels.limited = self.levels.limited.min(level);
                self.levels.sharpened = 0;
            }
        }
        if let Some(level) = self.levels.stale.take() {
            self.drop_pools_from(level);
        }
        if budget >= HULL_FROM {
            self.shared.prices.hull.get_or_insert_with(Hull::default);
        }
        let mut restorer = Restorer::default();
        for level in 0..=budget {
            if level as usize == self.shared.prices.pools.len() {
                self.push_pool(&mut restorer, level, grown)?;
            }
            if level < budget && level >= self.levels.limited {
                self.derive_limits(level, if level <= EXACT_LEVEL { u64::MAX } else { SECOND / 500 })?;
                self.levels.limited = level + 1;
                let table_len = self.shared.prices.pools[level as usize].grid.table_len();
                if self.fresh_grid(level, grown).table_len() * 8 < table_len * 7 {
                    self.drop_pools_from(level);
                    self.push_pool(&mut restorer, level, grown)?;
                }
            }
        }
        Ok(())
    }

    /// Spends about `work` on the limits below `budget` that are too dear to derive up front.
    pub(super) fn sharpen(&mut self, budget: Budget, work: u64) -> Result<(), Stop> {
        if budget > EXACT_LEVEL + 1 && work > self.levels.sharpened {
            self.levels.sharpened = work;
            for level in EXACT_LEVEL + 1..budget {
                let open = self.open_limits(level).len().max(4) as u64;
                self.derive_limits(level, work / open)?;
            }
        }
        Ok(())
    }

    /// Stars need no search: majorization gives their limit.
    fn open_limits(&self, level: Budget) -> Vec<u32> {
        self.open_shores(level, 2..=self.shared.prices.pools[level as usize].grid.height())
    }

    fn derive_limits(&mut self, level: Budget, work: u64) -> Result<(), Stop> {
        *self.control().progress.task.lock() = format!("limits of level {level}");
        let shores = self.open_limits(level);
        let native_before = self.shared.native_only;
        self.shared.native_only |= self.shared.delegate_for(level).is_some();
        let swept = self.sweep(level, &shores, work, Sides::Upper);
        self.shared.native_only = native_before;
        swept
    }

    fn drop_pools_from(&mut self, level: Budget) {
        self.shared.prices.pools.truncate(level as usize);
        self.learners.iter_mut().for_each(|learner| learner.get_mut().shelves.truncate(level as usize));
    }

    /// The grid that the known limits leave, after recording those that majorization gives.
    pub(super) fn fresh_grid(&self, level: Budget, reach: Part) -> Grid {
        let facts = &self.shared.facts[level as usize];
        let known = Grid::new(reach, facts.refuted_parts());
        for m in 1..=known.height() {
            let violating = |&n: &u32| majorization_violation(&[Part { n, m }], level).is_some();
            if let Some(n) = (m..=known.widest(m)).rev().take_while(violating).last() {
                self.shared.record_refutation(&Part { n, m }.into(), level, Refutation::Stars);
                known.bar(Part { n, m });
            }
        }
        Grid::new(reach, facts.refuted_parts())
    }

    fn push_pool(&mut self, restorer: &mut Restorer, level: Budget, reach: Part) -> Result<(), Stop> {
        let grid = self.fresh_grid(level, reach);
        // A function takes about 8 bytes a cell, and 2 more on each thread's shelf.
        let bytes = self.control().memory_limit.map_or(256 << 20, |limit| limit as usize / 32);
        let most = if level <= 4 { 512 } else { 2048 };
        let capacity = (bytes / (12 * grid.table_len())).clamp(32, most);
        restorer.push_pool(&mut self.shared.prices, grid, capacity, &self.shared.control)
    }
}
