//! Cutting a ledger down to what some conclusions need.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Conclusion, GoodTests, Ledger, Recipe, Refutation, Step, StepId, Subject};
use crate::model::{Budget, Part};

/// A self-contained proof. Citations are indices into `steps`, and point backwards.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certificate {
    /// The steps, in the order written.
    pub steps: Vec<Step>,
    /// The `limits` records, in the order written.
    pub limits: Vec<Limits>,
    /// Vertex names of graph subjects; empty if there is no `names` record.
    pub names: Vec<String>,
    /// What the certificate claims.
    pub conclusions: Vec<Conclusion>,
}

/// A `limits` record, which stands just before the step with index `before`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The budget at which the parts are refuted.
    pub level: Budget,
    /// The index of the step that follows the record.
    pub before: usize,
    /// The refutations of single parts.
    pub cites: Vec<StepId>,
}

impl Ledger {
    /// The steps that the conclusions rest on, renumbered, with the sharpest known limits of each level.
    pub fn certificate(&self, conclusions: Vec<Conclusion>) -> Certificate {
        self.certificate_keeping(conclusions, Vec::new())
    }

    /// The same with some more steps, which the conclusions need not rest on.
    pub(crate) fn certificate_keeping(
        &self,
        mut conclusions: Vec<Conclusion>,
        more: Vec<StepId>,
    ) -> Certificate {
        let mut trim = Trim::new(self);
        trim.keep(more);
        for conclusion in &conclusions {
            trim.keep(conclusion.citations());
            if let Conclusion::Good(GoodTests { budget, subject: Subject::Parts(parts), .. }) = conclusion {
                trim.reads_limits.insert(budget.saturating_sub(1));
                trim.widen_reach(*budget, parts);
            }
        }
        let limits = trim.keep_limits();

        // Copy the kept steps level by level, with each level's limits just before the first step above it.
        let mut certificate = Certificate::default();
        let mut renumbered = vec![StepId(u32::MAX); trim.kept.len()];
        let mut pending = limits.into_iter().peekable();
        for (rank, id) in trim.ranked() {
            while let Some((level, cites)) = pending.next_if(|&(level, _)| level < rank) {
                let cites = cites.iter().map(|id| renumbered[id.index()]).collect();
                certificate.limits.push(Limits { level, before: certificate.steps.len(), cites });
            }
            let mut step = self.get(id).clone();
            step.citations_mut().into_iter().for_each(|id| *id = renumbered[id.index()]);
            renumbered[id.index()] = StepId(certificate.steps.len() as u32);
            certificate.steps.push(step);
        }
        // Only a conclusion reads these.
        for (level, cites) in pending {
            let cites = cites.iter().map(|id| renumbered[id.index()]).collect();
            certificate.limits.push(Limits { level, before: certificate.steps.len(), cites });
        }
        for id in conclusions.iter_mut().flat_map(Conclusion::citations_mut) {
            *id = renumbered[id.index()];
        }
        certificate.conclusions = conclusions;
        certificate
    }
}

/// The steps found to be needed so far.
struct Trim<'a> {
    ledger: &'a Ledger,
    kept: Vec<bool>,
    /// The levels whose limits a kept step reads.
    reads_limits: BTreeSet<Budget>,
    /// For each budget, the smallest part that holds every part of a kept priced or searched state.
    reach: BTreeMap<Budget, Part>,
}

impl<'a> Trim<'a> {
    fn new(ledger: &'a Ledger) -> Self {
        Trim {
            ledger,
            kept: vec![false; ledger.len()],
            reads_limits: BTreeSet::new(),
            reach: BTreeMap::new(),
        }
    }

    /// Keeps these steps and all that they cite.
    fn keep(&mut self, mut stack: Vec<StepId>) {
        while let Some(id) = stack.pop() {
            if std::mem::replace(&mut self.kept[id.index()], true) {
                continue;
            }
            let step = self.ledger.get(id);
            if let Step::Price { recipe: Recipe::Split { .. }, .. }
            | Step::Unsolvable { by: Refutation::Cuts(_), .. } = step
            {
                self.reads_limits.insert(step.level().saturating_sub(1));
            }
            if let Step::Unsolvable {
                budget,
                subject: Subject::Parts(parts),
                by: Refutation::Cuts(_) | Refutation::Price(_),
            } = step
            {
                self.widen_reach(*budget, parts);
            }
            stack.extend(step.citations());
        }
    }

    fn widen_reach(&mut self, budget: Budget, parts: &[Part]) {
        let reach = self.reach.entry(budget).or_insert(Part::UNIT);
        *reach = parts.iter().copied().fold(*reach, Part::join);
    }

    /// Keeps, from the top level down, the minimal refuted parts that a kept state of higher budget can
    /// reach.
    fn keep_limits(&mut self) -> BTreeMap<Budget, Vec<StepId>> {
        let refuted_parts = self
            .ledger
            .since(0)
            .take(self.kept.len())
            .filter_map(|(id, step)| match step {
                Step::Unsolvable { by: Refutation::Contains(_), .. } => None,
                Step::Unsolvable { budget, subject, .. } => Some((*budget, (subject.single_part()?, id))),
                _ => None,
            })
            .into_group_map();
        let mut limits = BTreeMap::new();
        // Keeping a limit keeps its proof, which may read the limits of a lower level in turn.
        while let Some(level) = self.reads_limits.pop_last() {
            let reach = self.reach.range(level + 1..).map(|(_, &part)| part).fold(Part::UNIT, Part::join);
            // By rising n, a part is minimal exactly if its m is below that of the last minimal one.
            let mut staircase: Vec<(Part, StepId)> = Vec::new();
            for &(part, id) in refuted_parts.get(&level).into_iter().flatten().sorted() {
                if part.fits_in(reach) && staircase.last().is_none_or(|(last, _)| part.m < last.m) {
                    staircase.push((part, id));
                }
            }
            let cites: Vec<StepId> = staircase.into_iter().map(|(_, id)| id).collect();
            self.keep(cites.clone());
            if !cites.is_empty() {
                limits.insert(level, cites);
            }
        }
        limits
    }

    /// The kept steps by level, so that each level's limits precede the next level. A step that cites a
    /// higher level moves up to it. Within a level price functions come first, which compresses better.
    fn ranked(&self) -> Vec<(Budget, StepId)> {
        let mut ranks = vec![0; self.kept.len()];
        let mut order = Vec::new();
        for (id, step) in self.ledger.since(0).take(ranks.len()).filter(|(id, _)| self.kept[id.index()]) {
            let rank =
                step.citations().iter().map(|cited| ranks[cited.index()]).fold(step.level(), Budget::max);
            ranks[id.index()] = rank;
            order.push((rank, !matches!(step, Step::Price { .. }), id));
        }
        order.into_iter().sorted().map(|(rank, _, id)| (rank, id)).collect()
    }
}
