//! What each operation is charged, as an estimate of its nanoseconds.
//!
//! Fitted on: not recorded, neither the machine nor the states. Only the ratios matter much: they decide
//! how effort is divided between the LP and the enumeration.

use crate::model::Part;
use crate::work::Work;

fn nanos(count: usize) -> Work {
    Work::nanos(count as u64)
}

/// Looking a state up in the memo.
pub const MEMO_LOOKUP: Work = Work::nanos(200);

/// Computing the features of a state for the indexes of decided states.
pub const FEATURES: Work = Work::nanos(200);

/// Scanning an index of this many decided states.
pub fn index_scan(states: usize) -> Work {
    nanos(states / 32)
}

/// Pricing a state under every function of a cache.
pub fn pricing(parts: usize, functions: usize) -> Work {
    nanos(parts * functions / 16)
}

/// Sorting those prices, for a state of the search.
pub const RANKING: Work = Work::nanos(200);

/// Ending one round of a state's search and starting the next.
pub const ROUND: Work = Work::micros(1);

/// Listing the options of a part.
pub fn listing_options(part: Part) -> Work {
    Work::nanos(2 * part.mass())
}

/// Filling a lane from one function, or from a blend of several.
pub fn filling_lane(options: usize, is_blend: bool) -> Work {
    nanos(options * if is_blend { 10 } else { 3 })
}

/// Finding the least of so many vectors of values, for the sieve.
pub fn finding_minima(parts: usize, vectors: usize) -> Work {
    nanos(10 + 5 * parts + vectors / 2)
}

/// Comparing so many vectors of one part's values with their room.
pub fn sieving(vectors: usize) -> Work {
    nanos(10 + vectors)
}

/// Scoring and sorting the `sorted` options of one part, among `options` of all open parts.
pub fn ordering(options: usize, sorted: usize, blocks: usize) -> Work {
    nanos((2 * options + 4 * sorted) * blocks + 10 * sorted)
}

/// Trying one option against the nogoods.
pub fn choosing(nogoods: usize) -> Work {
    nanos(10 + nogoods / 32)
}

/// Handing the options that are left to the next depth.
pub fn copying_options(options: usize) -> Work {
    nanos(10 + options / 4)
}

/// Marking the options that go along with a new nogood.
pub fn adding_nogood(options: usize) -> Work {
    nanos(2 * options)
}

/// What judging a cut counts for in its branch, in place of the searches of its children.
pub const JUDGING: Work = Work::micros(3);

/// So many moves of annealing.
pub fn annealing(moves: usize) -> Work {
    nanos(50 * moves)
}

/// Finding one facet of the hull.
pub const HULL_FACET: Work = Work::micros(100);

/// Computing a `split` table of `cells` entries from tables of `lower_cells`.
pub fn split_table(cells: usize, lower_cells: usize) -> Work {
    nanos(cells * (200 + lower_cells / 4) / 32)
}

/// One run of the simplex.
pub fn optimising(multiply_adds: u64) -> Work {
    Work::nanos(500 + multiply_adds / 3)
}

/// Adding a row to an LP.
pub const LP_ROW: Work = Work::nanos(300);

/// Adding a column to an LP.
pub const LP_COLUMN: Work = Work::nanos(400);

/// Mixing tables with real weights.
pub fn mixing(tables: usize, cells: usize) -> Work {
    nanos(tables * cells / 16)
}

/// Finding the cheapest of all options of a part.
pub fn cheapest_of_all(part: Part) -> Work {
    Work::nanos(40 + part.mass() / 4)
}

/// Finding the cheapest of some listed options.
pub fn cheapest_of_listed(options: usize) -> Work {
    nanos(3 * options)
}
