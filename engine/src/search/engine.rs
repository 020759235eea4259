//! The questions that an engine answers about states.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::assess::{Open, Status};
use super::enumeration::{Enumeration, Pass};
use super::levels::Levels;
use super::schedule::Admission;
use super::shared::{Shared, one_to_a_slot};
use super::worker::{Halt, Worker};
use super::{Load, MAX_BUDGET, MAX_PARTS, MAX_SHORE, Settings};
use crate::control::{Control, Stop};
use crate::model::stars::{fits_coordinatewise, majorization_violation};
use crate::model::{Budget, Part, Pick, State, words};
use crate::prices::Learner;
use crate::proof::{Ledger, Refutation, Step, Strategy, Subject, Verdict};

/// Work is counted in about nanoseconds.
pub const SECOND: u64 = 1_000_000_000;

/// Enumeration recurses once for each part, on every level.
const STACK_SIZE: usize = 64 << 20;

pub struct Engine {
    pub(super) shared: Shared,
    pub(super) levels: Levels,
    pub(super) learners: Vec<Mutex<Learner>>,
    threads: Option<rayon::ThreadPool>,
    /// The ledger's steps below this index are filed.
    absorbed: usize,
}

impl Engine {
    /// Steps that are in the ledger, or that others push between calls, are used as lemmas.
    pub fn new(ledger: Arc<Ledger>, control: Arc<Control>, settings: Settings) -> Engine {
        let shared = Shared::new(ledger, control, settings);
        Engine { shared, levels: Levels::default(), learners: Vec::new(), threads: None, absorbed: 0 }
    }

    pub fn ledger(&self) -> &Arc<Ledger> {
        &self.shared.prices.ledger
    }

    pub fn control(&self) -> &Arc<Control> {
        &self.shared.control
    }

    /// Replaces the control, so that each query of a batch can have its own deadline.
    pub fn set_control(&mut self, control: Arc<Control>) {
        self.shared.control = control;
    }

    /// The verdict's step is on exactly this state, in canonical order, and this budget.
    pub fn decide(&mut self, state: &State, budget: Budget) -> Result<Verdict, Stop> {
        self.answer(|engine| engine.settle(state, budget))
    }

    /// Like `decide`, but gives up after about `effort` microseconds of deterministic work.
    pub fn attempt(&mut self, state: &State, budget: Budget, effort: u64) -> Result<Option<Verdict>, Stop> {
        self.answer(|engine| engine.try_state(state, budget, effort.saturating_mul(1000)))
    }

    pub fn load(&mut self, state: &State, budget: Budget) -> Result<Load, Stop> {
        self.answer(|engine| {
            within_limits(state, budget)?;
            engine.prepare(reach_of(state), budget)?;
            engine.sharpen(budget, 2 * SECOND)?;
            let (value, recipe) = engine.alone(|worker| worker.bound(state, budget))??;
            let refutation = recipe.map(|recipe| {
                let function = engine.ledger().push(Step::Price { level: budget, recipe });
                engine.shared.write_refutation(state, budget, Refutation::Price(function)).step
            });
            Ok(Load { value, refutation })
        })
    }

    /// The cuts of `state.core()`, up to symmetry and likeliest first, that limits, prices and known
    /// refutations leave open. Once each has a refuted child, or one has three solved children,
    /// `decide` needs no further search. More than `most` of them is `Stop::TooLarge`.
    pub fn open_cuts(&mut self, state: &State, budget: Budget, most: usize) -> Result<Vec<Vec<Pick>>, Stop> {
        let core = state.core();
        self.answer(|engine| {
            if engine.at_sight(state, budget).is_some() {
                return Ok(Vec::new());
            }
            within_limits(&core, budget)?;
            engine.prepare(reach_of(&core), budget)?;
            engine.sharpen(budget, 8 * SECOND)?;
            match engine.alone(|worker| worker.open_cuts(&core, budget, most))? {
                Ok(cuts) => Ok(cuts),
                Err(Halt::Stopped(stop)) => Err(stop),
                Err(Halt::OutOfWork) => Err(Stop::TooLarge(format!("{core} has more than {most} open cuts"))),
            }
        })
    }

