//! One price function, and mixes of several.

use std::sync::Arc;

use super::{Grid, kernel};
use crate::model::stars::slot_runs;
use crate::model::{Budget, Part};
use crate::proof::{Mix, StepId};

/// What a function charges for a part, out of [`CAPACITY`].
pub type Price = i32;

/// The prices of a solvable state add up to at most this. No price is above it by more than one.
pub const CAPACITY: Price = 1 << 28;

/// What the weights of an inequality add up to.
pub const WEIGHT_TOTAL: u32 = 1 << 16;

/// A price for each part of one level.
///
/// No entry of `table` is above the price that the verifier computes from step `id`.
pub struct Function {
    /// The step that defines it.
    pub id: StepId,
    /// The prices, by cell of the level's grid.
    pub table: Box<[Price]>,
    /// For a `split` function, its two mixes over the grid one level down.
    pub halves: Option<Halves>,
}

/// The two tables from which a `split` function prices an option.
pub struct Halves {
    /// The price of a piece in either pure child.
    pub pure: Box<[Price]>,
    /// The price of a piece in the mixed child.
    pub mixed: Box<[Price]>,
    /// The weight of the mix behind `pure`.
    pub pure_weight: u32,
}

/// A mix whose functions are at hand.
#[derive(Clone, Default)]
pub struct Blend(pub Vec<(u32, Arc<Function>)>);

impl Blend {
    /// The mix as a step cites it.
    pub fn mix(&self) -> Mix {
        let mut mix: Mix = self.0.iter().map(|(weight, function)| (*weight, function.id)).collect();
        mix.sort_unstable_by_key(|&(_, id)| id);
        mix
    }

    /// The sum of its weights.
    pub fn weight(&self) -> u32 {
        self.0.iter().map(|&(weight, _)| weight).sum()
    }

    /// The value of the mix on every cell.
    pub fn table(&self, grid: &Grid) -> Box<[Price]> {
        let terms: Vec<_> = self.0.iter().map(|(weight, function)| (*weight, &*function.table)).collect();
        kernel::mix_exactly(&terms, grid.table_len())
    }
}

impl Halves {
    /// The tables of two blends over their grid.
    pub fn new(pure: &Blend, mixed: &Blend, grid: &Grid) -> Halves {
        Halves { pure: pure.table(grid), mixed: mixed.table(grid), pure_weight: pure.weight() }
    }

    /// The price of an option, from `Grid::piece_cells`.
    #[inline]
    pub fn option_price(&self, cells: [u32; 4]) -> Price {
        let [zero, one, other_one, two] = cells.map(|cell| cell as usize);
        (self.pure[zero] + self.mixed[one] + self.mixed[other_one] + self.pure[two]).min(CAPACITY + 1)
    }

    /// The price that the `split` of these halves gives a part.
    pub fn part_price(&self, grid: &Grid, part: Part) -> Price {
        let prices = grid.options(part).map(|pick| self.option_price(grid.piece_cells(part, pick)));
        prices.min().unwrap_or(CAPACITY + 1)
    }
}

impl Function {
    /// The function over `upper` that prices each part at its cheapest option under `halves`.
    pub fn split(id: StepId, halves: Halves, lower: &Grid, upper: &Grid) -> Function {
        Function { id, table: kernel::split(lower, &halves.pure, &halves.mixed, upper), halves: Some(halves) }
    }

    /// Counts the edges of each star past its first `threshold`, against the same count in N(level).
    pub fn stars(id: StepId, level: Budget, threshold: u32, grid: &Grid) -> Function {
        let excess = |width: u128| width.saturating_sub(threshold.into());
        let total: u128 = slot_runs(level).map(|(width, count)| count * excess(width)).sum();
        let price = |part: Part| CAPACITY as u128 * u128::from(part.m) * excess(part.n.into()) / total.max(1);
        Function::listed(
            id,
            grid.parts().map(|part| (part, u32::try_from(price(part)).unwrap_or(u32::MAX))),
            grid,
        )
    }

    /// A function with these prices. Unlisted parts cost nothing.
    pub fn listed(id: StepId, prices: impl IntoIterator<Item = (Part, u32)>, grid: &Grid) -> Function {
        let mut table = vec![0; grid.table_len()].into_boxed_slice();
        for (part, price) in prices {
            for (a, b) in [(part.n, part.m), (part.m, part.n)] {
                if b <= grid.height() && a <= grid.row_width(b) {
                    table[grid.cell(a, b)] = price.min(CAPACITY as u32 + 1) as Price;
                }
            }
        }
        Function { id, table, halves: None }
    }

    /// The total as a fraction of the capacity.
    pub fn load(&self, grid: &Grid, parts: &[Part]) -> f64 {
        self.total(grid, parts) as f64 / f64::from(CAPACITY)
    }

    /// The sum over parts that have cells.
    pub fn total(&self, grid: &Grid, parts: &[Part]) -> i64 {
        parts.iter().map(|&part| i64::from(self.table[grid.cell_of(part)])).sum()
    }
}
