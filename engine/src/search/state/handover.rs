//! The cuts of a state as the delegate proposes them, in place of the native enumeration.
//!
//! The rounds, the judge and the sharing of work are those of the native search. One thing differs: a
//! solver never proposes a cut twice. A cut that a round leaves undecided is *parked* here, and each later
//! round judges it again.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::first_test::{Choices, initial_bounds};
use crate::control::{Halt, Stop};
use crate::model::{Budget, State};
use crate::prices::{Function, Learner};
use crate::proof::{Hint, Ledger, Strategy, Verdict};
use crate::search::cuts::{Bound, Deferred, Enumeration, Judge, Judgement, Pass};
use crate::search::delegate::{Delegate, Pricing, Proposal, Proposer};
use crate::search::memory::shared::Shared;
use crate::tuning::costs;

/// Where the rounds of a state's search get its cuts.
pub trait Cuts {
    /// Goes through the cuts whose children are within `load_limit`. Only a pass without one can refute.
    fn pass(&mut self, judge: &mut impl Judge, load_limit: Option<f32>) -> Result<Pass, Halt>;
    /// Adds the inequality of a function of the state's own level.
    fn add_split(&mut self, function: &Arc<Function>);
    /// Lets pure children count as this much heavier from the next pass on, if the source can.
    fn set_pure_margin(&mut self, _margin: f32) {}
    /// Learns the verdict that the last pass has led to.
    fn conclude(&mut self, _verdict: Verdict) -> Result<(), Stop> {
        Ok(())
    }
}

impl Cuts for Enumeration<'_> {
    fn pass(&mut self, judge: &mut impl Judge, load_limit: Option<f32>) -> Result<Pass, Halt> {
        Enumeration::pass(self, judge, load_limit)
    }

    fn add_split(&mut self, function: &Arc<Function>) {
        self.add(&Bound::Split(function.clone()));
    }

    fn set_pure_margin(&mut self, margin: f32) {
        Enumeration::set_pure_margin(self, margin);
    }
}

/// Lets the delegate find a whole strategy. `None` leaves the state to the native enumeration.
pub fn solve_whole(
    shared: &Shared,
    delegate: &dyn Delegate,
    state: &State,
    budget: Budget,
) -> Result<Option<Verdict>, Stop> {
    let solved = delegate.solve_whole(state.parts(), budget, &shared.prices.ledger)?;
    Ok(solved.map(|step| shared.record_strategy(state, budget, Strategy::Within(step))))
}

/// One visit's exchange with the delegate about the first test of a state.
pub struct Proposals<'a> {
    proposer: Box<dyn Proposer + 'a>,
    choices: Choices<'a>,
    ledger: &'a Ledger,
    pricing: Pricing,
    /// The reason for every constraint given out, in that order and as a set.
    hints: Vec<Hint>,
    given: FxHashSet<Hint>,
    /// The cuts that are neither refuted nor still with the proposer, oldest and so lightest first.
    parked: Vec<Vec<usize>>,
    deferred: Deferred<Vec<usize>>,
}

impl<'a> Proposals<'a> {
    /// Starts a proposer, with the constraints that it asks for.
    pub fn new(
        shared: &'a Shared,
        learner: &mut Learner,
        delegate: &'a dyn Delegate,
        state: &'a State,
        budget: Budget,
        pricing: Pricing,
    ) -> Self {
        let choices = Choices::new(&shared.prices.pool(budget - 1).grid, state.parts());
        let mut proposals = Proposals {
            proposer: delegate.proposer(state.parts(), &choices.options),
            choices,
            ledger: &shared.prices.ledger,
            pricing,
            hints: Vec::new(),
            given: FxHashSet::default(),
            parked: Vec::new(),
            deferred: Deferred::default(),
        };
        for bound in initial_bounds(shared, learner, state, budget, pricing) {
            proposals.give_out(&bound);
        }
        proposals
    }

    /// Notes the reason for a constraint, and returns whether it is new.
    fn cite(&mut self, hint: Hint) -> bool {
        let is_new = self.given.insert(hint.clone());
        self.hints.extend(is_new.then_some(hint));
        is_new
    }

