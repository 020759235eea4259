//! The walk through the cuts that no single inequality rules out.
//!
//! To *cover* a branch is, in this file, to find each of its cuts covered or to hand it to the visitor.

use std::ops::{Range, RangeInclusive};

use super::choices::Choices;
use super::narrow::Open;
use super::queue::Queue;
use super::refuted::Refuted;
use super::shares::Shares;
use super::{Visit, symmetry};
use crate::model::{Run, part_count};
use crate::prices::{FULL_PRICE, Inequality};
use crate::rejection::{Checked, Stop};

/// Most branches are narrowed with only this many blocks, from the front of the queue.
const FRONT_BLOCKS: usize = 4;
/// A branch with at most this many parts to go is narrowed with all blocks. It has few choices left.
const LAST_PARTS: usize = 2;
/// A branch is *dear* once it has taken this many times the work of narrowing with all blocks.
const PATIENCE: u64 = 16;
/// How many neighbouring choices of a part make a *batch*.
const BATCH: usize = 6;
/// Batches are used while the number of parts without an option is in this range. With fewer they save
/// nothing. The upper end bounds their memory: one list of the choices for each of six depths.
const BATCHED_PARTS: RangeInclusive<usize> = 3..=8;
/// The memory that batches take for each choice.
pub const BATCH_BYTES: usize = (*BATCHED_PARTS.end() + 1 - *BATCHED_PARTS.start()) * size_of::<u32>();

/// A depth-first walk that gives each part an option, in the order written.
struct Search<'a> {
    choices: &'a Choices<'a>,
    inequalities: &'a [Inequality<'a>],
    queue: Queue<'a>,
    refuted: Refuted,
    /// The choices made so far.
    cut: Vec<u32>,
    visit: Visit<'a>,
    stop: Stop<'a>,
}

/// Covers every cut made of `choices`.
pub fn cover(
    choices: &Choices,
    inequalities: &[Inequality],
    blocks: &[Vec<Shares>],
    refuted: Refuted,
    visit: Visit,
    stop: Stop,
) -> Checked {
    let whole = |(run, all): (&Run, Range<usize>)| Open::new(run.1, all.map(|at| at as u32).collect());
    let mut root: Vec<_> = choices.runs.iter().zip(choices.ranges()).map(whole).collect();
    let mut queue = Queue::new(blocks);
    root.iter_mut().for_each(|run| queue.refresh(run));
    if !queue.narrow(&mut root, &[], blocks.len(), stop)? {
        return Ok(());
    }
    let mut spare = vec![Vec::new(); part_count(choices.runs) as usize];
    Search { choices, inequalities, queue, refuted, cut: Vec::new(), visit, stop }
        .branch(&mut root, &mut spare)
}

