//! One thread's search of a state, in rounds of rising load and work.
//!
//! All threads walk the same tree. A thread puts off a child that another is inside, and joins it last.

use std::sync::Arc;

use super::assess::{HIGH_LEVEL, Open, Status, closest_look};
use super::enumeration::{Enumeration, Pass};
use super::facts::Node;
use super::lanes::Bound;
use super::schedule::Admission;
use super::shared::Shared;
use crate::control::Stop;
use crate::model::{Budget, State};
use crate::prices::{HULL_LEVEL, Learner};
use crate::proof::{Refutation, Strategy, Test, Verdict};

/// Why a search unwinds.
pub enum Halt {
    /// A state on the path has used up its work, or has been decided by another thread.
    OutOfWork,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

/// The work between two looks at the clock.
const POLL_INTERVAL: u64 = 200_000;

pub struct Worker<'a> {
    pub shared: &'a Shared,
    pub learner: &'a mut Learner,
    /// The states being searched, outermost first.
    path: Vec<Arc<Node>>,
    /// The work counter at which the innermost is given up.
    deadline: u64,
    next_poll: u64,
    /// Cuts judged since the last poll.
    pub cuts: u64,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared, learner: &'a mut Learner) -> Self {
        learner.furnish(&shared.prices);
        Worker { shared, learner, path: Vec::new(), deadline: u64::MAX, next_poll: 0, cuts: 0 }
    }

    pub fn poll(&mut self) -> Result<(), Halt> {
        let work = self.learner.work;
        if work >= self.next_poll {
            self.next_poll = work + POLL_INTERVAL;
            self.shared.control.progress.cuts.add(std::mem::take(&mut self.cuts));
            self.shared.check()?;
            if self.overtaken() {
                return Err(Halt::OutOfWork);
            }
        }
        if work > self.deadline { Err(Halt::OutOfWork) } else { Ok(()) }
    }

    fn overtaken(&self) -> bool {
        self.path.iter().any(|node| node.verdict.get().is_some())
    }

    /// Decides a state without units, or gives up after about `work`.
    pub fn solve(&mut self, state: &State, budget: Budget, work: u64) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.shared.barred(state, budget) {
            return Ok(Some(verdict));
        }
        let mut status = self.screen(state, budget);
        match self.search(state, budget, &mut status, work) {
            Err(Halt::Stopped(stop)) => Err(stop),
            _ => Ok(self.shared.conclude(state, budget, &status)),
        }
    }

    /// Works on an open state. Running out of `work` leaves it open and is no error.
    pub fn search(
        &mut self,
        state: &State,
        budget: Budget,
        status: &mut Status,
        work: u64,
    ) -> Result<(), Halt> {
        let Status::Open(Open { node, .. }) = status else { return Ok(()) };
        let (node, started, outer) = (node.clone(), self.learner.work, self.deadline);
        let deadline = outer.min(started.saturating_add(work));
        let tried = node.notes.lock().tried;
        if node.verdict.get().is_none() && deadline.saturating_sub(started) > tried + tried / 2 {
            let _visit = node.visit();
            self.path.push(node.clone());
            self.deadline = deadline;
            let ended = self.search_rounds(state, budget, status, &node);
            self.deadline = outer;
            self.path.pop();

            match ended {
                Ok(()) => return Ok(()),
                Err(Halt::OutOfWork) => {
                    let mut notes = node.notes.lock();
                    notes.tried = notes.tried.max(self.learner.work - started);
                    notes.spent += self.learner.work - started;
                    if self.overtaken() {
                        return Err(Halt::OutOfWork);
                    }
                }
                stopped => return stopped,
            }
        }
        if let Some(&verdict) = node.verdict.get() {
            *status = Status::Decided(verdict);
        }
        Ok(())
    }

    fn search_rounds(
        &mut self,
        state: &State,
        budget: Budget,
        status: &mut Status,
        node: &Node,
    ) -> Result<(), Halt> {
        if budget > HULL_LEVEL {
            let look = if budget > HIGH_LEVEL {
                (self.deadline.saturating_sub(self.learner.work) / 16).min(closest_look(budget))
            } else {
                0
            };
            self.assess(state, budget, status, look)?;
        }
        if !matches!(status, Status::Open(_)) {
            return Ok(());
        }
        self.shared.control.progress.states.add(1);
        let outside = match self.shared.pack(state, budget) {
            None => self.hand_over(state, budget, false)?,
            packed => packed,
        };
        if let Some(verdict) = outside {
            *status = Status::Decided(verdict);
            return Ok(());
        }
        let (started, spent) = (self.learner.work, node.notes.lock().spent);
        let mut cuts = Enumeration::new(self, state, budget);
        let verdict = loop {
            let admitted = node.notes.lock().admitted;
            let admission = Admission::after(admitted, budget, status.load());
            match cuts.pass(self, admission)? {
                Pass::Found(cut, children) => {
                    break self.shared.record_strategy(
                        state,
                        budget,
                        Strategy::Test { test: Test::Cut(cut), children },
                    );
                }
                Pass::Refuted(hints) => {
                    break self.shared.record_refutation(state, budget, Refutation::Cuts(hints));
                }
                // More work for the children is no use if this visit cannot give it.
                Pass::Unfinished
                    if admission.is_complete()
                        && admission.work_at(1.0) > self.deadline.saturating_sub(self.learner.work) =>
                {
                    return Err(Halt::OutOfWork);
                }
                Pass::Unfinished => {
                    let mut notes = node.notes.lock();
                    notes.admitted = notes.admitted.max(admission.load);
                }
            }
            self.learner.work += 1000;
            self.poll()?;
            self.assess(state, budget, status, (spent + self.learner.work - started) / 16)?;
            let Status::Open(open) = status else { return Ok(()) };
            cuts.add(&Bound::Split(open.best.clone()));
        };
        *status = Status::Decided(verdict);
        Ok(())
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.shared.control.progress.cuts.add(self.cuts);
    }
}
