//! The lemma files of a run: which file proves which statement. No proof is read or believed here.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use qgt_engine::control::Control;
use qgt_engine::proof::{Ledger, StepId};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::formats::certificate::Claim;
use crate::formats::text;
use crate::statements::{Offer, Outline, Statements, Support};

/// Certificates whose statements a run may take as given.
///
/// Each file's own givens are implied by the offers of earlier files, so following givens always ends.
/// As far as that allows, small files come first, since their proofs are quickest to check.
#[derive(Debug, Default)]
pub struct LemmaFiles {
    /// The files in use.
    pub paths: Vec<PathBuf>,
    /// What they offer.
    pub offers: Statements<Offer>,
    /// The number of steps in all of them.
    pub steps: usize,
    /// The files that cannot be used, each with a given that no other proves.
    pub left_out: Vec<(PathBuf, Claim)>,
    /// For each file in use, the step behind each of its offers.
    offered_steps: Vec<Vec<StepId>>,
    embedded: Embedded,
}

/// Files that are part of the program, and are not looked for on disk. Each has its path in the repository.
type Embedded = &'static [(&'static str, &'static [u8])];

impl LemmaFiles {
    /// Skims the files, on all cores.
    pub fn index(paths: &[PathBuf], control: &Control) -> Result<LemmaFiles> {
        LemmaFiles::default().filled(paths, control)
    }

    /// The same for files that are part of the program.
    pub fn of_embedded(embedded: Embedded, control: &Control) -> Result<LemmaFiles> {
        let paths: Vec<PathBuf> = embedded.iter().map(|(path, _)| path.into()).collect();
        LemmaFiles { embedded, ..LemmaFiles::default() }.filled(&paths, control)
    }

    /// The content of one of the files.
    pub fn bytes(&self, path: &Path) -> Result<Cow<'static, [u8]>> {
        match self.embedded.iter().find(|(name, _)| Path::new(name) == path) {
            Some(&(_, bytes)) => Ok(bytes.into()),
            None => Ok(text::read_bytes(path)?.into()),
        }
    }

    fn filled(mut self, paths: &[PathBuf], control: &Control) -> Result<LemmaFiles> {
        let skim = |path: &PathBuf| {
            control.check()?;
            let bytes = self.bytes(path)?;
            Ok((bytes.len(), Outline::of_certificate(path, &bytes)?))
        };
        let mut files = paths.par_iter().map(skim).collect::<Result<Vec<_>>>()?;
        files.sort_by_key(|&(size, _)| size);
        let Support { order, offers, sources } = Support::of(files.iter().map(|(_, file)| file), control)?;
        for (_, file) in order.into_iter().map(|index| &files[index]) {
            self.paths.push(file.path.clone());
            self.offered_steps.push(file.offered_steps.clone());
            self.steps += file.steps;
        }
        let left_out = files.into_iter().zip(sources);
        let left_out = left_out.filter_map(|((_, file), sources)| Some((file.path, sources.err()?.given)));
        Ok(LemmaFiles { offers, left_out: left_out.collect(), ..self })
    }

    /// The file, among the first so many, and the step in it that implies the claim. That is its very
    /// statement if there is one.
    pub fn proof_of(&self, claim: &Claim, files: usize) -> Option<(usize, StepId)> {
        let earlier = self.offers.partition_point(|offer| offer.position < files);
        let &Offer { position, index } = self.offers.place_of(claim, 0..earlier)?;
        Some((position, self.offered_steps[position][index]))
    }

    /// Pushes a `given` step for each statement, unless the ledger has one.
    pub fn give_to(&self, ledger: &Ledger) {
        let held: FxHashSet<Claim> = givens_of(ledger).collect();
        for claim in self.offers.claims().filter(|claim| !held.contains(claim)) {
            ledger.push(claim.given());
        }
    }
}

/// The statements that a ledger takes as given.
pub fn givens_of(ledger: &Ledger) -> impl Iterator<Item = Claim> {
    ledger.since(0).filter(|(_, step)| step.is_given()).filter_map(|(_, step)| Claim::of(step))
}
