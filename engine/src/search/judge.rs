//! Deciding the three children of one cut, cheapest evidence first.

use std::sync::Arc;

use super::assess::{HIGH_LEVEL, Status, closest_look};
use super::schedule::Admission;
use super::worker::{Halt, Worker};
use crate::model::{Budget, Outcome, Pick, State, words};
use crate::prices::Function;
use crate::proof::StepId;

/// From this budget on, every child's LP is solved before any child is searched.
const ASSESSED_FROM: Budget = 6;

/// Below this budget a search is too short for threads to keep out of each other's way.
const SHARED_FROM: Budget = 5;

pub enum Judgement {
    Solved([StepId; 3]),
    /// This function refutes that child.
    Priced(Outcome, Arc<Function>),
    /// That child holds this refuted state.
    Holds(Outcome, StepId),
    /// This function puts that child above the admitted load.
    Heavy(Outcome, Arc<Function>),
    Busy,
    Undecided,
}

/// Why a child ends the judgement of its cut, if it does.
fn objection(outcome: Outcome, status: &Status, admission: &Admission) -> Option<Judgement> {
    match status {
        Status::Priced(function) => Some(Judgement::Priced(outcome, function.clone())),
        Status::Decided(verdict) if !verdict.solvable => Some(Judgement::Holds(outcome, verdict.step)),
        Status::Open(open) if !admission.is_complete() && open.load > admission.load => {
            Some(Judgement::Heavy(outcome, open.best.clone()))
        }
        _ => None,
    }
}

impl Worker<'_> {
    pub fn judge(
        &mut self,
        state: &State,
        budget: Budget,
        cut: &[Pick],
        admission: Admission,
    ) -> Result<Judgement, Halt> {
        self.poll()?;
        self.cuts += 1;
        let below = budget - 1;
        let mut children = Vec::with_capacity(3);
        for outcome in [Outcome::Zero, Outcome::Two, Outcome::One] {
            let (core, mass) = state.child_core(cut, outcome);
            if mass > words(below) {
                return Ok(Judgement::Priced(
                    outcome,
                    self.shared.prices.pools[below as usize].basics[0].clone(),
                ));
            }
            let status = self.screen(&core, below);
            if let Some(objection) = objection(outcome, &status, &admission) {
                return Ok(objection);
            }
            children.push((outcome, core, status));
        }
        // The pure children have half the parts, so they fail cheaply: the heavier goes first.
        if children[0].2.load() < children[1].2.load() {
            children.swap(0, 1);
        }
        let is_busy = |status: &Status| {
            !admission.join
                && below >= SHARED_FROM
                && matches!(status, Status::Open(open) if open.node.is_busy())
        };
        if below >= ASSESSED_FROM {
            for index in [2, 0, 1] {
                let (outcome, core, status) = &mut children[index];
                if is_busy(status) {
                    return Ok(Judgement::Busy);
                }
                self.assess(core, below, status, 0)?;
                if let Some(objection) = objection(*outcome, status, &admission) {
                    return Ok(objection);
                }
            }
        }
        let load = children.iter().map(|(_, _, status)| status.load()).fold(0.0, f32::max);
        for (outcome, core, status) in &mut children {
            if matches!(status, Status::Open(_)) {
                if is_busy(status) {
                    return Ok(Judgement::Busy);
                }
                // A closer look at the load is cheap beside the search, and may cut its work down.
                if below >= HIGH_LEVEL {
                    self.assess(
                        core,
                        below,
                        status,
                        (admission.work_at(load) / 32).min(closest_look(below)),
                    )?;
                }
                self.search(core, below, status, admission.work_at(load.max(status.load())))?;
            }
            if let Some(objection) = objection(*outcome, status, &Admission::ALL) {
                return Ok(objection);
            } else if matches!(status, Status::Open(_)) {
                return Ok(Judgement::Undecided);
            }
        }
        children.sort_unstable_by_key(|&(outcome, _, _)| outcome);
        Ok(Judgement::Solved([0, 1, 2].map(|index| {
            let (_, core, status) = &children[index];
            self.shared.conclude(core, below, status).expect("the child is solved").step
        })))
    }
}
