//! `qgt embed`.

use std::path::PathBuf;

use qgt_engine::model::Budget;

use crate::error::{Exit, Result};
use crate::notation;
use crate::run::{Options, Output, Run};
use crate::sat::Forest;

/// Fit a star forest into the slots of Aigner's N(K), splitting it first if need be
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt embed 'F(8,7,4^2)' --k 3           one star to a slot
  qgt embed 'F(4,4,4,3,3,2)' --k 3       several stars to a slot
  qgt embed 'F(6,5,5,5)' --k 3           a test first
  qgt embed 'F(8,8)' --k 3               a prefix that is too heavy")]
pub struct Args {
    /// A star forest, such as F(8,7,4^2) or 8:1,7:1
    #[arg(value_name = "STATE", required = true)]
    state: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.cert.as_deref(), &[])?;
    let forest = Forest::new(args.state.join(" ").parse()?)?;
    let output = Output::to(args.cert.as_deref());
    Run::report(options, options.settings(), |run| forest.embed(run, args.k, &output))?.print(options)
}
