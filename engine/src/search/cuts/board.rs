//! The options of one state, the inequalities on them, and which of those a refutation needs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::block::{Block, WIDTH};
use super::bound::Bound;
use super::domains::Domains;
use super::places::Places;
use super::score::score;
use super::sieve::{self, Sieve};
use super::symmetry;
use crate::model::{Outcome, Part, Pick};
use crate::prices::{CAPACITY, Function, Grid, Price};
use crate::proof::Hint;
use crate::tuning::{FRONT_BLOCKS, SEVERAL_PARTS, costs};
use crate::work::Work;

/// The slack of an inequality is scaled to this many bits, so that a saturated 16-bit sum is above it.
const SLACK_BITS: u32 = 15;

/// One inequality.
struct Lane {
    /// An index into `bounds`.
    owner: usize,
    /// The sum of the parts' cheapest options.
    base: i64,
    /// The unit of the block's values is 2 to this power.
    shift: u32,
    /// The part of its weight that is on the pure children.
    pure_share: f32,
}

impl Lane {
    /// Writes its ceiling and base into its block. A ceiling is the least sum of values that is sure to pass
    /// `limit`. The margin counts against a limit only in a pass that cannot refute.
    fn install(&self, block: &mut Block, index: usize, limit: Price, pure_margin: f32) {
        let weighted_base = self.base + (self.pure_share * pure_margin * CAPACITY as f32) as i64;
        let base = if limit < CAPACITY { weighted_base } else { self.base };
        block.ceilings.0[index] = (((i64::from(limit) - base) >> self.shift) + 1).max(0) as u16;
        block.bases[index] = weighted_base as f32 / CAPACITY as f32;
    }
}

struct HeldBound {
    hint: Hint,
    /// Whether the proof needs it, apart from what its present lanes tell.
    needed: bool,
    /// False once one of its lanes has been overwritten.
    has_lanes: bool,
}

/// The options of a state, numbered part after part, and their values in every inequality.
#[derive(Default)]
pub struct Board {
    /// By option.
    pub picks: Vec<Pick>,
    /// By option, the cells of its pieces.
    cells: Vec<[u32; 4]>,
    /// Every option of every part.
    pub all: Domains,
    blocks: Vec<Block>,
    /// By place; as many as the blocks have room for.
    lanes: Vec<Option<Lane>>,
    /// Where new lanes go.
    pub places: Places,
    bounds: Vec<HeldBound>,
    /// Where each bound is in `bounds`.
    numbers: FxHashMap<Hint, usize>,
    /// Whether `bounds[0]` ruled out options before they got here.
    prefiltered: bool,
    limit: Price,
    /// Pure children count as this much heavier than they are, from the next `restart` on.
    pub pure_margin: f32,
    /// Counts overwritten lanes too.
    pub lanes_added: usize,
    sieve: Sieve,
    /// By option, the values of the inequality that is being added.
    prices: Vec<Price>,
    /// The work done since the last `take_work`, less that of the sieve.
    pub work: Work,
}

