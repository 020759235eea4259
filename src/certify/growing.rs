//! One proof for many answers: the verifier is sent only the steps that it has not accepted yet.
//!
//! Nothing here is trusted. A step that is left out, misnumbered or sent too early makes the verifier reject a
//! chunk, or conclude something other than what was asked.

use std::collections::HashSet;
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use parking_lot::Mutex;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Certificate, Conclusion, Ledger, Step, StepId};
use qgt_verifier::Session;

use super::bounds::{Bounds, bounds};
use super::certified::{Output, Summary, check_grace, check_grace_of, require_asked};
use super::claim::{Proved, are_concluded};
use super::cones::{cones, splice};
use super::unsent::{Plan, Source};
use crate::error::{Error, Result};
use crate::formats::certificate::StepText;
use crate::run::{LemmaFiles, Run};

/// The most price tables to keep from one answer to the next, and the share of a memory limit that they may take.
const TABLE_BYTES: u64 = 256 << 20;
const TABLE_SHARE: u64 = 8;
/// Many refutations are checked in this many shares, so that a stop loses only some.
const SHARES: usize = 4;

/// What the verifier has accepted of a run's ledger.
#[derive(Default)]
pub struct GrowingProof(Mutex<Option<(Source, Sent)>>);

/// Claims that the verifier has accepted as part of a [`GrowingProof`].
pub struct Extension {
    /// What the verifier concluded.
    pub conclusions: Vec<qgt_verifier::Conclusion>,
    /// The steps that it has accepted, none of them a given.
    pub accepted: Arc<Ledger>,
    /// The steps of `accepted` that are claimed.
    pub claims: Vec<StepId>,
    /// The whole proof so far.
    pub summary: Summary,
    /// How many of its steps these claims added.
    pub new_steps: usize,
}

impl Extension {
    /// The certificate of those claims that are strategies. They read no limits, so their citations are enough.
    pub fn strategies(&self) -> Certificate {
        let is_strategy = |id: &StepId| matches!(self.accepted.get(*id), Step::Solvable { .. });
        let roots = Vec::from_iter(self.claims.iter().copied().filter(is_strategy));
        let (numbers, steps) = Source::new(self.accepted.clone()).renumbered_under(&roots, 0);
        let conclusions = roots.iter().map(|root| Conclusion::Claim(numbers[root])).collect();
        Certificate { steps, conclusions, ..Certificate::default() }
    }
}

/// A session of the verifier, with a copy of its steps under the same numbers, and what they cost to check.
struct Sent {
    session: Session,
    steps: Arc<Ledger>,
    bytes: usize,
    verify_time: Duration,
}

/// Why claims were not accepted.
enum Failure {
    Stopped,
    /// The check of a whole certificate can say more: it names a false lemma, for one.
    Other,
}

type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

impl GrowingProof {
    /// Has the verifier check those steps under the claims that it has not seen. `None` means that it did not
    /// accept them, and that a whole certificate has to decide. A stop is an error, as for [`super::claims`].
    pub fn extend(&self, run: &Run, claims: &[Proved]) -> Result<Option<Extension>> {
        let (options, control, ledger) = (&run.options, run.control(), run.engine.ledger());
        *control.progress.task.lock() = "verifying".to_owned();
        // It is put back only in good order. After a fault the run has a new ledger, and the proof starts anew.
        let kept = self.0.lock().take().filter(|(source, _)| Arc::ptr_eq(&source.ledger, ledger));
        let (mut source, mut sent) =
            kept.unwrap_or_else(|| (Source::new(ledger.clone()), Sent::new(options.memory_limit)));
        let (earlier, steps) = (sent.steps.len(), Vec::from_iter(claims.iter().map(|&(_, step)| step)));
        let stop = || control.check().is_err() && check_grace_of(options, control).is_err();
        let library = &*run.lemmas.library;
        // The scope enters the pool once. From outside, every parallel loop of the verifier would have to.
        match options.on_verifiers(|| rayon::scope(|_| sent.prove(&mut source, library, &steps, &stop))) {
            Ok(conclusions) => {
                require_asked(are_concluded(claims, &conclusions))?;
                let claims = steps.iter().map(|step| source.numbers[step]).collect();
                let (summary, new_steps) = (sent.summary(), sent.steps.len() - earlier);
                let extension =
                    Extension { conclusions, accepted: sent.steps.clone(), claims, summary, new_steps };
                *self.0.lock() = Some((source, sent));
                Ok(Some(extension))
            }
            Err(Failure::Stopped) => {
                *self.0.lock() = Some((source, sent));
                check_grace(run).map(|()| None).map_err(Error::from)
            }
            Err(Failure::Other) => Ok(None),
        }
    }

    /// Like [`bounds`], but with no certificate of their own. The strategies go first, and then the refutations in
    /// the order in which they were found: those are the quickest to check.
    pub fn bounds(&self, run: &Run, claims: &[Proved]) -> Result<Bounds> {
        let (strategies, mut refutations): (Vec<_>, Vec<_>) =
            claims.iter().cloned().partition(|(claim, _)| claim.solvable);
        refutations.sort_by_key(|&(_, step)| step);
        let shares = refutations.chunks(refutations.len().div_ceil(SHARES).max(1));
        let (mut accepted, mut stopped) = (HashSet::new(), None);
        for share in [&strategies[..]].into_iter().chain(shares).filter(|share| !share.is_empty()) {
            match self.extend(run, share) {
                Ok(Some(_)) => accepted.extend(share),
                Ok(None) => {
                    return Ok(Bounds { certified: None, ..bounds(run, claims, &Output::default())? });
                }
                Err(error) => {
                    stopped = Some(error.into_limit()?);
                    break;
                }
            }
        }
        let verified =
            claims.iter().filter(|proved| accepted.contains(proved)).map(|(claim, _)| claim.clone());
        let verified = Vec::from_iter(verified);
        Ok(Bounds { unchecked: claims.len() - verified.len(), claims: verified, certified: None, stopped })
    }

