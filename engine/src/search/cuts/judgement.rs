//! What an enumeration asks of the search around it.

use std::sync::Arc;

use super::bound::Bound;
use crate::control::Halt;
use crate::model::{Outcome, Pick};
use crate::prices::{Function, Learner};
use crate::proof::StepId;

/// Decides the children of the cuts that an enumeration finds.
pub trait Judge {
    /// The thread's price functions and its count of work.
    fn learner(&mut self) -> &mut Learner;
    /// Fails if the enumeration has to unwind.
    fn poll(&mut self) -> Result<(), Halt>;
    /// Judges one cut. With `must_join` the answer is never `Busy`.
    fn judge(&mut self, cut: &[Pick], must_join: bool) -> Result<Judgement, Halt>;
}

/// What became of one cut.
pub enum Judgement {
    /// These steps solve its children, by outcome.
    Solved([StepId; 3]),
    /// The judge has noted the cut, which needs no hint, and the pass goes on.
    Listed,
    /// This function refutes that child.
    Priced(Outcome, Arc<Function>),
    /// The cut breaks an inequality of this bound.
    Breaks(Bound),
    /// That child holds this refuted state.
    Holds(Outcome, StepId),
    /// This function puts that child above the admitted load.
    Heavy(Outcome, Arc<Function>),
    /// Another thread is inside a child.
    Busy,
    /// A child has used up its work.
    Undecided,
}
