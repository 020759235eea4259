//! An engine at work on one question.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use qgt_engine::control::Control;
use qgt_engine::proof::StepId;
use qgt_engine::search::{Engine, Parameters, Settings};
use rustc_hash::FxHashMap;

use super::events::counters;
use super::{LemmaFiles, RunOptions, Ticker};
use crate::error::Result;
use crate::formats::certificate::Claim;
use crate::statements::Statements;

/// How often a part of a run that has its own time limit passes on stops and counts.
const RELAY_PERIOD: Duration = Duration::from_millis(50);

/// An engine at work.
pub struct Run {
    /// Owns the ledger and the control.
    pub engine: Engine,
    /// What the run may use.
    pub options: RunOptions,
    /// What the lemma files have brought.
    pub lemmas: Lemmas,
    /// How many of the ledger's first steps came from the store.
    pub stored_steps: usize,
    pub(super) settings: Settings,
}

/// The lemma files of a run.
#[derive(Default)]
pub struct Lemmas {
    /// How many there are.
    pub files: usize,
    /// How many steps they hold.
    pub steps: usize,
    /// Those that prove the ledger's givens.
    pub library: Arc<LemmaFiles>,
    /// Statements of the lemmas and the store, with their steps, that the route looks at before it searches.
    pub statements: Statements<StepId>,
    /// What the run has made of the certificates that are built into the program.
    pub built_in: BuiltIn,
}

/// The built-in certificates, as one ledger uses them.
#[derive(Default)]
pub struct BuiltIn {
    /// Empty until a question may use them.
    pub files: LemmaFiles,
    /// The statements whose proofs have been copied. Later answers may rest on them too.
    pub copied: FxHashMap<Claim, Copied>,
}

/// The proof of a built-in statement, in the ledger.
pub struct Copied {
    pub root: StepId,
    pub steps: Range<usize>,
    /// The certificates that it came from.
    pub files: Vec<String>,
}

impl Run {
    /// The limits and the progress of the question in hand.
    pub fn control(&self) -> &Arc<Control> {
        self.engine.control()
    }

    /// The parameters of the search, for an engine that works beside the run's own.
    pub fn parameters(&self) -> &Parameters {
        &self.settings.parameters
    }

    /// Calls `search` under a time limit of its own. Reaching that limit does not stop the run.
    pub fn within<T>(&mut self, limit: Option<Duration>, search: impl FnOnce(&mut Run) -> T) -> Result<T> {
        let outer = self.engine.control().clone();
        let Some(limit) = limit.filter(|_| outer.check().is_ok()) else { return Ok(search(self)) };
        let inner = Arc::new(self.options.control_until(Instant::now().checked_add(limit)));
        let _relay = relay(outer.clone(), inner.clone())?;
        self.engine.set_control(inner);
        let found = search(self);
        self.engine.set_control(outer);
        Ok(found)
    }

    /// Calls `work` on a new engine, with an empty ledger and no lemmas. It has the limits and the counts of
    /// this run, and nothing that it proves or assumes reaches the store.
    pub fn apart<T>(&self, work: impl FnOnce(&mut Run) -> T) -> T {
        let (options, settings) = (self.options.clone(), self.settings.clone());
        let engine = Engine::new(Arc::default(), self.engine.control().clone(), settings.clone());
        work(&mut Run { engine, options, lemmas: Lemmas::default(), settings, stored_steps: 0 })
    }
}

/// Passes stops from `outer` down to `inner`, and counts from `inner` up to `outer`.
fn relay(outer: Arc<Control>, inner: Arc<Control>) -> Result<Ticker> {
    let mut relayed = vec![0; counters(&inner).count()];
    Ticker::start(RELAY_PERIOD, move || {
        if let Err(stop) = outer.check() {
            inner.stop(stop);
        }
        for ((total, own), relayed) in counters(&outer).zip(counters(&inner)).zip(&mut relayed) {
            let count = own.get();
            total.add(count - *relayed);
            *relayed = count;
        }
    })
}
