//! `qgt sat-solve`.

use super::solve::Query;
use crate::error::{Exit, Result};
use crate::run::Options;

/// Like solve, with the subproblems of small budget decided by a SAT solver
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt sat-solve K95,94 --k 9 --cert k95-94.cert.zst")]
pub struct Args {
    #[command(flatten)]
    query: Query,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let report =
        args.query.answer(options, options.settings(), |run, problem, budget| run.decide(problem, budget))?;
    report.print(options)
}
