//! What a caller chooses about the search, and the sizes that it takes on.

use std::sync::Arc;

use super::delegate::{Delegate, Packer};
use crate::control::Stop;
use crate::model::{Budget, Part, State};
use crate::prices::LpBackend;
use crate::tuning::Parameters;

/// The largest budget that is searched. Past this limit or the two others only mass, majorization and
/// the coordinatewise fit decide, and anything else is `Stop::TooLarge`.
pub const MAX_SEARCHED_BUDGET: Budget = 12;

/// The largest shore that is searched.
pub const MAX_SEARCHED_SHORE: u32 = 4096;

/// The largest number of parts, units aside, that is searched.
pub const MAX_SEARCHED_PARTS: usize = 1024;

/// The choices that hold for the life of an engine.
#[derive(Clone, Default)]
pub struct Settings {
    /// The number of threads; 0 means every core.
    pub threads: usize,
    /// The solver of the LPs.
    pub lp: LpBackend,
    /// The switches and numbers of the heuristics.
    pub parameters: Parameters,
    /// Decides, in place of the native enumeration, the subproblems of budget up to its depth.
    pub delegate: Option<Arc<dyn Delegate>>,
    /// Tried on star forests that do not fit coordinatewise.
    pub packer: Option<Arc<dyn Packer>>,
}

impl Settings {
    /// The delegate, if there is one and states of this budget are within its depth.
    pub(super) fn delegate_for(&self, budget: Budget) -> Option<&dyn Delegate> {
        self.delegate.as_deref().filter(|delegate| budget <= delegate.depth())
    }

    /// The delegate, if there is one and it gets every question of this budget.
    pub(super) fn forced_delegate_for(&self, budget: Budget) -> Option<Arc<dyn Delegate>> {
        self.delegate.clone().filter(|delegate| budget <= delegate.forced_depth())
    }
}

/// Whether one search may hand states to the delegate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delegation {
    /// States within the delegate's depth go to it.
    Allowed,
    /// The engine enumerates every state itself.
    NativeOnly,
}

/// Refuses a state that is too large to search, and names the limit that it passes.
pub fn check_searchable(state: &State, budget: Budget) -> Result<(), Stop> {
    let parts = state.parts().iter().filter(|&&part| part != Part::UNIT).count();
    let sizes = [
        ("a budget", budget, MAX_SEARCHED_BUDGET),
        ("a shore", state.reach().n, MAX_SEARCHED_SHORE),
        ("a number of parts", parts as u32, MAX_SEARCHED_PARTS as u32),
    ];
    match sizes.into_iter().find(|&(_, size, most)| size > most) {
        Some((what, size, most)) => {
            Err(Stop::TooLarge(format!("this needs a search with {what} of {size}; the limit is {most}")))
        }
        None => Ok(()),
    }
}
