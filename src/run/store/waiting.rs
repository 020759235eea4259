//! Stored steps whose lemmas are missing. They wait in `waiting-N.log` for a run that has those lemmas.

use std::fs;
use std::path::PathBuf;

use qgt_engine::control::Control;
use qgt_engine::proof::Ledger;

use super::sift::{Lost, sift};
use super::{Store, log, log_path};
use crate::error::{Error, Result};
use crate::formats::certificate::Claim;
use crate::formats::words::counted;
use crate::run::{RunOptions, givens_of, is_rereadable};
use crate::statements::{Outline, Statements};

const STEM: &str = "waiting";

impl Store {
    /// The logs that wait for their lemmas.
    pub(super) fn waiting_logs(&self) -> Result<Vec<PathBuf>> {
        let mut names = self.folder.names()?;
        names.retain(|name| name.starts_with(&format!("{STEM}-")) && name.ends_with(".log"));
        Ok(names.into_iter().map(|name| self.folder.directory.join(name)).collect())
    }

    /// Fills the empty `ledger` with the steps that stand with this run's lemmas: of those `stored` in the log, and
    /// of those that wait. Afterwards the log holds just those.
    ///
    /// A step is written to its new file before it leaves its old one, so a kill loses none.
    pub(super) fn keep_what_stands(
        &self,
        stored: Ledger,
        ledger: &Ledger,
        control: &Control,
        options: &RunOptions,
    ) -> Result<()> {
        let has_lemmas = !options.lemmas.is_empty() || options.assumed.is_some();
        let waiting = if has_lemmas { self.waiting_logs()? } else { Vec::new() };
        let paths = Vec::from_iter(options.lemmas.iter().filter(|path| is_rereadable(path)).cloned());
        let is_linked = !waiting.is_empty() || givens_of(&stored).next().is_some();
        let library =
            is_linked.then(|| options.on_verifiers(|| options.index(&paths, control))).transpose()?;
        let assumed = options.assumed.iter().filter(|_| is_linked).map(|path| Outline::read(path, control));
        let assumed = assumed.collect::<Result<Vec<_>>>()?.into_iter();
        let assumed: Statements =
            assumed.flat_map(|file| file.offers.into_iter().chain(file.givens)).collect();
        let is_proved = |given: &Claim| {
            assumed.place_of(given, 0..assumed.claims().len()).is_some()
                || library.as_ref().is_some_and(|library| library.proof_of(given, usize::MAX).is_some())
        };

        let is_whole = givens_of(&stored).all(|given| is_proved(&given));
        if is_whole {
            stored.into_steps().for_each(|step| _ = ledger.push(step));
        } else if let Lost { givens, steps: steps @ 1.. } = sift(&stored, is_proved, ledger) {
            let aside = self.unused_name(STEM);
            self.folder.staging.write_with(&aside, |out| log::write(&stored, out))?;
            options.warn(&format!(
                "the store has {} that no lemma proves, such as that {}. Kept {}, and set aside {steps} that \
                 may rest on them; those wait in {} for a run with their --lemmas",
                counted(givens.len(), "given"),
                givens[0],
                counted(ledger.len(), "step"),
                aside.display()
            ));
        }
        let (standing, mut spent) = (ledger.len(), Vec::new());
        for path in waiting {
            let earlier = Ledger::default();
            self.load(&path, &earlier, control, options)?;
            spent.extend((sift(&earlier, is_proved, ledger).steps == 0).then_some(path));
        }

        if !is_whole || ledger.len() > standing {
            self.folder
                .staging
                .write_with(&log_path(&self.folder.directory), |out| log::write(ledger, out))?;
        }
        spent
            .iter()
            .try_for_each(|path| fs::remove_file(path).map_err(|error| Error::writing(path, error)))?;
        let is_indexed = givens_of(ledger).next().is_some() || paths.iter().any(|path| path.is_dir());
        *options.store_lemmas.lock() = library.filter(|_| is_indexed);
        Ok(())
    }
}
