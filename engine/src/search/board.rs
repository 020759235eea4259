//! The options of one state and the inequalities on them, sixteen to a vector.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::lanes::Bound;
use super::symmetry;
use crate::model::{Part, Pick};
use crate::prices::{CAPACITY, Function, Grid, LANES, Price, vectorised};
use crate::proof::Hint;

type Vector = [Price; LANES];

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Vector);

/// Past this many lanes, new ones overwrite old ones that are not among the first.
const MOST_LANES: usize = 512;
const LASTING_LANES: usize = 64;

/// The options left for the parts not yet chosen, part after part.
#[derive(Clone, Default)]
pub struct Domains {
    pub options: Vec<u32>,
    pub ends: Vec<u32>,
}

impl Domains {
    pub fn range(&self, position: usize) -> Range<usize> {
        position.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[position] as usize
    }

    pub fn of(&self, position: usize) -> &[u32] {
        &self.options[self.range(position)]
    }
}

struct Block {
    /// By option.
    values: Vec<Aligned>,
    /// The bound that each lane belongs to.
    owners: [usize; LANES],
    /// The lanes that have dropped an option.
    blamed: u32,
}

pub struct Board {
    pub picks: Vec<Pick>,
    cells: Vec<[u32; 4]>,
    pub all: Domains,
    blocks: Vec<Block>,
    /// Each bound's hint, and whether the proof needs it, as far as overwritten lanes tell.
    bounds: Vec<(Hint, bool)>,
    present: FxHashSet<Hint>,
    /// Counts overwritten lanes too.
    pub lanes: usize,
    minima: Vec<Aligned>,
    pub work: u64,
}

impl Board {
    /// The symmetry-reduced options that `main`, a `split` function, does not rule out.
    pub fn new(parts: &[Part], lower: &Grid, main: Option<(&std::sync::Arc<Function>, &Grid)>) -> Board {
        let mut board = Board {
            picks: Vec::new(),
            cells: Vec::new(),
            all: Domains::default(),
            blocks: Vec::new(),
            bounds: Vec::new(),
            present: FxHashSet::default(),
            lanes: 0,
            minima: Vec::new(),
            work: 0,
        };
        let slack = main.map_or(0, |(function, grid)| i64::from(CAPACITY) - function.total(grid, parts));
        for (index, &part) in parts.iter().enumerate() {
            let room = main.and_then(|(function, grid)| {
                Some((function.halves.as_ref()?, slack + function.total(grid, &[part])))
            });
            for pick in lower.options(part) {
                let cells = lower.piece_cells(part, pick);
                if room.is_none_or(|(halves, room)| i64::from(halves.option_price(cells)) <= room)
                    && symmetry::admits(parts, index, pick)
                {
                    board.picks.push(pick);
                    board.cells.push(cells);
                }
            }
            board.all.ends.push(board.picks.len() as u32);
            board.work += 2 * part.mass();
        }
        board.all.options.extend(0..board.picks.len() as u32);
        if let Some((function, _)) = main {
            board.add(&Bound::Split(function.clone()));
            board.bounds[0].1 = true;
        }
        board
    }

    pub fn add(&mut self, bound: &Bound) {
        let hint = bound.hint();
        if !self.present.insert(hint.clone()) {
            return;
        }
        let owner = self.bounds.len();
        self.bounds.push((hint, false));
        for variant in 0..bound.lanes() {
            let place = if self.lanes < MOST_LANES {
                self.lanes
            } else {
                LASTING_LANES + (self.lanes - MOST_LANES) % (MOST_LANES - LASTING_LANES)
            };
            if place == self.blocks.len() * LANES {
                self.blocks.push(Block {
                    values: vec![Aligned([0; LANES]); self.picks.len()],
                    owners: [0; LANES],
                    blamed: 0,
                });
            }
            let (block, lane) = (&mut self.blocks[place / LANES], place % LANES);
            if self.lanes >= MOST_LANES {
                let (old_hint, needed) = &mut self.bounds[block.owners[lane]];
                *needed |= block.blamed >> lane & 1 == 1;
                self.present.remove(old_hint);
                block.blamed &= !(1 << lane);
            }
            block.owners[lane] = owner;
            bound.evaluate(variant, &self.cells, |option, value| block.values[option].0[lane] = value);
            self.lanes += 1;
            self.work += self.picks.len() as u64 * if matches!(bound, Bound::Blended(_)) { 10 } else { 2 };
        }
    }

    /// Makes a bound part of the proof: it ruled out a cut outside `propagate`.
    pub fn insist(&mut self, bound: &Bound) {
        let hint = bound.hint();
        self.bounds
            .iter_mut()
            .rfind(|(other, _)| *other == hint)
            .into_iter()
            .for_each(|(_, needed)| *needed = true);
    }

    /// Starts a new attempt at a proof.
    pub fn forget_blame(&mut self) {
        self.blocks.iter_mut().for_each(|block| block.blamed = 0);
        self.bounds.iter_mut().skip(1).for_each(|(_, needed)| *needed = false);
    }

    /// The bounds that have dropped an option, in the order added.
    pub fn hints(&self) -> Vec<Hint> {
        let mut needed: Vec<bool> = self.bounds.iter().map(|&(_, needed)| needed).collect();
        for block in &self.blocks {
            (0..LANES)
                .filter(|lane| block.blamed >> lane & 1 == 1)
                .for_each(|lane| needed[block.owners[lane]] = true);
        }
        self.bounds
            .iter()
            .zip(needed)
            .filter(|&(_, needed)| needed)
            .map(|((hint, _), _)| hint.clone())
            .unique()
            .collect()
    }

