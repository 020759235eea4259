//! One run of the engine, under its limits and beside its store.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use qgt_engine::control::{Control, Counter};
use qgt_engine::proof::{Ledger, StepId};
use qgt_engine::search::{Engine, Settings};

use super::store::{self, Mirror, Store};
use super::ticker::Ticker;
use super::{LemmaFiles, RunOptions, catching, watch, watchdog};
use crate::error::{Error, Result};
use crate::statements::Statements;

/// How often a part of a run that has its own time limit passes on stops and counts.
const RELAY_PERIOD: Duration = Duration::from_millis(50);

/// An engine at work.
pub struct Run<'a> {
    /// Owns the ledger and the control.
    pub engine: Engine,
    /// What the run may use.
    pub options: &'a RunOptions,
    /// What the lemma files have brought.
    pub lemmas: Lemmas,
    settings: Settings,
    stored_steps: usize,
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
}

/// How much a run has done so far.
pub struct RunCounts {
    /// States whose cuts were enumerated.
    pub states: u64,
    /// Cuts whose children were looked at.
    pub cuts: u64,
    /// Linear programs solved.
    pub linear_programs: u64,
    /// Price functions made.
    pub price_functions: u64,
    /// Times that caches were emptied to stay under the memory limit.
    pub evictions: u64,
    /// Steps that came from the store.
    pub stored_steps: usize,
    /// Steps that the ledger has gained since.
    pub added_steps: usize,
}

impl Run<'_> {
    /// Sets up an engine with the store and limits of `options`, and calls `work`.
    /// `load_lemmas` fills the ledger before the engine reads it.
    ///
    /// If the verifier shows a stored step false, `work` is called again from cold, so it should not print.
    pub fn execute<T>(
        options: &RunOptions,
        settings: Settings,
        load_lemmas: impl Fn(&Ledger, &Control) -> Result<Lemmas>,
        mut work: impl FnMut(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let control = options.control();
        let _progress = watch(control.clone(), options.progress);
        let store = options.store.as_deref().map(Store::open).transpose()?;
        loop {
            let ledger = Arc::new(Ledger::default());
            let mirror = store.as_ref().map(|store| store.mirror(&ledger, &control, options)).transpose()?;
            let stored_steps = ledger.len();
            let lemmas = load_lemmas(&ledger, &control)?;
            watchdog::allow_grace();
            let outcome = catching(|| {
                let engine = Engine::new(ledger.clone(), control.clone(), settings.clone());
                let mut run = Run { engine, options, lemmas, settings: settings.clone(), stored_steps };
                let result = work(&mut run);
                // Freeing large caches would delay the answer. Without a thread they are freed here.
                let _ = thread::Builder::new().spawn(move || drop(run.engine));
                result
            });
            let stored_bytes = mirror.map(Mirror::finish).transpose()?;
            // False steps can break the engine's invariants, so even a panic may be their doing.
            let (Some(store), Some(stored_bytes), Err(failure @ (Error::Rejected(_) | Error::Internal(_)))) =
                (&store, stored_bytes, &outcome)
            else {
                return outcome;
            };
            let is_false = |steps| {
                *control.progress.task.lock() = "checking the store".to_owned();
                store::false_step(&ledger, steps, &control)
            };
            let stored_fault = is_false(stored_steps).inspect_err(|_| {
                options.warn(&format!("{failure}, unless the store is wrong; its check did not finish"));
            });
            if let Some(fault) = stored_fault? {
                let aside = store.set_aside()?;
                let aside = aside.display();
                options.warn(&format!(
                    "the stored steps are wrong ({fault}); moved them to {aside}, starting cold"
                ));
                continue;
            }
            // Left in the log, a false step of this run would later cost the sound steps before it too.
            if let Ok(Some(fault)) = is_false(ledger.len()) {
                let aside = store.set_aside_from(stored_bytes)?;
                let aside = aside.display();
                options.warn(&format!(
                    "a step of this run is wrong ({fault}); moved its steps to {aside}, and kept the rest"
                ));
            }
            return outcome;
        }
    }

    /// Calls `search` under a time limit of its own. Reaching that limit does not stop the run.
    pub fn within<T>(&mut self, limit: Option<Duration>, search: impl FnOnce(&mut Run) -> T) -> T {
        let outer = self.engine.control().clone();
        let Some(limit) = limit.filter(|_| outer.check().is_ok()) else { return search(self) };
        let inner = Arc::new(Control::new(Instant::now().checked_add(limit), outer.memory_limit));
        let _relay = relay(outer.clone(), inner.clone());
        self.engine.set_control(inner);
        let found = search(self);
        self.engine.set_control(outer);
        found
    }

    /// Calls `work` on a new engine, with an empty ledger and no lemmas. It has the limits and the counts of
    /// this run, and nothing that it proves or assumes reaches the store.
    pub fn apart<T>(&self, work: impl FnOnce(&mut Run) -> T) -> T {
        let (options, settings) = (self.options, self.settings.clone());
        let engine = Engine::new(Arc::default(), self.engine.control().clone(), settings.clone());
        work(&mut Run { engine, options, lemmas: Lemmas::default(), settings, stored_steps: 0 })
    }

    /// The counts so far.
    pub fn counts(&self) -> RunCounts {
        let [states, cuts, linear_programs, price_functions, evictions] =
            counters(self.engine.control()).map(Counter::get);
        RunCounts {
            states,
            cuts,
            linear_programs,
            price_functions,
            evictions,
            stored_steps: self.stored_steps,
            added_steps: self.engine.ledger().len() - self.stored_steps,
        }
    }
}

