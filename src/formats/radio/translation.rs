//! What the two kinds of tree share: the line of each step, and the checks of children and leaves.

use std::collections::HashMap;

use itertools::Itertools;
use qgt_encodings::packing::{Occupancy, best_fit};
use qgt_engine::model::stars::{majorization_violation, slot_widths};
use qgt_engine::model::{Budget, Outcome, Part, State};
use qgt_engine::proof::{Ledger, Step, StepId, Subject};

use super::unproved;
use crate::error::{Error, Result};
use crate::formats::tested::Tested;
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};

/// Gives a `yes` step for a leaf, or the error that ends the translation.
pub type LeafProver<'a> = dyn FnMut(&Leaf) -> Result<StepId> + 'a;

/// A leaf of an indented tree whose stars were not placed in slots.
pub struct Leaf {
    /// Its number in the file.
    pub line: usize,
    /// The word by which the file says that it is solved.
    pub label: &'static str,
    /// The pairs that are left.
    pub state: State,
    /// The tests that are left.
    pub budget: Budget,
}

impl Leaf {
    /// Why the leaf is no proof as it stands.
    pub fn refusal(&self, text: &Text) -> Error {
        let Leaf { line, label, state, budget } = self;
        let shown = excerpt(&state.to_string());
        let cause = if let Some(violation) = majorization_violation(state.parts(), *budget) {
            let (stars, edges, room) =
                (counted(violation.stars, "star"), violation.edges, violation.capacity);
            format!("is false: {edges} pairs lie in its widest {stars}, and N({budget}) has room for {room}")
        } else if let Some(part) = state.parts().iter().find(|part| !part.is_star()) {
            format!(
                "holds {part}, which is not a star; `qgt import` can repair the tree if the leaf is solvable"
            )
        } else {
            format!(
                "was not placed in the slots of N({budget}), and majorization is not a proof; \
             `qgt import` can repair the tree if the leaf is solvable"
            )
        };
        unproved(text, *line, format!("the {label} leaf {shown} {cause}"))
    }
}

/// The steps that a tree file became.
#[derive(Default)]
pub struct Translation {
    /// One for each tree of the file.
    pub roots: Vec<StepId>,
    lines: HashMap<StepId, usize>,
}

impl Translation {
    /// Adds a `yes` step to the ledger, and remembers its line.
    pub(super) fn push(&mut self, ledger: &Ledger, line: usize, step: Step) -> StepId {
        let id = ledger.push(step);
        self.lines.insert(id, line);
        id
    }

    /// The line of the file that a step came from.
    pub fn line_of(&self, step: StepId) -> Option<usize> {
        self.lines.get(&step).copied()
    }
}

/// A printed child must be the one that the test leaves.
pub fn check_child(
    tested: &Tested,
    outcome: Outcome,
    printed: &Subject,
    parent_line: usize,
) -> Result<(), String> {
    let child = tested.child(outcome);
    if child == *printed || child.mass() == 0 && printed.mass() == 0 {
        return Ok(());
    }
    let (child, printed) = (excerpt(&child.to_string()), excerpt(&printed.to_string()));
    Err(format!("outcome {} of the test on line {parent_line} leaves {child}, not {printed}", outcome as u8))
}

/// A slot of N(k) for each part, if all are stars and best fit places them.
pub fn place(parts: &[Part], budget: Budget, occupancy: Occupancy) -> Option<Vec<u64>> {
    let widths: Vec<u32> =
        parts.iter().map(|part| part.is_star().then_some(part.n)).collect::<Option<_>>()?;
    let slots = slot_widths(budget).take(parts.len()).map(|width| u64::try_from(width).unwrap_or(u64::MAX));
    let placed = best_fit(&widths, &slots.collect_vec(), occupancy)?;
    Some(placed.into_iter().map(|slot| slot as u64).collect())
}
