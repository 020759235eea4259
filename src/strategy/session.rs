//! One run of a certified strategy.

use qgt_engine::model::Outcome;

use super::{Playbook, Position};
use crate::formats::words::{counted, excerpt};

/// The answers so far, and where they lead.
#[derive(Clone)]
pub struct Session<'a> {
    playbook: &'a Playbook,
    /// The position after the answers so far.
    pub position: Position,
    answers: Vec<u8>,
}

/// Reads the result of a test.
pub fn outcome(text: &str) -> Result<Outcome, String> {
    match text {
        "0" => Ok(Outcome::Zero),
        "1" => Ok(Outcome::One),
        "2" => Ok(Outcome::Two),
        _ => {
            Err(format!("`{}` is not an answer: a pool holds 0, 1 or 2 of the two defectives", excerpt(text)))
        }
    }
}

impl<'a> Session<'a> {
    /// Starts before the playbook's first test.
    pub fn new(playbook: &'a Playbook) -> Session<'a> {
        Session::at(playbook, playbook.start())
    }

    /// Starts from a position that follows the playbook's steps.
    pub fn at(playbook: &'a Playbook, position: Position) -> Session<'a> {
        Session { playbook, position, answers: Vec::new() }
    }

    /// The answers so far, in order.
    pub fn answers(&self) -> Vec<u8> {
        self.answers.clone()
    }

    /// Refuses, with an explanation, an answer that no candidate pair gives.
    pub fn answer(&mut self, outcome: Outcome) -> Result<(), String> {
        if self.position.mass() <= 1 {
            return Err(format!("the search is over after {}", counted(self.answers().len(), "test")));
        } else if self.position.masses()[outcome as usize] == 0 {
            return Err(self.why_not(outcome));
        }
        self.position = self.position.after(self.playbook.steps(), outcome);
        self.answers.push(outcome as u8);
        Ok(())
    }

    /// Requires that no candidate pair gives this outcome.
    pub fn why_not(&self, outcome: Outcome) -> String {
        let pairs = self.position.mass();
        match outcome {
            Outcome::Two if self.position.pool().size() == 1 => "the pool is a single item".to_owned(),
            Outcome::Two => {
                format!("none of the {pairs} pairs that are still possible lies wholly in the pool")
            }
            Outcome::One => {
                format!("each of the {pairs} pairs that are still possible is wholly in or out of the pool")
            }
            Outcome::Zero => {
                format!("each of the {pairs} pairs that are still possible has an item in the pool")
            }
        }
    }
}
