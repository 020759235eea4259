//! One run of the engine, from its options to a certified report.

mod bounds;
mod certify;
mod least;
mod options;
mod report;
mod ticker;
mod watch;

use std::sync::Arc;
use std::time::Instant;

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, Verdict};
use qgt_engine::search::{Engine, Settings};
use serde_json::json;

pub use certify::{Certified, Output};
pub use options::{Options, seconds};
pub use report::Report;
pub use watch::catch_signals;

use crate::error::Result;
use crate::notation::Problem;
use crate::verified;

pub struct Run<'a> {
    /// Owns the ledger and the control.
    pub engine: Engine,
    pub options: &'a Options,
    _watch: ticker::Ticker,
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
        let (ledger, control) = (Arc::new(Ledger::default()), Arc::new(options.control()));
        let _watch = watch::watch(control.clone(), options.progress);
        for path in &options.lemmas {
            ledger.import(&verified::load(path, &control)?.certificate);
        }
        work(&mut Run { engine: Engine::new(ledger, control, settings), options, _watch })
    }

    /// Like `execute`, and adds the run's statistics to the report.
    pub fn report(
        options: &Options,
        settings: Settings,
        mut work: impl FnMut(&mut Run) -> Result<Report>,
    ) -> Result<Report> {
        let started = Instant::now();
        Run::execute(options, settings, |run| {
            let mut report = work(run)?;
            run.describe(&mut report);
            let seconds = started.elapsed().as_secs_f64();
            report.note(format!("time: {seconds:.2} s")).field("seconds", seconds);
            Ok(report)
        })
    }

    /// The engine's unverified answer.
    pub fn decide(&mut self, problem: &Problem, budget: Budget) -> Result<Verdict, Stop> {
        match problem {
            Problem::Clique(items) => self.engine.decide_clique(*items, budget),
            Problem::State(state) => self.engine.decide(state, budget),
        }
    }

    fn describe(&self, report: &mut Report) {
        let progress = &self.engine.control().progress;
        let [states, cuts, programs, prices] =
            [&progress.states, &progress.cuts, &progress.linear_programs, &progress.price_functions]
                .map(|counter| counter.get());
        report.note(format!(
            "search: {states} states, {cuts} cuts, {programs} linear programs, {prices} price functions"
        ));
        report.field(
            "search",
            json!({"states": states, "cuts": cuts, "linear_programs": programs, "price_functions": prices}),
        );
    }
}
