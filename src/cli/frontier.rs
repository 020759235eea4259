//! `qgt frontier`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use qgt_engine::model::Budget;

use super::table::TableArgs;
use super::{Options, console};
use crate::api::state::State;
use crate::error::{Error, Exit, Result};
use crate::formats::notation::{self, MAX_WRITTEN_SHORE};
use crate::formats::output;

/// Find n(K,m), the largest n >= m with n:m solvable in K tests, for each m
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt frontier --k 7 --cert frontier-7.cert.zst
  qgt frontier --k 9 --m 5..6 --format csv
  qgt frontier --k 9 --within 5
  qgt frontier --k 6 --with 12:9 --plot beside.svg
  qgt frontier --k 9 --m 7.. --time-limit 600 --store work")]
pub struct Args {
    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// The smaller shores: M, A..B (with B), A.. or ..B [default: all that have a cell]
    #[arg(short, long, value_name = "A..B", value_parser = shores, allow_hyphen_values = true)]
    m: Option<RangeInclusive<u32>>,

    /// Stop once each upper bound is at most this many percent above the lower one
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u32).range(1..=100), allow_negative_numbers = true)]
    within: Option<u32>,

    /// Put these fixed parts beside each n:m, such as 8:7,5:2
    #[arg(long, value_name = "STATE")]
    with: Option<String>,

    /// Also draw the frontier here, in SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    pub table: TableArgs,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let shores = args.m.clone().unwrap_or(1..=u32::MAX);
    let fixed = args.with.as_deref().map(str::parse::<State>).transpose();
    let fixed = fixed.map_err(|cause| Error::input(format!("--with: {cause}")))?;
    if args.plot.is_some() && args.plot == args.table.cert {
        return Err(Error::input("--plot and --cert name the same file"));
    }
    options.check_output(args.plot.as_deref(), args.table.cert.as_slice())?;
    let mut prover = options.prover(args.table.cert.as_deref())?;
    let table = match &fixed {
        Some(fixed) => prover.frontier_with(args.k, fixed, shores, args.within)?,
        None => prover.frontier(args.k, shores, args.within)?,
    };
    if let Some(path) = &args.plot {
        match table.svg() {
            Ok(figure) => output::write_bytes(path, figure.as_bytes())?,
            Err(cause) => console::warn(format_args!("{} is not written: {cause}", path.display())),
        }
    }
    args.table.print(&table, true, options)
}

/// An open range ends at `u32::MAX`.
pub fn shores(text: &str) -> Result<RangeInclusive<u32>, String> {
    let shore = |end: &str| {
        let shore = end.trim().parse().ok().filter(|shore| (1..=MAX_WRITTEN_SHORE).contains(shore));
        shore.ok_or_else(|| format!("expected M or A..B, with whole numbers from 1 to {MAX_WRITTEN_SHORE}"))
    };
    let end = |end: &str, open| if end.trim().is_empty() { Ok(open) } else { shore(end) };
    let range = match text.split_once("..=").or(text.split_once("..")) {
        Some((first, last)) => end(first, 1)?..=end(last, u32::MAX)?,
        None => shore(text)?..=shore(text)?,
    };
    if range.is_empty() { Err("the range ends before it starts".to_owned()) } else { Ok(range) }
}