    /// Gives the proposer the inequalities of a bound, unless it has them.
    fn give_out(&mut self, bound: &Bound) {
        if self.cite(bound.hint()) {
            self.choices
                .inequalities(bound, self.pricing)
                .into_iter()
                .for_each(|sum| self.proposer.require(sum));
        }
    }

    /// The next proposal. The solver's work counts as the thread's.
    fn propose(&mut self, judge: &mut impl Judge) -> Result<Option<Vec<usize>>, Halt> {
        let mut polled = Ok(());
        let proposal = self.proposer.propose(&mut |work| {
            judge.learner().work += costs::solving(work);
            polled = judge.poll();
            polled.is_ok()
        })?;
        polled?;
        match proposal {
            Proposal::Cut(cut) => Ok(Some(cut)),
            Proposal::Exhausted => Ok(None),
            Proposal::Abandoned => Err(Stop::Failed("the solver gave up unasked".into()).into()),
        }
    }

    /// Has a cut judged. Unless it is good, the proposer will not propose it again under this load limit,
    /// and unless it is refuted or above that limit, it is parked or deferred.
    fn visit(
        &mut self,
        judge: &mut impl Judge,
        indices: Vec<usize>,
        origin: Origin,
    ) -> Result<Option<Pass>, Halt> {
        let cut = self.choices.cut(&indices);
        let judgement = judge.judge(&cut, origin == Origin::Awaited)?;
        match &judgement {
            Judgement::Solved(children) => return Ok(Some(Pass::Found(cut, *children))),
            Judgement::Priced(outcome, function) | Judgement::Heavy(outcome, function) => {
                self.give_out(&Bound::on(*outcome, function.clone()));
            }
            Judgement::Breaks(bound) => self.give_out(bound),
            Judgement::Holds(outcome, step) => {
                self.cite(Hint::Refuted(*step));
                self.proposer.require(self.choices.nogood(&cut, *outcome, self.ledger.parts_of(*step)));
            }
            Judgement::Listed | Judgement::Busy | Judgement::Undecided => {}
        }
        let may_return = origin == Origin::Proposed && self.proposer.allows(&indices);
        if may_return {
            self.proposer.set_aside(&indices);
        }
        match judgement {
            Judgement::Priced(..) | Judgement::Breaks(_) | Judgement::Holds(..) if may_return => {
                return Err(Stop::Failed("the search rejected a cut and gave no reason".into()).into());
            }
            Judgement::Busy => self.deferred.push(indices),
            Judgement::Undecided => self.parked.push(indices),
            // A heavy cut that its function excludes comes back by itself, under a higher limit.
            Judgement::Heavy(..) if may_return || origin != Origin::Proposed => self.parked.push(indices),
            _ => {}
        }
        Ok(None)
    }
}

/// Why a cut is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The proposer has just proposed it.
    Proposed,
    /// It was parked or deferred.
    Kept,
    /// It was deferred, and this thread now joins the one that is inside its child.
    Awaited,
}

impl Cuts for Proposals<'_> {
    fn pass(&mut self, judge: &mut impl Judge, load_limit: Option<f32>) -> Result<Pass, Halt> {
        self.proposer.limit_load(load_limit.unwrap_or(1.0));
        for cut in std::mem::take(&mut self.parked) {
            if let Some(found) = self.visit(judge, cut, Origin::Kept)? {
                return Ok(found);
            }
        }
        while let Some(cut) = self.propose(judge)? {
            if let Some(found) = self.visit(judge, cut, Origin::Proposed)? {
                return Ok(found);
            }
        }
        while let Some(turn) = self.deferred.take_turn() {
            for (cut, must_join) in turn {
                let origin = if must_join { Origin::Awaited } else { Origin::Kept };
                if let Some(found) = self.visit(judge, cut, origin)? {
                    return Ok(found);
                }
            }
        }
        let is_refuted = load_limit.is_none() && self.parked.is_empty();
        Ok(if is_refuted { Pass::Refuted(std::mem::take(&mut self.hints)) } else { Pass::Unfinished })
    }

    fn add_split(&mut self, function: &Arc<Function>) {
        if self.pricing != Pricing::Mass && function.halves.is_some() {
            self.give_out(&Bound::Split(function.clone()));
        }
    }

    fn conclude(&mut self, verdict: Verdict) -> Result<(), Stop> {
        self.proposer.conclude(self.ledger.get(verdict.step))
    }
}
