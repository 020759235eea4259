//! Listing and counting the good first tests of a clique or a state.

use std::collections::BTreeSet;
use std::sync::Arc;

use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{GoodTests, Question, Subject, Test};
use qgt_engine::search::MAX_SEARCHED_PARTS;
use qgt_verifier::{Conclusion, FirstTest, Statement, TestClass};
use serde::Serialize;

use super::cut::Cut;
use super::error::{Error, Result};
use super::outcome::Outcome;
use super::prover::{Asking, Prover, budget};
use super::state::State;
use crate::certify::{self, Claim, Output};
use crate::error;
use crate::formats::count::Count;
use crate::solve::cuts::classes::{self, Walk};
use crate::solve::cuts::{FirstTests, Good, Rejections};

/// A list has no more picks than this in all, whatever its limit.
const MAX_LISTED_PICKS: usize = 1 << 24;

/// What [`Prover::cuts_with`] lists. The counts do not depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CutOptions {
    /// Whether to list every test, and not one of each class.
    pub all: bool,
    /// Whether to list the rejected tests too.
    pub rejected: bool,
    /// The most tests in each of the two lists. The default is 100,000.
    pub limit: usize,
}

impl Default for CutOptions {
    fn default() -> CutOptions {
        CutOptions { all: false, rejected: false, limit: 100_000 }
    }
}

/// The answer of [`Prover::cuts`]. A first test is *good* if its three children are solvable.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Cuts {
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<State>,
    k: u32,
    /// The number of good first tests, with no symmetry taken out, unless a limit came first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<Count>,
    /// Their number up to symmetry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub classes: Option<Count>,
    /// The number of all first tests, good or not.
    pub total: Count,
    /// Whether the lists hold all that was asked for. [`CutOptions::limit`] cuts them short.
    pub complete: bool,
    /// The good first tests.
    pub cuts: Vec<Cut>,
    /// The other tests, if they were asked for. Those that leave too many pairs come last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rejected: Option<Vec<Cut>>,
    /// The built-in certificates that the answer rests on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
}

impl Prover {
    /// Counts the first tests with which `tests` tests in all find the pair, and lists one of each class, as
    /// `qgt cuts` does. The verifier has accepted a strategy for each, and a proof that there is no other.
    ///
    /// ```
    /// let outcome = qgt::Prover::new(qgt::Options::default())?.cuts(&"19:6,8:7,12:2,5:2".parse()?, 5)?;
    /// assert_eq!(outcome.count.as_ref().and_then(qgt::Count::to_u128), Some(2));
    /// assert_eq!(outcome.cuts.len(), 1); // The other is its complement.
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn cuts(&mut self, state: &State, tests: u32) -> Result<Outcome<Cuts>> {
        self.cuts_with(state, tests, &CutOptions::default())
    }

    /// The same, with a choice of what to list.
    ///
    /// ```
    /// let mut options = qgt::CutOptions::default();
    /// options.rejected = true;
    /// let outcome = qgt::Prover::new(qgt::Options::default())?.cuts_with(&"K5".parse()?, 3, &options)?;
    /// let rejected = &outcome.rejected.as_ref().expect("they were asked for")[0];
    /// assert_eq!((rejected.pooled(), rejected.fails), (4, Some(2)));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn cuts_with(&mut self, state: &State, tests: u32, options: &CutOptions) -> Result<Outcome<Cuts>> {
        let question = Question::new(state.subject().clone(), budget(tests)?);
        let parts = admit(&question).map_err(Error::Input)?;
        let options = CutOptions { limit: options.limit.min(MAX_LISTED_PICKS / parts), ..*options };
        let total = Count(classes::number_of_tests(&question.subject));
        let blank = Cuts { state: Some(state.clone()), k: tests, total, ..Cuts::default() };
        self.ask(blank, |asking, outcome| {
            answer(asking, &question, &options, outcome).inspect_err(|error| {
                if let error::Error::Stopped(stop) = error {
                    outcome.advise_after(stop, asking.run);
                }
            })
        })
    }
}

/// The number of picks in a test, or why the question has no list of first tests.
fn admit(question: &Question) -> Result<usize, String> {
    match &question.subject {
        _ if question.budget == 0 => {
            Err("there is no first test among 0 tests; ask about 1 or more".to_owned())
        }
        Subject::Graph(_) => {
            Err("first tests are listed for a clique or a state, and not for a graph".to_owned())
        }
        Subject::Clique(_) => Ok(1),
        Subject::Parts(parts) => match parts.len() {
            0 => Err("the state has no pair, and so no part to test".to_owned()),
            count @ ..=MAX_SEARCHED_PARTS => Ok(count),
            count => Err(format!(
                "the state has {count} parts, units included; first tests are listed for at most {MAX_SEARCHED_PARTS}"
            )),
        },
    }
}

