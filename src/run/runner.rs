//! Keeping an engine warm from one question to the next, beside its store.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread;

use qgt_engine::control::Control;
use qgt_engine::proof::Ledger;
use qgt_engine::search::{Engine, Settings};

use super::store::{self, Mirror, Store};
use super::{Lemmas, Run, RunOptions, catching};
use crate::error::{Error, Result};

/// Fills a ledger, which may hold the steps of a store, before the engine reads it.
type LemmaLoader = fn(&RunOptions, &Ledger, &Control) -> Result<Lemmas>;

/// Owns a run, and starts it anew when it can no longer be trusted.
pub struct Runner {
    /// What each question may use.
    pub options: RunOptions,
    settings: Settings,
    load_lemmas: LemmaLoader,
    /// `None` before the first question, and after a fault.
    warm: Option<(Run, Option<Mirror>)>,
    store: Option<Store>,
}

impl Runner {
    /// Locks the store. Nothing is read before the first question.
    pub fn new(options: RunOptions, settings: Settings, load_lemmas: LemmaLoader) -> Result<Runner> {
        let store = options.store.as_deref().map(Store::open).transpose()?;
        Ok(Runner { options, settings, load_lemmas, warm: None, store })
    }

    /// Calls `work` under a time limit that starts now.
    ///
    /// If the verifier shows a stored step false, `work` is called again from cold, so it should not print.
    pub fn ask<T>(&mut self, mut work: impl FnMut(&mut Run) -> Result<T>) -> Result<T> {
        let control = self.options.control();
        let _progress = self.options.watch(&control)?;
        loop {
            let (mut run, mirror) = match self.warm.take() {
                Some(warm) => warm,
                None => self.start(&control)?,
            };
            run.engine.set_control(control.clone());
            run.options = self.options.clone();
            let outcome = catching(|| work(&mut run));
            mirror.as_ref().map(Mirror::flush).transpose()?;

            // False steps can break the engine's invariants, so even a panic may be their doing.
            let Err(failure @ (Error::Rejected(_) | Error::Internal(_))) = &outcome else {
                self.warm = Some((run, mirror));
                return outcome;
            };
            let stored_bytes = mirror.map(|mirror| mirror.loaded_bytes);
            match self.store.as_ref().zip(stored_bytes) {
                Some((store, bytes)) if was_misled(store, bytes, &run, failure)? => {}
                _ => return outcome,
            }
        }
    }

    fn start(&self, control: &Arc<Control>) -> Result<(Run, Option<Mirror>)> {
        let (ledger, options, settings) = (Arc::new(Ledger::default()), &self.options, self.settings.clone());
        let mirror = self.store.as_ref().map(|store| store.mirror(&ledger, control, options)).transpose()?;
        let stored_steps = ledger.len();
        let lemmas = options.on_verifiers(|| (self.load_lemmas)(options, &ledger, control))?;
        options.supervisor.is_searching.store(true, Ordering::Relaxed);
        let engine = Engine::new(ledger, control.clone(), settings.clone());
        Ok((Run { engine, options: options.clone(), lemmas, stored_steps, settings }, mirror))
    }
}

/// Freeing large caches would delay the answer. Without a thread they are freed here.
impl Drop for Runner {
    fn drop(&mut self) {
        if let Some((run, _mirror)) = self.warm.take() {
            let _ = thread::Builder::new().spawn(move || drop(run));
        }
    }
}

/// Whether the store brought a false step into a run that has failed. It moves any false step out of the log,
/// whose first `stored_bytes` are older than the run.
fn was_misled(store: &Store, stored_bytes: u64, run: &Run, failure: &Error) -> Result<bool> {
    let (ledger, control, options) = (run.engine.ledger(), run.engine.control(), &run.options);
    *control.progress.task.lock() = "checking the store".to_owned();
    let false_among = |steps| options.on_verifiers(|| store::false_step(ledger, steps, control));
    let stored_fault = false_among(run.stored_steps).inspect_err(|_| {
        options.warn(&format!("{failure}, unless the store is wrong; its check did not finish"));
    });
    if let Some(fault) = stored_fault? {
        let aside = store.set_aside()?;
        let aside = aside.display();
        options.warn(&format!("the stored steps are wrong ({fault}); moved them to {aside}, starting cold"));
        return Ok(true);
    }
    // Left in the log, a false step of this run would later cost the sound steps before it too.
    if let Ok(Some(fault)) = false_among(ledger.len()) {
        let aside = store.set_aside_from(stored_bytes)?;
        let aside = aside.display();
        options.warn(&format!(
            "a step of this run is wrong ({fault}); moved its steps to {aside}, and kept the rest"
        ));
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::formats::certificate::parse_step;

    fn execute(options: &RunOptions, work: impl FnMut(&mut Run) -> Result<usize>) -> Result<usize> {
        Runner::new(options.clone(), Settings::default(), |_, _, _| Ok(Lemmas::default()))?.ask(work)
    }

    /// The options of a store that holds the record, and then all that a search for K14 proves.
    fn with_store(directory: &tempfile::TempDir, record: &str) -> RunOptions {
        let options = RunOptions { store: Some(directory.path().to_owned()), ..RunOptions::default() };
        let filled = execute(&options, |run| {
            run.engine.ledger().push(parse_step(record, 0).unwrap());
            run.engine.threshold(5);
            Ok(run.engine.ledger().len())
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
        let reused = execute(&options, |run| match run.stored_steps {
            0 => Ok(0),
            _ => panic!("an invariant is broken"),
        });
        assert_eq!(reused.unwrap(), 0);
        assert!(directory.path().join("rejected-1.log").exists());
    }
}
