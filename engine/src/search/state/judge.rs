//! Deciding the three children of one cut, cheapest evidence first.

use super::assess::{assess, screen};
use super::lighten::refute_lighter;
use super::rounds::search;
use super::schedule::{Admission, Aim};
use super::status::Status;
use super::worker::Worker;
use crate::control::Halt;
use crate::model::{Budget, Outcome, Pick, State, words};
use crate::prices::Learner;
use crate::search::cuts::{Judge, Judgement};
use crate::search::memory::track::Track;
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
    /// The work that its searches have taken, by side.
    pub round: Track,
}

impl<'a, 'w> ChildJudge<'a, 'w> {
    /// One that has searched nothing yet.
    pub fn new(worker: &'a mut Worker<'w>, state: &'a State, budget: Budget, admission: Admission) -> Self {
        ChildJudge { worker, state, budget, admission, round: Track::default() }
    }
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
        // Below the middle level, searches are too short for threads to keep out of each other's way.
        admission.join |= must_join || self.budget < self.worker.shared.parameters().middle_level;
        judge(self.worker, self.state, self.budget, cut, admission, &mut self.round)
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

    /// Whether to put the cut off, because another thread is inside this child.
    fn is_left_to_another(&self, admission: &Admission) -> bool {
        !admission.join && self.is_busy()
    }
}

/// Judges one cut. Most cuts fail, so all three children get each kind of evidence before any gets a
/// dearer kind: first a look-up, then the LP, then a search. The work of the searches is added to `round`.
fn judge(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    cut: &[Pick],
    admission: Admission,
    round: &mut Track,
) -> Result<Judgement, Halt> {
    worker.pacer.poll(worker.learner.work)?;
    worker.pacer.count_cut();
    let (shared, parameters, below) = (worker.shared, worker.shared.parameters(), budget - 1);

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
        && budget == parameters.high_level
        && (tuning::SEVERAL_PARTS..parameters.many_parts).contains(&heavier.core.parts().len())
        && let Status::Open(open) = &heavier.status
        && shared.uses(Mechanism::Lightening)
        && let Some(step) = refute_lighter(worker, &heavier.core, below, open)?
    {
        return Ok(Judgement::Holds(heavier.outcome, step));
    }

    let is_doomed = admission.is_complete()
        && below <= parameters.middle_level
        && children[first_pure].status.load() > parameters.heavy_load;
    if below >= parameters.middle_level && !is_doomed && shared.uses(Mechanism::ChildLps) {
        for child in &mut children {
            if child.is_left_to_another(&admission) {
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

    if admission.is_refuting()
        && below >= parameters.high_level
        && shared.uses(Mechanism::Racing)
        && let Some(objection) = race(worker, &mut children, below, &admission)?
    {
        return Ok(objection);
    }

    for turn in 0..children.len() {
        if admission.spreads_threads {
            children[turn..].sort_by_cached_key(Child::is_busy);
        }
        // The children that are solved by now no longer hold the others back.
        let cut_load = heaviest(&children[turn..]);
        let child = &mut children[turn];
        if child.is_left_to_another(&admission) {
            return Ok(Judgement::Busy);
        }
        if child.status.is_open() {
            let started = worker.learner.work;
            // A closer look at the load may cut the work down.
            look_closely(worker, child, below, admission.work_at(cut_load))?;
            let work = admission.work_at(cut_load.max(child.weight()));
            let aim = if admission.is_complete() { Aim::Verdict } else { Aim::Strategy };
            search(worker, &child.core, below, &mut child.status, work, aim)?;
            round.side(child.outcome).spent += worker.learner.work - started;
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

/// Gives the open children equal turns of rising work, for as long as two are left and the round allows.
///
/// One refuted child is enough, and with many tests their costs differ a hundredfold in ways that no load foretells.
fn race(
    worker: &mut Worker,
    children: &mut [Child],
    budget: Budget,
    admission: &Admission,
) -> Result<Option<Judgement>, Halt> {
    let parameters = worker.shared.parameters();
    let most = admission.work_at(heaviest(children)).min(worker.pacer.remaining(worker.learner.work));
    let mut work = Work::millis(1).scaled(parameters.child_work);
    while work < most && children.iter().filter(|child| child.status.is_open()).count() > 1 {
        for child in children.iter_mut() {
            if child.is_left_to_another(admission) {
                return Ok(Some(Judgement::Busy));
            }
            look_closely(worker, child, budget, work)?;
            search(worker, &child.core, budget, &mut child.status, work, Aim::Verdict)?;
            if let Some(objection) = child.objection(&Admission::ALL) {
                return Ok(Some(objection));
            }
            worker.pacer.poll(worker.learner.work)?;
        }
        work = work.scaled(parameters.growth);
    }
    Ok(None)
}

/// From the high level on, gives a child's LP a share of the `work` that its search is about to get.
fn look_closely(worker: &mut Worker, child: &mut Child, budget: Budget, work: Work) -> Result<(), Halt> {
    let parameters = worker.shared.parameters();
    if budget < parameters.high_level {
        return Ok(());
    }
    let lp_work = (work / parameters.small_share).min(tuning::work_to_converge(budget));
    assess(worker.shared, worker.learner, &mut worker.pacer, &child.core, budget, &mut child.status, lp_work)
}

fn heaviest(children: &[Child]) -> f32 {
    children.iter().map(Child::weight).fold(0.0, f32::max)
}
