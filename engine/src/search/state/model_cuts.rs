//! The cuts of a small state whose children are nearly as light as can be. No child is searched.

use super::annealer::Annealer;
use super::assess::assess_afresh;
use super::status::Status;
use super::worker::Worker;
use crate::control::Stop;
use crate::model::{Budget, Outcome, Pick, State};
use crate::search::boundary::{Boundary, Spread};
use crate::tuning::{self, Parameters};
use crate::work::Work;

/// What the LPs of a cut's children have shown.
struct Weighing {
    are_loose: bool,
    /// Whether one is heavier than it looked, under a function that the annealer now has.
    is_misjudged: bool,
}

/// A few light cuts of a model, which has no units, in `level` tests. There are none unless it is loose.
/// Its own LP gets `work`.
pub fn light_cuts(
    worker: &mut Worker,
    model: &State,
    level: Budget,
    work: Work,
) -> Result<Vec<Vec<Pick>>, Stop> {
    let shared = worker.shared;
    if model.parts().is_empty() {
        return Ok(vec![Vec::new()]);
    }
    let mut cuts = Vec::new();
    if shared.barred(model, level).is_none()
        && let Status::Open(open) =
            assess_afresh(shared, worker.learner, &mut worker.pacer, model, level, work)?
        && is_loose(model, open.load, shared.parameters())
    {
        let mut annealer = Annealer::new(shared, worker.learner, model, level, &open.best);
        for _ in 0..shared.parameters().annealing_runs {
            let Some(mut cut) = annealer.new_cut(worker.learner) else { break };
            let mut weighing = weigh(&mut annealer, worker, model, level, &cut)?;
            while weighing.is_misjudged && annealer.correct(worker.learner, &mut cut) {
                weighing = weigh(&mut annealer, worker, model, level, &cut)?;
            }
            cuts.extend(weighing.are_loose.then_some(cut));
        }
    }
    Ok(cuts)
}

/// Judges a cut of a model by its children's loads alone. That a child is known to be solvable does not
/// count, since a larger state like it need not be.
fn weigh(
    annealer: &mut Annealer,
    Worker { shared, learner, pacer, .. }: &mut Worker,
    model: &State,
    level: Budget,
    cut: &[Pick],
) -> Result<Weighing, Stop> {
    let mut weighing = Weighing { are_loose: true, is_misjudged: false };
    let children = Outcome::ALL.map(|outcome| model.child_core(cut, outcome).0);
    for child in children.iter().filter(|child| !child.parts().is_empty()) {
        let (function, load) = match assess_afresh(
            shared,
            learner,
            pacer,
            child,
            level - 1,
            tuning::work_to_converge(level - 1),
        )? {
            Status::Open(open) => (open.best, open.load),
            Status::Priced(function) => (function, f32::INFINITY),
            Status::Fits | Status::Decided(_) => continue,
        };
        let is_heavier = load > annealer.load(child) + tuning::LOAD_STEP;
        weighing.is_misjudged |= annealer.learn(&function) && is_heavier;
        weighing.are_loose &= is_loose(child, load, shared.parameters());
    }
    Ok(weighing)
}

fn is_loose(state: &State, load: f32, parameters: &Parameters) -> bool {
    load < Boundary::new(parameters).of(Spread::of(state.parts())) - tuning::LOAD_STEP
}
