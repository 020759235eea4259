//! Deciding one state: in so many tests, or in the fewest.

use std::collections::BTreeSet;

use qgt_engine::proof::{Question, Subject};
use serde::Serialize;

use super::cut::Cut;
use super::error::Result;
use super::lookup;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify::{Bounds, Output};
use crate::error::{self, Error, Exit};
use crate::formats::words::counted;
use crate::run::Run;
use crate::solve::graphs::Disguise;
use crate::solve::{Bracket, LoadBasis, LoadSoFar, Open};

/// From this load on, a search of nine tests or more is worth spreading over many machines.
const HARD_LOAD: f64 = 0.95;

/// The answer of [`Prover::solve`] and [`Prover::least_budget`].
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// The number of tests that was asked about, or else the least that suffices, if that was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<u32>,
    /// The verified bounds on the least budget, if that was asked for or the question stays open.
    #[serde(flatten)]
    pub bounds: Option<BudgetBounds>,
    /// The test that the verified strategy starts with. There is none if at most one pair is left. It is also
    /// missing if it may stand in a cited lemma, or has to be worked out for more than 1,024 parts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_test: Option<Cut>,
    /// The built-in certificates that the answer rests on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
    #[serde(flatten)]
    pub(crate) load: Option<LoadSoFar>,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<State>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) graph: Option<GraphSize>,
}

/// Verified bounds on the least number of tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BudgetBounds {
    /// No fewer tests suffice.
    pub lower: u32,
    /// So many tests suffice.
    pub upper: Option<u32>,
}

impl BudgetBounds {
    pub(super) fn of(bounds: &Bounds) -> BudgetBounds {
        BudgetBounds { lower: bounds.lower(), upper: bounds.upper() }
    }