    /// The size and the checking time of all that has been accepted, if anything has.
    pub fn summary(&self) -> Option<Summary> {
        self.0.lock().as_ref().map(|(_, sent)| sent.summary())
    }
}

impl Sent {
    fn new(memory_limit: Option<u64>) -> Sent {
        let table_bytes = memory_limit.map_or(TABLE_BYTES, |limit| TABLE_BYTES.min(limit / TABLE_SHARE));
        let (steps, bytes, verify_time) = Default::default();
        Sent { session: Session::new(table_bytes as usize), steps, bytes, verify_time }
    }

    fn summary(&self) -> Summary {
        let (steps, verify_seconds) = (self.session.steps(), self.verify_time.as_secs_f64());
        Summary { path: None, steps, bytes: self.bytes, verify_seconds, cites: Vec::new() }
    }

    /// Sends the lemmas, then the limits from the lowest level up, and last the claims.
    fn prove(
        &mut self,
        source: &mut Source,
        library: &LemmaFiles,
        claims: &[StepId],
        stop: Stop,
    ) -> Result<Vec<qgt_verifier::Conclusion>, Failure> {
        let Plan { givens, limits } = source.plan(claims);
        if !givens.is_empty() {
            self.prove_givens(source, library, &givens, stop)?;
        }
        for (level, refutations) in limits {
            self.send_steps(source, &refutations, &[], stop)?;
            self.send_limits(source, level, &refutations, stop)?;
        }
        self.send_steps(source, claims, claims, stop)
    }

    /// Sends the proofs of the givens, whose steps then stand in their place.
    fn prove_givens(
        &mut self,
        source: &mut Source,
        library: &LemmaFiles,
        givens: &[StepId],
        stop: Stop,
    ) -> Result<(), Failure> {
        let request = Certificate {
            steps: givens.iter().map(|&given| source.ledger.get(given).clone()).collect(),
            conclusions: (0..givens.len() as u32).map(StepId).map(Conclusion::Claim).collect(),
            ..Certificate::default()
        };
        let proof = cones(&request, library).and_then(|cones| splice(request, &cones, library));
        let proof = proof.map_err(|_| Failure::Other)?;
        let roots = claimed_steps(&proof.conclusions).ok_or(Failure::Other)?;
        let mut lemmas = Source::new(Arc::default());
        lemmas.ledger.import(&proof);
        self.prove(&mut lemmas, &LemmaFiles::default(), &roots, stop)?;
        source.numbers.extend(givens.iter().copied().zip(roots.iter().map(|root| lemmas.numbers[root])));
        Ok(())
    }

    /// Sends one chunk: the new steps under `roots`, and a `claim` record for each of `claims`.
    fn send_steps(
        &mut self,
        source: &mut Source,
        roots: &[StepId],
        claims: &[StepId],
        stop: Stop,
    ) -> Result<Vec<qgt_verifier::Conclusion>, Failure> {
        let first = self.session.steps() as u32;
        let (new, steps) = source.renumbered_under(roots, first);
        let mut chunk = Vec::new();
        for (step, number) in steps.iter().zip(first..) {
            writeln!(chunk, "{}", StepText(StepId(number), step)).map_err(|_| Failure::Other)?;
        }
        for claim in claims {
            let number = new.get(claim).unwrap_or_else(|| &source.numbers[claim]);
            writeln!(chunk, "claim {}", written(*number)).map_err(|_| Failure::Other)?;
        }
        let conclusions = self.send(&chunk, stop)?;
        steps.into_iter().for_each(|step| _ = self.steps.push(step));
        source.numbers.extend(new);
        Ok(conclusions)
    }

    /// Bars the parts of these refutations, which have been accepted.
    fn send_limits(
        &mut self,
        source: &mut Source,
        level: Budget,
        refutations: &[StepId],
        stop: Stop,
    ) -> Result<(), Failure> {
        let cited = refutations.iter().map(|id| written(source.numbers[id])).join(" ");
        self.send(format!("limits {level} {cited}\n").as_bytes(), stop)?;
        source.barred.extend(refutations);
        Ok(())
    }

    fn send(&mut self, chunk: &[u8], stop: Stop) -> Result<Vec<qgt_verifier::Conclusion>, Failure> {
        let started = Instant::now();
        let conclusions =
            self.session.extend(chunk, stop).map_err(|rejection| match rejection.is_stopped() {
                true => Failure::Stopped,
                false => Failure::Other,
            })?;
        self.bytes += chunk.len();
        self.verify_time += started.elapsed();
        Ok(conclusions)
    }
}

/// The steps that are claimed, if every conclusion is a claim.
fn claimed_steps(conclusions: &[Conclusion]) -> Option<Vec<StepId>> {
    let claimed =
        |conclusion: &Conclusion| if let Conclusion::Claim(id) = conclusion { Some(*id) } else { None };
    conclusions.iter().map(claimed).collect()
}

/// The text format counts steps from 1.
fn written(id: StepId) -> usize {
    id.index() + 1
}
