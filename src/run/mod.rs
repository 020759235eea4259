//! One run of the engine, from its options to a certified report.

mod bounds;
mod certify;
mod least;
mod lemmas;
mod options;
mod report;
mod watch;

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use qgt_engine::control::{Control, Counter, Stop};
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, Verdict};
use qgt_engine::search::{Engine, Settings};
use serde_json::json;

pub use certify::{Certified, Output};
pub use least::Bracket;
pub use options::{Options, seconds};
pub use report::Report;
pub use watch::catch_signals;

use crate::console::{self, counted};
use crate::error::{Error, Result};
use crate::notation::Problem;
use crate::store::{Mirror, Store};
use crate::ticker::Ticker;

pub struct Run<'a> {
    /// Owns the ledger and the control.
    pub engine: Engine,
    pub options: &'a Options,
    /// How many steps came from the store, and from lemma files.
    stored_steps: usize,
    lemma_steps: usize,
}

impl Run<'_> {
    /// Sets up the engine with the lemmas, store and limits of `options`, and calls `work`.
    ///
    /// If stored steps turn out to be wrong, `work` is called again from cold, so it should not print.
    pub fn execute<T>(
        options: &Options,
        settings: Settings,
        mut work: impl FnMut(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let _signals = watch::SignalsDeferred::new();
        let control = Arc::new(options.control());
        let _watch = watch::watch(control.clone(), options.progress);
        let store = options.store.as_deref().map(Store::open).transpose()?;
        loop {
            let ledger = Arc::new(Ledger::default());
            let mirror = store.as_ref().map(|store| store.mirror(&ledger, &control)).transpose()?;
            let stored_steps = ledger.len();
            let lemma_steps = lemmas::import(&options.lemmas, &ledger, &control)?;
            // False steps can break the engine's invariants, so with a store even a panic may be their doing.
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                let engine = Engine::new(ledger, control.clone(), settings.clone());
                let mut run = Run { engine, options, stored_steps, lemma_steps };
                let result = work(&mut run);
                // Freeing large caches would delay the answer.
                thread::spawn(move || drop(run.engine));
                result
            }));
            mirror.map_or(Ok(()), Mirror::finish)?;
            let (store, fault) = match (store.as_ref().filter(|_| stored_steps > 0), outcome) {
                (Some(store), Ok(Err(Error::Rejected(fault)))) => (store, fault),
                (Some(store), Err(_)) => (store, "the search failed on them".to_owned()),
                (_, outcome) => return outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)),
            };
            let aside = store.set_aside()?;
            console::warn(format!(
                "the stored steps are wrong ({fault}); moved them to {}, starting cold",
                aside.display()
            ));
        }
    }

    /// Like `execute`, and adds the run's statistics to the report. A limit gives `UNKNOWN`, not an error.
    pub fn report(
        options: &Options,
        settings: Settings,
        mut work: impl FnMut(&mut Run) -> Result<Report>,
    ) -> Result<Report> {
        let started = Instant::now();
        let unknown_at_limit = |error: Error| error.into_limit().map(Report::unknown);
        let described = Run::execute(options, settings, |run| {
            let mut report = work(run).or_else(unknown_at_limit)?;
            run.describe(&mut report);
            Ok(report)
        });
        let mut report = described.or_else(unknown_at_limit)?;
        let seconds = started.elapsed().as_secs_f64();
        report.note(format!("time: {seconds:.2} s")).field("seconds", seconds);
        Ok(report)
    }

    /// The engine's unverified answer.
    pub fn decide(&mut self, problem: &Problem, budget: Budget) -> Result<Verdict, Stop> {
        match problem {
            Problem::Clique(items) => self.engine.decide_clique(*items, budget),
            Problem::State(state) => self.engine.decide(state, budget),
        }
    }

    /// Calls `search` under a time limit of its own. Reaching that limit does not stop the run.
    pub fn within<T>(&mut self, limit: Option<Duration>, search: impl FnOnce(&mut Run) -> T) -> T {
        let outer = self.engine.control().clone();
        let Some(limit) = limit.filter(|_| outer.check().is_ok()) else { return search(self) };
        let inner = Arc::new(Control::new(Instant::now().checked_add(limit), outer.memory_limit));
        let (from, to) = (outer.clone(), inner.clone());
        let mut relayed = [0; 4];
        let _relay = Ticker::start(Duration::from_millis(50), move || {
            if let Err(stop) = from.check() {
                to.stop(stop);
            }
            for ((total, own), relayed) in counters(&from).iter().zip(counters(&to)).zip(&mut relayed) {
                let count = own.get();
                total.add(count - std::mem::replace(relayed, count));
            }
        });
        self.engine.set_control(inner);
        let found = search(self);
        self.engine.set_control(outer);
        found
    }

    fn describe(&self, report: &mut Report) {
        let [states, cuts, programs, prices] = counters(self.engine.control()).map(Counter::get);
        report.note(format!(
            "search: {states} states, {cuts} cuts, {programs} linear programs, {prices} price functions"
        ));
        report.field(
            "search",
            json!({"states": states, "cuts": cuts, "linear_programs": programs, "price_functions": prices}),
        );
        if !self.options.lemmas.is_empty() {
            let files = counted(self.options.lemmas.len(), "file");
            report.note(format!("lemmas: {} from {files}", counted(self.lemma_steps, "step")));
            report.field("lemma_steps", self.lemma_steps);
        }
        if self.options.store.is_some() {
            let (reused, added) = (self.stored_steps, self.engine.ledger().len() - self.stored_steps);
            report.note(format!("store: {} reused, {added} added", counted(reused, "stored step")));
            report.field("store", json!({"reused": reused, "added": added}));
        }
    }
}

fn counters(Control { progress, .. }: &Control) -> [&Counter; 4] {
    [&progress.states, &progress.cuts, &progress.linear_programs, &progress.price_functions]
}
