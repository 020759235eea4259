//! What can be said of a state without enumerating its cuts.

use std::sync::Arc;

use itertools::Itertools;

use super::facts::{Memo, Node};
use super::worker::{Halt, Worker};
use crate::control::Stop;
use crate::knob;
use crate::model::stars::fits_coordinatewise;
use crate::model::{Budget, State};
use crate::prices::{CAPACITY, Demand, Function, Goal, Halves, Ranking};
use crate::proof::{Recipe, Verdict};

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
    (knob!("LOOK", 1e6) as u64) << (3 * budget.saturating_sub(7)).min(9)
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

    /// Solves the LP of an open state, unless `work` has gone into that before, and keeps what it finds.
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
        let (shared, started) = (self.shared, self.learner.work);
        let (prices, progress) = (&shared.prices, &shared.control.progress);
        let grid = &prices.pools[budget as usize].grid;
        let known = open.best.total(grid, state.parts()) as f64 / f64::from(CAPACITY);
        let mut blends = Default::default();
        let mut lower = f64::INFINITY;
        if let Some(mut lp) = self.learner.relaxation(prices, budget, &demand_of(state), Some(&open.best)) {
            crate::stat(budget, 8, 1);
            let passes = match budget {
                ..=4 => knob!("P4", 0.05),
                5 => knob!("P5", 0.05),
                6 => knob!("P6", 0.1),
                7 => knob!("P7", 0.5),
                8 => knob!("P8", 10),
                _ => 40.0,
            };
            let mut passes = (passes + self.learner.random.f64()) as u32;
            let mut gap = if budget >= 8 { knob!("GAP8", 0.0004) } else { knob!("GAP", 0.001) };
            let mut found = true;
            let mut idle = 0;
            loop {
                if found {
                    self.learner.solve(budget, &mut lp, Goal { gap, above: 1.005, below: 0.0 }, progress);
                    gap = gap.min(((1.0 - lp.lower).abs() / 4.0).max(2e-5));
                }
                let wanted = passes > 0 || (idle < 200 && self.learner.work - started + assessed < work);
                if !wanted || lp.lower > 1.0002 || lp.upper < if budget <= 6 { 0.8 } else { 0.4 } {
                    break;
                }
                self.poll()?;
                passes = passes.saturating_sub(1);
                found = self.learner.deepen(prices, budget, &lp, gap, progress);
                idle = if found { 0 } else { idle + 1 };
            }
            (blends, lower) = (lp.blends(), lp.lower);
        }
        if lower > (known + knob!("KEEP", 0.002)).min(1.0) || open.best.halves.is_none() && budget > 3 {
            let [pure, mixed, _] = &blends;
            open.best = self.learner.publish(prices, budget, pure, mixed, progress);
        }
        open.load = open.load.max(lower.min(1.0) as f32);
        {
            let mut notes = open.node.notes.lock();
            notes.load = notes.load.max(open.load);
            notes.assessed = (notes.assessed + self.learner.work - started + 1).max(work);
        }
        if open.best.total(grid, state.parts()) > CAPACITY.into() {
            crate::stat(budget, 9, 1);
            *status = Status::Priced(open.best.clone());
        }
        Ok(())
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
