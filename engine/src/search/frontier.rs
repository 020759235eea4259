//! Closing in on n(k,m) for many m: for a frontier, and for the limits of a level.

use std::ops::RangeInclusive;

use parking_lot::Mutex;

use super::engine::{Engine, SECOND, within_limits};
use super::shared::Shared;
use super::worker::{Halt, Worker};
use super::{Cell, Table};
use crate::control::Stop;
use crate::model::stars::majorization_violation;
use crate::model::{Budget, Part, State};
use crate::proof::{Conclusion, StepId, Verdict};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    /// Limits need no strategies: one only shows that there is nothing more to refute.
    Upper,
    Both,
}

/// A part of lower load is all but sure to be solvable, so limits do not look into it.
const SAFE_LOAD: f32 = 0.88;

/// The load at which to look for the first cell's boundary.
const TYPICAL_BOUNDARY: f32 = 0.965;

impl Shared {
    /// The values of n that are still open for the shore m.
    fn open_sizes(&self, budget: Budget, m: u32) -> RangeInclusive<u32> {
        self.facts[budget as usize].bracket(m).0 + 1..=self.prices.pools[budget as usize].grid.widest(m)
    }
}

impl Worker<'_> {
    /// Solves the LP of a part, and records the verdict if that settles it.
    fn weigh(&mut self, part: Part, budget: Budget) -> Result<Option<f32>, Stop> {
        self.shared.check()?;
        let state = part.into();
        let mut status = self.screen(&state, budget);
        if let Err(Halt::Stopped(stop)) = self.assess(&state, budget, &mut status, 0) {
            return Err(stop);
        }
        let verdict = self.shared.conclude(&state, budget, &status);
        Ok(self.listed(part, budget, verdict).is_none().then(|| status.load()))
    }

    /// Makes sure that a verdict narrows its cell, and returns whether the part is solvable.
    fn listed(&self, part: Part, budget: Budget, verdict: Option<Verdict>) -> Option<bool> {
        verdict
            .inspect(|&verdict| self.shared.facts[budget as usize].list(part, verdict))
            .map(|verdict| verdict.solvable)
    }

    /// The largest open n whose load is at most `load`, or else the least open n, with its load.
    fn size_at(&mut self, budget: Budget, m: u32, load: f32) -> Result<Option<(u32, f32)>, Stop> {
        loop {
            let sizes = self.shared.open_sizes(budget, m);
            if sizes.is_empty() {
                return Ok(None);
            }
            let first = *sizes.start();
            let n = sizes
                .rev()
                .find(|&n| self.price(&Part { n, m }.into(), budget).0 <= load.into())
                .unwrap_or(first);
            match self.weigh(Part { n, m }, budget)? {
                Some(found)
                    if n == first
                        || found <= load
                        || self.price(&Part { n, m }.into(), budget).0 <= load.into() =>
                {
                    return Ok(Some((n, found)));
                }
                _ => {}
            }
        }
    }

    /// Narrows one cell with up to `work` for each size. `boundary` is the load at which solvability
    /// ended in the cells before.
    fn narrow_cell(
        &mut self,
        budget: Budget,
        m: u32,
        work: u64,
        sides: Sides,
        boundary: &Mutex<f32>,
    ) -> Result<(), Stop> {
        let solve = |worker: &mut Self, n: u32| {
            let verdict = worker.solve(&State::from(Part { n, m }).core(), budget, work)?;
            Ok(worker.listed(Part { n, m }, budget, verdict))
        };
        let guess = *boundary.lock();
        let Some((mut n, load)) = self.size_at(budget, m, guess)? else { return Ok(()) };
        if sides == Sides::Upper && load < SAFE_LOAD && n == *self.shared.open_sizes(budget, m).end() {
            return Ok(());
        }
        if work == u64::MAX || sides == Sides::Both {
            while self.shared.open_sizes(budget, m).contains(&n) {
                let load = self.weigh(Part { n, m }, budget)?;
                match solve(self, n)? {
                    Some(true) => n += 1,
                    Some(false) => n -= 1,
                    None => break,
                }
                if let Some(load) = load.filter(|&load| load > SAFE_LOAD) {
                    let mut boundary = boundary.lock();
                    *boundary += (load - *boundary) / 3.0;
                }
            }
        }
        // What is left is hard: close in from outside, by halving where the gap is wide.
        if let Some((n, _)) = self.size_at(budget, m, 1.0)?
            && self.shared.open_sizes(budget, m).contains(&(n + 1))
        {
            solve(self, n + 1)?;
        }
        for upper in [true, false].into_iter().filter(|&upper| upper || sides == Sides::Both) {
            let mut stride = u32::MAX;
            while let sizes = self.shared.open_sizes(budget, m)
                && !sizes.is_empty()
            {
                let (first, last) = sizes.into_inner();
                let floor = if upper {
                    self.size_at(budget, m, guess)?.map_or(first, |(n, _)| n).clamp(first, last)
                } else {
                    first
                };
                stride = stride.min((last - floor) / 2);
                if solve(self, if upper { last - stride } else { first + stride })?.is_none() {
                    if stride == 0 {
                        break;
                    }
                    stride /= 2;
                }
            }
        }
        Ok(())
    }
}

