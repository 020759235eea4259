//! Reading the certificates and receipts under some paths, linking them, and pooling what they say.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_verifier::{Conclusion, ValidFile};
use serde::Serialize;

use super::catalog::{Catalog, Entry, Proof, Standing, VERIFIER};
use super::checkers;
use crate::certify::Claim;
use crate::certify::links::{self, Member};
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::receipt::Receipt;
use crate::statements::{Outline, Statements, Support, Unsupported, is_tabulated, reached_from, unreadable};

/// Some linked files, and what they say together.
#[derive(Debug)]
pub struct Collection {
    /// The statements, with what backs each.
    pub catalog: Catalog,
    /// The bounds whose proofs are stored.
    pub stored: Statements,
    /// In the order in which they were read.
    pub files: Vec<File>,
}

/// One certificate or receipt.
#[derive(Debug, Serialize)]
pub struct File {
    /// Relative to the directory that was given, so that a table does not depend on where it is made.
    pub name: String,
    /// The number of steps of its proof.
    pub steps: usize,
    /// Conclusions on unions and other graphs, which are no cell of any table.
    pub other_claims: Vec<String>,
    /// Whether it is only the record of a proof.
    pub is_receipt: bool,
    /// `None` for a receipt with an open given, which counts for nothing yet.
    #[serde(flatten)]
    pub standing: Option<Standing>,
    #[serde(skip)]
    outline: Outline,
    /// Where a list of checkers may name it.
    #[serde(skip)]
    folder: PathBuf,
}

impl Collection {
    /// Verifies and links. Each path is a certificate, a receipt, or a directory to search.
    ///
    /// Fails if a certificate does not verify, if not even receipts discharge one of its givens, or if two
    /// files contradict each other.
    pub fn load(paths: &[PathBuf], control: &Control) -> Result<Collection> {
        let mut files = list(paths)?;
        let certificates = files.iter().positions(|file| !file.is_receipt).collect_vec();
        let mut members = Vec::new();
        for (number, &index) in (1..).zip(&certificates) {
            let file = &mut files[index];
            *control.progress.task.lock() =
                format!("verifying {} ({number} of {})", file.name, certificates.len());
            let member = Member::check(&file.outline.path, control);
            file.take_in(member.checked.as_ref().map_err(Error::clone)?);
            members.push(member);
        }
        // Only the verifier's word makes a proof count as stored.
        let mut faults: Vec<Option<Error>> = vec![None; files.len()];
        for (&index, linked) in certificates.iter().zip(links::link(&members, control)) {
            match linked {
                Err(stopped @ Error::Stopped(_)) => return Err(stopped),
                linked => faults[index] = linked.err(),
            }
        }
        Collection::link(files, faults, Some(VERIFIER), control)
    }

    /// The same from the statements alone, hundreds of times faster. Nothing is verified.
    pub fn skim(paths: &[PathBuf], control: &Control) -> Result<Collection> {
        let mut files = list(paths)?;
        for file in files.iter_mut().filter(|file| !file.is_receipt) {
            file.outline = Outline::read(&file.outline.path, control)?;
            file.steps = file.outline.steps;
        }
        let linked = support_among(&files, |index| !files[index].is_receipt, control)?.sources;
        let fault = |(file, linked): (&File, Result<_, Unsupported>)| {
            linked.err().map(|open| unreadable(&file.outline.path, &open.to_string()))
        };
        let faults = files.iter().zip(linked).map(fault).collect();
        Collection::link(files, faults, None, control)
    }

