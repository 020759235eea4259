//! Certifying as many claims as the time after a stop allows.

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Conclusion, Ledger, Refutation, Step, StepId};
use rustc_hash::FxHashSet;

use super::certified::{Certified, Checking, Output, check_grace};
use super::{Claim, Proved, are_concluded, as_conclusions};
use crate::error::Result;
use crate::run::{GRACE, Run};

/// The refutations are tried in this many growing shares.
const SHARES: usize = 4;
/// A proof is *light*, and checked within hundredths of a second, if it has at most this many steps, no given, and
/// no refutation by prices or cuts in more than [`LAST_LIGHT_BUDGET`] tests.
const MOST_LIGHT_STEPS: usize = 20_000;
const LAST_LIGHT_BUDGET: Budget = 6;

/// The claims that the verifier accepted in time.
#[derive(Default)]
pub struct Bounds {
    /// In the order in which they were given.
    pub claims: Vec<Claim>,
    /// Their proof, if there is a claim.
    pub certified: Option<Certified>,
    /// Why some claims were left unchecked.
    pub stopped: Option<Stop>,
    /// How many were.
    pub unchecked: usize,
}

impl Bounds {
    fn accept(&mut self, claims: &[Proved], out_of: usize, certified: Certified) {
        self.claims = claims.iter().map(|(claim, _)| claim.clone()).collect();
        self.unchecked = out_of - claims.len();
        self.certified = Some(certified);
    }

    /// Writes the certificate, if there is one and it has a place.
    pub fn save(&self) -> Result<()> {
        self.certified.as_ref().map_or(Ok(()), Certified::save)
    }
}

/// Certifies all the claims if time allows, else as many as it can.
pub fn bounds(run: &Run, claims: &[Proved], output: &Output) -> Result<Bounds> {
    whole_or_bounds(run, as_conclusions(claims), |verified| are_concluded(claims, verified), claims, output)
}

/// Certifies the `whole` conclusions, which imply all the `claims`, or else as many claims as it can.
///
/// Once the clock is running out, growing selections of the claims are checked beside the whole,
/// and the largest that finishes is the result.
pub fn whole_or_bounds(
    run: &Run,
    whole: Vec<Conclusion>,
    is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
    claims: &[Proved],
    output: &Output,
) -> Result<Bounds> {
    let nothing = Bounds { unchecked: claims.len(), ..Bounds::default() };
    let bounds = improve(nothing, run, whole, is_asked, claims, || selections(claims), output)?;
    bounds.save().map(|()| bounds)
}

/// Certifies the `sharpest` of the `claims` on the least budget of one subject, or else as sharp ones as it can. The
/// `weaker` claims are implied by them, and may be quicker to check. Nothing is written before [`Bounds::save`].
pub fn least_budget(
    run: &Run,
    sharpest: &[Proved],
    claims: &[Proved],
    weaker: &[Proved],
    output: &Output,
) -> Result<Bounds> {
    let (ledger, control) = (run.engine.ledger(), run.control());
    let lightest = |solvable: bool| {
        let side = claims.iter().chain(weaker).filter(|(claim, _)| claim.solvable == solvable);
        let mut side = Vec::from_iter(side);
        side.sort_by_key(|(claim, _)| if solvable { claim.budget } else { Budget::MAX - claim.budget });
        side.into_iter().find(|&&(_, step)| is_light(ledger, step)).cloned()
    };
    let light = || Vec::from_iter([false, true].into_iter().filter_map(lightest));

    // If a stop is in sight, the light claims go first: a heavy check would keep every thread from them.
    let mut bounds = Bounds { unchecked: claims.len(), ..Bounds::default() };
    let is_pressed = control.deadline.is_some() || control.check().is_err();
    let first = if is_pressed { light() } else { Vec::new() };
    if let Some(certified) = check_light(run, &first, output)? {
        if first == sharpest {
            bounds.accept(claims, claims.len(), certified);
            return Ok(bounds);
        }
        bounds.accept(&first, claims.len().max(first.len() + 1), certified);
    }
    // Each rung is at least as sharp as the one before, on both sides.
    let ladder = || {
        let (light, strategy) = (light(), sharpest.iter().find(|(claim, _)| claim.solvable));
        let floor = light.iter().find(|(claim, _)| !claim.solvable);
        let is_above = |(claim, _): &&Proved| {
            !claim.solvable && floor.is_none_or(|(floor, _)| floor.budget < claim.budget)
        };
        let refutations = [floor].into_iter().chain(claims.iter().filter(is_above).map(Some));
        let rungs =
            refutations.map(|refutation| Vec::from_iter(refutation.into_iter().chain(strategy).cloned()));
        let mut rungs = Vec::from_iter([light.clone()].into_iter().chain(rungs));
        rungs.dedup();
        rungs.retain(|rung| !rung.is_empty() && *rung != first && rung != sharpest);
        rungs
    };
    let is_asked = |verified: &[_]| are_concluded(sharpest, verified);
    improve(bounds, run, as_conclusions(sharpest), is_asked, claims, ladder, output)
}

