//! `qgt bench`.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;

use crate::bench::{self, Format, Lineup};
use crate::console;
use crate::error::{Error, Exit, Result};
use crate::formats::output;
use crate::run::Options;

const DEFAULT_LIMIT: Duration = Duration::from_secs(5);

/// Compare encodings, back ends and the native search on suites of states
#[derive(clap::Args)]
#[command(after_help = "\
Each run starts from cold and is verified. --time-limit is the limit of each run [default: 5].
A disagreement, between two runs or with the suite, gives exit 1.

Examples:
  qgt bench boundary --time-limit 1 --plot cactus.svg
  qgt bench many-part --encoding native,cut,cut/3,cut/no-prices --format csv
  qgt bench mine.tsv --encoding count --backend varisat --solver-command kissat")]
pub struct Args {
    /// boundary, many-part, stars, or a table with the columns state, k and optionally verdict
    #[arg(value_name = "SUITE", required = true)]
    suites: Vec<PathBuf>,

    #[command(flatten)]
    lineup: Lineup,

    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    /// Draw the cactus plot in this SVG file
    #[arg(long, visible_alias = "cactus", value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Also write DRAT proofs, within the limit, and report their size
    #[arg(long)]
    drat: bool,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if options.store.is_some() || !options.lemmas.is_empty() {
        return Err(Error::input("bench runs from cold, and takes neither --store nor --lemmas"));
    }
    options.check_output(args.plot.as_deref(), &args.suites)?;
    let contenders = args.lineup.contenders()?;
    let instances: Vec<_> =
        args.suites.iter().map(|suite| bench::read_suite(suite)).flatten_ok().try_collect()?;
    let results = bench::measure(
        &instances,
        &contenders,
        options.time_limit.unwrap_or(DEFAULT_LIMIT),
        options,
        args.drat,
    )?;

    let format = if options.json { Format::Json } else { args.format };
    console::stream(|out| results.write(out, format))?;
    if format == Format::Csv {
        console::remark(results.score_table());
    }
    if let Some(path) = &args.plot {
        output::write_bytes(path, bench::cactus_plot(&results)?.as_bytes())?;
    }
    if !results.failures.is_empty() {
        return Err(Error::failure(results.failures.join("\n")));
    }
    if results.interrupted {
        console::warn("interrupted: the results cover only the instances that every contender ran");
    }
    Ok(if results.interrupted { Exit::Stopped } else { Exit::Success })
}
