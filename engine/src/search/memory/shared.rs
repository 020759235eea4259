//! What the threads of an engine share, and the one place where verdicts enter the ledger.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::known::KnownStates;
use crate::control::{Control, Stop};
use crate::model::stars::slot_widths;
use crate::model::{Budget, Part, State};
use crate::prices::Prices;
use crate::proof::{Ledger, Refutation, Step, StepId, Strategy, Subject, Verdict};
use crate::search::settings::{MAX_SEARCHED_BUDGET, MAX_SEARCHED_PARTS, Settings};
use crate::tuning::{Mechanism, Parameters};

/// The time between two measurements of the resident memory.
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(20);

/// The resident bytes above which the memos are emptied: half the limit, and a little more than at the
/// last eviction, since the allocator may not have given that memory back.
fn eviction_threshold(memory_limit: u64, at_last_eviction: u64) -> u64 {
    (memory_limit / 2).max(at_last_eviction + memory_limit / 32)
}

/// What all threads read and add to. Pools are only added or dropped between jobs.
pub struct Shared {
    /// The pools, and the ledger.
    pub prices: Prices,
    /// By budget.
    known: Vec<KnownStates>,
    /// The limits and the progress of the present question.
    pub control: Arc<Control>,
    /// The caller's choices.
    pub settings: Settings,
    memory: Mutex<MemoryWatch>,
}

struct MemoryWatch {
    measured: Instant,
    /// The resident bytes at the last eviction.
    at_last_eviction: u64,
}

impl Shared {
    /// Knows nothing yet, not even what the ledger holds.
    pub fn new(ledger: Arc<Ledger>, control: Arc<Control>, settings: Settings) -> Shared {
        Shared {
            prices: Prices {
                pools: Vec::new(),
                hull: None,
                backend: settings.lp,
                parameters: settings.parameters.clone(),
                ledger,
            },
            known: (0..=MAX_SEARCHED_BUDGET).map(KnownStates::new).collect(),
            control,
            settings,
            memory: Mutex::new(MemoryWatch { measured: Instant::now(), at_last_eviction: 0 }),
        }
    }

    /// Checks the limits of the run, and evicts caches when memory nears its limit.
    pub fn check(&self) -> Result<(), Stop> {
        if let Some(limit) = self.control.memory_limit
            && let Some(mut memory) = self.memory.try_lock()
            && memory.measured.elapsed() > MEMORY_CHECK_INTERVAL
        {
            memory.measured = Instant::now();
            let resident = self.control.memory_used();
            if resident > limit {
                self.control.stop(Stop::MemoryLimit);
            } else if resident > eviction_threshold(limit, memory.at_last_eviction) {
                self.known.iter().for_each(KnownStates::evict);
                self.control.progress.evictions.add(1);
                memory.at_last_eviction = resident;
            }
        }
        self.control.check()
    }

    /// The switches and numbers of the heuristics.
    pub fn parameters(&self) -> &Parameters {
        &self.settings.parameters
    }

    /// Counts one use of a mechanism.
    pub fn count(&self, mechanism: Mechanism) {
        self.control.progress.count(mechanism);
    }

    /// Whether a mechanism is switched on. If so, the caller uses it, and that is counted.
    pub fn uses(&self, mechanism: Mechanism) -> bool {
        let is_on = self.parameters().allow(mechanism);
        if is_on {
            self.count(mechanism);
        }
        is_on
    }

    /// What is known about the states of one budget.
    pub fn known(&self, budget: Budget) -> &KnownStates {
        &self.known[budget as usize]
    }

    /// Pushes a `yes` step to the ledger, without filing it for the search.
    pub fn write_strategy(&self, state: &State, budget: Budget, by: Strategy) -> Verdict {
        self.prices.ledger.solved(Subject::Parts(state.parts().to_vec()), budget, by)
    }

    /// Pushes a `no` step to the ledger, without filing it for the search.
    pub fn write_refutation(&self, state: &State, budget: Budget, by: Refutation) -> Verdict {
        self.prices.ledger.refuted(Subject::Parts(state.parts().to_vec()), budget, by)
    }

    /// Pushes a `yes` step on a state without units, and files it.
    pub fn record_strategy(&self, state: &State, budget: Budget, by: Strategy) -> Verdict {
        self.file(state, budget, self.write_strategy(state, budget, by))
    }

    /// Pushes a `no` step on a state without units, and files it.
    pub fn record_refutation(&self, state: &State, budget: Budget, by: Refutation) -> Verdict {
        self.file(state, budget, self.write_refutation(state, budget, by))
    }

    /// Makes a verdict known to all threads. A refuted single part becomes a limit at once.
    fn file(&self, state: &State, budget: Budget, verdict: Verdict) -> Verdict {
        self.known(budget).record(state, verdict);
        if let (false, [part], Some(pool)) =
            (verdict.solvable, state.parts(), self.prices.pools.get(budget as usize))
        {
            pool.grid.bar(*part);
        }
        verdict
    }

    /// Files a step that the engine did not write, if it is about a state that the search can meet.
    pub fn absorb(&self, id: StepId, step: &Step) {
        let Some(Subject::Parts(parts)) = step.subject() else { return };
        let (solvable, decides_core) = match step {
            // It adds nothing at its own budget, and trimming never makes one a limit.
            Step::Unsolvable { by: Refutation::Contains(_), .. } => return,
            // A state may be unsolvable only because of its units.
            Step::Unsolvable { .. } => (false, !parts.is_empty() && !parts.contains(&Part::UNIT)),
            _ => (true, true),
        };
        if decides_core && step.level() <= MAX_SEARCHED_BUDGET {
            let core: State = parts.iter().copied().filter(|&part| part != Part::UNIT).collect();
            if core.parts().len() <= MAX_SEARCHED_PARTS {
                self.file(&core, step.level(), Verdict { solvable, step: id });
            }
        }
    }

    /// A step on exactly this state and budget, from a verdict that implies it.
    pub fn restate(&self, state: &State, budget: Budget, verdict: Verdict) -> Verdict {
        let step = self.prices.ledger.get(verdict.step);
        let is_same_state = matches!(step.subject(), Some(Subject::Parts(parts)) if parts == state.parts());
        if is_same_state && step.level() == budget {
            verdict
        } else if verdict.solvable {
            self.write_strategy(state, budget, Strategy::Within(verdict.step))
        } else {
            self.write_refutation(state, budget, Refutation::Contains(verdict.step))
        }
    }

    /// The refutation of a state with a part past the limits.
    pub fn barred(&self, state: &State, budget: Budget) -> Option<Verdict> {
        let grid = &self.prices.pool(budget).grid;
        let part = state.parts().iter().find(|&&part| !grid.allows(part))?;
        Some(self.known(budget).verdict_on(*part).expect("a part within reach is barred by a refutation"))
    }

    /// Asks the packer to place a star forest, and checks its answer.
    pub fn pack(&self, state: &State, budget: Budget) -> Option<Verdict> {
        let packer =
            self.settings.packer.as_ref().filter(|_| state.parts().iter().all(|part| part.is_star()))?;
        let widths: Vec<u32> = state.parts().iter().map(|part| part.n).collect();
        let slots = packer.pack(&widths, budget).filter(|slots| slots.len() == widths.len())?;
        let mut room: Vec<u128> = slot_widths(budget).collect();
        for (&width, &slot) in widths.iter().zip(&slots) {
            let room = room.get_mut(usize::try_from(slot).ok()?)?;
            *room = room.checked_sub(width.into())?;
        }
        Some(self.record_strategy(state, budget, Strategy::Slots(slots)))
    }
}
