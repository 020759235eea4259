//! What a run tells its observer.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use qgt_engine::control::{Control, Counter};
use qgt_engine::search::Mechanism;
use serde::Serialize;

use super::Ticker;
use crate::error::Result;

const PROGRESS_PERIOD: Duration = Duration::from_millis(50);

/// What the callback of [`Options::on_event`](super::RunOptions::on_event) hears.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something is amiss that does not stop the question, such as a damaged store.
    Warning(&'a str),
    /// How a question stands. It comes twenty times a second.
    #[non_exhaustive]
    Progress {
        /// The time since the question was put.
        elapsed: Duration,
        /// What is being worked on, for people.
        task: &'a str,
        /// The work so far.
        counts: SearchCounts,
    },
    /// The question has ended, and no more progress follows.
    Ended,
}

/// How much the search has done for one question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SearchCounts {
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
}

impl SearchCounts {
    pub(crate) fn of(control: &Control) -> SearchCounts {
        let [states, cuts, linear_programs, price_functions, evictions] = totals(control).map(Counter::get);
        SearchCounts { states, cuts, linear_programs, price_functions, evictions }
    }
}

/// How often each mechanism of the search was used, by its key.
pub fn mechanism_counts(control: &Control) -> BTreeMap<&'static str, u64> {
    let counts = control.progress.mechanisms.iter().map(Counter::get);
    Mechanism::ALL.map(Mechanism::key).into_iter().zip(counts).collect()
}

/// Every counter, in a fixed order.
pub(super) fn counters(control: &Control) -> impl Iterator<Item = &Counter> {
    totals(control).into_iter().chain(&control.progress.mechanisms)
}

fn totals(Control { progress, .. }: &Control) -> [&Counter; 5] {
    [
        &progress.states,
        &progress.cuts,
        &progress.linear_programs,
        &progress.price_functions,
        &progress.evictions,
    ]
}

/// A callback for events, which any thread may call.
#[derive(Clone)]
pub struct Observer(pub Arc<dyn Fn(Event) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// Reports the progress of a control until it is dropped.
pub struct Watch(Observer, Option<Ticker>);

impl Watch {
    pub(super) fn start(observer: &Observer, control: Arc<Control>) -> Result<Watch> {
        let (started, Observer(tell)) = (Instant::now(), observer.clone());
        let ticker = Ticker::start(PROGRESS_PERIOD, move || {
            let texts = [&control.progress.stage, &control.progress.task].map(|text| text.lock().clone());
            let task = texts.iter().filter(|text| !text.is_empty()).join("  ");
            tell(Event::Progress {
                elapsed: started.elapsed(),
                task: &task,
                counts: SearchCounts::of(&control),
            });
        })?;
        Ok(Watch(observer.clone(), Some(ticker)))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        drop(self.1.take());
        (self.0.0)(Event::Ended);
    }
}
