//! What can still be said of a subject once a limit or a signal has stopped the search.

use std::sync::Arc;
use std::time::{Duration, Instant};

use qgt_engine::model::{Budget, Part, words};
use qgt_engine::proof::{Conclusion, Question, Subject};
use qgt_engine::search::{Engine, MAX_SEARCHED_SHORE, Settings};

use super::known::{PriorProofs, copy_proof, statements_of};
use super::methods::{Effort, Methods};
use super::{Bracket, Route};
use crate::certify::Claim;
use crate::run::{BuiltIn, Run};
use crate::statements::Statements;

impl Bracket {
    /// Adds the bounds that take a moment to find, and those that the run has proved on its way.
    /// The question in `unanswered` tests stays open: nothing is added that would answer it.
    pub fn narrow_after_stop(&mut self, run: &Run, subject: &Subject, unanswered: Budget) {
        if let Subject::Graph(_) = subject {
            return;
        }
        let leaves_open = |claim: &Claim| {
            if claim.solvable { claim.budget > unanswered } else { claim.budget < unanswered }
        };
        let ledger = run.engine.ledger();
        let statements = statements_of(ledger);

        // The run's own engine may be bound to a slow solver, so a small one works beside it.
        let deadline = Instant::now().checked_add(time_after_stop(run.options.grace));
        let control = Arc::new(run.options.control_until(deadline));
        let mut engine = Engine::new(
            Arc::default(),
            control,
            Settings { threads: 1, parameters: run.parameters().clone(), ..Settings::default() },
        );
        let (nothing, mut built_in) = (Statements::default(), BuiltIn::default());
        // The cold bounds come first, since copying a built-in proof may take all the time that there is.
        for is_cold in [true, false] {
            let is_offered = is_cold || built_in.offer_for(subject, &run.options, engine.control()).is_ok();
            if !is_offered || !is_cold && built_in.files.paths.is_empty() {
                break;
            }
            let (scratch, mut quick) = (engine.ledger().clone(), Bracket::default());
            let known = PriorProofs::new(&scratch, &nothing, &mut built_in);
            let mut methods = Methods::new(&Route::Fastest, &mut engine, known, Effort::Moment);
            // If this is stopped in turn, what it has by then will do.
            let _ = quick.narrow(&mut methods, subject);
            for (claim, step) in quick.claims.into_iter().filter(|(claim, _)| leaves_open(claim)) {
                if self.is_open(claim.budget) {
                    self.built_in.extend(methods.composer.known.built_in_under([step]));
                    self.add(claim, copy_proof(ledger, scratch.certificate(vec![Conclusion::Claim(step)])));
                }
            }
        }

        let mut none = BuiltIn::default();
        let mut known = PriorProofs::new(ledger, &statements, &mut none);
        for solvable in [false, true] {
            let best = known.best_budget(subject, solvable).filter(|&budget| self.is_open(budget));
            let claim = best.map(|budget| Claim { solvable, budget, subject: subject.clone() });
            if let Some(claim) = claim.filter(leaves_open)
                && let Ok(Some(step)) = known.prove(&claim)
            {
                self.add(claim, step);
            }
        }
    }
}

/// A lower bound on the load of an open question, as far as the search has got. It is a float, and no proof.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct LoadSoFar {
    /// The bound.
    #[serde(rename = "load")]
    pub value: f64,
    /// Where it comes from.
    #[serde(skip)]
    pub basis: LoadBasis,
    /// The number of tests that it was measured in.
    #[serde(skip)]
    pub budget: Budget,
}

/// What a load was measured on.
#[derive(Clone, Copy, Debug)]
pub enum LoadBasis {
    /// The linear program of the state itself.
    State,
    /// That of the lightest mixed child of a clique that is still open, with one test fewer.
    Child(Part),
    /// The share of the answer words that the pairs need. No linear program was reached.
    Mass,
}

impl LoadSoFar {
    /// Costs no search.
    pub fn of(engine: &Engine, Question { subject, budget }: &Question) -> LoadSoFar {
        let measured = match subject {
            Subject::Parts(parts) => {
                let value = engine.load_so_far(&parts.iter().copied().collect(), *budget);
                value.map(|value| LoadSoFar { value, basis: LoadBasis::State, budget: *budget })
            }
            &Subject::Clique(items @ ..=MAX_SEARCHED_SHORE) => {
                let children = (1..=items / 2).filter_map(|m| {
                    let child = Part { n: items - m, m };
                    let value = engine.load_so_far(&child.into(), budget.checked_sub(1)?)?;
                    Some(LoadSoFar { value, basis: LoadBasis::Child(child), budget: budget - 1 })
                });
                children.min_by(|a, b| a.value.total_cmp(&b.value))
            }
            Subject::Clique(_) | Subject::Graph(_) => None,
        };
        measured.unwrap_or(LoadSoFar {
            value: subject.mass() as f64 / words(*budget) as f64,
            basis: LoadBasis::Mass,
            budget: *budget,
        })
    }
}

/// The time for cheap bounds after a stop: a third of the grace, which leaves the rest for verifying them.
fn time_after_stop(grace: Option<Duration>) -> Duration {
    grace.map_or(Duration::from_millis(400), |grace| grace / 3)
}
