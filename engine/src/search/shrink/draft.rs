//! The smaller proof while it is being chosen: which steps of the ledger it needs, and their new hints.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{cut_state, hints_of, refuted_state};
use crate::model::Budget;
use crate::proof::{Certificate, Conclusion, Ledger, Refutation, Step, StepId, Subject};
use crate::tuning;

/// The first steps of `ledger` are those of the old certificate.
pub struct Draft {
    ledger: Arc<Ledger>,
    /// What the old certificate concludes, offers to other files or takes as given.
    roots: Vec<StepId>,
    needed: FxHashSet<StepId>,
    /// The needed `cuts` steps that may yet get new hints, so that what they cite is not needed yet.
    waiting: Vec<StepId>,
    /// No step of this budget or above waits.
    rewritten_from: Budget,
    replaced: FxHashMap<StepId, Refutation>,
}

impl Draft {
    /// Needs the roots, and every limit of the ledger.
    pub fn new(ledger: Arc<Ledger>, old: &Certificate) -> Draft {
        let is_offered = |step: &Step| {
            step.subject().is_some_and(|subject| {
                matches!(subject, Subject::Clique(_)) || subject.single_part().is_some()
            })
        };
        let lasting =
            ledger.since(0).take(old.steps.len()).filter(|(_, step)| is_offered(step) || step.is_given());
        let concluded = old.conclusions.iter().flat_map(Conclusion::citations);
        let roots = lasting.map(|(id, _)| id).chain(concluded).collect_vec();
        let is_limit = |step: &Step| matches!(step, Step::Unsolvable { .. }) && is_offered(step);
        let limits = ledger.since(0).filter(|(_, step)| is_limit(step)).map(|(id, _)| id);
        let wanted = limits.chain(roots.iter().copied()).collect();
        let mut draft = Draft {
            ledger,
            roots,
            needed: FxHashSet::default(),
            waiting: Vec::new(),
            rewritten_from: Budget::MAX,
            replaced: FxHashMap::default(),
        };
        draft.need(wanted);
        draft
    }

    /// The steps that are needed so far, in order.
    pub fn needed(&self) -> impl Iterator<Item = StepId> {
        self.needed.iter().copied().sorted()
    }

    /// The needed `cuts` steps of this budget that are to get new hints. Each must be replaced or kept.
    pub fn take_needed(&mut self, budget: Budget, is_reproved: impl Fn(&Step) -> bool) -> Vec<StepId> {
        let ledger = self.ledger.clone();
        self.rewritten_from = budget;
        let taken = self.waiting.extract_if(.., |&mut id| ledger.get(id).level() == budget).sorted();
        let (reproved, others): (Vec<_>, Vec<_>) = taken.partition(|&id| is_reproved(ledger.get(id)));
        others.into_iter().for_each(|id| self.keep_as_it_is(id));
        reproved
    }

    /// Lets a step that was taken keep its hints.
    pub fn keep_as_it_is(&mut self, id: StepId) {
        self.need(self.step(id).citations());
    }

    /// Gives a step that was taken a new proof.
    pub fn replace(&mut self, id: StepId, by: Refutation) {
        self.replaced.insert(id, by);
        self.keep_as_it_is(id);
    }

    /// By step, about how many bytes the proof grows if it comes to need that step.
    pub fn costs(&self) -> Vec<f32> {
        let mut costs: Vec<f32> = Vec::new();
        for (id, step) in self.ledger.since(0) {
            let below =
                hints_of(step).iter().filter_map(refuted_state).map(|cited| costs[cited.index()]).sum();
            let cost = tuning::bytes_of_step(hints_of(step).len(), below);
            costs.push(if self.needed.contains(&id) { tuning::BYTES_OF_HINT } else { cost });
        }
        costs
    }

    /// The certificate, in an order that compresses well: like subjects side by side, and hints by number.
    pub fn finish(self, old: &Certificate) -> Certificate {
        let place = |id: StepId| {
            let step = self.ledger.get(id);
            let parts = step.subject().map(|_| self.ledger.parts_of(id));
            (step.level(), parts, id)
        };
        let (sorted, mut numbers) = (Ledger::default(), FxHashMap::default());
        let mut pending = self.needed().sorted_by_key(|&id| place(id)).rev().collect_vec();
        while let Some(&id) = pending.last() {
            let mut step = self.step(id);
            let before = pending.len();
            pending.extend(step.citations().into_iter().filter(|cited| !numbers.contains_key(cited)));
            if pending.len() == before {
                pending.pop();
                step.citations_mut().into_iter().for_each(|cited| *cited = numbers[cited]);
                if self.replaced.contains_key(&id) {
                    sort_hints(&mut step);
                }
                numbers.entry(id).or_insert_with(|| sorted.push(step));
            }
        }
        let mut conclusions = old.conclusions.clone();
        conclusions.iter_mut().flat_map(Conclusion::citations_mut).for_each(|id| *id = numbers[id]);
        let roots = self.roots.iter().map(|id| numbers[id]).collect();
        Certificate { names: old.names.clone(), ..sorted.certificate_keeping(conclusions, roots) }
    }

    fn step(&self, id: StepId) -> Step {
        match (self.ledger.get(id), self.replaced.get(&id)) {
            (Step::Unsolvable { budget, subject, .. }, Some(by)) => {
                Step::Unsolvable { budget: *budget, subject: subject.clone(), by: by.clone() }
            }
            (step, _) => step.clone(),
        }
    }

    fn need(&mut self, mut wanted: Vec<StepId>) {
        while let Some(id) = wanted.pop() {
            if !self.needed.insert(id) {
                continue;
            }
            let step = self.ledger.get(id);
            if step.level() < self.rewritten_from && cut_state(step).is_some() {
                self.waiting.push(id);
            } else {
                wanted.extend(step.citations());
            }
        }
    }
}

/// The first hint stays first: it drops the most options.
fn sort_hints(step: &mut Step) {
    if let Step::Unsolvable { by: Refutation::Cuts(hints), .. } = step
        && let [_, later @ ..] = &mut hints[..]
    {
        later.sort_unstable();
    }
}
