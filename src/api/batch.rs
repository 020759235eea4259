//! Many queries on one engine: a list, whose answers share one certificate, or one query at a time.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Question, Subject};
use serde::Serialize;

use super::error::Result;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover};
use super::row::{Answer, Row};
use crate::certify::{self, Bounds, Claim, Proved, Summary};
use crate::error::{self, Error};
use crate::input::queries::{ListedQuestion, Questions};
use crate::run::Run;
use crate::solve::{Bracket, Open, Route};

/// Every step on `1:1^65536` holds all those parts until the batch is certified. This bounds them at 32 MiB a copy.
const MAX_REPEATED_PARTS: usize = 1 << 22;
/// A list is verified and reported in slices of this much search or this many queries. So at a stop, little is
/// left to verify and to print.
const SLICE_TIME: Duration = Duration::from_millis(200);
const SLICE_QUERIES: usize = 2048;

/// What the answers to a list of queries have in common.
#[derive(Clone, Serialize)]
pub struct Batch {
    /// What was assumed in reading it.
    pub notes: Vec<String>,
    /// The built-in certificates that the answers rest on.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
    /// The proof that grew slice by slice, if the outcome has no certificate in one piece.
    #[serde(rename = "certificate", skip_serializing_if = "Option::is_none")]
    pub grown: Option<Summary>,
}

/// How queries are answered.
#[derive(Clone, Copy)]
pub struct Manner {
    /// A query that takes longer is unknown.
    pub time_each: Option<Duration>,
    /// Whether the queries are graphs, whose rows compare the answer with the information bound.
    pub are_graphs: bool,
}

/// Equal queries share one search, and one conclusion.
type Key<'a> = (&'a str, Option<Budget>);

impl Prover {
    /// Answers a list, and passes its rows to `report` in order, as they are verified. A query that is too large
    /// or too slow is unknown; the others are still answered.
    pub(crate) fn batch(
        &mut self,
        queries: &Questions,
        manner: Manner,
        mut report: impl FnMut(&[Row]) -> error::Result<()>,
    ) -> Result<Outcome<Batch>> {
        let (mut reported, mut open) = (0, 0);
        let blank = Batch { notes: queries.notes.clone(), built_in: BTreeSet::new(), grown: None };
        self.ask(blank, |Asking { run, route, output, sharing }, outcome| {
            // A file, or the evidence of a solver, needs one certificate. Slices then cost a second check of each
            // step, which pays only under a time limit.
            let needs_whole = output.path.is_some() || route.solver().is_some();
            let is_sliced = !needs_whole || run.control().deadline.is_some();
            let (mut list, mut unchecked) = (List::new(queries, manner), 0);
            while list.done < queries.listed.len() {
                let searches = list.search_slice(run, route, is_sliced)?;
                let is_whole = list.slices == 1 && list.done == queries.listed.len();
                let bounds = list.certify(searches, |claims| match is_whole {
                    true => certify::bounds(run, claims, output),
                    false => sharing.proof.bounds(run, claims),
                })?;
                unchecked += bounds.unchecked;
                outcome.keep(bounds);
                // After a false step of the store the work starts again. What was reported by then holds.
                let rows = list.rows(reported);
                reported += rows.len();
                open += rows.iter().filter(|row| row.is_unknown()).count();
                report(&rows)?;
            }
            outcome.status = Status::Verified;
            if needs_whole && list.slices > 1 {
                let bounds = certify::bounds(run, &list.verified, output)?;
                if let Some(stop) = &bounds.stopped {
                    let (held, all) = (bounds.claims.len(), list.verified.len());
                    let lack = format!("the certificate holds only {held} of the {all} verified claims");
                    outcome.answer.notes.push(lack);
                    outcome.stop(stop);
                }
                outcome.keep(bounds);
            } else if list.slices > 1 {
                outcome.answer.grown = sharing.proof.summary();
            }
            outcome.unverified_bounds = Some(unchecked);
            if open > 0 {
                outcome.stop(format!("{open} of the {reported} queries are open"));
            }
            outcome.answer.built_in = list.built_in;
            Ok(())
        })
    }

    /// Answers one query of many. The verifier checks only the steps that earlier ones did not need.
    pub(crate) fn query(&mut self, query: &ListedQuestion, subject: &Subject, manner: Manner) -> Result<Row> {
        let outcome = self.ask(None, |Asking { run, route, sharing, .. }, outcome| {
            let found = search(run, route, query.budget, manner, || Ok(subject.clone()))?;
            let bounds = sharing.proof.bounds(run, &found.claims)?;
            let answer = Answer::of(&found, &bounds.claims.iter().collect(), bounds.stopped.as_ref());
            outcome.answer = Some((answer, found.built_in));
            Ok(())
        })?;
        let stopped = (Answer::Open(outcome.reason.unwrap_or_default()), BTreeSet::new());
        let (answer, built_in) = outcome.answer.unwrap_or(stopped);
        Ok(Row { built_in, ..Row::new(query, &answer, manner.are_graphs.then_some(subject)) })
    }
}

