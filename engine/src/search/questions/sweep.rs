//! Closing in on n(k,m) for many m: for a frontier, and for the limits of a level.
//!
//! The sizes n that are open for one shore m form a range, and each verdict on n:m cuts off one end of it.
//! Solvability ends at nearly the same load in neighbouring cells, so a sweep keeps a running mean of that
//! load and starts each cell there.

use std::ops::RangeInclusive;

use parking_lot::Mutex;

use crate::control::{Halt, Stop};
use crate::model::{Budget, Part, State};
use crate::proof::Verdict;
use crate::search::memory::shared::Shared;
use crate::search::settings::Delegation;
use crate::search::state::assess::{assess, screen};
use crate::search::state::rounds::solve;
use crate::search::state::team::Team;
use crate::search::state::worker::Worker;
use crate::tuning;
use crate::work::Work;

/// Which bounds of a cell are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    /// Limits need no strategies: one only shows that there is nothing more to refute.
    Upper,
    /// A frontier needs both.
    Both,
    /// Both, but only until they are this many percent apart.
    Within(u32),
}

impl Sides {
    /// The least lower bound that will do for the shore m, beside its present upper bound.
    fn least_enough(self, shared: &Shared, budget: Budget, m: u32) -> u32 {
        let percent = if let Sides::Within(percent) = self { percent } else { 0 };
        (shared.prices.pool(budget).grid.widest(m) * 100).div_ceil(100 + percent)
    }

    /// Whether the cell of the shore m needs no more work.
    pub fn are_reached(self, shared: &Shared, budget: Budget, m: u32) -> bool {
        *open_sizes(shared, budget, m).start() > self.least_enough(shared, budget, m)
    }
}

/// The shores that have an open size, largest first.
pub fn open_shores(shared: &Shared, budget: Budget, shores: RangeInclusive<u32>) -> Vec<u32> {
    shores.rev().filter(|&m| !open_sizes(shared, budget, m).is_empty()).collect()
}

/// The values of n that are still open for the shore m.
fn open_sizes(shared: &Shared, budget: Budget, m: u32) -> RangeInclusive<u32> {
    let (solved, _) = shared.known(budget).bracket(m);
    solved + 1..=shared.prices.pool(budget).grid.widest(m)
}

/// One pass over some cells of one budget.
pub struct Sweep {
    budget: Budget,
    /// The most work for one size.
    work: Work,
    sides: Sides,
    /// The load at which solvability has ended in the cells so far, if any has shown it.
    boundary: Mutex<Option<f32>>,
}

impl Sweep {
    /// A sweep that spends up to `work` on each size.
    pub fn new(budget: Budget, work: Work, sides: Sides) -> Sweep {
        Sweep { budget, work, sides, boundary: Mutex::default() }
    }

    /// Deals the cells of these shores to the threads.
    pub fn run(
        &self,
        shared: &Shared,
        team: &mut Team,
        delegation: Delegation,
        shores: &[u32],
    ) -> Result<(), Stop> {
        team.deal_out(shared, delegation, shores, |worker, &m| CellSearch { worker, sweep: self, m }.narrow())
    }
}

/// Finds limits by prices alone: LPs for a few of the shores, which come largest first, and the functions of
/// those LPs for the rest.
pub fn sketch_limits(shared: &Shared, team: &mut Team, level: Budget, shores: &[u32]) -> Result<(), Stop> {
    let sweep = &Sweep::new(level, Work::ZERO, Sides::Upper);
    let mut few = shores.to_vec();
    // The shores that get an LP lie half a test apart.
    few.dedup_by(|m, kept| *m as f32 * tuning::SHORE_GROWTH.sqrt() > *kept as f32);
    team.deal_out(shared, Delegation::NativeOnly, &few, |worker, &m| {
        CellSearch { worker, sweep, m }.size_at(1.0).map(drop)
    })?;
    team.deal_out(shared, Delegation::NativeOnly, shores, |worker, &m| {
        CellSearch { worker, sweep, m }.refute_priced()
    })
}

