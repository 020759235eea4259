//! `plan.json`, which says what a campaign is meant to prove, and `N.pieces.json`, which says how job N was
//! split further.

use std::fmt::Display;
use std::path::Path;

use qgt_engine::model::{Budget, Outcome};
use qgt_engine::proof::{Question, Subject, Test};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::tree::{Branch, OpenQuestion};
use crate::error::{Error, Result};
use crate::formats::notation::{self, MAX_WRITTEN_BUDGET};
use crate::formats::output::Staging;
use crate::formats::tested::Tested;
use crate::formats::text::Text;
use crate::formats::words::excerpt;

const PLAN_FORMAT: &str = "qgt-plan 1";
/// Adds `lemmas`.
const LINKED_PLAN_FORMAT: &str = "qgt-plan 2";
const PIECES_FORMAT: &str = "qgt-pieces 1";

/// What a campaign sets out to prove.
pub struct Plan {
    /// The number of tests.
    pub budget: Budget,
    /// The number of jobs.
    pub jobs: usize,
    /// The question or the frontier.
    pub goal: Goal,
    /// Where the givens of the campaign's lemmas are proved, relative to its directory.
    pub lemmas: Vec<String>,
}

/// The two kinds of campaign.
pub enum Goal {
    /// The cells of these shores.
    Frontier {
        /// The first shore.
        first: u32,
        /// With none, the shores run to the excluded diagonal.
        last: Option<u32>,
    },
    /// One question, and the open tests of its core.
    Question(Question, OpenQuestion),
}

/// How one job was split further.
pub struct PiecesPlan {
    /// The number of pieces.
    pub jobs: usize,
    /// The questions of its tasks that were split by a test. With none, its tasks were only dealt out.
    pub opened: Vec<OpenQuestion>,
}

#[derive(Serialize, Deserialize)]
struct SavedPlan {
    format: String,
    k: Budget,
    jobs: usize,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    lemmas: Vec<String>,
    goal: SavedGoal,
}

#[derive(Serialize, Deserialize)]
enum SavedGoal {
    #[serde(rename = "frontier")]
    Frontier { first: u32, last: Option<u32> },
    #[serde(rename = "query")]
    Question { state: String, tests: Vec<SavedTest> },
}

#[derive(Serialize, Deserialize)]
struct SavedPieces {
    format: String,
    jobs: usize,
    opened: Vec<SavedQuestion>,
}

#[derive(Serialize, Deserialize)]
struct SavedQuestion {
    state: String,
    k: Budget,
    tests: Vec<SavedTest>,
}

#[derive(Serialize, Deserialize)]
struct SavedTest {
    /// A pick for each part that is not a unit, in canonical order; on a clique, the number of items and 0.
    take: Vec<(u32, u32)>,
    /// The open tests of the mixed child, if it is split.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mixed: Option<Vec<SavedTest>>,
}

impl Plan {
    /// Writes it, in the earliest version that can hold it.
    pub fn write(&self, path: &Path, staging: &Staging) -> Result<()> {
        let format = if self.lemmas.is_empty() { PLAN_FORMAT } else { LINKED_PLAN_FORMAT }.to_owned();
        let goal = match &self.goal {
            &Goal::Frontier { first, last } => SavedGoal::Frontier { first, last },
            Goal::Question(question, root) => {
                SavedGoal::Question { state: question.subject.to_string(), tests: save(root) }
            }
        };
        write(
            path,
            staging,
            &SavedPlan { format, k: self.budget, jobs: self.jobs, lemmas: self.lemmas.clone(), goal },
        )
    }

    /// Reads the text of a plan of either version.
    pub fn parse(text: &Text) -> Result<Plan> {
        let SavedPlan { k, jobs, lemmas, goal, .. } = parse(text, &[PLAN_FORMAT, LINKED_PLAN_FORMAT])?;
        let budget = checked_budget(k).map_err(|cause| damaged(text, cause))?;
        let goal = match goal {
            SavedGoal::Frontier { first, last } if first == 0 || last.is_some_and(|last| last < first) => {
                return Err(damaged(text, "the shores of a frontier rise from 1"));
            }
            SavedGoal::Frontier { first, last } => Goal::Frontier { first, last },
            SavedGoal::Question { state, tests } => {
                let (question, root) =
                    SavedQuestion { state, k, tests }.restore().map_err(|cause| damaged(text, cause))?;
                Goal::Question(question, root)
            }
        };
        Ok(Plan { budget, jobs, goal, lemmas })
    }
}

