//! The top of the search tree of one question: the tests that are still open, some with their mixed child
//! split in turn.
//!
//! A *task* is a leaf of that tree: the children of its last test, and the pure children of the tests above.
//! If all of one task's questions are solvable, so is the root. If every task has a refuted question, the
//! root is refuted.

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, Outcome};
use qgt_engine::proof::{Question, Refutation, StepId, Subject};
use qgt_engine::work::Work;

use super::verdicts::{Ending, Verdicts};
use crate::formats::tested::Tested;
use crate::run::Run;

/// The most open tests of one state.
const MOST_TESTS: usize = 200_000;
/// The work spent on a question before the tasks below would each repeat the work.
const SHARED_EFFORT: Work = Work::millis(200);

/// Questions that are solvable together or not at all, the largest last.
pub type Task = Vec<Question>;

/// Is called on a state whose open tests are all refuted, and may add a verdict on it to the ledger. Only the
/// engine can prove one, by listing the hints that cover the state's cuts.
pub type Cover<'a> = dyn FnMut(&Question) -> Result<(), Stop> + 'a;

/// A question, split by its first test.
pub struct OpenQuestion {
    /// Has no units, and a budget of at least 1 if there is a branch.
    pub question: Question,
    /// The tests that nothing ruled out, likeliest first.
    pub branches: Vec<Branch>,
}

/// One first test.
pub struct Branch {
    /// The test.
    pub tested: Tested,
    /// The mixed child, if it is split.
    pub deeper: Option<OpenQuestion>,
}

impl Branch {
    /// By outcome.
    fn children(&self, parent: &Question) -> [Question; 3] {
        Outcome::ALL
            .map(|outcome| Question { subject: self.tested.child(outcome), budget: parent.budget - 1 })
    }
}

/// Decides an open question if that is cheap.
pub fn try_briefly(run: &mut Run, verdicts: &mut Verdicts, question: &Question) -> Result<(), Stop> {
    if let (Some(state), None) = (question.subject.state(), verdicts.get(question)) {
        run.engine.attempt(&state.core(), question.budget, SHARED_EFFORT)?;
    }
    Ok(())
}

/// The open tasks that take the place of `tasks` when their last open questions are split as in `opened`.
/// They hold only open questions, so an empty one is solved.
pub fn open_tasks(tasks: &[Task], opened: &[OpenQuestion], verdicts: &mut Verdicts) -> Vec<Task> {
    let mut found = Vec::new();
    for task in tasks {
        if verdicts.refute(task) {
            continue;
        }
        let open = task.iter().filter(|question| verdicts.get(question).is_none());
        let open = open.map(Question::core).collect_vec();
        match opened.iter().find(|node| Some(&node.question) == open.last()) {
            Some(node) => found.extend(node.tasks(verdicts, &open[..open.len() - 1])),
            None => found.push(open),
        }
    }
    found.into_iter().unique().collect()
}

impl OpenQuestion {
    /// Lists the open tests, likeliest first. A question that needs no search has none.
    pub fn open(run: &mut Run, question: &Question) -> Result<OpenQuestion, Stop> {
        let question = question.core();
        let tests = run.engine.open_tests(&question, MOST_TESTS)?;
        let branch =
            |test| Branch { tested: Tested { subject: question.subject.clone(), test }, deeper: None };
        let branches = tests.into_iter().map(branch).collect();
        Ok(OpenQuestion { question, branches })
    }

    /// Splits the mixed children of open leaves, likeliest first, until about `wanted` more tasks exist.
    /// Returns whether it changed anything.
    pub fn deepen(
        &mut self,
        run: &mut Run,
        verdicts: &mut Verdicts,
        wanted: &mut usize,
    ) -> Result<bool, Stop> {
        let mut changed = false;
        for branch in &mut self.branches {
            let children = branch.children(&self.question);
            if *wanted == 0 || verdicts.ending(&children).is_some() {
                continue;
            } else if let Some(deeper) = &mut branch.deeper {
                changed |= deeper.deepen(run, verdicts, wanted)?;
                continue;
            }
            let [zero, mixed, two] = &children;
            for pure in [zero, two] {
                try_briefly(run, verdicts, pure)?;
            }
            if verdicts.ending(&children).is_some() {
                *wanted = wanted.saturating_add(1);
                changed = true;
            } else if verdicts.get(mixed).is_none() {
                match OpenQuestion::open(run, mixed) {
                    Err(Stop::TooLarge(_)) => {}
                    deeper => {
                        let deeper = branch.deeper.insert(deeper?);
                        *wanted = wanted.saturating_add(1).saturating_sub(deeper.branches.len());
                        changed = true;
                    }
                }
            }
        }
        Ok(changed)
    }

    /// The budget of the children of its deepest test.
    pub fn lowest_budget(&self) -> Budget {
        let deeper = self.branches.iter().filter_map(|branch| branch.deeper.as_ref());
        deeper.map(OpenQuestion::lowest_budget).min().unwrap_or(self.question.budget.saturating_sub(1))
    }

    /// The open tasks, each without its solved questions, and with pure children before the mixed one.
    fn tasks(&self, verdicts: &mut Verdicts, above: &[Question]) -> Vec<Task> {
        let mut tasks = Vec::new();
        for branch in &self.branches {
            let children = branch.children(&self.question);
            if verdicts.refute(&children) {
                continue;
            }
            let [zero, mixed, two] = children;
            let deeper = branch.deeper.as_ref().filter(|_| verdicts.get(&mixed).is_none());
            let mut task = above.to_vec();
            for child in [zero, two].into_iter().chain(deeper.is_none().then_some(mixed)) {
                if verdicts.get(&child).is_none() && !task.contains(&child.core()) {
                    task.push(child.core());
                }
            }
            match deeper {
                Some(deeper) => tasks.extend(deeper.tasks(verdicts, &task)),
                None => tasks.push(task),
            }
        }
        tasks
    }

    /// Adds to the ledger the verdicts that follow from those known, from the leaves up.
    pub fn settle(&self, verdicts: &mut Verdicts, cover: &mut Cover) -> Result<(), Stop> {
        if verdicts.get(&self.question).is_some() {
            return Ok(());
        }
        let budget = self.question.budget;
        let mut refuted: Vec<StepId> = Vec::new();
        for branch in &self.branches {
            let children = branch.children(&self.question);
            if let (Some(deeper), None) = (&branch.deeper, verdicts.ending(&children)) {
                deeper.settle(verdicts, cover)?;
            }
            match verdicts.ending(&children) {
                Some(Ending::Solved(solved)) => {
                    let subject = branch.tested.subject.clone();
                    let by = branch.tested.strategy([0, 1, 2].map(|outcome| solved[outcome].1.step));
                    verdicts.ledger().solved(subject, budget, by);
                    return Ok(());
                }
                // On a clique, only the refuted pure child closes the larger tests too, which have no branch.
                Some(Ending::Refuted(_, child)) => {
                    let pure = verdicts.get(&children[2]).filter(|pure| !pure.solvable);
                    refuted.push(pure.unwrap_or(child).step);
                }
                None => {}
            }
        }
        match &self.question.subject {
            _ if refuted.len() < self.branches.len() => {}
            Subject::Parts(_) => cover(&self.question)?,
            clique => _ = verdicts.ledger().refuted(clique.clone(), budget, Refutation::Induction(refuted)),
        }
        Ok(())
    }
}
