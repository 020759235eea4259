//! `qgt threshold`.

use qgt_engine::model::Budget;

use super::Options;
use super::table::TableArgs;
use crate::error::{Exit, Result};
use crate::formats::notation;

/// Find A(k), the most items that k tests can search, for k from 0 to K
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt threshold --k 8
  qgt threshold --k 10 --cert threshold-10.cert.zst --format csv")]
pub struct Args {
    /// The largest number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    #[command(flatten)]
    pub table: TableArgs,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let table = options.prover(args.table.cert.as_deref())?.threshold(args.k)?;
    args.table.print(&table, false, options)
}
