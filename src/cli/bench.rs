//! `qgt bench`.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use qgt_encodings::{Backend, SolverCommand};
use qgt_engine::model::Budget;

use super::solver_flags::{BackendName, SwitchFlags};
use super::stopping::Printing;
use super::{Options, console};
use crate::bench::{self, Clock, Lineup, Rules};
use crate::error::{Error, Exit, Result};
use crate::formats::sheet::Csv;
use crate::formats::{notation, output};

const DEFAULT_LIMIT: Duration = Duration::from_secs(5);

/// Compare encodings, back ends and the native search on suites of states
#[derive(clap::Args)]
#[command(after_help = "\
Each run starts from cold and is verified. --time-limit is the limit of each run [default: 5].
A disagreement, between two runs or with the suite, gives exit 1.

Examples:
  qgt bench graded --time-limit 1 --plot cactus.svg
  qgt bench many-part --encoding native,cut,cut/3,cut/no-prices --format csv
  qgt bench mine.tsv --encoding count --backend varisat --solver-command kissat")]
pub struct Args {
    /// graded, boundary, many-part, stars, known, or a table with the columns state, k and optionally verdict
    #[arg(value_name = "SUITE", required = true)]
    suites: Vec<PathBuf>,

    #[command(flatten)]
    lineup: LineupFlags,

    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    /// Draw the cactus plot in this SVG file
    #[arg(long, visible_alias = "cactus", value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Also write DRAT proofs, within the limit, and report their size
    #[arg(long)]
    drat: bool,

    /// Measure each run and its limit in processor time, that of outside solvers included, which a busy machine hardly changes
    #[arg(long)]
    cpu_time: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Format {
    /// Every run, then the scores
    #[default]
    Table,
    /// Seconds by instance and contender, then the scores
    Markdown,
    /// One row a run; the scores go to standard error
    Csv,
    Json,
}

#[derive(clap::Args)]
struct LineupFlags {
    /// What to compare. An encoding may carry its own settings, as in cut/3/cadical/no-prices
    #[arg(long, visible_alias = "encodings", value_name = "LIST", value_delimiter = ',')]
    #[arg(default_value = "native,cut,ilp,count,vertex")]
    encoding: Vec<String>,

    /// Run each encoding on those of these linked solvers that take it [default: varisat]
    #[arg(
        long,
        visible_alias = "backends",
        value_name = "LIST",
        value_delimiter = ',',
        value_enum,
        ignore_case = true
    )]
    backend: Vec<BackendName>,

    /// Run each encoding on this outside solver, which may have a label, as in "fast=kissat -q"; may be repeated
    #[arg(long, value_name = "COMMAND")]
    solver_command: Vec<SolverCommand>,

    /// Run each encoding at these depths [default: the instance's own k]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = notation::budget)]
    sat_depth: Vec<Budget>,

    #[command(flatten)]
    switches: SwitchFlags,
}

impl LineupFlags {
    fn lineup(&self) -> Result<Lineup> {
        let linked = self.backend.iter().map(|name| name.backend().linked());
        let outside = self.solver_command.iter().cloned().map(Backend::Command).map(Ok);
        Ok(Lineup {
            entries: self.encoding.clone(),
            backends: linked.chain(outside).try_collect()?,
            depths: self.sat_depth.clone(),
            switches: self.switches.switches(),
        })
    }
}

impl Args {
    pub fn printing(&self) -> Printing {
        match self.format {
            Format::Csv => Printing::Csv,
            Format::Json => Printing::Json,
            Format::Table | Format::Markdown => Printing::Report,
        }
    }
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if options.store.is_some() || !options.lemmas.is_empty() {
        return Err(Error::input("bench runs from cold, and takes neither --store nor --lemmas"));
    }
    options.check_output(args.plot.as_deref(), &args.suites)?;
    let contenders = args.lineup.lineup()?.contenders()?;
    let mut notes = Vec::new();
    let instances: Vec<_> =
        args.suites.iter().map(|suite| bench::read_suite(suite, &mut notes)).flatten_ok().try_collect()?;
    notes.iter().for_each(|note| console::remark(format_args!("note: {note}")));
    // From now on the time limit is that of each run, and the process has none.
    *options.supervisor.deadline.lock() = None;
    let rules = Rules {
        limit: options.time_limit.unwrap_or(DEFAULT_LIMIT),
        clock: if args.cpu_time { Clock::Cpu } else { Clock::Wall },
        drat: args.drat,
    };
    let mut results = bench::measure(&instances, &contenders, rules, &options.for_run())?;
    results.notes = notes;

    let format = if options.json { Format::Json } else { args.format };
    console::stream(|out| match format {
        Format::Table => write!(out, "{}", results.table()),
        Format::Markdown => write!(out, "{}", results.markdown()),
        Format::Csv => write!(out, "{}", Csv::of_records(&results.runs)?.finish()),
        Format::Json => writeln!(out, "{}", serde_json::to_value(&results)?),
    })?;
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
