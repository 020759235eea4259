//! The published formulas for n(k,m) with m ≤ 5, as Karpelevitch states them in section 3.2 of "Certified
//! exact bounds for adaptive quantitative group testing with two defectives".
//!
//! No proof of them is checked here, so they must never reach the search. This module is private to
//! `results`, which the layers that search cannot import, and it yields only text and numbers, never a step.

use qgt_engine::model::{Budget, Part};

use super::catalog::{Backing, Proof, Standing};
use crate::certify::Claim;
use crate::formats::notation::MAX_WRITTEN_SHORE;

/// A formula for the cells of one shore.
pub struct ClosedForm {
    /// The smaller shore.
    pub m: u32,
    /// The least budget for which it is meant.
    pub first_budget: Budget,
    /// As people write it.
    pub formula: &'static str,
    /// Whose it is.
    pub source: &'static str,
    /// 2^k less the cell.
    pub deficit: fn(i128) -> i128,
}

const AIGNER: &str = ", Discrete Applied Mathematics 14 (1986)";

/// Each formula, and where its authors prove it.
pub const PUBLISHED: [(ClosedForm, &str); 5] = [
    (ClosedForm { m: 1, first_budget: 0, formula: "2^k", source: "binary search", deficit: |_| 0 }, ""),
    (ClosedForm { m: 2, first_budget: 2, formula: "2^k − 1", source: "Aigner", deficit: |_| 1 }, AIGNER),
    (ClosedForm { m: 3, first_budget: 3, formula: "2^k − k", source: "Aigner", deficit: |k| k }, AIGNER),
    (
        ClosedForm {
            m: 4,
            first_budget: 3,
            formula: "2^k − 2k + 2",
            source: "Aigner",
            deficit: |k| 2 * k - 2,
        },
        AIGNER,
    ),
    (
        ClosedForm {
            m: 5,
            first_budget: 4,
            formula: "2^k − k(k−3)/2 − 5, plus 1 from k = 9 and 2 from k = 11",
            source: "Li, Wu and Triesch",
            deficit: |k| k * (k - 3) / 2 + 5 - i128::from(k >= 9) - i128::from(k >= 11),
        },
        ", Discrete Applied Mathematics 251 (2018)",
    ),
];

impl ClosedForm {
    /// What it gives for n(k,m).
    pub fn at(&self, budget: Budget) -> i128 {
        (1 << budget) - (self.deficit)(budget.into())
    }
}

/// The published cells `(m, n)` of a budget, each with its credit.
pub fn cells(budget: Budget) -> impl DoubleEndedIterator<Item = (u32, i128, Backing)> {
    PUBLISHED.iter().filter(move |(form, _)| form.first_budget <= budget).map(move |(form, journal)| {
        let (m, n) = (form.m, form.at(budget));
        let standing = Standing { proof: Proof::Published, checkers: Default::default() };
        let sources = vec![format!("{}{journal}", form.source)];
        (m, n, Backing { standing, sources, stated: format!("n({budget},{m}) = {n}") })
    })
}

/// The credit for the published cell that implies a claim, if one does. The shore nearest to the claim's is used.
pub fn backing(claim: &Claim) -> Option<Backing> {
    let implies = |&(m, n, _): &(u32, i128, Backing)| {
        // No shore that can be written tells the larger cells apart.
        let n = n.min(MAX_WRITTEN_SHORE.into()) as u32 + u32::from(!claim.solvable);
        Claim { subject: Part { n, m }.into(), ..*claim }.implies(claim)
    };
    let mut implying = cells(claim.budget).filter(implies);
    if claim.solvable { implying.next() } else { implying.next_back() }.map(|(.., backing)| backing)
}
