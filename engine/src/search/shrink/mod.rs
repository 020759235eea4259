//! Making a finished proof smaller. `docs/method.md` describes it.
//!
//! The search writes down the first reason that it finds for each cut. With the whole proof at hand, better
//! ones can be chosen. The budgets take their turns from the top down, since the hints chosen at one budget
//! decide which steps the next one needs.
//!
//! | File | Job |
//! | --- | --- |
//! | `cores` | Refutes smaller states, each of which can stand for several. |
//! | `reprove` | Chooses the price hints of one step, and lists the cuts that they leave to refuted states. |
//! | `cover` | Chooses few refuted states for those cuts. |
//! | `draft` | The steps that are needed so far, with their new hints. |

mod cores;
mod cover;
mod draft;
mod reprove;

use std::sync::Arc;

use itertools::Itertools;
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::memory::dominance::{Features, Holds, Index};
use super::memory::shared::Shared;
use super::questions::states::StateSearch;
use super::settings::{Delegation, MAX_SEARCHED_PARTS, Settings, check_searchable};
use super::state::team::Team;
use crate::control::{Control, Stop};
use crate::model::{Budget, Part, State};
use crate::prices::{PricePool, Prices, Restorer};
use crate::proof::{Certificate, Hint, Ledger, Refutation, Step, StepId, Subject};
use crate::tuning::Parameters;
use draft::Draft;
use reprove::{Reproof, Sources, reprove};

/// A proof of the same conclusions and offers, from the same givens, that is usually smaller. `certificate`
/// must be valid. Like any other, the result proves nothing until the verifier has checked it.
pub fn shrink(
    certificate: &Certificate,
    control: Arc<Control>,
    threads: usize,
    parameters: &Parameters,
) -> Result<Certificate, Stop> {
    let ledger = Arc::new(Ledger::default());
    ledger.import(certificate);
    let states = ledger.since(0).filter_map(|(_, step)| Some((cut_state(step)?, step.level())));
    let extent = states.map(|(state, budget)| (state.reach(), budget));
    let Some((reach, top)) = extent.reduce(|(x, j), (y, k)| (x.join(y), j.max(k))) else {
        return Ok(certificate.clone());
    };
    if !has_plain_limits(certificate) {
        return Ok(certificate.clone());
    }

    let settings = || Settings { threads, parameters: parameters.clone(), ..Settings::default() };
    let mut search = StateSearch::new(Shared::new(ledger.clone(), control.clone(), settings()));
    ledger.since(0).for_each(|(id, step)| search.absorb(id, step));
    search.prepare(reach, top)?;
    // These pools hold only the functions that the new proof cites anyway.
    let mut kept = Shared::new(ledger.clone(), control, settings());
    let empty = |pool: &PricePool| PricePool::new(pool.grid.clone(), pool.basics.clone(), usize::MAX / 2);
    kept.prices.pools = search.shared.prices.pools.iter().map(empty).collect();

    let mut shrinker = Shrinker {
        search,
        kept,
        team: Team::default(),
        tables: Restorer::default(),
        draft: Draft::new(ledger, certificate),
    };
    for budget in (1..=top).rev() {
        shrinker.rewrite(budget)?;
    }
    Ok(shrinker.draft.finish(certificate))
}

/// The state of a `cuts` step that the enumeration can go through again. Above the default high level, steps are
/// few and their tables large, so they keep their hints. That depends on the certificate, and not on how it is searched.
fn cut_state(step: &Step) -> Option<State> {
    let Step::Unsolvable { budget, subject: Subject::Parts(parts), by: Refutation::Cuts(_) } = step else {
        return None;
    };
    let state: State = parts.iter().copied().collect();
    let is_plain = state.parts() == parts && !parts.contains(&Part::UNIT);
    (is_plain && *budget <= Parameters::default().high_level && check_searchable(&state, *budget).is_ok())
        .then_some(state)
}

/// Whether every limit is one that a ledger would find again. Another program may write others.
fn has_plain_limits(certificate: &Certificate) -> bool {
    certificate.limits.iter().all(|limits| {
        limits.cites.iter().map(|id| &certificate.steps[id.index()]).all(|step| {
            step.level() == limits.level
                && !matches!(step, Step::Unsolvable { by: Refutation::Contains(_), .. })
        })
    })
}

struct Shrinker {
    /// Refutes the cores.
    search: StateSearch,
    /// The same grids, with only the functions that `draft` needs.
    kept: Shared,
    /// The threads that work on `kept`.
    team: Team,
    tables: Restorer,
    draft: Draft,
}

