//! Fitting a star forest into N(k).

use itertools::Itertools;
use qgt_engine::model::stars::Violation;
use qgt_engine::model::{self, Budget};
use qgt_engine::proof::{Question, Step, StepId, Strategy, Subject, Test};
use serde::Serialize;

use super::error::Result;
use super::outcome::Outcome;
use super::prover::{Asking, Prover};
use crate::certify;
use crate::solve::stars::{Embedding, Forest, Slot, slots_of};

/// How a forest relates to N(k). Which of the last three fields it has depends on `embedding`.
#[derive(Clone, Default, Serialize)]
pub struct Fit {
    state: String,
    k: Budget,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub embedding: Option<Embedding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slots: Option<Vec<Slot>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prefix: Option<HeavyStars>,
    /// The strategy, from its root.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub nodes: Vec<Node>,
}

/// The stars that break majorization.
#[derive(Clone, Serialize)]
pub struct HeavyStars {
    pub state: String,
    #[serde(flatten)]
    pub sizes: Violation,
}

/// A step of a strategy, with its number in the certificate.
#[derive(Clone, Serialize)]
pub struct Node {
    pub node: usize,
    pub state: String,
    pub k: Budget,
    #[serde(flatten)]
    pub by: Reason,
}

/// Why a node is solvable.
#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Reason {
    Edge {},
    Test { test: String, children: [usize; 3] },
    Slots { slots: Vec<Slot> },
    Follows { from: Vec<usize> },
}

impl Prover {
    /// Decides a forest, by the slots of N(k) wherever they suffice.
    pub(crate) fn embed(&mut self, forest: &Forest, k: Budget) -> Result<Outcome<Fit>> {
        let blank = Fit { state: forest.state().to_string(), k, ..Fit::default() };
        self.ask(blank, |Asking { run, output, .. }, outcome| {
            let (verdict, embedding) = forest.embed(run, k)?;
            let certified =
                certify::verdict(run, &Question::new(forest.state().clone().into(), k), verdict, output)?;
            let (fit, steps) = (&mut outcome.answer, &certified.certificate.steps);
            fit.embedding = Some(embedding);
            match embedding {
                Embedding::Coordinatewise | Embedding::Greedy | Embedding::IntegerProgram => {
                    fit.slots = steps.last().map(slots_of);
                }
                Embedding::NotMajorized(violation) => {
                    let stars = forest.state().parts().iter().copied().take(violation.stars as usize);
                    let state = model::State::from_iter(stars).to_string();
                    fit.prefix = Some(HeavyStars { state, sizes: violation });
                }
                Embedding::Split => fit.nodes = steps.iter().enumerate().rev().filter_map(node).collect(),
                Embedding::MajorizedUnsolvable => {}
            }
            outcome.decide(verdict.solvable, certified);
            Ok(())
        })
    }
}

fn node((index, step): (usize, &Step)) -> Option<Node> {
    let Step::Solvable { budget, subject: Subject::Parts(parts), by } = step else { return None };
    let number = |id: &StepId| id.index() + 1;
    let by = match by {
        Strategy::Edge => Reason::Edge {},
        Strategy::Test { test: Test::Cut(cut), children } => {
            Reason::Test { test: cut.iter().join(","), children: children.each_ref().map(number) }
        }
        Strategy::Slots(_) => Reason::Slots { slots: slots_of(step) },
        _ => Reason::Follows { from: step.citations().iter().map(number).collect() },
    };
    Some(Node { node: index + 1, state: parts.iter().join(","), k: *budget, by })
}
