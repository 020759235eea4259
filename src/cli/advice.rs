//! What a command says when it has no answer: the bounds that it has, the load, and what to try next.

use qgt_engine::control::Stop;
use qgt_engine::proof::{Question, Subject};

use super::Report;
use crate::certify::Bounds;
use crate::error::{Error, Exit};
use crate::formats::words::{counted, excerpt};
use crate::results::Lookup;
use crate::run::Run;
use crate::solve::{LoadBasis, LoadSoFar, Open};

/// From this load on, a search of nine tests or more is worth spreading over many machines.
const HARD_LOAD: f64 = 0.95;

impl Report {
    /// Adds something to try next, as a line and to the JSON field `next`.
    pub fn advise(&mut self, advice: impl ToString) -> &mut Report {
        let advice = advice.to_string();
        let mut all = self.json()["next"].as_array().cloned().unwrap_or_default();
        self.note(format!("next: {advice}"));
        all.push(advice.into());
        self.field("next", all)
    }

    /// Adds what is known around a question that was left open. `bounds` are on its subject.
    pub fn add_open_question(
        &mut self,
        run: &Run,
        question: &Question,
        open: &Open,
        bounds: &Bounds,
    ) -> &mut Report {
        self.field("lower", bounds.lower()).field("upper", bounds.upper());
        if let Some(bounds) = in_words(bounds) {
            self.note(format!("bounds: {bounds}"));
        }
        let LoadSoFar { value, basis } = LoadSoFar::of(&run.engine, question);
        let (tests, below) = (counted(question.budget, "test"), question.budget.saturating_sub(1));
        let place = match basis {
            LoadBasis::State => format!("in {tests}"),
            LoadBasis::Child(part) => {
                format!("for {part} in {}, the lightest open child", counted(below, "test"))
            }
            LoadBasis::Mass => format!("in {tests}, by the number of pairs alone"),
        };
        self.note(format!("load: at least {:.3} {place}", (value * 1000.0).floor() / 1000.0))
            .field("load", value);

        if let Some(source) = Lookup::built_in().state(&question.subject, Some(question.budget)).source {
            let command =
                format!("qgt lookup {} --k {}", excerpt(&question.subject.to_string()), question.budget);
            self.advise(format!("`{command}` has an answer that is recorded in {source}"));
        }
        match open {
            Open::Stopped(stop) => self.advise(how_to_go_on(run, stop)),
            Open::LargeGraph => {
                self.advise(format!("try --k {}, or a part of the graph", question.budget + 1))
            }
        };
        if value >= HARD_LOAD && !matches!(basis, LoadBasis::Mass) {
            self.advise(
                "a load just under 1 makes a long search, which `qgt split` spreads over many machines",
            );
        }
        if let Some(advice) = plan_advice(&question.subject) {
            self.advise(advice);
        }
        self
    }
}

/// How to get further than a run that was stopped.
pub fn how_to_go_on(run: &Run, stop: &Stop) -> String {
    let remedy = match stop {
        Stop::MemoryLimit => "raise --memory-limit",
        Stop::TimeLimit => "raise --time-limit",
        _ => "run the command again",
    };
    match &run.options.store {
        Some(_) => format!("{remedy}; the store has the work so far"),
        None => format!("{remedy}; with --store DIR, a run goes on where the last one stopped"),
    }
}

/// Adds to the refusal of a question past the limits what can be had in its place. Other errors stay.
pub fn refusal(error: Error, subject: &Subject, bounds: Option<&Bounds>) -> Error {
    if error.exit() != Exit::BadInput {
        return error;
    }
    let bounds = bounds.and_then(in_words).map(|bounds| format!("\nverified bounds: {bounds}"));
    let advice = plan_advice(subject).map(|advice| format!("\nnext: {advice}"));
    Error::input(format!("{error}{}{}", bounds.unwrap_or_default(), advice.unwrap_or_default()))
}

fn in_words(bounds: &Bounds) -> Option<String> {
    let lower = bounds.lower();
    match bounds.upper() {
        Some(upper) => Some(format!("the least budget is from {lower} to {}", counted(upper, "test"))),
        None => (lower > 0).then(|| format!("the least budget is at least {}", counted(lower, "test"))),
    }
}

fn plan_advice(subject: &Subject) -> Option<String> {
    let Subject::Clique(items) = subject else { return None };
    Some(format!("`qgt plan {items}` gives a strategy and a lower bound within seconds"))
}
