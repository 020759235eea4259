//! The cuts that a pass has met and not settled.

use crate::control::Halt;
use crate::model::Pick;

/// Cuts with a child that another thread was inside. They are judged again at the end of the pass.
#[derive(Default)]
pub struct Deferred<Cut>(Vec<Cut>);

impl<Cut> Deferred<Cut> {
    /// Puts a cut off until the next turn.
    pub fn push(&mut self, cut: Cut) {
        self.0.push(cut);
    }

    /// Takes out all cuts, if there are any, each with whether its judge must join the other thread. The
    /// first of each turn must, so the list shrinks; the rest may be put off again.
    pub fn take_turn(&mut self) -> Option<impl Iterator<Item = (Cut, bool)> + use<Cut>> {
        let cuts = std::mem::take(&mut self.0);
        (!cuts.is_empty()).then(|| cuts.into_iter().enumerate().map(|(index, cut)| (cut, index == 0)))
    }
}

/// What an enumeration has put off or left undecided.
#[derive(Default)]
pub struct Backlog {
    /// Each by the numbers of its options.
    pub deferred: Deferred<Vec<u32>>,
    /// If set, the admitted cuts that stay undecided are collected, up to this many.
    pub most_undecided: Option<usize>,
    /// The cuts that have been collected.
    pub undecided: Vec<Vec<Pick>>,
    /// Whether the present pass leaves a cut open.
    pub unfinished: bool,
    /// How often a cut has been put off or left undecided. A branch is closed if this has not risen in it.
    pub count: usize,
}

impl Backlog {
    /// Notes a cut with a child that another thread is inside.
    pub fn defer(&mut self, options: &[u32]) {
        self.count += 1;
        self.deferred.push(options.to_vec());
    }

    /// Notes a cut with a child that has used up its work. Fails if that makes too many to collect.
    pub fn leave_undecided(&mut self, cut: &[Pick]) -> Result<(), Halt> {
        self.count += 1;
        self.unfinished = true;
        let Some(most) = self.most_undecided else { return Ok(()) };
        self.undecided.push(cut.to_vec());
        if self.undecided.len() > most { Err(Halt::OutOfWork) } else { Ok(()) }
    }
}
