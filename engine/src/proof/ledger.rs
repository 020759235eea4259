//! The append-only record of everything proved in a run.

use parking_lot::Mutex;

use super::{Certificate, Step, StepId};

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
    pub fn push(&self, step: Step) -> StepId {
        let mut len = self.len.lock();
        *len += 1;
        StepId(self.steps.push(step) as u32)
    }

    pub fn get(&self, id: StepId) -> &Step {
        &self.steps[id.index()]
    }

    pub fn len(&self) -> usize {
        *self.len.lock()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The steps from index `start` to the present end.
    pub fn since(&self, start: usize) -> impl Iterator<Item = (StepId, &Step)> {
        (start..self.len()).map(|index| (StepId(index as u32), &self.steps[index]))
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
