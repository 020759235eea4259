//! Moving the most useful inequalities to the first blocks, where most branches end.
//!
//! The blocks are changed only by [`swap_inequalities`], so a fault here can only cost time.

use std::ops::Range;

use multiversion::multiversion;

use super::choices::Choices;
use super::shares::{BLOCK, SLACK, Shares, swap_inequalities};
use crate::model::part_count;
use crate::rejection::{Checked, Stop};

/// How many samples are drawn for each choice, and in all. A count of samples fits in a lane.
const SAMPLES_PER_CHOICE: usize = 3;
const MOST_SAMPLES: usize = 2048;
/// Samples are drawn from this many parts, the first of the state.
const SAMPLED_PARTS: usize = 8;
/// How many inequalities are placed. The samples are too few to rank more.
const PLACES: usize = 4 * BLOCK;

/// Random choices for all parts but one of the last two. The walk spends its time on such partial cuts.
struct Sample {
    choices: [u32; SAMPLED_PARTS],
    len: usize,
}

/// Fills each place with the inequality that covers the most samples that those before it have left.
/// So inequalities that do the same job do not crowd out the others.
pub fn best_first(blocks: &mut [Vec<Shares>], choices: &Choices, stop: Stop) -> Checked {
    if blocks.len() < 2 || part_count(choices.runs) < 3 {
        return Ok(());
    }
    let mut samples = draw(choices);
    // For each inequality, how many of `samples` it covers.
    let mut counts = Vec::new();
    for block in &*blocks {
        stop.poll()?;
        counts.extend(count_covered(block, &samples));
    }
    for place in 0..counts.len().min(PLACES) {
        // Of equals, the one written first is taken.
        let useful = (place..counts.len()).rev().filter(|&i| counts[i] > 0);
        let Some(best) = useful.max_by_key(|&i| counts[i]) else { break };
        swap_inequalities(blocks, place, best);
        counts.swap(place, best);

        let placed = &blocks[place / BLOCK];
        let covered: Vec<_> = samples.extract_if(.., |x| x.is_covered(placed, place % BLOCK)).collect();
        for (counts, block) in counts.chunks_mut(BLOCK).zip(&*blocks) {
            stop.poll()?;
            for (count, gone) in counts.iter_mut().zip(count_covered(block, &covered)) {
                *count -= gone;
            }
        }
    }
    Ok(())
}

/// The samples depend on nothing but the choices. Each run has a choice, and there are at least two parts.
fn draw(choices: &Choices) -> Vec<Sample> {
    let runs = choices.runs.iter().zip(choices.ranges());
    let parts = runs.flat_map(|(run, range)| std::iter::repeat_n(range, run.1 as usize));
    let parts: Vec<_> = parts.take(SAMPLED_PARTS).collect();
    // Knuth's linear congruential generator.
    let mut state = 0u64;
    let mut pick = |range: &Range<usize>| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        range.start as u32 + (((state >> 32) * range.len() as u64) >> 32) as u32
    };
    let sample = |number: usize| {
        let mut sample = Sample { choices: [0; SAMPLED_PARTS], len: parts.len() - 1 };
        for (choice, range) in sample.choices.iter_mut().zip(&parts) {
            *choice = pick(range);
        }
        // The last two parts take turns to be left out.
        sample.choices.swap(sample.len - number % 2, sample.len);
        sample
    };
    (0..MOST_SAMPLES.min(SAMPLES_PER_CHOICE * choices.len())).map(sample).collect()
}

/// How many of the samples each inequality of a block covers.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn count_covered(block: &[Shares], samples: &[Sample]) -> [u16; BLOCK] {
    let mut counts = Shares::all(0);
    for sample in samples {
        let mut total = Shares::all(0);
        for &choice in &sample.choices[..sample.len] {
            total = total.zip(block[choice as usize], u16::saturating_add);
        }
        counts = counts.zip(total, |count, total| count + u16::from(total > SLACK));
    }
    counts.0
}

impl Sample {
    fn is_covered(&self, block: &[Shares], lane: usize) -> bool {
        let shares = self.choices[..self.len].iter().map(|&choice| block[choice as usize].0[lane]);
        shares.fold(0, u16::saturating_add) > SLACK
    }
}
