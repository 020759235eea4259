//! The cuts of a small state whose children are nearly as light as can be. No child is searched.

use super::assess::assess_afresh;
use super::status::Status;
use super::worker::Worker;
use crate::control::{Halt, Stop};
use crate::model::{Outcome, Pick, State};
use crate::prices::Learner;
use crate::search::cuts::{Enumeration, Judge, Judgement};
use crate::tuning::{self, MODEL_LEVEL};
use crate::work::Work;

/// A few light cuts of a model, which has no units, in `MODEL_LEVEL` tests. There are none unless it is loose.
/// Its own LP gets `work`.
pub fn light_cuts(worker: &mut Worker, model: &State, work: Work) -> Result<Vec<Vec<Pick>>, Stop> {
    let shared = worker.shared;
    if model.parts().is_empty() {
        return Ok(vec![Vec::new()]);
    }
    if shared.barred(model, MODEL_LEVEL).is_some() {
        return Ok(Vec::new());
    }
    let status = assess_afresh(shared, worker.learner, &mut worker.pacer, model, MODEL_LEVEL, work)?;
    if !status.is_open() {
        return Ok(Vec::new());
    }
    let mut cuts =
        Enumeration::new(&shared.prices, &shared.control.progress, worker.learner, model, MODEL_LEVEL);
    cuts.collect_undecided(tuning::MODEL_CUTS - 1);
    let mut limit = status.load() + tuning::MODEL_LOAD_STEP;
    while !cuts.has_undecided() && limit < tuning::LOOSE_LOAD {
        Halt::only_stop(cuts.pass(&mut LoadJudge { worker, model, limit }, Some(limit)).map(drop))?;
        limit += tuning::MODEL_LOAD_STEP;
    }
    Ok(cuts.into_undecided())
}

/// Judges the cuts of a model by their children's loads alone. That a child is known to be solvable does not
/// count, since a larger state like it need not be.
struct LoadJudge<'a, 'w> {
    worker: &'a mut Worker<'w>,
    model: &'a State,
    limit: f32,
}

impl Judge for LoadJudge<'_, '_> {
    fn learner(&mut self) -> &mut Learner {
        self.worker.learner
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.worker.pacer.poll(self.worker.learner.work)
    }

    fn judge(&mut self, cut: &[Pick], _must_join: bool) -> Result<Judgement, Halt> {
        let (Worker { shared, learner, pacer, .. }, below) = (&mut *self.worker, MODEL_LEVEL - 1);
        let children = Outcome::ALL.map(|outcome| (outcome, self.model.child_core(cut, outcome).0));
        for (outcome, child) in &children {
            let (load, function) = learner.best_function(&shared.prices, child, below);
            if load > self.limit.into() {
                return Ok(Judgement::Heavy(*outcome, function));
            }
        }
        for (outcome, child) in children.iter().filter(|(_, child)| !child.parts().is_empty()) {
            let function =
                match assess_afresh(shared, learner, pacer, child, below, tuning::MODEL_CHILD_LP_WORK)? {
                    Status::Open(open) if open.load > self.limit => open.best,
                    Status::Priced(function) => function,
                    _ => continue,
                };
            return Ok(Judgement::Heavy(*outcome, function));
        }
        Ok(Judgement::Undecided)
    }
}
