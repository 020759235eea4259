//! `lemmas.cert.zst`: how `split` hands its ledger on, and how a job takes it as given.

use std::collections::BTreeSet;
use std::path::Path;

use itertools::Itertools;
use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Certificate, Conclusion, Ledger, Step, StepId, Strategy, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::certify::Claim;
use crate::error::Result;
use crate::formats::{certificate, text};
use crate::run::{Run, is_usable};
use crate::statements::{is_tabulated, unreadable};

/// The engine restores at most this many price functions of each level, the latest.
const MOST_FUNCTIONS: usize = 2048;

/// What `split` hands on of its ledger.
pub(super) struct Wanted<'a> {
    /// The steps that settled what the jobs leave out.
    pub used: &'a BTreeSet<StepId>,
    /// The highest budget of a question in a job. Every given has to be discharged in the end, so none above
    /// this is kept unless it is used.
    pub highest: Budget,
    /// If the jobs take the lemmas as given, the lowest budget of a child in the plan. They then read only
    /// bounds and price functions, and a merge needs also the refutations that may have closed a cut.
    pub lowest: Option<Budget>,
}

/// The wanted steps, with all that they rest on. It concludes the bounds on cliques and single parts.
pub(super) fn hand_on(ledger: &Ledger, Wanted { used, highest, lowest }: Wanted) -> Certificate {
    // A certificate needs a conclusion.
    let trivial = ledger.push(Step::Solvable { budget: 0, subject: Subject::Clique(2), by: Strategy::Edge });
    let (givens, proved): (Vec<_>, Vec<_>) = ledger.since(0).partition(|(_, step)| step.is_given());
    let mut kept = sharpest(givens.into_iter().filter(|(_, step)| step.level() <= highest));
    kept.extend(used.iter().chain([&trivial]));
    let mut functions: FxHashMap<Budget, usize> = FxHashMap::default();
    for (id, step) in proved.into_iter().rev() {
        let is_wanted = lowest.is_none_or(|lowest| match step {
            Step::Solvable { subject, .. } => is_tabulated(subject),
            Step::Unsolvable { budget, subject, .. } => is_tabulated(subject) || *budget >= lowest,
            Step::Price { level, .. } => {
                let later = functions.entry(*level).or_default();
                *later += 1;
                *later <= MOST_FUNCTIONS
            }
        });
        kept.extend(is_wanted.then_some(id));
    }
    let mut whole = ledger.certificate(kept.into_iter().map(Conclusion::Claim).collect());
    let bounds =
        whole.steps.iter().positions(|step| !step.is_given() && step.subject().is_some_and(is_tabulated));
    whole.conclusions = bounds.map(|index| Conclusion::Claim(StepId(index as u32))).collect();
    whole
}

/// Leaves out each step on a single part or a clique that another of the same budget and kind implies.
fn sharpest<'a>(steps: impl Iterator<Item = (StepId, &'a Step)>) -> Vec<StepId> {
    let (mut kept, mut sized) = (Vec::new(), Vec::new());
    for (id, step) in steps {
        let size = match step.subject() {
            Some(&Subject::Clique(items)) => Some((true, Part { n: items, m: items })),
            subject => subject.and_then(Subject::single_part).map(|part| (false, part)),
        };
        match size {
            Some((is_clique, part)) => {
                // With the sizes of strategies negated, the sharpest steps of both kinds are minimal.
                let sign = if matches!(step, Step::Solvable { .. }) { -1 } else { 1 };
                let size = (sign * i64::from(part.n), sign * i64::from(part.m));
                sized.push(((step.level(), sign, is_clique), size, id));
            }
            None => kept.push(id),
        }
    }
    sized.sort_unstable();
    for group in sized.chunk_by(|a, b| a.0 == b.0) {
        // By rising n, a size is minimal exactly if its m is below all before it.
        let mut least = i64::MAX;
        for &(_, (_, m), id) in group {
            if m < least {
                least = m;
                kept.push(id);
            }
        }
    }
    kept
}

/// Parses a certificate, and verifies nothing.
pub(super) fn read(path: &Path) -> Result<Certificate> {
    certificate::read(&text::read_bytes(path)?).map_err(|cause| unreadable(path, &cause))
}

/// Pushes as givens the statements that a file offers or takes as given, and copies its price functions.
///
/// Nothing is verified. A price function needs no trust, since a certificate that cites one holds its recipe.
/// Steps that the ledger has already, as it may from a store, are not pushed again.
pub fn assume(path: &Path, run: &mut Run) -> Result<()> {
    let ledger = run.engine.ledger();
    let Certificate { steps, conclusions, .. } = read(path)?;
    let is_assumed = |step: &Step| step.is_given() || step.subject().is_none();
    let mut held: FxHashMap<&Step, StepId> =
        ledger.since(0).filter(|(_, step)| is_assumed(step)).map(|(id, step)| (step, id)).collect();
    let mut push = |step: Step| {
        let id = held.get(&step).copied().unwrap_or_else(|| ledger.push(step));
        held.insert(ledger.get(id), id);
        id
    };
    let claimed = claimed(&conclusions);
    // Where each price function has gone.
    let mut functions: Vec<Option<StepId>> = Vec::with_capacity(steps.len());
    for (index, mut step) in steps.into_iter().enumerate() {
        if let Some(claim) = Claim::of(&step) {
            if step.is_given() || is_tabulated(&claim.subject) || claimed.contains(&index) {
                push(claim.given());
            }
            functions.push(None);
            continue;
        }
        let renumbered = step
            .citations_mut()
            .into_iter()
            .all(|id| functions[id.index()].inspect(|&function| *id = function).is_some());
        if !renumbered || !is_usable(&step, ledger) {
            return Err(unreadable(path, &format!("step {} is no price function", index + 1)));
        }
        functions.push(Some(push(step)));
    }
    run.lemmas.steps += functions.len();
    run.lemmas.files += 1;
    Ok(())
}

/// Copies a verified certificate's steps, with a given in place of each that it offers. Unlike `assume`, this
/// keeps what it has proved about other states.
pub(super) fn cite(mut certificate: Certificate, ledger: &Ledger) {
    let claimed = claimed(&certificate.conclusions);
    for (index, step) in certificate.steps.iter_mut().enumerate() {
        if let Some(claim) =
            Claim::of(step).filter(|claim| is_tabulated(&claim.subject) || claimed.contains(&index))
        {
            *step = claim.given();
        }
    }
    ledger.import(&certificate);
}

/// The indices of the steps that a `claim` record cites.
fn claimed(conclusions: &[Conclusion]) -> FxHashSet<usize> {
    let claimed = conclusions.iter().filter_map(|conclusion| match conclusion {
        Conclusion::Claim(id) => Some(id.index()),
        _ => None,
    });
    claimed.collect()
}
