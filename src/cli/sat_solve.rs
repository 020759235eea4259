//! `qgt sat-solve`.

use std::sync::Arc;

use super::solve::QuestionArgs;
use super::solver_flags::SolverFlags;
use super::{Options, evidence};
use crate::error::{Exit, Result};

/// Like solve, with the tests proposed by a SAT or ILP solver
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt sat-solve K95,94 --k 9 --cert k95-94.cert.zst
  qgt sat-solve K12,11 --k 5 --encoding cut --sat-depth 5 --evidence proofs
  qgt sat-solve K7,6 --k 4 --encoding count --sat-depth 4 --solver-command kissat")]
pub struct Args {
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    flags: SolverFlags,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let solver = Arc::new(args.flags.solver(options)?);
    let (mut report, certificate) = args.question.answer(options, Some(solver.clone()))?;
    evidence::finish(&solver, certificate.as_ref(), options, &mut report)?;
    report.print(options)
}
