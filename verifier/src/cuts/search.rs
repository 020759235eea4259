//! The walk through the cuts that no single inequality rules out.

use multiversion::multiversion;

use super::refuted::Refuted;
use super::{Choice, symmetry};
use crate::model::Run;
use crate::prices::C;
use crate::prices::lanes::{LANES, Lanes};
use crate::rejection::{Checked, Stop, unproved};

/// What is left of one run. A *row* has one value for each inequality.
#[derive(Clone, Default)]
struct Open {
    /// How many parts have no option yet.
    parts: u32,
    /// The choices still open to those parts.
    choices: Vec<u32>,
    /// A row that is nowhere above the row of any of those choices.
    least: Vec<Lanes>,
    /// Whether `least` may have risen.
    stale: bool,
}

/// A branch: the runs, last first, and by how much its cheapest completion stays under C.
#[derive(Clone, Default)]
struct Node {
    runs: Vec<Open>,
    slack: Vec<Lanes>,
}

struct Search<'a> {
    runs: &'a [Run],
    options: Vec<(u32, u32)>,
    rows: &'a [Lanes],
    refuted: Refuted,
    /// The options chosen so far.
    cut: Vec<(u32, u32)>,
    stop: Stop<'a>,
}

/// Covers every cut made of `choices`. Each of those, in order, has a row of `width` entries in `rows`.
pub fn cover(
    runs: &[Run],
    choices: &[Vec<Choice>],
    rows: &[Lanes],
    width: usize,
    refuted: Refuted,
    stop: Stop,
) -> Checked {
    let mut root = Node { runs: Vec::new(), slack: vec![Lanes([C as i32; LANES]); width] };
    let mut options = Vec::new();
    for (run, choices) in runs.iter().zip(choices) {
        let first = options.len() as u32;
        options.extend(choices.iter().map(|choice| choice.option));
        let choices = (first..options.len() as u32).collect();
        root.runs.push(Open { parts: run.1, choices, least: vec![Lanes::default(); width], stale: true });
    }
    if !narrow(&mut root.runs, &mut root.slack, rows) {
        return Ok(());
    }
    let mut spare = vec![Node::default(); crate::model::part_count(runs) as usize];
    Search { runs, options, rows, refuted, cut: Vec::new(), stop }.branch(&root, 0, &mut spare)
}

impl Search<'_> {
    /// Covers a narrowed node, by trying each choice for the next part, which is in run `r`.
    /// `spare` has a node to overwrite for each part without an option.
    fn branch(&mut self, node: &Node, r: usize, spare: &mut [Node]) -> Checked {
        let Some((next, spare)) = spare.split_first_mut() else { return self.uncovered() };
        self.stop.poll()?;
        let (part, width) = (self.runs[r].0, node.slack.len());
        for &choice in &node.runs[r].choices {
            let option = self.options[choice as usize];
            let first = self.cut.first().copied().unwrap_or(option);
            let allowed = |later| r > 0 || symmetry::may_accompany(part, first, later);
            if !allowed(option) {
                continue;
            }
            if !spare.is_empty() {
                next.copy_from(node, r);
                let run = &mut next.runs[r];
                let row = &self.rows[choice as usize * width..][..width];
                for ((slack, &least), &value) in next.slack.iter_mut().zip(&run.least).zip(row) {
                    *slack = slack.plus(least).minus(value);
                }
                (run.parts, run.stale) = (run.parts - 1, true);
                run.choices.retain(|&later| {
                    symmetry::may_follow(option, self.options[later as usize])
                        && allowed(self.options[later as usize])
                });
            }
            let r = r + usize::from(node.runs[r].parts == 1);
            if !spare.is_empty() && !narrow(&mut next.runs[r..], &mut next.slack, self.rows) {
                continue;
            }
            self.cut.push(option);
            if !self.refuted.push(part.pieces(option.0, option.1)) {
                self.branch(next, r, spare)?;
            }
            self.refuted.pop();
            self.cut.pop();
        }
        Ok(())
    }

    fn uncovered(&self) -> Checked {
        let cut: Vec<_> = self.cut.iter().map(|(a, b)| format!("{a}:{b}")).collect();
        unproved("cuts", format!("the cut {} is not covered", cut.join(",")))
    }
}

impl Node {
    /// Copies the runs from `r` on, reusing memory.
    fn copy_from(&mut self, other: &Self, r: usize) {
        self.slack.clone_from(&other.slack);
        self.runs.resize_with(other.runs.len(), Open::default);
        for (run, other) in self.runs[r..].iter_mut().zip(&other.runs[r..]) {
            (run.parts, run.stale) = (other.parts, other.stale);
            run.choices.clone_from(&other.choices);
            run.least.clone_from(&other.least);
        }
    }
}

/// Drops the choices that exceed C even with the cheapest option of every other part, until nothing
/// changes. Returns whether any cut is left.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn narrow(runs: &mut [Open], slack: &mut [Lanes], rows: &[Lanes]) -> bool {
    let width = slack.len();
    let row = |choice: u32| &rows[choice as usize * width..][..width];
    // The number of runs in a row that have been looked at without a change.
    let (mut settled, mut r) = (0, 0);
    while settled < runs.len() {
        let run = &mut runs[r];
        let mut kept = 0;
        for at in 0..run.choices.len() {
            let choice = run.choices[at];
            let mut room = Lanes::default();
            for ((&slack, &least), &value) in slack.iter().zip(&run.least).zip(row(choice)) {
                room = room.min(slack.plus(least).minus(value));
            }
            run.choices[kept] = choice;
            kept += usize::from(!room.any_negative());
        }
        if kept == 0 {
            return false;
        }
        if run.stale || kept < run.choices.len() {
            run.choices.truncate(kept);
            for (i, (slack, old)) in slack.iter_mut().zip(&mut run.least).enumerate() {
                let mut least = Lanes([i32::MAX; LANES]);
                for &choice in &run.choices {
                    least = least.min(rows[choice as usize * width + i]);
                }
                let parts = i64::from(run.parts);
                let lowered =
                    |slack: i32, rise: i32| (i64::from(slack) - parts * i64::from(rise)).max(-1) as i32;
                (*slack, *old) = (slack.zip(least.minus(*old), lowered), least);
                if slack.any_negative() {
                    return false;
                }
            }
            // With one part left, `slack + least` is unchanged, so the run needs no second look.
            (run.stale, settled) = (false, usize::from(run.parts == 1));
        } else {
            settled += 1;
        }
        r = if r + 1 == runs.len() { 0 } else { r + 1 };
    }
    true
}
