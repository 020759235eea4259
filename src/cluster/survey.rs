//! Which jobs of a campaign are still needed, if what its files say is true. Nothing is verified or searched.

use std::sync::Arc;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, Question, StepId};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::campaign::{Campaign, JobFile};
use super::job::{Assignment, task_text};
use super::plan::Goal;
use super::tree;
use super::verdicts::Verdicts;
use crate::certify::Claim;
use crate::error::{Error, Result};
use crate::statements::Statements;

/// How far a campaign has got.
pub enum Progress<'a> {
    /// These jobs are still needed, in the order of the plan. There is at least one.
    Missing(Vec<&'a JobFile>),
    /// The question has a strategy.
    Solved,
    /// The question is refuted, or the frontier is complete.
    Complete,
}

/// What keeps a campaign from being merged.
#[derive(Serialize)]
pub struct Missing {
    /// The files of the jobs that are still needed.
    pub missing: Vec<String>,
    /// The numbers in the plan of these jobs, or of the jobs that they are pieces of.
    pub missing_numbers: Vec<usize>,
    /// Why each result that is there but unusable was left out.
    pub left_out: Vec<String>,
}

impl Missing {
    pub(super) fn new(jobs: &[&JobFile], left_out: Vec<String>) -> Missing {
        let missing = jobs.iter().map(|job| job.path.display().to_string()).collect();
        Missing { missing, missing_numbers: jobs.iter().map(|job| job.number).dedup().collect(), left_out }
    }
}

/// The progress if these statements hold. It is an error if the jobs are done and do not settle the goal.
pub(super) fn progress<'a, 's>(
    campaign: &'a Campaign,
    statements: impl Iterator<Item = &'s Claim>,
) -> Result<Progress<'a>> {
    let ledger = Arc::new(Ledger::default());
    statements.unique().for_each(|claim| _ = ledger.push(claim.given()));
    let mut verdicts = Verdicts::new(&ledger);
    // A state whose open tests are all refuted is refuted, and a merge will prove it.
    campaign.settle(&mut verdicts, &mut |Question { subject, budget }| {
        ledger.push(Claim { solvable: false, budget: *budget, subject: subject.clone() }.given());
        Ok(())
    })?;
    let mut survey = Survey { verdicts, cells: cells(&ledger), budget: campaign.plan.budget };

    let unsettled = match campaign.plan.goal {
        Goal::Frontier { first, last } => match survey.open_cell(first, last) {
            None => return Ok(Progress::Complete),
            Some(m) => format!("the cell of m = {m}"),
        },
        Goal::Question(ref question, ref root) => match survey.verdicts.get(question) {
            Some(verdict) => return Ok(if verdict.solvable { Progress::Solved } else { Progress::Complete }),
            None => {
                let goal = [vec![question.clone()]];
                let open = tree::open_tasks(&goal, std::slice::from_ref(root), &mut survey.verdicts);
                format!("the task `{}`", task_text(open.first().unwrap_or(&goal[0])))
            }
        },
    };
    let missing = survey.missing(&campaign.jobs)?;
    if missing.is_empty() {
        let cause = doubled(&campaign.jobs).unwrap_or("a job file has been changed".to_owned());
        return Err(Error::input(format!(
            "no job in {} has {unsettled}: {cause}. Restore what split wrote",
            campaign.directory.display()
        )));
    }
    Ok(Progress::Missing(missing))
}

/// What the steps of a ledger say about single parts.
pub(super) fn cells(ledger: &Ledger) -> Statements<StepId> {
    Statements::of_ledger(ledger, |subject, _| subject.single_part().is_some())
}

struct Survey {
    verdicts: Verdicts,
    cells: Statements<StepId>,
    budget: Budget,
}

impl Survey {
    fn open_cell(&self, first: u32, last: Option<u32>) -> Option<u32> {
        self.cells.closing_steps(self.budget, first, last).find_map(|(m, steps)| steps.is_none().then_some(m))
    }

    fn is_open(&mut self, work: &Assignment) -> bool {
        match *work {
            Assignment::Frontier { first, last, .. } => self.open_cell(first, Some(last)).is_some(),
            Assignment::Tasks(ref tasks) => {
                let open = tree::open_tasks(tasks, &[], &mut self.verdicts);
                !open.is_empty() && !open.iter().any(Vec::is_empty)
            }
        }
    }

    /// The open jobs, with its open pieces in the place of each that has any.
    fn missing<'a>(&mut self, jobs: &'a [JobFile]) -> Result<Vec<&'a JobFile>> {
        let mut missing = Vec::new();
        for job in jobs {
            if !self.is_open(&job.work) {
                continue;
            }
            let pieces = self.missing(&job.pieces)?;
            if !pieces.is_empty() {
                missing.extend(pieces);
            } else if let Some(cause) = doubled(&job.pieces) {
                let job = job.path.display();
                return Err(Error::input(format!(
                    "the pieces of {job} do not settle it: {cause}. Restore what split wrote"
                )));
            } else {
                missing.push(job);
            }
        }
        Ok(missing)
    }
}

/// Names two jobs with the same work, one of which has taken the place of another.
fn doubled(jobs: &[JobFile]) -> Option<String> {
    let mut seen = FxHashMap::default();
    jobs.iter().find_map(|job| {
        let first = seen.insert(&job.work, &job.path)?;
        Some(format!("{} and {} are the same job, so one is missing", first.display(), job.path.display()))
    })
}
