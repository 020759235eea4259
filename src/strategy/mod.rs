//! The `yes` steps of a verified certificate, as concrete tests on concrete items.
//!
//! Everything here assumes that the verifier has accepted the steps.

mod biclique;
mod blocks;
pub mod draw;
mod graph;
mod names;
pub mod pairs;
mod playbook;
mod pool;
mod position;
pub mod screen;
mod session;
pub mod simulation;
mod slots;
#[cfg(test)]
mod tests;
mod turn;
mod union;

use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Step, StepId, Strategy, Subject};

pub use biclique::Item;
pub use names::Names;
pub use playbook::Playbook;
pub use pool::Pool;
pub use position::Position;
pub use session::{Session, outcome};
pub use turn::Turn;

/// The steps of a certificate, for reading those that a strategy cites.
#[derive(Clone, Copy)]
pub struct Steps<'a>(&'a [Step]);

impl<'a> Steps<'a> {
    /// The budget, the subject and the rule of a `yes` step.
    pub fn get(self, id: StepId) -> (Budget, &'a Subject, &'a Strategy) {
        match &self.0[id.index()] {
            Step::Solvable { budget, subject, by } => (*budget, subject, by),
            _ => unreachable!("a verified strategy cites only strategies"),
        }
    }

    /// The first step along a chain of `within` that has another rule.
    pub fn resolve(self, mut id: StepId) -> StepId {
        while let (_, _, &Strategy::Within(next)) = self.get(id) {
            id = next;
        }
        id
    }

    /// The `yes` steps, in order.
    pub fn strategies(self) -> impl Iterator<Item = StepId> {
        (0..).zip(self.0).filter(|(_, step)| matches!(step, Step::Solvable { .. })).map(|(id, _)| StepId(id))
    }

    /// The subject of a step that `blocks` cites.
    pub fn part(self, id: StepId) -> Part {
        self.get(id).1.single_part().expect("a verified `blocks` step cites single parts")
    }
}
