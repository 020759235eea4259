//! Many queries on one engine, and one certificate for all their answers.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Duration;

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Question, Subject};
use serde::Serialize;

use super::error::Result;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover};
use crate::certify::{self, Claim};
use crate::error::{self, Error};
use crate::input::queries::{ListedQuestion, Questions};
use crate::run::Run;
use crate::solve::{Bracket, Open, Route};

/// Every step on `1:1^65536` holds all those parts until the batch is certified. This bounds them at 32 MiB a copy.
const MAX_REPEATED_PARTS: usize = 1 << 22;

/// The answers to a list of queries.
#[derive(Clone, Serialize)]
pub struct Batch {
    /// In the order of the list.
    pub queries: Vec<Row>,
    /// What was assumed in reading it.
    pub notes: Vec<String>,
    /// The built-in certificates that the answers rest on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
}

#[derive(Clone, Serialize)]
pub struct Row {
    pub line: usize,
    pub state: String,
    pub k: Option<Budget>,
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Prover {
    /// A query that is too large, or takes longer than `time_each`, is unknown; the others are still answered.
    pub(crate) fn batch(
        &mut self,
        queries: &Questions,
        time_each: Option<Duration>,
    ) -> Result<Outcome<Batch>> {
        let blank = Batch { queries: Vec::new(), notes: queries.notes.clone(), built_in: BTreeSet::new() };
        self.ask(blank, |asking, outcome| answer(asking, queries, time_each, outcome))
    }
}

fn answer(
    Asking { run, route, output }: &mut Asking,
    queries: &Questions,
    time_each: Option<Duration>,
    batch: &mut Outcome<Batch>,
) -> error::Result<()> {
    // Equal queries share one search, and one conclusion.
    let mut places = HashMap::new();
    let (mut searches, mut repeats_left) = (Vec::new(), MAX_REPEATED_PARTS);
    for ListedQuestion { state, budget, .. } in &queries.listed {
        let Entry::Vacant(place) = places.entry((state, *budget)) else { continue };
        place.insert(searches.len());
        let found = run.within(time_each, |run| match admit(run, queries, state, &mut repeats_left) {
            Ok(subject) => search(run, subject, *budget, route),
            Err(stop) => Bracket::left_open(stop.into()),
        })?;
        if let Some(Open::Stopped(stop @ Stop::Failed(_))) = found.stopped {
            return Err(Error::Stopped(stop));
        }
        searches.push(found);
    }
    let claims: Vec<_> = searches.iter().flat_map(|found| found.claims.clone()).collect();
    let bounds = certify::bounds(run, &claims, output)?;
    let verified: HashSet<&Claim> = bounds.claims.iter().collect();
    let outcome = |found: &Bracket| {
        let unchecked = found.claims.iter().any(|(claim, _)| !verified.contains(claim));
        let stop = found.stopped.clone().or(bounds.stopped.clone().filter(|_| unchecked).map(Open::from));
        let claim = found.claims.last().filter(|_| stop.is_none() && !unchecked);
        (claim.map(|(claim, _)| (claim.budget, claim.solvable)), stop.map(|stop| stop.to_string()))
    };
    let outcomes: Vec<_> = searches.iter().map(outcome).collect();
    let answer = |ListedQuestion { line, state, budget, .. }: &ListedQuestion| {
        let (decided, reason) = outcomes[places[&(state, *budget)]].clone();
        let (k, verdict) = match decided {
            Some((budget, solvable)) => (Some(budget), if solvable { "solvable" } else { "unsolvable" }),
            None => (*budget, "unknown"),
        };
        Row { line: *line, state: state.clone(), k, verdict, reason }
    };
    batch.answer.queries = queries.listed.iter().map(answer).collect();
    match batch.queries.iter().filter(|row| row.verdict == "unknown").count() {
        0 => batch.status = Status::Verified,
        open => batch.stop(format!("{open} of the {} queries are open", batch.queries.len())),
    }
    batch.answer.built_in = searches.into_iter().flat_map(|found| found.built_in).collect();
    batch.keep(bounds);
    Ok(())
}

/// Writes out the subject of a query, unless the run has stopped or its repeats are more than are left.
fn admit(run: &Run, queries: &Questions, state: &str, repeats_left: &mut usize) -> Result<Subject, Stop> {
    run.engine.control().check()?;
    let subject = (queries.subject)(state);
    // A part that the text spells out costs no more than the file did.
    let repeats =
        if let Subject::Parts(parts) = &subject { parts.len().saturating_sub(state.len()) } else { 0 };
    *repeats_left = repeats_left.checked_sub(repeats).ok_or_else(|| {
        Stop::TooLarge(format!(
            "the repeats of a batch stand for at most {MAX_REPEATED_PARTS} parts; split the batch"
        ))
    })?;
    Ok(subject)
}

fn search(run: &mut Run, subject: Subject, budget: Option<Budget>, route: &Route) -> Bracket {
    let Some(budget) = budget else {
        let found = Bracket::search(route, run, &subject);
        return Bracket { claims: found.sharpest().to_vec(), ..found };
    };
    Bracket::at(route, run, &Question::new(subject, budget))
}
