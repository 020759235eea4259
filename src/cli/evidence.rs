//! `qgt evidence`, and the flags and the report that `sat-solve --evidence` shares with it.

use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::DecimalBytes;
use qgt_encodings::{Checker, CheckerCommand};
use qgt_engine::control::Stop;
use serde::Serialize;

use super::{Options, Report};
use crate::api::outcome::Certificate;
use crate::error::{Error, Exit, Result};
use crate::evidence::{self, Contents, Exported, Format, Medium, Selection, StepCounts};
use crate::formats::locked::{LockedFolder, Purpose};
use crate::formats::words::counted;
use crate::solve::sat::{Solver, SolverEvidence};

/// Write a formula and its proof, in DRAT or for VeriPB, for each `cuts` step of a certificate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt evidence certs/frontier-7.cert.zst --out proofs
  qgt evidence k39.cert --out proofs --cliques --checker-command rate
  qgt evidence k39.cert --out proofs --format veripb --checker-command veripb
  qgt evidence certs/frontier-8.cert.zst --out proofs --sample 100")]
pub struct Args {
    /// The certificate, or `-` for standard input
    #[arg(value_name = "CERT")]
    certificate: PathBuf,

    /// The directory for the files and their manifest; a run that was stopped resumes there
    #[arg(short, long, visible_alias = "output", value_name = "DIR")]
    out: PathBuf,

    /// The form of the formulas and proofs
    #[arg(long, value_enum, default_value = "drat")]
    format: FormatName,

    /// Take the `induction` steps, which refute cliques, as well
    #[arg(long)]
    cliques: bool,

    /// Take only the steps with these numbers
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["cliques", "sample"])]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    steps: Vec<u32>,

    /// Take only N steps, evenly spaced
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    sample: Option<u32>,

    #[command(flatten)]
    checking: CheckerFlags,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum FormatName {
    /// NAME.cnf with the clauses that its proof needs, and NAME.drat
    Drat,
    /// NAME.opb with every hint at its exact prices, and NAME.pbp; checked only by --checker-command
    Veripb,
}

#[derive(clap::Args, Clone, Debug)]
pub struct CheckerFlags {
    /// An outside checker in place of the built-in one, such as "rate"; {cnf} or {opb}, and {proof}, stand for its files
    #[arg(long, value_name = "COMMAND")]
    checker_command: Option<CheckerCommand>,

    /// Check only that each DRAT proof is whole, and list it as unchecked
    #[arg(long, conflicts_with = "checker_command")]
    no_check: bool,
}

impl CheckerFlags {
    fn checker(&self) -> Checker {
        match &self.checker_command {
            Some(command) => Checker::Command(command.clone()),
            None if self.no_check => Checker::Unchecked,
            None => Checker::BuiltIn,
        }
    }

    /// The evidence of a run, if `--evidence` names a directory.
    pub fn evidence(&self, directory: Option<&Path>, options: &Options) -> Result<Option<SolverEvidence>> {
        match (directory, self.checker()) {
            (Some(directory), checker) => {
                lock(directory, options)?;
                SolverEvidence::create(directory, checker, &options.supervisor.leftovers).map(Some)
            }
            (None, Checker::BuiltIn) => Ok(None),
            (None, _) => Err(Error::input("--checker-command and --no-check need --evidence")),
        }
    }
}

/// Keeps other runs out of the directory until the command ends.
fn lock(directory: &Path, Options { supervisor, .. }: &Options) -> Result<()> {
    let folder = LockedFolder::open(directory, Purpose::Evidence, &supervisor.leftovers)?;
    supervisor.folders.lock().push(folder);
    Ok(())
}

#[derive(Serialize)]
struct Elapsed {
    seconds: f64,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let started = Instant::now();
    let mut report = match write(args, options) {
        Ok(exported) => report_on(&exported),
        Err(error) => stopped(error.into_limit()?),
    };
    let seconds = started.elapsed().as_secs_f64();
    report.note(format!("time: {seconds:.2} s")).with(&Elapsed { seconds }).print(options)
}

