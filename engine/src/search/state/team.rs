//! The threads of an engine, and the ways to give them a job.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use parking_lot::Mutex;

use super::worker::Worker;
use crate::control::Stop;
use crate::model::Budget;
use crate::prices::Learner;
use crate::search::memory::shared::Shared;
use crate::search::settings::Delegation;

/// Enumeration recurses once for each part, on every level.
const STACK_SIZE: usize = 64 << 20;

/// The threads, which start with the first job, and what each keeps between jobs.
#[derive(Default)]
pub struct Team {
    threads: Option<rayon::ThreadPool>,
    /// By thread. Each lock is only ever taken by its own thread.
    learners: Vec<Mutex<Learner>>,
}

impl Team {
    /// Starts the threads if they are not running yet, and returns their number.
    pub fn start(&mut self, shared: &Shared) -> Result<usize, Stop> {
        if self.threads.is_none() {
            let threads = rayon::ThreadPoolBuilder::new()
                .num_threads(shared.settings.threads)
                .stack_size(STACK_SIZE)
                .build()
                .map_err(|error| Stop::Failed(format!("cannot start threads: {error}")))?;
            let first_seed = u64::from(shared.parameters().seed) << 32;
            let seeds = first_seed..first_seed + threads.current_num_threads() as u64;
            self.learners = seeds.map(|seed| Mutex::new(Learner::new(seed))).collect();
            self.threads = Some(threads);
        }
        Ok(self.learners.len())
    }

    /// Drops every thread's caches of the pools from `level` up.
    pub fn drop_caches_from(&mut self, level: Budget) {
        for learner in &mut self.learners {
            learner.get_mut().caches.truncate(level as usize);
        }
    }

    /// Runs `job` once on every thread.
    pub fn on_every_thread(
        &mut self,
        shared: &Shared,
        delegation: Delegation,
        job: impl Fn(&mut Worker) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        self.start(shared)?;
        let threads = self.threads.as_ref().expect("the threads were just started");
        let results = threads.broadcast(|thread| {
            let mut learner = self.learners[thread.index()].lock();
            job(&mut Worker::new(shared, &mut learner, delegation))
        });
        results.into_iter().collect()
    }

    /// Runs `job` on the first thread that is ready. It may delegate.
    pub fn on_one_thread<T: Send>(
        &mut self,
        shared: &Shared,
        job: impl Fn(&mut Worker) -> Result<T, Stop> + Sync,
    ) -> Result<T, Stop> {
        let (taken, result) = (AtomicBool::new(false), Mutex::new(None));
        self.on_every_thread(shared, Delegation::Allowed, |worker| {
            if !taken.swap(true, Ordering::Relaxed) {
                *result.lock() = Some(job(worker)?);
            }
            Ok(())
        })?;
        Ok(result.into_inner().expect("one thread took the job"))
    }

    /// Deals tasks to the threads. A thread that finds none left runs the unfinished ones too, to help.
    pub fn deal_out<T: Sync>(
        &mut self,
        shared: &Shared,
        delegation: Delegation,
        tasks: &[T],
        job: impl Fn(&mut Worker, &T) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let next = AtomicUsize::new(0);
        let finished: Vec<AtomicBool> = tasks.iter().map(|_| false.into()).collect();
        self.on_every_thread(shared, delegation, |worker| {
            let dealt = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < tasks.len());
            for index in dealt.chain(0..tasks.len()) {
                if !finished[index].load(Ordering::Relaxed) {
                    job(worker, &tasks[index])?;
                    finished[index].store(true, Ordering::Relaxed);
                }
            }
            Ok(())
        })
    }
}
