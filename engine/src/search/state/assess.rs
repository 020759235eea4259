//! What can be said of a state without enumerating its cuts: look it up, then solve its LP.

use std::sync::Arc;

use itertools::Itertools;

use super::pacer::Pacer;
use super::status::{OpenState, Status};
use crate::control::{Halt, Stop};
use crate::model::stars::fits_coordinatewise;
use crate::model::{Budget, State};
use crate::prices::{Blend, CAPACITY, Demand, Function, HULL_LEVEL, Halves, Learner, LpGoal, WEIGHT_TOTAL};
use crate::proof::Recipe;
use crate::search::memory::known::Memo;
use crate::search::memory::shared::Shared;
use crate::tuning::{self, Mechanism, costs};
use crate::work::Work;

/// The precision of a load, once the weights are integers.
const WEIGHT_UNIT: f64 = 1.0 / WEIGHT_TOTAL as f64;
/// The most that rounding a dozen weights takes off a load.
const ROUNDING_LOSS: f64 = 12.0 * WEIGHT_UNIT;

/// Looks a state up, cheapest evidence first. It has no units, and none of its parts is barred.
pub fn screen(shared: &Shared, learner: &mut Learner, state: &State, budget: Budget) -> Status {
    learner.work += costs::LOOKUP;
    if fits_coordinatewise(state.parts(), budget) {
        return Status::Fits;
    }
    let facts = shared.known(budget);
    if let Some(Memo::Decided(verdict)) = facts.recall(state) {
        return Status::Decided(verdict);
    }
    let (load, best) = learner.best_function(&shared.prices, state, budget);
    if load > 1.0 {
        return Status::Priced(best);
    }
    if shared.parameters().allow(Mechanism::Dominance) {
        let (inferred, work) = facts.infer(state);
        learner.work += work;
        if let Some(verdict) = inferred {
            shared.count(Mechanism::Dominance);
            return Status::Decided(verdict);
        }
    }
    match facts.open(state) {
        // Another thread has decided it meanwhile.
        Memo::Decided(verdict) => Status::Decided(verdict),
        Memo::Open(entry) => {
            let load = entry.notes.lock().load.max(load as f32);
            Status::Open(OpenState { entry, load, best })
        }
    }
}

/// Solves the LP of an open state, unless about `work` has gone into that before, and keeps what it finds.
/// With no work at all, the LP is still solved if it never has been.
pub fn assess(
    shared: &Shared,
    learner: &mut Learner,
    pacer: &mut Pacer,
    state: &State,
    budget: Budget,
    status: &mut Status,
    work: Work,
) -> Result<(), Halt> {
    let Status::Open(open) = status else { return Ok(()) };
    let assessed = open.entry.notes.lock().assessed;
    if tuning::work_worth_a_retry(assessed) > work {
        return Ok(());
    }
    let _visit = open.entry.visit();
    let started = learner.work;
    let grid = &shared.prices.pool(budget).grid;
    let known_load = open.best.load(grid, state.parts());
    let (load, [pure, mixed, _]) =
        converge(shared, learner, pacer, state, budget, &open.best, work - assessed)?;

    // The LP's weights become a function if they refute the state or clearly raise its load. They also do
    // if the best function so far is no `split`, because only a `split` can rule out options.
    let is_better = load > (known_load + shared.parameters().gain_worth_a_function(budget)).min(1.0);
    let lacks_split = open.best.halves.is_none() && budget > HULL_LEVEL;
    if is_better || lacks_split {
        open.best = learner.publish(&shared.prices, budget, &pure, &mixed, &shared.control.progress);
    }

    open.load = open.load.max(load.min(1.0) as f32);
    let mut notes = open.entry.notes.lock();
    notes.load = notes.load.max(open.load);
    // Never zero, which would mean that the LP has not been solved.
    let spent = learner.work - started + Work::nanos(1);
    notes.assessed = (notes.assessed + spent).max(work);
    drop(notes);

    // The floats have only proposed the function. Its integer table decides.
    if open.best.total(grid, state.parts()) > CAPACITY.into() {
        *status = Status::Priced(open.best.clone());
    }
    Ok(())
}

/// Solves the LP of a state with no barred part, whatever is known about it. The pool keeps the functions
/// that this finds, but what the LP says of the state is only returned.
pub fn assess_afresh(
    shared: &Shared,
    learner: &mut Learner,
    pacer: &mut Pacer,
    state: &State,
    budget: Budget,
    work: Work,
) -> Result<Status, Stop> {
    let (load, best) = learner.best_function(&shared.prices, state, budget);
    if load > 1.0 {
        return Ok(Status::Priced(best));
    }
    let mut status = Status::Open(OpenState { entry: Arc::default(), load: load as f32, best });
    Halt::only_stop(assess(shared, learner, pacer, state, budget, &mut status, work))?;
    Ok(status)
}

