//! Running one job.

use std::collections::HashMap;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::proof::Verdict;

use super::facts::{Facts, Query};
use super::job::Work;
use super::tree::Task;
use crate::console::counted;
use crate::error::{Exit, Result};
use crate::notation::Problem;
use crate::run::{Output, Report, Run};
use crate::verified::Claim;

/// Microseconds for each query in the first round.
const FIRST_EFFORT: u64 = 20_000;

/// Does the work and certifies it. The field `strategy` says that the other jobs are no longer needed.
pub fn perform(run: &mut Run, work: &Work, output: &Output) -> Result<Report> {
    let mut report = Report::new("DONE", Exit::Success);
    let certified = match *work {
        Work::Frontier { budget, first, last } => {
            let table = run.engine.frontier(budget, first..=last);
            table.stopped.map_or(Ok(()), Err)?;
            let certified = run.certify(table.conclusions, output, |_| true)?;
            certified.note_conclusions(&mut report);
            report.field("strategy", false);
            certified
        }
        Work::Tasks(ref tasks) => {
            let known = settle(run, tasks)?;
            let is_solved = known[0].1.solvable;
            match is_solved {
                true => report.note("found a strategy: no other job is needed"),
                false => report.note(format!("refuted {}", counted(tasks.len(), "task"))),
            };
            report.field("strategy", is_solved);
            let claim = |(query, Verdict { solvable, step }): (Query, Verdict)| {
                let query = if query.is_overfull() { query } else { query.core() };
                (Claim { solvable, budget: query.budget, subject: query.problem.subject() }, step)
            };
            run.certify_claims(
                &known.into_iter().unique_by(|(_, verdict)| verdict.step).map(claim).collect_vec(),
                output,
            )?
        }
    };
    certified.describe(&mut report);
    Ok(report)
}

/// The solved queries of one task, or else a refuted query of each. Rounds of rising effort keep a hard
/// refutation from holding up a strategy in a later task.
fn settle(run: &mut Run, tasks: &[Task]) -> Result<Vec<(Query, Verdict)>, Stop> {
    let mut facts = Facts::new(run.engine.ledger());
    let mut spent: HashMap<&Query, u64> = HashMap::new();
    let (mut open, mut refuted, mut round) = (tasks.iter().collect_vec(), Vec::new(), FIRST_EFFORT);
    while !open.is_empty() {
        let is_last = open.len() == 1;
        for task in std::mem::take(&mut open) {
            let mut effort = round;
            for query in task {
                if facts.outcome(task).is_some() || facts.get(query).is_some() {
                    continue;
                }
                let is_alone = is_last && task.iter().filter(|query| facts.get(query).is_none()).count() == 1;
                let tried = spent.entry(query).or_default();
                let verdict = match query.core().problem {
                    Problem::State(_) if !is_alone && *tried >= effort => None,
                    Problem::State(state) if !is_alone => run.engine.attempt(&state, query.budget, effort)?,
                    problem => Some(run.decide(&problem, query.budget)?),
                };
                *tried = effort.max(*tried);
                // The later queries are larger, and matter only if this one is solvable.
                if verdict.is_none() {
                    effort /= 8;
                }
            }
            match facts.outcome(task) {
                Some(known) if known[0].1.solvable => return Ok(known),
                Some(known) => refuted.extend(known),
                None => open.push(task),
            }
        }
        round = round.saturating_mul(4);
    }
    Ok(refuted)
}