/// A list that is being answered.
struct List<'a> {
    queries: &'a Questions,
    manner: Manner,
    /// How many queries have been searched, and in how many slices.
    done: usize,
    slices: usize,
    repeats_left: usize,
    answers: HashMap<Key<'a>, Answer>,
    verified: Vec<Proved>,
    built_in: BTreeSet<String>,
}

impl<'a> List<'a> {
    fn new(queries: &'a Questions, manner: Manner) -> List<'a> {
        let (answers, verified, built_in) = Default::default();
        List {
            queries,
            manner,
            done: 0,
            slices: 0,
            repeats_left: MAX_REPEATED_PARTS,
            answers,
            verified,
            built_in,
        }
    }

    /// Searches the next queries: those of one slice, or else all.
    fn search_slice(
        &mut self,
        run: &mut Run,
        route: &Route,
        is_sliced: bool,
    ) -> error::Result<IndexMap<Key<'a>, Bracket>> {
        let (started, mut searches) = (Instant::now(), IndexMap::new());
        self.slices += 1;
        for (ListedQuestion { state, budget, .. }, count) in self.queries.listed[self.done..].iter().zip(1..)
        {
            let key = (state.as_str(), *budget);
            if !self.answers.contains_key(&key) && !searches.contains_key(&key) {
                searches.insert(key, search(run, route, *budget, self.manner, || self.admit(state))?);
            }
            self.done += 1;
            if is_sliced && (count == SLICE_QUERIES || started.elapsed() > SLICE_TIME) {
                break;
            }
        }
        Ok(searches)
    }

    /// Writes out the subject of a query, unless its repeats are more than are left.
    fn admit(&mut self, state: &str) -> Result<Subject, Stop> {
        let subject = (self.queries.subject)(state);
        // A part that the text spells out costs no more than the file did.
        let repeats =
            if let Subject::Parts(parts) = &subject { parts.len().saturating_sub(state.len()) } else { 0 };
        self.repeats_left = self.repeats_left.checked_sub(repeats).ok_or_else(|| {
            Stop::TooLarge(format!(
                "the repeats of a batch stand for at most {MAX_REPEATED_PARTS} parts; split the batch"
            ))
        })?;
        Ok(subject)
    }

    /// Turns searches into answers, as far as the verifier accepts their claims in time.
    fn certify(
        &mut self,
        searches: IndexMap<Key<'a>, Bracket>,
        check: impl FnOnce(&[Proved]) -> error::Result<Bounds>,
    ) -> error::Result<Bounds> {
        let claims: Vec<Proved> = searches.values().flat_map(|found| found.claims.clone()).collect();
        let bounds = check(&claims)?;
        let verified: HashSet<&Claim> = bounds.claims.iter().collect();
        for (key, found) in searches {
            self.answers.insert(key, Answer::of(&found, &verified, bounds.stopped.as_ref()));
            self.built_in.extend(found.built_in);
        }
        self.verified.extend(claims.into_iter().filter(|(claim, _)| verified.contains(claim)));
        Ok(bounds)
    }

    /// The rows of the queries that are done, after the first so many.
    fn rows(&self, skipped: usize) -> Vec<Row> {
        let row = |query: &ListedQuestion| {
            let graph = self.manner.are_graphs.then(|| (self.queries.subject)(&query.state));
            Row::new(query, &self.answers[&(query.state.as_str(), query.budget)], graph.as_ref())
        };
        self.queries.listed[skipped.min(self.done)..self.done].iter().map(row).collect()
    }
}

/// The unverified claims that answer a query. `subject` is not called if the run has stopped.
fn search(
    run: &mut Run,
    route: &Route,
    budget: Option<Budget>,
    manner: Manner,
    subject: impl FnOnce() -> Result<Subject, Stop>,
) -> error::Result<Bracket> {
    let found =
        run.within(manner.time_each, |run| match (run.control().check().and_then(|()| subject()), budget) {
            (Err(stop), _) => Bracket::left_open(stop.into()),
            (Ok(subject), Some(budget)) => Bracket::at(route, run, &Question::new(subject, budget)),
            (Ok(subject), None) => {
                let found = Bracket::search(route, run, &subject);
                Bracket { claims: found.sharpest().to_vec(), ..found }
            }
        })?;
    match found.stopped {
        Some(Open::Stopped(stop @ Stop::Failed(_))) => Err(Error::Stopped(stop)),
        _ => Ok(found),
    }
}
