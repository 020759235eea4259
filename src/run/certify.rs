//! The only way from a step in the ledger to a printed verdict: trim, serialise, have the verifier check
//! those very bytes, compare its conclusions with the question, and write the file.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::DecimalBytes;
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Certificate, Conclusion, Ledger, StepId, Subject, Verdict};
use serde_json::json;

use super::{Report, Run, watch};
use crate::console::counted;
use crate::error::{Error, Result};
use crate::formats::{certificate, output};
use crate::verified::Claim;

/// How long verification may go on after a limit or a signal, so that the process ends within two seconds.
const GRACE: Duration = Duration::from_millis(1200);

/// Where a certificate goes, if anywhere, and the vertex names of its graph subjects.
#[derive(Clone, Debug, Default)]
pub struct Output {
    pub path: Option<PathBuf>,
    pub names: Vec<String>,
}

impl Output {
    pub fn to(path: Option<&Path>) -> Output {
        Output { path: path.map(Path::to_owned), names: Vec::new() }
    }
}

/// A certificate of this run that the verifier has accepted.
pub struct Certified {
    pub certificate: Certificate,
    pub checked: qgt_verifier::Report,
    /// What the verifier read.
    pub bytes: Vec<u8>,
    path: Option<PathBuf>,
    verify_time: Duration,
}

impl Certified {
    /// The length of the certificate in bytes.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn save(&self) -> Result<()> {
        self.path.as_ref().map_or(Ok(()), |path| output::write_bytes(path, &self.bytes))
    }

    /// Adds what the verifier concluded to the summary, in its own words.
    pub fn note_conclusions(&self, report: &mut Report) {
        for conclusion in &self.checked.conclusions {
            report.note(abridged(conclusion));
        }
    }

    /// Adds the certificate's size, place and checking time to a report.
    pub fn describe(&self, report: &mut Report) {
        let (steps, bytes, seconds) =
            (self.checked.steps.total(), self.bytes.len(), self.verify_time.as_secs_f64());
        let path = self.path.as_ref().map(|path| path.display().to_string());
        let place = path.as_ref().map_or(String::new(), |path| format!(", written to {path}"));
        let size = format!("{}, {}", counted(steps, "step"), DecimalBytes(bytes as u64));
        report.note(format!("certificate: {size}, verified in {seconds:.2} s{place}"));
        report.field(
            "certificate",
            json!({"path": path, "steps": steps, "bytes": bytes, "verify_seconds": seconds}),
        );
    }
}

/// A certificate that another thread is building and checking. Dropping it calls the work off.
pub(super) struct Checking {
    result: Receiver<Result<Certified>>,
    _wanted: Arc<()>,
}

impl Checking {
    /// Waits a moment for the result.
    pub(super) fn poll(
        &self,
        is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
    ) -> Result<Option<Certified>> {
        let certified = match self.result.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => result?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Rejected("it is malformed".into())),
        };
        if !is_asked(&certified.checked.conclusions) {
            return Err(Error::Rejected("it proves something other than what was asked".into()));
        }
        Ok(Some(certified))
    }
}

impl Run<'_> {
    /// The report on "is `subject` solvable in `budget`?": a certified verdict, or `UNKNOWN` at a limit.
    pub fn answer(
        &self,
        subject: Subject,
        budget: Budget,
        found: Result<Verdict, Stop>,
        output: &Output,
    ) -> Result<Report> {
        let certified = found.map_err(Error::from).and_then(|Verdict { solvable, step }| {
            Ok((solvable, self.certify_claims(&[(Claim { solvable, budget, subject }, step)], output)?))
        });
        let mut report = match certified {
            Ok((solvable, certified)) => {
                let mut report = Report::verdict(solvable);
                certified.note_conclusions(&mut report);
                certified.describe(&mut report);
                report
            }
            Err(error) => Report::unknown(error.into_limit()?),
        };
        report.field("k", budget);
        Ok(report)
    }

    /// Certifies that each step proves its claim.
    pub fn certify_claims(&self, claims: &[(Claim, StepId)], output: &Output) -> Result<Certified> {
        self.certify(conclusions(claims), output, |verified| states_claims(verified, claims))
    }

    /// Certifies any conclusions. `is_asked` says whether what the verifier concluded is what will be reported.
    /// If a limit or a signal cuts the check short, the error is `Error::Stopped`.
    pub fn certify(
        &self,
        conclusions: Vec<Conclusion>,
        output: &Output,
        is_asked: impl Fn(&[qgt_verifier::Conclusion]) -> bool,
    ) -> Result<Certified> {
        let checking = self.start_checking(conclusions, output);
        loop {
            if let Some(certified) = checking.poll(&is_asked)? {
                return certified.save().map(|()| certified);
            }
            self.check_grace()?;
        }
    }

    pub(super) fn start_checking(&self, conclusions: Vec<Conclusion>, output: &Output) -> Checking {
        *self.engine.control().progress.task.lock() = "verifying".to_owned();
        let (ledger, output, wanted) = (self.engine.ledger().clone(), output.clone(), Arc::new(()));
        let (sender, result) = mpsc::channel();
        let still_wanted = Arc::downgrade(&wanted);
        thread::spawn(move || sender.send(check(&ledger, conclusions, output, &still_wanted)).is_ok());
        Checking { result, _wanted: wanted }
    }

    /// Fails once the time for verification is over.
    pub(super) fn check_grace(&self) -> Result<(), Stop> {
        let passed = |moment: Option<Instant>, grace| moment.is_some_and(|moment| moment.elapsed() > grace);
        if passed(watch::interrupted_at(), GRACE) {
            Err(Stop::Interrupted)
        } else if passed(self.engine.control().deadline, self.options.grace.unwrap_or(GRACE)) {
            Err(Stop::TimeLimit)
        } else {
            Ok(())
        }
    }
}

pub(super) fn conclusions(claims: &[(Claim, StepId)]) -> Vec<Conclusion> {
    claims.iter().map(|&(_, step)| Conclusion::Claim(step)).collect()
}

pub(super) fn states_claims(verified: &[qgt_verifier::Conclusion], claims: &[(Claim, StepId)]) -> bool {
    verified.len() == claims.len() && claims.iter().zip(verified).all(|((claim, _), found)| claim.is(found))
}

/// A conclusion, with the middle of a long subject left out.
fn abridged(conclusion: &qgt_verifier::Conclusion) -> String {
    let text = conclusion.to_string();
    if text.len() <= 200 { text } else { format!("{} … {}", &text[..80], &text[text.len() - 60..]) }
}

fn check(
    ledger: &Ledger,
    conclusions: Vec<Conclusion>,
    output: Output,
    wanted: &Weak<()>,
) -> Result<Certified> {
    let certificate = Certificate { names: output.names, ..ledger.certificate(conclusions) };
    let bytes = certificate::to_bytes(&certificate, output.path.as_deref()).map_err(Error::failure)?;
    let started = Instant::now();
    let checked = qgt_verifier::verify(&bytes[..], &|| wanted.strong_count() == 0)
        .map_err(|rejection| Error::Rejected(rejection.to_string()))?;
    Ok(Certified { certificate, checked, bytes, path: output.path, verify_time: started.elapsed() })
}