/// The end of a range of open sizes to close in from.
#[derive(Clone, Copy)]
enum End {
    Smallest,
    Largest,
}

/// One thread's work on the cell of the shore m.
struct CellSearch<'a, 'w> {
    worker: &'a mut Worker<'w>,
    sweep: &'a Sweep,
    m: u32,
}

impl CellSearch<'_, '_> {
    /// Narrows the cell as far as the sweep's work allows.
    fn narrow(&mut self) -> Result<(), Stop> {
        let Sweep { work, sides, .. } = *self.sweep;
        if let Sides::Within(_) = sides {
            return self.bracket();
        }
        let boundary = self.boundary();
        let Some((start, load)) = self.size_at(boundary)? else { return Ok(()) };
        // If even the largest open size is plainly solvable, there is no limit to find.
        if sides == Sides::Upper && load < tuning::SAFE_LOAD && start == *self.open_sizes().end() {
            return Ok(());
        }
        if work == Work::UNLIMITED || sides == Sides::Both {
            self.walk_from(start)?;
        }
        // What is left is hard near the boundary, so take what is cheap at the ends.
        self.refute_overloaded()?;
        self.close_in(End::Largest, boundary)?;
        if sides == Sides::Both {
            self.close_in(End::Smallest, boundary)?;
        }
        Ok(())
    }

    /// Looks for the least strategy that is enough, or an easy one that is enough for smaller shores too. If
    /// that is too hard, it tries to lower the upper bound.
    fn bracket(&mut self) -> Result<(), Stop> {
        let (shared, &Sweep { budget, sides, .. }, m) = (self.worker.shared, self.sweep, self.m);
        if sides.are_reached(shared, budget, m) {
            // Near the diagonal that may be for lack of any cell. An easy square is still worth a row.
            if self.open_sizes().contains(&m) && self.is_easy(m)? {
                self.solve_size(m)?;
            }
            return Ok(());
        }
        self.refute_overloaded()?;
        let mut n = sides.least_enough(shared, budget, m);
        for smaller in (1..m).rev() {
            let wider = sides.least_enough(shared, budget, smaller);
            if !self.open_sizes().contains(&wider) || !self.is_easy(wider)? {
                break;
            }
            n = wider;
        }
        if self.open_sizes().contains(&n) && self.solve_size(n)?.is_none() && !self.open_sizes().is_empty() {
            self.solve_size(*self.open_sizes().end())?;
        }
        Ok(())
    }

    /// Whether n:m is open, and so light that a strategy comes quickly.
    fn is_easy(&mut self, n: u32) -> Result<bool, Stop> {
        let easy = tuning::SAFE_LOAD.midpoint(self.boundary());
        let is_light = self.pool_load(n) <= easy.into();
        Ok(is_light && self.assess_size(n)?.is_some_and(|load| load <= easy))
    }

    /// Steps up from a solvable size and down from an unsolvable one, until the cell is closed or a size
    /// is too hard. The loads on the way move the sweep's estimate of the boundary.
    fn walk_from(&mut self, start: u32) -> Result<(), Stop> {
        let mut n = start;
        while self.open_sizes().contains(&n) {
            let load = self.assess_size(n)?;
            match self.solve_size(n)? {
                Some(verdict) if verdict.solvable => n += 1,
                Some(_) => n -= 1,
                None => break,
            }
            if let Some(load) = load.filter(|&load| load > tuning::SAFE_LOAD) {
                let mean = tuning::running_mean(self.boundary().into(), load.into());
                *self.sweep.boundary.lock() = Some(mean as f32);
            }
        }
        Ok(())
    }

    /// Refutes the least size whose load is above 1, and so every larger one.
    fn refute_overloaded(&mut self) -> Result<(), Stop> {
        if let Some((n, _)) = self.size_at(1.0)?
            && self.open_sizes().contains(&(n + 1))
        {
            self.solve_size(n + 1)?;
        }
        Ok(())
    }

