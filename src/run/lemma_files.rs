//! The lemma files of a run: which file proves which statement. No proof is read or believed here.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use qgt_engine::control::Control;
use qgt_engine::proof::{Ledger, StepId};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::RunOptions;
use crate::error::{Error, Result};
use crate::formats::certificate::Claim;
use crate::formats::text;
use crate::statements::{Fingerprint, Offer, Outline, Statements, Support};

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
    /// What each file was when it was skimmed. The numbers of its steps hold only for that.
    fingerprints: FxHashMap<PathBuf, Fingerprint>,
    embedded: Embedded,
}

/// Files that are part of the program, and are not looked for on disk. Each has its path in the repository.
type Embedded = &'static [(&'static str, &'static [u8])];

impl LemmaFiles {
    /// Skims the files, on all cores.
    pub fn index(paths: &[PathBuf], control: &Control) -> Result<LemmaFiles> {
        LemmaFiles::default().filled(paths, control)
    }

    /// The same for files that have been skimmed. Earlier ones are preferred.
    pub fn of_outlines<'a>(
        files: impl IntoIterator<Item = &'a Outline>,
        control: &Control,
    ) -> Result<LemmaFiles> {
        LemmaFiles::default().holding(&Vec::from_iter(files), control)
    }

    /// The same for files that are part of the program.
    pub fn of_embedded(embedded: Embedded, control: &Control) -> Result<LemmaFiles> {
        let paths: Vec<PathBuf> = embedded.iter().map(|(path, _)| path.into()).collect();
        LemmaFiles { embedded, ..LemmaFiles::default() }.filled(&paths, control)
    }

    /// The content of one of the files. It is an error if that has changed since it was skimmed.
    pub fn bytes(&self, path: &Path) -> Result<Cow<'static, [u8]>> {
        match (self.embedded.iter().find(|(name, _)| Path::new(name) == path), self.fingerprints.get(path)) {
            (Some(&(_, bytes)), _) => Ok(bytes.into()),
            (None, Some(skimmed)) => Ok(skimmed.read_again(path)?.into()),
            (None, None) => Ok(text::read_bytes(path)?.into()),
        }
    }

    fn filled(self, paths: &[PathBuf], control: &Control) -> Result<LemmaFiles> {
        let skim = |path: &PathBuf| {
            control.check()?;
            Outline::of_certificate(path, &self.bytes(path)?)
        };
        let mut files = paths.par_iter().map(skim).collect::<Result<Vec<_>>>()?;
        files.sort_by_key(|file| file.fingerprint.map(Fingerprint::length));
        self.holding(&Vec::from_iter(&files), control)
    }

    fn holding(mut self, files: &[&Outline], control: &Control) -> Result<LemmaFiles> {
        let Support { order, offers, sources } = Support::of(files.iter().copied(), control)?;
        for file in order.into_iter().map(|index| files[index]) {
            self.paths.push(file.path.clone());
            self.offered_steps.push(file.offered_steps.clone());
            self.fingerprints.extend(file.fingerprint.map(|fingerprint| (file.path.clone(), fingerprint)));
            self.steps += file.steps;
        }
        let left_out = files.iter().zip(sources);
        let left_out = left_out.filter_map(|(file, sources)| Some((file.path.clone(), sources.err()?.given)));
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

impl RunOptions {
    /// See [`Outline::of_lemmas`]. A file that is left out gets a warning.
    pub(crate) fn outlines(&self, paths: &[PathBuf], control: &Control) -> Result<Vec<Outline>> {
        Outline::of_lemmas(paths, control, |fault| {
            self.warn(&format!("a file is left out of the lemmas: {fault}"))
        })
    }

    /// Indexes some of the lemmas. A file that was named must be usable; one that was found in a folder may be
    /// left out, with a warning.
    pub(crate) fn index(&self, paths: &[PathBuf], control: &Control) -> Result<LemmaFiles> {
        *control.progress.task.lock() = "indexing the lemmas".to_owned();
        let mut files = self.outlines(paths, control)?;
        let mut library = LemmaFiles::of_outlines(&files, control)?;
        if !library.left_out.is_empty() {
            // The other lemmas may hold what is missing.
            let others = self.lemmas.iter().filter(|path| is_rereadable(path) && !paths.contains(path));
            files.extend(self.outlines(&Vec::from_iter(others.cloned()), control)?);
            library = LemmaFiles::of_outlines(&files, control)?;
        }
        for (path, given) in &library.left_out {
            let fault = format!("no other lemma file proves its given that {given}");
            if self.lemmas.contains(path) {
                return Err(Error::NotVerified(format!("{} is not verified: {fault}", path.display())));
            }
            self.warn(&format!("{} is left out of the lemmas: {fault}", path.display()));
        }
        Ok(library)
    }
}

/// Whether this is a file or a folder. Standard input and pipes can be read only once.
pub fn is_rereadable(path: &Path) -> bool {
    path != Path::new("-") && (path.is_file() || path.is_dir())
}

/// The statements that a ledger takes as given.
pub fn givens_of(ledger: &Ledger) -> impl Iterator<Item = Claim> {
    ledger.since(0).filter(|(_, step)| step.is_given()).filter_map(|(_, step)| Claim::of(step))
}
