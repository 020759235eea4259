//! A good strategy and a lower bound, within seconds.

use std::collections::BTreeSet;

use qgt_engine::proof::{Certificate, Step, Subject};
use serde::Serialize;

use super::decision::BudgetBounds;
use super::error::{Error, Result};
use super::lookup;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover};
use super::state::State;
use crate::solve::{Bracket, Open};
use crate::strategy::Playbook;

/// The answer of [`Prover::plan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The tests of the best strategy, unless a limit came before the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<u32>,
    /// The verified bounds on the least budget.
    #[serde(flatten)]
    pub bounds: BudgetBounds,
    /// Whether they meet.
    pub optimal: bool,
    /// A higher lower bound that `certs/` records, and that this question did not verify.
    pub recorded_lower: Option<u32>,
    /// The built-in certificates that the answer rests on.
    pub built_in: BTreeSet<String>,
    pub(crate) state: State,
    items: u64,
    /// How the lower bound was proved, for people.
    #[serde(skip)]
    pub(crate) method: Option<&'static str>,
    /// The size of the first pool, if the certificate holds the whole strategy.
    #[serde(skip)]
    pub(crate) first_pool: Option<u64>,
    /// What ended the improvements of a strategy.
    #[serde(skip)]
    pub(crate) stopped_early: Option<String>,
}

impl Prover {
    /// Finds a good strategy for a clique or a union of bicliques of any size, and a lower bound, as `qgt plan`
    /// does. A limit ends the improvements, and the plan stands if it has a verified strategy by then.
    ///
    /// ```
    /// let mut options = qgt::Options::default();
    /// options.built_in = true;
    /// let plan = qgt::Prover::new(options)?.plan(&"K384".parse()?)?;
    /// assert_eq!((plan.k, plan.optimal), (Some(12), true));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn plan(&mut self, state: &State) -> Result<Outcome<Plan>> {
        if let Subject::Graph(_) = state.subject() {
            return Err(Error::Input("plan takes a clique or a state".to_owned()));
        }
        let (k, bounds, optimal, recorded_lower, built_in, method, first_pool, stopped_early) =
            Default::default();
        let (items, state) = (state.items(), state.clone());
        let blank = Plan {
            k,
            bounds,
            optimal,
            recorded_lower,
            built_in,
            state,
            items,
            method,
            first_pool,
            stopped_early,
        };
        self.ask(blank, |Asking { run, route, output }, outcome| {
            let bracket = Bracket::plan(route, run, outcome.state.subject());
            let open = bracket.stopped.clone().map(Open::into_unknown).transpose()?;
            // A file without a strategy would not be a plan.
            output.path.take_if(|_| bracket.upper().is_none());
            let verified = bracket.certify(run, output)?;
            let (plan, bounds) = (&mut outcome.answer, BudgetBounds::of(&verified));
            (plan.k, plan.bounds, plan.optimal) = (bounds.upper, bounds, bounds.upper == Some(bounds.lower));
            plan.method =
                bracket.methods.iter().find(|&&(k, _)| k + 1 == bounds.lower).map(|&(_, method)| method);
            plan.first_pool = verified.certified.as_ref().and_then(|found| first_pool_of(&found.certificate));
            plan.built_in = bracket.built_in;
            if let Some((lower, advice)) = lookup::lower_above(plan.state.subject(), bounds.lower) {
                plan.recorded_lower = Some(lower);
                outcome.next.push(advice);
            }
            let open = open.or(verified.stopped.clone().map(Open::from)).filter(|_| !outcome.optimal);
            if let Some(Open::Stopped(stop)) = &open {
                outcome.advise_after(stop, run);
            }
            match (bounds.upper, open.map(|open| open.to_string())) {
                (Some(_), reason) => {
                    (outcome.status, outcome.answer.stopped_early) = (Status::Solvable, reason)
                }
                (None, reason) => outcome.reason = reason,
            }
            outcome.keep(verified);
            Ok(())
        })
    }
}

fn first_pool_of(certificate: &Certificate) -> Option<u64> {
    if certificate.steps.iter().any(Step::is_given) {
        return None;
    }
    let start = Playbook::choose(certificate.clone(), None).ok()?.start();
    (start.mass() > 1).then(|| start.pool().size())
}
