//! The only way from a step in the ledger to a printed verdict: trim, serialise, have the verifier check
//! those very bytes, compare its conclusions with the question, and write the file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{Certificate, Conclusion, Ledger, Question, Verdict};
use qgt_verifier::{Rejection, Report};

use super::claim::{Claim, Proved, are_concluded, as_conclusions};
use super::cones::{Cone, blame, cones, splice};
use crate::error::{Error, Result};
use crate::formats::{certificate, output};
use crate::run::{GRACE, LemmaFiles, Run, RunOptions};

/// How long to wait for the verifier between two looks at the clock.
const POLL_PERIOD: Duration = Duration::from_millis(10);

/// Where a certificate goes, if anywhere, and the vertex names of its graph subjects.
#[derive(Clone, Debug, Default)]
pub struct Output {
    /// The file to write. It is compressed if the name ends in `.zst`.
    pub path: Option<PathBuf>,
    /// Names for the vertices 0, 1, … of graph subjects.
    pub names: Vec<String>,
}

impl Output {
    /// A certificate without vertex names.
    pub fn to(path: Option<&Path>) -> Output {
        Output { path: path.map(Path::to_owned), names: Vec::new() }
    }
}

/// A certificate of this run that the verifier has accepted. Only this module can make one.
pub struct Certified {
    /// The steps.
    pub certificate: Arc<Certificate>,
    /// What the verifier concluded.
    pub checked: Report,
    /// What the verifier read.
    pub bytes: Vec<u8>,
    /// The lemma files without which `bytes` prove nothing. The verifier has checked what is used of them.
    pub cites: Vec<PathBuf>,
    /// How long the verifier took.
    pub verify_time: Duration,
    path: Option<PathBuf>,
}

/// What a report says of a certificate.
#[derive(Clone, serde::Serialize)]
pub struct Summary {
    /// The file that holds it, if one was asked for.
    pub path: Option<String>,
    pub steps: usize,
    pub bytes: usize,
    pub verify_seconds: f64,
    /// See [`Certified::cites`].
    pub cites: Vec<String>,
}

impl Certified {
    /// Its place, size and checking time.
    pub fn summary(&self) -> Summary {
        let shown = |path: &PathBuf| path.display().to_string();
        Summary {
            path: self.path.as_ref().map(shown),
            steps: self.checked.steps.total(),
            bytes: self.bytes.len(),
            verify_seconds: self.verify_time.as_secs_f64(),
            cites: self.cites.iter().map(shown).collect(),
        }
    }

    pub(super) fn save(&self) -> Result<()> {
        self.path.as_ref().map_or(Ok(()), |path| output::write_bytes(path, &self.bytes))
    }
}

/// Certifies the search's answer to one question.
pub fn verdict(run: &Run, question: &Question, verdict: Verdict, output: &Output) -> Result<Certified> {
    claims(run, &[Claim::answering(question, verdict)], output)
}

/// Certifies that each step proves its claim.
pub fn claims(run: &Run, claims: &[Proved], output: &Output) -> Result<Certified> {
    conclusions(run, as_conclusions(claims), output, |verified| are_concluded(claims, verified))
}

/// Certifies any conclusions. `is_asked` says whether what the verifier concluded is what will be reported.
/// If a limit or a signal cuts the check short, the error is `Error::Stopped`.
pub fn conclusions(
    run: &Run,
    conclusions: Vec<Conclusion>,
    output: &Output,
    is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
) -> Result<Certified> {
    let checking = Checking::start(run, conclusions, output)?;
    loop {
        if let Some(certified) = checking.poll(&is_asked)? {
            certified.save()?;
            return Ok(certified);
        }
        check_grace(run)?;
    }
}

/// Fails once the time for verification is over.
pub(super) fn check_grace(run: &Run) -> Result<(), Stop> {
    check_grace_of(&run.options, run.control())
}

