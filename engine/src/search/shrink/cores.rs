//! Refuted states often differ by one item. A state that several of them hold may be unsolvable too, and its
//! one step then does the work of theirs.

use std::cmp::Reverse;

use itertools::Itertools;
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::Stop;
use crate::model::{Budget, Part, State};
use crate::proof::StepId;
use crate::search::questions::states::StateSearch;
use crate::search::settings::Delegation;
use crate::search::state::rounds;
use crate::tuning;

/// Steps that refute, in `budget`, states inside several of the `refuted`. None of those has a barred part.
pub fn refute(search: &mut StateSearch, refuted: &[StepId], budget: Budget) -> Result<Vec<StepId>, Stop> {
    let StateSearch { shared, team, .. } = search;
    let ledger = &shared.prices.ledger;
    let mut states: Vec<State> =
        refuted.iter().map(|&id| ledger.parts_of(id).iter().copied().collect()).collect();
    let (mut tried, mut cores): (FxHashSet<State>, Vec<StepId>) =
        (states.iter().cloned().collect(), Vec::new());
    for _ in 0..tuning::CORE_ROUNDS {
        let mut candidates = shared_substates(&states);
        candidates.retain(|(core, _)| tried.insert(core.clone()));
        // By state, how many of the cores found so far it holds.
        let (held, found) = (Mutex::new(vec![0; states.len()]), Mutex::new(Vec::new()));
        team.deal_out(shared, Delegation::NativeOnly, &candidates, |worker, (core, holders)| {
            let held_now = held.lock();
            // A state that has a choice of cores calls for no more.
            let wanting = holders.iter().filter(|&&holder| held_now[holder] <= 1).count();
            drop(held_now);
            if wanting >= 2
                && let Some(verdict) = rounds::solve(worker, core, budget, tuning::SHRINKING_WORK)?
                && !verdict.solvable
            {
                let mut held = held.lock();
                holders.iter().for_each(|&holder| held[holder] += 1);
                found.lock().push(verdict.step);
            }
            Ok(())
        })?;
        let found = found.into_inner();
        let unmerged =
            states.into_iter().zip(held.into_inner()).filter(|&(_, held)| held == 0).map(|(state, _)| state);
        let new = found.iter().map(|&id| ledger.parts_of(id).iter().copied().collect());
        states = unmerged.chain(new).unique().collect();
        cores.extend(found);
    }
    let known: FxHashSet<&StepId> = refuted.iter().collect();
    Ok(cores.into_iter().filter(|id| !known.contains(id)).sorted().dedup().collect())
}

/// The states of several parts that are one item short of two or more `states`, with the indices of those.
/// The ones with the most come first.
fn shared_substates(states: &[State]) -> Vec<(State, Vec<usize>)> {
    let mut holders: FxHashMap<State, Vec<usize>> = FxHashMap::default();
    for (index, state) in states.iter().enumerate() {
        for smaller in one_item_short(state).unique() {
            holders.entry(smaller).or_default().push(index);
        }
    }
    let shared = holders.into_iter().filter(|(core, holders)| core.parts().len() > 1 && holders.len() > 1);
    shared.sorted_by(|(x, of_x), (y, of_y)| (Reverse(of_x.len()), x).cmp(&(Reverse(of_y.len()), y))).collect()
}

fn one_item_short(state: &State) -> impl Iterator<Item = State> {
    let parts = state.parts();
    parts.iter().enumerate().flat_map(move |(index, part)| {
        part.one_item_short().map(|smaller| {
            let others = parts[..index].iter().chain(&parts[index + 1..]).copied();
            others.chain(smaller).filter(|&part| part != Part::UNIT).collect()
        })
    })
}
