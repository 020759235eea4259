//! Splitting a job further, when it is too long for its limits.

use std::path::Path;

use itertools::Itertools;
use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, Refutation, Step};
use serde::Serialize;

use super::campaign::{self, PIECES_EXTENSION};
use super::job::{Assignment, Job};
use super::leave::{Leaving, Proof};
use super::plan::PiecesPlan;
use super::split::{Layout, WrittenJobs};
use super::tree::{self, OpenQuestion, Task};
use super::verdicts::Verdicts;
use crate::certify::{Claim, Proved};
use crate::error::{Error, Result};
use crate::formats::locked::{LockedFolder, Purpose};
use crate::formats::output;
use crate::run::Run;

/// What splitting a job has written.
#[derive(Serialize)]
pub struct Pieces {
    #[serde(flatten)]
    pub jobs: WrittenJobs,
    /// The new job files. There are none if splitting has settled the job.
    pub pieces: Vec<String>,
}

/// Keeps other splits away from a job. It refuses, before any long work, a job that cannot be split.
pub fn lock(path: &Path, job: &Job, leftovers: &Leftovers) -> Result<LockedFolder> {
    let refuse = |cause: &str| Err(Error::input(format!("cannot split {}: {cause}", path.display())));
    let (name, plan) = (campaign::owner(path), path.with_extension(PIECES_EXTENSION));
    if path.file_name().is_none_or(|file| *file != *format!("{name}.job")) {
        return refuse("its name is not one that split gave it");
    }
    let folder = LockedFolder::open(output::directory_of(path), Purpose::Pieces(name), leftovers)?;
    if plan.exists() {
        refuse(&format!("it has been split already, as {} says", plan.display()))
    } else if matches!(job.work, Assignment::Frontier { first, last, .. } if first == last) {
        refuse("it is one cell. Split its open part as a question, and pass that result to merge as --lemmas")
    } else {
        Ok(folder)
    }
}

/// Writes beside the job at `path` what splitting it proves, then its pieces and, last, their plan.
/// `leaving` says how to keep the former, and is handed on to the pieces.
pub fn split(
    run: &mut Run,
    folder: &LockedFolder,
    path: &Path,
    job: &Job,
    layout: Layout,
    leaving: &Leaving,
) -> Result<Pieces> {
    let (opened, jobs) = match job.work {
        Assignment::Frontier { budget, first, last } => (Vec::new(), layout.deal_shores(budget, first, last)),
        Assignment::Tasks(ref tasks) => {
            let mut verdicts = Verdicts::new(run.engine.ledger());
            let mut opened = open_last_questions(run, &mut verdicts, tasks, layout)?;
            let jobs = layout.fill(run, &mut verdicts, tasks, &mut opened)?;
            if jobs.len() == 1 && jobs[0] == job.work {
                let cause = "it would have one piece, the same as itself";
                return Err(Error::input(format!("cannot split {}: {cause}", path.display())));
            }
            let claims = needed_by_merge(run.engine.ledger(), &verdicts, &opened);
            if !claims.is_empty() {
                leaving.leave(run, Proof { claims, table: None })?;
            }
            (opened, jobs)
        }
    };
    let (written, name) = (WrittenJobs::new(&jobs, &folder.directory), campaign::owner(path));
    let names = campaign::write_jobs(folder, Some(name), jobs, job.lemmas.as_deref(), leaving.keeping)?;
    PiecesPlan { jobs: names.len(), opened }
        .write(&path.with_extension(PIECES_EXTENSION), &folder.staging)?;
    let pieces = names.iter().map(|name| path.with_file_name(name).display().to_string()).collect();
    Ok(Pieces { jobs: written, pieces })
}

/// Splits the largest open question of each task by its first test, unless the tasks fill the jobs.
fn open_last_questions(
    run: &mut Run,
    verdicts: &mut Verdicts,
    tasks: &[Task],
    layout: Layout,
) -> Result<Vec<OpenQuestion>, Stop> {
    if layout.depth.is_none() && tree::open_tasks(tasks, &[], verdicts).len() >= layout.jobs {
        return Ok(Vec::new());
    }
    for task in tasks {
        // A depth asks for the largest question to be split, however easy it is.
        for question in &task[..task.len() - usize::from(layout.depth.is_some())] {
            if verdicts.ending(task).is_none() {
                tree::try_briefly(run, verdicts, question)?;
            }
        }
    }
    let mut opened = Vec::new();
    for question in tree::open_tasks(tasks, &[], verdicts).iter().filter_map(|task| task.last()).unique() {
        match OpenQuestion::open(run, question) {
            Err(Stop::TooLarge(_)) => {}
            node => opened.push(node?),
        }
    }
    Ok(opened)
}

/// The verdicts that the pieces leave out. With them come the refutations that took a search and may have
/// closed a cut, which a merge would otherwise have to find again.
fn needed_by_merge(ledger: &Ledger, verdicts: &Verdicts, opened: &[OpenQuestion]) -> Vec<Proved> {
    let used = verdicts.used.iter().map(|&id| (id, ledger.get(id)));
    let lowest = opened.iter().map(OpenQuestion::lowest_budget).min().unwrap_or(Budget::MAX);
    let searched = ledger.since(0).filter(|(_, step)| {
        step.level() >= lowest && matches!(step, Step::Unsolvable { by: Refutation::Cuts(_), .. })
    });
    used.chain(searched)
        .unique_by(|&(id, _)| id)
        .filter_map(|(id, step)| Some((Claim::of(step)?, id)))
        .collect()
}
