//! A good strategy and a lower bound, within seconds.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use qgt_engine::proof::{Certificate, Step, Subject};
use serde::Serialize;

use super::decision::BudgetBounds;
use super::error::{Error, Result};
use super::lookup;
use super::outcome::{Outcome, Status};
use super::prover::{Asking, Prover};
use super::state::State;
use crate::certify::Output;
use crate::error;
use crate::formats::output;
use crate::run::{Run, RunOptions, is_rereadable};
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
        self.plan_in_stages(state, |_| {})
    }

    /// Reading and checking an earlier proof can take longer than a limit allows. So before the plan that uses all
    /// that there is, it makes and verifies those that need less, and falls back on the best. `on_fallback` hears of
    /// each, for a caller that cannot wait.
    pub(crate) fn plan_in_stages(
        &mut self,
        state: &State,
        on_fallback: impl Fn(&Outcome<Plan>),
    ) -> Result<Outcome<Plan>> {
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
        let (started, options) = (Instant::now(), self.runner.options.clone());
        let time_left = || options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        let stages: &[Stage] = match options.time_limit {
            // An answer must not pass over a lemma that is missing, or a pipe whose writer waits.
            _ if !options.lemmas.iter().all(|path| is_rereadable(path)) => &[],
            Some(_) if !options.lemmas.is_empty() => &[Stage::Glance, Stage::WithoutLemmas],
            None if options.lemmas.is_empty() && options.store.is_none() => &[],
            _ => &[Stage::Glance],
        };
        let mut fallback = Outcome::open(blank.clone());
        for &stage in stages {
            let mut prover = Prover::in_process(stage.options(&options, time_left()), None)?;
            prover.certificate_path.clone_from(&self.certificate_path);
            fallback = prover.plan_above(fallback, &blank, stage)?;
            on_fallback(&fallback);
            // A long grace is for verifying, and not for reading the lemmas.
            options.supervisor.is_searching.store(false, Ordering::Relaxed);
        }
        let mut outcome = if stages.len() > 1 && fallback.optimal {
            fallback.statistics.lemma_steps = Some(0);
            fallback
        } else {
            self.runner.options.time_limit = time_left();
            let outcome = self.plan_above(fallback, &blank, Stage::Whole);
            self.runner.options.time_limit = options.time_limit;
            outcome?
        };
        outcome.statistics.seconds = started.elapsed().as_secs_f64();
        outcome.save_plan(self.certificate_path.as_deref())?;
        Ok(outcome)
    }

    /// The plan of one stage, or `fallback` if a stop has left it no better. No file is written.
    fn plan_above(
        &mut self,
        mut fallback: Outcome<Plan>,
        blank: &Plan,
        stage: Stage,
    ) -> Result<Outcome<Plan>> {
        let outcome = self.ask(blank.clone(), |Asking { run, route, output, .. }, outcome| {
            let mut bracket = match stage {
                Stage::Glance => Bracket::glance(run, blank.state.subject()),
                Stage::WithoutLemmas | Stage::Whole => Bracket::plan(route, run, blank.state.subject()),
            };
            let may_be_cut_short = bracket.stopped.is_some() || run.control().deadline.is_some();
            if let Some(certificate) = fallback.certificate.as_ref().filter(|_| may_be_cut_short) {
                bracket.adopt(certificate.0.steps_at_hand(), run.engine.ledger());
                bracket.built_in.extend(fallback.built_in.iter().cloned());
                bracket.methods.extend(fallback.method.map(|method| (fallback.bounds.lower - 1, method)));
            }
            fill(outcome, bracket, run, output)
        })?;
        let (new, old) = (outcome.bounds, fallback.bounds);
        let is_worse =
            new.lower < old.lower || old.upper.is_some_and(|old| new.upper.is_none_or(|new| new > old));
        let is_cut_short = outcome.stopped_early.is_some() || outcome.unverified_bounds > Some(0);
        // Of two equal plans, the finished one knows just which built-in proofs it rests on.
        if !(is_worse || new == old && old.upper.is_some() && is_cut_short) {
            return Ok(outcome);
        }
        fallback.statistics = outcome.statistics;
        fallback.next.retain(|advice| !outcome.next.contains(advice));
        fallback.next.extend(outcome.next);
        if fallback.k.is_some() && !fallback.optimal {
            fallback.answer.stopped_early = outcome.reason.or(outcome.answer.stopped_early);
        }
        Ok(fallback)
    }
}

impl Outcome<Plan> {
    /// Writes the certificate to the path that it was verified for. A file without a strategy would not be a plan.
    pub(crate) fn save_plan(&self, path: Option<&Path>) -> error::Result<()> {
        match (path, &self.certificate, self.k) {
            (Some(path), Some(certificate), Some(_)) => {
                output::write_bytes(path, &certificate.0.whole()?.bytes)
            }
            _ => Ok(()),
        }
    }
}

/// What a plan may use.
#[derive(Clone, Copy)]
enum Stage {
    /// No earlier proof, and hundredths of a second.
    Glance,
    /// All but the lemmas and the store.
    WithoutLemmas,
    Whole,
}

impl Stage {
    /// The options for a prover of its own.
    fn options(self, whole: &RunOptions, time_limit: Option<Duration>) -> RunOptions {
        let apart =
            RunOptions { lemmas: Vec::new(), store: None, progress: false, time_limit, ..whole.clone() };
        match self {
            Stage::Glance => RunOptions { built_in: false, threads: Some(1), ..apart },
            Stage::WithoutLemmas | Stage::Whole => apart,
        }
    }
}

/// Verifies what has been found, and makes it the outcome.
fn fill(outcome: &mut Outcome<Plan>, bracket: Bracket, run: &Run, output: &mut Output) -> error::Result<()> {
    let open = bracket.stopped.clone().map(Open::into_unknown).transpose()?;
    output.path.take_if(|_| bracket.upper().is_none());
    let verified = bracket.verify(run, output)?;
    let (plan, bounds) = (&mut outcome.answer, BudgetBounds::of(&verified));
    (plan.k, plan.bounds, plan.optimal) = (bounds.upper, bounds, bounds.upper == Some(bounds.lower));
    plan.method = bracket.methods.iter().find(|&&(k, _)| k + 1 == bounds.lower).map(|&(_, method)| method);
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
        (Some(_), reason) => (outcome.status, outcome.answer.stopped_early) = (Status::Solvable, reason),
        (None, reason) => outcome.reason = reason,
    }
    outcome.keep(verified);
    Ok(())
}

fn first_pool_of(certificate: &Certificate) -> Option<u64> {
    if certificate.steps.iter().any(Step::is_given) {
        return None;
    }
    let start = Playbook::choose(certificate.clone(), None).ok()?.start();
    (start.mass() > 1).then(|| start.pool().size())
}
