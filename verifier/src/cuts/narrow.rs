//! Dropping the choices that the inequalities rule out in one branch of the search.
//!
//! A *branch* is the set of cuts that start with some choices and give each other part one of its open
//! choices. Everything here drops a choice only if the shares of every cut of the branch that uses it add up
//! to more than `SLACK` in some inequality, so that all those cuts are covered.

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
    /// The least shares of those choices in one block. Between calls of [`narrow`], that is the first block.
    least: Shares,
    /// If this is set, `least` means nothing yet.
    is_stale: bool,
}

/// What one block has done to a branch.
enum Effect {
    NothingDropped,
    SomeDropped,
    NoCutLeft,
}

/// Drops the choices that exceed `SLACK` with `cut` and the cheapest option of every other part, until
/// nothing changes. Returns whether any cut is left. Within a step, `blocks` always starts with the same block.
///
/// Most branches end in the first block, and the later blocks see few choices.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn narrow(open: &mut [Open], cut: &[u32], blocks: &[Vec<Shares>], stop: Stop) -> Checked<bool> {
    let mut pace = Pace { turns: 0, stop };
    // The last part has no other to wait for, so each block is needed once.
    if let [last @ Open { parts: 1, .. }] = open {
        last.is_stale = true;
        for block in blocks {
            pace.turn()?;
            last.drop_reaching(Margin::after(cut, block).0, block);
            if last.choices.is_empty() {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    // The number of blocks in a row that have nothing more to drop.
    let mut settled = 0;
    for (visit, block) in blocks.iter().cycle().enumerate() {
        for run in open.iter_mut().filter(|run| visit > 0 || run.is_stale) {
            run.find_least(block);
        }
        settled = match settle(open, cut, block, &mut pace)? {
            Effect::NothingDropped => settled + 1,
            Effect::SomeDropped => 1,
            Effect::NoCutLeft => return Ok(false),
        };
        if settled == blocks.len() {
            break;
        }
    }
    if blocks.len() > 1 {
        for run in open {
            run.find_least(&blocks[0]);
        }
    }
    Ok(true)
}

/// Narrows with one block until nothing changes. The `least` of each run is that of this block, before and after.
#[inline(always)]
fn settle(open: &mut [Open], cut: &[u32], block: &[Shares], pace: &mut Pace) -> Checked<Effect> {
    // The margin of the cheapest cut of the branch. No cut of the branch has a larger one.
    let mut margin = Margin::after(cut, block);
    for run in &*open {
        margin.spend(run.least, run.parts);
    }
    // The runs take turns, last first, until each has been held against the present margin.
    let (mut effect, mut at, mut settled) = (Effect::NothingDropped, 0, 0);
    while settled < open.len() {
        pace.turn()?;
        if margin.is_used_up() {
            return Ok(Effect::NoCutLeft);
        }
        at = if at == 0 { open.len() } else { at } - 1;
        let run = &mut open[at];
        settled += 1;
        // The margin has paid for the run's least, so a choice uses it up if it costs that much more.
        let paid = run.least;
        if run.drop_reaching(margin.0.zip(paid, u16::saturating_add), block) {
            if run.choices.is_empty() {
                return Ok(Effect::NoCutLeft);
            }
            run.find_least(block);
            margin.spend(run.least.zip(paid, u16::saturating_sub), run.parts);
            // A part does not limit itself, but the parts of a run limit each other.
            (effect, settled) = (Effect::SomeDropped, usize::from(run.parts == 1));
        }
    }
    Ok(effect)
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
        Self { parts, choices, least: Shares::all(0), is_stale: true }
    }

    /// The choices still open, in increasing order.
    pub fn choices(&self) -> &[u32] {
        &self.choices
    }

    /// The choices, to be changed.
    pub fn choices_mut(&mut self) -> &mut Vec<u32> {
        self.is_stale = true;
        &mut self.choices
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        (self.parts, self.least, self.is_stale) = (other.parts, other.least, other.is_stale);
        self.choices.clone_from(&other.choices);
    }

    #[inline(always)]
    fn find_least(&mut self, block: &[Shares]) {
        let mut least = Shares::all(u16::MAX);
        for &choice in &self.choices {
            least = least.min(block[choice as usize]);
        }
        (self.least, self.is_stale) = (least, false);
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
