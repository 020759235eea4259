//! Which steps of a certificate are a solver's.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::sync::{Mutex, PoisonError};

use qgt_engine::model::Budget;
use qgt_engine::proof::{Certificate, Refutation, Step, Strategy, Subject, Test};
use rustc_hash::FxHashSet;

/// What a search found out about a subject and a budget: a first test, or `None` for "no test is good".
/// A certificate numbers its steps anew, so they are told by this and not by their ids.
type Finding = (Budget, Subject, Option<Test>);

/// The steps that a solver has proposed in a run. Threads may share it.
#[derive(Default)]
pub struct Tally(Mutex<FxHashSet<Finding>>);

/// The solver's share of the steps of one budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Share {
    /// The steps that choose a test or rule out every test. The others apply a rule, and need no search.
    pub searched: u64,
    /// Those among them whose test the solver proposed, or for which it ran out of tests to propose.
    pub proposed: u64,
}

impl Sum for Share {
    fn sum<I: Iterator<Item = Share>>(shares: I) -> Share {
        shares.fold(Share::default(), |total, share| Share {
            searched: total.searched + share.searched,
            proposed: total.proposed + share.proposed,
        })
    }
}

impl Tally {
    /// Notes that a step is the solver's.
    pub fn credit(&self, step: &Step) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).extend(finding(step));
    }

    /// The shares of the budgets at which the certificate has a searched step.
    pub fn shares(&self, certificate: &Certificate) -> BTreeMap<Budget, Share> {
        let credited = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut shares: BTreeMap<Budget, Share> = BTreeMap::new();
        for finding in certificate.steps.iter().filter_map(finding) {
            let share = shares.entry(finding.0).or_default();
            share.searched += 1;
            share.proposed += u64::from(credited.contains(&finding));
        }
        shares
    }
}

/// `None` for a step that needs no search.
fn finding(step: &Step) -> Option<Finding> {
    let test = match step {
        Step::Solvable { by: Strategy::Test { test, .. }, .. } => Some(test.clone()),
        Step::Unsolvable {
            by: Refutation::Cuts(_) | Refutation::Induction(_) | Refutation::Subsets(_),
            ..
        } => None,
        _ => return None,
    };
    Some((step.level(), step.subject()?.clone(), test))
}