fn answer(
    Asking { run, route, output, .. }: &mut Asking,
    question: &Question,
    options: &CutOptions,
    outcome: &mut Outcome<Cuts>,
) -> error::Result<()> {
    let found = FirstTests::find(route, run, question)?;
    let certified =
        certify::conclusions(run, found.conclusions(), output, |verified| is_proved(&found, verified))?;
    let (subject, answer) = (&Arc::new(question.subject.clone()), &mut outcome.answer);
    let (count, classes) = match (&found.good, certified.checked.conclusions.last()) {
        (Good::All, _) => (answer.total.clone(), Count(classes::number_of_classes(subject))),
        (_, Some(Conclusion::GoodTests { count, classes, .. })) => {
            (Count(count.parse().map_err(error::Error::failure)?), Count::of(classes.len()))
        }
        _ => Default::default(),
    };
    let wanted = if options.all { count.clone() } else { classes.clone() };
    (answer.count, answer.classes, answer.built_in) = (Some(count), Some(classes), found.built_in.clone());
    outcome.decide(!matches!(found.good, Good::None), certified);

    outcome.answer.cuts = good_cuts(subject, &found.good, options, run.engine.control())?;
    let mut is_complete = Count::of(outcome.cuts.len()) == wanted;
    if options.rejected {
        let rejections = Rejections::find(route, run, question, &found, !options.all, options.limit)?;
        if !rejections.claims.is_empty() {
            certify::claims(run, &rejections.claims, &Output::default())?;
        }
        let cut = |(test, fails)| Cut { fails: Some(fails as u8), ..listed(subject, test, options) };
        outcome.answer.rejected = Some(rejections.tests.into_iter().map(cut).collect());
        is_complete &= rejections.is_complete;
    }
    outcome.answer.complete = is_complete;
    Ok(())
}

fn good_cuts(
    subject: &Arc<Subject>,
    good: &Good,
    options: &CutOptions,
    control: &Control,
) -> Result<Vec<Cut>, Stop> {
    let mut tests = Vec::new();
    let mut add_class = |leader: Test| {
        let room = options.limit - tests.len();
        tests.extend(classes::members(subject, &leader, if options.all { room } else { room.min(1) }));
        tests.len() < options.limit
    };
    match good {
        Good::None => true,
        Good::Listed(list) => list.leaders.iter().all(|(leader, _)| add_class(leader.clone())),
        Good::All => Walk { only_leaders: true, room: u128::MAX, control }.through(subject, add_class)?,
    };
    Ok(tests.into_iter().map(|test| listed(subject, test, options)).collect())
}

fn listed(subject: &Arc<Subject>, test: Test, options: &CutOptions) -> Cut {
    let size = (!options.all).then(|| Count(classes::size(subject, &test)));
    Cut { size, ..Cut::new(subject, test) }
}

/// Whether the verifier concluded just what was found.
fn is_proved(found: &FirstTests, verified: &[Conclusion]) -> bool {
    match (&found.good, verified) {
        (Good::Listed(list), [claims @ .., last]) => {
            certify::are_concluded(&found.claims, claims) && is_same_list(list, last)
        }
        (Good::Listed(_), []) => false,
        (Good::None | Good::All, claims) => certify::are_concluded(&found.claims, claims),
    }
}

fn is_same_list(list: &GoodTests, verified: &Conclusion) -> bool {
    let Conclusion::GoodTests { budget, subject, classes, .. } = verified else { return false };
    let is_same_test = |((test, _), class): (&(Test, _), &TestClass)| match (test, &class.leader) {
        (Test::Items(taken), FirstTest::Clique(other)) => taken == other,
        (Test::Cut(cut), FirstTest::State(other)) => {
            cut.iter().map(|pick| (pick.a, pick.b)).eq(other.iter().copied())
        }
        _ => false,
    };
    let about = Claim::stated(&Statement { solvable: true, budget: *budget, subject: subject.clone() });
    about.is_some_and(|about| about.budget == list.budget && about.subject == list.subject)
        && classes.len() == list.leaders.len()
        && list.leaders.iter().zip(classes).all(is_same_test)
}