    /// Files what others have pushed to the ledger, then runs a question.
    pub(super) fn answer<T>(&mut self, question: impl FnOnce(&mut Engine) -> T) -> T {
        let ledger = self.ledger().clone();
        let control = self.control().clone();
        for (id, step) in
            ledger.since(self.absorbed).take_while(|(id, _)| id.0 % 1024 != 1023 || control.check().is_ok())
        {
            self.shared.absorb(id, step);
            self.levels.absorb(id, step);
            self.absorbed += 1;
        }
        let is_current = self.absorbed == ledger.len();
        let answer = question(self);
        if is_current {
            self.absorbed = ledger.len();
        }
        answer
    }

    /// Starts the threads if they are not running yet.
    fn thread_count(&mut self) -> Result<u64, Stop> {
        if self.threads.is_none() {
            let builder = rayon::ThreadPoolBuilder::new()
                .num_threads(self.shared.settings.threads)
                .stack_size(STACK_SIZE);
            let threads =
                builder.build().map_err(|error| Stop::Failed(format!("cannot start threads: {error}")))?;
            self.learners =
                (0..threads.current_num_threads()).map(|seed| Learner::new(seed as u64).into()).collect();
            self.threads = Some(threads);
        }
        Ok(self.learners.len() as u64)
    }

    /// Runs `job` once on every thread.
    pub(super) fn everywhere(
        &mut self,
        job: impl Fn(&mut Worker) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        self.thread_count()?;
        let (shared, learners) = (&self.shared, &self.learners);
        let run = |thread: rayon::BroadcastContext| {
            job(&mut Worker::new(shared, &mut learners[thread.index()].lock()))
        };
        self.threads.iter().flat_map(|threads| threads.broadcast(run)).collect()
    }

    fn alone<T: Send>(&mut self, job: impl Fn(&mut Worker) -> T + Sync) -> Result<T, Stop> {
        let (taken, result) = (AtomicBool::new(false), Mutex::new(None));
        self.everywhere(|worker| {
            if !taken.swap(true, Ordering::Relaxed) {
                *result.lock() = Some(job(worker));
            }
            Ok(())
        })?;
        Ok(result.into_inner().expect("one thread took the job"))
    }

