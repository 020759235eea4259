//! Listing every good first test of a solvable state.
//!
//! This is the pass that refutes a state, except that it notes a cut with three solved children and goes on.
//! So it ends with the good cuts, and with hints that cover all the others.

use std::sync::Arc;

use parking_lot::Mutex;

use super::states::StateSearch;
use crate::control::{Halt, Stop};
use crate::model::{Budget, Pick, State};
use crate::prices::Learner;
use crate::proof::{GoodTests, StepId, Test, Verdict};
use crate::search::cuts::{Enumeration, Judge, Judgement, Pass};
use crate::search::memory::known::OpenEntry;
use crate::search::settings::{Delegation, MAX_SEARCHED_PARTS, check_searchable};
use crate::search::state::assess::assess_afresh;
use crate::search::state::judge::ChildJudge;
use crate::search::state::schedule::Admission;
use crate::search::state::worker::Worker;
use crate::work::Work;

/// The good first tests of a state, or `None` if they fall into more than `most` classes.
/// Requires a part, a test, and that `solved` solves the state.
pub fn good_tests(
    search: &mut StateSearch,
    state: &State,
    budget: Budget,
    solved: Verdict,
    most: usize,
) -> Result<Option<GoodTests>, Stop> {
    check_searchable(state, budget)?;
    let parts = state.parts().len();
    if parts > MAX_SEARCHED_PARTS {
        return Err(Stop::TooLarge(format!(
            "this needs the cuts of {parts} parts, units included; the limit is {MAX_SEARCHED_PARTS}"
        )));
    }
    // The entry is no state's own. Its verdict only tells the other threads that one has finished.
    let (entry, listed) = (Arc::<OpenEntry>::default(), Mutex::new(None));
    search.alternate(state, budget, Work::UNLIMITED, Delegation::Allowed, |worker, work| {
        let Worker { shared, learner, pacer, .. } = worker;
        assess_afresh(shared, learner, pacer, state, budget, work / shared.parameters().small_share)?;
        worker.pacer.enter(entry.clone(), worker.learner.work, work);
        let ended = walk(worker, state, budget, most);
        worker.pacer.leave();
        match ended {
            Ok(found) => {
                *listed.lock() = found;
                Ok(Some(*entry.verdict.get_or_init(|| solved)))
            }
            Err(Halt::OutOfWork) => Ok(None),
            Err(Halt::Stopped(stop)) => Err(stop),
        }
    })?;
    Ok(listed.into_inner())
}

/// One pass over the cuts. `None` if more than `most` are good.
fn walk(worker: &mut Worker, state: &State, budget: Budget, most: usize) -> Result<Option<GoodTests>, Halt> {
    let shared = worker.shared;
    let mut cuts = Enumeration::new(&shared.prices, &shared.control.progress, worker.learner, state, budget);
    let mut admission = Admission::ALL;
    admission.join = false;
    let mut lister =
        Lister { children: ChildJudge::new(worker, state, budget, admission), good: vec![], most };
    let ended = cuts.pass(&mut lister, None);
    let mut good = lister.good;
    match ended {
        Ok(Pass::Refuted(hints)) => {
            good.sort_unstable();
            let leaders = good.into_iter().map(|(cut, children)| (Test::Cut(cut), children)).collect();
            Ok(Some(GoodTests { budget, subject: state.clone().into(), leaders, hints }))
        }
        Ok(Pass::Found(..)) => Ok(None),
        Ok(Pass::Unfinished) => Err(Halt::OutOfWork),
        Err(halt) => Err(halt),
    }
}

/// Keeps the first `most` good cuts. The next one ends the pass.
struct Lister<'a, 'w> {
    children: ChildJudge<'a, 'w>,
    good: Vec<(Vec<Pick>, [StepId; 3])>,
    most: usize,
}

impl Judge for Lister<'_, '_> {
    fn learner(&mut self) -> &mut Learner {
        self.children.learner()
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.children.poll()
    }

    fn judge(&mut self, cut: &[Pick], must_join: bool) -> Result<Judgement, Halt> {
        match self.children.judge(cut, must_join)? {
            Judgement::Solved(children) if self.good.len() < self.most => {
                self.good.push((cut.to_vec(), children));
                Ok(Judgement::Listed)
            }
            // A child gets all the work that the pass has left, so the pass cannot finish.
            Judgement::Undecided => Err(Halt::OutOfWork),
            other => Ok(other),
        }
    }
}