    /// Refutes the least size that a function at hand refutes.
    fn refute_priced(&mut self) -> Result<(), Stop> {
        let priced = self.open_sizes().rev().take_while(|&n| self.pool_load(n) > 1.0).last();
        priced.map_or(Ok(()), |n| self.solve_size(n).map(drop))
    }

    /// Decides sizes a stride in from one end. The stride is at most half the range that is left, which
    /// from above ends at the expected boundary. It halves at each size that is too hard, until the very
    /// end is.
    fn close_in(&mut self, end: End, boundary: f32) -> Result<(), Stop> {
        let mut stride = u32::MAX;
        loop {
            let (first, last) = self.open_sizes().into_inner();
            if first > last {
                return Ok(());
            }
            let floor = match end {
                End::Smallest => first,
                End::Largest => self.size_at(boundary)?.map_or(first, |(n, _)| n).clamp(first, last),
            };
            stride = stride.min((last - floor) / 2);
            let n = match end {
                End::Smallest => first + stride,
                End::Largest => last - stride,
            };
            if self.solve_size(n)?.is_none() {
                if stride == 0 {
                    return Ok(());
                }
                stride /= 2;
            }
        }
    }

    /// The largest open n whose load is at most `limit`, or else the least open n, with its load.
    ///
    /// The pool proposes a size, and the LP checks it. If the LP decides that size, or finds a function
    /// that puts it above the limit, the pool proposes again.
    fn size_at(&mut self, limit: f32) -> Result<Option<(u32, f32)>, Stop> {
        loop {
            let sizes = self.open_sizes();
            if sizes.is_empty() {
                return Ok(None);
            }
            let first = *sizes.start();
            let n = sizes.rev().find(|&n| self.pool_load(n) <= limit.into()).unwrap_or(first);
            if let Some(load) = self.assess_size(n)?
                && (n == first || load <= limit || self.pool_load(n) <= limit.into())
            {
                return Ok(Some((n, load)));
            }
        }
    }

    /// The load of n:m under the functions at hand.
    fn pool_load(&mut self, n: u32) -> f64 {
        let Worker { shared, learner, .. } = self.worker;
        let (load, _) =
            learner.best_function(&shared.prices, &Part { n, m: self.m }.into(), self.sweep.budget);
        load
    }

    /// The load of n:m by its LP, or `None` if that has decided it.
    fn assess_size(&mut self, n: u32) -> Result<Option<f32>, Stop> {
        let Worker { shared, learner, pacer, .. } = self.worker;
        let (state, budget) = (Part { n, m: self.m }.into(), self.sweep.budget);
        shared.check()?;
        let mut status = screen(shared, learner, &state, budget);
        Halt::only_stop(assess(shared, learner, pacer, &state, budget, &mut status, Work::ZERO))?;
        match status.conclude(shared, &state, budget) {
            Some(verdict) => {
                self.list(n, verdict);
                Ok(None)
            }
            None => Ok(Some(status.load())),
        }
    }

    /// Searches n:m with the sweep's work.
    fn solve_size(&mut self, n: u32) -> Result<Option<Verdict>, Stop> {
        let core = State::from(Part { n, m: self.m }).core();
        let verdict = solve(self.worker, &core, self.sweep.budget, self.sweep.work)?;
        if let Some(verdict) = verdict {
            self.list(n, verdict);
        }
        Ok(verdict)
    }

    /// Makes sure that a verdict on n:m narrows the cell, even if its step is on a larger state.
    fn list(&self, n: u32, verdict: Verdict) {
        self.worker.shared.known(self.sweep.budget).list(Part { n, m: self.m }, verdict);
    }

    /// The load at which solvability is expected to end.
    fn boundary(&self) -> f32 {
        self.sweep.boundary.lock().unwrap_or(self.worker.shared.parameters().boundary)
    }

    fn open_sizes(&self) -> RangeInclusive<u32> {
        open_sizes(self.worker.shared, self.sweep.budget, self.m)
    }
}
