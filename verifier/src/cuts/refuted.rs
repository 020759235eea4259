//! The `n` hints of a step, matched against the children of a growing cut.

use super::shortlist::{PAGE, Page, has_room};
use crate::model::{CHILD_OF_PIECE, Run, injects, parts, sorted};
use crate::rejection::{Checked, Stop};
use crate::sizes::Memory;
use crate::{Part, Subject};

/// The refuted states that a step cites, and the children of the cut that is being built.
pub struct Refuted {
    states: Vec<Vec<Run>>,
    /// The index of `states`, in order.
    pages: Vec<Page>,
    /// The pieces of each option chosen.
    path: Vec<[Part; 4]>,
    /// Scratch space for one child.
    child: Vec<Run>,
}

impl Refuted {
    /// Starts with an empty cut.
    pub fn new(subjects: &[&Subject], memory: &mut Memory) -> Checked<Self> {
        let mut states = Vec::new();
        for subject in subjects {
            let Subject::State(runs) = subject else { continue };
            memory.charge(runs.len() + 8, size_of::<Run>())?;
            states.push(sorted(runs));
        }
        let pages = states.chunks(PAGE).map(Page::new).collect();
        Ok(Self { states, pages, path: Vec::new(), child: Vec::new() })
    }

    /// Adds the pieces of one more option. Returns whether a hint now refutes a child.
    pub fn push(&mut self, pieces: [Part; 4], stop: Stop) -> Checked<bool> {
        self.path.push(pieces);
        for j in [1, 0, 2] {
            // The walk has come here because no hint refuted the children before they grew.
            let grows = pieces.iter().zip(CHILD_OF_PIECE).any(|(piece, child)| child == j && piece.m > 0);
            if grows && self.refutes_child(j, stop)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes back the last option.
    pub fn pop(&mut self) {
        self.path.pop();
    }

    /// Whether a hint is inside child j.
    fn refutes_child(&mut self, j: usize, stop: Stop) -> Checked<bool> {
        self.child.clear();
        for pieces in &self.path {
            for (&piece, child) in pieces.iter().zip(CHILD_OF_PIECE) {
                if child == j && piece.m > 0 {
                    self.child.push((piece, 1));
                }
            }
        }
        for (page, states) in self.pages.iter().zip(self.states.chunks(PAGE)) {
            for at in page.shortlist(&self.child) {
                stop.poll()?;
                if !has_room(&self.child, &states[at]) {
                    continue;
                }
                // Most children never come this far, and are never sorted.
                self.child.sort_unstable_by(|x, y| y.cmp(x));
                if fits_in_order(&states[at], &self.child) || injects(&states[at], &self.child) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// A quick way to succeed where [`injects`] would: each part fits in a later piece than the part before it,
/// so the pieces are distinct.
fn fits_in_order(hint: &[Run], child: &[Run]) -> bool {
    let mut pieces = child.iter();
    parts(hint).all(|part| pieces.any(|&(piece, _)| part.fits_in(piece)))
}
