//! One thread's search of a state, in rounds of rising load and work.
//!
//! All threads walk the same tree. A thread puts off a child that another is inside, and joins it last.

use std::sync::Arc;

use super::annealed::AnnealedCuts;
use super::annealer::Annealer;
use super::assess::{assess, screen};
use super::handover::{Cuts, Proposals, solve_whole};
use super::judge::ChildJudge;
use super::schedule::{Admission, Aim, Schedule};
use super::status::{OpenState, Status};
use super::worker::Worker;
use crate::control::{Halt, Stop};
use crate::model::{Budget, Pick, State};
use crate::prices::{HULL_LEVEL, Learner};
use crate::proof::{Refutation, Strategy, Test, Verdict};
use crate::search::cuts::{Enumeration, Pass};
use crate::search::delegate::Scope;
use crate::search::memory::known::OpenEntry;
use crate::search::memory::track::Source;
use crate::search::settings::Delegation;
use crate::tuning::{self, Mechanism, costs};
use crate::work::Work;

/// Decides a state without units, or gives up after about `work`.
pub fn solve(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    work: Work,
) -> Result<Option<Verdict>, Stop> {
    let shared = worker.shared;
    if let Some(verdict) = shared.barred(state, budget) {
        return Ok(Some(verdict));
    }
    let mut status = screen(shared, worker.learner, state, budget);
    Halt::only_stop(search(worker, state, budget, &mut status, work, Aim::Verdict))?;
    Ok(status.conclude(shared, state, budget))
}

/// Works on an open state. Running out of `work` leaves it open and is no error.
pub fn search(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    status: &mut Status,
    work: Work,
    aim: Aim,
) -> Result<(), Halt> {
    visit_within(worker, status, work, |worker, status, entry| {
        visit(worker, state, budget, status, entry, aim)
    })
}

/// Like `solve`, for a question whose first test the delegate is to choose even if a look-up, the packer or
/// a price would settle it. All threads pass the same `entry`.
pub fn solve_by_proposals(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    entry: &Arc<OpenEntry>,
    work: Work,
) -> Result<Option<Verdict>, Stop> {
    let shared = worker.shared;
    let (mut load, mut best) = match shared.barred(state, budget) {
        Some(_) => (f64::INFINITY, shared.prices.pool(budget).mass().clone()),
        None => worker.learner.best_function(&shared.prices, state, budget),
    };
    loop {
        if load > 1.0 {
            // The LP has no more to say. Its function reaches the delegate as one of the constraints.
            entry.notes.lock().assessed = Work::UNLIMITED;
        }
        let known = entry.notes.lock().load.max(load.min(1.0) as f32);
        let mut status = Status::Open(OpenState { entry: entry.clone(), load: known, best });
        Halt::only_stop(visit_within(worker, &mut status, work, |worker, status, entry| {
            assess_on_entering(worker, state, budget, status)?;
            if status.is_open() {
                choose_test(worker, state, budget, status, entry, Aim::Verdict)
            } else {
                Ok(())
            }
        }))?;
        match status {
            Status::Decided(verdict) => return Ok(Some(*entry.verdict.get_or_init(|| verdict))),
            Status::Priced(function) => (load, best) = (f64::INFINITY, function),
            Status::Open(_) | Status::Fits => return Ok(None),
        }
    }
}

