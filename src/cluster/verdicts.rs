//! The verdicts that a ledger holds on exact cliques and states.

use std::collections::BTreeSet;
use std::sync::Arc;

use qgt_engine::proof::{Ledger, Question, Refutation, Step, StepId, Strategy, Verdict};

use crate::run::VerdictIndex;

/// What is settled so far. It follows the ledger as that grows.
pub struct Verdicts {
    index: VerdictIndex,
    /// The steps that have answered a question. Tasks leave those questions out, so a merge needs them.
    pub used: BTreeSet<StepId>,
}

/// How a task has ended.
pub enum Ending {
    /// This question is unsolvable.
    Refuted(Question, Verdict),
    /// Every question is solvable. They are in the order of the task.
    Solved(Vec<(Question, Verdict)>),
}

impl Verdicts {
    /// Starts from the steps that the ledger holds.
    pub fn new(ledger: &Arc<Ledger>) -> Verdicts {
        Verdicts { index: VerdictIndex::new(ledger), used: BTreeSet::new() }
    }

    /// The ledger that it follows.
    pub fn ledger(&self) -> &Ledger {
        self.index.ledger()
    }

    /// A step on the question or on its core, if the ledger has one by now or the mass decides.
    /// Within the mass bound, a step on the core settles the question as a child of a test.
    pub fn get(&mut self, question: &Question) -> Option<Verdict> {
        self.index.catch_up();
        let is_overfull = question.is_overfull();
        let question = if is_overfull { question.clone() } else { question.core() };
        let known = self.index.get(&question);
        let Question { subject, budget } = question;
        let step = if is_overfull {
            Step::Unsolvable { budget, subject, by: Refutation::Mass }
        } else if subject.mass() <= 1 {
            Step::Solvable { budget, subject, by: Strategy::Edge }
        } else {
            self.used.extend(known.map(|verdict| verdict.step));
            return known;
        };
        known.or_else(|| Some(Verdict { solvable: !is_overfull, step: self.ledger().push(step) }))
    }

    /// `None` while the task is open.
    pub fn ending(&mut self, task: &[Question]) -> Option<Ending> {
        let mut solved = Vec::new();
        for question in task {
            match self.get(question) {
                Some(verdict) if verdict.solvable => solved.push((question.clone(), verdict)),
                Some(verdict) => return Some(Ending::Refuted(question.clone(), verdict)),
                None => {}
            }
        }
        (solved.len() == task.len()).then_some(Ending::Solved(solved))
    }

    /// Whether the task has an unsolvable question.
    pub fn refute(&mut self, task: &[Question]) -> bool {
        matches!(self.ending(task), Some(Ending::Refuted(..)))
    }
}
