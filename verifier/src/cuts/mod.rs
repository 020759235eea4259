//! The rule `cuts`: every cut of a state is covered by a hint.
//!
//! A state has far too many cuts to list. So this file first drops the options that one inequality rules out
//! on its own. Then `search` walks through the cuts of the rest, part by part, and leaves each branch as soon
//! as an inequality or a refuted state covers all of it.

mod choices;
mod narrow;
mod order;
mod queue;
mod refuted;
mod search;
mod shares;
mod shortlist;
mod symmetry;

use crate::certificate::{Certificate, Function, Hint, miscited};
use crate::model::{Pick, Run, part_count};
use crate::prices::{self, FULL_WEIGHT, Inequality, Tables};
use crate::rejection::{Checked, Stop, ensure, require, unproved};
use crate::sizes::{CUT_PARTS, Memory, PRICED_LEVEL};
use crate::{FirstTest, Statement, Subject};
use choices::{Choices, measure};
use narrow::Open;
use refuted::Refuted;
use shares::{BLOCK, Shares};

/// Checks all that needs no price table.
pub fn check_form(certificate: &Certificate, claim: &Statement, hints: &[Hint]) -> Checked {
    let Subject::State(runs) = &claim.subject else { return unproved("cuts", "the subject is not a state") };
    let k = claim.budget;
    require!(claim.subject.mass() >= 2 && k >= 1, "cuts", "it needs at least 2 edges and 1 test");
    ensure!(k <= PRICED_LEVEL, TooLarge, "the budget of a `cuts` step is at most {PRICED_LEVEL}");
    ensure!(part_count(runs) <= CUT_PARTS, TooLarge, "a `cuts` step has at most {CUT_PARTS} parts");
    check_hints(certificate, k, hints, "cuts")
}

/// Checks the citations and weights of the hints of a record of budget k ≥ 1. A failure is blamed on `rule`.
pub fn check_hints(certificate: &Certificate, k: u32, hints: &[Hint], rule: &'static str) -> Checked {
    for hint in hints {
        match *hint {
            Hint::Inequality(ref mixes) => {
                let weight = prices::weight(certificate, k - 1, mixes.each_ref())?;
                if weight > FULL_WEIGHT.into() {
                    return unproved(
                        rule,
                        format!("the weights of a hint add up to {weight}, above {FULL_WEIGHT}"),
                    );
                }
            }
            Hint::Mixed(id) | Hint::Pure(id) => {
                certificate.function(id, k - 1)?;
            }
            Hint::Split(id) => {
                if !matches!(certificate.function(id, k)?, Function::Split(_)) {
                    return Err(miscited(id, "a `split` step"));
                }
            }
            Hint::No(id) => {
                if !matches!(certificate.no(id, k - 1)?.subject, Subject::State(_)) {
                    return Err(miscited(id, "on a state"));
                }
            }
        }
    }
    Ok(())
}

/// Checks that every cut is covered, given the tables of the level below.
pub fn check(certificate: &Certificate, below: &Tables, runs: &[Run], hints: &[Hint], stop: Stop) -> Checked {
    let fail =
        |cut: &[Pick]| unproved("cuts", format!("the cut {} is not covered", FirstTest::State(cut.to_vec())));
    visit_uncovered(certificate, below, runs, hints, &fail, stop)
}

/// What is done with a cut that no hint covers. An error ends the walk.
pub type Visit<'a> = &'a dyn Fn(&[Pick]) -> Checked;

/// Visits, in increasing order, each cut that meets the three restrictions and is not covered.
pub fn visit_uncovered(
    certificate: &Certificate,
    below: &Tables,
    runs: &[Run],
    hints: &[Hint],
    visit: Visit,
    stop: Stop,
) -> Checked {
    let mut memory = Memory::OPTIONS;
    let mut choices = Choices::new(&below.region, runs, &mut memory, stop)?;

    // Read the hints in order. Each inequality drops the choices that exceed C even with the cheapest option
    // of every other part, so that later ones are evaluated on few.
    let (mut inequalities, mut states) = (Vec::new(), Vec::new());
    let mut excesses = Vec::new();
    for hint in hints {
        let known = inequalities.len();
        memory.charge(3, size_of::<Inequality>())?;
        match *hint {
            Hint::Inequality(ref mixes) => {
                // The inequality and its mirror each hold a weight and a table for every term.
                memory.charge(2 * mixes.iter().flatten().count(), size_of::<(u32, &[u32])>())?;
                inequalities.extend(below.written(mixes));
            }
            Hint::Split(id) => inequalities.push(below.split(id)),
            Hint::Mixed(id) => inequalities.push(below.mixed(id)),
            Hint::Pure(id) => inequalities.extend(below.pure(id)),
            Hint::No(id) => states.push(&certificate.statement(id)?.subject),
        }
        for inequality in &inequalities[known..] {
            stop.poll()?;
            let Some(slack) = measure(inequality, &choices, &mut excesses) else { return Ok(()) };
            choices.drop_above(slack, &excesses);
        }
    }

    // The search keeps the blocks, their queue, its batches, and for each depth the choices and an entry for each run.
    let (width, depth) = (inequalities.len().div_ceil(BLOCK).max(1), part_count(runs) as usize + 1);
    let count = choices.len();
    memory.charge(width, count * size_of::<Shares>() + size_of::<Vec<Shares>>() + size_of::<&[Shares]>())?;
    memory.charge(depth * runs.len(), size_of::<Open>())?;
    memory.charge(count, depth * size_of::<u32>() + search::BATCH_BYTES)?;
    // Rescale what is left to 16 bits, so that the search can add up 32 inequalities at once.
    let mut blocks = vec![vec![Shares::all(0); count]; width];
    for (i, inequality) in inequalities.iter().enumerate() {
        stop.poll()?;
        let Some(slack) = measure(inequality, &choices, &mut excesses) else { return Ok(()) };
        shares::fill_lane(&mut blocks[i / BLOCK], i % BLOCK, &mut excesses, slack);
    }
    order::best_first(&mut blocks, &choices, stop)?;
    search::cover(&choices, &inequalities, &blocks, Refuted::new(&states, &mut memory)?, visit, stop)
}