impl Shrinker {
    /// Gives new hints to the needed `cuts` steps of one budget. Those of all higher budgets have theirs.
    fn rewrite(&mut self, budget: Budget) -> Result<(), Stop> {
        let ledger = self.kept.prices.ledger.clone();
        *self.kept.control.progress.task.lock() = format!("shrinking the steps of {budget} tests");
        let steps = self.draft.take_needed(budget, |step| is_reproved(step, &self.kept.prices));
        let hints = || steps.iter().flat_map(|&id| hints_of(ledger.get(id)));
        let below = &self.kept.prices.pool(budget - 1).grid;
        let can_occur = |&id: &StepId| {
            let parts = ledger.parts_of(id);
            parts.len() <= MAX_SEARCHED_PARTS && parts.iter().all(|&part| below.allows(part))
        };
        let cited: Vec<StepId> =
            hints().filter_map(refuted_state).sorted().dedup().filter(can_occur).collect();
        // Above the middle level, cores double the time and save no step.
        let has_cores = budget - 1 <= self.search.shared.parameters().middle_level;
        let cores = if has_cores { cores::refute(&mut self.search, &cited, budget - 1)? } else { Vec::new() };

        let mut refuted = Index::new(Holds::Refuted);
        for &id in cited.iter().chain(&cores) {
            refuted.insert(ledger.parts_of(id), &Features::of(ledger.parts_of(id), budget - 1), id);
        }
        let mut functions = FxHashMap::default();
        let levels = budget - 1..=budget;
        let is_function = |step: &Step| matches!(step, Step::Price { level, .. } if levels.contains(level));
        for (id, _) in ledger.since(0).filter(|(_, step)| is_function(step)) {
            self.kept.check()?;
            functions.extend(self.tables.function_of(&self.kept.prices, id).map(|function| (id, function)));
        }
        let sources = Sources::new(refuted, functions);
        let needed = self.draft.needed().filter(|&id| is_function(ledger.get(id)));
        needed.for_each(|id| sources.keep(&self.kept.prices, id));

        let reproofs = Mutex::new(FxHashMap::default());
        self.team.deal_out(&self.kept, Delegation::NativeOnly, &steps, |worker, &id| {
            let reproof = reprove(worker, &sources, id)?;
            reproofs.lock().entry(id).or_insert(reproof);
            Ok(())
        })?;
        let mut reproofs = reproofs.into_inner();
        let reproofs = steps.iter().map(|&id| (id, reproofs.remove(&id).flatten())).collect();
        self.choose_refuted_states(reproofs);
        self.team.drop_caches_from(budget - 1);
        self.kept.prices.pools.truncate(budget as usize);
        self.kept.prices.pools[budget as usize - 1].clear();
        Ok(())
    }

    /// Covers the cuts that the price hints leave: first with few states in all, then with few for each step.
    fn choose_refuted_states(&mut self, reproofs: Vec<(StepId, Option<Reproof>)>) {
        for (id, _) in reproofs.iter().filter(|(_, reproof)| reproof.is_none()) {
            self.draft.keep_as_it_is(*id);
        }
        let reproofs = reproofs.into_iter().filter_map(|(id, reproof)| Some((id, reproof?))).collect_vec();
        let all_cuts = reproofs.iter().flat_map(|(_, reproof)| &reproof.cuts).map(|cut| &cut[..]);
        let costs = self.draft.costs();
        let chosen: FxHashSet<StepId> =
            cover::choose(&all_cuts.collect_vec(), |id| costs[id.index()]).into_iter().collect();
        for (id, Reproof { mut by, cuts }) in reproofs {
            let among_chosen =
                |cut: &[StepId]| cut.iter().copied().filter(|id| chosen.contains(id)).collect();
            let cuts: Vec<Vec<StepId>> = cuts.iter().map(|cut| among_chosen(cut)).collect();
            if let Refutation::Cuts(hints) = &mut by {
                let states = cover::choose(&cuts.iter().map(Vec::as_slice).collect_vec(), |_| 1.0);
                hints.extend(states.into_iter().map(Hint::Refuted));
            }
            self.draft.replace(id, by);
        }
    }
}

/// Whether a step gets new hints. A limit has no cell on its own level, and the inequalities of branches are
/// too dear to find again.
fn is_reproved(step: &Step, prices: &Prices) -> bool {
    let grid = &prices.pool(step.level()).grid;
    cut_state(step).is_some_and(|state| state.parts().iter().all(|&part| grid.allows(part)))
        && !hints_of(step).iter().any(|hint| matches!(hint, Hint::Inequality(_)))
}

fn hints_of(step: &Step) -> &[Hint] {
    match step {
        Step::Unsolvable { by: Refutation::Cuts(hints), .. } => hints,
        _ => &[],
    }
}

fn refuted_state(hint: &Hint) -> Option<StepId> {
    if let &Hint::Refuted(id) = hint { Some(id) } else { None }
}