/// Passes stops from `outer` down to `inner`, and counts from `inner` up to `outer`.
fn relay(outer: Arc<Control>, inner: Arc<Control>) -> Ticker {
    let mut relayed = [0; 5];
    Ticker::start(RELAY_PERIOD, move || {
        if let Err(stop) = outer.check() {
            inner.stop(stop);
        }
        for ((total, own), relayed) in counters(&outer).iter().zip(counters(&inner)).zip(&mut relayed) {
            let count = own.get();
            total.add(count - *relayed);
            *relayed = count;
        }
    })
}

fn counters(Control { progress, .. }: &Control) -> [&Counter; 5] {
    [
        &progress.states,
        &progress.cuts,
        &progress.linear_programs,
        &progress.price_functions,
        &progress.evictions,
    ]
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::formats::certificate::parse_step;

    fn execute(options: &RunOptions, work: impl FnMut(&mut Run) -> Result<usize>) -> Result<usize> {
        Run::execute(options, Settings::default(), |_, _| Ok(Lemmas::default()), work)
    }

    /// The options of a store that holds the record, and then all that a search for K14 proves.
    fn with_store(directory: &tempfile::TempDir, record: &str) -> RunOptions {
        let options = RunOptions { store: Some(directory.path().to_owned()), ..RunOptions::default() };
        let filled = execute(&options, |run| {
            run.engine.ledger().push(parse_step(record, 0).unwrap());
            run.engine.threshold(5);
            Ok(run.counts().added_steps)
        });
        assert!(filled.unwrap() > 20);
        options
    }

    #[test]
    fn no_failure_moves_a_sound_store() {
        let directory = tempfile::tempdir().unwrap();
        let options = with_store(&directory, "1 no 0 2:1 mass");
        let log = || fs::read(store::log_path(directory.path())).unwrap();
        let before = log();
        let rejected = execute(&options, |_| Err(Error::Rejected("a bug".into())));
        let panicked = execute(&options, |_| panic!("a bug"));
        for failed in [rejected, panicked] {
            let message = failed.unwrap_err().to_string();
            assert!(message.contains("internal error") && message.contains("a bug"), "{message}");
        }
        assert_eq!((log(), fs::read_dir(directory.path()).unwrap().count()), (before, 2));
    }

    #[test]
    fn a_panic_on_a_false_store_starts_again_from_cold() {
        let directory = tempfile::tempdir().unwrap();
        let options = with_store(&directory, "1 no 9 2:1 mass");
        let reused = execute(&options, |run| match run.counts().stored_steps {
            0 => Ok(0),
            _ => panic!("an invariant is broken"),
        });
        assert_eq!(reused.unwrap(), 0);
        assert!(directory.path().join("rejected-1.log").exists());
    }
}