/// The same for the two parts of a run that the verifier's threads can share.
pub(super) fn check_grace_of(options: &RunOptions, control: &Control) -> Result<(), Stop> {
    let has_passed = |moment: Option<Instant>, grace| moment.is_some_and(|moment| moment.elapsed() > grace);
    if has_passed(options.supervisor.interrupted_at(), GRACE) {
        Err(Stop::Interrupted)
    } else if has_passed(control.deadline, options.grace.unwrap_or(GRACE)) {
        Err(Stop::TimeLimit)
    } else {
        Ok(())
    }
}

/// A certificate that another thread is building and checking. Dropping it calls the work off.
pub(super) struct Checking {
    result: Receiver<Result<Certified>>,
    /// The thread holds a weak reference to this, and stops when it is gone.
    _wanted: Arc<()>,
}

impl Checking {
    pub(super) fn start(run: &Run, conclusions: Vec<Conclusion>, output: &Output) -> Result<Checking> {
        *run.engine.control().progress.task.lock() = "verifying".to_owned();
        let ledger = run.engine.ledger().clone();
        let (library, options) = (run.lemmas.library.clone(), run.options.clone());
        let output = output.clone();
        let wanted = Arc::new(());
        let still_wanted = Arc::downgrade(&wanted);
        let (sender, result) = mpsc::channel();
        let work = move || {
            let cite = options.cite_lemmas;
            let is_unwanted = || still_wanted.strong_count() == 0;
            let check = || build_and_check(&ledger, &library, cite, conclusions, output, &is_unwanted);
            // Sending fails only if nobody waits any more.
            let _ = sender.send(options.on_verifiers(check));
        };
        thread::Builder::new().spawn(work).map_err(Error::no_thread)?;
        Ok(Checking { result, _wanted: wanted })
    }

    /// Waits a moment for the result.
    pub(super) fn poll(
        &self,
        is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
    ) -> Result<Option<Certified>> {
        let certified = match self.result.recv_timeout(POLL_PERIOD) {
            Ok(result) => result?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Internal("the check of the certificate panicked".into()));
            }
        };
        require_asked(is_asked(&certified.checked.conclusions))?;
        Ok(Some(certified))
    }
}

/// Fails unless what the verifier concluded is what will be reported.
pub(super) fn require_asked(is_asked: bool) -> Result<()> {
    match is_asked {
        true => Ok(()),
        false => Err(Error::Rejected("it proves something other than what was asked".into())),
    }
}

/// With `cite`, the certificate keeps its givens and is linked to their proofs. Otherwise it takes those in.
pub(super) fn build_and_check(
    ledger: &Ledger,
    library: &LemmaFiles,
    cite: bool,
    conclusions: Vec<Conclusion>,
    output: Output,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Certified> {
    let mut certificate = Certificate { names: output.names, ..ledger.certificate(conclusions) };
    let cones = cones(&certificate, library)?;
    if !cite && !cones.is_empty() {
        certificate = splice(certificate, &cones, library)?;
    }
    let bytes = certificate::to_bytes(&certificate, output.path.as_deref()).map_err(Error::failure)?;
    let started = Instant::now();
    let cited = if cite { &cones[..] } else { &[] };
    let checked = check_linked(&bytes, cited, stop)?.map_err(|rejection| blame(&rejection, &cones, stop))?;
    let cites = cited.iter().map(|cone| cone.path.clone()).collect();
    Ok(Certified {
        certificate: Arc::new(certificate),
        checked,
        bytes,
        cites,
        path: output.path,
        verify_time: started.elapsed(),
    })
}

/// The verifier's verdict on a certificate whose givens the cones prove.
fn check_linked(
    bytes: &[u8],
    cones: &[Cone],
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Result<Report, Rejection>> {
    let mut files = vec![qgt_verifier::check(bytes, stop)];
    for cone in cones {
        let bytes = certificate::to_bytes(&cone.certificate, None).map_err(Error::failure)?;
        files.push(qgt_verifier::check(&bytes[..], stop));
    }
    let files: Result<Vec<_>, Rejection> = files.into_iter().collect();
    Ok(files.and_then(|files| Ok(qgt_verifier::link(&files, stop)?.remove(0)?.report.clone())))
}
