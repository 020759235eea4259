//! `qgt play`.

mod dialogue;
mod input;
mod simulate;

use std::io::{self, IsTerminal};

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::Outcome;

use super::source::StrategyFlags;
use crate::cli::Options;
use crate::error::{Error, Exit, Result};
use crate::strategy::{Session, outcome};
use dialogue::{Dialogue, Person, Robot};
use input::Input;

/// Follow a strategy: it says what to pool, reads each result, and names the defective pair
#[derive(clap::Args)]
#[command(after_help = "\
At the prompt, type 0, 1 or 2 for the number of defectives in the pool, or undo, or quit.
Ctrl-C is quit.

Examples:
  qgt play K38 --k 7
  qgt play --items samples.csv            plan for the items of a list
  qgt play k38.cert --answers 1,0,2       resume after three tests
  qgt play k38.cert --json                one JSON object a test, for a robot
  qgt play k38.cert --simulate all        replay every pair")]
pub struct Args {
    #[command(flatten)]
    source: StrategyFlags,

    /// The results of the tests made so far, such as 1,0,2
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    answers: Option<String>,

    /// Answer the tests for `all` pairs, for a number of random pairs, or for one pair such as 3,17
    #[arg(long, value_name = "all|COUNT|A,B", conflicts_with = "answers")]
    simulate: Option<String>,
}

/// Leads through the tests, or simulates them.
pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let words = args.answers.iter().flat_map(|list| list.split([',', ';', ' ', '\t']));
    let answers: Result<Vec<Outcome>, String> =
        words.filter(|word| !word.is_empty()).map(outcome).try_collect();
    let refused = |cause| Error::input(format!("--answers: {cause}"));
    let answers = answers.map_err(refused)?;
    let (playbook, origin) = args.source.load(options)?;
    if playbook.population.mass() == 0 {
        return Err(Error::input(format!("{} has no pair that could be defective", playbook.population)));
    } else if let Some(pairs) = &args.simulate {
        return simulate::run(&playbook, pairs.trim(), options);
    }
    let mut session = Session::new(&playbook);
    answers.into_iter().try_for_each(|answer| session.answer(answer)).map_err(refused)?;
    let dialogue: &dyn Dialogue = match options.json {
        true => &Robot,
        false => &Person { origin, echo: !io::stdin().is_terminal() },
    };
    converse(session, dialogue, Input::new(io::stdin(), options.supervisor.clone())?)
}

fn converse(mut session: Session, dialogue: &dyn Dialogue, mut input: Input) -> Result<Exit> {
    dialogue.greet(&session)?;
    let mut has_typed = false;
    loop {
        if let Some(pair) = session.position.pair() {
            dialogue.found(&session, pair)?;
            if !(has_typed && dialogue.takes_back(&mut input)?) {
                return Ok(Exit::Success);
            }
            session.undo();
        }
        dialogue.test(&session)?;
        if !hear_move(&mut session, dialogue, &mut input)? {
            dialogue.paused(&session)?;
            // Ctrl-C is `quit`, but the time limit is no wish of the user's, and has to be named.
            return match input.supervisor.stop_requested() {
                Some(stop @ Stop::TimeLimit) => Err(stop.into()),
                _ => Ok(Exit::Unknown),
            };
        }
        has_typed = true;
    }
}

/// Asks until an answer is given or taken back. Returns false if the user stops instead.
fn hear_move(session: &mut Session, dialogue: &dyn Dialogue, input: &mut Input) -> Result<bool> {
    loop {
        dialogue.prompt(session)?;
        let line = input.line()?;
        dialogue.heard(line.as_deref())?;
        let accepted = match line.as_deref() {
            None | Some("q" | "quit" | "exit") => return Ok(false),
            Some("") => continue,
            Some("u" | "undo") => session.undo().map(drop).ok_or("there is no answer to undo".to_owned()),
            Some("?" | "h" | "help") => Err(dialogue::HELP.to_owned()),
            Some(word) => outcome(word).and_then(|outcome| session.answer(outcome)),
        };
        match accepted {
            Ok(()) => return Ok(true),
            Err(cause) => dialogue.refuse(session, &cause)?,
        }
    }
}
