//! Evidence for chosen steps of a certificate file.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{Conclusion, Step, StepId};
use serde::Serialize;

use super::{Chain, Contents, Medium, Rule};
use crate::certify;
use crate::error::{Error, Result};

/// The steps to write evidence for.
pub enum Selection<'a> {
    /// Those with these numbers, which count from 1.
    Numbered(&'a [u32]),
    /// The `cuts` steps and perhaps the `induction` steps, or an evenly spaced sample of them.
    ByRule { cliques: bool, sample: Option<u32> },
}

/// What [`export`] did.
#[derive(Serialize)]
pub struct Exported {
    pub steps: StepCounts,
    /// The statements that the certificate takes on trust.
    pub givens: usize,
    /// The lists of good first tests. They are no steps, and get no formula.
    pub lists: usize,
    pub evidence: Contents,
    /// The limit that ended the writing, if one did.
    #[serde(skip)]
    pub stopped: Option<Stop>,
}

/// Of the steps `taken`, each was `written` now, `reused` from an earlier run, or is `left`.
#[derive(Serialize)]
pub struct StepCounts {
    #[serde(skip)]
    pub all: usize,
    pub cuts: usize,
    /// The `no` steps that are not givens, by whichever rule.
    pub refutations: usize,
    pub inductions: usize,
    pub taken: usize,
    pub written: usize,
    pub reused: usize,
    pub left: usize,
}

/// Verifies a certificate, and adds to `directory` the evidence that it still lacks.
pub fn export(
    path: &Path,
    selection: Selection,
    directory: &Path,
    medium: Medium,
    leftovers: &Leftovers,
    control: &Arc<Control>,
) -> Result<Exported> {
    *control.progress.task.lock() = "verifying".to_owned();
    let (file, certificate) = certify::load_assuming(path, control)?;
    let chain = Chain::new(&certificate)?;
    let taken = selection.steps(&chain)?;
    let folder = chain.open(directory, medium, leftovers, control)?;
    let missing = chain.missing(&taken, &folder);
    let stopped = chain.write(&missing, &folder, control).err().map(Error::into_limit).transpose()?;
    let left = chain.missing(&missing, &folder).len();
    let is_refutation = |step: &&Step| matches!(step, Step::Unsolvable { .. }) && !step.is_given();
    let steps = StepCounts {
        all: certificate.steps.len(),
        cuts: chain.steps(&[Rule::Cuts]).len(),
        refutations: certificate.steps.iter().filter(is_refutation).count(),
        inductions: chain.steps(&[Rule::Induction]).len(),
        taken: taken.len(),
        written: missing.len() - left,
        reused: taken.len() - missing.len(),
        left,
    };
    let lists = certificate.conclusions.iter().filter(|stated| matches!(stated, Conclusion::Good(_))).count();
    Ok(Exported { steps, givens: file.givens().len(), lists, evidence: folder.contents(left == 0), stopped })
}

impl Selection<'_> {
    /// In their order.
    fn steps(self, chain: &Chain) -> Result<Vec<StepId>> {
        match self {
            Selection::Numbered(numbers) => {
                let step = |&number: &u32| {
                    let id = number.checked_sub(1).map(StepId).filter(|&id| chain.rule(id).is_some());
                    id.ok_or_else(|| format!("the certificate has no `cuts` or `induction` step {number}"))
                };
                numbers.iter().sorted().dedup().map(step).try_collect().map_err(Error::Input)
            }
            Selection::ByRule { cliques, sample } => {
                let steps = chain.steps(if cliques { &[Rule::Cuts, Rule::Induction] } else { &[Rule::Cuts] });
                let count = sample.map_or(steps.len(), |sample| steps.len().min(sample as usize));
                // The middle of each of `count` equal stretches.
                Ok((0..count).map(|stretch| steps[(2 * stretch + 1) * steps.len() / (2 * count)]).collect())
            }
        }
    }
}
