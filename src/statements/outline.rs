//! What one file says that it proves, and what it takes as given.

use std::path::{Path, PathBuf};
use std::time::Duration;

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::proof::StepId;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::error::{Error, Result};
use crate::formats::certificate::{self, Claim};
use crate::formats::receipt::Receipt;
use crate::formats::text;

/// The statements by which a certificate or a receipt links to others.
#[derive(Debug, Default)]
pub struct Outline {
    /// The file.
    pub path: PathBuf,
    /// What follows if the givens hold.
    pub offers: Vec<Claim>,
    /// The step behind each offer, if they were skimmed from a certificate.
    pub offered_steps: Vec<StepId>,
    /// The hypotheses.
    pub givens: Vec<Claim>,
    /// The number of steps of its proof.
    pub steps: usize,
    /// The processor time of the discarded proof, if the file is a receipt.
    pub receipt_time: Option<Duration>,
    /// What the bytes were, if they were skimmed from a certificate.
    pub fingerprint: Option<Fingerprint>,
}

/// Tells whether a file is still what it was. Nothing is believed on its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    length: usize,
    checksum: u32,
}

impl Fingerprint {
    fn of(bytes: &[u8]) -> Fingerprint {
        Fingerprint { length: bytes.len(), checksum: crc32fast::hash(bytes) }
    }

    /// The number of bytes.
    pub fn length(self) -> usize {
        self.length
    }

    /// The bytes of the file, unless they are no longer these.
    pub fn read_again(self, path: &Path) -> Result<Vec<u8>> {
        let changed =
            |how| Error::NotVerified(format!("{} {how} during the run; run it again", path.display()));
        match text::read_bytes(path) {
            Ok(bytes) if Fingerprint::of(&bytes) != self => Err(changed("has changed")),
            Err(_) if !path.exists() => Err(changed("has changed: it was removed")),
            read => read,
        }
    }
}

impl Outline {
    /// Skims a certificate, or reads a file that is named as a receipt.
    pub fn read(path: &Path, control: &Control) -> Result<Outline> {
        control.check()?;
        match Receipt::has_its_name(path) {
            true => Outline::of_receipt(path),
            false => Outline::of_certificate(path, &text::read_bytes(path)?),
        }
    }

    /// Skims the bytes of the certificate at `path`.
    pub fn of_certificate(path: &Path, bytes: &[u8]) -> Result<Outline> {
        let (mut offers, mut givens) = (Vec::new(), Vec::new());
        let steps =
            certificate::skim(bytes, &mut offers, &mut givens).map_err(|cause| unreadable(path, &cause))?;
        let (offered_steps, offers) = offers.into_iter().unzip();
        let (path, fingerprint) = (path.to_owned(), Some(Fingerprint::of(bytes)));
        Ok(Outline { path, offers, offered_steps, givens, steps, receipt_time: None, fingerprint })
    }

    /// Reads a receipt, whatever its name.
    pub fn of_receipt(path: &Path) -> Result<Outline> {
        let Receipt { claims: offers, givens, steps, cpu_time, .. } = Receipt::read(path)?;
        let (path, receipt_time) = (path.to_owned(), Some(cpu_time));
        Ok(Outline { path, offers, givens, steps, receipt_time, ..Outline::default() })
    }

    /// Skims the certificates that are named or in the folders named, on all cores. Small ones come first, since
    /// their proofs are quickest to check. One that was only found in a folder may be unreadable: `leave_out` then
    /// hears why.
    pub fn of_lemmas(paths: &[PathBuf], control: &Control, leave_out: impl Fn(&str)) -> Result<Vec<Outline>> {
        let identity = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        let named: FxHashSet<PathBuf> = paths.iter().map(identity).collect();
        let mut files = Vec::new();
        for path in paths {
            files.extend(if path.is_dir() { certificate::files_under(path)? } else { vec![path.clone()] });
        }
        let mut files = files.into_iter().unique_by(identity).collect_vec();
        files.sort_by_cached_key(|path| path.metadata().map_or(0, |found| found.len()));
        let skim = |path: &PathBuf| match path.is_file() || named.contains(&identity(path)) {
            true => Outline::read(path, control),
            // Reading a pipe might never end.
            false => Err(Error::unreadable(path, "it is no plain file")),
        };
        let skimmed: Vec<_> = files.par_iter().map(skim).collect();
        let mut outlines = Vec::new();
        for (path, outline) in files.iter().zip(skimmed) {
            match outline {
                Err(Error::NotVerified(fault) | Error::Input(fault)) if !named.contains(&identity(path)) => {
                    leave_out(&fault)
                }
                outline => outlines.push(outline?),
            }
        }
        Ok(outlines)
    }

    /// Whether its proof was discarded.
    pub fn is_receipt(&self) -> bool {
        self.receipt_time.is_some()
    }
}

/// The error for a file that is no well-formed certificate.
pub fn unreadable(path: &Path, cause: &str) -> Error {
    Error::NotVerified(format!("{} is not verified: {cause}", text::name(path)))
}
