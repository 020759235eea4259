//! The directory that `split` wrote.
//!
//! Jobs are named 1, 2 and so on, and the pieces of job 7 are named 7-1, 7-2 and so on.
//! Whatever belongs to a job has the job's name before the first dot. No file is ever rewritten, so copies of
//! a campaign that ran different jobs can be joined by copying files.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::{Control, Stop};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::job::{Assignment, Job, Keeping};
use super::plan::{Goal, PiecesPlan, Plan};
use super::tree::{Cover, OpenQuestion};
use super::verdicts::Verdicts;
use crate::error::{Error, Result};
use crate::formats::locked::{LockedFolder, Purpose};
use crate::formats::receipt::Receipt;
use crate::formats::text::Text;
use crate::statements::Outline;

/// The name of a campaign's plan.
pub const PLAN: &str = "plan.json";
/// The name of the certificate of all that `split` proved.
pub const LEMMAS: &str = "lemmas.cert.zst";
/// How the name of a job's certificate ends.
pub const CERTIFICATE_EXTENSION: &str = "cert.zst";
/// Takes the place of `job` in the name of the plan for a job's pieces.
pub const PIECES_EXTENSION: &str = "pieces.json";

/// What is said of a directory that has lemmas, and neither a plan nor a lock file.
const WITHOUT_PLAN: &str =
    "it has lemmas and no plan.json, so it is part of a copy, or the split that wrote it was stopped";

/// A plan and its jobs.
pub struct Campaign {
    /// Where it is.
    pub directory: PathBuf,
    pub(super) plan: Plan,
    /// In the order of their numbers.
    pub jobs: Vec<JobFile>,
}

/// A job of a campaign.
pub struct JobFile {
    /// Its file.
    pub path: PathBuf,
    /// Its number in the plan. A piece has that of the job it came from.
    pub number: usize,
    pub(super) work: Assignment,
    /// If it was split further, the questions that were split by a test.
    opened: Vec<OpenQuestion>,
    /// If it was split further, the jobs that take its place.
    pub(super) pieces: Vec<JobFile>,
}

/// The certificates and receipts that the jobs have left.
#[derive(Default)]
pub struct Results {
    /// Those that can be read: the certificates, and then the receipts.
    pub files: Vec<Outline>,
    /// Why each other one was left out.
    pub faults: Vec<String>,
}

/// The name of the job that a file belongs to.
pub fn owner(path: &Path) -> &str {
    let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    name.split('.').next().unwrap_or_default()
}

/// The file of a job, or with `parent` that of a piece of the job of that name.
fn job_name(parent: Option<&str>, number: usize) -> String {
    parent.map_or(format!("{number}.job"), |parent| format!("{parent}-{number}.job"))
}

fn job_path(directory: &Path, parent: Option<&str>, number: usize) -> PathBuf {
    directory.join(job_name(parent, number))
}

/// Locks the directory of a new campaign. It has to be empty, or to hold what a stopped split left: other
/// certificates would pass for results of the new jobs.
pub fn create(directory: &Path, leftovers: &Leftovers) -> Result<LockedFolder> {
    let folder = LockedFolder::open(directory, Purpose::Campaign, leftovers)?;
    let (names, shown) = (folder.names()?, directory.display());
    let holds = |name: &str| names.iter().any(|held| held == name);
    let advice = if holds(PLAN) {
        folder.finish()?;
        format!(
            "it holds a whole campaign, which `qgt status {shown}` describes. For other jobs name a new directory"
        )
    } else if folder.is_unfinished() || names.is_empty() {
        return folder.begin().map(|()| folder);
    } else if holds(LEMMAS) {
        format!("{WITHOUT_PLAN}. Empty it, or name a new directory")
    } else {
        "name a new directory for the jobs".to_owned()
    };
    Err(Error::input(format!("{shown} is not empty; {advice}")))
}

/// Writes the jobs of a campaign, or with `parent` the pieces of the job of that name, in place of any that a
/// stopped split left. Returns their names.
pub(super) fn write_jobs(
    folder: &LockedFolder,
    parent: Option<&str>,
    jobs: Vec<Assignment>,
    lemmas: Option<&str>,
    keeping: Keeping,
) -> Result<Vec<String>> {
    let (directory, count) = (&folder.directory, jobs.len());
    for name in folder.names()? {
        let number = owner(Path::new(&name)).rsplit('-').next().and_then(|number| number.parse().ok());
        if number.is_some_and(|number| number > count && name == job_name(parent, number)) {
            let path = directory.join(name);
            fs::remove_file(&path).map_err(|error| Error::writing(&path, error))?;
        }
    }
    let file = |(number, work)| {
        (job_name(parent, number), Job { lemmas: lemmas.map(str::to_owned), keeping, work }.to_string())
    };
    folder.staging.write_all(directory, (1..).zip(jobs).map(file))?;
    Ok((1..=count).map(|number| job_name(parent, number)).collect())
}

