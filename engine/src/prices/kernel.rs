//! The vectorised loops over tables: mixing, the min-plus recurrence, and the cheapest option.

use super::{CAPACITY, Grid, LANES, Price, WEIGHT_TOTAL};
use crate::model::{Part, Pick};
use crate::simd::*;

/// Above every price, and safe to add to itself.
const OUT_OF_RANGE: Price = (1 << 30) - 1;

/// The most vectors that one pass of a convolution fills.
const MOST_VECTORS: usize = 4;

/// The entries `OUT_OF_RANGE` on each side of a row of a convolution.
const PADDING: usize = (MOST_VECTORS + 1) * LANES;

vectorised! {
    /// The value of a mix on every cell, exactly as the certificate defines it.
    pub fn mix_exactly[_simd](terms: &[(u32, &[Price])], len: usize) -> Box<[Price]> {
        let mut sums = vec![0u64; len];
        for &(weight, table) in terms {
            for (sum, &price) in sums.iter_mut().zip(table) {
                *sum += u64::from(weight) * u64::from(price as u32);
            }
        }
        sums.iter().map(|sum| (sum / u64::from(WEIGHT_TOTAL)) as Price).collect()
    }
}

vectorised! {
    /// A mix with real weights, for the LP. `out` has the tables' length.
    pub fn mix_roughly[_simd](terms: &[(f32, &[Price])], out: &mut [f32]) {
        out.fill(0.0);
        let (groups, rest) = terms.as_chunks::<4>();
        for &[(w0, t0), (w1, t1), (w2, t2), (w3, t3)] in groups {
            for ((((sum, &p0), &p1), &p2), &p3) in out.iter_mut().zip(t0).zip(t1).zip(t2).zip(t3) {
                *sum += (w0 * p0 as f32 + w1 * p1 as f32) + (w2 * p2 as f32 + w3 * p3 as f32);
            }
        }
        for &(weight, table) in rest {
            for (sum, &price) in out.iter_mut().zip(table) {
                *sum += weight * price as f32;
            }
        }
    }
}

vectorised! {
    /// The `split` recurrence: a table over `upper` from two tables over `lower`.
    ///
    /// For fixed m and b, the price of n:m is a min-plus convolution over a. `taken[a]` prices the
    /// pieces with the a vertices that the test takes, and `left[n - a]` those with the others. A pick and its
    /// complement cost the same, so b stops at m / 2.
    pub fn split[simd](lower: &Grid, pure: &[Price], mixed: &[Price], upper: &Grid) -> Box<[Price]> {
        let mut table = vec![0; upper.table_len()].into_boxed_slice();
        let room = lower.row_width(0) as usize + 1;
        let (mut taken, mut left) = (vec![OUT_OF_RANGE; room + 2 * PADDING], vec![OUT_OF_RANGE; room + 2 * PADDING]);
        let mut best = vec![0; upper.row_width(0) as usize + 1 + PADDING];
        for m in (1..=upper.height()).take_while(|&m| upper.row_width(m) >= m) {
            let (first, last) = (m as usize, upper.row_width(m) as usize);
            best[first..last + PADDING].fill(CAPACITY + 1);
            for b in 0..=m / 2 {
                let widest = (lower.widest(m - b) as usize).min(last);
                if 2 * widest < first {
                    continue;
                }
                let (low, high) = (lower.cell(0, b), lower.cell(0, m - b));
                for (row, own, other) in [(&mut taken, low, high), (&mut left, high, low)] {
                    add_rows(&mut row[PADDING..=PADDING + widest], &pure[own..], &mixed[other..]);
                    row[PADDING + widest + 1..][..PADDING - 1].fill(OUT_OF_RANGE);
                }
                let mut n = first;
                while n <= last.min(2 * widest) {
                    let (best, rows) = (&mut best[n..], [&taken[..], &left[..]]);
                    n += match (last.min(2 * widest) - n) / LANES {
                        0 => convolve::<S, 1>(simd, rows, widest, n, best),
                        1 | 2 => convolve::<S, 2>(simd, rows, widest, n, best),
                        _ => convolve::<S, MOST_VECTORS>(simd, rows, widest, n, best),
                    };
                }
            }
            table[upper.cell(m, m)..][..=last - first].copy_from_slice(&best[first..=last]);
            for n in m + 1..=upper.row_width(m).min(upper.height()) {
                table[upper.cell(m, n)] = best[n as usize];
            }
        }
        table
    }
}