impl PiecesPlan {
    /// Writes it.
    pub fn write(&self, path: &Path, staging: &Staging) -> Result<()> {
        let saved = |node: &OpenQuestion| SavedQuestion {
            state: node.question.subject.to_string(),
            k: node.question.budget,
            tests: save(node),
        };
        let opened = self.opened.iter().map(saved).collect();
        write(path, staging, &SavedPieces { format: PIECES_FORMAT.to_owned(), jobs: self.jobs, opened })
    }

    /// Reads its text.
    pub fn parse(text: &Text) -> Result<PiecesPlan> {
        let SavedPieces { jobs, opened, .. } = parse(text, &[PIECES_FORMAT])?;
        let opened = opened.iter().map(|saved| saved.restore().map(|(_, node)| node));
        let opened = opened.collect::<Result<_, String>>().map_err(|cause| damaged(text, cause))?;
        Ok(PiecesPlan { jobs, opened })
    }
}

fn write(path: &Path, staging: &Staging, saved: &impl Serialize) -> Result<()> {
    staging.write_with(path, |out| {
        serde_json::to_writer(&mut *out, saved)?;
        writeln!(out)
    })
}

/// The format is read first, so that a later version is named as such.
fn parse<T: DeserializeOwned>(text: &Text, formats: &[&str]) -> Result<T> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
    }
    let Header { format } = serde_json::from_str(&text.content).map_err(|error| damaged(text, error))?;
    if !formats.contains(&format.as_str()) {
        let (expected, found) = (formats.join("` or `"), excerpt(&format));
        return Err(damaged(text, format!("expected the format `{expected}`, and found `{found}`")));
    }
    serde_json::from_str(&text.content).map_err(|error| damaged(text, error))
}

fn damaged(text: &Text, cause: impl Display) -> Error {
    Error::input(format!("{}: {cause}", text.name))
}

fn checked_budget(budget: Budget) -> Result<Budget, String> {
    (budget <= MAX_WRITTEN_BUDGET)
        .then_some(budget)
        .ok_or(format!("a budget is at most {MAX_WRITTEN_BUDGET}"))
}

fn save(node: &OpenQuestion) -> Vec<SavedTest> {
    let save_branch = |branch: &Branch| SavedTest {
        take: match &branch.tested.test {
            Test::Items(taken) => vec![(*taken, 0)],
            Test::Cut(cut) => cut.iter().map(|pick| (pick.a, pick.b)).collect(),
            Test::Vertices(_) => unreachable!("only cliques and states are split"),
        },
        mixed: branch.deeper.as_ref().map(save),
    };
    node.branches.iter().map(save_branch).collect()
}

impl SavedQuestion {
    fn restore(&self) -> Result<(Question, OpenQuestion), String> {
        let subject = notation::subject(&self.state).map_err(|error| error.cause)?;
        let question = Question { subject, budget: checked_budget(self.k)? };
        restore(&question, &self.tests).map(|node| (question, node))
    }
}

fn restore(question: &Question, tests: &[SavedTest]) -> Result<OpenQuestion, String> {
    let question = question.core();
    let restore_branch = |saved: &SavedTest| {
        let budget = question.budget.checked_sub(1).ok_or("there is a test where the budget is 0")?;
        let tested = match (&question.subject, &saved.take[..]) {
            (&Subject::Clique(items), &[(taken, 0)]) => Tested::clique(items, taken),
            (Subject::Clique(_), _) => Err("a test on a clique is one number".to_owned()),
            (Subject::Graph(_), _) => Err("a graph cannot be split".to_owned()),
            (Subject::Parts(parts), picks) => {
                Tested::parts(&parts.iter().map(|part| (part.n, part.m)).collect::<Vec<_>>(), picks)
            }
        }?;
        let mixed = Question { subject: tested.child(Outcome::One), budget };
        Ok(Branch { tested, deeper: saved.mixed.as_ref().map(|tests| restore(&mixed, tests)).transpose()? })
    };
    let branches = tests.iter().map(restore_branch).collect::<Result<_, String>>()?;
    Ok(OpenQuestion { question, branches })
}