    /// `faults` says why a certificate is not complete without receipts. `verifier` has accepted the others.
    fn link(
        mut files: Vec<File>,
        faults: Vec<Option<Error>>,
        verifier: Option<&str>,
        control: &Control,
    ) -> Result<Collection> {
        let is_stored = files.iter().zip(&faults).map(|(file, fault)| !file.is_receipt && fault.is_none());
        let is_stored = is_stored.collect_vec();
        let further_checkers = further_checkers(&files, &is_stored, control)?;
        let by_stored = support_among(&files, |index| is_stored[index], control)?;
        let by_any = support_among(&files, |_| true, control)?;
        let support = |index: usize| if is_stored[index] { &by_stored } else { &by_any };

        let mut entries = Vec::new();
        for (index, (mut checkers, fault)) in further_checkers.into_iter().zip(faults).enumerate() {
            let proof = match fault {
                _ if is_stored[index] => Proof::Stored,
                _ if by_any.sources[index].is_ok() => Proof::NotStored,
                Some(fault) if !files[index].is_receipt => return Err(fault),
                _ => continue,
            };
            let needed = reached_from(index, |file| support(file).sources_of(file)).into_iter();
            let bytes =
                needed.map(|file| files[file].outline.path.metadata().map_or(0, |found| found.len())).sum();
            checkers.extend(verifier.map(str::to_owned));
            let (file, standing) = (&mut files[index], Standing { proof, checkers });
            file.standing = Some(standing.clone());
            let offers = file.outline.offers.iter().cloned().collect();
            entries.push(Entry { name: file.name.clone(), standing, bytes, offers });
        }
        let catalog = Catalog::new(entries);
        match catalog.bounds(Proof::NotStored).contradictions().join("\n") {
            found if found.is_empty() => {
                Ok(Collection { stored: catalog.bounds(Proof::Stored), catalog, files })
            }
            found => Err(Error::failure(format!("the certificates contradict each other:\n{found}"))),
        }
    }

    /// Whether every file is a certificate whose whole proof is stored.
    pub fn is_all_stored(&self) -> bool {
        self.files.iter().all(|file| !file.is_receipt)
    }

    /// The files that were read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| file.outline.path.clone()).collect()
    }
}

impl File {
    /// Reads a receipt at once, and leaves a certificate for later.
    fn new(path: PathBuf, folder: &Path) -> Result<File> {
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy();
        let name = name.replace(std::path::MAIN_SEPARATOR, "/");
        let is_receipt = Receipt::has_its_name(&path);
        let outline =
            if is_receipt { Outline::of_receipt(&path)? } else { Outline { path, ..Outline::default() } };
        let other_claims = outline.offers.iter().filter(|claim| !is_tabulated(&claim.subject));
        let (other_claims, folder) = (other_claims.map(Claim::to_string).collect(), folder.to_owned());
        Ok(File { name, steps: outline.steps, other_claims, is_receipt, standing: None, outline, folder })
    }

    fn take_in(&mut self, valid: &ValidFile) {
        self.outline.offers = valid.offers().filter_map(Claim::stated).collect();
        self.outline.givens =
            valid.givens().iter().filter_map(|given| Claim::stated(&given.statement)).collect();
        self.steps = valid.conditional_report().steps.total();
        for conclusion in &valid.conditional_report().conclusions {
            if let Conclusion::Claim(statement) = conclusion
                && !Claim::stated(statement).is_some_and(|claim| is_tabulated(&claim.subject))
            {
                self.other_claims.push(statement.to_string());
            }
        }
    }
}

/// Every file under the paths: in a directory, the certificates and then the receipts.
fn list(paths: &[PathBuf]) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for root in paths {
        if !root.is_dir() {
            files.push(File::new(root.clone(), root.parent().unwrap_or(Path::new("")))?);
            continue;
        }
        let receipts = Receipt::files_under(root)?;
        let certificates =
            if receipts.is_empty() { certificate::files_under(root)? } else { certificate::any_under(root)? };
        for path in certificates.into_iter().chain(receipts) {
            files.push(File::new(path, root)?);
        }
    }
    Ok(files)
}

/// How the files discharge each other's givens, if only the chosen ones offer anything.
fn support_among(files: &[File], is_chosen: impl Fn(usize) -> bool, control: &Control) -> Result<Support> {
    Ok(Support::among(&files.iter().map(|file| &file.outline).collect_vec(), is_chosen, control)?)
}

/// For each file, the listed checkers that have accepted it and all that it needs.
fn further_checkers(files: &[File], is_stored: &[bool], control: &Control) -> Result<Vec<BTreeSet<String>>> {
    let mut passed = Vec::new();
    for (file, &is_stored) in files.iter().zip(is_stored) {
        passed.push(if is_stored {
            checkers::of(&file.outline.path, &file.folder)?
        } else {
            BTreeSet::new()
        });
    }
    for checker in passed.iter().flatten().cloned().collect::<BTreeSet<String>>() {
        let linked = support_among(files, |index| passed[index].contains(&checker), control)?.sources;
        for index in linked.iter().positions(Result::is_err) {
            passed[index].remove(&checker);
        }
    }
    Ok(passed)
}
