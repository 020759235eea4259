//! How much of the search each child gets. The constants were tuned on boundary states of nine tests.
//!
//! A state is searched in rounds. Each admits children of a little more load than the last, and gives
//! three times the work to those admitted before. Once every load is admitted, the search is complete.

use crate::model::Budget;

/// Few states above this load are solvable, so their cuts are all admitted at once.
const DOOMED_LOAD: f32 = 0.968;

/// Which children one pass over the cuts takes on, and with how much work.
#[derive(Clone, Copy)]
pub struct Admission {
    /// Children of higher load wait for a later pass. It keeps rising past 1, for the sake of the work.
    pub load: f32,
    /// The work for a child at that load, which triples for each `step` that its cut lies lower.
    pub work: u64,
    step: f32,
    /// Whether to enter a child that another thread is inside.
    pub join: bool,
}

impl Admission {
    pub const ALL: Admission = Admission { load: 1.0, work: u64::MAX, step: 1.0, join: true };

    /// Looks at every child and searches none.
    pub const SURVEY: Admission = Admission { work: 0, ..Admission::ALL };

    /// The round after the one that admitted up to `admitted`, on a state of this load.
    pub fn after(admitted: f32, budget: Budget, load: f32) -> Admission {
        let rounds = match budget {
            _ if load > DOOMED_LOAD => 1.0,
            ..=5 => 1.0,
            6 => 6.0,
            _ => 16.0,
        };
        let step = ((1.0 - load) / rounds).max(0.002);
        let next = admitted.max(load) + step;
        let work = 4e6 * 4f64.powi(budget as i32 - 6) * if rounds == 1.0 { 10.0 } else { 1.0 };
        Admission {
            load: if next < 0.999 { next } else { next.max(1.0) },
            work: work as u64,
            step,
            join: false,
        }
    }

    pub fn is_complete(&self) -> bool {
        self.load >= 1.0
    }

    pub fn work_at(&self, load: f32) -> u64 {
        (self.work as f64 * 3f64.powf(f64::from((self.load - load) / self.step))) as u64
    }
}
