//! Deciding the three children of one cut, cheapest evidence first.

use super::assess::{assess, screen};
use super::lighten::refute_lighter;
use super::rounds::search;
use super::schedule::Admission;
use super::status::Status;
use super::worker::Worker;
use crate::control::Halt;
use crate::model::{Budget, Outcome, Pick, State, words};
use crate::prices::Learner;
use crate::search::cuts::{Judge, Judgement};
use crate::tuning::{self, Mechanism};
use crate::work::Work;

/// Judges the cuts of one state in one round, by searching their children.
pub struct ChildJudge<'a, 'w> {
    /// The thread that searches.
    pub worker: &'a mut Worker<'w>,
    /// The state that is cut.
    pub state: &'a State,
    /// Its budget; the children have one less.
    pub budget: Budget,
    /// The round.
    pub admission: Admission,
}

impl Judge for ChildJudge<'_, '_> {
    fn learner(&mut self) -> &mut Learner {
        self.worker.learner
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.worker.pacer.poll(self.worker.learner.work)
    }

    fn judge(&mut self, cut: &[Pick], must_join: bool) -> Result<Judgement, Halt> {
        let mut admission = self.admission;
        admission.join |= must_join;
        judge(self.worker, self.state, self.budget, cut, admission)
    }
}

/// One child of the cut in hand, without its units.
struct Child {
    outcome: Outcome,
    core: State,
    status: Status,
    /// What the round adds to its load.
    margin: f32,
}

impl Child {
    /// What its load counts as. A child that is not open has none.
    fn weight(&self) -> f32 {
        self.status.load() + self.margin
    }

    /// Whether another thread is inside it.
    fn is_busy(&self) -> bool {
        matches!(&self.status, Status::Open(open) if open.entry.is_busy())
    }

    /// Why this child ends the judgement of its cut, if it does.
    fn objection(&self, admission: &Admission) -> Option<Judgement> {
        match &self.status {
            Status::Priced(function) => Some(Judgement::Priced(self.outcome, function.clone())),
            Status::Decided(verdict) if !verdict.solvable => {
                Some(Judgement::Holds(self.outcome, verdict.step))
            }
            Status::Open(open) if !admission.is_complete() && self.weight() > admission.load => {
                Some(Judgement::Heavy(self.outcome, open.best.clone()))
            }
            _ => None,
        }
    }

    /// Whether to put the cut off, because another thread is inside this child of that budget.
    fn is_left_to_another(&self, budget: Budget, admission: &Admission) -> bool {
        !admission.join && budget >= tuning::THREADS_AVOID_EACH_OTHER_FROM && self.is_busy()
    }
}

/// Judges one cut. Most cuts fail, so all three children get each kind of evidence before any gets a
/// dearer kind: first a look-up, then the LP, then a search.
pub fn judge(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    cut: &[Pick],
    admission: Admission,
) -> Result<Judgement, Halt> {
    worker.pacer.poll(worker.learner.work)?;
    worker.pacer.count_cut();
    let (shared, below) = (worker.shared, budget - 1);

    let mut children = Vec::with_capacity(Outcome::ALL.len());
    for outcome in [Outcome::Zero, Outcome::Two, Outcome::One] {
        let (core, mass) = state.child_core(cut, outcome);
        if mass > words(below) {
            return Ok(Judgement::Priced(outcome, shared.prices.pool(below).mass().clone()));
        }
        let status = screen(shared, worker.learner, &core, below);
        let margin = if status.is_open() { admission.margin(outcome, &core) } else { 0.0 };
        let child = Child { outcome, core, status, margin };
        if let Some(objection) = child.objection(&admission) {
            return Ok(objection);
        }
        children.push(child);
    }
    // The pure children have half the parts, so their searches fail cheaply: the heavier goes first.
    let (first_pure, second_pure) = (0, 1);
    if children[first_pure].weight() < children[second_pure].weight() {
        children.swap(first_pure, second_pure);
    }

    let heavier = &children[first_pure];
    if admission.is_refuting()
        && below == shared.parameters().lightened_budget
        && tuning::LIGHTENED_PARTS.contains(&heavier.core.parts().len())
        && let Status::Open(open) = &heavier.status
        && shared.uses(Mechanism::Lightening)
        && let Some(step) = refute_lighter(worker, &heavier.core, below, open)?
    {
        return Ok(Judgement::Holds(heavier.outcome, step));
    }

    let is_doomed =
        admission.is_complete() && tuning::is_quickly_refuted(children[first_pure].status.load(), below);
    if below >= shared.parameters().child_lps_from && !is_doomed && shared.uses(Mechanism::ChildLps) {
        for child in &mut children {
            if child.is_left_to_another(below, &admission) {
                return Ok(Judgement::Busy);
            }
            assess(
                shared,
                worker.learner,
                &mut worker.pacer,
                &child.core,
                below,
                &mut child.status,
                Work::ZERO,
            )?;
            if let Some(objection) = child.objection(&admission) {
                return Ok(objection);
            }
        }
    }

    let cut_load = children.iter().map(Child::weight).fold(0.0, f32::max);
    for turn in 0..children.len() {
        if admission.spreads_threads {
            children[turn..].sort_by_cached_key(Child::is_busy);
        }
        let child = &mut children[turn];
        if child.is_left_to_another(below, &admission) {
            return Ok(Judgement::Busy);
        }
        if child.status.is_open() {
            search_child(worker, child, below, cut_load, &admission)?;
        }
        // The child has had its work, so a load that has risen past the admission is no objection now.
        if let Some(objection) = child.objection(&Admission::ALL) {
            return Ok(objection);
        }
        if child.status.is_open() {
            return Ok(Judgement::Undecided);
        }
    }

    children.sort_unstable_by_key(|child| child.outcome);
    Ok(Judgement::Solved(std::array::from_fn(|index| {
        let Child { core, status, .. } = &children[index];
        status.conclude(shared, core, below).expect("the child is solved").step
    })))
}

/// Searches an open child with the work that the round gives a cut of this load.
fn search_child(
    worker: &mut Worker,
    Child { core, status, margin, .. }: &mut Child,
    budget: Budget,
    cut_load: f32,
    admission: &Admission,
) -> Result<(), Halt> {
    // A closer look at the load is cheap beside the search, and may cut its work down.
    if budget >= tuning::HIGH_LEVEL {
        let share = admission.work_at(cut_load) / tuning::CHILD_WORK_PER_LP_WORK;
        let lp_work = share.min(tuning::work_to_converge(budget));
        assess(worker.shared, worker.learner, &mut worker.pacer, core, budget, status, lp_work)?;
    }
    let work = admission.work_at(cut_load.max(status.load() + *margin));
    search(worker, core, budget, status, work)
}
