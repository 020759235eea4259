//! How promising each option of the next part is.

use fearless_simd::prelude::*;

use super::block::{Block, least};
use super::domains::Domains;
use crate::simd::{f32x16, i32x16, u16x32, vectorised};
use crate::tuning::SCORE_SQUARINGS;

#[inline(always)]
fn floats<S: Simd>(values: u16x32<S>) -> [f32x16<S>; 2] {
    let (low, high) = values.widen();
    [low.bitcast::<i32x16<S>>().to_float(), high.bitcast::<i32x16<S>>().to_float()]
}

vectorised! {
    /// Scores options by a soft maximum of the loads, with each later part midway between its least and its mean.
    pub fn score[simd](blocks: &[Block], chosen: &[u32], domains: &Domains, order: &mut [(f32, u32)]) {
        order.iter_mut().for_each(|(score, _)| *score = 0.0);
        for block in blocks {
            let mut sums = floats(block.sum(simd, chosen));
            for position in 1..domains.ends.len() {
                let options = domains.of(position);
                let [least] = least(simd, std::array::from_ref(block), options);
                let (least, mut total) = (floats(least), [f32x16::splat(simd, 0.0); 2]);
                for &option in options {
                    let values = floats(block.of(simd, option));
                    total = [total[0] + values[0], total[1] + values[1]];
                }
                for half in 0..2 {
                    sums[half] += (least[half] + total[half] * (options.len() as f32).recip()) * 0.5;
                }
            }
            let units = [
                f32x16::from_slice(simd, &block.units[..16]),
                f32x16::from_slice(simd, &block.units[16..]),
            ];
            for half in 0..2 {
                let bases = f32x16::from_slice(simd, &block.bases[16 * half..][..16]);
                sums[half] = sums[half].mul_add(units[half], bases);
            }
            for (score, option) in order.iter_mut() {
                let (values, mut powers) = (floats(block.of(simd, *option)), f32x16::splat(simd, 0.0));
                for half in 0..2 {
                    // The floor keeps the power clear of slow subnormal numbers.
                    let mut power = values[half].mul_add(units[half], sums[half]).max(0.1);
                    for _ in 0..SCORE_SQUARINGS {
                        power *= power;
                    }
                    powers += power;
                }
                *score += powers.reduce_sum();
            }
        }
    }
}
