//! Cutting a frontier or a question into jobs.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::stars::majorization_violation;
use qgt_engine::model::{Budget, Part, words};
use qgt_engine::proof::{Question, StepId};
use qgt_engine::search::MAX_SEARCHED_SHORE;
use serde::Serialize;

use super::campaign::{self, LEMMAS, PLAN};
use super::job::{Assignment, Keeping};
use super::lemmas::{self, Wanted};
use super::plan::{Goal, Plan};
use super::tree::{self, OpenQuestion, Task};
use super::verdicts::Verdicts;
use crate::certify::Conditional;
use crate::error::Result;
use crate::formats::locked::LockedFolder;
use crate::run::{Run, givens_of};
use crate::solve::Route;

/// How many jobs to make, and how to fill them.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The most jobs.
    pub jobs: usize,
    /// How many tests deep to split. With none, just deep enough to fill the jobs.
    pub depth: Option<u32>,
    /// Whether each job gets a run of neighbouring tasks, so that the first jobs have the likeliest.
    /// Otherwise tasks are dealt like cards, so that every job starts with one of the likeliest.
    pub in_order: bool,
}

/// A goal and the jobs that settle it.
pub struct Division {
    budget: Budget,
    goal: Goal,
    /// The work of each job.
    jobs: Vec<Assignment>,
    /// The steps that settled what the jobs leave out.
    used: BTreeSet<StepId>,
}

/// The job files that a split has written.
#[derive(Serialize)]
pub struct WrittenJobs {
    /// How many there are.
    pub jobs: usize,
    /// The tasks in them.
    pub tasks: usize,
    /// Where they are.
    pub directory: String,
}

/// What `Division::write` has written.
#[derive(Serialize)]
pub struct WrittenCampaign {
    #[serde(flatten)]
    pub jobs: WrittenJobs,
    /// The size of the lemmas as a file.
    pub lemma_bytes: usize,
    /// How many statements of other files they take as given.
    pub lemma_givens: usize,
}

impl WrittenJobs {
    pub(super) fn new(jobs: &[Assignment], directory: &Path) -> WrittenJobs {
        let tasks = jobs.iter().map(Assignment::size).sum();
        WrittenJobs { jobs: jobs.len(), tasks, directory: directory.display().to_string() }
    }
}

impl Layout {
    /// Splits the `opened` questions of `tasks` deeper, and returns the jobs. There are none if a task is
    /// solved or all are refuted.
    pub(super) fn fill(
        &self,
        run: &mut Run,
        verdicts: &mut Verdicts,
        tasks: &[Task],
        opened: &mut [OpenQuestion],
    ) -> Result<Vec<Assignment>, Stop> {
        let mut level = 1;
        loop {
            for node in opened.iter() {
                node.settle(verdicts, &mut |question| Route::Search.decide(run, question).map(drop))?;
            }
            let open = tree::open_tasks(tasks, opened, verdicts);
            if open.iter().any(Task::is_empty) {
                return Ok(Vec::new());
            }
            let mut wanted = match self.depth {
                Some(depth) if level < depth => usize::MAX,
                Some(_) => 0,
                None => self.jobs.saturating_sub(open.len()),
            };
            let mut changed = false;
            for node in opened.iter_mut() {
                if verdicts.get(&node.question).is_none() {
                    changed |= node.deepen(run, verdicts, &mut wanted)?;
                }
            }
            if !changed {
                return Ok(self.deal(&open));
            }
            level += 1;
        }
    }

    fn deal(&self, tasks: &[Task]) -> Vec<Assignment> {
        let count = self.jobs.min(tasks.len());
        let start = |job: usize| job * tasks.len() / count;
        let hand = |job: usize| match self.in_order {
            true => tasks[start(job)..start(job + 1)].to_vec(),
            false => tasks.iter().skip(job).step_by(count).cloned().collect(),
        };
        (0..count).map(hand).map(Assignment::Tasks).collect()
    }

    /// Jobs on runs of neighbouring shores.
    pub(super) fn deal_shores(&self, budget: Budget, first: u32, last: u32) -> Vec<Assignment> {
        let shores = u64::from(last - first) + 1;
        let count = shores.min(self.jobs as u64);
        let start = |job: u64| first + (job * shores / count) as u32;
        (0..count)
            .map(|job| Assignment::Frontier { budget, first: start(job), last: start(job + 1) - 1 })
            .collect()
    }
}