    /// Deals tasks to the threads. A thread that finds none left runs the unfinished ones too, to help.
    pub(super) fn share_out<T: Sync>(
        &mut self,
        tasks: &[T],
        job: impl Fn(&mut Worker, &T) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let next = AtomicUsize::new(0);
        let finished: Vec<AtomicBool> = tasks.iter().map(|_| false.into()).collect();
        self.everywhere(|worker| {
            let dealt = std::iter::from_fn(|| {
                Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < tasks.len())
            });
            for index in dealt.chain(0..tasks.len()).filter(|&index| !finished[index].load(Ordering::Relaxed))
            {
                job(worker, &tasks[index])?;
                finished[index].store(true, Ordering::Relaxed);
            }
            Ok(())
        })
    }

    pub(super) fn settle(&mut self, state: &State, budget: Budget) -> Result<Verdict, Stop> {
        Ok(self.try_state(state, budget, u64::MAX)?.expect("unlimited work decides"))
    }

    /// Alternates between the state and the limits below it, with rising work.
    pub(super) fn try_state(
        &mut self,
        state: &State,
        budget: Budget,
        most_work: u64,
    ) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.at_sight(state, budget) {
            return Ok(Some(verdict));
        }
        let core = state.core();
        within_limits(&core, budget)?;
        if self.shared.delegate_for(budget).is_some() {
            self.prepare(reach_of(&core), budget)?;
            if let Some(verdict) = self.alone(|worker| worker.hand_over_root(&core, budget))?? {
                return Ok(Some(self.restate(state, budget, verdict)));
            }
            self.shared.native_only = true;
        }
        let searched = self.search(&core, budget, most_work);
        self.shared.native_only = false;
        Ok(searched?.map(|verdict| self.restate(state, budget, verdict)))
    }

    fn search(&mut self, core: &State, budget: Budget, most_work: u64) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.shared.facts[budget as usize].infer(core).0 {
            return Ok(Some(verdict));
        }
        self.prepare(reach_of(core), budget)?;
        let threads = self.thread_count()?;
        let (verdict, mut work) = (Mutex::new(None), SECOND / 4);
        loop {
            *self.control().progress.task.lock() = format!("{core} in {budget} tests");
            self.everywhere(|worker| {
                let found = worker.solve(core, budget, work.min(most_work) / threads)?;
                found.into_iter().for_each(|found| *verdict.lock() = Some(found));
                Ok(())
            })?;
            if verdict.lock().is_some() || work >= most_work {
                return Ok(verdict.into_inner());
            }
            work = work.saturating_mul(3);
            self.sharpen(budget, work.min(most_work) / 3)?;
        }
    }

    /// The rules that need no search. A root that is meant for the delegate skips those that it can find itself.
    pub(super) fn at_sight(&self, state: &State, budget: Budget) -> Option<Verdict> {
        let (shared, core) = (&self.shared, state.core());
        if state.mass() > words(budget) {
            return Some(shared.write_refutation(state, budget, Refutation::Mass));
        }
        let delegated = shared.delegate_for(budget).is_some()
            && !core.parts().is_empty()
            && within_limits(&core, budget).is_ok();
        if delegated {
            None
        } else if fits_coordinatewise(core.parts(), budget) {
            Some(self.restate(state, budget, shared.write_strategy(&core, budget, one_to_a_slot(&core))))
        } else {
            majorization_violation(state.parts(), budget)
                .map(|_| shared.write_refutation(state, budget, Refutation::Stars))
        }
    }

    /// A step on exactly this state and budget, from a verdict that implies it.
    pub(super) fn restate(&self, state: &State, budget: Budget, verdict: Verdict) -> Verdict {
        let step = self.ledger().get(verdict.step);
        if step.level() == budget
            && matches!(step.subject(), Some(Subject::Parts(parts)) if parts == state.parts())
        {
            verdict
        } else if verdict.solvable {
            self.shared.write_strategy(state, budget, Strategy::Within(verdict.step))
        } else {
            self.shared.write_refutation(state, budget, Refutation::Contains(verdict.step))
        }
    }
}

impl Worker<'_> {
    /// The root goes to the delegate even if prices refute it; they only become its constraints.
    fn hand_over_root(&mut self, state: &State, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if self.shared.barred(state, budget).is_none() {
            let (load, best) = self.price(state, budget);
            let mut status = Status::Open(Open { node: Arc::default(), load: load as f32, best });
            if let Err(Halt::Stopped(stop)) = self.assess(state, budget, &mut status, SECOND / 100) {
                return Err(stop);
            }
        }
        self.hand_over(state, budget, true)
    }

    fn open_cuts(&mut self, state: &State, budget: Budget, most: usize) -> Result<Vec<Vec<Pick>>, Halt> {
        if self.shared.barred(state, budget).is_some() {
            return Ok(Vec::new());
        }
        let mut status = self.screen(state, budget);
        self.assess(state, budget, &mut status, SECOND / 4)?;
        if !matches!(status, Status::Open(_)) {
            return Ok(Vec::new());
        }
        let mut cuts = Enumeration::new(self, state, budget);
        cuts.most_undecided = Some(most);
        match cuts.pass(self, Admission::SURVEY)? {
            Pass::Found(cut, _) => Ok(vec![cut]),
            _ => Ok(cuts.undecided),
        }
    }
}

pub(super) fn reach_of(state: &State) -> Part {
    state.parts().iter().copied().fold(Part::UNIT, Part::join)
}

pub(super) fn within_limits(state: &State, budget: Budget) -> Result<(), Stop> {
    let parts = state.parts().iter().filter(|&&part| part != Part::UNIT).count();
    let sizes = [
        ("a budget", budget, MAX_BUDGET),
        ("a shore", reach_of(state).n, MAX_SHORE),
        ("a number of parts", parts as u32, MAX_PARTS as u32),
    ];
    match sizes.into_iter().find(|&(_, size, most)| size > most) {
        Some((what, size, most)) => {
            Err(Stop::TooLarge(format!("this needs a search with {what} of {size}; the limit is {most}")))
        }
        None => Ok(()),
    }
}
