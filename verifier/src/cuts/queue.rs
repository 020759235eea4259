//! The order in which the walk takes the blocks: those that ended a branch most recently go first.
//!
//! An inequality tends to serve neighbouring branches, and the inequalities of neighbouring branches tend to share
//! a block. Any blocks in any order drop only covered cuts, so long as the first block keeps its place.

use super::narrow::{Open, narrow, raise_floor};
use super::shares::Shares;
use crate::rejection::{Checked, Stop};

/// All the blocks of a step.
pub struct Queue<'a> {
    /// The first never moves, since the floor of each [`Open`] refers to it.
    blocks: Vec<&'a [Shares]>,
    /// How many times a block has been taken.
    work: u64,
}

impl<'a> Queue<'a> {
    /// Starts in the order given. There is at least one block.
    pub fn new(blocks: &'a [Vec<Shares>]) -> Self {
        Self { blocks: blocks.iter().map(Vec::as_slice).collect(), work: 0 }
    }

    /// The number of blocks.
    pub fn len(&self) -> usize {
        self.blocks.len()
    }

    /// How many times a block has been taken. This is the walk's measure of time.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Narrows a branch with up to `count` blocks from the front. Returns whether any cut is left.
    #[inline(always)]
    pub fn narrow(&mut self, open: &mut [Open], cut: &[u32], count: usize, stop: Stop) -> Checked<bool> {
        let front = &self.blocks[..count.min(self.len())];
        let ended_at = narrow(open, cut, front, stop)?;
        self.work += ended_at.map_or(front.len(), |at| at + 1) as u64;
        if let Some(at @ 2..) = ended_at {
            self.blocks[1..=at].rotate_right(1);
        }
        Ok(ended_at.is_none())
    }

    /// Lets the next narrowing profit from choices that a run has lost in some other way.
    pub fn refresh(&self, run: &mut Open) {
        raise_floor(run, self.blocks[0]);
    }
}
