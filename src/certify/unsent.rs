//! Finding the steps and limits of a ledger that some claims need and the verifier has not seen.
//!
//! `Ledger::certificate` makes the same choice for a whole file, in a time that grows with the ledger. Here the
//! time grows only with what is new.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qgt_engine::model::{Budget, Part};
use qgt_engine::proof::{Ledger, Recipe, Refutation, Step, StepId, Subject};
use rustc_hash::{FxHashMap, FxHashSet};

/// A ledger, and what the verifier has accepted of it.
pub struct Source {
    pub ledger: Arc<Ledger>,
    /// The verifier's number for each step that it has accepted.
    pub numbers: FxHashMap<StepId, StepId>,
    /// The refutations that an accepted `limits` record cites.
    pub barred: FxHashSet<StepId>,
    /// For each level, the minimal refuted parts among the first `read` steps.
    refuted_parts: BTreeMap<Budget, Vec<(Part, StepId)>>,
    read: usize,
}

/// What has to be sent before some claims.
pub struct Plan {
    /// The givens that they or the limits rest on.
    pub givens: Vec<StepId>,
    /// For each level, the refutations of the parts to bar.
    pub limits: BTreeMap<Budget, Vec<StepId>>,
}

impl Source {
    /// The verifier has seen nothing of this ledger.
    pub fn new(ledger: Arc<Ledger>) -> Source {
        let (numbers, barred, refuted_parts) = Default::default();
        Source { ledger, numbers, barred, refuted_parts, read: 0 }
    }

    /// The steps under `roots` that are not accepted, numbered from `first` in the order of the ledger: the new
    /// number of each, and copies that cite the new numbers.
    pub fn renumbered_under(&self, roots: &[StepId], first: u32) -> (BTreeMap<StepId, StepId>, Vec<Step>) {
        let new = BTreeMap::from_iter(self.unsent_under(roots).into_iter().zip((first..).map(StepId)));
        let copy = |&id: &StepId| {
            let mut step = self.ledger.get(id).clone();
            for cited in step.citations_mut() {
                *cited = *new.get(cited).unwrap_or_else(|| &self.numbers[cited]);
            }
            step
        };
        let steps = new.keys().map(copy).collect();
        (new, steps)
    }

    /// These steps and all that they rest on, apart from those accepted.
    fn unsent_under(&self, roots: &[StepId]) -> BTreeSet<StepId> {
        let (mut unsent, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if !self.numbers.contains_key(&id) && unsent.insert(id) {
                pending.extend(self.ledger.get(id).citations());
            }
        }
        unsent
    }

    /// An accepted function may now be evaluated on larger parts than before. So a new refutation needs the limits
    /// within its reach at every level below it, whether or not its functions are new.
    pub fn plan(&mut self, claims: &[StepId]) -> Plan {
        self.catch_up();
        let (mut givens, mut limits) = (BTreeSet::new(), BTreeMap::new());
        // For each budget, the smallest part that holds every part of a new refutation that reads limits.
        let mut reach = BTreeMap::<Budget, Part>::new();
        let mut take_in = |roots: &[StepId], reach: &mut BTreeMap<Budget, Part>| {
            for id in self.unsent_under(roots) {
                let step = self.ledger.get(id);
                givens.extend(step.is_given().then_some(id));
                for &part in self.parts_under_limits(step) {
                    reach.entry(step.level()).and_modify(|hull| *hull = hull.join(part)).or_insert(part);
                }
            }
        };
        take_in(claims, &mut reach);
        let highest = reach.last_key_value().map_or(0, |(&budget, _)| budget);
        // The proof of a limit may widen the reach of the levels below it.
        for (&level, refuted) in self.refuted_parts.range(..highest).rev() {
            let hull = reach.range(level + 1..).map(|(_, &part)| part).fold(Part::UNIT, Part::join);
            let needed = refuted.iter().filter(|(part, id)| part.fits_in(hull) && !self.barred.contains(id));
            let needed = Vec::from_iter(needed.map(|&(_, id)| id));
            if !needed.is_empty() {
                take_in(&needed, &mut reach);
                limits.insert(level, needed);
            }
        }
        Plan { givens: Vec::from_iter(givens), limits }
    }

    /// The parts of a refutation whose check depends on what is barred; none for any other step.
    fn parts_under_limits<'a>(&self, step: &'a Step) -> &'a [Part] {
        let is_split = |id| matches!(self.ledger.get(id), Step::Price { recipe: Recipe::Split { .. }, .. });
        match step {
            Step::Unsolvable { subject: Subject::Parts(parts), by: Refutation::Cuts(_), .. } => parts,
            Step::Unsolvable { subject: Subject::Parts(parts), by: Refutation::Price(id), .. }
                if is_split(*id) =>
            {
                parts
            }
            _ => &[],
        }
    }

    /// Files the refutations of single parts that the ledger has gained.
    fn catch_up(&mut self) {
        for (id, step) in self.ledger.since(self.read) {
            self.read = id.index() + 1;
            if let Step::Unsolvable { budget, subject, by } = step
                && !matches!(by, Refutation::Contains(_))
                && let Some(part) = subject.single_part()
            {
                let minimal = self.refuted_parts.entry(*budget).or_default();
                if !minimal.iter().any(|(known, _)| known.fits_in(part)) {
                    minimal.retain(|&(known, _)| !part.fits_in(known));
                    minimal.push((part, id));
                }
            }
        }
    }
}