impl Board {
    /// The symmetry-reduced options that `main`, a `split` function with its grid, does not rule out.
    pub fn new(parts: &[Part], lower: &Grid, main: Option<(&Arc<Function>, &Grid)>, places: Places) -> Board {
        let mut board = Board { prefiltered: main.is_some(), places, limit: CAPACITY, ..Board::default() };
        // `main` prices each part at its cheapest option, so an option may cost that plus the slack.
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
            board.work += costs::singly(part.mass() as usize);
        }
        board.all.options.extend(0..board.picks.len() as u32);
        if let Some((function, _)) = main {
            board.add(&Bound::Split(function.clone()));
        }
        board
    }

    /// Gives a bound its lanes, unless it has them, and returns its number.
    pub fn add(&mut self, bound: &Bound) -> usize {
        let hint = bound.hint();
        let owner = *self.numbers.entry(hint.clone()).or_insert(self.bounds.len());
        if owner == self.bounds.len() {
            self.bounds.push(HeldBound { hint, needed: false, has_lanes: false });
        }
        if !self.bounds[owner].has_lanes {
            self.bounds[owner].has_lanes = true;
            let is_blend = matches!(bound, Bound::Blended(_));
            for variant in 0..bound.lanes() {
                bound.evaluate(variant, &self.cells, &mut self.prices);
                let place = if is_blend { self.places.for_branch() } else { self.places.for_state() };
                self.add_lane(owner, place, bound.pure_share());
                self.work += costs::singly(self.picks.len() * if is_blend { Outcome::ALL.len() } else { 1 });
            }
        }
        owner
    }

    /// Turns `prices` into a lane: each option's excess over its part's cheapest, rounded down to 16 bits.
    fn add_lane(&mut self, owner: usize, place: usize, pure_share: f32) {
        let mut base = 0;
        for position in 0..self.all.ends.len() {
            let prices = &mut self.prices[self.all.range(position)];
            let least = prices.iter().copied().min().unwrap_or(0);
            prices.iter_mut().for_each(|price| *price -= least);
            base += i64::from(least);
        }
        let shift = ((i64::from(CAPACITY) - base).max(1).ilog2() + 1).saturating_sub(SLACK_BITS);
        let lane = Lane { owner, base, shift, pure_share };
        self.lanes_added += 1;
        while place >= self.lanes.len() {
            self.blocks.push(Block::new(self.picks.len()));
            self.lanes.resize_with(self.blocks.len() * WIDTH, || None);
        }
        let (block, index) = (&mut self.blocks[place / WIDTH], place % WIDTH);
        for (values, &price) in block.values.iter_mut().zip(&self.prices) {
            values.0[index] = (price >> shift).min(u16::MAX.into()) as u16;
        }
        lane.install(block, index, self.limit, self.pure_margin);
        block.changed_at = self.lanes_added;
        block.units[index] = (1 << shift) as f32 / CAPACITY as f32;
        if let Some(old) = self.lanes[place].replace(lane) {
            // The bound that loses this lane may already have dropped an option.
            let old = &mut self.bounds[old.owner];
            old.needed |= block.blamed >> index & 1 == 1;
            old.has_lanes = false;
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
        self.places.unpin_from(0);
        self.bounds.iter_mut().for_each(|held| held.needed = false);
        for (block, lanes) in self.blocks.iter_mut().zip(self.lanes.chunks(WIDTH)) {
            block.blamed = 0;
            for (index, lane) in lanes.iter().enumerate() {
                lane.iter().for_each(|lane| lane.install(block, index, limit, self.pure_margin));
            }
        }
    }

    /// The bounds that have dropped an option, in the order added.
    pub fn hints(&mut self) -> impl Iterator<Item = Hint> {
        self.bounds[0].needed |= self.prefiltered;
        for (place, lane) in self.lanes.iter().enumerate() {
            let Some(lane) = lane else { continue };
            self.bounds[lane.owner].needed |= self.blocks[place / WIDTH].blamed >> (place % WIDTH) & 1 == 1;
        }
        self.bounds.iter().filter(|held| held.needed).map(|held| held.hint.clone())
    }

    /// Whether some part had no option to begin with.
    pub fn has_part_without_option(&self) -> bool {
        (0..self.all.ends.len()).any(|position| self.all.of(position).is_empty())
    }

    /// Drops options that cannot extend `chosen`. False if a part has none left.
    pub fn propagate(&mut self, chosen: &[u32], domains: &mut Domains) -> bool {
        let most = if domains.ends.len() >= SEVERAL_PARTS { FRONT_BLOCKS } else { usize::MAX };
        let count = self.blocks.len().min(most);
        sieve::propagate(&mut self.sieve, &mut self.blocks[..count], chosen, domains)
    }

    /// The same by the first lanes only, which drop the most.
    pub fn propagate_roughly(&mut self, chosen: &[u32], domains: &mut Domains) -> bool {
        let count = self.blocks.len().min(FRONT_BLOCKS / 2);
        sieve::propagate(&mut self.sieve, &mut self.blocks[..count], chosen, domains)
    }

    /// The same by the blocks that have changed since `lanes_added` was `seen`.
    pub fn propagate_news(&mut self, seen: usize, chosen: &[u32], domains: &mut Domains) -> bool {
        let mut changed = self.blocks.iter_mut().filter(|block| block.changed_at > seen);
        changed.all(|block| sieve::propagate(&mut self.sieve, std::slice::from_mut(block), chosen, domains))
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.sieve.work)
    }

    /// Sorts the next part's options, most promising last.
    pub fn order(&mut self, chosen: &[u32], domains: &Domains, order: &mut [(f32, u32)]) {
        if order.len() > 1 {
            let blocks = &self.blocks[..self.blocks.len().min(FRONT_BLOCKS)];
            self.work += costs::singly((domains.options.len() + 2 * order.len()) * blocks.len());
            score(blocks, chosen, domains, order);
            // Scores are positive, so their bits sort as they do.
            order.sort_unstable_by_key(|&(score, option)| {
                std::cmp::Reverse(u64::from(score.to_bits()) << 32 | u64::from(option))
            });
        }
    }
}
