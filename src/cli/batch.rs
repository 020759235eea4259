//! `--batch`: many queries on one engine, and one certificate for all their answers.

use std::collections::HashSet;
use std::time::Duration;

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use serde::Serialize;

use super::solve::Route;
use crate::error::{Error, Exit, Result};
use crate::formats::queries::Query;
use crate::run::{Bracket, Output, Report, Run};
use crate::verified::Claim;

#[derive(Serialize)]
struct Answer {
    line: usize,
    state: String,
    k: Option<Budget>,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

/// A query that is too large, or takes longer than `time_each`, is unknown; the others are still answered.
pub fn answer(
    run: &mut Run,
    queries: &[Query],
    route: Route,
    time_each: Option<Duration>,
    output: &Output,
) -> Result<Report> {
    let mut searches = Vec::new();
    for query in queries {
        let found = run.within(time_each, |run| search(run, query, route));
        if let Some(stop @ Stop::Failed(_)) = found.stopped {
            return Err(Error::Stopped(stop));
        }
        searches.push(found);
    }
    let bounds =
        run.certify_bounds(searches.iter().flat_map(|found| found.claims.clone()).collect(), output)?;
    let verified: HashSet<&Claim> = bounds.claims.iter().collect();
    let answer = |(query, found): (&Query, &Bracket)| {
        let unchecked = found.claims.iter().any(|(claim, _)| !verified.contains(claim));
        let stop = found.stopped.as_ref().or(bounds.stopped.as_ref().filter(|_| unchecked));
        let (k, verdict) = match found.claims.last().filter(|_| stop.is_none() && !unchecked) {
            Some((claim, _)) => (Some(claim.budget), if claim.solvable { "solvable" } else { "unsolvable" }),
            None => (query.budget, "unknown"),
        };
        Answer {
            line: query.line,
            state: query.problem.to_string(),
            k,
            verdict,
            reason: stop.map(Stop::to_string),
        }
    };
    let answers: Vec<Answer> = queries.iter().zip(&searches).map(answer).collect();

    let mut report = match answers.iter().filter(|answer| answer.verdict == "unknown").count() {
        0 => Report::new("VERIFIED", Exit::Success),
        open => Report::unknown(format!("{open} of the {} queries are open", answers.len())),
    };
    report.row("state\tk\tverdict");
    for Answer { line, state, k, verdict, reason } in &answers {
        report.row(format!("{state}\t{}\t{verdict}", k.map_or(String::new(), |k| k.to_string())));
        if let Some(reason) = reason {
            report.note(format!("line {line}: {reason}"));
        }
    }
    bounds.describe(&mut report);
    report.field("queries", answers);
    Ok(report)
}

fn search(run: &mut Run, Query { problem, budget, .. }: &Query, route: Route) -> Bracket {
    let subject = problem.subject();
    if let Err(stop) = run.engine.control().check() {
        return Bracket { claims: Vec::new(), stopped: Some(stop) };
    }
    let Some(budget) = *budget else {
        let found = run.bracket(&subject, |run, budget| route(run, problem, budget));
        return Bracket { claims: found.sharpest().to_vec(), ..found };
    };
    match route(run, problem, budget) {
        Ok(verdict) => {
            let claim = Claim { solvable: verdict.solvable, budget, subject };
            Bracket { claims: vec![(claim, verdict.step)], stopped: None }
        }
        Err(stop) => Bracket { claims: Vec::new(), stopped: Some(stop) },
    }
}
