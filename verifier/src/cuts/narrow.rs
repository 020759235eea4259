//! Dropping the choices that the inequalities rule out in one branch of the search.
//!
//! A *branch* is the set of cuts that start with some choices and give each other part one of its open
//! choices. Everything here drops a choice only if the shares of every cut of the branch that uses it add up
//! to more than `SLACK` in some inequality, so that all those cuts are covered.

use std::ops::Range;

use multiversion::multiversion;

use super::shares::{SLACK, Shares};
use crate::rejection::{Checked, Stop};

/// What is left of one run.
#[derive(Clone)]
pub struct Open {
    /// How many parts have no option yet.
    pub parts: u32,
    /// The choices still open to those parts, in increasing order.
    choices: Vec<u32>,
    /// No open choice has a lower share in the first block. That block is the same throughout a step, and
    /// choices are only ever dropped, so a floor that is out of date is still a floor.
    floor: Shares,
    /// Scratch space of [`narrow`]: such a bound for the block in hand.
    least: Shares,
}

/// Takes each block once, and drops the choices that exceed `SLACK` with `cut` and the cheapest option of every
/// other part. If a block leaves no cut, returns its position. `blocks` starts with the first block of the step.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn narrow(open: &mut [Open], cut: &[u32], blocks: &[&[Shares]], stop: Stop) -> Checked<Option<usize>> {
    let mut pace = Pace { turns: 0, stop };
    // The last part has no other to wait for, so it needs no least shares.
    if let [last @ Open { parts: 1, .. }] = open {
        for (at, block) in blocks.iter().enumerate() {
            pace.turn()?;
            last.drop_reaching(Margin::after(cut, block).0, block);
            if last.choices.is_empty() {
                return Ok(Some(at));
            }
        }
        return Ok(None);
    }
    for (at, block) in blocks.iter().enumerate() {
        for run in &mut *open {
            run.least = if at == 0 { run.floor } else { run.least_in(block) };
        }
        if !settle(open, cut, block, &mut pace)? {
            return Ok(Some(at));
        }
    }
    // Of two parts, the last is narrowed next, and that takes no floor.
    if open.iter().map(|run| run.parts).sum::<u32>() > 2 {
        for run in open {
            run.floor = if blocks.len() == 1 { run.least } else { run.least_in(blocks[0]) };
        }
    }
    Ok(None)
}

/// Brings the floor of a run up to date, so that [`narrow`] drops more.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn raise_floor(run: &mut Open, first_block: &[Shares]) {
    run.floor = run.least_in(first_block);
}

/// Narrows with one block until nothing changes, and returns whether any cut is left. Before and after, no open
/// choice has a share in this block below the `least` of its run.
#[inline(always)]
fn settle(open: &mut [Open], cut: &[u32], block: &[Shares], pace: &mut Pace) -> Checked<bool> {
    // No cut of the branch leaves a larger margin than this.
    let mut margin = Margin::after(cut, block);
    for run in &*open {
        margin.spend(run.least, run.parts);
    }
    // The runs take turns, last first, until each has been held against the present margin.
    let (mut at, mut settled) = (0, 0);
    while settled < open.len() {
        pace.turn()?;
        if margin.is_used_up() {
            return Ok(false);
        }
        at = if at == 0 { open.len() } else { at } - 1;
        let run = &mut open[at];
        settled += 1;
        // The margin has paid for the run's least, so a choice uses it up if it costs that much more.
        let paid = run.least;
        if run.drop_reaching(margin.0.zip(paid, u16::saturating_add), block) {
            if run.choices.is_empty() {
                return Ok(false);
            }
            run.least = run.least_in(block);
            margin.spend(run.least.zip(paid, u16::saturating_sub), run.parts);
            // A part does not limit itself, but the parts of a run limit each other.
            settled = usize::from(run.parts == 1);
        }
    }
    Ok(true)
}

/// In each inequality of a block, the least amount of further shares that would exceed `SLACK`.
struct Margin(Shares);

impl Margin {
    /// The margin that the choices of `cut` leave.
    #[inline(always)]
    fn after(cut: &[u32], block: &[Shares]) -> Self {
        let mut margin = Self(Shares::all(SLACK + 1));
        for &choice in cut {
            margin.spend(block[choice as usize], 1);
        }
        margin
    }

    #[inline(always)]
    fn spend(&mut self, shares: Shares, times: u32) {
        for _ in 0..times {
            self.0 = self.0.zip(shares, u16::saturating_sub);
        }
    }

    /// Whether what was spent exceeds `SLACK` in some inequality.
    #[inline(always)]
    fn is_used_up(&self) -> bool {
        !Shares::all(0).is_below(&self.0)
    }
}

/// Polls `stop` at every 64th pass over a run.
struct Pace<'a> {
    turns: u64,
    stop: Stop<'a>,
}

impl Pace<'_> {
    #[inline(always)]
    fn turn(&mut self) -> Checked {
        self.turns += 1;
        if self.turns.is_multiple_of(64) { self.stop.poll() } else { Ok(()) }
    }
}

impl Open {
    /// A run of which nothing is known but its choices.
    pub fn new(parts: u32, choices: Vec<u32>) -> Self {
        Self { parts, choices, floor: Shares::all(0), least: Shares::all(0) }
    }

    /// The choices still open, in increasing order.
    pub fn choices(&self) -> &[u32] {
        &self.choices
    }

    /// Drops the choices that fail a test.
    pub fn retain(&mut self, test: impl FnMut(&u32) -> bool) {
        self.choices.retain(test);
    }

    /// Becomes a copy of `other` with only the choices at these positions, in the memory that it has.
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self, positions: Range<usize>) {
        (self.parts, self.floor) = (other.parts, other.floor);
        self.choices.clear();
        // Room to spare would not be charged to the allowance.
        self.choices.reserve_exact(positions.len());
        self.choices.extend_from_slice(&other.choices[positions]);
    }

    #[inline(always)]
    fn least_in(&self, block: &[Shares]) -> Shares {
        let mut least = Shares::all(u16::MAX);
        for &choice in &self.choices {
            least = least.min(block[choice as usize]);
        }
        least
    }

    /// Drops the choices with a share that reaches its `limit`. Returns whether there was one.
    #[inline(always)]
    fn drop_reaching(&mut self, limit: Shares, block: &[Shares]) -> bool {
        let (choices, fits) = (&mut self.choices[..], |choice: u32| block[choice as usize].is_below(&limit));
        let Some(mut kept) = choices.iter().position(|&choice| !fits(choice)) else { return false };
        // Unlike `retain`, this does not branch on each outcome.
        for at in kept + 1..choices.len() {
            let choice = choices[at];
            choices[kept] = choice;
            kept += usize::from(fits(choice));
        }
        self.choices.truncate(kept);
        true
    }
}

#[cfg(test)]
mod tests;
