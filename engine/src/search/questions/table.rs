//! What the engine reports about a frontier or a threshold.

use crate::control::Stop;
use crate::proof::{Conclusion, StepId};

/// What is proved about one cell: n(k,m) or A(k).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The m of n(k,m), or the k of A(k).
    pub index: u32,
    /// The cell is at least this, by a `yes` step on exactly this size.
    pub lower: Option<(u32, StepId)>,
    /// The cell is at most this, by a `no` step on exactly one more.
    pub upper: Option<(u32, StepId)>,
}

/// A frontier or threshold, whole or as far as the run got.
pub struct ProvedCells {
    /// The cells, by rising index.
    pub cells: Vec<Cell>,
    /// The first m with m:m refuted, if the range reached it.
    pub excluded_diagonal: Option<(u32, StepId)>,
    /// One table record if the table is whole, else a claim for each bound.
    pub conclusions: Vec<Conclusion>,
    /// Why the run ended early.
    pub stopped: Option<Stop>,
}

impl ProvedCells {
    /// `whole` makes the record of a finished table from the steps of all its bounds.
    pub(super) fn new(
        cells: Vec<Cell>,
        excluded_diagonal: Option<(u32, StepId)>,
        stopped: Option<Stop>,
        whole: impl FnOnce(Vec<StepId>) -> Conclusion,
    ) -> ProvedCells {
        let mut table = ProvedCells::of_bounds(cells, excluded_diagonal, stopped);
        if table.stopped.is_none() {
            table.conclusions = vec![whole(table.steps().collect())];
        }
        table
    }

    /// A table that claims each of its bounds.
    pub(super) fn of_bounds(
        cells: Vec<Cell>,
        excluded_diagonal: Option<(u32, StepId)>,
        stopped: Option<Stop>,
    ) -> ProvedCells {
        let mut table = ProvedCells { cells, excluded_diagonal, conclusions: Vec::new(), stopped };
        table.conclusions = table.steps().map(Conclusion::Claim).collect();
        table
    }

    /// The step of each bound.
    pub fn steps(&self) -> impl Iterator<Item = StepId> {
        let bounds =
            self.cells.iter().flat_map(|cell| [cell.lower, cell.upper]).chain([self.excluded_diagonal]);
        bounds.flatten().map(|(_, step)| step)
    }
}