impl Division {
    /// Splits a question by its first tests.
    pub fn of_question(run: &mut Run, question: Question, layout: Layout) -> Result<Division, Stop> {
        let mut verdicts = Verdicts::new(run.engine.ledger());
        let (root, jobs) = if verdicts.get(&question).is_some() {
            (OpenQuestion { question: question.core(), branches: Vec::new() }, Vec::new())
        } else {
            let mut root = OpenQuestion::open(run, &question)?;
            let tasks = [vec![question.clone()]];
            let jobs = layout.fill(run, &mut verdicts, &tasks, std::slice::from_mut(&mut root))?;
            (root, jobs)
        };
        Ok(Division {
            budget: question.budget,
            goal: Goal::Question(question, root),
            jobs,
            used: verdicts.used,
        })
    }

    /// Splits a frontier by its shores. If they end at `u32::MAX`, they run to the excluded diagonal.
    pub fn of_frontier(
        run: &mut Run,
        budget: Budget,
        shores: RangeInclusive<u32>,
        layout: Layout,
    ) -> Result<Division, Stop> {
        let (first, last) = (*shores.start(), Some(*shores.end()).filter(|&last| last < u32::MAX));
        // No cell lies at or past a refuted square, and one job reports that for all of them.
        let by_mass = u32::try_from(words(budget).isqrt() + 1).unwrap_or(u32::MAX);
        let (mut open, mut end) = (first, last.unwrap_or(u32::MAX).min(by_mass).max(first));
        while open < end {
            let middle = open + (end - open) / 2;
            let square = Part { n: middle, m: middle };
            if 3 * u128::from(square.mass()) > words(budget)
                && run.engine.load(&square.into(), budget)?.refutation.is_some()
            {
                end = middle;
            } else {
                open = middle + 1;
            }
        }
        prepare_cells(run, budget, first.min(by_mass), end.min(by_mass))?;
        let jobs = layout.deal_shores(budget, first, end);
        Ok(Division { budget, goal: Goal::Frontier { first, last }, jobs, used: BTreeSet::new() })
    }

    /// Writes the lemmas, the jobs and, last, the plan. If the lemmas have givens, no result can stand alone,
    /// whatever `keeping` asks.
    pub fn write(self, run: &Run, folder: &LockedFolder, keeping: Keeping) -> Result<WrittenCampaign> {
        let directory = &folder.directory;
        let path = directory.join(LEMMAS);
        let (highest, lowest) = match &self.goal {
            Goal::Frontier { .. } => (self.budget, self.budget),
            Goal::Question(_, root) => (self.budget.saturating_sub(1), root.lowest_budget()),
        };
        let ledger = run.engine.ledger();
        let is_linked = keeping != Keeping::Whole || givens_of(ledger).next().is_some();
        let certificate = lemmas::hand_on(
            ledger,
            Wanted { used: &self.used, highest, lowest: is_linked.then_some(lowest) },
        );
        let Conditional { bytes, givens, .. } = Conditional::check(run, certificate, Some(&path), |_| true)?;
        let givens = givens.len();

        folder.staging.write_with(&path, |out| out.write_all(&bytes))?;
        let keeping = if keeping == Keeping::Whole && givens > 0 { Keeping::Linked } else { keeping };
        let written = WrittenJobs::new(&self.jobs, directory);
        campaign::write_jobs(folder, None, self.jobs, Some(LEMMAS), keeping)?;
        let lemmas = if givens > 0 { relative_paths(&run.options.lemmas, directory) } else { Vec::new() };
        Plan { budget: self.budget, jobs: written.jobs, goal: self.goal, lemmas }
            .write(&directory.join(PLAN), &folder.staging)?;
        folder.finish()?;
        Ok(WrittenCampaign { jobs: written, lemma_bytes: bytes.len(), lemma_givens: givens })
    }
}

/// The way from `directory` to each of the files and folders, so that a checkout with both can be moved.
fn relative_paths(paths: &[PathBuf], directory: &Path) -> Vec<String> {
    let relative = |path: &PathBuf| {
        let way = pathdiff::diff_paths(path.canonicalize().ok()?, directory.canonicalize().ok()?)?;
        way.is_relative().then(|| way.iter().map(|name| name.to_string_lossy()).join("/"))
    };
    paths.iter().filter(|path| path.is_file() || path.is_dir()).filter_map(relative).collect()
}

/// Derives the limits that the cells can reach, by bounding a part that all of them fit in.
fn prepare_cells(run: &mut Run, budget: Budget, first: u32, last: u32) -> Result<(), Stop> {
    let is_too_wide = |&n: &u32| majorization_violation(&[Part { n, m: first }], budget).is_some();
    let widest = (first..MAX_SEARCHED_SHORE).find(is_too_wide).unwrap_or(MAX_SEARCHED_SHORE);
    run.engine.load(&Part::new(widest, last).into_iter().collect(), budget).map(drop)
}
