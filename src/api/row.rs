//! The answer to one query of a list or a stream.

use std::collections::{BTreeSet, HashSet};

use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::Subject;
use serde::Serialize;

use crate::certify::Claim;
use crate::input::queries::ListedQuestion;
use crate::solve::Bracket;

const UNKNOWN: &str = "unknown";

/// What is verified of a query.
#[derive(Clone)]
pub enum Answer {
    /// At the budget that was asked about, or else at the least that suffices.
    Decided { budget: Budget, solvable: bool },
    /// Nothing is, for this reason.
    Open(String),
}

impl Answer {
    /// `stopped` says why any claim of the search is not among the `verified` ones.
    pub fn of(found: &Bracket, verified: &HashSet<&Claim>, stopped: Option<&Stop>) -> Answer {
        let is_verified = found.claims.iter().all(|(claim, _)| verified.contains(claim));
        match (&found.stopped, found.claims.last()) {
            (Some(open), _) => Answer::Open(open.to_string()),
            (None, Some((claim, _))) if is_verified => {
                Answer::Decided { budget: claim.budget, solvable: claim.solvable }
            }
            (None, _) => Answer::Open(stopped.map(Stop::to_string).unwrap_or_default()),
        }
    }
}

/// A query with its answer.
#[derive(Clone, Serialize)]
pub struct Row {
    pub line: usize,
    pub state: String,
    pub k: Option<Budget>,
    /// `solvable`, `unsolvable`, `unknown`, or `error` for a line of a stream that is no query.
    pub verdict: &'static str,
    #[serde(flatten)]
    pub graph: Option<InformationBound>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The built-in certificates that the answer rests on. A list names them once, and not in its rows.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub built_in: BTreeSet<String>,
}

/// How a graph compares with what counting allows.
#[derive(Clone, Copy, Serialize)]
pub struct InformationBound {
    pub edges: u128,
    /// The least k with 3^k answer words for the edges.
    pub information_bound: Budget,
    /// Whether so many tests suffice, if the verdict of the row settles that.
    pub meets_bound: Option<bool>,
}

impl Row {
    /// `graph` is the subject of the query, if the row is to compare it with the information bound.
    pub fn new(query: &ListedQuestion, answer: &Answer, graph: Option<&Subject>) -> Row {
        let (k, verdict, reason) = match answer {
            Answer::Decided { budget, solvable: true } => (Some(*budget), "solvable", None),
            Answer::Decided { budget, solvable: false } => (Some(*budget), "unsolvable", None),
            Answer::Open(reason) => (query.budget, UNKNOWN, Some(reason.clone())),
        };
        let graph = graph.map(|graph| InformationBound::of(graph.mass(), answer, query.budget.is_none()));
        Row {
            line: query.line,
            state: query.state.clone(),
            k,
            verdict,
            graph,
            reason,
            built_in: BTreeSet::new(),
        }
    }

    /// For a line that is no query.
    pub fn error(line: usize, text: String, cause: String) -> Row {
        let (k, graph, built_in) = Default::default();
        Row { line, state: text, k, verdict: "error", graph, reason: Some(cause), built_in }
    }

    /// Whether the query stays open.
    pub fn is_unknown(&self) -> bool {
        self.verdict == UNKNOWN
    }
}

impl InformationBound {
    /// `is_least` says that one test fewer than in the answer is verified not to suffice.
    fn of(edges: u128, answer: &Answer, is_least: bool) -> InformationBound {
        let bound = (0..).take_while(|&budget| words(budget) < edges).count() as Budget;
        let meets_bound = match *answer {
            Answer::Decided { budget, solvable: true } if is_least || budget == bound => {
                Some(budget == bound)
            }
            Answer::Decided { budget, solvable: false } if budget >= bound => Some(false),
            _ => None,
        };
        InformationBound { edges, information_bound: bound, meets_bound }
    }
}
