//! What the two kinds of tree share: the line of each step, and the checks of children and leaves.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::stars::{majorization_violation, slot_widths};
use qgt_engine::model::{Budget, Outcome, Part, State};
use qgt_engine::proof::{Certificate, Conclusion, Ledger, Step, StepId, Strategy, Subject};
use qgt_verifier::Report;

use super::unproved;
use crate::console::{counted, excerpt};
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::text::Text;
use crate::notation::Problem;
use crate::tested::Tested;

/// Gives a `yes` step for a leaf, or the error that ends the translation.
pub type Mender<'a> = dyn FnMut(&Leaf) -> Result<StepId> + 'a;

/// A leaf of an indented tree whose stars were not placed in slots.
pub struct Leaf {
    pub line: usize,
    pub label: &'static str,
    pub state: State,
    pub budget: Budget,
}

/// Why a leaf is no proof as it stands.
pub(super) fn refuse_leaf(text: &Text, leaf: &Leaf) -> Error {
    let Leaf { line, label, state, budget } = leaf;
    let shown = excerpt(&state.to_string());
    let cause = if let Some(violation) = majorization_violation(state.parts(), *budget) {
        let (stars, edges, room) = (counted(violation.stars, "star"), violation.edges, violation.capacity);
        format!("is false: {edges} pairs lie in its widest {stars}, and N({budget}) has room for {room}")
    } else if let Some(part) = state.parts().iter().find(|part| !part.is_star()) {
        format!("holds {part}, which is not a star; `qgt import` can repair the tree if the leaf is solvable")
    } else {
        format!(
            "was not placed in the slots of N({budget}), and majorization is not a proof; \
             `qgt import` can repair the tree if the leaf is solvable"
        )
    };
    unproved(text, *line, format!("the {label} leaf {shown} {cause}"))
}

#[derive(Default)]
pub struct Translation {
    /// One for each tree of the file.
    pub roots: Vec<StepId>,
    lines: HashMap<StepId, usize>,
}

impl Translation {
    pub(super) fn push(
        &mut self,
        ledger: &Ledger,
        line: usize,
        claim: (Subject, Budget),
        by: Strategy,
    ) -> StepId {
        let id = ledger.push(Step::Solvable { subject: claim.0, budget: claim.1, by });
        self.lines.insert(id, line);
        id
    }

    /// Has the verifier check every step, so that a line which no root needs is checked too. A rejection names
    /// the tree's own line. Requires a ledger that holds this translation alone.
    pub(super) fn verify(&self, text: &Text, ledger: &Ledger, control: &Control) -> Result<Report> {
        let steps = ledger.since(0).map(|(_, step)| step.clone()).collect();
        let conclusions = self.roots.iter().copied().map(Conclusion::Claim).collect();
        let whole = Certificate { steps, conclusions, ..Certificate::default() };
        let bytes = certificate::to_bytes(&whole, None).map_err(Error::failure)?;
        qgt_verifier::verify(&bytes[..], &|| control.check().is_err()).map_err(|rejection| {
            let line = rejection.step.and_then(|step| self.lines.get(&StepId(step.checked_sub(1)?)));
            match (control.check(), line) {
                (Err(stop), _) if rejection.is_stopped() => stop.into(),
                (_, Some(&line)) => unproved(text, line, &rejection.reason),
                (_, None) => Error::NotVerified(format!("{}: {}", text.name, rejection.reason)),
            }
        })
    }
}

/// A printed child must be the one that the test leaves.
pub fn check_child(
    tested: &Tested,
    outcome: Outcome,
    printed: &Problem,
    parent_line: usize,
) -> Result<(), String> {
    let child = tested.child(outcome);
    if child == *printed || child.mass() == 0 && printed.mass() == 0 {
        return Ok(());
    }
    let (child, printed) = (excerpt(&child.to_string()), excerpt(&printed.to_string()));
    Err(format!("outcome {} of the test on line {parent_line} leaves {child}, not {printed}", outcome as u8))
}

/// A slot of N(k) for each star: widest star first, into the tightest slot that has room. Without `share`, a
/// slot takes one star. Either way, stars that fit coordinatewise are placed.
pub fn place(parts: &[Part], budget: Budget, share: bool) -> Option<Vec<u64>> {
    let mut room: BTreeSet<(u128, u64)> = slot_widths(budget).zip(0..parts.len() as u64).collect();
    let mut slots = vec![0; parts.len()];
    for (index, part) in parts.iter().enumerate().sorted_by_key(|(_, part)| Reverse(part.n)) {
        let width = part.is_star().then_some(u128::from(part.n))?;
        let (left, slot) = *room.range((width, 0)..).next()?;
        room.remove(&(left, slot));
        if share {
            room.insert((left - width, slot));
        }
        slots[index] = slot;
    }
    Some(slots)
}
