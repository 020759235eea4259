//! Strategies for loose states of many tests, with no table above a low level.
//!
//! Good tests look alike at every scale: a state with one test more and its shores a constant factor larger
//! has about the same load. So each first test is found on a *model*, the state shrunk to a fixed number
//! of tests, and is then enlarged and polished. Once a child has that many tests, the ordinary search takes it.
//!
//! Nothing here refutes the state. A failure costs a bounded amount of work, and leaves the state to the full search.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};
use parking_lot::Mutex;

use super::model_cuts::light_cuts;
use super::rounds;
use super::team::Team;
use super::worker::Worker;
use crate::control::Stop;
use crate::model::{Budget, Outcome, Part, Pick, State, child_parts, words};
use crate::prices::Demand;
use crate::proof::{StepId, Strategy, Test, Verdict};
use crate::search::boundary::{Margins, Spread};
use crate::search::forecast;
use crate::search::memory::shared::Shared;
use crate::search::settings::Delegation;
use crate::tuning::{self, Parameters};

/// One attempt at a loose state. The levels up to that of a model must be prepared for its reach.
pub struct ScaledSearch<'a> {
    shared: &'a Shared,
    team: &'a mut Team,
    /// How many more children may fail before the attempt is given up.
    failures_left: u32,
}

impl<'a> ScaledSearch<'a> {
    /// An attempt at a state of this budget.
    pub fn new(shared: &'a Shared, team: &'a mut Team, budget: Budget) -> Self {
        // Each test triples the cuts of a strategy.
        let failures_left = 3u32.pow(budget - shared.parameters().high_level - 1);
        ScaledSearch { shared, team, failures_left }
    }

    /// A strategy for a state without units, if it is loose and one of a few light tests works.
    pub fn solve(&mut self, core: &State, budget: Budget) -> Result<Option<Verdict>, Stop> {
        let level = self.shared.parameters().high_level;
        if budget <= level || core.parts().is_empty() {
            return self.search(core, level);
        }
        if let (Some(verdict), _) = self.shared.known(budget).infer(core) {
            return Ok(Some(verdict).filter(|verdict| verdict.solvable));
        }
        let model = Model::new(core, budget, self.shared.parameters());
        for cut in self.team.on_one_thread(self.shared, |worker| model.light_cuts(worker))? {
            if let Some(children) = self.solve_children(core, budget, &cut)? {
                let strategy = Strategy::Test { test: Test::Cut(cut), children };
                return Ok(Some(self.shared.record_strategy(core, budget, strategy)));
            }
            self.failures_left = self.failures_left.saturating_sub(1);
            if self.failures_left == 0 {
                break;
            }
        }
        Ok(None)
    }

    /// The steps that solve the children of a cut, by outcome. The pure ones come first, since they fail soonest.
    fn solve_children(
        &mut self,
        core: &State,
        budget: Budget,
        cut: &[Pick],
    ) -> Result<Option<[StepId; 3]>, Stop> {
        let mut steps = [StepId(0); 3];
        for outcome in [Outcome::Zero, Outcome::Two, Outcome::One] {
            let (child, mass) = core.child_core(cut, outcome);
            let solved = if mass > words(budget - 1) { None } else { self.solve(&child, budget - 1)? };
            let Some(verdict) = solved else { return Ok(None) };
            steps[outcome as usize] = verdict.step;
        }
        Ok(Some(steps))
    }

    /// A strategy of as many tests as a model has, by a short search on all threads.
    fn search(&mut self, core: &State, level: Budget) -> Result<Option<Verdict>, Stop> {
        let (found, work) = (Mutex::new(None), self.shared.parameters().short());
        self.team.on_every_thread(self.shared, Delegation::Allowed, |worker| {
            if let Some(verdict) = rounds::solve(worker, core, level, work)? {
                *found.lock() = Some(verdict);
            }
            Ok(())
        })?;
        Ok(found.into_inner().filter(|verdict| verdict.solvable))
    }
}

/// A state, and the factor by which its shores exceed those of a like state of `level` tests.
struct Model<'a> {
    parts: &'a [Part],
    level: Budget,
    scale: f32,
    /// Those of the real state.
    margins: Margins,
}