/// The LP's lower bound on the load, and its weights. The LP starts from the recipe of `like`.
///
/// The LP is only as good as the pool one level down. So solves alternate with descents, each of which
/// asks that level for a better function on a fractional child. A number of descents that depends on the
/// budget is always made, and more while `work` lasts and they still find something.
fn converge(
    shared: &Shared,
    learner: &mut Learner,
    pacer: &mut Pacer,
    state: &State,
    budget: Budget,
    like: &Function,
    work: Work,
) -> Result<(f64, [Blend; 3]), Halt> {
    let (prices, progress) = (&shared.prices, &shared.control.progress);
    let Some(mut lp) = learner.relaxation(prices, budget, &demand_of(state), Some(like)) else {
        // A part has no option, so the empty mix refutes the state.
        return Ok((f64::INFINITY, Default::default()));
    };
    // Rounding up or down at random gives a fractional mean.
    let mut descents_owed = (shared.parameters().mean_descents(budget) + learner.random.f64()) as u32;
    let mut idle_descents = 0;
    let mut gap = shared.parameters().first_gap(budget);
    let deadline = learner.work + work;
    // Digging deep finds small gains for a long time, so it is only for an LP with work to spare.
    let digs_deep = work > tuning::work_to_converge(budget).max(shared.parameters().short());
    loop {
        // After a descent that found nothing, the solution still stands.
        if idle_descents == 0 {
            let goal = LpGoal { gap, above: 1.0 + tuning::LP_MARGIN, below: 0.0 };
            learner.solve(budget, &mut lp, goal, progress);
            // Near a load of 1, a small gain is a refutation.
            gap = gap.min(tuning::gap_beside((1.0 - lp.lower).abs()).max(WEIGHT_UNIT));
        }
        let may_go_on = idle_descents < tuning::MOST_IDLE_DESCENTS && learner.work < deadline;
        if lp.lower > 1.0 + ROUNDING_LOSS || (descents_owed == 0 && !may_go_on) {
            return Ok((lp.lower, lp.blends()));
        }
        pacer.poll(learner.work)?;
        descents_owed = descents_owed.saturating_sub(1);
        let idle = if digs_deep { idle_descents } else { 0 };
        let found_better = learner.descend(prices, budget, &lp, gap, idle, progress);
        idle_descents = if found_better { 0 } else { idle_descents + 1 };
    }
}

/// The load of any state, to about three digits, and the recipe of a function that refutes it.
///
/// Unlike `assess`, this goes on past a load of 1, and takes states with units and barred parts.
pub fn measure_load(
    shared: &Shared,
    learner: &mut Learner,
    state: &State,
    budget: Budget,
) -> Result<(f64, Option<Recipe>), Stop> {
    if budget == 0 || state.parts().is_empty() {
        return Ok((state.mass() as f64, (state.mass() > 1).then_some(Recipe::Stars(0))));
    }
    let (prices, progress) = (&shared.prices, &shared.control.progress);
    let Some(mut lp) = learner.relaxation(prices, budget, &demand_of(state), None) else {
        return Ok((f64::INFINITY, Some(Recipe::Split { pure: Vec::new(), mixed: Vec::new() })));
    };
    let deadline = learner.work + shared.parameters().long();
    let mut idle_descents = 0;
    while idle_descents < tuning::MOST_IDLE_DESCENTS && learner.work < deadline {
        shared.check()?;
        let before = lp.lower;
        learner.solve(budget, &mut lp, LpGoal::within(WEIGHT_UNIT), progress);
        learner.descend(prices, budget, &lp, tuning::gap_beside(tuning::LP_GAP), idle_descents, progress);
        let has_risen = lp.lower > before + WEIGHT_UNIT;
        idle_descents = if has_risen { 0 } else { idle_descents + 1 };
    }
    // A barred part has no cell on its own level, so each part is priced from the level below.
    let [pure, mixed, _] = lp.blends();
    let grid = &prices.pool(budget - 1).grid;
    let halves = Halves::new(&pure, &mixed, grid);
    let total: i64 = state.parts().iter().map(|&part| i64::from(halves.part_price(grid, part))).sum();
    let recipe = (total > CAPACITY.into()).then(|| Recipe::Split { pure: pure.mix(), mixed: mixed.mix() });
    Ok((lp.lower, recipe))
}

fn demand_of(state: &State) -> Demand {
    state.parts().iter().dedup_with_count().map(|(count, &part)| (part, count as f32)).collect()
}
