//! The options that are still in question, and the exact values of an inequality on them.

use std::ops::Range;

use multiversion::multiversion;

use super::symmetry;
use crate::model::Run;
use crate::prices::{FULL_PRICE, Inequality, Region};
use crate::rejection::{Checked, Stop};
use crate::sizes::Memory;

/// A *choice* is an option of the parts of one run. Choices are numbered run after run, and within a run by
/// increasing option.
pub struct Choices<'a> {
    /// The state that is cut.
    pub runs: &'a [Run],
    /// The number of the first choice of each run, and then the number of choices.
    starts: Vec<usize>,
    options: Vec<(u32, u32)>,
    /// For each of the four pieces, its cell in each choice.
    cells: [Vec<u32>; 4],
}

impl<'a> Choices<'a> {
    /// The memory that one choice takes.
    const BYTES_EACH: usize = size_of::<(u32, u32)>() + size_of::<[u32; 4]>();

    /// The options of each run that are not barred and meet restriction 1.
    pub fn new(region: &Region, runs: &'a [Run], memory: &mut Memory, stop: Stop) -> Checked<Self> {
        let (mut starts, mut options, mut cells) = (vec![0], Vec::new(), [const { Vec::new() }; 4]);
        for &(part, _) in runs {
            stop.poll()?;
            let start = options.len();
            let oriented = region.options(part).filter(|&option| symmetry::is_oriented(part, option));
            oriented.for_each(|option| options.push(option));
            // Each choice also has an excess.
            memory.charge(options.len() - start, Self::BYTES_EACH + size_of::<u32>())?;
            cells.iter_mut().for_each(|list| list.resize(options.len(), 0));
            for (choice, &(a, b)) in options.iter().enumerate().skip(start) {
                for (list, cell) in cells.iter_mut().zip(region.cells(part, a, b)) {
                    list[choice] = cell;
                }
            }
            starts.push(options.len());
        }
        Ok(Self { runs, starts, options, cells })
    }

    /// The number of choices of all runs.
    pub fn len(&self) -> usize {
        self.options.len()
    }

    /// The choices of each run.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The pair (a, b) of a choice.
    pub fn option(&self, choice: u32) -> (u32, u32) {
        self.options[choice as usize]
    }

    /// The cells of the pieces of a choice.
    pub fn cells(&self, choice: u32) -> [u32; 4] {
        self.cells.each_ref().map(|list| list[choice as usize])
    }

    /// Drops the choices whose excess alone is above the slack, and numbers the rest anew.
    pub fn drop_above(&mut self, slack: u32, excesses: &[u32]) {
        // Most inequalities drop nothing, and this test is the faster for having no early exit.
        if excesses.iter().fold(true, |all, &excess| all & (excess <= slack)) {
            return;
        }
        let (mut kept, mut start) = (0, 0);
        let [c0, c1, c2, c3] = self.cells.each_mut().map(Vec::as_mut_slice);
        let options = &mut self.options[..];
        for end in &mut self.starts[1..] {
            for at in start..*end {
                (options[kept], c0[kept], c1[kept], c2[kept], c3[kept]) =
                    (options[at], c0[at], c1[at], c2[at], c3[at]);
                kept += usize::from(excesses[at] <= slack);
            }
            start = std::mem::replace(end, kept);
        }
        self.options.truncate(kept);
        self.cells.iter_mut().for_each(|list| list.truncate(kept));
    }
}

/// Finds each choice's *excess* over the cheapest of its run. Returns the *slack*, by which the cheapest
/// cut stays under C, or `None` if the inequality covers every cut. Otherwise it covers those whose
/// excesses add up to more than the slack.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn measure(inequality: &Inequality<'_>, choices: &Choices<'_>, excesses: &mut Vec<u32>) -> Option<u32> {
    inequality.values(&choices.cells, excesses);
    let mut slack = FULL_PRICE;
    for (&(_, parts), range) in choices.runs.iter().zip(choices.ranges()) {
        let values = &mut excesses[range];
        // A run with no choice leaves no cut, and no slack.
        let mut least = u32::MAX;
        for &value in &*values {
            least = least.min(value);
        }
        for value in values {
            *value -= least;
        }
        slack = slack.checked_sub(least.saturating_mul(parts))?;
    }
    Some(slack)
}
