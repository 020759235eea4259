//! The border with the independent verifier: every proof crosses it as bytes.

use std::io::Read;
use std::path::Path;

use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Budget, Part, State};
use qgt_engine::proof::{Certificate, Step, Subject};
use qgt_verifier::{Conclusion, Report, Statement};

use crate::error::{Error, Result};
use crate::formats::{certificate, text};

/// "The subject is (or is not) solvable in `budget` tests."
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub solvable: bool,
    pub budget: Budget,
    pub subject: Subject,
}

impl Claim {
    /// What a `yes` or `no` step says.
    pub fn of(step: &Step) -> Option<Claim> {
        let solvable = matches!(step, Step::Solvable { .. });
        Some(Claim { solvable, budget: step.level(), subject: step.subject()?.clone() })
    }

    /// Whether the verifier concluded exactly this, up to the order of parts or edges.
    pub fn is(&self, conclusion: &Conclusion) -> bool {
        let Conclusion::Claim(Statement { solvable, budget, subject }) = conclusion else { return false };
        (*solvable, *budget) == (self.solvable, self.budget)
            && engine_subject(subject).map(sorted) == Some(sorted(self.subject.clone()))
    }
}

fn engine_subject(subject: &qgt_verifier::Subject) -> Option<Subject> {
    match subject {
        qgt_verifier::Subject::Clique(items) => Some(Subject::Clique(*items)),
        qgt_verifier::Subject::Graph(edges) => Some(Subject::Graph(edges.clone())),
        qgt_verifier::Subject::State(runs) => {
            let parts =
                runs.iter().flat_map(|&(part, count)| vec![Part { n: part.n, m: part.m }; count as usize]);
            Some(Subject::Parts(parts.collect()))
        }
        _ => None,
    }
}

/// The same subject with its parts or edges in canonical order.
pub fn sorted(subject: Subject) -> Subject {
    match subject {
        Subject::Clique(_) => subject,
        Subject::Parts(parts) => Subject::Parts(State::from_iter(parts).parts().to_vec()),
        Subject::Graph(mut edges) => {
            edges.sort_unstable();
            Subject::Graph(edges)
        }
    }
}

/// Reads a certificate file, or standard input for `-`, and has the verifier check those very bytes.
pub fn load(path: &Path, control: &Control) -> Result<Certificate> {
    let mut bytes = Vec::new();
    text::open(path)?.read_to_end(&mut bytes).map_err(|error| Error::reading(path, error))?;
    let name = text::name(path);
    check(&name, &bytes[..], control)?;
    certificate::read(&bytes).map_err(|cause| Error::input(format!("{name}, {cause}")))
}

/// Checks a certificate without keeping its steps. A rejection is `Error::NotVerified`, and cites `name`.
pub fn check(name: &str, certificate: impl Read, control: &Control) -> Result<Report> {
    qgt_verifier::verify(certificate, &|| control.check().is_err()).map_err(|rejection| {
        if rejection.is_stopped() {
            Error::Stopped(control.check().err().unwrap_or(Stop::Interrupted))
        } else {
            Error::NotVerified(format!("{name} is not verified: {rejection}"))
        }
    })
}
