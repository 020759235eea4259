//! The first tests that are not good, each with a child that fails.

use std::cmp::Reverse;

use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Budget, Outcome, words};
use qgt_engine::proof::{Question, Sight, Subject, Test};
use rustc_hash::FxHashMap;

use super::classes::{Walk, leader};
use super::{FirstTests, Good, decide};
use crate::certify::{Claim, Proved};
use crate::run::Run;
use crate::solve::Route;
use crate::solve::methods::{Effort, Methods};

/// Rejected first tests. None of it is verified yet.
#[derive(Default)]
pub struct Rejections {
    /// Each test, with an outcome whose child is not solvable. Those that counting pairs rejects come last.
    pub tests: Vec<(Test, Outcome)>,
    /// The refutation of each of those children, once.
    pub claims: Vec<Proved>,
    /// False if there are more.
    pub is_complete: bool,
}

impl Rejections {
    /// Up to `most` of the tests that `found` leaves out, or of their leaders.
    pub fn find(
        route: &Route,
        run: &mut Run,
        question: &Question,
        found: &FirstTests,
        only_leaders: bool,
        most: usize,
    ) -> Result<Rejections, Stop> {
        let (subject, below) = (&question.subject, question.budget - 1);
        let (tests, is_complete) = left_out(question, found, only_leaders, most, run.engine.control())?;
        let methods = Methods::of(route, run, subject, Effort::Complete)?;
        let mut children =
            Children { methods, budget: below, solvable: FxHashMap::default(), claims: Vec::new() };
        let mut judged = Vec::with_capacity(tests.len());
        for test in tests {
            let outcome = children.failing(subject, &test)?;
            judged.push((test, outcome));
        }
        Ok(Rejections { tests: judged, claims: children.claims, is_complete })
    }
}

/// Up to `most` tests that are not good, and whether those are all.
fn left_out(
    question: &Question,
    found: &FirstTests,
    only_leaders: bool,
    most: usize,
    control: &Control,
) -> Result<(Vec<Test>, bool), Stop> {
    if let Good::All = found.good {
        return Ok((Vec::new(), true));
    }
    let (subject, room) = (&question.subject, words(question.budget - 1));
    let mut tests = Vec::new();
    let mut keep = |test| {
        let has_room = tests.len() < most;
        tests.extend(has_room.then_some(test));
        has_room
    };
    let is_overfull =
        |test: &Test| Outcome::ALL.iter().any(|&outcome| subject.child(test, outcome).mass() > room);
    let (balanced, any) =
        (Walk { only_leaders, room, control }, Walk { only_leaders, room: u128::MAX, control });
    let is_complete = (question.is_overfull()
        || balanced.through(subject, |test| found.is_good(&leader(subject, &test)) || keep(test))?)
        && any.through(subject, |test| !is_overfull(&test) || keep(test))?;
    Ok((tests, is_complete))
}

/// Decides each child once.
struct Children<'a> {
    methods: Methods<'a>,
    budget: Budget,
    solvable: FxHashMap<Subject, bool>,
    claims: Vec<Proved>,
}

impl Children<'_> {
    /// An outcome whose child is not solvable. The child that is likeliest to fail cheaply is tried first.
    fn failing(&mut self, subject: &Subject, test: &Test) -> Result<Outcome, Stop> {
        let mut children = Outcome::ALL.map(|outcome| (outcome, subject.child(test, outcome)));
        children.sort_by_cached_key(|(_, child)| {
            let sight = Sight::of(child, self.budget);
            let is_refuted = sight == Some(Sight::NotMajorized) || self.solvable.get(child) == Some(&false);
            let is_clique = matches!(child, Subject::Clique(_));
            Reverse((sight == Some(Sight::Overfull), is_refuted, is_clique, child.mass()))
        });
        for (outcome, child) in children {
            if !self.is_solvable(child)? {
                return Ok(outcome);
            }
        }
        Err(Stop::Failed(format!("the test {test} is not listed as good, and no child of it fails")))
    }

    fn is_solvable(&mut self, child: Subject) -> Result<bool, Stop> {
        if let Some(&known) = self.solvable.get(&child) {
            return Ok(known);
        }
        let verdict = decide(&mut self.methods, child.clone(), self.budget)?;
        if !verdict.solvable {
            self.claims.push(Claim::answering(&Question::new(child.clone(), self.budget), verdict));
        }
        self.solvable.insert(child, verdict.solvable);
        Ok(verdict.solvable)
    }
}
