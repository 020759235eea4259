//! Published formulas and a conjecture, tested against certified cells. The conjectures never feed a bound.
//!
//! The pattern for m = 6 and the conjecture are from Karpelevitch, "Certified exact bounds for adaptive
//! quantitative group testing with two defectives". The conjectured closed forms are those that he lists as
//! open in `data/conjectures.csv` of github.com/fedork/radio.

use qgt_engine::model::Budget;
use serde::Serialize;

use super::published::{ClosedForm, PUBLISHED};
use crate::statements::{Interval, Statements};

const CONJECTURED: &str = "conjectured by Karpelevitch";

const UNPROVED: [ClosedForm; 6] = [
    ClosedForm {
        m: 6,
        first_budget: 4,
        formula: "2^k − k(k−1)/2 − 3",
        source: "a pattern noted by Karpelevitch",
        deficit: |k| k * (k - 1) / 2 + 3,
    },
    ClosedForm {
        m: 6,
        first_budget: 9,
        formula: "2^k − k² + 7k − 21",
        source: CONJECTURED,
        deficit: |k| k * k - 7 * k + 21,
    },
    ClosedForm {
        m: 7,
        first_budget: 5,
        formula: "2^k − k² + 4k − 10",
        source: CONJECTURED,
        deficit: |k| k * k - 4 * k + 10,
    },
    ClosedForm {
        m: 8,
        first_budget: 5,
        formula: "2^k − k² + 2k − 2",
        source: CONJECTURED,
        deficit: |k| k * k - 2 * k + 2,
    },
    ClosedForm {
        m: 9,
        first_budget: 5,
        formula: "31·2^(k−5) − k² + 2k − 2",
        source: CONJECTURED,
        deficit: |k| (1 << (k - 5)) + k * k - 2 * k + 2,
    },
    ClosedForm {
        m: 10,
        first_budget: 5,
        formula: "15·2^(k−4) − k² + 2k − 3",
        source: CONJECTURED,
        deficit: |k| (1 << (k - 4)) + k * k - 2 * k + 3,
    },
];

/// How one formula for n(k,m) fares.
#[derive(Debug, Serialize)]
pub struct FormCheck {
    /// The smaller shore that it is for.
    pub m: u32,
    /// The formula, as people write it.
    pub formula: &'static str,
    /// Whose it is.
    pub source: &'static str,
    /// The budgets at which the cell is exact and as predicted.
    pub agrees: Vec<Budget>,
    /// The budgets at which a certified bound excludes it.
    pub fails: Vec<Miss>,
}

/// A prediction outside the certified bounds.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct Miss {
    /// The budget.
    pub k: Budget,
    /// What the formula gives.
    pub predicted: i128,
    /// What is proved.
    pub certified: Interval,
}

/// Tests each formula at every budget of which something is known.
pub fn closed_forms(knowledge: &Statements) -> Vec<FormCheck> {
    let check = |form: &ClosedForm| {
        let (mut agrees, mut fails) = (Vec::new(), Vec::new());
        for &k in knowledge.budgets().range(form.first_budget..) {
            let (predicted, certified) = (form.at(k), knowledge.cell(k, form.m));
            if certified.lower.is_some_and(|lower| predicted < lower.into())
                || certified.upper.is_some_and(|upper| predicted > upper.into())
            {
                fails.push(Miss { k, predicted, certified });
            } else if certified.exact().is_some() {
                agrees.push(k);
            }
        }
        FormCheck { m: form.m, formula: form.formula, source: form.source, agrees, fails }
    };
    PUBLISHED.iter().map(|(form, _)| form).chain(&UNPROVED).map(check).collect()
}

/// Conjecture 5.1: if n:m is solvable in k tests and n ≥ m > 1, so is (n+1):(m−1).
/// That is, n(k,m) + m never grows with m.
#[derive(Debug, Default, PartialEq, Eq, Serialize)]
pub struct TransferCheck {
    /// Pairs of adjacent cells whose bounds imply it.
    pub confirmed: usize,
    /// Pairs of adjacent cells whose bounds are too wide to tell.
    pub undecided: usize,
    /// Each as a clause for people.
    pub counterexamples: Vec<String>,
}

/// Tests Conjecture 5.1 on every frontier.
pub fn antidiagonal_transfer(knowledge: &Statements) -> TransferCheck {
    let mut check = TransferCheck::default();
    for k in knowledge.budgets() {
        let cells = knowledge.frontier(k);
        for (index, &(m, cell)) in cells.iter().enumerate() {
            let Some(n) = cell.lower else { continue };
            let blocking = cells[..index]
                .iter()
                .rev()
                .find(|(left, bounds)| bounds.upper.is_some_and(|upper| upper + left < n + m));
            let neighbour = cells[..index].last().filter(|&&(left, _)| left + 1 == m);
            if let Some(&(left, _)) = blocking {
                check
                    .counterexamples
                    .push(format!("for k = {k}, {n}:{m} is solvable and {}:{left} is not", n + m - left));
            } else if let Some((_, left)) = neighbour {
                let implied = left.lower.zip(cell.upper).is_some_and(|(lower, upper)| lower > upper);
                *(if implied { &mut check.confirmed } else { &mut check.undecided }) += 1;
            }
        }
    }
    check
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statements::knowing;

    #[test]
    fn the_form_for_six_holds_at_nine_and_fails_at_ten() {
        let cells = [(9, 481, 5), (10, 985, 5), (9, 473, 6), (10, 973, 6)];
        let sides = cells.map(|(k, n, m)| [(true, k, n, m), (false, k, n + 1, m)]);
        let forms = closed_forms(&knowing(sides.as_flattened()));
        assert_eq!((&forms[4].agrees[..], forms[4].fails.len()), (&[9, 10][..], 0));
        assert_eq!(forms[5].agrees, [9]);
        assert_eq!(forms[5].fails, [Miss { k: 10, predicted: 976, certified: Interval::exactly(973) }]);
    }

    #[test]
    fn a_conjectured_form_is_refuted_by_one_bound_and_confirmed_only_by_two() {
        let known =
            knowing(&[(true, 9, 457, 7), (false, 9, 458, 7), (true, 10, 954, 7), (false, 10, 940, 8)]);
        let forms = closed_forms(&known);
        let form = |m| forms.iter().find(|form| form.m == m && form.source == CONJECTURED).unwrap();
        assert_eq!((&form(7).agrees[..], form(7).fails.len()), (&[9][..], 0));
        let certified = Interval { lower: None, upper: Some(939) };
        assert_eq!(form(8).fails, [Miss { k: 10, predicted: 942, certified }]);
    }

    #[test]
    fn transfer_is_confirmed_left_open_or_refuted() {
        let known = [(true, 3, 8, 1), (true, 3, 7, 2), (false, 3, 8, 2), (true, 3, 5, 3)];
        let expected = TransferCheck { confirmed: 1, undecided: 1, counterexamples: vec![] };
        assert_eq!(antidiagonal_transfer(&knowing(&known)), expected);
        let found = antidiagonal_transfer(&knowing(&[(false, 3, 8, 2), (true, 3, 6, 4)]));
        assert_eq!(found.counterexamples, ["for k = 3, 6:4 is solvable and 8:2 is not"]);
    }
}
