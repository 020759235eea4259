//! The options of one state, the inequalities on them, and which of those a refutation needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lanes::Bound;
use super::sieve::{self, Block, Domains, Lanes, WIDTH};
use super::symmetry;
use crate::model::{Part, Pick};
use crate::prices::{CAPACITY, Function, Grid, Price};
use crate::proof::Hint;

/// Past this many lanes, new ones overwrite old ones that are not among the first.
const MOST_LANES: usize = 1024;
const LASTING_LANES: usize = 128;

/// Later lanes hardly change the order of the options.
const SCORED_BLOCKS: usize = 4;

struct Lane {
    /// An index into `bounds`.
    owner: usize,
    /// The sum of the parts' cheapest options.
    base: i64,
    /// The unit of the block's values is 2 to this power.
    shift: u32,
}

impl Lane {
    fn ceiling(&self, limit: Price) -> u16 {
        (((i64::from(limit) - self.base) >> self.shift) + 1).max(0) as u16
    }
}

struct Entry {
    hint: Hint,
    /// Whether the proof needs it, apart from what its present lanes tell.
    needed: bool,
    whole: bool,
}

#[derive(Default)]
pub struct Board {
    pub picks: Vec<Pick>,
    cells: Vec<[u32; 4]>,
    pub all: Domains,
    blocks: Vec<Block>,
    lanes: Vec<Lane>,
    bounds: Vec<Entry>,
    numbers: FxHashMap<Hint, usize>,
    /// Whether `bounds[0]` ruled out options before they got here.
    prefiltered: bool,
    limit: Price,
    /// Counts overwritten lanes too.
    pub lanes_added: usize,
    minima: Vec<Lanes>,
    prices: Vec<Price>,
    pub work: u64,
}

impl Board {
    /// The symmetry-reduced options that `main`, a `split` function with its grid, does not rule out.
    pub fn new(parts: &[Part], lower: &Grid, main: Option<(&Arc<Function>, &Grid)>) -> Board {
        let mut board = Board { prefiltered: main.is_some(), limit: CAPACITY, ..Board::default() };
        let slack = main.map_or(0, |(function, grid)| i64::from(CAPACITY) - function.total(grid, parts));
        for (index, &part) in parts.iter().enumerate() {
            let room = main.and_then(|(function, grid)| {
                Some((function.halves.as_ref()?, slack + function.total(grid, &[part])))
            });
            for b in 0..=part.m {
                for pick in lower.open_range(part, b).map(|a| Pick { a, b }) {
                    let cells = lower.piece_cells(part, pick);
                    if room.is_none_or(|(halves, room)| i64::from(halves.option_price(cells)) <= room)
                        && symmetry::admits(parts, index, pick)
                    {
                        board.picks.push(pick);
                        board.cells.push(cells);
                    }
                }
            }
            board.all.ends.push(board.picks.len() as u32);
            board.work += 2 * part.mass();
        }
        board.all.options.extend(0..board.picks.len() as u32);
        if let Some((function, _)) = main {
            board.add(&Bound::Split(function.clone()));
        }
        board
    }

    /// Returns the bound's number.
    pub fn add(&mut self, bound: &Bound) -> usize {
        let hint = bound.hint();
        let owner = *self.numbers.entry(hint.clone()).or_insert(self.bounds.len());
        if owner == self.bounds.len() {
            self.bounds.push(Entry { hint, needed: false, whole: false });
        }
        if !std::mem::replace(&mut self.bounds[owner].whole, true) {
            for variant in 0..bound.lanes() {
                bound.evaluate(variant, &self.cells, &mut self.prices);
                self.add_lane(owner);
                self.work +=
                    self.picks.len() as u64 * if matches!(bound, Bound::Blended(_)) { 10 } else { 3 };
            }
        }
        owner
    }