    pub(crate) fn in_words(self) -> Option<String> {
        let BudgetBounds { lower, upper } = self;
        match upper {
            Some(upper) => Some(format!("the least budget is from {lower} to {}", counted(upper, "test"))),
            None => (lower > 0).then(|| format!("the least budget is at least {}", counted(lower, "test"))),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct GraphSize {
    pub vertices: u64,
    pub edges: u128,
    /// The clique or the state that the graph is, if it is one.
    pub state: Option<String>,
    /// What was assumed in reading its file.
    pub notes: Vec<String>,
}

impl Decision {
    fn about(state: &State, k: Option<u32>) -> Decision {
        let Subject::Graph(edges) = state.subject() else {
            return Decision { k, state: Some(state.clone()), ..Decision::default() };
        };
        let known_as = Disguise::of(edges).map(|disguise| disguise.subject().to_string());
        let graph =
            GraphSize { vertices: state.items(), edges: state.pairs(), state: known_as, notes: vec![] };
        Decision { k, graph: Some(graph), ..Decision::default() }
    }
}

impl Prover {
    /// Decides whether `tests` tests always find the defective pair, as `qgt solve --k` does.
    ///
    /// ```
    /// let mut prover = qgt::Prover::new(qgt::Options::default())?;
    /// assert_eq!(prover.solve(&"K38".parse()?, 7)?.solvable(), Some(true));
    /// assert_eq!(prover.solve(&"K39".parse()?, 7)?.solvable(), Some(false));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn solve(&mut self, state: &State, tests: u32) -> Result<Outcome<Decision>> {
        let question = Question::new(state.subject().clone(), budget(tests)?);
        self.ask(Decision::about(state, Some(tests)), |Asking { run, route, output, sharing }, outcome| {
            output.names.clone_from(&state.names);
            let mut bracket = Bracket::at(route, run, &question);
            let Some(open) = bracket.stopped.clone() else {
                let certified = sharing.claims(run, &bracket.claims, output).inspect_err(|_| {
                    let advice = "a longer --time-limit or --grace lets the verifier end too";
                    outcome.next.push(format!("the search has ended, and {advice}"));
                })?;
                outcome.decide(bracket.upper().is_some(), certified);
                outcome.answer.first_test = outcome.certificate.as_ref().and_then(Cut::first_of);
                outcome.answer.built_in = bracket.built_in;
                return Ok(());
            };
            let open = open.into_unknown().map_err(|error| refusal(error, run, &question, None))?;
            outcome.stop(&open);
            // No file is written, since it would not hold what was asked for.
            bracket.narrow_after_stop(run, &question.subject, tests);
            let bounds = bracket.certify(run, &Output::default())?;
            outcome.answer.bounds = Some(BudgetBounds::of(&bounds));
            outcome.answer.built_in = bracket.built_in;
            leave_open(outcome, run, &question, &open);
            Ok(())
        })
    }

    /// Finds the fewest tests that suffice, as `qgt solve` does without `--k`.
    ///
    /// ```
    /// let outcome = qgt::Prover::new(qgt::Options::default())?.least_budget(&"16:12,17:10".parse()?)?;
    /// assert_eq!(outcome.k, Some(6));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn least_budget(&mut self, state: &State) -> Result<Outcome<Decision>> {
        self.ask(Decision::about(state, None), |Asking { run, route, output, .. }, outcome| {
            output.names.clone_from(&state.names);
            let mut bracket = Bracket::search(route, run, state.subject());
            let last_asked = Question::new(state.subject().clone(), bracket.lower());
            let open = match bracket.stopped.clone().map(Open::into_unknown).transpose() {
                Err(error) if error.exit() == Exit::BadInput => {
                    let bounds = BudgetBounds::of(&bracket.certify(run, &Output::default())?);
                    return Err(refusal(error, run, &last_asked, Some(bounds)));
                }
                open => open?,
            };
            if open.is_some() {
                bracket.narrow_after_stop(run, state.subject(), last_asked.budget);
            }
            let verified = bracket.certify(run, output)?;
            let bounds = BudgetBounds::of(&verified);
            outcome.answer.k = bounds.upper.filter(|&upper| upper == bounds.lower);
            (outcome.answer.bounds, outcome.answer.built_in) = (Some(bounds), bracket.built_in);
            match open.or(verified.stopped.clone().map(Open::from)) {
                None => outcome.status = Status::Solvable,
                Some(open) if outcome.k.is_some() => outcome.stop(open),
                Some(open) => leave_open(outcome, run, &last_asked, &open),
            }
            outcome.keep(verified);
            outcome.answer.first_test = outcome.certificate.as_ref().and_then(Cut::first_of);
            Ok(())
        })
    }
}

/// Adds the load of a question that stays open, and what to try next.
fn leave_open(outcome: &mut Outcome<Decision>, run: &Run, question: &Question, open: &Open) {
    outcome.stop(open);
    outcome.next.extend(lookup::advice(question, &run.options));
    match open {
        Open::Stopped(stop) => outcome.advise_after(stop, run),
        Open::LargeGraph => {
            outcome.next.push(format!("try --k {}, or a part of the graph", question.budget + 1))
        }
    }
    let load = LoadSoFar::of(&run.engine, question);
    if load.value >= HARD_LOAD && !matches!(load.basis, LoadBasis::Mass) {
        let advice = "a load just under 1 makes a long search, which `qgt split` spreads over many machines";
        outcome.next.push(advice.to_owned());
    }
    outcome.next.extend(plan_advice(&question.subject));
    outcome.answer.load = Some(load);
}

/// Adds to the refusal of a question past the limits what can be had in its place. Other errors stay.
pub(super) fn refusal(error: Error, run: &Run, question: &Question, bounds: Option<BudgetBounds>) -> Error {
    if error.exit() != Exit::BadInput {
        return error;
    }
    let bounds = bounds.and_then(BudgetBounds::in_words).map(|bounds| format!("\nverified bounds: {bounds}"));
    let advice = lookup::advice(question, &run.options).into_iter().chain(plan_advice(&question.subject));
    let advice = String::from_iter(advice.map(|advice| format!("\nnext: {advice}")));
    error::Error::input(format!("{error}{}{advice}", bounds.unwrap_or_default()))
}

fn plan_advice(subject: &Subject) -> Option<String> {
    let written = match (subject, subject.single_part()) {
        (Subject::Clique(items), _) => items.to_string(),
        (_, part) => part?.to_string(),
    };
    Some(format!("`qgt plan {written}` gives a strategy and a lower bound within seconds"))
}
