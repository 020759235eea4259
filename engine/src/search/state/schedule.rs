//! How much of the search each child gets.
//!
//! A state is searched in rounds. Each admits children of a little more load than the last, and multiplies
//! the work of those admitted before. Once every load is admitted, the search is complete.

use crate::model::{Budget, Outcome};
use crate::tuning;
use crate::work::Work;

/// Which children one pass over the cuts takes on, and with how much work.
#[derive(Clone, Copy)]
pub struct Admission {
    /// Children of higher load wait for a later pass. It keeps rising past 1, for the sake of the work.
    pub load: f32,
    /// The work for a child at that load, which grows for each `step` that its cut lies lower.
    work: Work,
    /// The rise of `load` from one round to the next.
    step: f32,
    /// Pure children count as this much heavier than they are.
    pure_margin: f32,
    /// Whether to enter a child that another thread is inside.
    pub join: bool,
}

impl Admission {
    /// Searches every child to the end.
    pub const ALL: Admission =
        Admission { load: 1.0, work: Work::UNLIMITED, step: 1.0, pure_margin: 0.0, join: true };

    /// Looks at every child and searches none.
    pub const SURVEY: Admission = Admission { work: Work::ZERO, ..Admission::ALL };

    /// The round after the one that admitted up to `admitted`, on a state of so many parts and this load.
    pub fn after(admitted: f32, parts: usize, budget: Budget, load: f32, pure_margin: f32) -> Admission {
        let rounds = if tuning::is_doomed(parts, budget, load) { 1 } else { tuning::rounds(budget) };
        // No cut has children lighter than the state itself, so the rounds start at its load.
        let step = ((1.0 - load) / f32::from(rounds)).max(tuning::LEAST_LOAD_STEP);
        let next = admitted.max(load + tuning::USUAL_PURE_SHARE * pure_margin) + step;
        Admission {
            load: if next < tuning::NEARLY_FULL_LOAD { next } else { next.max(1.0) },
            work: tuning::work_of_admitted_child(budget, rounds == 1),
            step,
            pure_margin,
            join: false,
        }
    }

    /// What a child of this outcome and load counts as.
    pub fn weigh(&self, outcome: Outcome, load: f32) -> f32 {
        if outcome == Outcome::One { load } else { load + self.pure_margin }
    }

    /// Whether every load is admitted.
    pub fn is_complete(&self) -> bool {
        self.load >= 1.0
    }

    /// Whether every load is admitted and searched, so that the pass may end in a refutation.
    pub fn is_refuting(&self) -> bool {
        self.is_complete() && self.work > Work::ZERO
    }

    /// The highest admitted load, unless every load is admitted.
    pub fn load_limit(&self) -> Option<f32> {
        (!self.is_complete()).then_some(self.load)
    }

    /// The work for each child of a cut whose heaviest child has this load.
    pub fn work_at(&self, load: f32) -> Work {
        let rounds_since_admitted = f64::from((self.load - load) / self.step);
        self.work.scaled(tuning::CHILD_WORK_GROWTH.powf(rounds_since_admitted))
    }
}
