//! A directory of evidence. The manifest gains a row only once both of its files are whole, and checked.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use qgt_encodings::drat::Checker;
use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, StopSignal};
use qgt_engine::control::Control;
use rayon::prelude::*;
use serde::Serialize;

use super::manifest::{Entry, HEADER, Row, Tie};
use crate::error::{Error, Result};
use crate::formats::output;
use crate::formats::words::{counted, excerpt};

const MANIFEST: &str = "manifest.tsv";
/// The formula and the proof.
const EXTENSIONS: [&str; 2] = ["cnf", "drat"];

/// An open directory, which threads may share.
pub struct Folder {
    directory: PathBuf,
    checker: Checker,
    /// Lists the files that are being written, and outside checkers.
    pub(super) leftovers: Leftovers,
    listed: Mutex<Listed>,
    /// Keeps other runs out, where a directory can be locked.
    _lock: Option<File>,
}

struct Listed {
    /// Open for appending.
    manifest: File,
    /// By name.
    rows: BTreeMap<String, Row>,
}

/// What a directory holds.
#[derive(Clone, Debug, Serialize)]
pub struct Contents {
    /// The file that lists the proofs.
    pub manifest: String,
    /// Who checks new proofs.
    checker: String,
    /// Whether it has every proof that the run was to write.
    complete: bool,
    /// All the rows.
    pub proofs: usize,
    /// Those that the certificate needs.
    pub needed: usize,
    /// Those that it does not.
    pub dead_ends: usize,
    /// Those that no checker has seen.
    pub unchecked: usize,
    /// The clauses of all the formulas.
    pub clauses: usize,
    /// The size of all the proofs.
    pub bytes: u64,
}

impl Folder {
    /// Refuses a directory with earlier evidence, which would be lost or mixed in.
    pub fn create(directory: &Path, checker: Checker, leftovers: &Leftovers) -> Result<Folder> {
        let lock = lock(directory)?;
        if !read_manifest(directory)?.is_none_or(|lines| lines.is_empty()) {
            return Err(occupied(directory, MANIFEST));
        }
        refuse_files(directory)?;
        Folder::with_rows(directory, checker, leftovers, Vec::new(), lock)
    }

    /// Opens a directory that is new, or holds evidence for the certificate with this CRC-32. A row stays if
    /// its files are as they were written, and `is_current` accepts it.
    pub fn resume(
        directory: &Path,
        checker: Checker,
        leftovers: &Leftovers,
        certificate: u32,
        is_current: impl Fn(&Entry) -> bool + Sync,
        control: &Control,
    ) -> Result<Folder> {
        let lock = lock(directory)?;
        let Some(lines) = read_manifest(directory)? else {
            refuse_files(directory)?;
            return Folder::with_rows(directory, checker, leftovers, Vec::new(), lock);
        };
        let mut rows: Vec<Row> = lines.iter().filter_map(|line| Row::parse(line)).collect();
        if rows.iter().any(|row| row.entry.tie.as_ref().is_none_or(|tie| tie.certificate != certificate)) {
            return Err(occupied(directory, "evidence that is not for this certificate"));
        }
        *control.progress.task.lock() = format!("reading {}", counted(rows.len(), "earlier proof"));
        let is_intact = |row: &Row| {
            let files = EXTENSIONS.map(|extension| file(directory, &row.entry.name, extension));
            checksum(&files).is_ok_and(|found| found == row.checksum)
        };
        let is_kept = |row: &Row| control.check().is_ok() && is_current(&row.entry) && is_intact(row);
        rows = rows.into_par_iter().filter(is_kept).collect();
        control.check()?;
        Folder::with_rows(directory, checker, leftovers, rows, lock)
    }

    fn with_rows(
        directory: &Path,
        checker: Checker,
        leftovers: &Leftovers,
        rows: Vec<Row>,
        lock: Option<File>,
    ) -> Result<Folder> {
        let rows = rows.into_iter().map(|row| (row.entry.name.clone(), row)).collect();
        let listed = Mutex::new(Listed { manifest: write_manifest(directory, &rows)?, rows });
        Ok(Folder {
            directory: directory.to_owned(),
            checker,
            leftovers: leftovers.clone(),
            listed,
            _lock: lock,
        })
    }

    /// Has `write` fill a formula file and a proof file and return the numbers of variables and clauses.
    /// Checks the two files, and only then names and lists them.
    pub fn keep(
        &self,
        entry: Entry,
        stop: &StopSignal,
        write: impl FnOnce(&Path, &Path) -> Result<(usize, usize), encodings::Error>,
    ) -> Result<(), encodings::Error> {
        let staging = self
            .leftovers
            .temporary(|| tempfile::Builder::new().prefix(".qgt-").tempdir_in(&self.directory))?;
        let files = EXTENSIONS.map(|extension| file(staging.path(), &entry.name, extension));
        let [formula, proof] = &files;
        let (variables, clauses) = write(formula, proof)?;
        self.checker.check(formula, proof, stop)?;
        let (proof_bytes, checked) = (fs::metadata(proof)?.len(), excerpt(self.checker.name()));
        let row = Row { variables, clauses, proof_bytes, checked, checksum: checksum(&files)?, entry };

        let mut listed = self.listed();
        for (staged, extension) in files.iter().zip(EXTENSIONS) {
            fs::rename(staged, file(&self.directory, &row.entry.name, extension))?;
        }
        listed.manifest.write_all(row.line().as_bytes())?;
        listed.rows.insert(row.entry.name.clone(), row);
        Ok(())
    }

