//! Refuting a pure child through a lighter state inside it.
//!
//! A hard state has tens of thousands of pure children that are nearly full, and each falls at once. A state a
//! few items smaller takes little longer, and its nogood covers many of them. It also serves the neighbours of
//! the hard state, whose pure children are much the same.

use smallvec::SmallVec;

use super::assess::screen;
use super::rounds::search;
use super::schedule::Aim;
use super::status::OpenState;
use super::worker::Worker;
use crate::control::Halt;
use crate::model::{Budget, Part, State};
use crate::proof::StepId;
use crate::work::Work;

/// A step that refutes a smaller state inside `child`, if a short search finds one.
pub fn refute_lighter(
    worker: &mut Worker,
    child: &State,
    budget: Budget,
    open: &OpenState,
) -> Result<Option<StepId>, Halt> {
    let shared = worker.shared;
    let load = |part: Part| open.best.load(&shared.prices.pool(budget).grid, &[part]);
    let lighter = lighten(child, shared.parameters().heavy_load.into(), load, &mut worker.learner.random);
    if lighter == *child {
        return Ok(None);
    }
    let mut status = screen(shared, worker.learner, &lighter, budget);
    let work = Work::millis(1).scaled(shared.parameters().child_work);
    search(worker, &lighter, budget, &mut status, work, Aim::Verdict)?;
    Ok(status
        .conclude(shared, &lighter, budget)
        .filter(|verdict| !verdict.solvable)
        .map(|verdict| verdict.step))
}

/// Takes random items off the shores, for as long as one can go and leave a load of `least` or more.
/// No part vanishes or becomes a unit.
fn lighten(state: &State, least: f64, load: impl Fn(Part) -> f64, random: &mut fastrand::Rng) -> State {
    let mut parts = state.parts().to_vec();
    let mut spare = parts.iter().map(|&part| load(part)).sum::<f64>() - least;
    loop {
        let mut removals: SmallVec<[(usize, Part, f64); 8]> = SmallVec::new();
        for (index, &part) in parts.iter().enumerate() {
            for smaller in part.one_item_short().into_iter().flatten() {
                let saved = load(part) - load(smaller);
                if smaller != Part::UNIT && saved <= spare {
                    removals.push((index, smaller, saved));
                }
            }
        }
        let Some((index, smaller, saved)) = random.choice(removals) else {
            return parts.into_iter().collect();
        };
        parts[index] = smaller;
        spare -= saved;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::fits_inside;

    #[test]
    fn a_lightened_state_lies_inside_its_source_and_has_no_item_to_spare() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..300 {
            let state: State =
                (0..4).filter_map(|_| Part::new(random.u32(2..30), random.u32(1..12))).collect();
            let least = state.mass() - u128::from(random.u8(..8));
            let lighter = lighten(&state, least as f64, |part| part.mass() as f64, &mut random);
            assert!(fits_inside(lighter.parts(), state.parts()) && lighter.mass() >= least);
            assert_eq!(lighter.core().parts().len(), 4);
            for part in lighter.parts().iter().filter(|part| part.n > 2) {
                assert!(lighter.mass() - u128::from(part.m) < least, "{state} became {lighter}");
            }
        }
    }
}