impl Search<'_> {
    /// Covers a branch by going through the choices of the next part. `open` holds the runs that have parts
    /// without an option, and `spare` has a list to overwrite for each such part.
    fn branch(&mut self, open: &mut [Open], spare: &mut [Vec<Open>]) -> Checked {
        if open.is_empty() {
            return self.check_exactly();
        }
        // A batch limits every open part of its run, so the next part must be the only one.
        let can_batch = open[0].parts == 1 && open[0].choices().len() > BATCH;
        let mut batch = (can_batch && BATCHED_PARTS.contains(&spare.len())).then(|| open.to_vec());
        let (start, mut dear) = (self.queue.work(), PATIENCE * self.queue.len() as u64);
        let mut done = 0;
        while let Some(&choice) = open[0].choices().get(done) {
            let work = self.queue.work() - start;
            if work > dear && spare.len() > LAST_PARTS {
                // The cuts that give the next part an earlier choice are covered. By restriction 2, the
                // others give no part of its run an earlier choice.
                open[0].retain(|&later| later >= choice);
                self.queue.refresh(&mut open[0]);
                if !self.narrow(open, self.queue.len())? {
                    break;
                }
                // A second time drops less, so the wait grows.
                (done, dear) = (0, work.saturating_mul(4));
            } else if let Some(batch) = &mut batch {
                let end = open[0].choices().len().min(done + BATCH);
                batch[0].copy_from(&open[0], done..end);
                copy_runs(&mut batch[1..], &open[1..]);
                self.try_batch(batch, spare)?;
                done = end;
            } else {
                self.try_choice(open, choice, spare)?;
                done += 1;
            }
        }
        Ok(())
    }

    /// Covers a branch that has one batch for the next part. Neighbouring choices rule out much the same choices
    /// of the later parts, and the first block drops those once for the whole batch.
    fn try_batch(&mut self, open: &mut [Open], spare: &mut [Vec<Open>]) -> Checked {
        self.stop.poll()?;
        self.queue.refresh(&mut open[0]);
        if self.narrow(open, 1)? {
            for &choice in open[0].choices() {
                self.try_choice(open, choice, spare)?;
            }
        }
        Ok(())
    }

    /// Covers the cuts of a branch that give `choice` to the next part.
    #[inline(always)]
    fn try_choice(&mut self, open: &[Open], choice: u32, spare: &mut [Vec<Open>]) -> Checked {
        self.stop.poll()?;
        let choices = self.choices;
        let run_index = choices.runs.len() - open.len();
        let (part, _) = choices.runs[run_index];
        let option = choices.option(choice);
        let first = self.cut.first().map_or(option, |&first| choices.option(first));
        let allowed = |later| run_index > 0 || symmetry::may_accompany(part, first, later);
        if !allowed(option) {
            return Ok(());
        }
        // The later parts start from the choices of this branch, less those that symmetry now excludes.
        let (next, spare) = spare.split_first_mut().expect("there is a list for each open part");
        let ends_run = open[0].parts == 1;
        let rest = &open[usize::from(ends_run)..];
        if next.is_empty() {
            *next = rest.to_vec();
        }
        copy_runs(next, rest);
        if !ends_run {
            next[0].parts -= 1;
            next[0].retain(|&later| {
                let later = choices.option(later);
                symmetry::may_follow(option, later) && allowed(later)
            });
            // The last part is narrowed without a floor.
            if spare.len() > 1 {
                self.queue.refresh(&mut next[0]);
            }
        }
        // Go deeper only if neither the inequalities nor a refuted state cover all that follows.
        self.cut.push(choice);
        let blocks = if spare.len() > LAST_PARTS { FRONT_BLOCKS } else { self.queue.len() };
        if next.is_empty() || self.narrow(next, blocks)? {
            if !self.refuted.push(part.pieces(option.0, option.1), self.stop)? {
                self.branch(next, spare)?;
            }
            self.refuted.pop();
        }
        self.cut.pop();
        Ok(())
    }

    /// Narrows the present branch with up to so many blocks. Returns whether any cut is left.
    #[inline(always)]
    fn narrow(&mut self, open: &mut [Open], blocks: usize) -> Checked<bool> {
        self.queue.narrow(open, &self.cut, blocks, self.stop)
    }

    /// Covers a whole cut that the rounded shares have let through.
    fn check_exactly(&self) -> Checked {
        let cells = || self.cut.iter().map(|&choice| self.choices.cells(choice));
        let total = |x: &Inequality| cells().map(|cells| u64::from(x.value(cells))).sum::<u64>();
        if self.inequalities.iter().any(|inequality| total(inequality) > FULL_PRICE.into()) {
            return Ok(());
        }
        let options = self.cut.iter().map(|&choice| self.choices.option(choice));
        (self.visit)(&Vec::from_iter(options))
    }
}

#[inline(always)]
fn copy_runs(copies: &mut [Open], runs: &[Open]) {
    for (copy, run) in copies.iter_mut().zip(runs) {
        copy.copy_from(run, 0..run.choices().len());
    }
}
