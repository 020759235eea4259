//! Certifying as many claims as the time after a stop allows.

use qgt_engine::control::Stop;
use qgt_engine::proof::{Conclusion, StepId};

use super::certified::{Certified, Checking, Output, check_grace};
use super::claim::{Claim, Proved, are_concluded, as_conclusions};
use crate::error::Result;
use crate::run::Run;

/// The refutations are tried in this many growing shares.
const SHARES: usize = 4;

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
    if whole.is_empty() {
        return Ok(Bounds::default());
    }
    let mut bounds = Bounds { unchecked: claims.len(), ..Bounds::default() };
    let whole = Checking::start(run, whole, output)?;
    let mut selections = selections(claims).into_iter();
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
            bounds.accept(chosen, claims.len(), certified);
            partial = None;
        }
        if let Err(stop) = check_grace(run) {
            bounds.stopped = Some(stop);
            break;
        }
    }
    if let Some(certified) = &bounds.certified {
        certified.save()?;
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
