//! The rules that decide a subject of any size at sight: with no search, and from no earlier step.

use super::{Ledger, Refutation, Strategy, Subject, Verdict};
use crate::model::stars::{fits_coordinatewise, majorization_violation};
use crate::model::{Budget, Part, mass, words};

/// Why a subject needs no search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// It has more pairs than there are answer words.
    Overfull,
    /// It has at most one pair, or apart from its units it is stars that fit one to a slot of N(k).
    Fits,
    /// N(k) does not majorize its stars.
    NotMajorized,
}

impl Sight {
    /// The first rule that decides a subject, if any does. Requires parts in canonical order.
    pub fn of(subject: &Subject, budget: Budget) -> Option<Sight> {
        match subject {
            _ if subject.mass() > words(budget) => Some(Sight::Overfull),
            Subject::Parts(parts) => {
                let core: Vec<Part> = parts.iter().copied().filter(|&part| part != Part::UNIT).collect();
                if fits_coordinatewise(&core, budget) {
                    Some(Sight::Fits)
                } else {
                    majorization_violation(parts, budget).map(|_| Sight::NotMajorized)
                }
            }
            Subject::Clique(_) | Subject::Graph(_) => (subject.mass() <= 1).then_some(Sight::Fits),
        }
    }

    /// Writes a step on exactly this subject and budget, if a rule decides it.
    pub fn prove(ledger: &Ledger, subject: Subject, budget: Budget) -> Option<Verdict> {
        Some(match (Sight::of(&subject, budget)?, subject.core()) {
            (Sight::Overfull, _) => ledger.refuted(subject, budget, Refutation::Mass),
            (Sight::NotMajorized, _) => ledger.refuted(subject, budget, Refutation::Stars),
            (Sight::Fits, Subject::Parts(core)) => {
                let (by, core) = (one_to_a_slot(&core), Subject::Parts(core));
                let has_units = core != subject;
                let on_core = ledger.solved(core, budget, by);
                if has_units {
                    ledger.solved(subject, budget, Strategy::Within(on_core.step))
                } else {
                    on_core
                }
            }
            (Sight::Fits, _) => ledger.solved(subject, budget, Strategy::Edge),
        })
    }
}

/// The strategy for parts that fit coordinatewise.
pub(crate) fn one_to_a_slot(parts: &[Part]) -> Strategy {
    if mass(parts) <= 1 { Strategy::Edge } else { Strategy::Slots((0..parts.len() as u64).collect()) }
}
