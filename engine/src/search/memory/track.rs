//! How far the rounds of an open state have got.

use crate::model::Outcome;
use crate::work::Work;

/// Where the cuts of a round come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// All cuts, from the enumeration or a solver.
    Complete,
    /// A few, from annealing.
    Annealing,
}

/// The record of some rounds over one source.
#[derive(Clone, Copy, Default)]
pub struct Track {
    /// With the pure children.
    pub pure: Side,
    /// With the mixed children.
    pub mixed: Side,
    /// All the work of those rounds.
    pub spent: Work,
}

/// The record of those rounds with one kind of child.
#[derive(Clone, Copy, Default)]
pub struct Side {
    /// The load up to which a round has been finished.
    pub admitted: f32,
    /// The work of searching such children.
    pub spent: Work,
}

impl Track {
    /// The side that has the children of this outcome.
    pub fn side(&mut self, outcome: Outcome) -> &mut Side {
        if outcome == Outcome::One { &mut self.mixed } else { &mut self.pure }
    }

    /// Adds the record of further rounds.
    pub fn add(&mut self, further: Track) {
        self.spent += further.spent;
        for (side, further) in [(&mut self.pure, further.pure), (&mut self.mixed, further.mixed)] {
            side.admitted = side.admitted.max(further.admitted);
            side.spent += further.spent;
        }
    }
}
