//! The bounds that refute a state with no long search.

use std::collections::BTreeSet;

use qgt_engine::control::Stop;
use qgt_engine::model::stars::{Violation, majorization_violation};
use qgt_engine::model::{self, Budget, Part};
use qgt_engine::proof::{Question, Refutation, Step, StepId, Subject};
use serde::Serialize;

use super::error::{Error, Result};
use super::outcome::Outcome;
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify::Claim;
use crate::solve::{Bracket, Open};

/// Above this budget a load takes long, and is left out if the route refutes the state.
const LAST_QUICK_LOAD: Budget = 9;

/// The answer of [`Prover::bound`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The bounds that refute the state: `mass`, `majorization`, `load`, `induction` or `lemma`.
    pub refuted_by: Vec<&'static str>,
    /// The share of the capacity that the best prices give the state, if it was computed. Above 1 it refutes.
    pub load: Option<f64>,
    /// The built-in certificates that the answer rests on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
    state: State,
    k: Budget,
    mass: u128,
    majorization_violation: Option<Violation>,
    /// Each bound by name, and what it says, for people.
    #[serde(skip)]
    pub(crate) findings: Vec<(&'static str, String)>,
    /// The biclique whose majorization and load stand for those of a clique.
    #[serde(skip)]
    pub(crate) judged_by: Option<model::State>,
}

impl Prover {
    /// Tries the bounds of `qgt bound` on a clique or a state. The status is `Unsolvable` if one refutes it.
    ///
    /// ```
    /// let outcome = qgt::Prover::new(qgt::Options::default())?.bound(&"F(8,8)".parse()?, 3)?;
    /// assert_eq!((outcome.solvable(), outcome.refuted_by[0]), (Some(false), "majorization"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn bound(&mut self, state: &State, tests: u32) -> Result<Outcome<Bound>> {
        let (subject, k, mass) = (state.subject(), budget(tests)?, state.pairs());
        // Stars and prices apply to unions of bicliques, so a clique is judged by the largest biclique in it.
        let parts: model::State = match subject {
            Subject::Parts(parts) => parts.iter().copied().collect(),
            Subject::Graph(_) => return Err(Error::Input("bound takes a clique or a state".to_owned())),
            Subject::Clique(items) => Part::new(items / 2, items.div_ceil(2)).into_iter().collect(),
        };
        let prefix = majorization_violation(parts.parts(), k);
        let (refuted_by, load, built_in, findings) = Default::default();
        let (state, judged_by) =
            (state.clone(), matches!(subject, Subject::Clique(_)).then(|| parts.clone()));
        let majorization_violation = prefix;
        let blank =
            Bound { refuted_by, load, built_in, state, k, mass, majorization_violation, findings, judged_by };

        self.ask(blank, |Asking { run, route, output, sharing }, outcome| {
            let (question, words) = (Question::new(subject.clone(), k), model::words(k));
            let bracket =
                if mass > words { Bracket::default() } else { Bracket::refutation(route, run, &question) };
            let stopped = bracket.stopped.clone().map(Open::into_unknown).transpose()?;
            let by_route = bracket.claims.first().map(|&(_, step)| step);
            let load = match by_route {
                Some(_) if k > LAST_QUICK_LOAD => {
                    Err(Stop::TooLarge("the state is refuted without it".into()))
                }
                _ => run.engine.load(&parts, k),
            };

            let ledger = run.engine.ledger();
            let refute = |subject: Subject, by| ledger.push(Step::Unsolvable { budget: k, subject, by });
            let lift = |step| refute(subject.clone(), Refutation::Contains(step));
            let (mut bound, mut claims) = (outcome.answer.clone(), Vec::new());
            let mut find = |name, text, refutation: Option<StepId>| {
                bound.findings.push((name, text));
                bound.refuted_by.extend(refutation.map(|_| name));
                let claim = Claim { solvable: false, budget: k, subject: subject.clone() };
                claims.extend(refutation.map(|step| (claim, step)));
            };
            let by_mass = (mass > words).then(|| refute(subject.clone(), Refutation::Mass));
            find("mass", format!("{mass} pairs against 3^{k} = {words} answer words"), by_mass);
            let by_stars = prefix.map(|_| lift(refute(parts.clone().into(), Refutation::Stars)));
            find(
                "majorization",
                prefix.map_or(format!("the stars are majorized by N({k})"), in_words),
                by_stars,
            );
            match &load {
                Ok(load) => find("load", format!("{:.6}", load.value), load.refutation.map(lift)),
                Err(stop) => find("load", format!("not computed: {stop}"), None),
            }
            match (subject, bracket.methods.first(), &stopped) {
                _ if mass > words => {}
                (Subject::Clique(_), Some((_, method)), _) => {
                    find("induction", format!("by {method}"), by_route)
                }
                (Subject::Clique(_), None, Some(open)) => {
                    find("induction", format!("not finished: {open}"), None)
                }
                (Subject::Clique(_), None, None) => {
                    find("induction", "some first test stays open".into(), None)
                }
                (_, Some(_), _) => {
                    find("lemma", "an earlier proof refutes a state inside it".into(), by_route)
                }
                (_, None, _) => {}
            }
            (bound.load, bound.built_in) = (load.as_ref().ok().map(|load| load.value), bracket.built_in);

            match load {
                _ if !claims.is_empty() => outcome.decide(false, sharing.claims(run, &claims, output)?),
                Ok(_) | Err(Stop::TooLarge(_)) => outcome.reason = stopped.map(|open| open.to_string()),
                Err(stop) => return Err(stop.into()),
            }
            // Only now, so that a limit leaves no bound said to refute that the verifier has not accepted.
            outcome.answer = bound;
            Ok(())
        })
    }
}

fn in_words(Violation { stars, edges, capacity }: Violation) -> String {
    format!("the widest {stars} of the stars have {edges} edges, and as many slots hold {capacity}")
}
