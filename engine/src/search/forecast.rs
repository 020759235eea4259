//! Guesses at how far one test more reaches. They choose what is asked, and bear on no verdict.

use crate::model::stars::slot_widths;
use crate::model::{Budget, Part};
use crate::tuning::{NARROW_GROWTH, SHORE_GROWTH};

/// The factor by which so many more tests let a clique grow, or both shores of a part.
pub fn growth(tests: Budget) -> f32 {
    SHORE_GROWTH.powi(tests as i32)
}

/// The threshold that follows two known ones, if it grows as they did.
pub fn next_threshold(before: u32, last: u32) -> u64 {
    u64::from(last).pow(2) / u64::from(before)
}

/// The cells n:m of one level, for m = 1, 2, …
#[derive(Clone, Debug, Default)]
pub struct Frontier(pub Vec<Part>);

impl Frontier {
    /// The largest shore that goes with a shore of `other` items, or 0.
    pub fn width(&self, other: u32) -> u32 {
        match self.0.get(other as usize - 1) {
            Some(cell) => cell.n,
            None => self.0.partition_point(|cell| cell.n >= other) as u32,
        }
    }

    /// The forecast for `level` from this frontier, one level below: the narrow shore grows by a fixed
    /// factor, and the wide one by `growth`. It respects majorization and holds none of the `failed` parts.
    pub fn next(&self, level: Budget, growth: f64, failed: &[Part]) -> Frontier {
        let mut edges = 0;
        let cells = (1..).zip(slot_widths(level)).map(|(m, slot): (u32, u128)| {
            edges += slot as u32;
            // Interpolate between two cells below. A cell is rounded down, by half an item on average.
            let before = (f64::from(m) / NARROW_GROWTH).max(1.0);
            let [left, right] = [0, 1].map(|offset| f64::from(self.width(before as u32 + offset)));
            let guess = growth * (left + before.fract() * (right - left) + 0.5);
            let ceilings = failed.iter().filter(|part| part.m <= m).map(|part| part.n - 1);
            Part { n: ceilings.fold(edges / m, u32::min).min(guess as u32), m }
        });
        Frontier(cells.take_while(|cell| cell.n >= cell.m).collect())
    }
}
