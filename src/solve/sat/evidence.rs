//! `--evidence`: the formulas that the solver finds unsatisfiable, with their DRAT proofs.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use qgt_encodings::Checker;
use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, Cnf, Context, Pair, StopSignal};
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::Budget;
use qgt_engine::proof::{Certificate, Step, StepId, Subject};
use serde::Serialize;

use super::Encoding;
use crate::error::{Error, Result};
use crate::evidence::{Chain, Contents, Entry, Folder, Rule};
use crate::formats::words::{counted, excerpt};
use crate::solve::graphs;

/// The evidence of one run.
pub struct SolverEvidence {
    /// Holds the files.
    folder: Folder,
    /// The refutations that are listed, or that a thread is writing.
    claims: Mutex<HashSet<(String, Budget)>>,
    /// How many names have been given out.
    names: AtomicUsize,
}

/// What became of the evidence of a run.
#[derive(Serialize)]
pub struct KeptEvidence {
    pub evidence: Contents,
    /// The limit that left it incomplete, if one did.
    #[serde(skip)]
    pub stopped: Option<Stop>,
    /// The `cuts` steps that have none, since they lie above the solver's depth.
    #[serde(skip)]
    pub deeper: usize,
}

impl SolverEvidence {
    /// Refuses a directory with earlier evidence, which would be lost or mixed in.
    pub fn create(directory: &Path, checker: Checker, leftovers: &Leftovers) -> Result<SolverEvidence> {
        let folder = Folder::create(directory, checker, leftovers)?;
        Ok(SolverEvidence { folder, claims: Mutex::default(), names: AtomicUsize::new(0) })
    }

    /// Keeps `cnf`, which says that `subject` is solvable in `budget`, with a proof that it is unsatisfiable.
    pub fn record(
        &self,
        context: &Context,
        subject: String,
        budget: Budget,
        encoding: Encoding,
        cnf: &Cnf,
    ) -> Result<(), encodings::Error> {
        let claim = (subject.clone(), budget);
        if !self.claims().insert(claim.clone()) {
            return Ok(());
        }
        let name = format!("{:06}-k{budget}", self.names.fetch_add(1, Ordering::Relaxed) + 1);
        let entry = Entry { name, state: subject, budget, encoding: encoding.to_string(), tie: None };
        let kept = self.folder.keep(entry, &StopSignal::of(context), |formula, proof| {
            let spelled = cnf.without_empty_clauses();
            let cnf = spelled.as_ref().unwrap_or(cnf);
            cnf.write_dimacs(&mut File::create(formula)?)?;
            match spelled {
                Some(_) => fs::write(proof, "0\n")?,
                None => context.prove(cnf, proof)?,
            }
            Ok((cnf.variables(), cnf.clauses()))
        });
        kept.map_err(|error| {
            // A later question of the same run may have more time.
            self.claims().remove(&claim);
            match error {
                encodings::Error::Failed(cause) => encodings::Error::Failed(format!(
                    "no evidence for {} in {}: {cause}",
                    excerpt(&claim.0),
                    counted(budget, "test")
                )),
                other => other,
            }
        })
    }

    /// Marks each proof as needed by the run's certificate or as a dead end. Then adds proofs for the
    /// refutations of at most `depth` tests that the certificate has and no solver made: those of cliques,
    /// and those that came from lemmas, a store or the native search.
    pub fn finish(
        &self,
        certificate: &Certificate,
        depth: Budget,
        control: &Arc<Control>,
    ) -> Result<KeptEvidence> {
        let chain = Chain::new(certificate)?;
        let mut refutations = HashMap::<_, Vec<StepId>>::new();
        for (index, step) in certificate.steps.iter().enumerate().filter(|(_, step)| !step.is_given()) {
            if let Step::Unsolvable { budget, subject, .. } = step {
                for name in names(subject) {
                    refutations.entry((name, *budget)).or_default().push(StepId(index as u32));
                }
            }
        }
        let mut proved = HashSet::new();
        self.folder.tie(|entry| {
            let stating = refutations.get(&(entry.state.clone(), entry.budget)).into_iter().flatten();
            // A `cut` formula stands for a `cuts` step. A formula of a whole tree proves the statement itself.
            let is_whole_tree = entry.encoding != Encoding::Cut.name();
            let step = stating.copied().find(|&id| is_whole_tree || chain.rule(id) == Some(Rule::Cuts));
            proved.extend(step);
            chain.tie(step)
        })?;
        let is_deeper = |id: &StepId| certificate.steps[id.index()].level() > depth;
        let mut steps = chain.steps(&[Rule::Cuts, Rule::Induction]);
        steps.retain(|id| !is_deeper(id) && !proved.contains(id));
        // The verdict is verified, so a limit no longer takes it away.
        let stopped = chain.write(&steps, &self.folder, control).err().map(Error::into_limit).transpose()?;
        let deeper = chain.steps(&[Rule::Cuts]).into_iter().filter(is_deeper).count();
        Ok(KeptEvidence { evidence: self.folder.contents(stopped.is_none()), stopped, deeper })
    }

    /// What a run leaves that ends with no certificate.
    pub fn unfinished(&self) -> KeptEvidence {
        KeptEvidence { evidence: self.folder.contents(false), stopped: None, deeper: 0 }
    }

    /// The total size of the proofs listed.
    pub fn proof_bytes(&self) -> u64 {
        self.folder.contents(false).bytes
    }

    fn claims(&self) -> MutexGuard<'_, HashSet<(String, Budget)>> {
        self.claims.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What a row may call the subject of a step. The solver sees a graph with its vertices renumbered.
fn names(subject: &Subject) -> Vec<String> {
    let Subject::Graph(edges) = subject else { return vec![subject.to_string()] };
    let edges = edges.iter().copied().sorted().collect_vec();
    vec![graph_name(&edges), graph_name(&graphs::renumbered(&edges).0)]
}

/// A graph as a certificate writes it.
pub(super) fn graph_name(edges: &[Pair]) -> String {
    format!("G{}", edges.iter().map(|(u, v)| format!("{u}-{v}")).format(","))
}