impl Engine {
    /// The shores that have an open size, largest first.
    pub(super) fn open_shores(&self, budget: Budget, shores: RangeInclusive<u32>) -> Vec<u32> {
        shores.rev().filter(|&m| !self.shared.open_sizes(budget, m).is_empty()).collect()
    }

    pub(super) fn sweep(
        &mut self,
        budget: Budget,
        shores: &[u32],
        work: u64,
        sides: Sides,
    ) -> Result<(), Stop> {
        let boundary = Mutex::new(TYPICAL_BOUNDARY);
        self.share_out(shores, |worker, &m| worker.narrow_cell(budget, m, work, sides, &boundary))
    }

    /// `shores` ends at `u32::MAX` for a frontier that runs to the excluded diagonal.
    pub fn frontier(&mut self, budget: Budget, shores: RangeInclusive<u32>) -> Table {
        self.answer(|engine| {
            let (first, last) = (*shores.start().max(&1), *shores.end());
            let stopped = engine.close_frontier(budget, first, last).err();
            let (mut cells, mut excluded) = (Vec::new(), None);
            for m in (first..=last).take_while(|_| !matches!(stopped, Some(Stop::TooLarge(_)))) {
                let (solved, refuted) = engine.shared.facts[budget as usize].bracket(m);
                let step = |n: u32| engine.step_on(Part { n, m }, budget);
                if refuted == m {
                    excluded = step(m).map(|step| (m, step));
                    break;
                } else if refuted == u32::MAX && solved < m {
                    break;
                }
                let lower = Some(solved).filter(|&n| n >= m).and_then(|n| Some((n, step(n)?)));
                let upper = Some(refuted).filter(|&n| n < u32::MAX).and_then(|n| Some((n - 1, step(n)?)));
                cells.push(Cell { index: m, lower, upper });
            }
            let last = Some(last).filter(|&last| last < u32::MAX);
            Table::new(cells, excluded, stopped, |cites| Conclusion::Frontier { budget, first, last, cites })
        })
    }

    fn step_on(&self, part: Part, budget: Budget) -> Option<StepId> {
        let verdict = self.shared.facts[budget as usize].verdict_on(part)?;
        Some(self.restate(&part.into(), budget, verdict).step)
    }

    fn close_frontier(&mut self, budget: Budget, first: u32, last: u32) -> Result<(), Stop> {
        within_limits(&State::default(), budget)?;
        let majorized = |n: u32, m: u32| majorization_violation(&[Part { n, m }], budget).is_none();
        let diagonal = (1..).find(|&m| !majorized(m, m)).expect("mass ends the diagonal");
        let (first, last) = (first.min(diagonal), last.min(diagonal));
        let widest = (first..).find(|&n| !majorized(n, first)).expect("mass ends the row");
        let reach = Part { n: widest.max(last), m: last };
        // The bounds of majorization come first, so that even a run stopped early has rows.
        self.fresh_grid(budget, reach);
        self.prepare(reach, budget)?;
        let mut work = SECOND;
        loop {
            let open = self.open_shores(budget, first..=last);
            if open.is_empty() {
                return Ok(());
            }
            self.sharpen(budget, (work / 4).saturating_mul(open.len() as u64))?;
            *self.control().progress.task.lock() =
                format!("{} open cells of the frontier in {budget} tests", open.len());
            self.sweep(budget, &open, work, Sides::Both)?;
            work = work.saturating_mul(3);
        }
    }
}
