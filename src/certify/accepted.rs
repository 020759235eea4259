//! The proof of a prover's answer: a certificate of its own, or a part of the proof that its answers share.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use qgt_engine::proof::{Certificate, Conclusion};
use rayon::ThreadPoolBuilder;
use serde::Serialize;

use super::certified::{Certified, Output, Summary, Target, build_and_check};
use super::claim::Proved;
use super::growing::{Extension, GrowingProof};
use crate::error::{Error, Result};
use crate::run::{LemmaFiles, Run};

/// Where a prover puts the proof of an answer. Code that takes it as a plain [`Output`] makes a whole certificate.
pub struct Destination<'a> {
    pub file: Output,
    /// What the verifier has accepted for the prover's earlier answers.
    pub growing: &'a GrowingProof,
    /// Whether the answer may become a part of that, and have no certificate of its own.
    pub may_grow: bool,
}

impl Deref for Destination<'_> {
    type Target = Output;

    fn deref(&self) -> &Output {
        &self.file
    }
}

impl DerefMut for Destination<'_> {
    fn deref_mut(&mut self) -> &mut Output {
        &mut self.file
    }
}

impl Target for Destination<'_> {
    type Proof = Accepted;

    fn certify(&self, run: &Run, claims: &[Proved]) -> Result<Accepted> {
        if self.may_grow
            && let Some(extension) = self.growing.extend(run, claims)?
        {
            let (output, threads) = (self.file.clone(), run.options.threads.map_or(0, usize::from));
            return Ok(Accepted(Form::Shared { extension, output, threads, whole: OnceLock::new() }));
        }
        self.file.certify(run, claims).map(Accepted::from)
    }
}

/// Conclusions that the verifier has accepted. It dereferences to their certificate, which may take long to make.
pub struct Accepted(Form);

enum Form {
    Alone(Certified),
    /// `whole` is made on demand, with so many threads.
    Shared {
        extension: Extension,
        output: Output,
        threads: usize,
        whole: OnceLock<Result<Certified>>,
    },
}

impl Accepted {
    /// What the verifier concluded.
    pub fn conclusions(&self) -> &[qgt_verifier::Conclusion] {
        match &self.0 {
            Form::Alone(certified) => &certified.checked.conclusions,
            Form::Shared { extension, .. } => &extension.conclusions,
        }
    }

    /// The size and the checking time of the proof. If it is shared, `new_steps` is the part of this answer.
    pub fn summary(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Figures {
            #[serde(flatten)]
            summary: Summary,
            #[serde(skip_serializing_if = "Option::is_none")]
            new_steps: Option<usize>,
        }
        match &self.0 {
            Form::Alone(certified) => Figures { summary: certified.summary(), new_steps: None },
            Form::Shared { extension, .. } => {
                Figures { summary: extension.summary.clone(), new_steps: Some(extension.new_steps) }
            }
        }
    }

    /// A certificate of just these conclusions, which the verifier has accepted as a whole file.
    pub fn whole(&self) -> Result<&Certified> {
        match &self.0 {
            Form::Alone(certified) => Ok(certified),
            Form::Shared { extension, output, threads, whole } => whole
                .get_or_init(|| cut_out(extension, output.clone(), *threads))
                .as_ref()
                .map_err(Error::clone),
        }
    }
}

/// It has threads of its own, since the prover may be busy or gone.
fn cut_out(extension: &Extension, output: Output, threads: usize) -> Result<Certified> {
    let claims = extension.claims.iter().copied().map(Conclusion::Claim).collect();
    let pool = ThreadPoolBuilder::new().num_threads(threads).build().map_err(Error::no_thread)?;
    let no_lemmas = LemmaFiles::default();
    pool.install(|| build_and_check(&extension.accepted, &no_lemmas, false, claims, output, &|| false))
}

impl From<Certified> for Accepted {
    fn from(certified: Certified) -> Accepted {
        Accepted(Form::Alone(certified))
    }
}

/// For work inside a question, which reports a panic as an internal error.
impl Deref for Accepted {
    type Target = Certified;

    fn deref(&self) -> &Certified {
        self.whole().unwrap_or_else(|error| panic!("accepted steps make no certificate: {error}"))
    }
}

/// What an outcome keeps of its proof.
pub struct KeptProof {
    /// The steps at hand. Of a shared proof these are only its strategies, since a refutation rests on much of the
    /// work before it. [`Accepted::whole`] has all.
    pub certificate: Arc<Certificate>,
    accepted: Accepted,
}

impl KeptProof {
    pub fn of(accepted: Accepted) -> KeptProof {
        let certificate = match &accepted.0 {
            Form::Alone(certified) => certified.certificate.clone(),
            Form::Shared { extension, output, .. } => {
                Arc::new(Certificate { names: output.names.clone(), ..extension.strategies() })
            }
        };
        KeptProof { certificate, accepted }
    }
}

impl Deref for KeptProof {
    type Target = Accepted;

    fn deref(&self) -> &Accepted {
        &self.accepted
    }
}
