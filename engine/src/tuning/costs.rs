//! What each kind of operation is charged, as an estimate of its nanoseconds.
//!
//! Only the ratios matter much: they decide how effort is divided between the LP and the enumeration.

use crate::work::Work;

/// Whatever hashes, locks, allocates or sorts a few things: a look-up, a ranking, a row or a column of an LP.
pub const LOOKUP: Work = Work::nanos(300);

/// Handling so many options, or other things, one at a time.
pub fn singly(count: usize) -> Work {
    Work::nanos(3 * count as u64)
}

/// A loop over so many vectors.
pub fn vectors(count: usize) -> Work {
    Work::nanos(10 + count as u64)
}

/// A loop over so many numbers that are packed in vectors, sixteen to each.
pub fn packed(count: usize) -> Work {
    vectors(count / 16)
}

/// One move of annealing.
pub const MOVE: Work = Work::nanos(50);

/// Finding one facet of the hull.
pub const HULL_FACET: Work = Work::micros(100);

/// Computing a `split` table of `cells` entries from tables of `lower_cells`.
pub fn split_table(cells: usize, lower_cells: usize) -> Work {
    packed(cells * (100 + lower_cells / 8))
}

/// One run of the simplex.
pub fn optimising(multiply_adds: u64) -> Work {
    LOOKUP + Work::nanos(multiply_adds / 3)
}

/// A solver's `work`. It takes that much longer than the enumeration for the same cuts, and the work of a child is
/// fitted to the enumeration. Fitted on: `cut` at full depth on six tight states of six to nine tests. From 2 to 8
/// the time varies no more than it does by chance.
pub fn solving(work: Work) -> Work {
    work / 8
}
