//! How a whole question is approached: limits, frontiers and cliques.
//!
//! Fitted on: not recorded, except where a constant says otherwise.

use crate::work::Work;

/// The work for sharpening a level is divided among its open shores, but never among fewer than this.
pub const LEAST_SHARPENED_SHORES: usize = 4;

/// Each attempt at a state or a frontier gets this many times the work of the last.
pub const ATTEMPT_GROWTH: u64 = 3;

/// The work for the limits below a state whose load is the question.
pub const LOAD_LIMIT_WORK: Work = Work::seconds(2);

/// The work for the limits below a state whose open cuts are listed.
pub const OPEN_CUTS_LIMIT_WORK: Work = Work::seconds(8);

/// The work for the LP of a state whose open cuts are listed.
pub const OPEN_CUTS_LP_WORK: Work = Work::millis(250);

/// The work for the LP of a question that goes to an outside solver whole.
pub const DELEGATED_ROOT_LP_WORK: Work = Work::millis(10);

/// The work for each size in the first sweep over a frontier.
pub const FIRST_FRONTIER_WORK: Work = Work::seconds(1);

/// Above the level of exact limits, the cells of a frontier up to each of these shores have a turn before any wider one.
/// Fitted on: twelve tests, where the first four cells take a fraction of a second, and the fifth far longer.
pub const THIN_SHORES: [u32; 2] = [4, 8];

/// Before a sweep over a frontier, the limits below it get one part in this many of each cell's work.
pub const CELL_WORK_PER_LIMIT_WORK: u64 = 4;

/// A part of lower load is all but sure to be solvable, so limits do not look into it.
pub const SAFE_LOAD: f32 = 0.88;

/// A frontier that may leave gaps takes a wider part than it needs, if that has at most this load.
/// Fitted on: the ten-test frontier within 5%.
pub const EASY_LOAD: f32 = 0.93;

/// The load at which a sweep first looks for the boundary.
/// Fitted on: wide parts in 7 to 10 tests, whose solvability ends near this load.
pub const TYPICAL_BOUNDARY: f32 = 0.965;

/// A sweep's running mean of the boundary load remembers about this many parts.
pub const BOUNDARY_MEMORY: f32 = 3.0;

/// The items that the guessed first test of a clique takes: 7/12 of them.
///
/// The more a test takes past half, the lighter its mixed child, so the best test takes as many as one
/// test fewer can solve. For the largest solvable clique that is the share A(k−1)/A(k). Each test triples
/// the pairs that can be told apart, so the share is near 1/√3 = 0.577, and 7/12 is 0.583.
///
/// Fitted on: not recorded, but 7/12 is exactly A(9)/A(10) = 112/192. So the guess for K192 takes the
/// best possible 112 items at once, and the time for K192 is a best case. A wrong guess costs only time,
/// and thresholds do not use the guess.
pub fn guessed_clique_test(items: u32) -> u32 {
    (u64::from(items) * 7 / 12) as u32
}

/// The work for the mixed child of that guess.
pub const CLIQUE_GUESS_WORK: Work = Work::millis(250);

/// The work for each mixed child of a clique while they are dealt out to the threads.
pub const DEALT_MIXED_CHILD_WORK: Work = Work::seconds(1);
