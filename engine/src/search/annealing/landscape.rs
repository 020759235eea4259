//! The prices of every piece that a cut of one state can leave, under a few functions at once.

use std::sync::Arc;

use crate::model::{Part, Pick};
use crate::prices::{CAPACITY, Function, Grid};
use crate::tuning::costs;
use crate::work::Work;

/// The number of functions: two vectors.
pub const FUNCTIONS: usize = 32;

/// A load under each function.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Loads(pub [f32; FUNCTIONS]);

/// A state, with a row of pieces a:b for each b that its parts can leave.
pub struct Landscape<'a> {
    /// The parts of the state.
    pub parts: &'a [Part],
    /// The level of the children.
    pub grid: &'a Grid,
    /// `starts[b]..starts[b + 1]` is row b of `pieces`.
    starts: Vec<usize>,
    pieces: Vec<Loads>,
    /// By lane.
    functions: Vec<Arc<Function>>,
    /// The lane that was overwritten last.
    hand: usize,
    /// The work done since the caller last took it.
    pub work: Work,
}

impl<'a> Landscape<'a> {
    /// Starts with the function of the mass, which is never overwritten.
    pub fn new(parts: &'a [Part], grid: &'a Grid, mass: &Arc<Function>) -> Self {
        let height = parts.iter().map(|part| part.m).max().unwrap_or(0).min(grid.height());
        let mut starts = vec![0];
        for b in 0..=height {
            let widest = parts.iter().filter(|part| part.m >= b).map(|part| part.n).max().unwrap_or(0);
            starts.push(starts[b as usize] + widest.min(grid.row_width(b)) as usize + 1);
        }
        let pieces = vec![Loads([0.0; FUNCTIONS]); starts[starts.len() - 1]];
        let mut landscape =
            Landscape { parts, grid, starts, pieces, functions: Vec::new(), hand: 0, work: Work::ZERO };
        landscape.add(mass);
        landscape
    }

    /// Gives a function a lane, in place of the oldest if need be. False if it has one already.
    pub fn add(&mut self, function: &Arc<Function>) -> bool {
        if self.functions.iter().any(|held| held.id == function.id) {
            return false;
        }
        let mut lane = self.functions.len();
        if lane < FUNCTIONS {
            self.functions.push(function.clone());
        } else {
            self.hand = self.hand % (FUNCTIONS - 1) + 1;
            lane = self.hand;
            self.functions[lane] = function.clone();
        }
        for (b, row) in (0..).zip(self.starts.windows(2)) {
            let prices = &function.table[self.grid.cell(0, b)..];
            for (loads, &price) in self.pieces[row[0]..row[1]].iter_mut().zip(prices) {
                loads.0[lane] = price as f32 / CAPACITY as f32;
            }
        }
        self.work += costs::singly(self.pieces.len());
        true
    }

    /// The highest load of these parts, none of which is barred.
    pub fn load(&self, parts: &[Part]) -> f32 {
        self.functions.iter().map(|function| function.load(self.grid, parts) as f32).fold(0.0, f32::max)
    }

    /// The loads of the piece a:b of an open option.
    #[inline(always)]
    pub fn piece(&self, Pick { a, b }: Pick) -> &Loads {
        &self.pieces[self.starts[b as usize] + a as usize]
    }
}