    fn add_lane(&mut self, owner: usize) {
        let mut base = 0;
        for position in 0..self.all.ends.len() {
            let prices = &mut self.prices[self.all.range(position)];
            let least = prices.iter().copied().min().unwrap_or(0);
            prices.iter_mut().for_each(|price| *price -= least);
            base += i64::from(least);
        }
        let shift = ((i64::from(CAPACITY) - base).max(1).ilog2() + 1).saturating_sub(15);
        let lane = Lane { owner, base, shift };
        let place = match self.lanes_added.checked_sub(MOST_LANES) {
            None => self.lanes_added,
            Some(past) => LASTING_LANES + past % (MOST_LANES - LASTING_LANES),
        };
        self.lanes_added += 1;
        if place == self.blocks.len() * WIDTH {
            self.blocks.push(Block::new(self.picks.len()));
        }
        let (block, index) = (&mut self.blocks[place / WIDTH], place % WIDTH);
        for (values, &price) in block.values.iter_mut().zip(&self.prices) {
            values.0[index] = (price >> shift).min(u16::MAX.into()) as u16;
        }
        block.ceilings.0[index] = lane.ceiling(self.limit);
        block.bases[index] = base as f32 / CAPACITY as f32;
        block.units[index] = (1 << shift) as f32 / CAPACITY as f32;
        if place == self.lanes.len() {
            self.lanes.push(lane);
        } else {
            let old = &mut self.bounds[std::mem::replace(&mut self.lanes[place], lane).owner];
            old.needed |= block.blamed >> index & 1 == 1;
            old.whole = false;
            block.blamed &= !(1 << index);
        }
    }

    /// Adds a bound that has ruled out a cut, and so belongs to the proof.
    pub fn add_needed(&mut self, bound: &Bound) {
        let number = self.add(bound);
        self.bounds[number].needed = true;
    }

    /// Starts a new attempt at a proof, in which no inequality may pass `limit`.
    pub fn restart(&mut self, limit: Price) {
        self.limit = limit;
        self.bounds.iter_mut().for_each(|entry| entry.needed = false);
        for (block, lanes) in self.blocks.iter_mut().zip(self.lanes.chunks(WIDTH)) {
            block.blamed = 0;
            block.ceilings.0.iter_mut().zip(lanes).for_each(|(ceiling, lane)| *ceiling = lane.ceiling(limit));
        }
    }

    /// The bounds that have dropped an option, in the order added.
    pub fn hints(&mut self) -> impl Iterator<Item = Hint> {
        self.bounds[0].needed |= self.prefiltered;
        for (place, lane) in self.lanes.iter().enumerate() {
            self.bounds[lane.owner].needed |= self.blocks[place / WIDTH].blamed >> (place % WIDTH) & 1 == 1;
        }
        self.bounds.iter().filter(|entry| entry.needed).map(|entry| entry.hint.clone())
    }

    pub fn has_idle_part(&self) -> bool {
        (0..self.all.ends.len()).any(|position| self.all.of(position).is_empty())
    }

    /// Drops the options that cannot extend `chosen`. False if a part has none left.
    pub fn propagate(&mut self, chosen: &[u32], domains: &mut Domains) -> bool {
        sieve::propagate(&mut self.blocks, chosen, domains, &mut self.minima, &mut self.work)
    }

    /// Sorts the next part's options, most promising last.
    pub fn order(&mut self, chosen: &[u32], domains: &Domains, order: &mut [(f32, u32)]) {
        if order.len() > 1 {
            let blocks = &self.blocks[..self.blocks.len().min(SCORED_BLOCKS)];
            self.work +=
                ((2 * domains.options.len() + 4 * order.len()) * blocks.len() + 10 * order.len()) as u64;
            sieve::score(blocks, chosen, domains, order);
            order.sort_unstable_by_key(|&(score, option)| {
                std::cmp::Reverse(u64::from(score.to_bits()) << 32 | u64::from(option))
            });
        }
    }
}
