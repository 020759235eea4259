//! The frontier of one budget: n(k,m) for a range of m.

use std::ops::RangeInclusive;

use super::levels::record_majorization_limits;
use super::states::StateSearch;
use super::sweep::{Sides, Sweep, open_shores, sketch_limits};
use super::table::{Cell, ProvedCells};
use crate::control::Stop;
use crate::model::stars::majorization_violation;
use crate::model::{Budget, Part, State};
use crate::proof::{Conclusion, StepId};
use crate::search::memory::shared::Shared;
use crate::search::settings::{Delegation, check_searchable};
use crate::tuning::THIN_SHORE;
use crate::work::Work;

/// The frontier, as far as the run gets. `shores` ends at `u32::MAX` to run to the excluded diagonal.
pub fn frontier(
    states: &mut StateSearch,
    budget: Budget,
    shores: RangeInclusive<u32>,
    sides: Sides,
) -> ProvedCells {
    let (first, last) = (*shores.start().max(&1), *shores.end());
    let stopped = close_cells(states, budget, first, last, sides).err();
    let (cells, excluded_diagonal) = match stopped {
        Some(Stop::TooLarge(_)) => (Vec::new(), None),
        _ => read_cells(&states.shared, budget, first..=last),
    };
    if sides != Sides::Both {
        return ProvedCells::of_bounds(cells, excluded_diagonal, stopped);
    }
    let last = (last < u32::MAX).then_some(last);
    ProvedCells::new(cells, excluded_diagonal, stopped, |cites| Conclusion::Frontier {
        budget,
        first,
        last,
        cites,
    })
}

/// Sweeps over the open cells with rising work, and sharpens the limits below them in between.
///
/// Thin cells are the easy ones, but the levels below a wide cell take long to prepare. So the thin cells
/// have a turn before that, and a run that is stopped early has them.
fn close_cells(
    states: &mut StateSearch,
    budget: Budget,
    first: u32,
    last: u32,
    sides: Sides,
) -> Result<(), Stop> {
    check_searchable(&State::default(), budget)?;
    // Majorization bounds the parts that have to be looked at.
    let is_refuted = |n: u32, m: u32| majorization_violation(&[Part { n, m }], budget).is_some();
    let diagonal = (1..).find(|&m| is_refuted(m, m)).expect("mass ends the diagonal");
    let (first, last) = (first.min(diagonal), last.min(diagonal));
    let widest = (first..).find(|&n| is_refuted(n, first)).expect("mass ends the row");
    let reach_to = |last: u32| Part { n: widest.max(last), m: last };
    // Its bounds are recorded first, so that even a run stopped early has rows.
    record_majorization_limits(&states.shared, budget, reach_to(last));
    let mut work = states.shared.parameters().long();
    if sides == Sides::Both && budget >= states.shared.parameters().high_level {
        for thin in [THIN_SHORE, 2 * THIN_SHORE].into_iter().filter(|thin| (first..last).contains(thin)) {
            states.prepare(reach_to(thin), budget)?;
            sweep(states, budget, first..=thin, work, sides)?;
        }
    }
    states.prepare(reach_to(last), budget)?;
    if sides != Sides::Both {
        // What is enough below depends on the upper bounds, so those come first.
        states.sharpen(budget, work)?;
        let open = open_shores(&states.shared, budget, first..=last);
        sketch_limits(&states.shared, &mut states.team, budget, &open)?;
    }
    while sweep(states, budget, first..=last, work, sides)? {
        work = work.scaled(states.shared.parameters().growth);
    }
    Ok(())
}

/// Gives each open cell of these shores one turn. Returns whether any needed it.
fn sweep(
    states: &mut StateSearch,
    budget: Budget,
    shores: RangeInclusive<u32>,
    work: Work,
    sides: Sides,
) -> Result<bool, Stop> {
    let open = open_shores(&states.shared, budget, shores);
    if open.iter().all(|&m| sides.are_reached(&states.shared, budget, m)) {
        return Ok(false);
    }
    states.sharpen(budget, work / states.shared.parameters().large_share * open.len() as u64)?;
    *states.shared.control.progress.task.lock() =
        format!("{} open cells of the frontier in {budget} tests", open.len());
    Sweep::new(budget, work, sides).run(&states.shared, &mut states.team, Delegation::Allowed, &open)?;
    Ok(true)
}

/// The cells up to the first of which nothing is known, and the excluded diagonal if it comes before that.
fn read_cells(
    shared: &Shared,
    budget: Budget,
    shores: RangeInclusive<u32>,
) -> (Vec<Cell>, Option<(u32, StepId)>) {
    let facts = shared.known(budget);
    let mut cells = Vec::new();
    for m in shores {
        let step_on = |n: u32| {
            let part = Part { n, m };
            facts.verdict_on(part).map(|verdict| shared.restate(&part.into(), budget, verdict).step)
        };
        let (solved, refuted) = facts.bracket(m);
        if refuted == m {
            return (cells, step_on(m).map(|step| (m, step)));
        }
        let (has_lower, has_upper) = (solved >= m, refuted < u32::MAX);
        if !has_lower && !has_upper {
            break;
        }
        let lower = if has_lower { step_on(solved).map(|step| (solved, step)) } else { None };
        let upper = if has_upper { step_on(refuted).map(|step| (refuted - 1, step)) } else { None };
        cells.push(Cell { index: m, lower, upper });
    }
    (cells, None)
}
