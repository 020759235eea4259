//! Questions about one state: prepare the levels below it, then set the threads on it.

use std::sync::Arc;

use parking_lot::Mutex;

use super::levels::Levels;
use crate::control::{Halt, Stop};
use crate::model::{Budget, Part, Pick, State, words};
use crate::proof::{Refutation, Sight, Step, StepId, Verdict};
use crate::search::delegate::{Delegate, Scope};
use crate::search::memory::shared::Shared;
use crate::search::settings::{Delegation, check_searchable};
use crate::search::state::assess::{assess_afresh, measure_load};
use crate::search::state::first_test::FirstTest;
use crate::search::state::handover::solve_whole;
use crate::search::state::rounds;
use crate::search::state::scaled::ScaledSearch;
use crate::search::state::team::Team;
use crate::search::state::worker::Worker;
use crate::tuning::{self, Mechanism};
use crate::work::Work;

/// The LP bound of a state.
pub struct Load {
    /// The highest cost under a price function, as a fraction of the capacity.
    pub value: f64,
    /// A `no` step on the state, if the integer prices refute it.
    pub refutation: Option<StepId>,
}

/// All that questions about states need, and keep from one to the next.
pub struct StateSearch {
    /// What the threads know.
    pub shared: Shared,
    /// The threads.
    pub team: Team,
    levels: Levels,
}

impl StateSearch {
    /// A search with no level prepared and no thread started.
    pub fn new(shared: Shared) -> StateSearch {
        StateSearch { shared, team: Team::default(), levels: Levels::default() }
    }

    /// Files a step that the engine did not write.
    pub fn absorb(&mut self, id: StepId, step: &Step) {
        self.shared.absorb(id, step);
        self.levels.absorb(step);
    }

    /// See [`Levels::prepare`].
    pub fn prepare(&mut self, reach: Part, budget: Budget) -> Result<(), Stop> {
        self.levels.prepare(&mut self.shared, &mut self.team, reach, budget)
    }

    /// See [`Levels::sharpen`].
    pub fn sharpen(&mut self, budget: Budget, work: Work) -> Result<(), Stop> {
        self.levels.sharpen(&self.shared, &mut self.team, budget, work)
    }

    /// Decides a state, however long that takes.
    pub fn decide(&mut self, state: &State, budget: Budget) -> Result<Verdict, Stop> {
        Ok(self.attempt(state, budget, Work::UNLIMITED)?.expect("unlimited work decides"))
    }

