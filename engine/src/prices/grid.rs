//! The parts that one level prices, and where each lives in a table.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, Ordering};

use super::LANES;
use crate::model::{Part, Pick};

/// A table has one row for each shore b, holding the pairs a:b for a = 0, 1, … in both orientations.
///
/// The layout is fixed when the grid is made. Later limits only shorten the part of a row that is read.
pub struct Grid {
    /// `starts[b]..starts[b + 1]` is row b. Row 0 is preceded by a vector of padding.
    starts: Vec<u32>,
    /// The largest a with a:b inside the reach and not barred. Never rises with b.
    widest: Vec<AtomicU32>,
}

impl Clone for Grid {
    fn clone(&self) -> Grid {
        let widest = (0..=self.height()).map(|b| self.widest(b).into()).collect();
        Grid { starts: self.starts.clone(), widest }
    }
}

impl Grid {
    /// The parts that fit in `reach` and hold none of `barred`.
    pub fn new(reach: Part, barred: impl IntoIterator<Item = Part>) -> Grid {
        let mut grid = Grid { starts: Vec::new(), widest: (0..=reach.m).map(|_| reach.n.into()).collect() };
        barred.into_iter().for_each(|part| grid.bar(part));
        grid.widest.retain(|widest| widest.load(Ordering::Relaxed) > 0);
        // Row 0 is only read beside another row, and no further than that one.
        grid.widest[0] = grid.widest(1).into();
        let mut start = LANES as u32;
        for b in 0..=grid.height() {
            grid.starts.push(start);
            start += grid.widest(b) + 1;
        }
        grid.starts.push(start);
        grid
    }

    /// Bars every part that `part` fits in. Its refutation must already be in the ledger.
    pub fn bar(&self, part: Part) {
        for (b, widest) in self.widest.iter().enumerate().skip(part.m as usize) {
            let other = if b >= part.n as usize { part.m } else { part.n };
            widest.fetch_min(other - 1, Ordering::Release);
        }
    }

    /// The largest a for which a:b is allowed, or 0.
    #[inline]
    pub fn widest(&self, b: u32) -> u32 {
        self.widest.get(b as usize).map_or(0, |widest| widest.load(Ordering::Acquire))
    }

    /// Whether a part is inside the reach and not barred.
    #[inline]
    pub fn allows(&self, part: Part) -> bool {
        part.n <= self.widest(part.m)
    }

    /// The last row.
    pub fn height(&self) -> u32 {
        self.widest.len() as u32 - 1
    }

    /// The length of a table: whole vectors, with one to spare after the last row.
    pub fn table_len(&self) -> usize {
        (self.starts[self.starts.len() - 1] as usize).next_multiple_of(LANES) + LANES
    }

    /// The index of a:b in a table.
    #[inline]
    pub fn cell(&self, a: u32, b: u32) -> usize {
        (self.starts[b as usize] + a) as usize
    }

    /// The index of a part in a table.
    #[inline]
    pub fn cell_of(&self, part: Part) -> usize {
        self.cell(part.n, part.m)
    }

    /// The largest a that row b has room for.
    pub fn row_width(&self, b: u32) -> u32 {
        self.starts[b as usize + 1] - self.starts[b as usize] - 1
    }

    /// Every part that has a cell.
    pub fn parts(&self) -> impl Iterator<Item = Part> + '_ {
        (1..=self.height()).flat_map(|m| (m..=self.row_width(m)).map(move |n| Part { n, m }))
    }

    /// The values of a for which no piece of the option a:b of `part` is barred.
    #[inline]
    pub fn open_range(&self, part: Part, b: u32) -> RangeInclusive<u32> {
        let widest = self.widest(b.max(part.m - b)).min(part.n);
        part.n - widest..=widest
    }

    /// The options of `part` with no barred piece, by rising b and then a.
    pub fn options(&self, part: Part) -> impl Iterator<Item = Pick> + '_ {
        (0..=part.m).flat_map(move |b| self.open_range(part, b).map(move |a| Pick { a, b }))
    }

    /// The cells of an open option's pieces: outcome 0, both of outcome 1, outcome 2.
    #[inline]
    pub fn piece_cells(&self, part: Part, Pick { a, b }: Pick) -> [u32; 4] {
        let (low, high) = (self.starts[b as usize], self.starts[(part.m - b) as usize]);
        [high + part.n - a, high + a, low + part.n - a, low + a]
    }
}
