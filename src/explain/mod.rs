//! The reasons of a certificate, in a form that a person can check.
//!
//! Everything here assumes that the verifier has accepted the steps.

mod first_test;
mod induction;
mod reason;
mod refutation;
mod text;

use itertools::Itertools;
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::Outcome;
use qgt_engine::proof::{Certificate, Conclusion, Refutation, Step, StepId, Strategy, Subject};
use serde::Serialize;

pub use first_test::{ShownTest, first_test, pooled_names};

use crate::formats::count::Count;
use crate::formats::words::counted;
use reason::{Argument, Cited, Reason, Summary};

/// The reasons for what a certificate concludes, or for one of its steps. It displays as lines of text.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Reasons {
    /// One for each claim. One that only holds a refuted subject is followed by the argument for that.
    arguments: Vec<Argument>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    summaries: Vec<Summary>,
    /// The number of further conclusions, which are left out.
    omitted: usize,
}

/// Reads reasons from a certificate.
pub struct Explainer<'a> {
    pub certificate: &'a Certificate,
    /// No list gets longer than this.
    pub most: usize,
    pub control: &'a Control,
}

impl Explainer<'_> {
    /// The reasons for the conclusions.
    pub fn conclusions(&self) -> Result<Reasons, Stop> {
        let conclusions = &self.certificate.conclusions;
        // Both sides of a least budget are always shown.
        let shown = conclusions.len().min(self.most.max(2));
        let mut reasons = Reasons { omitted: conclusions.len() - shown, ..Reasons::default() };
        for conclusion in &conclusions[..shown] {
            match conclusion {
                Conclusion::Claim(id) => reasons.arguments.extend(self.step(*id)?.arguments),
                other => reasons.summaries.push(self.summary(other)),
            }
        }
        Ok(reasons)
    }

    /// The reasons for a `yes` or `no` step.
    pub fn step(&self, id: StepId) -> Result<Reasons, Stop> {
        let (mut reasons, mut next) = (Reasons::default(), Some(id));
        while let Some(id) = next {
            self.control.check()?;
            let reason = match self.get(id) {
                step if step.is_given() => Reason::Given,
                Step::Unsolvable { budget, subject, by } => refutation::reason(self, subject, *budget, by)?,
                _ => self.strategy(id),
            };
            next = match &reason {
                Reason::Contains { inner, .. } => Some(StepId(inner.step as u32 - 1)),
                _ => None,
            };
            // A step that only restates another is not worth an argument of its own.
            let is_same = |inner| {
                self.subject(inner) == self.subject(id) && self.get(inner).level() == self.get(id).level()
            };
            if !next.is_some_and(is_same) {
                reasons.arguments.push(Argument { about: self.cited(id), reason });
            }
        }
        Ok(reasons)
    }

    fn strategy(&self, id: StepId) -> Reason {
        if self.subject(id).mass() <= 1 {
            return Reason::Edge;
        }
        let Some(first) = first_test(self.certificate, id) else {
            return Reason::Strategy { first_test: None, pairs: None };
        };
        let names = pooled_names(self.certificate, &first.test);
        Reason::Strategy {
            first_test: Some(ShownTest { names, ..ShownTest::of(&first.subject, &first.test) }),
            pairs: Some(Outcome::ALL.map(|outcome| Count::of(first.child(outcome).mass()))),
        }
    }

    fn summary(&self, conclusion: &Conclusion) -> Summary {
        let (mut cites, mut tests) = (conclusion.citations(), Vec::new());
        let conclusion = match conclusion {
            Conclusion::Frontier { budget, .. } => format!("the frontier of {}", counted(budget, "test")),
            Conclusion::Threshold { budget, .. } => format!("the table of A(0) to A({budget})"),
            Conclusion::Good(good) => {
                let listed = good.leaders.iter().take(self.most);
                let ordered = listed.map(|(test, _)| first_test::in_canonical_order(&good.subject, test));
                tests.extend(ordered.map(|first| ShownTest::of(&first.subject, &first.test)));
                let (subject, budget, classes) =
                    (&good.subject, counted(good.budget, "test"), good.leaders.len());
                format!(
                    "the list of the good first tests of {subject} in {budget}, {classes} up to symmetry,"
                )
            }
            Conclusion::Claim(id) => format!("step {}", id.index() + 1),
        };
        cites.retain(|&id| self.get(id).subject().is_some());
        let cites = cites.into_iter().unique().collect_vec();
        let shown = cites.iter().take(self.most).map(|&id| self.cited(id)).collect();
        Summary { conclusion, steps: cites.len(), cites: shown, tests }
    }

    fn get(&self, id: StepId) -> &Step {
        &self.certificate.steps[id.index()]
    }

    /// Requires a `yes` or `no` step, like the methods below.
    fn subject(&self, id: StepId) -> &Subject {
        self.get(id).subject().expect("a verified step cites a statement where it needs one")
    }

    /// The first step along a chain of `contains` that has another rule.
    fn innermost(&self, mut id: StepId) -> StepId {
        while let &Step::Unsolvable { by: Refutation::Contains(next), .. } = self.get(id) {
            id = next;
        }
        id
    }

    fn cited(&self, id: StepId) -> Cited {
        let step = self.get(id);
        let by = match step {
            Step::Solvable { by: Strategy::Given, .. } => "another file",
            Step::Solvable { .. } | Step::Price { .. } => "a strategy",
            Step::Unsolvable { by, .. } => match by {
                Refutation::Given => "another file",
                Refutation::Mass => "counting pairs",
                Refutation::Stars => "majorization",
                Refutation::Price(_) => "prices",
                Refutation::Contains(_) | Refutation::Map { .. } => "a refuted subgraph",
                Refutation::Cuts(_) | Refutation::Induction(_) | Refutation::Subsets(_) => "a case analysis",
            },
        };
        let solvable = matches!(step, Step::Solvable { .. });
        Cited { step: id.index() + 1, state: self.subject(id).to_string(), k: step.level(), solvable, by }
    }
}