/// Lowers `VECTORS` vectors of `best`, which starts at `n`, to the least `taken[a] + left[n - a]`. Both rows are
/// padded, and hold the indices up to `widest`. Returns the number of entries.
///
/// Vector v at a + v·LANES needs the same window of `left` as vector 0 at a, so one load serves them all.
#[inline(always)]
fn convolve<S: Simd, const VECTORS: usize>(
    simd: S,
    [taken, left]: [&[Price]; 2],
    widest: usize,
    n: usize,
    best: &mut [Price],
) -> usize {
    let mut least: [_; VECTORS] =
        std::array::from_fn(|v| i32x16::from_slice(simd, &best[v * LANES..][..LANES]));
    let spanned = (VECTORS - 1) * LANES;
    // The values of a for vector 0, plus the padding, at which some vector has a lane within both rows.
    let (from, to) =
        ((PADDING + n).saturating_sub(widest).max(PADDING - spanned), PADDING + widest.min(n + LANES - 1));
    let heads = taken[from..=to + spanned].windows(spanned + 1);
    let windows = left[2 * PADDING + n - to..2 * PADDING + n - from + LANES].windows(LANES).rev();
    for (heads, window) in heads.zip(windows) {
        let window = i32x16::from_slice(simd, window);
        for v in 0..VECTORS {
            least[v] = least[v].min(window + heads[v * LANES]);
        }
    }
    for v in 0..VECTORS {
        least[v].store_slice(&mut best[v * LANES..][..LANES]);
    }
    VECTORS * LANES
}

#[inline(always)]
fn add_rows(out: &mut [Price], first: &[Price], second: &[Price]) {
    for ((sum, x), y) in out.iter_mut().zip(first).zip(second) {
        *sum = x + y;
    }
}

vectorised! {
    /// The open option of `part` with the least price, up to complementation.
    ///
    /// One vector holds consecutive values of a. The pieces with n − a run backwards through their rows, so
    /// they are loaded from behind and reversed. `at` holds each lane's best pick as `b << 16 | a`.
    pub fn cheapest_option[simd](
        grid: &Grid,
        pure: &[f32],
        mixed: &[f32],
        part: Part,
    ) -> Option<(f32, Pick)> {
        let lanes = u32x16::from_fn(simd, |lane| lane as u32);
        let (mut least, mut at) = (f32x16::splat(simd, f32::INFINITY), lanes);
        for b in 0..=part.m / 2 {
            let (mut a, last) = grid.open_range(part, b).into_inner();
            while a <= last {
                let (low, high) = (grid.cell(0, b), grid.cell(0, part.m - b));
                let (ahead, behind) = (a as usize, (part.n - a) as usize + 1);
                let taken = load(simd, pure, low + ahead) + load(simd, mixed, high + ahead);
                let left = load(simd, pure, high + behind - LANES) + load(simd, mixed, low + behind - LANES);
                let cost = (lanes + a).simd_le(last).select(taken + left.reverse(), least);
                at = cost.simd_lt(least).select(lanes + (b << 16 | a), at);
                least = least.min(cost);
                a += LANES as u32;
            }
        }
        let cost = least.reduce_min();
        let at = at[least.simd_eq(cost).to_bitmask().trailing_zeros() as usize % LANES];
        cost.is_finite().then_some((cost, Pick { a: at & 0xffff, b: at >> 16 }))
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f32], start: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[start..start + LANES])
}

/// Rows that `best_sums` scans are a multiple of this long.
pub const STRIP: usize = 4 * LANES;

vectorised! {
    /// Sums the weighted rows. For each vector lane, the highest sum and its index.
    pub fn best_sums[simd](rows: &[(f32, &[f32])], len: usize) -> [(f32, usize); LANES] {
        let (mut best, mut at) = (f32x16::splat(simd, 0.0), u32x16::splat(simd, 0));
        for start in (0..len).step_by(STRIP) {
            let mut sums = [f32x16::splat(simd, 0.0); STRIP / LANES];
            for &(weight, row) in rows {
                let strip = &row[start..start + STRIP];
                for (index, sum) in sums.iter_mut().enumerate() {
                    *sum = load(simd, strip, index * LANES).mul_add(weight, *sum);
                }
            }
            for (index, sum) in sums.into_iter().enumerate() {
                at = sum.simd_gt(best).select(u32x16::splat(simd, (start + index * LANES) as u32), at);
                best = best.max(sum);
            }
        }
        let (best, at) = (best.to_array(), at.to_array());
        std::array::from_fn(|lane| (best[lane], at[lane] as usize + lane))
    }
}