    /// Drops the options that cannot extend `chosen` within `limit`. False if a part has none left.
    pub fn propagate(&mut self, chosen: &[u32], domains: &mut Domains, limit: Price) -> bool {
        propagate(self, chosen, domains, limit)
    }

    /// The next part's options, most promising last.
    pub fn order(&mut self, chosen: &[u32], domains: &Domains, order: &mut Vec<(f32, u32)>) {
        self.work +=
            ((domains.options.len() + order.len()) * self.blocks.len()) as u64 + 10 * order.len() as u64;
        score(&self.blocks, chosen, domains, order);
        order.sort_unstable_by_key(|&(score, option)| {
            std::cmp::Reverse(u64::from(score.to_bits()) << 32 | u64::from(option))
        });
    }
}

#[inline(always)]
fn add_capped(total: Vector, values: &Vector) -> Vector {
    std::array::from_fn(|lane| (total[lane] + values[lane]).min(CAPACITY + 1))
}

#[inline(always)]
fn least(values: &[Aligned], options: &[u32]) -> Vector {
    let mut least = [CAPACITY + 1; LANES];
    for &option in options {
        let values = &values[option as usize].0;
        least = std::array::from_fn(|lane| least[lane].min(values[lane]));
    }
    least
}

/// One bit for each lane where `values` is above `room`.
#[inline(always)]
fn above(values: &Vector, room: &Vector) -> u32 {
    (0..LANES).fold(0, |bits, lane| bits | u32::from(values[lane] > room[lane]) << lane)
}

/// Blames the lowest of the `violated` lanes, unless one of them is blamed already.
#[inline(always)]
fn blame(blamed: &mut u32, violated: u32) {
    *blamed |= if violated & *blamed == 0 { violated & violated.wrapping_neg() } else { 0 };
}

vectorised! {
    fn propagate(board: &mut Board, chosen: &[u32], domains: &mut Domains, limit: Price) -> bool {
        board.minima.resize(domains.ends.len(), Aligned([0; LANES]));
        let (count, mut quiet, mut next) = (board.blocks.len(), 0, 0);
        while quiet < count {
            let Block { values, blamed, .. } = &mut board.blocks[next];
            next = if next + 1 == count { 0 } else { next + 1 };
            board.work += (10 + chosen.len() + 2 * domains.options.len()) as u64;
            let mut total = [0; LANES];
            for &option in chosen {
                total = add_capped(total, &values[option as usize].0);
            }
            let mut start = 0;
            for (minimum, &end) in board.minima.iter_mut().zip(&domains.ends) {
                minimum.0 = least(values, &domains.options[start..end as usize]);
                total = add_capped(total, &minimum.0);
                start = end as usize;
            }
            let violated = above(&total, &[limit; LANES]);
            if violated != 0 {
                blame(blamed, violated);
                return false;
            }
            let (mut read, mut written, mut guilty) = (0, 0, *blamed);
            for (minimum, end) in board.minima.iter().zip(&mut domains.ends) {
                let room: Vector = std::array::from_fn(|lane| limit - total[lane] + minimum.0[lane]);
                let first = written;
                for index in read..*end as usize {
                    let option = domains.options[index];
                    let violated = above(&values[option as usize].0, &room);
                    blame(&mut guilty, violated);
                    domains.options[written] = option;
                    written += usize::from(violated == 0);
                }
                *blamed = guilty;
                if written == first {
                    return false;
                }
                (read, *end) = (*end as usize, written as u32);
            }
            // With one part left, dropping options changes nobody's room.
            quiet = if written < read && domains.ends.len() > 1 { 0 } else { quiet + 1 };
            domains.options.truncate(written);
        }
        true
    }
}

vectorised! {
    /// Scores options by a soft maximum of the lanes, with each later part between its least and its mean.
    fn score(blocks: &[Block], chosen: &[u32], domains: &Domains, order: &mut [(f32, u32)]) {
        const UNIT: f32 = 1.0 / CAPACITY as f32;
        let weighed = |sum: [f32; LANES], weight: f32, values: &Vector| -> [f32; LANES] {
            std::array::from_fn(|lane| sum[lane] + weight * values[lane] as f32)
        };
        let mut expected = Vec::with_capacity(blocks.len());
        for Block { values, .. } in blocks {
            let mut sum = [0.0; LANES];
            for &option in chosen {
                sum = weighed(sum, UNIT, &values[option as usize].0);
            }
            for position in 1..domains.ends.len() {
                let options = domains.of(position);
                sum = weighed(sum, UNIT / 2.0, &least(values, options));
                for &option in options {
                    sum = weighed(sum, UNIT / 2.0 / options.len() as f32, &values[option as usize].0);
                }
            }
            expected.push(sum);
        }
        for (score, option) in order {
            let mut powers = [0.0; LANES];
            for (block, &expected) in blocks.iter().zip(&expected) {
                let loads = weighed(expected, UNIT, &block.values[*option as usize].0);
                for lane in 0..LANES {
                    // The floor keeps the power clear of slow subnormal numbers.
                    let load = if loads[lane] > 0.1 { loads[lane] } else { 0.1 };
                    powers[lane] += (0..5).fold(load, |power, _| power * power);
                }
            }
            let halved: [f32; 4] = std::array::from_fn(|lane| (powers[lane] + powers[lane + 8]) + (powers[lane + 4] + powers[lane + 12]));
            *score = (halved[0] + halved[2]) + (halved[1] + halved[3]);
        }
    }
}
