//! The least number of tests for a subject, with both sides certified.

use qgt_engine::control::Stop;
use qgt_engine::model::{self, Budget};
use qgt_engine::proof::{StepId, Subject, Verdict};

use super::certify::{conclusions, states_claims};
use super::{Output, Report, Run};
use crate::console::counted;
use crate::error::{Error, Result};
use crate::notation::MAX_BUDGET;
use crate::verified::Claim;

/// What the search says about the least budget, unverified.
#[derive(Default)]
pub struct Bracket {
    /// Refuted budgets, rising, then the lowest solved one, as far as they are known.
    pub claims: Vec<(Claim, StepId)>,
    pub stopped: Option<Stop>,
}

impl Bracket {
    /// The claims that imply the others: the last refutation, and the strategy.
    pub fn sharpest(&self) -> &[(Claim, StepId)] {
        &self.claims[self.claims.iter().rposition(|(claim, _)| !claim.solvable).unwrap_or(0)..]
    }
}

impl Run<'_> {
    /// Calls `decide` on rising budgets, from the highest that the mass refutes, until one is solvable.
    pub fn bracket(
        &mut self,
        subject: &Subject,
        mut decide: impl FnMut(&mut Run, Budget) -> Result<Verdict, Stop>,
    ) -> Bracket {
        let mass = mass(subject);
        let first = (0..=MAX_BUDGET).rfind(|&budget| model::words(budget) < mass).unwrap_or(0);
        let mut claims = Vec::new();
        for budget in first..=MAX_BUDGET {
            let Verdict { solvable, step } = match decide(self, budget) {
                Ok(verdict) => verdict,
                Err(stop) => return Bracket { claims, stopped: Some(stop) },
            };
            claims.push((Claim { solvable, budget, subject: subject.clone() }, step));
            if solvable {
                return Bracket { claims, stopped: None };
            }
        }
        Bracket { claims, stopped: Some(Stop::TooLarge(format!("the budget is at most {MAX_BUDGET}"))) }
    }

    /// The report on the least budget: the exact number, or at a limit the verified lower bound.
    pub fn least_budget(
        &mut self,
        subject: &Subject,
        output: &Output,
        decide: impl FnMut(&mut Run, Budget) -> Result<Verdict, Stop>,
    ) -> Result<Report> {
        let Bracket { claims, stopped } = self.bracket(subject, decide);
        let stopped = stopped.map(|stop| Error::from(stop).into_limit()).transpose()?;
        self.report_bracket(Bracket { claims, stopped }, output)
    }

    /// Certifies a bracket. One that is not `stopped` must be tight.
    pub fn report_bracket(&self, bracket: Bracket, output: &Output) -> Result<Report> {
        let sharpest = bracket.sharpest();
        let is_asked = |verified: &[_]| states_claims(verified, sharpest);
        let bounds = self.certify_or_bounds(conclusions(sharpest), is_asked, &bracket.claims, output)?;
        let side = |solvable| bounds.claims.iter().rfind(|claim| claim.solvable == solvable);
        let (lower, upper) =
            (side(false).map_or(0, |claim| claim.budget + 1), side(true).map(|claim| claim.budget));
        let mut report = match bracket.stopped.or(bounds.stopped.clone()) {
            Some(stop) => Report::unknown(stop),
            None => Report::verdict(true),
        };
        bounds.note_claims(&mut report);
        if upper == Some(lower) {
            report.note(format!("least budget: {}", counted(lower, "test"))).field("k", lower);
        }
        bounds.describe(&mut report);
        report.field("lower", lower).field("upper", upper);
        Ok(report)
    }
}

fn mass(subject: &Subject) -> u128 {
    match subject {
        Subject::Clique(items) => crate::notation::Problem::Clique(*items).mass(),
        Subject::Parts(parts) => model::mass(parts),
        Subject::Graph(edges) => edges.len() as u128,
    }
}
