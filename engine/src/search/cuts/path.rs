//! The options that an enumeration has chosen so far, and what they leave to the later parts.

use super::board::Board;
use super::domains::Domains;
use super::symmetry;
use crate::model::{Part, Pick};
use crate::prices::LpPart;

/// One option for each of the first parts.
#[derive(Default)]
pub struct Path {
    /// By their numbers on the board.
    pub options: Vec<u32>,
    /// The same as picks.
    pub picks: Vec<Pick>,
}

impl Path {
    /// The number of parts that have their option.
    pub fn depth(&self) -> usize {
        self.options.len()
    }

    /// Chooses the option of the next part.
    pub fn push(&mut self, board: &Board, option: u32) {
        self.options.push(option);
        self.picks.push(board.picks[option as usize]);
    }

    /// Takes back every choice from this depth on.
    pub fn truncate(&mut self, depth: usize) {
        self.options.truncate(depth);
        self.picks.truncate(depth);
    }

    /// Fills `next` with the later parts' options, less those that symmetry rules out after the last choice.
    /// False if a part has none left.
    pub fn hand_down(&self, board: &Board, parts: &[Part], domains: &Domains, next: &mut Domains) -> bool {
        next.options.clear();
        next.ends.clear();
        for (position, part) in (1..).zip(&parts[self.depth()..]) {
            let (options, before) = (domains.of(position), next.options.len());
            if *part == parts[self.depth() - 1] {
                let follows =
                    |&&option: &&u32| symmetry::may_follow(parts, &self.picks, board.picks[option as usize]);
                next.options.extend(options.iter().filter(follows));
            } else {
                next.options.extend_from_slice(options);
            }
            if next.options.len() == before {
                return false;
            }
            next.ends.push(next.options.len() as u32);
        }
        true
    }

    /// The parts as the LP of this branch sees them: each with its chosen option, or with those left to it.
    pub fn lp_parts(&self, board: &Board, parts: &[Part], domains: &Domains) -> Vec<LpPart> {
        let picks = |options: &[u32]| options.iter().map(|&option| board.picks[option as usize]).collect();
        let options =
            self.options.chunks(1).chain((0..domains.ends.len()).map(|position| domains.of(position)));
        let parts = parts.iter().zip(options);
        parts.map(|(&part, options)| LpPart { part, weight: 1.0, options: Some(picks(options)) }).collect()
    }
}
