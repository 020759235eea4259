//! One run of simulated annealing over the cuts of a landscape.

use fastrand::Rng;
use fearless_simd::prelude::*;

use super::landscape::Landscape;
use crate::model::{Outcome, Part, Pick};
use crate::prices::{Grid, LANES};
use crate::search::boundary::{Margins, Spread, rough_ln};
use crate::simd::{f32x16, vectorised};
use crate::tuning::LOAD_STEP;

/// How long and how hot a run is.
#[derive(Clone, Copy)]
pub struct Cooling {
    /// The number of moves.
    pub moves: usize,
    /// The rise in score that the first move accepts with a chance of 1/e.
    pub heat: f32,
    /// The same for the last move.
    pub last_heat: f32,
}

/// What a cut leaves, by outcome.
#[derive(Clone, Copy)]
struct Children<S: Simd> {
    loads: [[f32x16<S>; 2]; 3],
    spreads: [Spread; 3],
}

impl<S: Simd> Children<S> {
    /// Adds the pieces of a pick, or with a `count` of −1 takes them away.
    #[inline(always)]
    fn add(&mut self, simd: S, landscape: &Landscape, part: Part, taken: Pick, count: i64) {
        let left = Pick { a: part.n - taken.a, b: part.m - taken.b };
        let pieces = [
            (Outcome::Zero, left),
            (Outcome::One, Pick { a: taken.a, b: left.b }),
            (Outcome::One, Pick { a: left.a, b: taken.b }),
            (Outcome::Two, taken),
        ];
        for (outcome, piece) in pieces {
            let (sums, loads) = (&mut self.loads[outcome as usize], &landscape.piece(piece).0);
            sums[0] = f32x16::from_slice(simd, &loads[..LANES]).mul_add(count as f32, sums[0]);
            sums[1] = f32x16::from_slice(simd, &loads[LANES..]).mul_add(count as f32, sums[1]);
            self.spreads[outcome as usize].add(i64::from(piece.a * piece.b), count);
        }
    }

    /// The highest load of a child, with its margin.
    #[inline(always)]
    fn weight(&self, outcome: Outcome, margins: &Margins) -> f32 {
        let [low, high] = self.loads[outcome as usize];
        low.max(high).reduce_max() + margins.of(outcome, self.spreads[outcome as usize])
    }

    /// A soft maximum of the weights, so that it also pays a little to lighten the lighter children.
    #[inline(always)]
    fn score(&self, margins: &Margins) -> f32 {
        let soft_max = |x: f32, y: f32| (x + y + ((x - y).powi(2) + (2.0 * LOAD_STEP).powi(2)).sqrt()) / 2.0;
        let pure = soft_max(self.weight(Outcome::Zero, margins), self.weight(Outcome::Two, margins));
        soft_max(pure, self.weight(Outcome::One, margins))
    }
}

vectorised! {
    /// Changes `cut`, whose picks are open, into the best one that the run meets.
    pub fn anneal[simd](
        landscape: &Landscape,
        margins: &Margins,
        cooling: Cooling,
        random: &mut Rng,
        cut: &mut [Pick],
    ) {
        let parts = landscape.parts;
        let mut children = Children { loads: [[f32x16::splat(simd, 0.0); 2]; 3], spreads: Default::default() };
        for (&part, &pick) in parts.iter().zip(&*cut) {
            children.add(simd, landscape, part, pick, 1);
        }
        let (mut present, mut score) = (cut.to_vec(), children.score(margins));
        let (mut best, mut heat) = (score, cooling.heat);
        let cooling_per_move = (cooling.last_heat / heat).powf(1.0 / cooling.moves as f32);
        for _ in 0..cooling.moves {
            heat *= cooling_per_move;
            // Most moves change two parts, so that one can make up for the other.
            let indices = [random.usize(..parts.len()), random.usize(..parts.len())];
            let count = if indices[0] == indices[1] || random.u8(..4) == 0 { 1 } else { 2 };
            let (mut moved, mut picks) = (children, indices.map(|index| present[index]));
            for (&index, pick) in indices.iter().zip(&mut picks).take(count) {
                moved.add(simd, landscape, parts[index], *pick, -1);
                *pick = neighbour(landscape.grid, parts[index], *pick, random);
                moved.add(simd, landscape, parts[index], *pick, 1);
            }
            let moved_score = moved.score(margins);
            if moved_score <= score || moved_score - score < -heat * rough_ln(random.f32()) {
                (children, score) = (moved, moved_score);
                indices.iter().zip(picks).take(count).for_each(|(&index, pick)| present[index] = pick);
                if score < best {
                    best = score;
                    cut.copy_from_slice(&present);
                }
            }
        }
    }
}

/// An open pick near this one, or now and then its complement, or any. It may be the same.
#[inline(always)]
fn neighbour(grid: &Grid, part: Part, pick: Pick, random: &mut Rng) -> Pick {
    // One vertex of the smaller shore weighs as much as several of the larger, but fine moves are needed too.
    let reach = 1 + (part.n / part.m).isqrt() as i32;
    let Pick { a, b } = match random.u8(..16) {
        0 => Pick { a: part.n - pick.a, b: part.m - pick.b },
        1 => Pick { a: random.u32(..=part.n), b: random.u32(..=part.m) },
        _ => Pick {
            a: pick.a.saturating_add_signed(random.i32(-reach..=reach)),
            b: pick.b.saturating_add_signed(random.i32(-1..=1)).min(part.m),
        },
    };
    let open = grid.open_range(part, b);
    if open.is_empty() { pick } else { Pick { a: a.clamp(*open.start(), *open.end()), b } }
}
