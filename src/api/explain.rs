//! The reason for a verdict, in a form that a person can check.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use qgt_engine::control::Stop;
use qgt_engine::proof::{Certificate, Question, StepId};
use serde::Serialize;

use super::decision::refusal;
use super::error::Result;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify;
use crate::error::{self, Error};
use crate::explain::{Explainer, Reasons};
use crate::formats::words::counted;
use crate::solve::{Bracket, Open};

/// The most rows in a list of reasons, unless a command asks for another number.
pub const USUAL_ROWS: usize = 20;

/// The answer of [`Prover::explain`]. It displays as the lines of `qgt explain`, and serialises to its JSON.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<State>,
    /// The number of tests that was asked about, or else the least that suffices, if that was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<u32>,
    /// The built-in certificates that the answer rests on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
    #[serde(flatten)]
    reasons: Reasons,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reasons.fmt(f)
    }
}

impl Prover {
    /// Decides a state in so many tests, or else finds the fewest, and gives the reason as `qgt explain` does.
    ///
    /// ```
    /// let outcome = qgt::Prover::new(qgt::Options::default())?.explain(&"F(8,8)".parse()?, Some(3))?;
    /// assert_eq!(outcome.solvable(), Some(false));
    /// assert!(outcome.to_string().contains("The widest 2 slots: 8 + 7 = 15"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn explain(&mut self, state: &State, tests: Option<u32>) -> Result<Outcome<Explanation>> {
        self.explain_state(state, tests, USUAL_ROWS)
    }

    /// The same, with at most `most` rows in a list.
    pub(crate) fn explain_state(
        &mut self,
        state: &State,
        tests: Option<u32>,
        most: usize,
    ) -> Result<Outcome<Explanation>> {
        let (subject, k) = (state.subject(), tests.map(budget).transpose()?);
        let blank = Explanation { state: Some(state.clone()), k, ..Explanation::default() };
        self.ask(blank, |Asking { run, route, output, .. }, outcome| {
            output.names.clone_from(&state.names);
            let bracket = match k {
                Some(k) => Bracket::at(route, run, &Question::new(subject.clone(), k)),
                None => Bracket::search(route, run, subject),
            };
            if let Some(open) = bracket.stopped.clone() {
                let question = Question::new(subject.clone(), k.unwrap_or(bracket.lower()));
                let open = open.into_unknown().map_err(|error| refusal(error, run, &question, None))?;
                if let Open::Stopped(stop) = &open {
                    outcome.advise_after(stop, run);
                }
                outcome.stop(open);
                return Ok(());
            }
            let certified = certify::claims(run, bracket.sharpest(), output)?;
            let (certificate, control) = (&*certified.certificate, run.engine.control());
            outcome.answer.reasons = Explainer { certificate, most, control }.conclusions()?;
            outcome.answer.k = k.or(bracket.upper());
            outcome.decide(bracket.upper().is_some(), certified);
            outcome.answer.built_in = bracket.built_in;
            Ok(())
        })
    }

    /// Verifies a certificate or a tree, and gives the reasons for its conclusions, or for the step with this
    /// number. The status is then `Verified`.
    ///
    /// ```
    /// let mut prover = qgt::Prover::new(qgt::Options::default())?;
    /// let outcome = prover.explain_certificate("docs/examples/k5.cert", None)?;
    /// assert!(outcome.to_string().contains("The first test pools 3 items"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn explain_certificate(
        &mut self,
        path: impl AsRef<Path>,
        step: Option<u32>,
    ) -> Result<Outcome<Explanation>> {
        self.explain_file(path.as_ref(), step, USUAL_ROWS)
    }

    /// The same, with at most `most` rows in a list.
    pub(crate) fn explain_file(
        &mut self,
        path: &Path,
        step: Option<u32>,
        most: usize,
    ) -> Result<Outcome<Explanation>> {
        self.ask(Explanation::default(), |Asking { run, .. }, outcome| {
            let control = run.engine.control();
            let certificate = &run.options.on_verifiers(|| certify::load(path, control))?;
            let explainer = Explainer { certificate, most, control };
            let reasons: Result<Reasons, Stop> = match step {
                Some(number) => explainer.step(statement(certificate, number)?),
                None => explainer.conclusions(),
            };
            (outcome.answer.reasons, outcome.status) = (reasons?, Status::Verified);
            Ok(())
        })
    }
}

/// The `yes` or `no` step with this number.
fn statement(certificate: &Certificate, number: u32) -> error::Result<StepId> {
    let id = StepId(number.wrapping_sub(1));
    match certificate.steps.get(id.index()).map(|step| step.subject()) {
        Some(Some(_)) => Ok(id),
        Some(None) => {
            Err(Error::input(format!("step {number} is a price function, and states nothing to explain")))
        }
        None => {
            let steps = counted(certificate.steps.len(), "step");
            Err(Error::input(format!(
                "there is no step {number}: the certificate has {steps}, numbered from 1"
            )))
        }
    }
}
