//! Runs of annealing on one state, whose landscape learns from the cuts that it has misjudged.

use std::sync::Arc;

use crate::model::{Budget, Part, Pick, State};
use crate::prices::{Function, Grid, Learner};
use crate::search::annealing::{Cooling, Landscape, anneal};
use crate::search::boundary::{Margins, Spread};
use crate::search::memory::shared::Shared;
use crate::tuning::{self, LOAD_STEP, Mechanism, costs};

/// The annealing of one state, during one visit.
pub struct Annealer<'a> {
    shared: &'a Shared,
    landscape: Landscape<'a>,
    /// What the runs add to the loads of the children.
    pub margins: Margins,
    /// The runs from a random cut so far.
    runs: u32,
    /// How often the last of them has been taken up again.
    corrections: u32,
}

impl<'a> Annealer<'a> {
    /// Starts from the functions that `best`, of the state's own level, is mixed from.
    pub fn new(
        shared: &'a Shared,
        learner: &Learner,
        state: &'a State,
        budget: Budget,
        best: &Function,
    ) -> Self {
        let (pool, cache) = (shared.prices.pool(budget - 1), &learner.caches[budget as usize - 1]);
        let mut landscape = Landscape::new(state.parts(), &pool.grid, pool.mass());
        for (_, _, function) in cache.ingredients(&shared.prices.ledger, best) {
            landscape.add(function);
        }
        let margins = Margins::below(Spread::of(state.parts()), shared.parameters());
        Annealer { shared, landscape, margins, runs: 0, corrections: 0 }
    }

    /// Prices the children by this function too. False if it has done so before.
    pub fn learn(&mut self, function: &Arc<Function>) -> bool {
        self.landscape.add(function)
    }

    /// The load of a child of one of its cuts, under the functions so far.
    pub fn load(&self, child: &State) -> f32 {
        self.landscape.load(child.parts())
    }

    /// Whether no piece of a cut is barred.
    pub fn allows(&self, cut: &[Pick]) -> bool {
        let Landscape { parts, grid, .. } = self.landscape;
        parts.iter().zip(cut).all(|(&part, pick)| grid.open_range(part, pick.b).contains(&pick.a))
    }

    /// Anneals a random cut, unless a part has no option or annealing is switched off.
    pub fn new_cut(&mut self, learner: &mut Learner) -> Option<Vec<Pick>> {
        let Landscape { parts, grid, .. } = self.landscape;
        let picks = parts.iter().map(|&part| random_pick(grid, part, &mut learner.random));
        let mut cut =
            picks.collect::<Option<Vec<Pick>>>().filter(|_| self.shared.uses(Mechanism::Annealing))?;
        (self.runs, self.corrections) = (self.runs + 1, 0);
        self.run(learner, &mut cut, self.shared.parameters().annealing_heat);
        Some(cut)
    }

    /// Anneals the last new cut further, after it has proved heavier than it looked. False if that has been done
    /// too often.
    pub fn correct(&mut self, learner: &mut Learner, cut: &mut [Pick]) -> bool {
        self.corrections += 1;
        let goes_on = self.corrections <= tuning::MOST_REPEATS;
        if goes_on {
            // This is the temperature halfway through a run.
            self.run(learner, cut, (self.shared.parameters().annealing_heat * LOAD_STEP).sqrt());
        }
        goes_on
    }

    /// Cools from `heat` to the least difference of loads that matters. Both are shared among the parts.
    fn run(&mut self, learner: &mut Learner, cut: &mut [Pick], heat: f32) {
        let parameters = self.shared.parameters();
        let moves = (parameters.annealing_moves * self.runs.min(tuning::MOST_REPEATS)) as usize * cut.len();
        let parts = cut.len() as f32;
        let cooling = Cooling { moves, heat: heat / parts, last_heat: LOAD_STEP / parts };
        anneal(&self.landscape, &self.margins, cooling, &mut learner.random, cut);
        learner.work += costs::MOVE * moves as u64 + std::mem::take(&mut self.landscape.work);
    }
}

/// A random option of a part, unless all are barred. One that halves the smaller shore is barred last.
fn random_pick(grid: &Grid, part: Part, random: &mut fastrand::Rng) -> Option<Pick> {
    [random.u32(..=part.m), part.m / 2].into_iter().find_map(|b| {
        let open = grid.open_range(part, b);
        (!open.is_empty()).then(|| Pick { a: random.u32(open), b })
    })
}
