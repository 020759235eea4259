//! What can be said of a state without enumerating its cuts.

use std::sync::Arc;

use itertools::Itertools;

use super::facts::{Memo, Node};
use super::worker::{Halt, Worker};
use crate::control::Stop;
use crate::model::stars::fits_coordinatewise;
use crate::model::{Budget, State};
use crate::prices::{Blend, CAPACITY, Demand, Function, Goal, HULL_LEVEL, Halves, Ranking};
use crate::proof::{Recipe, Verdict};

/// From this budget on, states are few and dear enough for a close LP.
pub const HIGH_LEVEL: Budget = 8;

pub enum Status {
    /// Stars that fit one to a slot. The step is only written if a strategy needs it.
    Fits,
    Decided(Verdict),
    /// This function refutes it, in integers.
    Priced(Arc<Function>),
    Open(Open),
}

pub struct Open {
    pub node: Arc<Node>,
    pub load: f32,
    /// The function that prices it highest.
    pub best: Arc<Function>,
}

impl Status {
    /// The load of an open state, else 0.
    pub fn load(&self) -> f32 {
        if let Status::Open(open) = self { open.load } else { 0.0 }
    }
}

/// The work after which the load of a state has all but converged.
pub fn closest_look(budget: Budget) -> u64 {
    1_000_000 << (3 * budget.saturating_sub(7)).min(9)
}

pub fn demand_of(state: &State) -> Demand {
    state.parts().iter().dedup_with_count().map(|(count, &part)| (part, count as f32)).collect()
}