    /// Decides a state, unless an attempt with `most_work` fails.
    pub fn attempt(
        &mut self,
        state: &State,
        budget: Budget,
        most_work: Work,
    ) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.without_search(state, budget) {
            return Ok(Some(verdict));
        }
        let core = state.core();
        check_searchable(&core, budget)?;
        let verdict = match self.shared.settings.forced_delegate_for(budget) {
            None => self.search(&core, budget, most_work, Delegation::Allowed)?,
            Some(delegate) => self.delegate_root(&*delegate, &core, budget, most_work)?,
        };
        Ok(verdict.map(|verdict| self.shared.restate(state, budget, verdict)))
    }

    /// The load of a state, with a refutation if it is above 1.
    pub fn load(&mut self, state: &State, budget: Budget) -> Result<Load, Stop> {
        check_searchable(state, budget)?;
        self.prepare(state.reach(), budget)?;
        self.sharpen(budget, self.shared.parameters().long())?;
        let shared = &self.shared;
        let (value, recipe) =
            self.team.on_one_thread(shared, |worker| measure_load(shared, worker.learner, state, budget))?;
        let refutation = recipe.map(|recipe| {
            let function = shared.prices.ledger.push(Step::Price { level: budget, recipe });
            shared.write_refutation(state, budget, Refutation::Price(function)).step
        });
        Ok(Load { value, refutation })
    }

    /// The cuts of the state's core that nothing known rules out, if there are at most `most`.
    pub fn open_cuts(&mut self, state: &State, budget: Budget, most: usize) -> Result<Vec<Vec<Pick>>, Stop> {
        if self.without_search(state, budget).is_some() {
            return Ok(Vec::new());
        }
        let core = state.core();
        check_searchable(&core, budget)?;
        self.prepare(core.reach(), budget)?;
        let parameters = self.shared.parameters();
        self.sharpen(budget, parameters.long() * parameters.large_share)?;
        self.team.on_one_thread(&self.shared, |worker| {
            rounds::open_cuts(worker, &core, budget, most).map_err(|halt| match halt {
                Halt::Stopped(stop) => stop,
                Halt::OutOfWork => Stop::TooLarge(format!("{core} has more than {most} open cuts")),
            })
        })
    }

    /// The choice of a first test on the state's core, unless there is none to make.
    pub fn first_test(
        &mut self,
        state: &State,
        budget: Budget,
        prices: bool,
    ) -> Result<Option<FirstTest>, Stop> {
        if !has_first_test(state, budget) && self.without_search(state, budget).is_some() {
            return Ok(None);
        }
        let core = state.core();
        check_searchable(&core, budget)?;
        self.prepare(core.reach(), budget)?;
        let shared = &self.shared;
        self.team.on_one_thread(shared, |worker| {
            if shared.barred(&core, budget).is_none() {
                // This only gives the pool functions that suit the state.
                let work = tuning::work_to_converge(shared.parameters().high_level);
                assess_afresh(shared, worker.learner, &mut worker.pacer, &core, budget, work)?;
            }
            Ok(Some(FirstTest::new(shared, worker.learner, &core, budget, prices)))
        })
    }

    /// The root goes to the delegate even if prices refute it; they only become its constraints.
    fn delegate_root(
        &mut self,
        delegate: &dyn Delegate,
        core: &State,
        budget: Budget,
        most_work: Work,
    ) -> Result<Option<Verdict>, Stop> {
        if delegate.scope() == Scope::WholeTree {
            return match solve_whole(&self.shared, delegate, core, budget)? {
                // The delegate found the state unsolvable but gave no proof, so the engine finds its own.
                None => self.search(core, budget, most_work, Delegation::NativeOnly),
                solved => Ok(solved),
            };
        }
        let entry = Arc::default();
        self.alternate(core, budget, most_work, Delegation::Allowed, |worker, work| {
            rounds::solve_by_proposals(worker, core, budget, &entry, work)
        })
    }

    /// Searches a state, unless an earlier verdict implies one on it.
    fn search(
        &mut self,
        core: &State,
        budget: Budget,
        most_work: Work,
        delegation: Delegation,
    ) -> Result<Option<Verdict>, Stop> {
        if let (Some(verdict), _) = self.shared.known(budget).infer(core) {
            return Ok(Some(verdict));
        }
        if budget >= self.shared.parameters().high_level + 2
            && core.parts().len() <= self.shared.parameters().annealed_parts
            && self.shared.settings.delegate.is_none()
            && self.shared.uses(Mechanism::Scaling)
            && let Some(verdict) = self.solve_if_loose(core, budget)?
        {
            return Ok(Some(verdict));
        }
        self.alternate(core, budget, most_work, delegation, |worker, work| {
            rounds::solve(worker, core, budget, work)
        })
    }

    /// A strategy for a state that lies well inside the boundary, with no table of a high level.
    fn solve_if_loose(&mut self, core: &State, budget: Budget) -> Result<Option<Verdict>, Stop> {
        self.prepare(core.reach(), self.shared.parameters().high_level)?;
        *self.shared.control.progress.task.lock() = format!("{core} in {budget} tests, by scaled models");
        ScaledSearch::new(&self.shared, &mut self.team, budget).solve(core, budget)
    }

    /// Refutes a state without units if its LP does so soon, with no sharpening of the limits.
    pub fn refute_coarsely(&mut self, core: &State, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.without_search(core, budget) {
            return Ok(Some(verdict).filter(|verdict| !verdict.solvable));
        }
        self.prepare(core.reach(), budget)?;
        let shared = &self.shared;
        if let Some(verdict) = shared.barred(core, budget) {
            return Ok(Some(verdict));
        }
        self.team.on_one_thread(shared, |Worker { learner, pacer, .. }| {
            let status =
                assess_afresh(shared, learner, pacer, core, budget, tuning::work_to_converge(budget))?;
            Ok(status.conclude(shared, core, budget))
        })
    }

    /// Alternates between attempts to `solve` the state and its LP, with rising work.
    pub(super) fn alternate(
        &mut self,
        core: &State,
        budget: Budget,
        most_work: Work,
        delegation: Delegation,
        solve: impl Fn(&mut Worker, Work) -> Result<Option<Verdict>, Stop> + Sync,
    ) -> Result<Option<Verdict>, Stop> {
        self.prepare(core.reach(), budget)?;
        let threads = self.team.start(&self.shared)? as u64;
        let verdict = Mutex::new(None);
        let mut work = self.shared.parameters().short();
        loop {
            *self.shared.control.progress.task.lock() = format!("{core} in {budget} tests");
            self.team.on_every_thread(&self.shared, delegation, |worker| {
                if let Some(found) = solve(worker, work.min(most_work) / threads)? {
                    *verdict.lock() = Some(found);
                }
                Ok(())
            })?;
            if verdict.lock().is_some() || work >= most_work {
                return Ok(verdict.into_inner());
            }
            work = work.scaled(self.shared.parameters().growth);
            let lp_work = work.min(most_work) / self.shared.parameters().large_share / threads;
            self.improve_prices(core, budget, lp_work)?;
        }
    }

    /// Has each thread spend `lp_work` on the state's own LP.
    fn improve_prices(&mut self, core: &State, budget: Budget, lp_work: Work) -> Result<(), Stop> {
        let shared = &self.shared;
        self.team.on_every_thread(shared, Delegation::Allowed, |Worker { learner, pacer, .. }| {
            if shared.barred(core, budget).is_none() {
                assess_afresh(shared, learner, pacer, core, budget, lp_work)?;
            }
            Ok(())
        })
    }

    /// The verdict at sight. A root that is meant for the delegate gets none that the delegate can find itself,
    /// so that solvers are compared on their own work.
    fn without_search(&self, state: &State, budget: Budget) -> Option<Verdict> {
        if self.shared.settings.forced_delegate_for(budget).is_some() && has_first_test(state, budget) {
            return None;
        }
        Sight::prove(&self.shared.prices.ledger, state.clone().into(), budget)
    }
}

/// Whether the choice of a first test can be put to an outside solver.
fn has_first_test(state: &State, budget: Budget) -> bool {
    let core = state.core();
    state.mass() <= words(budget) && !core.parts().is_empty() && check_searchable(&core, budget).is_ok()
}
