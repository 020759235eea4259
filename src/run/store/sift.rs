//! Telling the stored steps that still stand from those that rest on a given which nothing proves.

use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Ledger, Refutation, Step, StepId, Subject};
use rustc_hash::FxHashMap;

use crate::formats::certificate::Claim;

/// The steps that a sifting has left out.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Lost {
    /// The givens that nothing proves.
    pub givens: Vec<Claim>,
    /// How many other steps rest on them.
    pub steps: usize,
}

/// Adds to `kept` each step of `stored` that stands if just the proved givens do, unless it is there already.
///
/// A step falls with any that it cites. A refutation by prices or by cuts also falls with an earlier limit of a
/// lower level that fits in one of its parts, since it may rely on that without citing it. A price function never
/// falls: without a limit it is only weaker. Whatever is kept still has to pass the verifier.
pub fn sift(stored: &Ledger, is_proved: impl Fn(&Claim) -> bool, kept: &Ledger) -> Lost {
    let mut held: FxHashMap<&Step, StepId> = kept.since(0).map(|(id, step)| (step, id)).collect();
    let (mut lost, mut limits) = (Lost::default(), Limits::default());
    let mut places: Vec<Option<StepId>> = Vec::with_capacity(stored.len());
    for (_, step) in stored.since(0) {
        let open_given = step.is_given().then(|| Claim::of(step)).flatten().filter(|given| !is_proved(given));
        let mut moved = step.clone();
        let stands = open_given.is_none()
            && !limits.may_be_missed_by(step)
            && moved
                .citations_mut()
                .into_iter()
                .all(|id| places[id.index()].inspect(|&new| *id = new).is_some());
        limits.note(step, stands);
        places.push(stands.then(|| held.get(&moved).copied().unwrap_or_else(|| kept.push(moved))));
        match (places[places.len() - 1], open_given) {
            (Some(id), _) => _ = held.insert(kept.get(id), id),
            (None, Some(given)) => lost.givens.push(given),
            (None, None) => lost.steps += 1,
        }
    }
    lost
}

/// The refuted single parts so far, each with its level. Neither list has one that another in it implies.
#[derive(Default)]
struct Limits {
    standing: Vec<(Budget, Part)>,
    /// Those that have fallen, and that no standing one makes up for.
    fallen: Vec<(Budget, Part)>,
}

impl Limits {
    fn note(&mut self, step: &Step, stands: bool) {
        let Step::Unsolvable { budget, subject, by } = step else { return };
        // A certificate takes no `contains` step for a limit.
        let Some(part) = subject.single_part().filter(|_| !matches!(by, Refutation::Contains(_))) else {
            return;
        };
        let implies = |&(level, limit): &(Budget, Part)| level == *budget && limit.fits_in(part);
        let is_not_implied = |&(level, limit): &(Budget, Part)| level != *budget || !part.fits_in(limit);
        if self.standing.iter().any(implies) || !stands && self.fallen.iter().any(implies) {
            return;
        }
        self.fallen.retain(is_not_implied);
        if stands {
            self.standing.retain(is_not_implied);
        }
        if stands { &mut self.standing } else { &mut self.fallen }.push((*budget, part));
    }

    fn may_be_missed_by(&self, step: &Step) -> bool {
        let Step::Unsolvable { budget, subject: Subject::Parts(parts), by } = step else { return false };
        let is_in_reach = |&(level, limit): &(Budget, Part)| {
            level < *budget && parts.iter().any(|&part| limit.fits_in(part))
        };
        matches!(by, Refutation::Cuts(_) | Refutation::Price(_)) && self.fallen.iter().any(is_in_reach)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use qgt_engine::control::Control;
    use qgt_engine::search::{Engine, Settings};

    use super::super::false_step;
    use super::*;

    /// The steps of a real search, with a seeded share of its limits turned into givens that nothing proves.
    #[test]
    fn what_is_kept_passes_the_verifier_and_the_rest_comes_back_with_its_givens() {
        let mut engine =
            Engine::new(Arc::default(), Arc::default(), Settings { threads: 1, ..Settings::default() });
        engine.frontier(6, 1..=u32::MAX);
        let (mut rng, mut fallen) = (fastrand::Rng::with_seed(23), 0);
        for one_in in [3, 10, 10, 30, 30, 30] {
            let (stored, kept) = (Ledger::default(), Ledger::default());
            for (_, step) in engine.ledger().since(0) {
                let limit =
                    Claim::of(step).filter(|claim| !claim.solvable && claim.subject.single_part().is_some());
                stored.push(
                    limit.filter(|_| rng.u32(..one_in) == 0).map_or(step.clone(), |claim| claim.given()),
                );
            }
            let lost = sift(&stored, |_| false, &kept);
            fallen += lost.steps;
            assert!(kept.len() > stored.len() / 4, "{lost:?}");
            assert!(kept.since(0).all(|(_, step)| !step.is_given()));
            assert_eq!(false_step(&kept, kept.len(), &Control::default()).unwrap(), None);

            let whole = Ledger::default();
            assert_eq!([&kept, &whole].map(|into| sift(&stored, |_| true, into).steps), [0, 0]);
            assert_eq!(kept.len(), whole.len());
        }
        assert!(fallen > 100, "{fallen}");
    }
}
