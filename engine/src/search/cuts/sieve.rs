//! Dropping the options that break an inequality even with every other part at its cheapest.
//!
//! This is the inner loop of the enumeration. It takes two blocks at a time, since the ends of its short
//! loops cost as much as their bodies.

use fearless_simd::prelude::*;

use super::block::{Block, Lanes, WIDTH, least, values_of};
use super::domains::Domains;
use crate::simd::{u16x32, vectorised};
use crate::tuning::costs;
use crate::work::Work;

/// What the sieve keeps between calls.
#[derive(Default)]
pub struct Sieve {
    /// Scratch space, by open part.
    open: Vec<OpenPart>,
    /// The work done since the caller last took it.
    pub work: Work,
}

#[derive(Clone)]
struct OpenPart {
    /// The least values of its options, by block.
    least: [Lanes; 2],
    /// Where its options are. While the sieve runs, there are gaps between the parts.
    start: usize,
    end: usize,
}

vectorised! {
    /// Drops options that cannot extend `chosen`, and returns whether every part has one left. No part may
    /// be without one at the start. With one open part, every option that stays passes every lane.
    pub fn propagate[simd](
        sieve: &mut Sieve,
        blocks: &mut [Block],
        chosen: &[u32],
        domains: &mut Domains,
    ) -> bool {
        let (pairs, rest) = blocks.as_chunks_mut::<2>();
        for pair in pairs {
            if !sieve.narrow_and_blame(simd, pair, chosen, domains) {
                return false;
            }
        }
        match rest {
            [block] => sieve.narrow_and_blame(simd, std::array::from_mut(block), chosen, domains),
            _ => true,
        }
    }
}

impl Sieve {
    #[inline(always)]
    fn narrow_and_blame<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        blocks: &mut [Block; N],
        chosen: &[u32],
        domains: &mut Domains,
    ) -> bool {
        let mut blamed = blocks.iter().rfold(0, |later, block| later << WIDTH | u64::from(block.blamed));
        let is_open = self.narrow(simd, blocks, &mut blamed, chosen, domains);
        for (index, block) in blocks.iter_mut().enumerate() {
            block.blamed = (blamed >> (index * WIDTH)) as u32;
        }
        is_open
    }

    /// [`propagate`] for one or two blocks. `blamed` has a bit for each of their lanes.
    #[inline(always)]
    fn narrow<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        blocks: &[Block; N],
        blamed: &mut u64,
        chosen: &[u32],
        domains: &mut Domains,
    ) -> bool {
        let count = domains.ends.len();
        if self.open.len() < count {
            self.open.resize(count, OpenPart { least: [Lanes([0; WIDTH]); 2], start: 0, end: 0 });
        }
        let open = &mut self.open[..count];
        self.work += costs::singly(count) + costs::vectors(N * domains.options.len() / 2);

        // The least that any cut of this branch can cost, in each lane, and the slack that it leaves.
        let mut total = [u16x32::splat(simd, 0); N];
        let mut slack = total;
        for index in 0..N {
            (total[index], slack[index]) =
                (blocks[index].sum(simd, chosen), blocks[index].ceilings.load(simd));
        }
        let mut start = 0;
        for (part, &end) in open.iter_mut().zip(&domains.ends) {
            (part.start, part.end) = (start, end as usize);
            let least = least(simd, blocks, &domains.options[start..part.end]);
            for index in 0..N {
                least[index].store_array(&mut part.least[index].0);
                total[index] = total[index].saturating_add(least[index]);
            }
            start = part.end;
        }
        let violated = reaching(total, slack);
        if violated != 0 {
            blame(blamed, violated);
            return false;
        }
        for index in 0..N {
            slack[index] -= total[index];
        }

        // The parts take turns, last first, until all in a row have been quiet.
        let (mut quiet, mut next, mut has_gaps) = (0, 0, false);
        while quiet < count {
            next = if next == 0 { count - 1 } else { next - 1 };
            let part = &mut open[next];
            // An option has room for its part's minimum plus the slack.
            let mut room = slack;
            for (room, least) in room.iter_mut().zip(&part.least) {
                *room += least.load(simd);
            }
            let options = &mut domains.options[part.start..part.end];
            let kept = keep_below(simd, blocks, blamed, room, options);
            self.work += costs::vectors(N * options.len());
            if kept == 0 {
                return false;
            }
            let dropped = options.len() - kept;
            // The other parts are sieved again only if this one has lost most of its options.
            quiet = if dropped > kept { 1 } else { quiet + 1 };
            part.end -= dropped;
            has_gaps |= dropped > 0;
            if dropped > 0 && quiet < count {
                // Every option that is kept is below `room`, so the slack stays positive.
                let least = least(simd, blocks, &options[..kept]);
                for index in 0..N {
                    least[index].store_array(&mut part.least[index].0);
                    slack[index] = room[index] - least[index];
                }
            }
        }
        if has_gaps {
            close_gaps(open, domains);
        }
        true
    }
}

/// Moves up the options that are below `room` in every lane, without a branch, and returns their number.
#[inline(always)]
fn keep_below<S: Simd, const N: usize>(
    simd: S,
    blocks: &[Block; N],
    blamed: &mut u64,
    room: [u16x32<S>; N],
    options: &mut [u32],
) -> usize {
    let (values, mut kept, mut blamed_so_far) = (values_of(blocks), 0, *blamed);
    for place in 0..options.len() {
        let (option, mut own) = (options[place], room);
        for index in 0..N {
            own[index] = values[index][option as usize].load(simd);
        }
        let violated = reaching(own, room);
        blame(&mut blamed_so_far, violated);
        options[kept] = option;
        kept += usize::from(violated == 0);
    }
    *blamed = blamed_so_far;
    kept
}

#[inline(always)]
fn close_gaps(open: &[OpenPart], domains: &mut Domains) {
    let mut written = 0;
    for (part, end) in open.iter().zip(&mut domains.ends) {
        if part.start != written {
            domains.options.copy_within(part.start..part.end, written);
        }
        written += part.end - part.start;
        *end = written as u32;
    }
    domains.options.truncate(written);
}

/// The lanes of `N` blocks, one bit each, in which `values` reach `bounds`.
#[inline(always)]
fn reaching<S: Simd, const N: usize>(values: [u16x32<S>; N], bounds: [u16x32<S>; N]) -> u64 {
    let mut lanes = 0;
    for index in 0..N {
        lanes |= values[index].simd_ge(bounds[index]).to_bitmask() << (index * WIDTH);
    }
    lanes
}

/// Blames the lowest of the `violated` lanes, unless one of them is blamed already.
#[inline(always)]
fn blame(blamed: &mut u64, violated: u64) {
    if (violated != 0) & (violated & *blamed == 0) {
        *blamed |= violated & violated.wrapping_neg();
    }
}
