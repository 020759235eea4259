//! Inequalities rescaled to 16 bits, so that the search can add up 32 of them at once.

use multiversion::multiversion;

use crate::prices::lanes::Lanes;

/// A choice's *share* in an inequality is its excess, rescaled and rounded down so that shares add up to
/// more than `SLACK` only on a cut that exceeds C. A *block* lists the shares of each choice, run after
/// run, in `BLOCK` inequalities.
pub type Shares = Lanes<u16, BLOCK>;
/// The number of inequalities in a block.
pub const BLOCK: usize = 32;
/// What the shares of a cut may add up to in one inequality.
pub const SLACK: u16 = u16::MAX - 1;

/// Writes the shares of one inequality into a lane of a block. Overwrites `excesses`.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn fill_lane(block: &mut [Shares], lane: usize, excesses: &mut [u32], slack: u32) {
    // A share is at most excess · (SLACK+1) / (slack+1). The cap keeps the product below 2^49, and an excess
    // that reaches it still gets the largest share.
    let scale = ((u64::from(SLACK) + 1) << 32) / (u64::from(slack) + 1);
    let cap = 2 * (slack + 1);
    for excess in &mut *excesses {
        *excess = (((scale * u64::from(cap.min(*excess))) >> 32) as u32).min(u16::MAX.into());
    }
    for (shares, &share) in block.iter_mut().zip(&*excesses) {
        shares.0[lane] = share as u16;
    }
}

/// Exchanges the places of two inequalities. Inequality i is lane i % `BLOCK` of block i / `BLOCK`.
pub fn swap_inequalities(blocks: &mut [Vec<Shares>], i: usize, j: usize) {
    if let Ok([first, second]) = blocks.get_disjoint_mut([i / BLOCK, j / BLOCK]) {
        for (first, second) in first.iter_mut().zip(second) {
            std::mem::swap(&mut first.0[i % BLOCK], &mut second.0[j % BLOCK]);
        }
    } else {
        for shares in &mut blocks[i / BLOCK] {
            shares.0.swap(i % BLOCK, j % BLOCK);
        }
    }
}

#[cfg(test)]
mod tests;
