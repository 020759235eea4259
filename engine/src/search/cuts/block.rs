//! Thirty-two inequalities side by side, one to a lane of a vector.

use fearless_simd::prelude::*;

use crate::simd::u16x32;

/// The lanes of one block.
pub const WIDTH: usize = 32;

/// One value for each lane of a block, aligned for the widest vector.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [u16; WIDTH]);

/// A lane holds each option's excess over its part's cheapest, rounded down to a unit that puts the
/// whole slack in 15 bits. A rounded sum above the rounded limit is above the true limit.
pub struct Block {
    /// By option.
    pub values: Vec<Lanes>,
    /// A cut passes a lane if its values add up to less than this.
    pub ceilings: Lanes,
    /// A lane's load is its base plus its unit times the sum.
    pub bases: [f32; WIDTH],
    /// What 1 in a lane stands for, as a fraction of the capacity.
    pub units: [f32; WIDTH],
    /// The lanes that have dropped an option.
    pub blamed: u32,
    /// The board's count of lanes when this block last gained one.
    pub changed_at: usize,
}

impl Block {
    /// A block whose lanes every cut passes.
    pub fn new(options: usize) -> Block {
        Block {
            values: vec![Lanes([0; WIDTH]); options],
            ceilings: Lanes([1; WIDTH]),
            bases: [0.0; WIDTH],
            units: [0.0; WIDTH],
            blamed: 0,
            changed_at: 0,
        }
    }

    /// The values of one option.
    #[inline(always)]
    pub fn of<S: Simd>(&self, simd: S, option: u32) -> u16x32<S> {
        self.values[option as usize].load(simd)
    }

    /// The saturated sum of the values of some options.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, options: &[u32]) -> u16x32<S> {
        let mut sum = u16x32::splat(simd, 0);
        for &option in options {
            sum = sum.saturating_add(self.of(simd, option));
        }
        sum
    }
}

impl Lanes {
    /// The values as a vector.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u16x32<S> {
        u16x32::load_array_ref(simd, &self.0)
    }
}

/// The least values of some options, in each of `N` blocks.
#[inline(always)]
pub fn least<S: Simd, const N: usize>(simd: S, blocks: &[Block; N], options: &[u32]) -> [u16x32<S>; N] {
    let values = values_of(blocks);
    let mut least = [u16x32::splat(simd, u16::MAX); N];
    for &option in options {
        for index in 0..N {
            least[index] = least[index].min(values[index][option as usize].load(simd));
        }
    }
    least
}

/// The values of each block, in slices of one length, so that one bounds check serves them all.
#[inline(always)]
pub fn values_of<const N: usize>(blocks: &[Block; N]) -> [&[Lanes]; N] {
    std::array::from_fn(|index| &blocks[index].values[..blocks[0].values.len()])
}
