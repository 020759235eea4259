//! `qgt job`.

use std::path::{Path, PathBuf};
use std::{io, thread};

use indicatif::DecimalBytes;
use serde::Serialize;
use signal_hook::consts::SIGTERM;
use signal_hook::low_level;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::certify::Conditional;
use crate::cluster::job::{Assignment, Job, Keeping};
use crate::cluster::leave::{Leaving, Left};
use crate::cluster::{lemmas, work};
use crate::error::{Error, Exit, Result};
use crate::formats::receipt::Receipt;
use crate::formats::words::counted;
use crate::run::Run;

/// Run one job file that split wrote, and write its certificate or its receipt
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt job jobs/7.job                    writes jobs/7.cert.zst, where merge looks for it
  qgt job jobs/7.job --receipt          verifies its proof, discards it, and writes jobs/7.receipt
  qgt job jobs/7.job --store work-7     a long job that can be resumed")]
pub struct Args {
    /// The job file; its lemmas are in the same directory
    file: PathBuf,

    /// Write the certificate here, even if the job asks for a receipt [default: N.cert.zst beside it]
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    /// Discard refutations once they are verified, and leave a receipt; strategies are still written
    #[arg(long, alias = "receipts", conflicts_with = "cert")]
    receipt: bool,

    /// Stop when standard input closes, so that the job ends with the program that started it
    #[arg(long)]
    watch_stdin: bool,
}

/// What a job adds to the JSON output: one field for each value of this type.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Field {
    Strategy(bool),
    Receipt { path: String, steps: usize, bytes: usize, givens: usize },
    Certificate { path: Option<String>, steps: usize, bytes: usize, verify_seconds: f64, givens: usize },
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if args.file.as_os_str() == "-" && args.cert.is_none() {
        return Err(Error::input("a job from standard input needs --cert"));
    }
    let job = Job::read(&args.file)?;
    let keeping = match job.keeping.at_most(args.receipt, options.cite_lemmas) {
        Keeping::Receipt if args.cert.is_some() => Keeping::Linked,
        keeping => keeping,
    };
    let mut leaving = Leaving::beside(&args.file, keeping, command("job", &args.file, "--receipt", options));
    leaving.certificate = args.cert.clone().unwrap_or(leaving.certificate);
    let lemmas = job.lemmas.iter().map(|name| args.file.with_file_name(name));
    options.check_output(Some(&leaving.certificate), &Vec::from_iter(lemmas.chain([args.file.clone()])))?;
    if args.watch_stdin {
        thread::spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            low_level::raise(SIGTERM)
        });
    }
    let report = run_with_lemmas(&args.file, &job, keeping, options, |run| {
        let done = work::perform(run, &job.work)?;
        let left = leaving.leave(run, done.proof)?;
        let mut report = Report::new("DONE", Exit::Success);
        match (&job.work, &left[..]) {
            (Assignment::Frontier { .. }, [Left::Whole(certified)]) => report.add_conclusions(certified),
            (Assignment::Frontier { first, last, .. }, _) => {
                report.note(format!("closed the cells of m = {first} to {last}"))
            }
            _ if done.found_strategy => report.note("found a strategy: no other job is needed"),
            (Assignment::Tasks(tasks), _) => report.note(format!("refuted {}", counted(tasks.len(), "task"))),
        };
        report.with(&Field::Strategy(done.found_strategy));
        for file in &left {
            match file {
                Left::Whole(certified) => report.add_certificate(&certified.summary()),
                Left::Linked(proof) => report.add_conditional(proof, Some(&leaving.certificate)),
                Left::Receipt(Receipt { steps, bytes, givens, .. }) => {
                    let (path, size) = (leaving.receipt.display().to_string(), proof_size(*steps, *bytes));
                    report.note(format!("receipt: {size}, checked and not stored, noted in {path}"));
                    report.with(&Field::Receipt { path, steps: *steps, bytes: *bytes, givens: givens.len() })
                }
            };
        }
        Ok(report)
    });
    report?.print(options)
}

/// The command for a receipt. It names no directory, so it holds wherever the campaign is moved.
pub fn command(verb: &str, job: &Path, flag: &str, options: &Options) -> String {
    let threads = options.threads.map_or(String::new(), |threads| format!(" --threads {threads}"));
    format!("qgt {verb} {} {flag}{threads}", job.file_name().unwrap_or_default().display())
}

/// Calls `work` on an engine that has the lemmas of the job at `path`: verified if its result is to stand
/// alone, and otherwise as givens.
pub fn run_with_lemmas(
    path: &Path,
    job: &Job,
    keeping: Keeping,
    options: &Options,
    mut work: impl FnMut(&mut Run) -> Result<Report>,
) -> Result<Report> {
    let lemmas = job.lemmas.as_ref().map(|name| path.with_file_name(name));
    let mut options = options.clone();
    if keeping == Keeping::Whole {
        options.lemmas.extend(lemmas);
        return run_and_report(&options, work);
    }
    (options.cite_lemmas, options.assumed) = (true, lemmas.clone());
    run_and_report(&options, |run| {
        lemmas.iter().try_for_each(|path| lemmas::assume(path, run))?;
        work(run)
    })
}

impl Report {
    /// Adds the size, place and checking time of a certificate that may have givens.
    pub fn add_conditional(&mut self, proof: &Conditional, path: Option<&Path>) -> &mut Report {
        let (steps, bytes, givens) = (proof.steps, proof.bytes.len(), proof.givens.len());
        let (path, verify_seconds) =
            (path.map(|path| path.display().to_string()), proof.verify_time.as_secs_f64());
        let (size, from, place) = (proof_size(steps, bytes), counted(givens, "given"), written_to(&path));
        self.note(format!("certificate: {size}, checked from {from} in {verify_seconds:.2} s{place}"));
        self.with(&Field::Certificate { path, steps, bytes, verify_seconds, givens })
    }
}

/// `412 steps, 9.12 kB`.
pub fn proof_size(steps: usize, bytes: usize) -> String {
    format!("{}, {}", counted(steps, "step"), DecimalBytes(bytes as u64))
}

/// The clause that ends a line on a proof, if that was written.
pub fn written_to(path: &Option<String>) -> String {
    path.as_ref().map_or(String::new(), |path| format!(", written to {path}"))
}