impl Worker<'_> {
    pub fn rank(&mut self, state: &State, budget: Budget) -> Ranking {
        let shelf = &mut self.learner.shelves[budget as usize];
        self.learner.work += 200 + (state.parts().len() * shelf.size() / 16) as u64;
        shelf.rank(&self.shared.prices.pools[budget as usize], state.parts().iter().map(|&part| (part, 1.0)))
    }

    /// The best function on the shelf, and its exact load.
    pub fn price(&mut self, state: &State, budget: Budget) -> (f64, Arc<Function>) {
        let slot = self.rank(state, budget)[0].1;
        let shelf = &mut self.learner.shelves[budget as usize];
        let best = shelf.function(slot).clone();
        shelf.reward(best.id);
        let total = best.total(&self.shared.prices.pools[budget as usize].grid, state.parts());
        (total as f64 / f64::from(CAPACITY), best)
    }

    /// Looks a state up. It has no units, and its parts have cells.
    pub fn screen(&mut self, state: &State, budget: Budget) -> Status {
        self.learner.work += 200;
        if fits_coordinatewise(state.parts(), budget) {
            return Status::Fits;
        }
        let facts = &self.shared.facts[budget as usize];
        if let Some(Memo::Decided(verdict)) = facts.recall(state) {
            return Status::Decided(verdict);
        }
        let (load, best) = self.price(state, budget);
        if load > 1.0 {
            return Status::Priced(best);
        }
        let (inferred, work) = facts.infer(state);
        self.learner.work += work;
        match inferred.map_or_else(|| facts.open(state), Memo::Decided) {
            Memo::Decided(verdict) => Status::Decided(verdict),
            Memo::Open(node) => {
                let load = node.notes.lock().load.max(load as f32);
                Status::Open(Open { node, load, best })
            }
        }
    }

    /// Solves the LP of an open state, unless about `work` has gone into that before, and keeps what it finds.
    pub fn assess(
        &mut self,
        state: &State,
        budget: Budget,
        status: &mut Status,
        work: u64,
    ) -> Result<(), Halt> {
        let Status::Open(open) = status else { return Ok(()) };
        let assessed = open.node.notes.lock().assessed;
        if assessed > work / 2 {
            return Ok(());
        }
        let (shared, started, _visit) = (self.shared, self.learner.work, open.node.visit());
        let grid = &shared.prices.pools[budget as usize].grid;
        let known = open.best.total(grid, state.parts()) as f64 / f64::from(CAPACITY);
        let (lower, [pure, mixed, _]) =
            self.converge(state, budget, &open.best, work.saturating_sub(assessed))?;
        // Low levels meet so many states that only a clear gain earns a function of its own.
        let gain = if budget >= HIGH_LEVEL { 0.001 } else { 0.006 };
        if lower > (known + gain).min(1.0) || open.best.halves.is_none() && budget > HULL_LEVEL {
            open.best = self.learner.publish(&shared.prices, budget, &pure, &mixed, &shared.control.progress);
        }
        open.load = open.load.max(lower.min(1.0) as f32);
        let mut notes = open.node.notes.lock();
        notes.load = notes.load.max(open.load);
        notes.assessed = (notes.assessed + self.learner.work - started + 1).max(work);
        drop(notes);
        if open.best.total(grid, state.parts()) > CAPACITY.into() {
            *status = Status::Priced(open.best.clone());
        }
        Ok(())
    }

    /// The LP's lower bound and weights, after the passes down the levels that the budget or `work` asks for.
    fn converge(
        &mut self,
        state: &State,
        budget: Budget,
        like: &Function,
        work: u64,
    ) -> Result<(f64, [Blend; 3]), Halt> {
        let (prices, progress) = (&self.shared.prices, &self.shared.control.progress);
        let Some(mut lp) = self.learner.relaxation(prices, budget, &demand_of(state), Some(like)) else {
            return Ok((f64::INFINITY, Default::default()));
        };
        // The pools below a high level may be all but empty, so a low load means less there.
        let (mean_passes, plainly_easy) = match budget {
            ..=6 => (0.08, 0.8),
            7 => (0.5, 0.4),
            8 => (10.0, 0.4),
            _ => (40.0, 0.4),
        };
        let mut passes = (mean_passes + self.learner.random.f64()) as u32;
        let mut gap: f64 = if budget >= HIGH_LEVEL { 0.0003 } else { 0.001 };
        let (deadline, mut idle) = (self.learner.work.saturating_add(work), 0);
        loop {
            if idle == 0 {
                self.learner.solve(budget, &mut lp, Goal { gap, above: 1.005, below: 0.0 }, progress);
                gap = gap.min(((1.0 - lp.lower).abs() / 4.0).max(2e-5));
            }
            let wanted = passes > 0 || idle < 200 && self.learner.work < deadline;
            if !wanted || lp.lower > 1.0002 || lp.upper < plainly_easy {
                return Ok((lp.lower, lp.blends()));
            }
            self.poll()?;
            passes = passes.saturating_sub(1);
            idle = if self.learner.deepen(prices, budget, &lp, gap, progress) { 0 } else { idle + 1 };
        }
    }

    /// The load of any state, to about three digits, and the recipe of a function that refutes it.
    pub fn bound(&mut self, state: &State, budget: Budget) -> Result<(f64, Option<Recipe>), Stop> {
        if budget == 0 || state.parts().is_empty() {
            return Ok((state.mass() as f64, (state.mass() > 1).then_some(Recipe::Stars(0))));
        }
        let (prices, progress) = (&self.shared.prices, &self.shared.control.progress);
        let Some(mut lp) = self.learner.relaxation(prices, budget, &demand_of(state), None) else {
            return Ok((f64::INFINITY, Some(Recipe::Split { pure: Vec::new(), mixed: Vec::new() })));
        };
        const GAP: f64 = 2e-4;
        let (mut idle, started) = (0, self.learner.work);
        while idle < 100 && self.learner.work - started < 2_000_000_000 {
            self.shared.check()?;
            let before = lp.lower;
            self.learner.solve(budget, &mut lp, Goal::within(GAP / 10.0), progress);
            self.learner.deepen(prices, budget, &lp, GAP, progress);
            idle = if lp.lower > before + GAP / 10.0 { 0 } else { idle + 1 };
        }
        let ([pure, mixed, _], grid) = (lp.blends(), &prices.pools[budget as usize - 1].grid);
        let halves = Halves::new(&pure, &mixed, grid);
        let total: i64 = state.parts().iter().map(|&part| i64::from(halves.part_price(grid, part))).sum();
        Ok((
            lp.lower,
            (total > CAPACITY.into()).then(|| Recipe::Split { pure: pure.mix(), mixed: mixed.mix() }),
        ))
    }
}
