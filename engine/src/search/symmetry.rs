//! One cut from each class under square swaps, permutations of equal parts and complementation
//! (the paper's Appendix A.2). Equal parts are adjacent.

use crate::model::{Part, Pick};

/// Whether the part at `index` may take `pick`, whatever the others take.
pub fn admits(parts: &[Part], index: usize, pick: Pick) -> bool {
    let part = parts[index];
    (part.n != part.m || pick.a >= pick.b) && (index > 0 || pick <= pick.complement(part))
}

/// Whether a later copy of the part that was chosen last may take `pick`.
pub fn may_follow(parts: &[Part], chosen: &[Pick], pick: Pick) -> bool {
    let last = chosen.len() - 1;
    chosen[last] <= pick && (parts[last] != parts[0] || chosen[0] <= pick.complement(parts[0]))
}

/// Whether a cut that passed the two tests above is at most its complement, once that is sorted again.
/// Sorting and complementing separately would lose classes.
pub fn leads_its_complement(parts: &[Part], cut: &[Pick]) -> bool {
    let mut start = 0;
    for run in parts.chunk_by(|x, y| x == y) {
        let picks = &cut[start..start + run.len()];
        let mut mirrored: smallvec::SmallVec<[Pick; 8]> =
            picks.iter().map(|pick| pick.complement(run[0])).collect();
        mirrored.sort_unstable();
        if *picks != *mirrored {
            return *picks < *mirrored;
        }
        start += run.len();
    }
    true
}