    /// Whether a proof of this name is listed, and needs no further check: this folder's checker has accepted
    /// it, or this folder has none.
    pub fn has(&self, name: &str) -> bool {
        let suffices =
            |row: &Row| self.checker == Checker::Unchecked || row.checked == excerpt(self.checker.name());
        self.listed().rows.get(name).is_some_and(suffices)
    }

    /// Sets what each row is to a certificate, and writes the manifest anew.
    pub fn tie(&self, mut tie: impl FnMut(&Entry) -> Tie) -> Result<()> {
        self.listed().rows.values_mut().for_each(|row| row.entry.tie = Some(tie(&row.entry)));
        self.tidy()
    }

    /// Writes the manifest anew, with one row for each name, in their order.
    pub fn tidy(&self) -> Result<()> {
        let mut listed = self.listed();
        listed.manifest = write_manifest(&self.directory, &listed.rows)?;
        Ok(())
    }

    /// What it holds so far. Only the caller knows whether that is `complete`.
    pub fn contents(&self, complete: bool) -> Contents {
        let listed = self.listed();
        let rows = || listed.rows.values();
        Contents {
            manifest: self.directory.join(MANIFEST).display().to_string(),
            checker: self.checker.name().to_owned(),
            complete,
            proofs: rows().len(),
            needed: rows().filter(|row| row.entry.step().is_some()).count(),
            dead_ends: rows().flat_map(|row| &row.entry.tie).filter(|tie| tie.step.is_none()).count(),
            unchecked: rows().filter(|row| row.checked == Checker::Unchecked.name()).count(),
            clauses: rows().map(|row| row.clauses).sum(),
            bytes: rows().map(|row| row.proof_bytes).sum(),
        }
    }

    fn listed(&self) -> MutexGuard<'_, Listed> {
        self.listed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Makes the directory if need be, and keeps other runs out of it.
fn lock(directory: &Path) -> Result<Option<File>> {
    if directory.is_file() {
        return Err(refusal(directory, "it is a file"));
    }
    fs::create_dir_all(directory).map_err(|error| Error::writing(directory, error))?;
    let Ok(handle) = File::open(directory) else { return Ok(None) };
    match handle.try_lock() {
        Err(TryLockError::WouldBlock) => Err(refusal(directory, "another run is writing there")),
        locked => Ok(locked.ok().map(|()| handle)),
    }
}

/// The lines after the header, or `None` if there is no manifest. A manifest of another form is refused.
fn read_manifest(directory: &Path) -> Result<Option<Vec<String>>> {
    let path = directory.join(MANIFEST);
    let bytes = match fs::read(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        read => read.map_err(|error| Error::reading(&path, error))?,
    };
    let text = String::from_utf8_lossy(&bytes);
    let mut lines =
        text.trim_start_matches('\u{feff}').lines().map(str::trim).filter(|line| !line.is_empty());
    match (lines.next(), lines.map(str::to_owned).collect::<Vec<_>>()) {
        (Some(HEADER), rows) => Ok(Some(rows)),
        // Release 1 had fewer columns. With no rows, nothing is lost.
        (Some(header), rows) if HEADER.starts_with(header) && rows.is_empty() => Ok(None),
        _ => Err(occupied(directory, &format!("a {MANIFEST} that is not in the form that qgt writes"))),
    }
}

/// Replaces the manifest, and opens it for appending.
fn write_manifest(directory: &Path, rows: &BTreeMap<String, Row>) -> Result<File> {
    let path = directory.join(MANIFEST);
    output::write_with(&path, |out| {
        writeln!(out, "{HEADER}")?;
        rows.values().try_for_each(|row| out.write_all(row.line().as_bytes()))
    })?;
    File::options().append(true).open(&path).map_err(|error| Error::writing(&path, error))
}

/// Refuses a directory that holds a formula or a proof.
fn refuse_files(directory: &Path) -> Result<()> {
    let failed = |error| Error::reading(directory, error);
    for entry in fs::read_dir(directory).map_err(failed)? {
        let name = entry.map_err(failed)?.file_name().to_string_lossy().into_owned();
        if name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension)) {
            return Err(occupied(directory, &name));
        }
    }
    Ok(())
}

fn occupied(directory: &Path, by: &str) -> Error {
    refusal(directory, &format!("it already holds {by}; empty it, or name another directory"))
}

fn refusal(directory: &Path, cause: &str) -> Error {
    Error::input(format!("cannot keep evidence in {}: {cause}", directory.display()))
}

fn file(directory: &Path, name: &str, extension: &str) -> PathBuf {
    directory.join(format!("{name}.{extension}"))
}

/// The CRC-32 of the files, one after the other.
fn checksum(files: &[PathBuf]) -> io::Result<u32> {
    let mut hasher = crc32fast::Hasher::new();
    for path in files {
        let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
        while let block @ [_, ..] = reader.fill_buf()? {
            hasher.update(block);
            let length = block.len();
            reader.consume(length);
        }
    }
    Ok(hasher.finalize())
}
