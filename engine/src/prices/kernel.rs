//! The vectorised loops over tables: mixing, the min-plus recurrence, and the cheapest option.

use super::{CAPACITY, Grid, LANES, Price, WEIGHT_TOTAL, vectorised};
use crate::model::{Part, Pick};

/// Above every sum of two prices, and safe to add one such sum to.
const OUT_OF_RANGE: Price = 1 << 30;

#[inline(always)]
fn vector<T: Copy>(values: &[T], start: usize) -> [T; LANES] {
    *values[start..].first_chunk().expect("tables are padded by a vector")
}

vectorised! {
    /// The value of a mix on every cell, exactly as the certificate defines it.
    pub fn mix_exactly(terms: &[(u32, &[Price])], len: usize) -> Box<[Price]> {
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
    pub fn mix_roughly(terms: &[(f32, &[Price])], out: &mut [f32]) {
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
    /// For fixed m and b, the price of n:m is a min-plus convolution over a.
    pub fn split(lower: &Grid, pure: &[Price], mixed: &[Price], upper: &Grid) -> Box<[Price]> {
        let mut table = vec![0; upper.table_len()].into_boxed_slice();
        let room = lower.row_width(0) as usize + 1;
        let (mut taken, mut left) = (vec![0; room], vec![OUT_OF_RANGE; room + 3 * LANES]);
        let mut best = vec![0; upper.row_width(0) as usize + 1 + LANES];
        for m in (1..=upper.height()).take_while(|&m| upper.row_width(m) >= m) {
            let (first, last) = (m as usize, upper.row_width(m) as usize);
            best.fill(CAPACITY + 1);
            for b in 0..=m / 2 {
                let widest = (lower.widest(m - b) as usize).min(last);
                if 2 * widest < first {
                    continue;
                }
                let (low, high) = (lower.cell(0, b), lower.cell(0, m - b));
                add_rows(&mut taken[..=widest], &pure[low..], &mixed[high..]);
                add_rows(&mut left[LANES..=LANES + widest], &pure[high..], &mixed[low..]);
                left[LANES + widest + 1..][..LANES].fill(OUT_OF_RANGE);
                for n in (first..=last.min(2 * widest)).step_by(LANES) {
                    let (from, to) = (n.saturating_sub(widest), widest.min(n + LANES - 1));
                    let mut least = vector(&best, n);
                    for (a, &head) in (from..).zip(&taken[from..=to]) {
                        let tails = vector(&left, LANES + n - a);
                        least = std::array::from_fn(|lane| least[lane].min(head + tails[lane]));
                    }
                    best[n..n + LANES].copy_from_slice(&least);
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

#[inline(always)]
fn add_rows(out: &mut [Price], first: &[Price], second: &[Price]) {
    for ((sum, x), y) in out.iter_mut().zip(first).zip(second) {
        *sum = x + y;
    }
}

vectorised! {
    /// The open option of `part` with the least price, up to complementation.
    pub fn cheapest_option(grid: &Grid, pure: &[f32], mixed: &[f32], part: Part) -> Option<(f32, Pick)> {
        let mut least = [f32::INFINITY; LANES];
        let mut at = [0u32; LANES];
        for b in 0..=part.m / 2 {
            let (from, to) = grid.open_range(part, b).into_inner();
            if from > to {
                continue;
            }
            let (low, high) = (grid.cell(0, b), grid.cell(0, part.m - b));
            for a in (from..=to).step_by(LANES) {
                let (ahead, behind) = (a as usize, (part.n - a) as usize + 1);
                let (p2, m2) = (vector(pure, low + ahead), vector(mixed, high + ahead));
                let (p0, m0) = (vector(pure, high + behind - LANES), vector(mixed, low + behind - LANES));
                let left: [f32; LANES] = std::array::from_fn(|lane| p0[lane] + m0[lane]);
                for lane in 0..LANES {
                    let cost = p2[lane] + m2[lane] + left[LANES - 1 - lane];
                    let better = (cost < least[lane]) & (a + lane as u32 <= to);
                    least[lane] = if better { cost } else { least[lane] };
                    at[lane] = if better { (b << 16) + a + lane as u32 } else { at[lane] };
                }
            }
        }
        let lane = (1..LANES).fold(0, |best, lane| if least[lane] < least[best] { lane } else { best });
        least[lane].is_finite().then(|| (least[lane], Pick { a: at[lane] & 0xffff, b: at[lane] >> 16 }))
    }
}

vectorised! {
    /// `scores[i]` becomes the weighted sum of `row[i]` over the rows. Returns the best index of each lane.
    pub fn score_rows(rows: &[(f32, &[f32])], scores: &mut [f32]) -> [u32; LANES] {
        scores.fill(0.0);
        let (groups, rest) = rows.as_chunks::<4>();
        for &[(w0, r0), (w1, r1), (w2, r2), (w3, r3)] in groups {
            for ((((sum, &p0), &p1), &p2), &p3) in scores.iter_mut().zip(r0).zip(r1).zip(r2).zip(r3) {
                *sum += (w0 * p0 + w1 * p1) + (w2 * p2 + w3 * p3);
            }
        }
        for &(weight, row) in rest {
            for (sum, &price) in scores.iter_mut().zip(row) {
                *sum += weight * price;
            }
        }
        let (mut best, mut at) = ([0.0; LANES], [0u32; LANES]);
        for (index, chunk) in (0..).zip(scores.as_chunks::<LANES>().0) {
            at = std::array::from_fn(|lane| if chunk[lane] > best[lane] { index } else { at[lane] });
            best = std::array::from_fn(|lane| if chunk[lane] > best[lane] { chunk[lane] } else { best[lane] });
        }
        std::array::from_fn(|lane| at[lane] * LANES as u32 + lane as u32)
    }
}
