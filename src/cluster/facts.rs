//! The verdicts that a ledger holds on exact cliques and states.

use std::collections::HashMap;
use std::sync::Arc;

use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Ledger, Refutation, Step, Strategy, Subject, Verdict};

use crate::notation::Problem;

/// "Is this solvable in so many tests?"
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub problem: Problem,
    pub budget: Budget,
}

impl Query {
    /// Without its units. Within the mass bound, a step on that settles the query as a child of a test.
    pub fn core(&self) -> Query {
        match &self.problem {
            Problem::State(state) => Query { problem: Problem::State(state.core()), ..*self },
            Problem::Clique(_) => self.clone(),
        }
    }

    pub fn is_overfull(&self) -> bool {
        self.problem.mass() > words(self.budget)
    }
}

pub struct Facts {
    ledger: Arc<Ledger>,
    read: usize,
    known: HashMap<Query, Verdict>,
}

impl Facts {
    pub fn new(ledger: &Arc<Ledger>) -> Facts {
        Facts { ledger: ledger.clone(), read: 0, known: HashMap::new() }
    }

    /// A step on the query or on its core, if the ledger has one by now or the mass decides.
    pub fn get(&mut self, query: &Query) -> Option<Verdict> {
        self.catch_up();
        let core = query.core();
        let (budget, ledger) = (query.budget, &self.ledger);
        let (solvable, query) = if query.is_overfull() {
            (false, query.clone())
        } else if core.problem.mass() <= 1 {
            (true, core)
        } else {
            return self.known.get(&core).copied();
        };
        let subject = query.problem.subject();
        Some(*self.known.entry(query).or_insert_with(|| {
            let step = match solvable {
                true => Step::Solvable { budget, subject, by: Strategy::Edge },
                false => Step::Unsolvable { budget, subject, by: Refutation::Mass },
            };
            Verdict { solvable, step: ledger.push(step) }
        }))
    }

    /// One refuted query, or else all the queries if all are solved; `None` while the task is open.
    pub fn outcome(&mut self, task: &[Query]) -> Option<Vec<(Query, Verdict)>> {
        let known: Vec<_> = task.iter().filter_map(|query| Some((query.clone(), self.get(query)?))).collect();
        match known.iter().find(|(_, verdict)| !verdict.solvable) {
            Some(refuted) => Some(vec![refuted.clone()]),
            None => (known.len() == task.len()).then_some(known),
        }
    }

    fn catch_up(&mut self) {
        for (id, step) in self.ledger.since(self.read) {
            self.read = id.index() + 1;
            let problem = match step.subject() {
                Some(&Subject::Clique(items)) => Problem::Clique(items),
                Some(Subject::Parts(parts)) => Problem::State(parts.iter().copied().collect()),
                _ => continue,
            };
            let verdict = Verdict { solvable: matches!(step, Step::Solvable { .. }), step: id };
            self.known.entry(Query { problem, budget: step.level() }).or_insert(verdict);
        }
    }
}