impl<'a> Model<'a> {
    fn new(core: &'a State, budget: Budget, parameters: &Parameters) -> Self {
        let (parts, level) = (core.parts(), parameters.high_level);
        let margins = Margins::below(Spread::of(parts), parameters);
        Model { parts, level, scale: forecast::growth(budget - level), margins }
    }

    /// The parts of the model in canonical order, each with the index of its original. It has no units.
    fn shrunk(&self) -> Vec<(usize, Part)> {
        let shrink = |shore: u32| (shore as f32 / self.scale).round() as u32;
        let shrunk = self.parts.iter().map(|part| Part::new(shrink(part.n), shrink(part.m))).enumerate();
        shrunk
            .filter_map(|(index, part)| Some((index, part.filter(|&part| part != Part::UNIT)?)))
            .sorted_by_key(|&(_, part)| Reverse((part.mass(), part.n)))
            .collect()
    }

    /// A few cuts of the real state, likeliest first. None if the model is not loose.
    fn light_cuts(&self, worker: &mut Worker) -> Result<Vec<Vec<Pick>>, Stop> {
        let shrunk = self.shrunk();
        let model: State = shrunk.iter().map(|&(_, part)| part).collect();

        let mut cuts = Vec::new();
        // The few models near the root get the most work.
        let lp_work = tuning::work_to_converge(self.level).scaled(self.scale.into());
        for model_cut in light_cuts(worker, &model, self.level, lp_work)? {
            // A part that is too small for the model starts halved.
            let mut cut = self.parts.iter().map(|part| Pick { a: part.n / 2, b: part.m / 2 }).collect_vec();
            for (&(index, small), pick) in shrunk.iter().zip(model_cut) {
                let Part { n, m } = self.parts[index];
                let enlarge = |taken: u32, of: u32, real: u32| (taken * real + of / 2) / of;
                cut[index] = Pick { a: enlarge(pick.a, small.n, n), b: enlarge(pick.b, small.m, m) };
            }
            worker.shared.check()?;
            cuts.push((self.polish(worker, &mut cut), cut));
        }
        cuts.sort_by(|x, y| x.0.total_cmp(&y.0));
        Ok(cuts.into_iter().map(|(_, cut)| cut).unique().collect())
    }

    /// Moves single vertices into or out of the test while that lowers its score, which it returns. This
    /// takes back what rounding to the model has cost.
    fn polish(&self, worker: &mut Worker, cut: &mut [Pick]) -> f32 {
        let mut best = self.score(worker, cut);
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for (index, more_a, more_b) in iproduct!(0..cut.len(), -1..=1, -1..=1) {
                let (before, part) = (cut[index], self.parts[index]);
                let a = before.a.saturating_add_signed(more_a).min(part.n);
                cut[index] = Pick { a, b: before.b.saturating_add_signed(more_b).min(part.m) };
                let score = self.score(worker, cut);
                if score < best {
                    (best, has_moved) = (score, true);
                } else {
                    cut[index] = before;
                }
            }
        }
        best
    }

    /// A soft maximum of the loads of a cut's children, shrunk and priced by the functions at hand.
    fn score(&self, worker: &mut Worker, cut: &[Pick]) -> f32 {
        let pool = worker.shared.prices.pool(self.level - 1);
        let cache = &mut worker.learner.caches[self.level as usize - 1];
        let load = |outcome| {
            let child: Demand =
                child_parts(self.parts, cut, outcome).flat_map(|part| self.blur(part)).collect();
            if !child.iter().all(|&(part, _)| pool.grid.allows(part)) {
                return f32::INFINITY;
            }
            let (load, _) = cache.rank(pool, child)[0];
            load + self.margins.of(outcome, Spread::of(&child_parts(self.parts, cut, outcome).collect_vec()))
        };
        Outcome::ALL.map(load).iter().map(|load| load.powi(1 << tuning::SCORE_SQUARINGS)).sum()
    }

    /// A part shrunk exactly: the four parts around that point, with the weights of bilinear interpolation.
    fn blur(&self, part: Part) -> impl Iterator<Item = (Part, f32)> {
        let around = |shore: u32| {
            let exact = shore as f32 / self.scale;
            [(exact as u32, 1.0 - exact.fract()), (exact as u32 + 1, exact.fract())]
        };
        iproduct!(around(part.n), around(part.m))
            .filter_map(|((n, x), (m, y))| Some((Part::new(n, m)?, x * y)))
    }
}
