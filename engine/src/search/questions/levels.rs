//! Preparing the levels below a question, bottom-up: each gets a pool, then its limits.

use super::sweep::{Sides, Sweep, open_shores, sketch_limits};
use crate::control::Stop;
use crate::model::stars::majorization_violation;
use crate::model::{Budget, Part};
use crate::prices::{Grid, Hull, Restorer};
use crate::proof::{Refutation, Step};
use crate::search::memory::shared::Shared;
use crate::search::settings::Delegation;
use crate::search::state::team::Team;
use crate::tuning::{self, Mechanism};
use crate::work::Work;

/// How far the levels have been prepared.
#[derive(Default)]
pub struct Levels {
    /// Every part of every question so far fits in this.
    reach: Option<Part>,
    /// The levels below this have had their limits derived within the reach.
    limited: Budget,
    /// The lowest level with functions in the ledger that its pool has not seen.
    stale: Option<Budget>,
    /// The work that the last finished sharpening was given.
    sharpened: Work,
}

impl Levels {
    /// Notes a step that the engine did not write: a price function makes its level's pool stale.
    pub fn absorb(&mut self, step: &Step) {
        if let &Step::Price { level, .. } = step {
            self.stale = Some(self.stale.map_or(level, |stale| stale.min(level)));
        }
    }

    /// Gives every level up to `budget` a pool that covers `reach`, and those below it their limits.
    pub fn prepare(
        &mut self,
        shared: &mut Shared,
        team: &mut Team,
        reach: Part,
        budget: Budget,
    ) -> Result<(), Stop> {
        let reach = self.widen(shared, team, reach);
        if let Some(level) = self.stale.take() {
            drop_pools_from(shared, team, level);
        }
        if budget > shared.parameters().middle_level && shared.parameters().allow(Mechanism::Hull) {
            shared.prices.hull.get_or_insert_with(Hull::default);
        }
        let mut restorer = Restorer::default();
        for level in 0..=budget {
            if level as usize == shared.prices.pools.len() {
                push_pool(shared, &mut restorer, level, reach)?;
            }
            if level < budget && level >= self.limited {
                if level < shared.parameters().high_level {
                    derive_limits(shared, team, level, Work::UNLIMITED)?;
                } else if shared.uses(Mechanism::Sketching) {
                    *shared.control.progress.task.lock() = format!("limits of level {level}");
                    sketch_limits(shared, team, level, &open_limits(shared, level))?;
                }
                self.limited = level + 1;
                // The parts that are now barred still have cells, which every table pays for. Computing all tables
                // again is worth a small share of that.
                let cells = shared.prices.pool(level).grid.table_len();
                let saved = cells.saturating_sub(fresh_grid(shared, level, reach).table_len());
                if saved * shared.parameters().small_share as usize > cells {
                    drop_pools_from(shared, team, level);
                    push_pool(shared, &mut restorer, level, reach)?;
                }
            }
        }
        Ok(())
    }

    /// Spends about `work` on each level below `budget` whose limits are too dear to derive up front. That raises
    /// loads and closes first tests, but the search of a single state gains less than it costs.
    pub fn sharpen(
        &mut self,
        shared: &Shared,
        team: &mut Team,
        budget: Budget,
        work: Work,
    ) -> Result<(), Stop> {
        let inexact_levels = shared.parameters().high_level..budget;
        if !inexact_levels.is_empty() && work > self.sharpened && shared.uses(Mechanism::Sharpening) {
            for level in inexact_levels {
                let shores = open_limits(shared, level).len().max(tuning::THIN_SHORE as usize);
                derive_limits(shared, team, level, work / shores as u64)?;
            }
            // Only now, so that the next question takes up a sharpening that was stopped.
            self.sharpened = work;
        }
        Ok(())
    }

