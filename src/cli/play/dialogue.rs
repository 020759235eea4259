//! What `play` says, to a person or to a program.

use itertools::Itertools;

use super::input::Input;
use crate::cli::console;
use crate::error::{Error, Result};
use crate::formats::words::{counted, excerpt};
use crate::strategy::{Item, Session, Turn};

/// What can be typed at the prompt.
pub const HELP: &str = "type 0, 1 or 2 for the number of defectives in the pool, `undo` to take back an answer, \
                        or `quit` to stop";
const LINE_WIDTH: usize = 78;

/// The words of one side of a session.
pub trait Dialogue {
    /// Says what to pool.
    fn test(&self, session: &Session) -> Result<()>;
    /// Says why a line was not accepted.
    fn refuse(&self, session: &Session, cause: &str) -> Result<()>;
    /// Names the defective pair.
    fn found(&self, session: &Session, pair: [Item; 2]) -> Result<()>;

    /// Comes before the first test.
    fn greet(&self, _: &Session) -> Result<()> {
        Ok(())
    }

    /// Comes before each line that is read.
    fn prompt(&self, _: &Session) -> Result<()> {
        Ok(())
    }

    /// `None` is the end of the input.
    fn heard(&self, _line: Option<&str>) -> Result<()> {
        Ok(())
    }

    /// Whether the answer that named the pair is taken back.
    fn takes_back(&self, _: &mut Input) -> Result<bool> {
        Ok(false)
    }

    /// Comes last if the pair is not found.
    fn paused(&self, _: &Session) -> Result<()> {
        Ok(())
    }
}

/// Sentences for someone at the bench.
pub struct Person {
    /// Where the item names come from.
    pub origin: Option<String>,
    /// Whether to show the answers, as a terminal would.
    pub echo: bool,
}

impl Dialogue for Person {
    fn greet(&self, session: &Session) -> Result<()> {
        let playbook = session.playbook;
        let (items, pairs) =
            (counted(playbook.population.items(), "item"), counted(playbook.population.mass(), "pair"));
        console::line(format_args!("Verified strategy for {}: {items}, {pairs}.", playbook.title()))?;
        self.origin.iter().try_for_each(|origin| console::line(format_args!("Names are from {origin}.")))?;
        playbook.notes.iter().try_for_each(|note| console::line(format_args!("Note: {note}")))?;
        if playbook.has_separate_wells() {
            let placed =
                |item| format!("{} {}", playbook.well(item).unwrap_or_default(), playbook.names.entry(item));
            let items = (0..playbook.population.items()).map(placed).collect();
            console::line(format_args!("Wells and their items:\n{}", wrapped(items, ",", "  ")))?;
        }
        console::line(sentences(&format!("after each test, {HELP}")))
    }

    fn test(&self, session: &Session) -> Result<()> {
        let (pool, answers) = (session.position.pool(), session.answers());
        let so_far = if answers.is_empty() {
            String::new()
        } else {
            format!("; answers so far: {}", answers.iter().join(","))
        };
        console::line(format_args!(
            "\nTest {} of at most {} ({} pairs left{so_far})\nPool {}:\n{}",
            answers.len() + 1,
            session.playbook.budget,
            session.position.mass(),
            counted(pool.size(), "item"),
            wrapped(session.playbook.names.entries(&pool), ",", "  "),
        ))?;
        let ranges = session.playbook.well_ranges(&pool);
        ranges.map_or(Ok(()), |ranges| console::line(format_args!("Wells:\n{}", wrapped(ranges, ",", "  "))))
    }

    fn prompt(&self, session: &Session) -> Result<()> {
        console::stream(|out| {
            write!(out, "Defectives in the pool [{}]: ", session.possible().iter().join("/"))
        })
    }

    fn heard(&self, line: Option<&str>) -> Result<()> {
        if self.echo || line.is_none() { console::line(excerpt(line.unwrap_or_default())) } else { Ok(()) }
    }

    fn refuse(&self, _: &Session, cause: &str) -> Result<()> {
        console::line(sentences(cause))
    }

    fn found(&self, session: &Session, pair: [Item; 2]) -> Result<()> {
        let ([first, second], answers) =
            (pair.map(|item| session.playbook.names.entry(item)), session.answers());
        let list = if answers.is_empty() {
            String::new()
        } else {
            format!(" (answers: {})", answers.iter().join(","))
        };
        let tests = counted(answers.len(), "test");
        console::line(format_args!(
            "\nFound after {tests}{list}.\nThe defective items are {first} and {second}."
        ))?;
        match pair.map(|item| session.playbook.well(item)) {
            [Some(first), Some(second)] if session.playbook.has_separate_wells() => {
                console::line(format_args!("They are in wells {first} and {second}."))
            }
            _ => Ok(()),
        }
    }

    /// A terminal is asked. A pipe may stay open for ever, so only a line that has already come is read.
    fn takes_back(&self, input: &mut Input) -> Result<bool> {
        if self.echo {
            return Ok(
                input.has_more() && matches!(input.line(), Ok(Some(line)) if line == "u" || line == "undo")
            );
        }
        loop {
            console::stream(|out| {
                write!(out, "Press Enter to finish, or type `undo` if the last answer was wrong: ")
            })?;
            let line = input.line()?;
            self.heard(line.as_deref())?;
            match line.as_deref() {
                Some("u" | "undo") => return Ok(true),
                None | Some("" | "q" | "quit" | "exit") => return Ok(false),
                Some(_) => {}
            }
        }
    }

    fn paused(&self, session: &Session) -> Result<()> {
        match session.answers().iter().join(",").as_str() {
            "" => console::line("Stopped before the first answer."),
            answers => console::line(format_args!(
                "Stopped. To resume, run the same command with --answers {answers}"
            )),
        }
    }
}

/// A message with a capital and a full stop, in lines that fit a terminal.
fn sentences(message: &str) -> String {
    let mut letters = message.chars();
    let text = format!("{}{}.", letters.next().unwrap_or(' ').to_uppercase(), letters.as_str());
    wrapped(text.split(' ').map(str::to_owned).collect(), "", "")
}

fn wrapped(entries: Vec<String>, separator: &str, indent: &str) -> String {
    let (mut text, mut column) = (indent.to_owned(), indent.len());
    for (index, entry) in entries.iter().enumerate() {
        let width = entry.chars().count() + separator.len() + 1;
        if index > 0 && column + width > LINE_WIDTH {
            text.extend([separator, "\n", indent]);
            column = indent.len();
        } else if index > 0 {
            text.extend([separator, " "]);
        }
        text += entry;
        column += width;
    }
    text
}

/// One JSON object a line: one at the start, and one in reply to each line that is not blank.
pub struct Robot;

impl Dialogue for Robot {
    fn test(&self, session: &Session) -> Result<()> {
        print(Turn::test(session))
    }

    fn refuse(&self, session: &Session, cause: &str) -> Result<()> {
        print(Turn::refused(session, cause))
    }

    fn found(&self, session: &Session, pair: [Item; 2]) -> Result<()> {
        print(Turn::found(session, pair))
    }
}

/// Goes by way of a value, which sorts its keys as a report does.
fn print(turn: Turn) -> Result<()> {
    console::line(serde_json::to_value(turn).map_err(Error::failure)?)
}