/// The lemma files and folders that the plan in `directory` names, as far as they are there.
pub(super) fn recorded_lemmas(directory: &Path, plan: &Plan) -> Vec<PathBuf> {
    plan.lemmas.iter().map(|path| directory.join(path)).filter(|path| path.exists()).collect()
}

impl JobFile {
    fn read(path: PathBuf, number: usize) -> Result<JobFile> {
        let work = Job::read(&path)?.work;
        let (mut opened, mut pieces) = (Vec::new(), Vec::new());
        let plan_path = path.with_extension(PIECES_EXTENSION);
        if plan_path.exists() {
            let plan = PiecesPlan::parse(&Text::read(&plan_path)?)?;
            let directory = path.parent().unwrap_or(Path::new(""));
            for piece in 1..=plan.jobs {
                pieces.push(JobFile::read(job_path(directory, Some(owner(&path)), piece), number)?);
            }
            opened = plan.opened;
        }
        Ok(JobFile { path, number, work, opened, pieces })
    }

    /// This job and all its pieces, each piece before the job that it came from.
    pub(super) fn with_pieces(&self) -> Vec<&JobFile> {
        self.pieces.iter().flat_map(JobFile::with_pieces).chain([self]).collect()
    }
}

impl Campaign {
    /// Reads the plan and every job.
    pub fn read(directory: &Path) -> Result<Campaign> {
        let path = directory.join(PLAN);
        if !path.exists() && Purpose::Campaign.lock_path(directory).exists() {
            return Err(Error::input(format!(
                "{} has no plan yet: its split is still at work, or was stopped. If it was stopped, the same \
                 `qgt split` command resumes",
                directory.display()
            )));
        } else if !path.exists() && directory.join(LEMMAS).exists() {
            return Err(Error::input(format!(
                "{} is no whole campaign: {WITHOUT_PLAN}",
                directory.display()
            )));
        }
        let plan = Plan::parse(&Text::read(&path)?)?;
        let read = |number| JobFile::read(job_path(directory, None, number), number);
        let jobs = (1..=plan.jobs).map(read).try_collect()?;
        Ok(Campaign { directory: directory.to_owned(), plan, jobs })
    }

    /// The certificate of all that `split` proved.
    pub fn lemmas(&self) -> PathBuf {
        self.directory.join(LEMMAS)
    }

    fn all_jobs(&self) -> impl Iterator<Item = &JobFile> {
        self.jobs.iter().flat_map(JobFile::with_pieces)
    }

    /// The certificates and receipts that its jobs have left, in order of name.
    fn result_paths(&self) -> Result<Vec<PathBuf>> {
        let names: FxHashSet<&str> = self.all_jobs().map(|job| owner(&job.path)).collect();
        let entries =
            fs::read_dir(&self.directory).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
        let entries = entries.map_err(|error| Error::reading(&self.directory, error))?;
        let is_result = |path: &PathBuf| {
            names.contains(owner(path))
                && (Receipt::has_its_name(path) || path.to_string_lossy().ends_with(CERTIFICATE_EXTENSION))
        };
        Ok(entries.iter().map(fs::DirEntry::path).filter(is_result).sorted().collect())
    }

    /// Skims every result, and holds one file for each thread at a time.
    pub fn results(&self, control: &Control) -> Result<Results> {
        let skimmed: Vec<_> =
            self.result_paths()?.par_iter().map(|path| Outline::read(path, control)).collect();
        let mut results = Results::default();
        for file in skimmed {
            match file {
                Ok(file) => results.files.push(file),
                Err(Error::NotVerified(fault) | Error::Input(fault)) => results.faults.push(fault),
                Err(error) => return Err(error),
            }
        }
        results.files.sort_by_key(Outline::is_receipt);
        Ok(results)
    }

    /// Every file that a merge reads from the directory.
    pub fn inputs(&self) -> Result<Vec<PathBuf>> {
        let jobs =
            self.all_jobs().flat_map(|job| [job.path.clone(), job.path.with_extension(PIECES_EXTENSION)]);
        Ok(jobs.chain(self.result_paths()?).chain([self.lemmas(), self.directory.join(PLAN)]).collect())
    }

    /// Adds to the ledger what the verdicts imply for each question that was split, from the smallest pieces up.
    pub(super) fn settle(&self, verdicts: &mut Verdicts, cover: &mut Cover) -> Result<(), Stop> {
        let Goal::Question(question, root) = &self.plan.goal else { return Ok(()) };
        for node in self.all_jobs().flat_map(|job| &job.opened).chain([root]) {
            // The goal may be overfull, and then its core has not been split.
            if verdicts.get(question).is_none() {
                node.settle(verdicts, cover)?;
            }
        }
        Ok(())
    }
}
