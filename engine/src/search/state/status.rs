//! How far one thread has got with one state.

use std::sync::Arc;

use crate::model::{Budget, State};
use crate::prices::Function;
use crate::proof::{Refutation, Verdict, one_to_a_slot};
use crate::search::memory::known::OpenEntry;
use crate::search::memory::shared::Shared;

/// What is known of a state. `Fits` and `Priced` have no step yet: most are never cited.
pub enum Status {
    /// Stars that fit one to a slot.
    Fits,
    /// A step in the ledger decides it.
    Decided(Verdict),
    /// This function refutes it, in integers.
    Priced(Arc<Function>),
    /// It needs a search.
    Open(OpenState),
}

/// An undecided state.
pub struct OpenState {
    /// What all threads have noted about it.
    pub entry: Arc<OpenEntry>,
    /// The best lower bound on its load.
    pub load: f32,
    /// The function that prices it highest.
    pub best: Arc<Function>,
}

impl Status {
    /// Whether the state still needs a search.
    pub fn is_open(&self) -> bool {
        matches!(self, Status::Open(_))
    }

    /// The load of an open state, else 0.
    pub fn load(&self) -> f32 {
        if let Status::Open(open) = self { open.load } else { 0.0 }
    }

    /// The verdict that this status amounts to, with its step written.
    pub fn conclude(&self, shared: &Shared, state: &State, budget: Budget) -> Option<Verdict> {
        match self {
            Status::Fits => {
                let prove = || shared.write_strategy(state, budget, one_to_a_slot(state.parts()));
                Some(shared.known(budget).recall_or(state, prove))
            }
            Status::Decided(verdict) => Some(*verdict),
            Status::Priced(function) => {
                Some(shared.record_refutation(state, budget, Refutation::Price(function.id)))
            }
            Status::Open(_) => None,
        }
    }
}
