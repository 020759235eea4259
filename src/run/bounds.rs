//! Certifying as many claims as the time after a stop allows.

use qgt_engine::control::Stop;
use qgt_engine::proof::{Conclusion, StepId};

use super::certify::{conclusions, states_claims};
use super::{Certified, Output, Report, Run};
use crate::console::counted;
use crate::error::Result;
use crate::verified::Claim;

/// The claims that the verifier accepted in time.
#[derive(Default)]
pub struct Bounds {
    pub claims: Vec<Claim>,
    pub certified: Option<Certified>,
    /// Why some claims were left unchecked.
    pub stopped: Option<Stop>,
    unchecked: usize,
    stored: bool,
}

impl Run<'_> {
    /// Certifies all the claims if time allows, else as many as it can. They keep their order.
    pub fn certify_bounds(&self, claims: Vec<(Claim, StepId)>, output: &Output) -> Result<Bounds> {
        self.certify_or_bounds(
            conclusions(&claims),
            |verified| states_claims(verified, &claims),
            &claims,
            output,
        )
    }

    /// Certifies the `whole` conclusions, which imply all the `claims`, or else as many claims as it can.
    ///
    /// Once the clock is running out, growing selections of the claims are checked beside the whole,
    /// and the largest that finishes is the result.
    pub fn certify_or_bounds(
        &self,
        whole: Vec<Conclusion>,
        is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
        claims: &[(Claim, StepId)],
        output: &Output,
    ) -> Result<Bounds> {
        if whole.is_empty() {
            return Ok(Bounds::default());
        }
        let mut bounds =
            Bounds { unchecked: claims.len(), stored: self.options.store.is_some(), ..Bounds::default() };
        let whole = self.start_checking(whole, output);
        let mut selections = selections(claims).into_iter();
        let mut partial = None;
        loop {
            if let Some(certified) = whole.poll(&is_asked)? {
                bounds.accept(claims, claims.len(), certified);
                break;
            }
            if partial.is_none() && self.is_overdue() {
                partial = selections
                    .next()
                    .map(|chosen| (self.start_checking(conclusions(&chosen), output), chosen));
            }
            if let Some((checking, chosen)) = &partial
                && let Some(certified) = checking.poll(|verified| states_claims(verified, chosen))?
            {
                bounds.accept(chosen, claims.len(), certified);
                partial = None;
            }
            if let Err(stop) = self.check_grace() {
                bounds.stopped = Some(stop);
                break;
            }
        }
        bounds.certified.iter().try_for_each(Certified::save)?;
        Ok(bounds)
    }

    fn is_overdue(&self) -> bool {
        matches!(self.engine.control().check(), Err(Stop::TimeLimit | Stop::Interrupted))
    }
}

/// Strategies are quick to check, and so are the refutations that were found first.
fn selections(claims: &[(Claim, StepId)]) -> Vec<Vec<(Claim, StepId)>> {
    let mut refutations: Vec<StepId> =
        claims.iter().filter(|(claim, _)| !claim.solvable).map(|&(_, step)| step).collect();
    refutations.sort_unstable();
    let mut cutoffs: Vec<StepId> =
        (0..4).filter_map(|quarters| refutations.get(refutations.len() * quarters / 4).copied()).collect();
    cutoffs.dedup();
    let before =
        |cutoff| claims.iter().filter(|&(claim, step)| claim.solvable || *step < cutoff).cloned().collect();
    cutoffs.into_iter().map(before).filter(|selection: &Vec<_>| !selection.is_empty()).collect()
}

impl Bounds {
    fn accept(&mut self, claims: &[(Claim, StepId)], of: usize, certified: Certified) {
        self.claims = claims.iter().map(|(claim, _)| claim.clone()).collect();
        self.unchecked = of - claims.len();
        self.certified = Some(certified);
    }

    pub fn note_claims(&self, report: &mut Report) {
        self.certified.iter().for_each(|certified| certified.note_conclusions(report));
    }

    /// Adds the certificate, and what was left out of it, to a report.
    pub fn describe(&self, report: &mut Report) {
        self.certified.iter().for_each(|certified| certified.describe(report));
        if self.unchecked > 0 {
            let advice = if self.stored { "the store has them" } else { "--store would keep them" };
            let more = counted(self.unchecked, "more bound");
            report
                .note(format!("{more} found but not verified in time; {advice}, and --grace allows longer"));
        }
        report.field("unverified_bounds", self.unchecked);
    }
}
