//! New price hints for one `cuts` step: few, and as far as may be on functions that the proof has anyway.

use std::sync::Arc;

use itertools::Itertools;
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{cut_state, hints_of};
use crate::control::{Halt, Stop};
use crate::model::{Budget, Outcome, Pick, State};
use crate::prices::{Function, Learner, Prices};
use crate::proof::{Hint, Refutation, StepId};
use crate::search::cuts::{Bound, Enumeration, Judge, Judgement, best_bounds};
use crate::search::memory::dominance::{Features, Index};
use crate::search::state::worker::Worker;
use crate::tuning::{self, costs};
use crate::work::Work;

/// What the new hints of one budget are drawn from.
pub struct Sources {
    /// The refuted states one budget down.
    refuted: Index,
    /// The functions of this level and the one below.
    functions: FxHashMap<StepId, Arc<Function>>,
    /// Those that are in the pools.
    kept: Mutex<FxHashSet<StepId>>,
}

impl Sources {
    /// No function is kept yet.
    pub fn new(refuted: Index, functions: FxHashMap<StepId, Arc<Function>>) -> Sources {
        Sources { refuted, functions, kept: Mutex::default() }
    }

    /// Puts a function in its pool, with those that it is made from.
    pub fn keep(&self, prices: &Prices, id: StepId) {
        if let Some(function) = self.functions.get(&id)
            && self.kept.lock().insert(id)
        {
            let step = prices.ledger.get(id);
            prices.pool(step.level()).publish(function.clone());
            step.citations().into_iter().for_each(|cited| self.keep(prices, cited));
        }
    }

    fn bound(&self, hint: &Hint) -> Option<Bound> {
        let function = |id| self.functions.get(id).cloned();
        match hint {
            Hint::Split(id) => function(id).map(Bound::Split),
            Hint::Mixed(id) => function(id).map(Bound::Mixed),
            Hint::Pure(id) => function(id).map(Bound::Pure),
            Hint::Inequality(_) | Hint::Refuted(_) => None,
        }
    }
}

/// A proof of one step, but for its refuted states.
pub struct Reproof {
    /// A price, or the price hints.
    pub by: Refutation,
    /// For each cut that those leave, the states that refute one of its children. Equal lists stand once.
    pub cuts: Vec<Box<[StepId]>>,
}

/// A new proof of a step, unless it takes too long to find. The worker's pools hold the kept functions.
pub fn reprove(worker: &mut Worker, sources: &Sources, id: StepId) -> Result<Option<Reproof>, Stop> {
    let prices = &worker.shared.prices;
    let step = prices.ledger.get(id);
    let (state, budget) = (cut_state(step).expect("only such steps are proved again"), step.level());
    let (load, best) = worker.learner.best_function(prices, &state, budget);
    if load > 1.0 {
        return Ok(Some(Reproof { by: Refutation::Price(best.id), cuts: Vec::new() }));
    }
    let own = hints_of(step).iter().filter_map(|hint| sources.bound(hint)).collect_vec();
    let mut start = best_bounds(prices, worker.learner, &state, budget);
    if let (Some(split @ Bound::Split(_)), false) = (own.first(), matches!(start[0], Bound::Split(_))) {
        start.insert(0, split.clone());
    }

    let deadline =
        worker.learner.work + tuning::SHRINKING_WORK * (tuning::BEST_FUNCTIONS + hints_of(step).len()) as u64;
    let mut prover = Prover { worker, sources, state: &state, budget, deadline };
    let (bounds, cuts) = match prover.choose(&start, &own) {
        Ok(walk) => (walk.bounds, walk.cuts),
        Err(Halt::OutOfWork) => {
            own.iter().for_each(|bound| sources.keep(prices, function_of(bound)));
            return Ok(None);
        }
        Err(Halt::Stopped(stop)) => return Err(stop),
    };
    bounds.iter().for_each(|bound| sources.keep(prices, function_of(bound)));
    let by = Refutation::Cuts(bounds.iter().map(Bound::hint).collect());
    Ok(Some(Reproof { by, cuts: cuts.into_iter().sorted_unstable().dedup().collect() }))
}

fn function_of(bound: &Bound) -> StepId {
    match bound {
        Bound::Split(function) | Bound::Mixed(function) | Bound::Pure(function) => function.id,
        Bound::Blended(_) => unreachable!("no branch has an LP here"),
    }
}

/// The end of one walk through the cuts.
struct Walk {
    /// The bounds that have dropped something.
    bounds: Vec<Bound>,
    /// The refuted states of each cut that was left to them.
    cuts: Vec<Box<[StepId]>>,
}

struct Prover<'a, 'w> {
    worker: &'a mut Worker<'w>,
    sources: &'a Sources,
    state: &'a State,
    budget: Budget,
    /// The thread's count of work at which the step is given up.
    deadline: Work,
}

