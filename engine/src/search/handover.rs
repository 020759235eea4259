//! Handing a subproblem to the delegate, and turning its answer into steps.

use itertools::Itertools;

use super::delegate::{Constraint, Proposal, Subproblem};
use super::judge::Judgement;
use super::lanes::Bound;
use super::nogoods;
use super::schedule::Admission;
use super::worker::{Halt, Worker};
use crate::control::{Control, Stop};
use crate::model::{Budget, Part, Pick, State};
use crate::prices::CAPACITY;
use crate::proof::{Hint, Ledger, Refutation, StepId, Strategy, Test, Verdict};

struct Handover<'a, 'b> {
    worker: Worker<'b>,
    state: &'a State,
    budget: Budget,
    is_root: bool,
    options: Vec<Vec<Pick>>,
    /// The reason for every constraint given out.
    hints: Vec<Hint>,
    accepted: Option<Strategy>,
}

impl Worker<'_> {
    /// `None` leaves the state to the native enumeration.
    pub fn hand_over(
        &mut self,
        state: &State,
        budget: Budget,
        is_root: bool,
    ) -> Result<Option<Verdict>, Stop> {
        let shared = self.shared;
        let Some(delegate) = shared.delegate_for(budget) else { return Ok(None) };
        let grid = &shared.prices.pools[budget as usize - 1].grid;
        let options = state.parts().iter().map(|&part| grid.options(part).sorted().collect()).collect();
        // A worker of its own has no deadline: a solver cannot take up an unfinished call again.
        let worker = Worker::new(shared, self.learner);
        let mut handover =
            Handover { worker, state, budget, is_root, options, hints: Vec::new(), accepted: None };
        let strategy = match delegate.decide(&mut handover)? {
            Proposal::Unsatisfiable => return Ok(None),
            Proposal::Exhausted => {
                let hints = handover.hints.into_iter().unique().collect();
                return Ok(Some(shared.record_refutation(state, budget, Refutation::Cuts(hints))));
            }
            Proposal::Solved(step) => Strategy::Within(step),
            Proposal::Accepted => {
                handover.accepted.ok_or_else(|| Stop::Failed("the solver named no accepted cut".into()))?
            }
        };
        Ok(Some(shared.record_strategy(state, budget, strategy)))
    }
}

impl Handover<'_, '_> {
    fn constraints(&mut self, bound: &Bound) -> Vec<Constraint> {
        self.hints.push(bound.hint());
        let grid = &self.worker.shared.prices.pools[self.budget as usize - 1].grid;
        let values = |lane: usize, part: Part, options: &[Pick]| {
            let cells = options.iter().map(|&pick| grid.piece_cells(part, pick)).collect_vec();
            let mut values = Vec::with_capacity(cells.len());
            bound.evaluate(lane, &cells, &mut values);
            values.into_iter().map(|value| value as u32).collect()
        };
        let constraint = |lane| Constraint::AtMost {
            values: self
                .state
                .parts()
                .iter()
                .zip(&self.options)
                .map(|(&part, options)| values(lane, part, options))
                .collect(),
            capacity: CAPACITY as u32,
        };
        // The third lane of a pure bound follows from the first two.
        (0..bound.lanes().min(2)).map(constraint).collect()
    }

    fn nogood(&mut self, cut: &[Pick], outcome: crate::model::Outcome, step: StepId) -> Constraint {
        self.hints.push(Hint::Refuted(step));
        let parts = self.state.parts();
        let demands = nogoods::demands(parts, cut, outcome, self.worker.shared.parts_of(step));
        let demands = demands.expect("the child holds its refutation");
        let meeting = |(index, demand): (usize, &Vec<Part>)| {
            (
                index,
                self.options[index]
                    .iter()
                    .positions(|&pick| nogoods::meets(demand, parts[index], pick, outcome))
                    .collect(),
            )
        };
        Constraint::Nogood(
            demands.iter().enumerate().filter(|(_, demand)| !demand.is_empty()).map(meeting).collect(),
        )
    }
}

impl Subproblem for Handover<'_, '_> {
    fn parts(&self) -> &[Part] {
        self.state.parts()
    }

    fn budget(&self) -> Budget {
        self.budget
    }

    fn ledger(&self) -> &Ledger {
        &self.worker.shared.prices.ledger
    }

    fn control(&self) -> &Control {
        &self.worker.shared.control
    }

    fn is_root(&self) -> bool {
        self.is_root
    }

    fn options(&self) -> &[Vec<Pick>] {
        &self.options
    }

    fn initial_constraints(&mut self, prices: bool) -> Vec<Constraint> {
        let mass = &self.worker.shared.prices.pools[self.budget as usize - 1].basics[0];
        let mut bounds = vec![Bound::Mixed(mass.clone()), Bound::Pure(mass.clone())];
        if prices && self.worker.shared.barred(self.state, self.budget).is_none() {
            let best = self.worker.best_bounds(self.state, self.budget);
            bounds.splice(..0, best.into_iter().filter(|bound| matches!(bound, Bound::Split(_))).take(2));
        }
        bounds.iter().flat_map(|bound| self.constraints(bound)).collect()
    }

    fn judge(&mut self, cut: &[usize]) -> Result<Option<Vec<Constraint>>, Stop> {
        let cut: Vec<Pick> = self.options.iter().zip(cut).map(|(options, &index)| options[index]).collect();
        match self.worker.judge(self.state, self.budget, &cut, Admission::ALL) {
            Ok(Judgement::Solved(children)) => {
                self.accepted = Some(Strategy::Test { test: Test::Cut(cut), children });
                Ok(None)
            }
            Ok(Judgement::Priced(outcome, function)) => {
                Ok(Some(self.constraints(&Bound::on(outcome, function))))
            }
            Ok(Judgement::Holds(outcome, step)) => Ok(Some(vec![self.nogood(&cut, outcome, step)])),
            Err(Halt::Stopped(stop)) => Err(stop),
            _ => Err(Stop::Failed("a child was left open although its work had no limit".into())),
        }
    }
}
