//! Running one job.

use std::collections::HashMap;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::proof::{Conclusion, Question, StepId, Verdict};
use qgt_engine::work::Work;

use super::job::Assignment;
use super::leave::Proof;
use super::tree::Task;
use super::verdicts::{Ending, Verdicts};
use crate::certify::Claim;
use crate::run::Run;
use crate::solve::Route;

/// The work for each question in the first round.
const FIRST_EFFORT: Work = Work::millis(20);
/// Each round has this many times the work of the last.
const EFFORT_GROWTH: u64 = 4;
/// After a question that stays open, the next of its task gets one part in this many of the work.
const EFFORT_DECAY: u64 = 8;

/// A finished job. Nothing of it is verified yet.
pub struct Done {
    /// What it has found.
    pub proof: Proof,
    /// Whether one of its tasks is solvable, so that the other jobs are no longer needed.
    pub found_strategy: bool,
}

/// Does the work.
pub fn perform(run: &mut Run, work: &Assignment) -> Result<Done, Stop> {
    match *work {
        Assignment::Frontier { budget, first, last } => {
            let mut table = run.engine.frontier(budget, first..=last);
            table.stopped.map_or(Ok(()), Err)?;
            let cited = table.conclusions.iter_mut().flat_map(Conclusion::citations_mut);
            let claim = |id: StepId| Some((Claim::of(run.engine.ledger().get(id))?, id));
            let claims = cited.map(|id| *id).unique().filter_map(claim).collect();
            Ok(Done { proof: Proof { claims, table: Some(table.conclusions) }, found_strategy: false })
        }
        Assignment::Tasks(ref tasks) => {
            let known = settle(run, tasks)?;
            let found_strategy = known[0].1.solvable;
            let claim = |(question, verdict): (Question, Verdict)| {
                Claim::answering(&if question.is_overfull() { question } else { question.core() }, verdict)
            };
            let claims = known.into_iter().unique_by(|(_, verdict)| verdict.step).map(claim).collect();
            Ok(Done { proof: Proof { claims, table: None }, found_strategy })
        }
    }
}

/// The solved questions of one task, or else a refuted question of each. Rounds of rising effort keep a hard
/// refutation from holding up a strategy in a later task.
fn settle(run: &mut Run, tasks: &[Task]) -> Result<Vec<(Question, Verdict)>, Stop> {
    let mut verdicts = Verdicts::new(run.engine.ledger());
    let mut spent: HashMap<&Question, Work> = HashMap::new();
    let (mut open, mut refuted, mut round) = (tasks.iter().collect_vec(), Vec::new(), FIRST_EFFORT);
    while !open.is_empty() {
        let is_last = open.len() == 1;
        for task in std::mem::take(&mut open) {
            let mut effort = round;
            for question in task {
                if verdicts.ending(task).is_some() || verdicts.get(question).is_some() {
                    continue;
                }
                // Nothing waits for the last open question of all, so it needs no rounds.
                let is_alone =
                    is_last && task.iter().filter(|other| verdicts.get(other).is_none()).count() == 1;
                let tried = spent.entry(question).or_default();
                let verdict = match question.core().subject.state() {
                    Some(_) if !is_alone && *tried >= effort => None,
                    Some(state) if !is_alone => run.engine.attempt(&state, question.budget, effort)?,
                    _ => Some(Route::Search.decide(run, &question.core())?),
                };
                *tried = effort.max(*tried);
                // The later questions are larger, and matter only if this one is solvable.
                if verdict.is_none() {
                    effort = effort / EFFORT_DECAY;
                }
            }
            match verdicts.ending(task) {
                Some(Ending::Solved(solved)) => return Ok(solved),
                Some(Ending::Refuted(question, verdict)) => refuted.push((question, verdict)),
                None => open.push(task),
            }
        }
        round = round * EFFORT_GROWTH;
    }
    Ok(refuted)
}
