//! `qgt play`.

mod conduct;
mod dialogue;
mod input;
mod person;
mod simulate;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use itertools::Itertools;

use super::source::StrategyFlags;
use crate::cli::{Options, console};
use crate::error::{Error, Exit, Result};
use crate::strategy::screen::{Log, Program, Protocol, Rules, Screening};
use crate::strategy::simulation::{Suspects, check_candidate};
use crate::strategy::{Pool, Turn};
use dialogue::{Dialogue, Robot};
use input::Input;
use person::Person;

/// Follow a strategy: it says what to pool, reads each result, and names the defectives
#[derive(clap::Args)]
#[command(after_help = "\
At the prompt, type the number of defectives in the pool, or undo, or quit. Ctrl-C is quit.
Without --confirm, the result assumes that every answer is right, and without --defectives any,
that exactly two items are defective.

Examples:
  qgt play K38 --k 7
  qgt play --items samples.csv            plan for the items of a list
  qgt play --items plate.csv --defectives any --confirm --max-pool 32 --log plate.log
  qgt play k38.cert --answers 1,0,2       resume after three tests
  qgt play k38.cert --json                one JSON object a test, for a robot
  qgt play k38.cert --run ./assay.sh      a program answers each test
  qgt play k38.cert --simulate all        replay every pair")]
pub struct Args {
    #[command(flatten)]
    source: StrategyFlags,

    /// End by testing the named items and then the rest, and name no item unless both agree
    #[arg(long)]
    confirm: bool,

    /// How many items are defective
    #[arg(long, value_enum, default_value_t, ignore_case = true, value_name = "2|any")]
    defectives: Defectives,

    /// Put at most this many items in a pool
    #[arg(long, value_name = "P", allow_negative_numbers = true, value_parser = pool_size)]
    max_pool: Option<u64>,

    /// Have this program make each test: it reads one name a line, and prints the number of defectives
    #[arg(long, value_name = "COMMAND", conflicts_with = "simulate")]
    run: Option<Program>,

    /// Keep the strategy and each pool and answer in this file, and resume from it
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,

    /// Take back the last answer in the log before going on; may be repeated
    #[arg(long, action = clap::ArgAction::Count, requires = "log", conflicts_with = "answers")]
    undo: u8,

    /// The results of the tests made so far, such as 1,0,2
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    answers: Option<String>,

    /// Answer the tests for `all` pairs, for a number of random pairs, or for one set of defectives, such as
    /// `3,17`, `3,17,20`, `3,` or `none`
    #[arg(long, value_name = "all|COUNT|A,B", conflicts_with = "answers", allow_hyphen_values = true)]
    simulate: Option<String>,
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq, Eq)]
enum Defectives {
    /// Assume that they are one of the candidate pairs
    #[default]
    #[value(name = "2")]
    Two,
    /// Count them first, and find however many there are
    Any,
}

fn pool_size(text: &str) -> Result<u64, &'static str> {
    text.trim().parse().ok().filter(|&size| size > 0).ok_or("expected a whole number of items, from 1 on")
}

/// Leads through the tests, or simulates them.
pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.log.as_deref(), &args.source.files())?;
    let log = args.log.as_deref().map(Log::open).transpose()?;
    let (playbook, origin) = args.source.load_unless(options, |population| match &log {
        Some(log) => log.playbook(population, &options.for_run().control()),
        None => Ok(None),
    })?;
    if playbook.population.mass() == 0 {
        return Err(Error::input(format!("{} has no pair that could be defective", playbook.population)));
    } else if args.run.is_some() {
        Program::check_names(&playbook)?;
    }
    let any_count = args.defectives == Defectives::Any;
    let protocol =
        Protocol::new(&playbook, Rules { confirm: args.confirm, any_count, max_pool: args.max_pool });
    let simulated =
        match args.simulate.as_ref().map(|text| Suspects::parse(text.trim(), &playbook)).transpose()? {
            Some(Suspects::Many(_)) if log.is_some() => {
                return Err(Error::input("--log keeps one search, and this --simulate replays many pairs"));
            }
            Some(Suspects::Many(sample)) => return simulate::many(&protocol, sample, options),
            Some(Suspects::One(defectives)) => {
                check_candidate(&protocol, &defectives, &options.for_run().control())?;
                Some(defectives)
            }
            None => None,
        };

    let mut screening = resume(args, &protocol, log, simulated.clone())?;
    let person = Person {
        origin: origin.filter(|_| simulated.is_none()),
        echo: simulated.is_some() || args.run.is_some() || !io::stdin().is_terminal(),
        is_typing: args.run.is_none(),
    };
    let dialogue: &dyn Dialogue = if options.json { &Robot } else { &person };
    match (&simulated, &args.run) {
        (Some(defectives), _) => simulate::one(&mut screening, dialogue, defectives, options),
        (_, Some(program)) => conduct::automate(&mut screening, dialogue, |screening, test| {
            let (number, json) = (screening.answers().len() + 1, Turn::test(screening, test).to_string());
            program.ask(&playbook, &test.pool, number, &json, &options.supervisor)
        }),
        _ => {
            conduct::converse(&mut screening, dialogue, Input::new(io::stdin(), options.supervisor.clone())?)
        }
    }
}

/// The screening after the answers of the log and of `--answers`, less those that `--undo` takes back.
fn resume<'a>(
    args: &Args,
    protocol: &'a Protocol,
    log: Option<Log>,
    simulated: Option<Pool>,
) -> Result<Screening<'a>> {
    log.iter().flat_map(|log| &log.warnings).for_each(console::warn);
    let words = args.answers.iter().flat_map(|list| list.split([',', ';', ' ', '\t']));
    let given = words.filter(|word| !word.is_empty()).collect_vec();
    let mut screening = Screening::start(protocol, log, &given, simulated)?;
    if usize::from(args.undo) > screening.answers().len() {
        return Err(Error::input(format!(
            "--undo: the log has only {} to take back",
            screening.answers().len()
        )));
    }
    for _ in 0..args.undo {
        screening.undo()?.map_err(Error::input)?;
    }
    Ok(screening)
}
