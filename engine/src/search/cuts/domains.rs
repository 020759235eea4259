//! The options that one branch has left.

use std::ops::Range;

/// The options left for the parts not yet chosen, part after part, each part's in rising order.
#[derive(Clone, Default)]
pub struct Domains {
    /// The numbers of the options on the board.
    pub options: Vec<u32>,
    /// Where the options of each part end.
    pub ends: Vec<u32>,
}

impl Domains {
    /// Where the options of the open part at `position` are.
    pub fn range(&self, position: usize) -> Range<usize> {
        position.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[position] as usize
    }

    /// The options of the open part at `position`.
    pub fn of(&self, position: usize) -> &[u32] {
        &self.options[self.range(position)]
    }

    /// Becomes a copy of `other` in which the first part has only the options that pass.
    pub fn copy_filtered(&mut self, other: &Domains, passes: impl Fn(u32) -> bool) {
        let (first, later) = other.options.split_at(other.ends[0] as usize);
        self.options.clear();
        self.options.extend(first.iter().filter(|&&option| passes(option)));
        let dropped = (first.len() - self.options.len()) as u32;
        self.options.extend_from_slice(later);
        self.ends.clear();
        self.ends.extend(other.ends.iter().map(|end| end - dropped));
    }
}
