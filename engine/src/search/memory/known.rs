//! What all threads know about the states of one budget.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use dashmap::DashMap;
use parking_lot::{Mutex, RwLock};
use rustc_hash::FxBuildHasher;

use super::dominance::{Features, Holds, Index};
use super::track::Track;
use crate::model::{Budget, Part, Pick, State};
use crate::proof::Verdict;
use crate::search::cuts::Headway;
use crate::tuning::costs;
use crate::work::Work;

/// States here have no units. A verdict's step may be on a supergraph or a subgraph.
pub struct KnownStates {
    budget: Budget,
    /// A cache: the indexes hold every verdict too.
    memo: DashMap<State, Memo, FxBuildHasher>,
    solved: RwLock<Index>,
    refuted: RwLock<Index>,
    single_parts: Mutex<Vec<(Part, Verdict)>>,
}

/// What the memo holds for a state.
#[derive(Clone)]
pub enum Memo {
    /// Its verdict.
    Decided(Verdict),
    /// What has been tried.
    Open(Arc<OpenEntry>),
}

/// The memo's entry for a state that has been looked at and is undecided.
#[derive(Default)]
pub struct OpenEntry {
    /// Set for the threads that are still inside the state when another decides it.
    pub verdict: OnceLock<Verdict>,
    visitors: AtomicU32,
    /// What has been tried.
    pub notes: Mutex<Notes>,
    /// How far the enumeration of its cuts has got.
    pub headway: LazyLock<Box<Headway>>,
    /// The cuts that annealing has found and that are not refuted.
    pub annealed: Mutex<Vec<Vec<Pick>>>,
}

/// Marks a state as being worked on, until dropped.
pub struct Visit(Arc<OpenEntry>);

impl OpenEntry {
    /// Marks the state as being worked on.
    pub fn visit(self: &Arc<OpenEntry>) -> Visit {
        self.visitors.fetch_add(1, Ordering::Relaxed);
        Visit(self.clone())
    }

    /// Whether a thread is working on the state.
    pub fn is_busy(&self) -> bool {
        self.visitors.load(Ordering::Relaxed) > 0
    }

    /// Notes that a visit has spent `work` and left the state open.
    pub fn note_failed_visit(&self, work: Work) {
        let mut notes = self.notes.lock();
        notes.tried = notes.tried.max(work);
        notes.spent += work;
    }
}

impl Drop for Visit {
    fn drop(&mut self) {
        self.0.visitors.fetch_sub(1, Ordering::Relaxed);
    }
}

/// What all visits to an open state have found and spent.
#[derive(Clone, Copy, Default)]
pub struct Notes {
    /// The best lower bound on the load.
    pub load: f32,
    /// The work spent on its LP; 0 if there was none.
    pub assessed: Work,
    /// By [`Source`](super::track::Source).
    pub tracks: [Track; 2],
    /// The most work that one visit has spent in vain.
    pub tried: Work,
    /// The work of all visits so far.
    pub spent: Work,
}

impl KnownStates {
    /// No facts yet.
    pub fn new(budget: Budget) -> KnownStates {
        let (solved, refuted) = (Index::new(Holds::Solved).into(), Index::new(Holds::Refuted).into());
        KnownStates { budget, memo: DashMap::default(), solved, refuted, single_parts: Mutex::default() }
    }

    /// What the memo holds for a state.
    pub fn recall(&self, state: &State) -> Option<Memo> {
        self.memo.get(state).map(|memo| memo.clone())
    }

    /// The memo's verdict on a state, or else the one from `prove`, which is remembered.
    pub fn recall_or(&self, state: &State, prove: impl FnOnce() -> Verdict) -> Verdict {
        match self.recall(state) {
            Some(Memo::Decided(verdict)) => verdict,
            _ => {
                let verdict = prove();
                self.remember(state, verdict);
                verdict
            }
        }
    }

