//! The append-only record of everything proved in a run.

use parking_lot::Mutex;

use super::{Certificate, Refutation, Step, StepId, Strategy, Subject, Verdict};
use crate::model::{Budget, Part};

/// Steps in the order that they were proved: each cites only earlier ones.
///
/// Limits are implicit. A `split` or `cuts` step may rely on any earlier refutation of a single part,
/// one level down, so every prefix of a ledger is a sound ledger, and no other subset need be.
#[derive(Default)]
pub struct Ledger {
    steps: boxcar::Vec<Step>,
    /// Every step below this index is readable.
    len: Mutex<usize>,
}

impl Ledger {
    /// Appends a step. Any thread may.
    pub fn push(&self, step: Step) -> StepId {
        let mut len = self.len.lock();
        *len += 1;
        StepId(self.steps.push(step) as u32)
    }

    /// Appends a `yes` step.
    pub fn solved(&self, subject: Subject, budget: Budget, by: Strategy) -> Verdict {
        Verdict { solvable: true, step: self.push(Step::Solvable { budget, subject, by }) }
    }

    /// Appends a `no` step.
    pub fn refuted(&self, subject: Subject, budget: Budget, by: Refutation) -> Verdict {
        Verdict { solvable: false, step: self.push(Step::Unsolvable { budget, subject, by }) }
    }

    /// The step with this id. Panics if it is not of this ledger.
    pub fn get(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    /// The parts of a step on a state; none for any other step.
    pub(crate) fn parts_of(&self, id: StepId) -> &[Part] {
        match self.get(id).subject() {
            Some(Subject::Parts(parts)) => parts,
            _ => &[],
        }
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        *self.len.lock()
    }

    /// Whether nothing has been proved.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The steps from index `start` to the present end.
    pub fn since(&self, start: usize) -> impl Iterator<Item = (StepId, &Step)> {
        (start..self.len()).map(|index| (StepId(index as u32), &self.steps[index]))
    }

    /// All the steps, in their order.
    pub fn into_steps(self) -> impl Iterator<Item = Step> {
        self.steps.into_iter()
    }

    /// Copies a certificate's steps in, and returns the new id of each.
    pub fn import(&self, certificate: &Certificate) -> Vec<StepId> {
        let mut ids = Vec::with_capacity(certificate.steps.len());
        for step in &certificate.steps {
            let mut step = step.clone();
            step.citations_mut().into_iter().for_each(|id| *id = ids[id.index()]);
            ids.push(self.push(step));
        }
        ids
    }
}
