//! The complete search.
#![allow(unused)]
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::control::{Control, Stop};
use crate::model::{Budget, Outcome, Part, Pick, State};
use crate::proof::{Conclusion, Ledger, StepId, Verdict};

/// The largest budget, shore and number of non-unit parts that are searched. Past them only mass,
/// majorization and the coordinatewise fit decide, and anything else is `Stop::TooLarge`.
pub const MAX_BUDGET: Budget = 12;
pub const MAX_SHORE: u32 = 4096;
pub const MAX_PARTS: usize = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LpBackend {
    #[default]
    Native,
    GoodLp,
}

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

/// Places several stars in one slot of N(k).
pub trait Packer: Send + Sync {
    /// A slot for each width, or `None` if none was found at small cost. The engine checks the answer.
    fn pack(&self, widths: &[u32], budget: Budget) -> Option<Vec<u64>>;
}

/// An outside solver for small subproblems. It is called from all threads, and from inside `judge`.
pub trait Delegate: Send + Sync {
    fn depth(&self) -> Budget;
    fn decide(&self, subproblem: &mut dyn Subproblem) -> Result<Proposal, Stop>;
}

pub enum Proposal {
    /// `judge` accepted a cut.
    Accepted,
    /// A whole strategy, which the delegate pushed to the ledger; the step solves the parts in the budget.
    Solved(StepId),
    /// No cut satisfies the constraints that the subproblem gave out. They become the hints of a `cuts` step.
    Exhausted,
    /// Unsolvable for the delegate's own reasons. The native search proves it again.
    Unsatisfiable,
}

/// One state without units, of mass at least 2, whose first test is to be chosen.
pub trait Subproblem {
    fn parts(&self) -> &[Part];
    fn budget(&self) -> Budget;
    fn ledger(&self) -> &Ledger;
    fn control(&self) -> &Control;
    /// Whether this is the state that the engine was asked about.
    fn is_root(&self) -> bool;
    /// For each part, its options with no barred piece, in rising order, with no symmetry broken.
    fn options(&self) -> &[Vec<Pick>];
    /// Mass on each child and, with `prices`, the price inequalities that suit this state best.
    fn initial_constraints(&mut self, prices: bool) -> Vec<Constraint>;
    /// Decides the children of a cut, given as an index into `options` for each part. `None` accepts it;
    /// otherwise the cut violates at least one of the returned constraints.
    fn judge(&mut self, cut: &[usize]) -> Result<Option<Vec<Constraint>>, Stop>;
}

/// Holds for every cut with three solvable children.
#[derive(Clone, Debug)]
pub enum Constraint {
    /// The chosen options' `values[part][option]` add up to at most `capacity`.
    AtMost { values: Vec<Vec<u32>>, capacity: u32 },
    /// Not every listed part takes one of its listed options.
    Nogood(Vec<(usize, Vec<usize>)>),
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

pub struct Engine {
    ledger: Arc<Ledger>,
    control: Arc<Control>,
}

impl Engine {
    /// Steps that are in the ledger, or that others push between calls, are used as lemmas.
    pub fn new(ledger: Arc<Ledger>, control: Arc<Control>, settings: Settings) -> Engine {
        Engine { ledger, control }
    }
    pub fn ledger(&self) -> &Arc<Ledger> {
        &self.ledger
    }
    pub fn control(&self) -> &Arc<Control> {
        &self.control
    }
    /// Replaces the control, so that each query of a batch can have its own deadline.
    pub fn set_control(&mut self, control: Arc<Control>) {
        self.control = control
    }
    /// The verdict's step is on exactly this state, in canonical order, and this budget.
    pub fn decide(&mut self, state: &State, budget: Budget) -> Result<Verdict, Stop> {
        Err(Stop::Interrupted)
    }
    /// Like `decide`, but gives up after about `effort` microseconds of deterministic work.
    pub fn attempt(&mut self, state: &State, budget: Budget, effort: u64) -> Result<Option<Verdict>, Stop> {
        Err(Stop::Interrupted)
    }
    pub fn decide_clique(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        Err(Stop::Interrupted)
    }
    /// `shores` ends at `u32::MAX` for a frontier that runs to the excluded diagonal.
    pub fn frontier(&mut self, budget: Budget, shores: RangeInclusive<u32>) -> Table {
        unimplemented!()
    }
    pub fn threshold(&mut self, budget: Budget) -> Table {
        unimplemented!()
    }
    pub fn load(&mut self, state: &State, budget: Budget) -> Result<Load, Stop> {
        Err(Stop::Interrupted)
    }
    /// The cuts of `state.core()`, up to symmetry and likeliest first, that limits, prices and known
    /// refutations leave open. Once each has a refuted child, or one has three solved children,
    /// `decide` needs no further search. More than `most` of them is `Stop::TooLarge`.
    pub fn open_cuts(&mut self, state: &State, budget: Budget, most: usize) -> Result<Vec<Vec<Pick>>, Stop> {
        Err(Stop::Interrupted)
    }
}