/// Lets `visit` work on an open state, for at most about `work`.
fn visit_within(
    worker: &mut Worker,
    status: &mut Status,
    work: Work,
    visit: impl FnOnce(&mut Worker, &mut Status, &OpenEntry) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let Status::Open(OpenState { entry, .. }) = status else { return Ok(()) };
    let entry = entry.clone();
    let started = worker.learner.work;
    let work = work.min(worker.pacer.remaining(started));
    // Most visits start their round anew, so one with little more work than a failed one would fail too.
    let tried = entry.notes.lock().tried;
    if entry.verdict.get().is_none() && work > tuning::work_worth_a_retry(tried) {
        let _visit = entry.visit();
        worker.pacer.enter(entry.clone(), started, work);
        let ended = visit(worker, status, &entry);
        worker.pacer.leave();
        if !matches!(ended, Err(Halt::OutOfWork)) {
            return ended;
        }
        entry.note_failed_visit(worker.learner.work - started);
        // If an outer state has been decided meanwhile, the unwinding goes on.
        if worker.pacer.is_overtaken() {
            return Err(Halt::OutOfWork);
        }
    }
    if let Some(&verdict) = entry.verdict.get() {
        *status = Status::Decided(verdict);
    }
    Ok(())
}

/// The cuts that stay undecided when no child is searched, or one whose children are all solved.
/// More than `most` is `Halt::OutOfWork`.
pub fn open_cuts(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    most: usize,
) -> Result<Vec<Vec<Pick>>, Halt> {
    let shared = worker.shared;
    if shared.barred(state, budget).is_some() {
        return Ok(Vec::new());
    }
    let mut status = screen(shared, worker.learner, state, budget);
    assess(
        shared,
        worker.learner,
        &mut worker.pacer,
        state,
        budget,
        &mut status,
        shared.parameters().short(),
    )?;
    if !status.is_open() {
        return Ok(Vec::new());
    }
    let mut cuts = Enumeration::new(&shared.prices, &shared.control.progress, worker.learner, state, budget);
    cuts.collect_undecided(most);
    match cuts.pass(&mut ChildJudge::new(worker, state, budget, Admission::SURVEY), None)? {
        Pass::Found(cut, _) => Ok(vec![cut]),
        Pass::Refuted(_) | Pass::Unfinished => Ok(cuts.into_undecided()),
    }
}

/// One visit to an open state: its LP, then the packer, then the search for a test.
fn visit(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    status: &mut Status,
    entry: &OpenEntry,
    aim: Aim,
) -> Result<(), Halt> {
    let shared = worker.shared;
    assess_on_entering(worker, state, budget, status)?;
    if !status.is_open() {
        return Ok(());
    }
    shared.control.progress.states.add(1);
    match shared.pack(state, budget) {
        Some(verdict) => *status = Status::Decided(verdict),
        None => choose_test(worker, state, budget, status, entry, aim)?,
    }
    Ok(())
}

/// Gives the LP its share of the work for a visit.
fn assess_on_entering(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    status: &mut Status,
) -> Result<(), Halt> {
    if budget <= HULL_LEVEL {
        return Ok(());
    }
    let mut lp_work = Work::ZERO;
    if budget > worker.shared.parameters().high_level {
        let share = worker.pacer.remaining(worker.learner.work) / worker.shared.parameters().small_share;
        lp_work = share.min(tuning::work_to_converge(budget));
    }
    assess(worker.shared, worker.learner, &mut worker.pacer, state, budget, status, lp_work)
}

/// Searches the cuts that the delegate proposes if the state is within its depth, and else all of them.
fn choose_test(
    worker: &mut Worker,
    state: &State,
    budget: Budget,
    status: &mut Status,
    entry: &OpenEntry,
    aim: Aim,
) -> Result<(), Halt> {
    let shared = worker.shared;
    let delegate = shared.settings.delegate_for(budget).filter(|_| worker.delegation == Delegation::Allowed);
    if let Some(delegate) = delegate {
        if let Scope::FirstTest(pricing) = delegate.scope() {
            let schedule = Schedule::new(shared, state, budget, status.load(), aim).with_one_limit();
            return run_rounds(worker, state, &schedule, status, entry, None, |learner| {
                Proposals::new(shared, learner, delegate, state, budget, pricing)
            });
        }
        if let Some(verdict) = solve_whole(shared, delegate, state, budget)? {
            *status = Status::Decided(verdict);
            return Ok(());
        }
    }
    let (parameters, parts) = (shared.parameters(), state.parts().len());
    let schedule = Schedule::new(shared, state, budget, status.load(), aim);
    let annealed = match status {
        Status::Open(open) if schedule.anneals(state, open.load) => Some(AnnealedCuts {
            annealer: Annealer::new(shared, worker.learner, state, budget, &open.best),
            entry,
        }),
        _ => None,
    };
    run_rounds(worker, state, &schedule, status, entry, annealed, |learner| {
        // With fewer parts the time goes into the children, and the memo has those.
        let is_long = parts >= parameters.many_parts && budget >= parameters.middle_level;
        Enumeration::new(&shared.prices, &shared.control.progress, learner, state, budget)
            .with_headway((is_long && shared.uses(Mechanism::Headway)).then(|| &**entry.headway))
    })
}

