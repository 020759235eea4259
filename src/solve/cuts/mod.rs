//! The good first tests of a clique or a state, and the child that fails for each of the others.

pub mod classes;
mod rejected;

use std::collections::BTreeSet;

use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, Outcome};
use qgt_engine::proof::{Conclusion, GoodTests, Hint, Question, StepId, Subject, Test, Verdict};
use qgt_engine::search::check_searchable;

pub use rejected::Rejections;

use super::methods::{Effort, Methods};
use super::{Open, Route};
use crate::certify::{Claim, Proved, as_conclusions};
use crate::run::Run;

/// The most classes that a certificate lists. Each costs about a kilobyte while it is verified.
const MAX_LISTED_CLASSES: usize = 1_000_000;
/// The list is one line of a certificate, which holds 64 MiB. This leaves room for its hints.
const MAX_LIST_BYTES: usize = 56 << 20;
/// If every test is good and there are more classes than this, one strategy stands for the list.
const MOST_CLASSES_LISTED_NEEDLESSLY: u32 = 10_000;

/// What the search found out about the first tests of a question. None of it is verified yet.
pub struct FirstTests {
    /// The verdict on the question, and for [`Good::All`] a strategy with a test to spare.
    pub claims: Vec<Proved>,
    /// Which tests are good.
    pub good: Good,
    /// The built-in certificates that the proof rests on.
    pub built_in: BTreeSet<String>,
}

/// Which first tests are good.
pub enum Good {
    /// The subject is not solvable.
    None,
    /// Those of these classes.
    Listed(GoodTests),
    /// The subject is solvable with a test to spare, and so is every part of it.
    All,
}

impl FirstTests {
    /// Requires a budget of at least 1, and a clique or a state with a part.
    pub fn find(route: &Route, run: &mut Run, question: &Question) -> Result<FirstTests, Stop> {
        let Question { subject, budget } = question;
        let methods = &mut Methods::of(route, run, subject, Effort::Complete)?;
        let verdict = decide(methods, subject.clone(), *budget)?;
        let mut claims = vec![Claim::answering(question, verdict)];
        let good = if !verdict.solvable {
            Good::None
        } else if let Some(spare) = spare_strategy(methods, question)? {
            claims.push(spare);
            Good::All
        } else {
            Good::Listed(list(methods, question, verdict)?)
        };
        let mut found = FirstTests { claims, good, built_in: BTreeSet::new() };
        let cited = found.conclusions().into_iter().flat_map(|conclusion| conclusion.citations());
        found.built_in = methods.composer.known.built_in_under(cited);
        Ok(found)
    }

    /// The claims, and then the list if there is one.
    pub fn conclusions(&self) -> Vec<Conclusion> {
        let mut conclusions = as_conclusions(&self.claims);
        if let Good::Listed(list) = &self.good {
            conclusions.push(Conclusion::Good(list.clone()));
        }
        conclusions
    }

    /// Whether the class of this leader is good.
    pub fn is_good(&self, leader: &Test) -> bool {
        match &self.good {
            Good::None => false,
            Good::Listed(list) => list.leaders.binary_search_by(|(listed, _)| listed.cmp(leader)).is_ok(),
            Good::All => true,
        }
    }
}

fn decide(methods: &mut Methods, subject: Subject, budget: Budget) -> Result<Verdict, Stop> {
    methods.composer.engine.control().check()?;
    Ok(methods.attempt(&Question::new(subject, budget))?.ok_or(Open::LargeGraph)?.verdict)
}

/// A strategy of one test fewer, if a list would be long or past the limits. A list has to decide that too,
/// since the empty test leaves the whole subject.
fn spare_strategy(
    methods: &mut Methods,
    Question { subject, budget }: &Question,
) -> Result<Option<Proved>, Stop> {
    let is_searchable = subject.state().is_none_or(|state| check_searchable(&state, *budget).is_ok());
    if is_searchable && classes::number_of_classes(subject) <= MOST_CLASSES_LISTED_NEEDLESSLY.into() {
        return Ok(None);
    }
    let verdict = decide(methods, subject.clone(), budget - 1)?;
    Ok(verdict.solvable.then(|| Claim::answering(&Question::new(subject.clone(), budget - 1), verdict)))
}

/// Requires that `solved` solves the question.
fn list(
    methods: &mut Methods,
    Question { subject, budget }: &Question,
    solved: Verdict,
) -> Result<GoodTests, Stop> {
    let (listed, most) = match subject.state() {
        Some(state) => {
            // A pick is no longer than its part, and three step numbers follow a cut.
            let class_bytes =
                state.parts().iter().map(|part| part.to_string().len() + 1).sum::<usize>() + 3 * 8;
            let most = MAX_LISTED_CLASSES.min(MAX_LIST_BYTES / class_bytes);
            (methods.composer.engine.good_tests(&state, *budget, solved, most)?, most)
        }
        None => (list_clique(methods, subject.vertices() as u32, *budget)?, MAX_LISTED_CLASSES),
    };
    listed.ok_or_else(|| {
        Stop::TooLarge(format!(
            "the good first tests fall into more than {most} classes, which is the most that a certificate lists"
        ))
    })
}

/// The good first tests of a solvable clique, unless they are too many.
fn list_clique(methods: &mut Methods, items: u32, budget: Budget) -> Result<Option<GoodTests>, Stop> {
    let (subject, half, below) = (Subject::Clique(items), items.div_ceil(2), budget - 1);
    // One step solves the pure children of every test up to `largest`, and one refutes all larger tests.
    let mut pure = decide(methods, Subject::Clique(half), below)?.step;
    let (mut largest, mut too_many, mut refuted) = (half, items + 1, None);
    while largest + 1 < too_many {
        let middle = largest.midpoint(too_many);
        match decide(methods, Subject::Clique(middle), below)? {
            Verdict { solvable: true, step } => (largest, pure) = (middle, step),
            Verdict { solvable: false, step } => (too_many, refuted) = (middle, Some(step)),
        }
    }
    let (mut leaders, mut cited): (_, Vec<StepId>) = (Vec::new(), Vec::from_iter(refuted));
    // The lightest mixed child comes first, since the prices that refute it mostly refute the later ones.
    for test in (half..=largest).rev().map(Test::Items) {
        let child = subject.child(&test, Outcome::One);
        if Question::new(child.clone(), below).is_overfull() {
            break;
        }
        let mixed = match largest == items {
            true => Verdict { solvable: true, step: pure },
            false => decide(methods, child, below)?,
        };
        if !mixed.solvable {
            cited.push(mixed.step);
        } else if leaders.len() < MAX_LISTED_CLASSES {
            leaders.push((test, [pure, mixed.step, pure]));
        } else {
            return Ok(None);
        }
    }
    leaders.reverse();
    Ok(Some(GoodTests { budget, subject, leaders, hints: cited.into_iter().map(Hint::Refuted).collect() }))
}
