//! Leading through the tests, with answers that are typed or that come by themselves.

use qgt_engine::control::Stop;

use super::dialogue::Dialogue;
use super::input::Input;
use super::person;
use crate::error::{Error, Exit, Result};
use crate::strategy::screen::{Next, Screening, Test};

/// Reads the answers. One that is impossible may be a slip, so the question is asked again.
pub fn converse(screening: &mut Screening, dialogue: &dyn Dialogue, mut input: Input) -> Result<Exit> {
    dialogue.greet(screening)?;
    let mut can_take_back = screening.log().is_some() && !screening.answers().is_empty();
    loop {
        if let Some(exit) = announce(screening, dialogue)? {
            if !(can_take_back && dialogue.takes_back(&mut input)? && screening.undo()?.is_ok()) {
                return Ok(exit);
            }
        } else if hear_move(screening, dialogue, &mut input)? {
            can_take_back = true;
        } else {
            dialogue.paused(screening)?;
            // Ctrl-C is `quit`, but the time limit is no wish of the user's, and has to be named.
            return match input.supervisor.stop_requested() {
                Some(stop @ Stop::TimeLimit) => Err(stop.into()),
                _ => Ok(Exit::Unknown),
            };
        }
    }
}

/// Has `answer` make each test. A failure or an impossible count stops the search, and is not taken as an answer.
pub fn automate(
    screening: &mut Screening,
    dialogue: &dyn Dialogue,
    answer: impl Fn(&Screening, &Test) -> Result<u64>,
) -> Result<Exit> {
    dialogue.greet(screening)?;
    loop {
        let exit = announce(screening, dialogue)?;
        let Some(test) = screening.search().test() else { return Ok(exit.unwrap_or(Exit::Failure)) };
        let answered = answer(screening, test);
        // The prompt comes afterwards, so that it does not run into what a program prints on standard error.
        let count = answered.or_else(|error| stopped(screening, dialogue, error))?;
        dialogue.prompt(test)?;
        dialogue.heard(Some(&count.to_string()))?;
        if let Err(refusal) = screening.answer(count)? {
            dialogue.inconsistent(screening, &refusal.cause)?;
            return dialogue.paused(screening).map(|()| Exit::Failure);
        }
    }
}

/// Says how to resume, and passes the error on.
fn stopped<T>(screening: &Screening, dialogue: &dyn Dialogue, error: Error) -> Result<T> {
    if !matches!(error, Error::Stopped(_)) {
        dialogue.failed(screening, &error.to_string())?;
    }
    dialogue.paused(screening).and(Err(error))
}

/// Shows the next test, or else the end of the search, and then returns how to exit.
fn announce(screening: &Screening, dialogue: &dyn Dialogue) -> Result<Option<Exit>> {
    match screening.search().next() {
        Next::Test(test) => dialogue.test(screening, test).map(|()| None),
        Next::Found(found) => dialogue.found(screening, found).map(|()| Some(Exit::Success)),
        Next::Inconsistent(reason) => dialogue.inconsistent(screening, reason).map(|()| Some(Exit::Failure)),
    }
}

/// Asks until an answer is given or taken back. Returns false if the user stops instead.
fn hear_move(screening: &mut Screening, dialogue: &dyn Dialogue, input: &mut Input) -> Result<bool> {
    loop {
        screening.search().test().iter().try_for_each(|test| dialogue.prompt(test))?;
        let line = input.line()?;
        dialogue.heard(line.as_deref())?;
        let accepted = match line.as_deref() {
            None | Some("q" | "quit" | "exit") => return Ok(false),
            Some("") => continue,
            Some("u" | "undo") => screening.undo()?,
            Some("?" | "h" | "help") => Err(person::help(screening.protocol.rules).into()),
            Some(word) => match screening.search().read(word) {
                Ok(count) => screening.answer(count)?,
                Err(refusal) => Err(refusal),
            },
        };
        match accepted {
            Ok(()) => return Ok(true),
            Err(refusal) => dialogue.refuse(screening, &refusal)?,
        }
    }
}
