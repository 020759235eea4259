//! The command line: one file a command, each with its `Args` and a `run`.

mod bench;
mod bound;
mod completions;
mod console;
mod cuts;
mod decode;
mod embed;
mod encode;
mod evidence;
mod explain;
mod export;
mod frontier;
mod graph_flags;
mod import;
mod job;
mod lookup;
mod merge;
mod options;
mod outcome;
mod parameters;
mod plan;
mod play;
mod plot;
mod progress;
mod recheck;
mod report;
mod results;
mod rows;
mod sat_solve;
mod shrink;
mod solve;
mod solver_flags;
mod source;
mod split;
mod status;
mod stopping;
mod stream;
mod table;
mod threshold;
mod verify;
mod watchdog;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{Error, Exit, Result};
use options::Options;
use report::Report;
use stopping::{Printing, Stopping};

const EXAMPLES: &str = "\
States:
  K192  a clique         K95,94 or 95:94  a biclique         16:12,17:10  a union
  8:1^15  a repeat       F(8,7,4^2)  a star forest

Examples:
  qgt solve K38 --k 7 --cert k38.cert
  qgt verify k38.cert
  qgt sat-solve K95,94 --k 9
  qgt frontier --k 7 --format csv

Exit codes:
  0 decided or verified, 1 not verified or a failure, 2 bad usage or input, 3 unknown at a limit";

/// Certified strategies and refutations for adaptive quantitative group testing with two defectives
#[derive(Parser)]
#[command(name = "qgt", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    SatSolve(sat_solve::Args),
    Verify(verify::Args),
    Shrink(shrink::Args),
    Plan(plan::Args),
    Play(play::Args),
    Export(export::Args),
    Plot(plot::Args),
    Embed(embed::Args),
    Encode(encode::Args),
    Decode(decode::Args),
    Evidence(evidence::Args),
    Bench(bench::Args),
    Bound(bound::Args),
    Cuts(cuts::Args),
    Explain(explain::Args),
    Frontier(frontier::Args),
    Threshold(threshold::Args),
    Lookup(lookup::Args),
    Results(results::Args),
    Import(import::Args),
    Split(split::Args),
    Job(job::Args),
    Status(status::Args),
    Merge(merge::Args),
    Recheck(recheck::Args),
    Options(parameters::Args),
    Completions(completions::Args),
}

fn dispatch(command: &Command, options: &Options) -> Result<Exit> {
    match command {
        Command::Solve(args) => solve::run(args, options),
        Command::SatSolve(args) => sat_solve::run(args, options),
        Command::Verify(args) => verify::run(args, options),
        Command::Shrink(args) => shrink::run(args, options),
        Command::Plan(args) => plan::run(args, options),
        Command::Play(args) => play::run(args, options),
        Command::Export(args) => export::run(args, options),
        Command::Plot(args) => plot::run(args, options),
        Command::Embed(args) => embed::run(args, options),
        Command::Encode(args) => encode::run(args, options),
        Command::Decode(args) => decode::run(args, options),
        Command::Evidence(args) => evidence::run(args, options),
        Command::Bench(args) => bench::run(args, options),
        Command::Bound(args) => bound::run(args, options),
        Command::Cuts(args) => cuts::run(args, options),
        Command::Explain(args) => explain::run(args, options),
        Command::Frontier(args) => frontier::run(args, options),
        Command::Threshold(args) => threshold::run(args, options),
        Command::Lookup(args) => lookup::run(args, options),
        Command::Results(args) => results::run(args, options),
        Command::Import(args) => import::run(args, options),
        Command::Split(args) => split::run(args, options),
        Command::Job(args) => job::run(args, options),
        Command::Status(args) => status::run(args, options),
        Command::Merge(args) => merge::run(args, options),
        Command::Recheck(args) => recheck::run(args, options),
        Command::Options(args) => parameters::run(args, options),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}

fn stopping(command: &Command, options: &Options) -> Stopping {
    use Command::*;
    let (printing, is_deciding) = match command {
        Solve(_) | SatSolve(_) | Embed(_) | Bound(_) | Plan(_) => (Printing::Report, true),
        Cuts(_) => (Printing::Report, true),
        Explain(args) => (Printing::Report, args.file().is_none()),
        Import(_) | Decode(_) | Split(_) | Job(_) | Merge(_) => (Printing::Report, true),
        Frontier(frontier::Args { table, .. }) | Threshold(threshold::Args { table, .. }) => {
            (table.printing(), true)
        }
        Bench(args) => (args.printing(), false),
        Export(args) => (args.printing(), false),
        Lookup(args) => (args.printing(), false),
        Results(args) => (args.printing(), false),
        Verify(_) | Shrink(_) | Play(_) | Plot(_) | Encode(_) | Evidence(_) => (Printing::Report, false),
        Status(_) | Recheck(_) | Command::Options(_) | Completions(_) => (Printing::Report, false),
    };
    let printing = if options.json { Printing::Json } else { printing };
    Stopping { printing, is_deciding, sat_exit_codes: options.sat_exit_codes }
}

/// The whole of the `qgt` binary.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// The same for these arguments, of which the first is the program's name. It returns the exit code. It takes over
/// the signals of the process, so it is called once, and the process ends after it.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, options } = Cli::parse_from(arguments);
    stopping(&command, &options).supervise(&options, || {
        start_thread_pool(&options)?;
        dispatch(&command, &options)
    })
}

/// The verifier runs on rayon's global pool, which would panic if it had to start later and could not.
fn start_thread_pool(options: &Options) -> Result<()> {
    let every_core = 0;
    let threads = options.threads.map_or(every_core, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(Error::no_thread)
}
