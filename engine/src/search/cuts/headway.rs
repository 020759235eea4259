//! What the walks through one state's cuts leave to each other.
//!
//! A state of many parts is visited several times, with rising work and by several threads. So its cuts are
//! divided into *branches*, by their first two options. A walk skips the branches that an earlier one has closed,
//! and at first also those that another thread is in.

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use crate::model::Pick;
use crate::proof::Hint;

/// The first two options of some cuts.
pub type Branch = [Pick; 2];

/// What all walks through one state have reached.
#[derive(Default)]
pub struct Headway(Mutex<Reached>);

#[derive(Default)]
struct Reached {
    /// `hints` cover every cut of these.
    closed: FxHashSet<Branch>,
    /// The branches that walks under way have entered.
    taken: FxHashSet<Branch>,
    /// In the order found, since the first drop the most.
    hints: Vec<Hint>,
    listed: FxHashSet<Hint>,
}

/// One enumeration's dealings with the headway.
pub struct Share<'a> {
    headway: &'a Headway,
    /// False once a pass has ended with branches left to others: there is nothing else to do then.
    gives_way: bool,
    /// In the present pass: the branches entered, closed, and left to others.
    entered: Vec<Branch>,
    closed: Vec<Branch>,
    left: Vec<Branch>,
}

impl<'a> Share<'a> {
    /// Nothing is entered yet.
    pub fn new(headway: &'a Headway) -> Self {
        Share { headway, gives_way: true, entered: Vec::new(), closed: Vec::new(), left: Vec::new() }
    }

    /// Whether this walk is to go through a branch.
    pub fn enter(&mut self, branch: Branch) -> bool {
        let mut reached = self.headway.0.lock();
        if reached.closed.contains(&branch) {
            false
        } else if reached.taken.insert(branch) {
            self.entered.push(branch);
            true
        } else if self.gives_way {
            self.left.push(branch);
            false
        } else {
            true
        }
    }

    /// Notes that every cut of a branch is covered by the hints of this pass.
    pub fn close(&mut self, branch: Branch) {
        self.closed.push(branch);
    }

    /// Ends a pass, which had these hints. Returns whether every branch that it skipped is closed.
    pub fn end_pass(&mut self, hints: impl Iterator<Item = Hint>) -> bool {
        let reached = &mut *self.headway.0.lock();
        self.entered.drain(..).for_each(|branch| _ = reached.taken.remove(&branch));
        reached.closed.extend(self.closed.drain(..));
        reached.hints.extend(hints.filter(|hint| reached.listed.insert(hint.clone())));
        let is_whole = self.left.drain(..).all(|branch| reached.closed.contains(&branch));
        self.gives_way &= is_whole;
        is_whole
    }

    /// The hints of all passes that have ended.
    pub fn hints(&self) -> Vec<Hint> {
        self.headway.0.lock().hints.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::StepId;

    #[test]
    fn a_branch_that_was_left_to_a_walk_that_gave_up_is_entered_again() {
        let [first, second] = [0, 1].map(|a| [Pick { a, b: 0 }; 2]);
        let hint = |id| [Hint::Refuted(StepId(id))].into_iter();
        let headway = Headway::default();
        let (mut one, mut other) = (Share::new(&headway), Share::new(&headway));
        assert!(one.enter(first) && !other.enter(first) && other.enter(second));
        other.close(second);
        assert!(!other.end_pass(hint(2)));
        assert!(!one.enter(second));
        assert!(one.end_pass(hint(1)));
        assert!(other.enter(first) && !other.enter(second));
        assert_eq!(other.hints(), hint(2).chain(hint(1)).collect::<Vec<_>>());
    }
}