impl Prover<'_, '_> {
    /// Collects bounds as the cuts call for them, and then drops those that the others make needless.
    fn choose(&mut self, start: &[Bound], own: &[Bound]) -> Result<Walk, Halt> {
        let mut bounds = self.walk(start, own, Stage::Collecting)?.bounds;
        // A late bound often covers what earlier ones were added for.
        match &mut bounds[..] {
            [_, later @ ..] => later.reverse(),
            [] => return Err(Halt::OutOfWork),
        }
        let before = self.worker.learner.work;
        let mut walk = self.walk(&bounds, &bounds, Stage::Listing { most_cuts: usize::MAX })?;
        let work = self.worker.learner.work - before;
        if work > tuning::SHRINKING_WORK {
            return Ok(walk);
        }
        for hint in walk.bounds.iter().rev().map(Bound::hint).collect_vec() {
            let fewer = walk.bounds.iter().filter(|bound| bound.hint() != hint).cloned().collect_vec();
            if fewer.len() < walk.bounds.len() && !fewer.is_empty() {
                // The verifier pays likewise for the missing hint.
                self.deadline =
                    self.worker.learner.work + work * 2 + costs::LOOKUP * walk.bounds.len() as u64;
                match self.walk(&fewer, &fewer, Stage::Listing { most_cuts: walk.cuts.len() }) {
                    Ok(thinner) => walk = thinner,
                    Err(Halt::OutOfWork) => {}
                    Err(stopped) => return Err(stopped),
                }
            }
        }
        Ok(walk)
    }

    /// Goes through the cuts that `start` leaves. If one stays uncovered, the error is `OutOfWork`.
    fn walk(&mut self, start: &[Bound], spare: &[Bound], stage: Stage) -> Result<Walk, Halt> {
        let sources = self.sources;
        let mut cuts = Enumeration::under(&self.worker.shared.prices, self.state, self.budget, start);
        let mut judge = CoverJudge { prover: self, spare, stage, cuts: Vec::new() };
        cuts.pass(&mut judge, None)?;
        Ok(Walk {
            bounds: cuts.price_hints().filter_map(|hint| sources.bound(&hint)).collect(),
            cuts: judge.cuts,
        })
    }
}

#[derive(Clone, Copy)]
enum Stage {
    /// Any kept function, or else any spare bound, may become a hint.
    Collecting,
    /// The cuts that the bounds leave are listed.
    Listing { most_cuts: usize },
}

/// Judges cuts by what is proved already.
struct CoverJudge<'a, 'p, 'w> {
    prover: &'a mut Prover<'p, 'w>,
    spare: &'a [Bound],
    stage: Stage,
    cuts: Vec<Box<[StepId]>>,
}

impl Judge for CoverJudge<'_, '_, '_> {
    fn learner(&mut self) -> &mut Learner {
        self.prover.worker.learner
    }

    fn poll(&mut self) -> Result<(), Halt> {
        let Prover { worker, deadline, .. } = self.prover;
        worker.pacer.poll(worker.learner.work)?;
        if worker.learner.work > *deadline { Err(Halt::OutOfWork) } else { Ok(()) }
    }

    fn judge(&mut self, cut: &[Pick], _: bool) -> Result<Judgement, Halt> {
        self.poll()?;
        let Prover { worker, sources, state, budget, .. } = self.prover;
        let (prices, below) = (&worker.shared.prices, *budget - 1);
        let children = Outcome::ALL.map(|outcome| (outcome, state.child(cut, outcome)));
        // The lanes round down, so even a bound that has some may rule the cut out.
        let broken = || {
            let grid = &prices.pool(below).grid;
            let cells = state
                .parts()
                .iter()
                .zip(cut)
                .map(|(&part, &pick)| grid.piece_cells(part, pick))
                .collect_vec();
            self.spare.iter().find(|bound| bound.rules_out(&cells)).cloned().map(Judgement::Breaks)
        };
        match self.stage {
            Stage::Collecting => {
                let priced = children
                    .iter()
                    .map(|(outcome, child)| (worker.learner.best_function(prices, child, below), outcome));
                let ((load, function), &outcome) =
                    priced.max_by(|((x, _), _), ((y, _), _)| x.total_cmp(y)).expect("there are children");
                if load > 1.0 {
                    return Ok(Judgement::Priced(outcome, function));
                }
                Ok(broken().unwrap_or(Judgement::Undecided))
            }
            Stage::Listing { most_cuts } => {
                let mut refuted = Vec::new();
                for (_, child) in &children {
                    worker.learner.work += costs::LOOKUP + costs::packed(sources.refuted.len());
                    sources.refuted.find_all(
                        child.parts(),
                        &Features::of(child.parts(), below),
                        &mut refuted,
                    );
                }
                if refuted.is_empty() {
                    return broken().ok_or(Halt::OutOfWork);
                }
                if self.cuts.len() == most_cuts {
                    return Err(Halt::OutOfWork);
                }
                self.cuts.push(refuted.into_iter().sorted_unstable().dedup().collect());
                Ok(Judgement::Undecided)
            }
        }
    }
}
