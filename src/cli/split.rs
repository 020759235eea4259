//! `qgt split`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use indicatif::DecimalBytes;
use qgt_engine::model::Budget;
use qgt_engine::proof::Question;

use super::outcome::run_and_report;
use super::{Options, Report, job};
use crate::cluster::job::{Job, Keeping};
use crate::cluster::leave::Leaving;
use crate::cluster::split::{Division, Layout, WrittenJobs};
use crate::cluster::{campaign, pieces};
use crate::error::{Error, Exit, Result};
use crate::formats::notation;
use crate::formats::words::counted;

/// Cut one hard question, or a frontier, into jobs for many machines
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt split K95,95 --k 9 --jobs 200 --out jobs
  qgt split --frontier --k 9 --m 7..20 --out jobs
  qgt split K330 --k 11 --lemmas certs/ --receipts --in-order --depth 2 --jobs 5000 --out k330
  qgt split --job k330/7.job --jobs 10
Then run `qgt job jobs/1.job` and so on, anywhere, and `qgt merge jobs --cert FILE`.")]
pub struct Args {
    /// The candidate pairs, such as K193 or K95,95
    #[arg(value_name = "STATE", required_unless_present_any = ["frontier", "job"])]
    state: Vec<String>,

    /// Split the frontier n(K,m) in place of one question
    #[arg(long, conflicts_with_all = ["state", "depth"])]
    frontier: bool,

    /// Split this job further, into pieces beside it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["state", "frontier", "k", "out"])]
    job: Option<PathBuf>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    #[arg(required_unless_present = "job")]
    k: Option<Budget>,

    /// The frontier's shores, both ends included [default: all]
    #[arg(long, value_name = "A..B", requires = "frontier", value_parser = super::frontier::shores)]
    m: Option<RangeInclusive<u32>>,

    /// A new or empty directory for the jobs; a split that was stopped resumes there
    #[arg(long, value_name = "DIR", required_unless_present = "job")]
    out: Option<PathBuf>,

    /// The most jobs to write
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    jobs: u32,

    /// Split this many tests deep [default: as deep as it takes to fill the jobs]
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u32).range(1..=64))]
    depth: Option<u32>,

    /// Give the first jobs the likeliest tests, in place of dealing those to all jobs
    #[arg(long)]
    in_order: bool,

    /// Have the jobs discard their refutations once they are verified, and leave receipts
    #[arg(long, alias = "receipt")]
    receipts: bool,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let layout = Layout { jobs: args.jobs as usize, depth: args.depth, in_order: args.in_order };
    let report = match (&args.job, args.k, &args.out) {
        (Some(path), ..) => split_job(path, layout, args.receipts, options),
        (None, Some(budget), Some(directory)) => split_goal(args, budget, directory, layout, options),
        _ => Err(Error::input("split needs --k and --out, or --job")),
    };
    report?.print(options)
}

fn split_goal(
    args: &Args,
    budget: Budget,
    directory: &Path,
    layout: Layout,
    options: &Options,
) -> Result<Report> {
    let subject = (!args.frontier).then(|| notation::subject(&args.state.join(" "))).transpose()?;
    let folder = campaign::create(directory, &options.supervisor.leftovers)?;
    run_and_report(options, |run| {
        let division = match &subject {
            Some(subject) => Division::of_question(run, Question::new(subject.clone(), budget), layout),
            None => Division::of_frontier(run, budget, args.m.clone().unwrap_or(1..=u32::MAX), layout),
        }?;
        let written =
            division.write(run, &folder, Keeping::Whole.at_most(args.receipts, options.cite_lemmas))?;
        let mut report = report(&written.jobs);
        if written.jobs.jobs == 0 {
            report.note(format!("the lemmas decide it: run `qgt merge {}`", directory.display()));
        }
        let size = DecimalBytes(written.lemma_bytes as u64);
        report.note(match written.lemma_givens {
            0 => format!("lemmas: {size}, verified"),
            givens => format!("lemmas: {size}, checked from {}", counted(givens, "given")),
        });
        report.with(&written);
        Ok(report)
    })
}

fn split_job(path: &Path, layout: Layout, receipts: bool, options: &Options) -> Result<Report> {
    let job = Job::read(path)?;
    let folder = pieces::lock(path, &job, &options.supervisor.leftovers)?;
    let keeping = job.keeping.at_most(receipts, options.cite_lemmas);
    let command = job::command("split --job", path, &format!("--jobs {} --receipts", layout.jobs), options);
    let leaving = Leaving::beside(&path.with_extension("split.job"), keeping, command);
    options.check_output(Some(&leaving.certificate), &[])?;
    job::run_with_lemmas(path, &job, keeping, options, |run| {
        let pieces = pieces::split(run, &folder, path, &job, layout, &leaving)?;
        let mut report = report(&pieces.jobs);
        report.note(match &pieces.pieces[..] {
            [] => format!("splitting has settled {}", path.display()),
            [only] => format!("{only} takes the place of {}", path.display()),
            [first, .., last] => format!("{first} to {last} take the place of {}", path.display()),
        });
        report.with(&pieces);
        Ok(report)
    })
}

fn report(WrittenJobs { jobs, tasks, directory }: &WrittenJobs) -> Report {
    let mut report = Report::new("SPLIT", Exit::Success);
    report.note(format!("{} with {} in {directory}", counted(*jobs, "job"), counted(*tasks, "task")));
    report
}
