//! When one thread gives a state up: its work is spent, another thread has decided it, or the run stops.

use std::sync::Arc;

use crate::control::Halt;
use crate::search::memory::known::OpenEntry;
use crate::search::memory::shared::Shared;
use crate::work::Work;

/// The work between two looks at the clock and at the other threads.
const POLL_INTERVAL: Work = Work::micros(200);

/// The states that a thread is inside, with their deadlines. Wherever a method takes `now`, that is the
/// thread's count of work so far.
pub struct Pacer<'a> {
    shared: &'a Shared,
    /// The states being searched, outermost first, each with the deadline that held outside it.
    path: Vec<(Arc<OpenEntry>, Work)>,
    /// The count of work at which the innermost state is given up.
    deadline: Work,
    next_poll: Work,
    /// Cuts judged and not yet added to the shared counter.
    cuts: u64,
}

impl<'a> Pacer<'a> {
    /// A pacer with no deadline.
    pub fn new(shared: &'a Shared) -> Self {
        Pacer { shared, path: Vec::new(), deadline: Work::UNLIMITED, next_poll: Work::ZERO, cuts: 0 }
    }

    /// Enters a state for at most `work`, and never past the deadline of an outer state.
    pub fn enter(&mut self, entry: Arc<OpenEntry>, now: Work, work: Work) {
        self.path.push((entry, self.deadline));
        self.deadline = self.deadline.min(now + work);
    }

    /// Leaves the innermost state.
    pub fn leave(&mut self) {
        let (_, outer_deadline) = self.path.pop().expect("a state was entered");
        self.deadline = outer_deadline;
    }

    /// The work left for the innermost state.
    pub fn remaining(&self, now: Work) -> Work {
        self.deadline - now
    }

    /// Whether another thread has decided a state that this one is inside.
    pub fn is_overtaken(&self) -> bool {
        self.path.iter().any(|(entry, _)| entry.verdict.get().is_some())
    }

    /// Counts one judged cut, for the progress display.
    pub fn count_cut(&mut self) {
        self.cuts += 1;
    }

    /// Fails if the search has to unwind. Most calls only compare `now` with two numbers.
    pub fn poll(&mut self, now: Work) -> Result<(), Halt> {
        if now >= self.next_poll {
            self.next_poll = now + POLL_INTERVAL;
            self.shared.control.progress.cuts.add(std::mem::take(&mut self.cuts));
            self.shared.check()?;
            if self.is_overtaken() {
                return Err(Halt::OutOfWork);
            }
        }
        if now > self.deadline { Err(Halt::OutOfWork) } else { Ok(()) }
    }
}

impl Drop for Pacer<'_> {
    fn drop(&mut self) {
        self.shared.control.progress.cuts.add(self.cuts);
    }
}
