//! The classes of symmetric cuts: the leader of each, and its size.
//!
//! Every cut here has one option, in range, for each part of the state.

use num_bigint::BigUint;

use crate::model::{Pick, Run, parts};

/// The leader of the class of a cut.
pub fn leader(runs: &[Run], cut: &[Pick]) -> Vec<Pick> {
    tidy(runs, cut.to_vec()).min(tidy(runs, complement(runs, cut)))
}

/// The number of cuts in the class of a leader.
pub fn size(runs: &[Run], leader: &[Pick]) -> BigUint {
    let is_its_own_complement = tidy(runs, complement(runs, leader)) == leader;
    arrangements(runs, leader) << u32::from(!is_its_own_complement)
}

fn complement(runs: &[Run], cut: &[Pick]) -> Vec<Pick> {
    parts(runs).zip(cut).map(|(part, &(a, b))| (part.n - a, part.m - b)).collect()
}

/// Writes a ≥ b on squares, and sorts each run.
fn tidy(runs: &[Run], mut cut: Vec<Pick>) -> Vec<Pick> {
    let mut rest = &mut cut[..];
    for &(part, repeats) in runs {
        let (run, later) = rest.split_at_mut(repeats as usize);
        if part.n == part.m {
            run.iter_mut().for_each(|pick| *pick = (pick.0.max(pick.1), pick.0.min(pick.1)));
        }
        run.sort_unstable();
        rest = later;
    }
    cut
}

/// The number of cuts that tidy to this one.
fn arrangements(runs: &[Run], mut tidy: &[Pick]) -> BigUint {
    let mut count = BigUint::from(1u32);
    for &(part, repeats) in runs {
        let (run, later) = tidy.split_at(repeats as usize);
        // After each option, the run's factor is the number of orders of its options so far. So each division is exact.
        let mut placed = 0u32;
        for equal in run.chunk_by(|x, y| x == y) {
            for (copies, (a, b)) in (1u32..).zip(equal) {
                placed += 1;
                count = (count * placed / copies) << u32::from(part.n == part.m && a != b);
            }
        }
        tidy = later;
    }
    count
}
