//! Choosing the cheapest induction that refutes a large clique.

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{self, StepId, Subject, Verdict};
use qgt_engine::search::Counting;

use super::composer::{Composer, EXPECTED_GROWTH, HIGHEST_FACTOR, Stage};
use crate::certify::Claim;
use crate::solve::known::PriorProofs;
use crate::solve::tuning::compose::{self as tuning, SEARCHED};

const EARLIER_PROOF: &str = "an earlier proof";

/// A `no` step on exactly the subject and budget that were asked about.
pub struct Refuted {
    /// The step.
    pub step: StepId,
    /// The kind of proof, for people.
    pub method: &'static str,
}

impl Refuted {
    /// A step that follows at once from what was known.
    pub fn known(step: StepId) -> Refuted {
        Refuted { step, method: EARLIER_PROOF }
    }
}

/// Refutes cliques, by the proof that is cheapest to check.
pub struct CliqueRefuter {
    /// Starts from K3 alone. Its proofs take no time to check.
    from_nothing: Counting,
    /// Starts from the known refutations too, so it reaches further and brings their proofs along.
    from_known: Counting,
}

impl CliqueRefuter {
    /// Takes note of the known refutations.
    pub fn new(known: &PriorProofs) -> CliqueRefuter {
        let refuted = known.claims().filter(|claim| !claim.solvable);
        let from_known = Counting::from_seeds(refuted.map(|claim| (claim.budget, claim.subject.vertices())));
        CliqueRefuter { from_nothing: Counting::default(), from_known }
    }

    /// Whether `without_search` would succeed.
    pub fn refutes(&mut self, items: u32, budget: Budget) -> bool {
        self.from_nothing.refutes(items, budget)
            || self.from_known.has_seeds() && self.from_known.refutes(items, budget)
    }

    /// The induction in which only mass and majorization refute the bicliques.
    pub fn without_search(
        &mut self,
        composer: &mut Composer,
        items: u32,
        budget: Budget,
    ) -> Result<Option<Refuted>, Stop> {
        let (counting, method) = if !self.refutes(items, budget) {
            return Ok(None);
        } else if self.from_nothing.refutes(items, budget) {
            (&self.from_nothing, "clique induction with mass and majorization")
        } else if self.from_known.is_seeded(items, budget) {
            (&self.from_known, EARLIER_PROOF)
        } else {
            (&self.from_known, "clique induction from an earlier proof")
        };
        let step = counting.refute(&composer.ledger().clone(), items, budget, &mut |items, budget| {
            let claim = Claim { solvable: false, budget, subject: Subject::Clique(items) };
            Ok(composer.known.prove(&claim)?.expect("a seed is a known refutation"))
        })?;
        Ok(Some(Refuted { step, method }))
    }

    /// The induction with bicliques that the engine refutes, tried only where the forecast expects success.
    pub fn with_search(
        &mut self,
        composer: &mut Composer,
        items: u32,
        budget: Budget,
    ) -> Result<Option<Refuted>, Stop> {
        let step = if budget <= HIGHEST_FACTOR + 1 { self.search(composer, items, budget)? } else { None };
        Ok(step.map(|step| Refuted { step, method: "clique induction with searched bicliques" }))
    }

    fn search(
        &mut self,
        composer: &mut Composer,
        items: u32,
        budget: Budget,
    ) -> Result<Option<StepId>, Stop> {
        if let Some(refuted) = self.without_search(composer, items, budget)? {
            return Ok(Some(refuted.step));
        } else if budget <= SEARCHED {
            let Verdict { solvable, step } = composer.decide_clique(items, budget)?;
            return Ok((!solvable).then_some(step));
        }
        let stage = Stage { level: budget - 1, growth: EXPECTED_GROWTH, uses_known: false };
        let products = composer.products(stage)?;
        let (reach, reach_below) = (products.clique(budget), products.clique(budget - 1));
        if f64::from(items) < tuning::refutation_margin(budget) * f64::from(reach) {
            return Ok(None);
        }
        // The pure child gets the same share of the surplus as the whole.
        let too_many = (items * reach_below / reach + 1).min(items);
        let mut induction = proof::Induction::new(items, too_many);
        while let Some(child) = induction.open_child_within(budget - 1) {
            let width = composer.products(stage)?.width(budget - 1, child.m);
            let part = induction.narrowed((tuning::WELL_OUTSIDE * f64::from(width)) as u32);
            match composer.attempt(&part.into(), budget - 1)? {
                Some(Verdict { solvable: false, step }) => induction.close(part, step),
                _ => return Ok(None),
            }
        }
        let Some(pure) = self.search(composer, too_many, budget - 1)? else { return Ok(None) };
        Ok(Some(composer.ledger().refuted(Subject::Clique(items), budget, induction.refutation(pure)).step))
    }
}
