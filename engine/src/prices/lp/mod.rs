//! Two solvers of small, growing LPs, behind one interface. Nothing here knows of prices.

mod master;
mod reference;
mod simplex;

pub use master::Master;

/// Which solver the LPs go to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LpBackend {
    /// A dense simplex that re-solves from its last basis.
    #[default]
    Native,
    /// `good_lp` with `microlp`, from scratch each time.
    GoodLp,
}

impl LpBackend {
    /// An empty LP.
    pub(crate) fn master(self) -> Box<dyn Master> {
        match self {
            LpBackend::Native => Box::<simplex::Simplex>::default(),
            LpBackend::GoodLp => Box::<reference::Reference>::default(),
        }
    }
}

/// A guard: after this many rounds of adding rows or columns, the bounds reached have to do.
pub const MOST_ROUNDS: usize = 200;