    /// What the memo holds for a state, after giving it an entry if it had none.
    pub fn open(&self, state: &State) -> Memo {
        self.memo.entry(state.clone()).or_insert_with(|| Memo::Open(Arc::default())).clone()
    }

    /// A verdict by a solved supergraph or a refuted subgraph, and the work that looking took.
    pub fn infer(&self, state: &State) -> (Option<Verdict>, Work) {
        let features = Features::of(state.parts(), self.budget);
        let mut work = costs::LOOKUP;
        let mut find = |index: &RwLock<Index>, solvable| {
            let index = index.read();
            work += costs::packed(index.len());
            index.find(state.parts(), &features).map(|step| Verdict { solvable, step })
        };
        let verdict = find(&self.solved, true).or_else(|| find(&self.refuted, false));
        (verdict.inspect(|&verdict| self.remember(state, verdict)), work)
    }

    fn remember(&self, state: &State, verdict: Verdict) {
        if let Some(Memo::Open(entry)) = self.memo.insert(state.clone(), Memo::Decided(verdict)) {
            let _ = entry.verdict.set(verdict);
        }
    }

    /// Files a verdict whose step is on this very state.
    pub fn record(&self, state: &State, verdict: Verdict) {
        let index = if verdict.solvable { &self.solved } else { &self.refuted };
        index.write().insert(state.parts(), &Features::of(state.parts(), self.budget), verdict.step);
        if let [part] = state.parts() {
            self.single_parts.lock().push((*part, verdict));
        }
        self.remember(state, verdict);
    }

    /// Takes the solved states out, for `restore_solved`.
    pub fn take_solved(&self) -> Index {
        std::mem::replace(&mut self.solved.write(), Index::new(Holds::Solved))
    }

    /// Puts solved states back, and forgets all others but those in the list of single parts.
    pub fn restore_solved(&self, solved: Index) {
        *self.solved.write() = solved;
        self.memo.retain(|_, memo| !matches!(memo, Memo::Decided(verdict) if verdict.solvable));
    }

    /// The single parts known to be unsolvable.
    pub fn refuted_parts(&self) -> Vec<Part> {
        self.single_parts
            .lock()
            .iter()
            .filter(|(_, verdict)| !verdict.solvable)
            .map(|&(part, _)| part)
            .collect()
    }

    /// A verdict on a single part that follows from one in the list of single parts.
    pub fn verdict_on(&self, part: Part) -> Option<Verdict> {
        let implies = |&&(other, verdict): &&(Part, Verdict)| {
            if verdict.solvable { part.fits_in(other) } else { other.fits_in(part) }
        };
        self.single_parts.lock().iter().find(implies).map(|&(_, verdict)| verdict)
    }

    /// Lists a part whose verdict came from elsewhere, such as a solved state that holds it.
    pub fn list(&self, part: Part, verdict: Verdict) {
        if self.verdict_on(part).is_none() {
            self.single_parts.lock().push((part, verdict));
        }
    }

    /// The largest n ≥ m with n:m known solvable, or m − 1, and the least with n:m known unsolvable,
    /// or `u32::MAX`.
    pub fn bracket(&self, m: u32) -> (u32, u32) {
        let (mut solved, mut refuted) = (m - 1, u32::MAX);
        for &(part, verdict) in self.single_parts.lock().iter() {
            if verdict.solvable && part.m >= m {
                solved = solved.max(part.n);
            } else if !verdict.solvable && part.m <= m {
                refuted = refuted.min(part.n.max(m));
            }
        }
        (solved, refuted)
    }

    /// Forgets the cache, but for the states that threads are inside or have worked on.
    pub fn evict(&self) {
        self.memo.retain(|_, memo| match memo {
            Memo::Open(entry) => {
                Arc::strong_count(entry) > 1
                    || entry.notes.lock().tracks.iter().any(|track| track.mixed.admitted > 0.0)
            }
            Memo::Decided(_) => false,
        });
        self.memo.shrink_to_fit();
    }
}