    /// Widens the reach to hold `part`, and returns it. The first pool that lacks a part within the new
    /// reach is dropped, with all above it.
    fn widen(&mut self, shared: &mut Shared, team: &mut Team, part: Part) -> Part {
        let reach = self.reach.map_or(part, |old| old.join(part));
        if self.reach == Some(reach) {
            return reach;
        }
        self.reach = Some(reach);
        let is_outgrown = |&level: &Budget| {
            let (old, new) = (&shared.prices.pool(level).grid, fresh_grid(shared, level, reach));
            (1..=new.height()).any(|b| new.widest(b) > old.widest(b))
        };
        if let Some(level) = (0..shared.prices.pools.len() as Budget).find(is_outgrown) {
            drop_pools_from(shared, team, level);
            self.limited = self.limited.min(level);
            self.sharpened = Work::ZERO;
        }
        reach
    }
}

/// Records, for each shore within `reach`, the least part that majorization refutes and nothing known does.
pub fn record_majorization_limits(shared: &Shared, level: Budget, reach: Part) {
    let known = Grid::new(reach, shared.known(level).refuted_parts());
    for m in 1..=known.height() {
        let violates = |&n: &u32| majorization_violation(&[Part { n, m }], level).is_some();
        if let Some(n) = (m..=known.widest(m)).rev().take_while(violates).last() {
            shared.record_refutation(&Part { n, m }.into(), level, Refutation::Stars);
            known.bar(Part { n, m });
        }
    }
}

/// The grid that the known limits leave, after recording those that majorization gives.
fn fresh_grid(shared: &Shared, level: Budget, reach: Part) -> Grid {
    record_majorization_limits(shared, level, reach);
    Grid::new(reach, shared.known(level).refuted_parts())
}

/// The shores whose limit is open. Stars need no search: majorization gives their limit.
fn open_limits(shared: &Shared, level: Budget) -> Vec<u32> {
    open_shores(shared, level, 2..=shared.prices.pool(level).grid.height())
}

/// Refutes what single parts it can on one level, with up to `work` for each.
fn derive_limits(shared: &Shared, team: &mut Team, level: Budget, work: Work) -> Result<(), Stop> {
    *shared.control.progress.task.lock() = format!("limits of level {level}");
    // Limits are lemmas for a delegate's subproblems, and not subproblems themselves. The strategies that turn
    // up on the way are dropped, so that every test within its depth is one that it has proposed.
    let budgets = (0..=level).filter(|_| shared.settings.delegate.is_some());
    let solved: Vec<_> = budgets.map(|budget| (budget, shared.known(budget).take_solved())).collect();
    let shores = open_limits(shared, level);
    let swept = Sweep::new(level, work, Sides::Upper).run(shared, team, Delegation::NativeOnly, &shores);
    for (budget, states) in solved {
        shared.known(budget).restore_solved(states);
    }
    swept
}

fn drop_pools_from(shared: &mut Shared, team: &mut Team, level: Budget) {
    shared.prices.pools.truncate(level as usize);
    team.drop_caches_from(level);
}

fn push_pool(shared: &mut Shared, restorer: &mut Restorer, level: Budget, reach: Part) -> Result<(), Stop> {
    let grid = fresh_grid(shared, level, reach);
    let capacity =
        pool_capacity(grid.table_len(), shared.control.memory_limit, shared.parameters().pool_size);
    restorer.push_pool(&mut shared.prices, grid, capacity, &shared.control)
}

/// The number of learned functions that a pool holds, if a table has `cells` entries.
fn pool_capacity(cells: usize, memory_limit: Option<u64>, pool_size: usize) -> usize {
    // A function takes about 8 bytes a cell, and 2 more in each thread's cache.
    const BYTES_PER_CELL: usize = 12;
    // A limit only ever makes pools smaller, so one that is ample leaves the search as it is without.
    let bytes = (memory_limit.unwrap_or(u64::MAX) / 32).min(256 << 20) as usize;
    (bytes / (BYTES_PER_CELL * cells)).clamp(32, pool_size)
}
