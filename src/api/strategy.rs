//! Following a verified strategy, one test at a time.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use qgt_engine::control::Stop;
use qgt_engine::proof::{Certificate, Question, Subject};

use super::decision::refusal;
use super::error::{Error, Result};
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify::{self, Output};
use crate::error;
use crate::formats::words::{counted, excerpt};
use crate::solve::Bracket;
use crate::strategy::{self, Names, Playbook, Position};

/// A verified strategy, at some point of a search. Items are numbered from 0, as in its [`State`].
///
/// ```
/// let mut strategy = qgt::Prover::new(qgt::Options::default())?.strategy(&"K13".parse()?, None)?;
/// assert_eq!((strategy.tests_left(), strategy.pairs()), (5, 78));
/// while strategy.found().is_none() {
///     let defectives = strategy.pool().filter(|item| [3, 11].contains(item)).count();
///     strategy = strategy.after(defectives as u8)?;
/// }
/// assert_eq!(strategy.found(), Some([3, 11]));
/// # Ok::<(), qgt::Error>(())
/// ```
#[derive(Clone)]
pub struct Strategy {
    pub(super) playbook: Arc<Playbook>,
    pub(super) proof: Arc<Certificate>,
    position: Position,
    answers: u32,
}

impl Strategy {
    /// The best strategy for `state` in a verified certificate, or else its largest.
    fn choose(proof: Certificate, state: Option<&State>) -> Result<Strategy> {
        let mut playbook = Playbook::choose(proof.clone(), state.map(|state| state.population.clone()))?;
        if let Some(state) = state.filter(|state| !state.names.is_empty()) {
            playbook.names = Names::Given(state.names.clone());
        } else if let Names::Numbers { first } = &mut playbook.names {
            *first = 0;
        }
        Ok(Strategy {
            position: playbook.start(),
            playbook: Arc::new(playbook),
            proof: Arc::new(proof),
            answers: 0,
        })
    }

    /// The names of the items, if the state or the certificate of a graph has them. Without names, the exports call
    /// each item by its number. The example of [`State::with_names`] uses it.
    pub fn names(&self) -> Option<&[String]> {
        match &self.playbook.names {
            Names::Given(names) => Some(names),
            Names::Numbers { .. } => None,
        }
    }

    /// The most tests that are still to come.
    pub fn tests_left(&self) -> u32 {
        self.playbook.budget - self.answers
    }

    /// How many candidate pairs agree with the answers so far.
    pub fn pairs(&self) -> u128 {
        self.position.mass()
    }

    /// The defective pair, once only one is left.
    pub fn found(&self) -> Option<[u64; 2]> {
        self.position.pair()
    }

    /// The items to test next, in rising order. There are none once the search is over.
    pub fn pool(&self) -> impl Iterator<Item = u64> + use<> {
        let ranges = (self.pairs() > 1).then(|| self.position.pool().ranges().to_vec());
        ranges.into_iter().flatten().flatten()
    }

    /// The strategy from there on, if the pool holds so many defectives. It fails if no candidate pair agrees.
    pub fn after(&self, defectives: u8) -> Result<Strategy> {
        let outcome = strategy::outcome(&defectives.to_string()).map_err(Error::Input)?;
        if self.pairs() <= 1 {
            return Err(Error::Input(format!("the search is over after {}", counted(self.answers, "test"))));
        } else if self.position.masses()[outcome as usize] == 0 {
            return Err(Error::Input(format!(
                "no candidate pair answers {defectives} to test {}",
                self.answers + 1
            )));
        }
        let position = self.position.after(self.playbook.steps(), outcome);
        Ok(Strategy {
            playbook: self.playbook.clone(),
            proof: self.proof.clone(),
            position,
            answers: self.answers + 1,
        })
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Strategy({}, after {})", self.playbook.title(), counted(self.answers, "answer"))
    }
}

impl Prover {
    /// A strategy of at most `tests` tests, or else of as few as [`Prover::plan`] reaches. The example of
    /// [`Strategy`] follows one. It fails with [`Error::Input`] if the tests do not suffice, and with
    /// [`Error::Unknown`] if a limit comes before any strategy.
    pub fn strategy(&mut self, state: &State, tests: Option<u32>) -> Result<Strategy> {
        Strategy::choose(self.prove_strategy(state, tests)?.0, Some(state))
    }

    /// Verifies a certificate or a tree. Returns its best strategy for `state`, or else its largest.
    ///
    /// ```
    /// let prover = qgt::Prover::new(qgt::Options::default())?;
    /// assert_eq!(prover.read_strategy("certs/threshold-9.cert.zst", Some(&"K96".parse()?))?.tests_left(), 9);
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn read_strategy(&self, path: impl AsRef<Path>, state: Option<&State>) -> Result<Strategy> {
        let (options, path) = (&self.runner.options, path.as_ref());
        let certificate = options.on_verifiers(|| certify::load(path, &options.control()))?;
        Strategy::choose(certificate, state)
    }

    /// The strategy, and the built-in certificates that it rests on.
    pub(crate) fn playbook(
        &mut self,
        state: &State,
        tests: Option<u32>,
    ) -> Result<(Playbook, BTreeSet<String>)> {
        let (proof, built_in) = self.prove_strategy(state, tests)?;
        Ok((Playbook::choose(proof, Some(state.population.clone()))?, built_in))
    }

    /// The verified certificate of a strategy, and the built-in ones that it rests on.
    fn prove_strategy(
        &mut self,
        state: &State,
        tests: Option<u32>,
    ) -> Result<(Certificate, BTreeSet<String>)> {
        let (subject, tests, mut found) = (state.subject(), tests.map(budget).transpose()?, None);
        let outcome = self.ask((), |Asking { run, route, .. }, _| {
            // A strategy can only be followed if all of it is there.
            run.options.cite_lemmas = false;
            let bracket = match (tests, subject) {
                (Some(tests), _) => Bracket::at(route, run, &Question::new(subject.clone(), tests)),
                (None, Subject::Graph(_)) => Bracket::search(route, run, subject),
                (None, _) => Bracket::strategy(route, run, subject),
            };
            // A limit ends the improvements of a strategy, and leaves the best so far.
            if let Some(open) = bracket.stopped.clone().filter(|_| bracket.upper().is_none()) {
                let question = Question::new(subject.clone(), tests.unwrap_or(bracket.lower()));
                return Err(refusal(Stop::from(open).into(), run, &question, None));
            }
            bracket.stopped.clone().map(|open| open.into_unknown()).transpose()?;
            let last = &bracket.claims[bracket.claims.len() - 1..];
            let certified = certify::claims(run, last, &Output { path: None, names: state.names.clone() })?;
            if bracket.upper().is_none() {
                let (state, tests) = (excerpt(&state.to_string()), counted(bracket.lower() - 1, "test"));
                let sources = String::from_iter(
                    bracket.built_in.iter().map(|file| format!(", by the built-in {file}")),
                );
                return Err(error::Error::input(format!(
                    "{state} is not solvable in {tests}{sources}; raise --k or leave it out"
                )));
            }
            found = Some((Arc::unwrap_or_clone(certified.certificate), bracket.built_in));
            Ok(())
        })?;
        found.ok_or_else(|| Error::Unknown(outcome.reason.unwrap_or_default()))
    }
}