fn is_light(ledger: &Ledger, root: StepId) -> bool {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(id) = pending.pop() {
        let step = ledger.get(id);
        let is_searched =
            matches!(step, Step::Unsolvable { by: Refutation::Cuts(_) | Refutation::Price(_), .. });
        if step.is_given() || is_searched && step.level() > LAST_LIGHT_BUDGET || seen.len() > MOST_LIGHT_STEPS
        {
            return false;
        }
        pending.extend(step.citations().into_iter().filter(|&cited| seen.insert(cited)));
    }
    true
}

/// A light proof has the default grace even if a shorter one was asked for, since a busy machine may spend that
/// before the check has started.
fn check_light(run: &Run, claims: &[Proved], output: &Output) -> Result<Option<Certified>> {
    if claims.is_empty() {
        return Ok(None);
    }
    let checking = Checking::start(run, as_conclusions(claims), output)?;
    loop {
        let certified = checking.poll(|verified| are_concluded(claims, verified))?;
        let is_late = |stop| {
            stop != Stop::TimeLimit
                || run.control().deadline.is_some_and(|deadline| deadline.elapsed() > GRACE)
        };
        if certified.is_some() || check_grace(run).is_err_and(is_late) {
            return Ok(certified);
        }
    }
}

/// Replaces `bounds` by each of the `selections` that is checked in time, and in the end by the whole.
fn improve(
    mut bounds: Bounds,
    run: &Run,
    whole: Vec<Conclusion>,
    is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
    claims: &[Proved],
    selections: impl FnOnce() -> Vec<Vec<Proved>>,
    output: &Output,
) -> Result<Bounds> {
    if whole.is_empty() {
        return Ok(Bounds::default());
    }
    let whole = Checking::start(run, whole, output)?;
    let mut selections = std::iter::once_with(selections).flatten();
    let mut partial = None;
    loop {
        if let Some(certified) = whole.poll(&is_asked)? {
            bounds.accept(claims, claims.len(), certified);
            break;
        }
        if partial.is_none()
            && is_overdue(run)
            && let Some(chosen) = selections.next()
        {
            partial = Some((Checking::start(run, as_conclusions(&chosen), output)?, chosen));
        }
        if let Some((checking, chosen)) = &partial
            && let Some(certified) = checking.poll(|verified| are_concluded(chosen, verified))?
        {
            bounds.accept(chosen, claims.len().max(chosen.len() + 1), certified);
            partial = None;
        }
        if let Err(stop) = check_grace(run) {
            bounds.stopped = Some(stop);
            break;
        }
    }
    Ok(bounds)
}

fn is_overdue(run: &Run) -> bool {
    matches!(run.engine.control().check(), Err(Stop::TimeLimit | Stop::Interrupted))
}

/// Strategies are quick to check, and so are the refutations that were found first. So each selection has
/// every strategy, and the refutations up to a later step than the one before.
fn selections(claims: &[Proved]) -> Vec<Vec<Proved>> {
    let mut refutations: Vec<StepId> =
        claims.iter().filter(|(claim, _)| !claim.solvable).map(|&(_, step)| step).collect();
    refutations.sort_unstable();
    let mut cutoffs: Vec<StepId> = (0..SHARES)
        .filter_map(|share| refutations.get(refutations.len() * share / SHARES).copied())
        .collect();
    cutoffs.dedup();
    let before =
        |cutoff| claims.iter().filter(|&(claim, step)| claim.solvable || *step < cutoff).cloned().collect();
    cutoffs.into_iter().map(before).filter(|selection: &Vec<_>| !selection.is_empty()).collect()
}
