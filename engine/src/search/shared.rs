//! What the threads of an engine share, and the one place where verdicts enter the ledger.

use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::assess::Status;
use super::delegate::Delegate;
use super::facts::Facts;
use super::{MAX_BUDGET, MAX_PARTS, Settings};
use crate::control::{Control, Stop};
use crate::model::stars::slot_widths;
use crate::model::{Budget, Part, State};
use crate::prices::Prices;
use crate::proof::{Ledger, Refutation, Step, StepId, Strategy, Subject, Verdict};

pub struct Shared {
    pub prices: Prices,
    /// By budget.
    pub facts: Vec<Facts>,
    pub control: Arc<Control>,
    pub settings: Settings,
    /// Set while limits within the delegate's depth are derived: they are lemmas, not subproblems.
    pub native_only: bool,
    /// When memory was last measured, and how much was resident at the last eviction.
    memory: Mutex<(Instant, u64)>,
}

impl Shared {
    pub fn new(ledger: Arc<Ledger>, control: Arc<Control>, settings: Settings) -> Shared {
        Shared {
            prices: Prices { pools: Vec::new(), hull: None, backend: settings.lp, ledger },
            facts: (0..=MAX_BUDGET).map(Facts::new).collect(),
            control,
            settings,
            native_only: false,
            memory: Mutex::new((Instant::now(), 0)),
        }
    }

    /// Checks the limits of the run, and evicts caches when memory nears its limit.
    pub fn check(&self) -> Result<(), Stop> {
        if let Some(limit) = self.control.memory_limit
            && let Some(mut memory) = self.memory.try_lock()
            && memory.0.elapsed() > Duration::from_millis(20)
        {
            memory.0 = Instant::now();
            let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
            if resident > limit {
                self.control.stop(Stop::MemoryLimit);
            } else if resident > (limit / 2).max(memory.1 + limit / 32) {
                self.facts.iter().for_each(Facts::evict);
                memory.1 = resident;
            }
        }
        self.control.check()
    }

    pub fn delegate_for(&self, budget: Budget) -> Option<&dyn Delegate> {
        self.settings.delegate.as_deref().filter(|delegate| !self.native_only && budget <= delegate.depth())
    }

    /// The parts of a step on a state.
    pub fn parts_of(&self, step: StepId) -> &[Part] {
        match self.prices.ledger.get(step).subject() {
            Some(Subject::Parts(parts)) => parts,
            _ => &[],
        }
    }

    pub fn write_strategy(&self, state: &State, budget: Budget, by: Strategy) -> Verdict {
        let subject = Subject::Parts(state.parts().to_vec());
        Verdict { solvable: true, step: self.prices.ledger.push(Step::Solvable { budget, subject, by }) }
    }

    pub fn write_refutation(&self, state: &State, budget: Budget, by: Refutation) -> Verdict {
        let subject = Subject::Parts(state.parts().to_vec());
        Verdict { solvable: false, step: self.prices.ledger.push(Step::Unsolvable { budget, subject, by }) }
    }

    pub fn record_strategy(&self, state: &State, budget: Budget, by: Strategy) -> Verdict {
        self.file(state, budget, self.write_strategy(state, budget, by))
    }

    pub fn record_refutation(&self, state: &State, budget: Budget, by: Refutation) -> Verdict {
        self.file(state, budget, self.write_refutation(state, budget, by))
    }

    fn file(&self, state: &State, budget: Budget, verdict: Verdict) -> Verdict {
        self.facts[budget as usize].record(state, verdict);
        if let (false, [part], Some(pool)) =
            (verdict.solvable, state.parts(), self.prices.pools.get(budget as usize))
        {
            pool.grid.bar(*part);
        }
        verdict
    }

    /// Files a step that the engine did not write, if it is about a state that the search can meet.
    pub fn absorb(&self, id: StepId, step: &Step) {
        let solvable = matches!(step, Step::Solvable { .. });
        if let Some(Subject::Parts(parts)) = step.subject()
            && step.level() <= MAX_BUDGET
// It adds nothing at its own budget, and trimming never makes one a limit.
&& !matches!(step, Step::Unsolvable { by: Refutation::Contains(_), .. })
            && (solvable || !parts.contains(&Part::UNIT) && !parts.is_empty())
        {
            let core: State = parts.iter().copied().filter(|&part| part != Part::UNIT).collect();
            if core.parts().len() <= MAX_PARTS {
                self.file(&core, step.level(), Verdict { solvable, step: id });
            }
        }
    }

    /// The verdict that a status amounts to, with its step written.
    pub fn conclude(&self, state: &State, budget: Budget, status: &Status) -> Option<Verdict> {
        match status {
            Status::Fits => Some(
                self.facts[budget as usize]
                    .recall_or(state, || self.write_strategy(state, budget, one_to_a_slot(state))),
            ),
            Status::Decided(verdict) => Some(*verdict),
            Status::Priced(function) => {
                Some(self.record_refutation(state, budget, Refutation::Price(function.id)))
            }
            Status::Open(_) => None,
        }
    }

    /// The refutation of a state with a part past the limits.
    pub fn barred(&self, state: &State, budget: Budget) -> Option<Verdict> {
        let grid = &self.prices.pools[budget as usize].grid;
        let part = state.parts().iter().find(|&&part| !grid.allows(part))?;
        Some(
            self.facts[budget as usize]
                .verdict_on(*part)
                .expect("a part within reach is barred by a refutation"),
        )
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

/// The strategy of a state that fits coordinatewise.
pub fn one_to_a_slot(state: &State) -> Strategy {
    if state.mass() <= 1 {
        Strategy::Edge
    } else {
        Strategy::Slots((0..state.parts().len() as u64).collect())
    }
}
