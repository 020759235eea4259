//! The complete search. `docs/method.md` describes it.
//!
//! An [`Engine`] prepares the levels below a question and lets one `Worker` a thread loose on it. A worker
//! screens a state, enumerates its cuts on a `Board`, and judges each cut by solving its children.

mod assess;
mod board;
mod clique;
mod delegate;
mod dominance;
mod engine;
mod enumeration;
mod facts;
mod frontier;
mod handover;
mod judge;
mod lanes;
mod levels;
mod nogoods;
mod schedule;
mod shared;
mod sieve;
mod symmetry;
mod worker;

use std::sync::Arc;

pub use delegate::{Constraint, Delegate, Packer, Proposal, Subproblem};
pub use engine::Engine;

use crate::control::Stop;
use crate::model::Budget;
pub use crate::prices::LpBackend;
use crate::proof::{Conclusion, StepId};

/// The largest budget, shore and number of non-unit parts that are searched. Past them only mass,
/// majorization and the coordinatewise fit decide, and anything else is `Stop::TooLarge`.
pub const MAX_BUDGET: Budget = 12;
pub const MAX_SHORE: u32 = 4096;
pub const MAX_PARTS: usize = 1024;

#[derive(Clone, Default)]
pub struct Settings {
    /// 0 means every core.
    pub threads: usize,
    pub lp: LpBackend,
    /// Decides, in place of the native enumeration, the subproblems of budget up to its depth.
    pub delegate: Option<Arc<dyn Delegate>>,
    /// Tried on star forests that do not fit coordinatewise.
    pub packer: Option<Arc<dyn Packer>>,
}

/// The LP bound of a state.
pub struct Load {
    pub value: f64,
    /// A `no` step on the state, if the integer prices refute it.
    pub refutation: Option<StepId>,
}

/// What is proved about one cell: n(k,m) for `index` = m, or A(k) for `index` = k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub index: u32,
    /// The cell is at least this, by a `yes` step on exactly this size.
    pub lower: Option<(u32, StepId)>,
    /// The cell is at most this, by a `no` step on exactly one more.
    pub upper: Option<(u32, StepId)>,
}

/// A frontier or threshold, whole or as far as the run got.
pub struct Table {
    pub cells: Vec<Cell>,
    /// The first m with m:m refuted, if the range reached it.
    pub excluded_diagonal: Option<(u32, StepId)>,
    /// One table record if the table is whole, else a claim for each bound.
    pub conclusions: Vec<Conclusion>,
    pub stopped: Option<Stop>,
}

impl Table {
    fn new(
        cells: Vec<Cell>,
        excluded_diagonal: Option<(u32, StepId)>,
        stopped: Option<Stop>,
        whole: impl FnOnce(Vec<StepId>) -> Conclusion,
    ) -> Table {
        let bounds = cells.iter().flat_map(|cell| [cell.lower, cell.upper]).chain([excluded_diagonal]);
        let cites = bounds.flatten().map(|(_, step)| step);
        let conclusions = if stopped.is_none() {
            vec![whole(cites.collect())]
        } else {
            cites.map(Conclusion::Claim).collect()
        };
        Table { cells, excluded_diagonal, conclusions, stopped }
    }
}
