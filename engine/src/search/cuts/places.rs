//! Which lane of the board a new inequality takes.
//!
//! The inequality of a branch's LP serves that branch and its neighbours, and is dead weight later. So these
//! take turns in one block, the second, which every sieve reads. The other inequalities fill the blocks
//! around it in order.

use super::block::WIDTH;
use crate::tuning::{FRONT_BLOCKS, MOST_LANES};

/// The first lanes, which are never overwritten.
const LASTING_LANES: usize = FRONT_BLOCKS * WIDTH;

/// The lanes that have been given out.
#[derive(Default)]
pub struct Places {
    /// Whether the second block is set aside.
    has_branch_block: bool,
    /// The number of inequalities for the whole state so far.
    general: usize,
    /// The lane of the second block that was given out last.
    hand: usize,
    /// The lanes of the second block that serve the present branch, outermost first.
    pinned: Vec<usize>,
}

impl Places {
    /// No lane is given out yet.
    pub fn new(has_branch_block: bool) -> Places {
        Places { has_branch_block, ..Places::default() }
    }

    /// The place for an inequality that serves the whole state.
    pub fn for_state(&mut self) -> usize {
        let place = match self.general.checked_sub(MOST_LANES) {
            None => self.general,
            Some(past) => LASTING_LANES + past % (MOST_LANES - LASTING_LANES),
        };
        self.general += 1;
        if self.has_branch_block && place >= WIDTH { place + WIDTH } else { place }
    }

    /// The place for an inequality of the present branch, which it keeps until `unpin_from`.
    pub fn for_branch(&mut self) -> usize {
        if !self.has_branch_block {
            return self.for_state();
        }
        let lanes = (1..=WIDTH).map(|step| (self.hand + step) % WIDTH);
        self.hand =
            lanes.into_iter().find(|lane| !self.pinned.contains(lane)).expect("at most half are pinned");
        if self.pinned.len() < WIDTH / 2 {
            self.pinned.push(self.hand);
        }
        WIDTH + self.hand
    }

    /// The number of pinned lanes.
    pub fn pins(&self) -> usize {
        self.pinned.len()
    }

    /// Frees the lanes that were pinned since `pins` gave this number.
    pub fn unpin_from(&mut self, pins: usize) {
        self.pinned.truncate(pins);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pinned_lane_outlasts_any_number_of_inner_branches() {
        let mut places = Places::new(true);
        let outer = places.for_branch();
        for _ in 0..100 {
            let pins = places.pins();
            let inner = places.for_branch();
            assert!(inner != outer && inner / WIDTH == 1);
            places.unpin_from(pins);
        }
        assert!((0..3 * MOST_LANES).all(|_| places.for_state() / WIDTH != 1));
    }
}