/// Passes over the cuts with rising admission until the state is decided. Between two passes the LP gets
/// its share of the work so far, and its best function joins the constraints on the cuts.
///
/// Annealed cuts have rounds of their own, which take turns with those.
fn run_rounds<C: Cuts>(
    worker: &mut Worker,
    state: &State,
    schedule: &Schedule,
    status: &mut Status,
    entry: &OpenEntry,
    mut annealed: Option<AnnealedCuts>,
    start: impl Fn(&mut Learner) -> C,
) -> Result<(), Halt> {
    let (shared, budget) = (worker.shared, schedule.budget);
    let started = worker.learner.work;
    let spent_before = entry.notes.lock().spent;
    let mut cuts = None;
    let verdict = loop {
        let (tracks, round_started) = (entry.notes.lock().tracks, worker.learner.work);
        let source = if annealed.is_some() { schedule.turn(tracks, status.load()) } else { Source::Complete };
        let admission = schedule.next(source, &tracks[source as usize], status.load());
        let mut judge = ChildJudge::new(worker, state, budget, admission);
        let pass = match annealed.as_mut().filter(|_| source == Source::Annealing) {
            Some(annealed) => {
                annealed.annealer.margins = admission.margins;
                annealed.round(&mut judge, shared.parameters().annealing_runs)
            }
            None => {
                let cuts = cuts.get_or_insert_with(|| start(judge.worker.learner));
                cuts.set_pure_margin(admission.margins.usual_pure);
                cuts.pass(&mut judge, admission.load_limit())
            }
        };
        let mut round = judge.round;
        // More work for the children is no use if this visit cannot give it.
        let is_last = source == Source::Complete
            && admission.is_complete()
            && admission.work_at(1.0) > worker.pacer.remaining(worker.learner.work);
        if pass.is_ok() && !is_last {
            round.mixed.admitted = admission.load;
            round.pure.admitted = admission.load - admission.margins.usual_pure;
        }
        round.spent = worker.learner.work - round_started + costs::LOOKUP;
        entry.notes.lock().tracks[source as usize].add(round);
        match pass? {
            Pass::Found(cut, children) => {
                break shared.record_strategy(
                    state,
                    budget,
                    Strategy::Test { test: Test::Cut(cut), children },
                );
            }
            Pass::Refuted(hints) => break shared.record_refutation(state, budget, Refutation::Cuts(hints)),
            Pass::Unfinished if is_last => return Err(Halt::OutOfWork),
            Pass::Unfinished => {}
        }
        worker.learner.work += costs::LOOKUP;
        worker.pacer.poll(worker.learner.work)?;

        let lp_work =
            (spent_before + (worker.learner.work - started)) / worker.shared.parameters().small_share;
        assess(shared, worker.learner, &mut worker.pacer, state, budget, status, lp_work)?;
        let Status::Open(open) = status else { return Ok(()) };
        cuts.iter_mut().for_each(|cuts| cuts.add_split(&open.best));
    };
    *status = Status::Decided(verdict);
    Ok(cuts.map_or(Ok(()), |mut cuts| cuts.conclude(verdict))?)
}
