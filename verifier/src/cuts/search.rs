//! The walk through the cuts that no single inequality rules out.

use std::ops::{Range, RangeInclusive};

use super::choices::Choices;
use super::narrow::{Open, narrow};
use super::refuted::Refuted;
use super::shares::Shares;
use super::symmetry;
use crate::model::{Run, part_count};
use crate::prices::{FULL_PRICE, Inequality};
use crate::rejection::{Checked, Stop, unproved};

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
    blocks: &'a [Vec<Shares>],
    refuted: Refuted,
    /// The choices made so far.
    cut: Vec<u32>,
    stop: Stop<'a>,
}

/// Covers every cut made of `choices`.
pub fn cover(
    choices: &Choices,
    inequalities: &[Inequality],
    blocks: &[Vec<Shares>],
    refuted: Refuted,
    stop: Stop,
) -> Checked {
    let whole = |(run, all): (&Run, Range<usize>)| Open::new(run.1, all.map(|at| at as u32).collect());
    let mut root: Vec<_> = choices.runs.iter().zip(choices.ranges()).map(whole).collect();
    if !narrow(&mut root, &[], blocks, stop)? {
        return Ok(());
    }
    let mut spare = vec![Vec::new(); part_count(choices.runs) as usize];
    Search { choices, inequalities, blocks, refuted, cut: Vec::new(), stop }.branch(&root, &mut spare)
}

impl Search<'_> {
    /// Covers a narrowed branch. `open` holds the runs that have parts without an option, and `spare` has a
    /// list to overwrite for each such part.
    fn branch(&mut self, open: &[Open], spare: &mut [Vec<Open>]) -> Checked {
        // A batch limits every open part of its run, so the next part must be the only one.
        let can_batch = |next: &Open| next.parts == 1 && next.choices().len() > BATCH;
        if BATCHED_PARTS.contains(&spare.len()) && can_batch(&open[0]) {
            self.try_batches(open, spare)
        } else {
            self.try_choices(open, spare)
        }
    }

    /// Covers a branch by dividing it into one for each batch of the next part. Neighbouring choices rule out
    /// much the same choices of the later parts, and the first block drops those once for the whole batch.
    fn try_batches(&mut self, open: &[Open], spare: &mut [Vec<Open>]) -> Checked {
        let mut divided = open.to_vec();
        for batch in open[0].choices().chunks(BATCH) {
            self.stop.poll()?;
            batch.clone_into(divided[0].choices_mut());
            copy_runs(&mut divided[1..], &open[1..]);
            if narrow(&mut divided, &self.cut, &self.blocks[..1], self.stop)? {
                self.try_choices(&divided, spare)?;
            }
        }
        Ok(())
    }

    /// Covers a branch by trying each choice for the next part.
    fn try_choices(&mut self, open: &[Open], spare: &mut [Vec<Open>]) -> Checked {
        let Some((next, spare)) = spare.split_first_mut() else { return self.check_exactly() };
        let choices = self.choices;
        let run_index = choices.runs.len() - open.len();
        let (part, _) = choices.runs[run_index];
        let ends_run = open[0].parts == 1;
        let rest = &open[usize::from(ends_run)..];
        if next.is_empty() {
            next.extend_from_slice(rest);
        }
        for &choice in open[0].choices() {
            self.stop.poll()?;
            let option = choices.option(choice);
            let first = self.cut.first().map_or(option, |&first| choices.option(first));
            let allowed = |later| run_index > 0 || symmetry::may_accompany(part, first, later);
            if !allowed(option) {
                continue;
            }
            // The later parts start from the choices of this branch, less those that symmetry now excludes.
            copy_runs(next, rest);
            if !ends_run {
                next[0].parts -= 1;
                next[0].choices_mut().retain(|&later| {
                    let later = choices.option(later);
                    symmetry::may_follow(option, later) && allowed(later)
                });
            }
            // Go deeper only if neither the inequalities nor a refuted state cover all that follows.
            self.cut.push(choice);
            if next.is_empty() || narrow(next, &self.cut, self.blocks, self.stop)? {
                if !self.refuted.push(part.pieces(option.0, option.1), self.stop)? {
                    self.branch(next, spare)?;
                }
                self.refuted.pop();
            }
            self.cut.pop();
        }
        Ok(())
    }

    /// Covers a whole cut that the rounded shares have let through.
    fn check_exactly(&self) -> Checked {
        let cells = || self.cut.iter().map(|&choice| self.choices.cells(choice));
        let total = |x: &Inequality| cells().map(|cells| u64::from(x.value(cells))).sum::<u64>();
        if self.inequalities.iter().any(|inequality| total(inequality) > FULL_PRICE.into()) {
            return Ok(());
        }
        let options = self.cut.iter().map(|&choice| self.choices.option(choice));
        let cut: Vec<_> = options.map(|(a, b)| format!("{a}:{b}")).collect();
        unproved("cuts", format!("the cut {} is not covered", cut.join(",")))
    }
}

fn copy_runs(copies: &mut [Open], runs: &[Open]) {
    for (copy, run) in copies.iter_mut().zip(runs) {
        copy.copy_from(run);
    }
}