fn write(args: &Args, options: &Options) -> Result<Exported> {
    let selection = match &args.steps[..] {
        [] => Selection::ByRule { cliques: args.cliques, sample: args.sample },
        numbers => Selection::Numbered(numbers),
    };
    lock(&args.out, options)?;
    let medium = match (args.format, args.checking.checker()) {
        (FormatName::Drat, checker) => Medium { format: Format::Drat, checker },
        (FormatName::Veripb, Checker::BuiltIn) => {
            Medium { format: Format::Veripb, checker: Checker::Unchecked }
        }
        (FormatName::Veripb, checker) => Medium { format: Format::Veripb, checker },
    };
    let options = options.for_run();
    let control = options.control();
    let _watch = options.watch(&control)?;
    evidence::export(&args.certificate, selection, &args.out, medium, &options.supervisor.leftovers, &control)
}

fn report_on(exported: &Exported) -> Report {
    let mut report = match &exported.stopped {
        Some(stop) => stopped(stop.clone()),
        None if exported.evidence.unchecked > 0 => Report::new("UNCHECKED", Exit::Success),
        None => Report::new("CHECKED", Exit::Success),
    };
    let StepCounts { all, cuts, refutations, inductions, taken, written, reused, left } = exported.steps;
    report.note(format!("certificate: {}, {cuts} of them by `cuts`", counted(all, "step")));
    if exported.givens > 0 {
        report.note(format!("certificate: {} taken on trust", counted(exported.givens, "given")));
    }
    if exported.lists > 0 {
        let lists = counted(exported.lists, "list");
        report
            .note(format!("certificate: no formula for its {lists} of good first tests, only for the steps"));
    }
    if taken == 0 {
        let cause = match (refutations, inductions) {
            (0, _) => "the certificate proves no refutation, and a strategy needs no evidence",
            (_, 0) => "no refutation of the certificate is a case analysis",
            _ => "the only case analyses are of cliques, which --cliques takes",
        };
        report.note(format!("nothing to write: {cause}"));
    }
    report.note(format!("steps taken: {taken}; {written} written, {reused} there already, {left} left"));
    if left > 0 {
        report.note("the same command resumes");
    }
    describe(&exported.evidence, report.with(exported));
    if exported.evidence.format == Format::Veripb && exported.evidence.unchecked > 0 {
        report.note("evidence: `--checker-command veripb` has VeriPB check each proof");
    }
    report
}

/// There is no verdict in question, so no flag makes this exit 0.
fn stopped(stop: Stop) -> Report {
    let mut report = Report::unknown(stop);
    report.exit = Exit::Stopped;
    report
}

/// Ties the evidence of a `sat-solve`, if it keeps any, to the certificate of its report, and describes it there.
pub fn finish(
    solver: &Solver,
    certificate: Option<&Certificate>,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let Some(evidence) = &solver.evidence else { return Ok(()) };
    let Some(Certificate(proof)) = certificate else {
        let kept = evidence.unfinished();
        describe(&kept.evidence, report.with(&kept));
        return Ok(());
    };
    let options = options.for_run();
    let control = options.control();
    let _watch = options.watch(&control)?;
    let kept = evidence.finish(&proof.whole()?.certificate, solver.configuration.depth, &control)?;
    describe(&kept.evidence, report.with(&kept));

    let Contents { needed, dead_ends, .. } = kept.evidence;
    report.note(format!("evidence: {needed} needed by the certificate, {}", counted(dead_ends, "dead end")));
    if let Some(stop) = kept.stopped {
        report.note(format!("evidence: incomplete, since {stop}; `qgt evidence` completes it"));
    } else if kept.deeper > 0 {
        let steps = counted(kept.deeper, "`cuts` step");
        report.note(format!("evidence: none for {steps} above --sat-depth; `qgt evidence` takes them all"));
    }
    Ok(())
}

/// Adds what a directory of evidence holds to the summary.
fn describe(contents: &Contents, report: &mut Report) {
    let &Contents { ref manifest, format, proofs, unchecked, clauses, bytes, .. } = contents;
    let (proof, clause) = format.nouns();
    report.note(format!("evidence: {}, listed in {manifest}", counted(proofs, proof)));
    if proofs > 0 {
        let size = format!("{}, {} of proofs", counted(clauses, clause), DecimalBytes(bytes));
        report.note(format!("evidence: {size}; {} checked, {unchecked} unchecked", proofs - unchecked));
    }
}
