//! The text of a job file.
//!
//! ```text
//! qgt-job 2
//! lemmas lemmas.cert.zst
//! leave receipt
//! task 20:12@6 13:21@6 21:20,13:12@6
//! end
//! ```
//!
//! A job has `task` lines, or one line `frontier K FIRST LAST`. Version 1 has no `leave` line.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::Question;

use super::tree::Task;
use crate::error::{Error, Result};
use crate::formats::notation::{self, MAX_WRITTEN_SHORE};
use crate::formats::text::Text;
use crate::formats::words::excerpt;

/// One job file.
#[derive(Debug, PartialEq)]
pub struct Job {
    /// A certificate in the job's own directory.
    pub lemmas: Option<String>,
    /// What becomes of its proof.
    pub keeping: Keeping,
    /// What it has to prove.
    pub work: Assignment,
}

/// What becomes of a job's proof, once the verifier has accepted it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keeping {
    /// A certificate that stands alone. The job verifies its lemmas, and copies their proofs.
    Whole,
    /// A certificate that takes the lemmas as given.
    Linked,
    /// The same for strategies, which are small. Refutations leave only a receipt.
    Receipt,
}

/// The work of one job.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Assignment {
    /// Done when each task has a refuted question, or one has only solved questions.
    Tasks(Vec<Task>),
    /// Done when each cell is closed.
    Frontier {
        /// The number of tests.
        budget: Budget,
        /// The first shore.
        first: u32,
        /// The last shore.
        last: u32,
    },
}

impl Keeping {
    /// This, unless a receipt or links to the lemmas are asked for, which keep less.
    pub fn at_most(self, receipt: bool, cite_lemmas: bool) -> Keeping {
        match self {
            _ if receipt => Keeping::Receipt,
            Keeping::Whole if cite_lemmas => Keeping::Linked,
            asked => asked,
        }
    }
}

impl Assignment {
    /// The number of tasks. A cell of a frontier counts as one.
    pub fn size(&self) -> usize {
        match self {
            Assignment::Tasks(tasks) => tasks.len(),
            Assignment::Frontier { first, last, .. } => (last - first) as usize + 1,
        }
    }
}

/// A task as its line has it.
pub fn task_text(task: &[Question]) -> String {
    task.iter().map(|question| format!("{}@{}", question.subject, question.budget)).join(" ")
}

/// The text has the earliest version that can hold the job.
impl Display for Job {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "qgt-job {}", if self.keeping == Keeping::Whole { 1 } else { 2 })?;
        self.lemmas.iter().try_for_each(|file| writeln!(f, "lemmas {file}"))?;
        match self.keeping {
            Keeping::Whole => {}
            Keeping::Linked => writeln!(f, "leave linked")?,
            Keeping::Receipt => writeln!(f, "leave receipt")?,
        }
        match &self.work {
            Assignment::Frontier { budget, first, last } => writeln!(f, "frontier {budget} {first} {last}")?,
            Assignment::Tasks(tasks) => {
                tasks.iter().try_for_each(|task| writeln!(f, "task {}", task_text(task)))?
            }
        }
        writeln!(f, "end")
    }
}

impl Job {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path) -> Result<Job> {
        Job::parse(&Text::read(path)?)
    }

    /// Reads the text. An error names the line and the cause.
    pub fn parse(text: &Text) -> Result<Job> {
        let mut lines = text.lines().filter(|(_, line)| !line.starts_with('#'));
        let (number, header) = lines.next().unwrap_or((1, ""));
        let mut keeping = match header.split_whitespace().collect_vec()[..] {
            ["qgt-job", "1"] => Some(Keeping::Whole),
            ["qgt-job", "2"] => None,
            _ => return Err(text.error(number, "a job file starts with `qgt-job 1` or `qgt-job 2`")),
        };
        let (mut lemmas, mut work) = (None, None);
        while let Some((number, line)) = lines.next() {
            let at = |cause: String| text.error(number, cause);
            match (&line.split_whitespace().collect_vec()[..], &mut work) {
                (["lemmas", file], _) if lemmas.is_none() && !file.contains(['/', '\\']) => {
                    lemmas = Some(file.to_string())
                }
                (["leave", "linked"], _) if keeping.is_none() => keeping = Some(Keeping::Linked),
                (["leave", "receipt"], _) if keeping.is_none() => keeping = Some(Keeping::Receipt),
                (["frontier", budget, first, last], None) => {
                    work = Some(frontier(budget, first, last).map_err(at)?)
                }
                (["task", questions @ ..], None | Some(Assignment::Tasks(_))) if !questions.is_empty() => {
                    let task = questions.iter().copied().map(question).try_collect().map_err(at)?;
                    if let Assignment::Tasks(tasks) = work.get_or_insert(Assignment::Tasks(Vec::new())) {
                        tasks.push(task);
                    }
                }
                (["end"], _) => {
                    return match (lines.next(), work, keeping) {
                        (Some((number, _)), ..) => Err(text.error(number, "a line follows `end`")),
                        (_, None, _) => Err(at("the job has no `task` or `frontier` line".into())),
                        (_, _, None) => Err(at("a job of version 2 needs a `leave` line".into())),
                        (_, Some(work), Some(keeping)) => Ok(Job { lemmas, keeping, work }),
                    };
                }
                _ => return Err(at(format!("`{}` does not belong here", excerpt(line)))),
            }
        }
        Err(Error::input(format!("{}: the file ends before its `end` line", text.name)))
    }
}

fn frontier(budget: &str, first: &str, last: &str) -> Result<Assignment, String> {
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if 1 <= first && first <= last && last <= MAX_WRITTEN_SHORE => {
            Ok(Assignment::Frontier { budget: notation::budget(budget)?, first, last })
        }
        _ => Err(format!("the shores of a frontier rise from 1 to at most {MAX_WRITTEN_SHORE}")),
    }
}

fn question(text: &str) -> Result<Question, String> {
    let (state, budget) =
        text.split_once('@').ok_or_else(|| format!("`{}` is not STATE@K", excerpt(text)))?;
    let subject = notation::subject(state).map_err(|error| error.cause)?;
    Ok(Question { subject, budget: notation::budget(budget)? })
}
