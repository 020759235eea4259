//! The proof of a prover's answer: a certificate of its own, or a part of the proof that its answers share.

use std::sync::{Arc, OnceLock};

use qgt_engine::proof::{Certificate, Conclusion};
use rayon::ThreadPoolBuilder;
use serde::Serialize;

use super::certified::{self, Certified, Output, Summary, build_and_check};
use super::claim::Proved;
use super::growing::{Extension, GrowingProof};
use crate::error::{Error, Result};
use crate::run::{LemmaFiles, Run};

/// The proof that the answers of one prover share.
pub struct Sharing<'a> {
    /// What the verifier has accepted for the earlier answers.
    pub proof: &'a GrowingProof,
    /// Whether a verdict may become a part of that, and have no certificate of its own.
    pub is_allowed: bool,
}

impl Sharing<'_> {
    /// Like [`certified::claims`], but where sharing is allowed, only the new steps are checked.
    pub fn claims(&self, run: &Run, claims: &[Proved], output: &Output) -> Result<Accepted> {
        let extension = if self.is_allowed { self.proof.extend(run, claims)? } else { None };
        let Some(extension) = extension else {
            return certified::claims(run, claims, output).map(Accepted::Alone);
        };
        Ok(Accepted::Shared(SharedProof {
            strategies: Arc::new(Certificate { names: output.names.clone(), ..extension.strategies() }),
            extension,
            threads: run.options.threads.map_or(0, usize::from),
            whole: OnceLock::new(),
        }))
    }
}

/// Conclusions that the verifier has accepted.
pub enum Accepted {
    Alone(Certified),
    Shared(SharedProof),
}

/// One answer's part of a [`GrowingProof`].
pub struct SharedProof {
    extension: Extension,
    strategies: Arc<Certificate>,
    /// `whole` is made on demand, with so many threads.
    threads: usize,
    whole: OnceLock<Result<Certified>>,
}

/// The size and the checking time of a proof. If it is shared, `new_steps` is the part of one answer.
#[derive(Serialize)]
pub struct Figures {
    #[serde(flatten)]
    pub summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_steps: Option<usize>,
}

impl Accepted {
    /// What the verifier concluded.
    pub fn conclusions(&self) -> &[qgt_verifier::Conclusion] {
        match self {
            Accepted::Alone(certified) => &certified.checked.conclusions,
            Accepted::Shared(shared) => &shared.extension.conclusions,
        }
    }

    pub fn figures(&self) -> Figures {
        match self {
            Accepted::Alone(certified) => Figures { summary: certified.summary(), new_steps: None },
            Accepted::Shared(SharedProof { extension, .. }) => {
                Figures { summary: extension.summary.clone(), new_steps: Some(extension.new_steps) }
            }
        }
    }

    /// The steps at hand. Of a shared proof these are only its strategies, since a refutation rests on much of the
    /// work before it. [`Accepted::whole`] has all.
    pub fn steps_at_hand(&self) -> &Certificate {
        match self {
            Accepted::Alone(certified) => &certified.certificate,
            Accepted::Shared(shared) => &shared.strategies,
        }
    }

    /// A certificate of just these conclusions, which the verifier has accepted as a whole file. For a shared
    /// proof, the first call may take long.
    pub fn whole(&self) -> Result<&Certified> {
        match self {
            Accepted::Alone(certified) => Ok(certified),
            Accepted::Shared(shared) => {
                shared.whole.get_or_init(|| shared.cut_out()).as_ref().map_err(Error::clone)
            }
        }
    }
}

impl From<Certified> for Accepted {
    fn from(certified: Certified) -> Accepted {
        Accepted::Alone(certified)
    }
}

impl SharedProof {
    /// It has threads of its own, since the prover may be busy or gone.
    fn cut_out(&self) -> Result<Certified> {
        let Extension { accepted, claims, .. } = &self.extension;
        let claims = claims.iter().copied().map(Conclusion::Claim).collect();
        let output = Output { path: None, names: self.strategies.names.clone() };
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(Error::no_thread)?;
        pool.install(|| build_and_check(accepted, &LemmaFiles::default(), false, claims, output, &|| false))
    }
}
