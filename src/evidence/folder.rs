//! A directory of evidence. The manifest gains a row only once both of its files are whole, and checked.
//!
//! Whoever opens one holds its [`LockedFolder`](crate::formats::locked::LockedFolder).

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, Checker, StopSignal};
use qgt_engine::control::Control;
use rayon::prelude::*;
use serde::Serialize;

use super::manifest::{Entry, HEADER, Row, Tie};
use super::{Format, Medium};
use crate::error::{Error, Result};
use crate::formats::locked::Purpose;
use crate::formats::output::Staging;
use crate::formats::words::{counted, excerpt};

const MANIFEST: &str = "manifest.tsv";
/// Stands in the folder of a search whose rows are tied to its certificate, while some steps still lack theirs.
const UNFINISHED: &str = "UNFINISHED.txt";

/// An open directory, which threads may share.
pub struct Folder {
    directory: PathBuf,
    pub(super) format: Format,
    checker: Checker,
    /// Lists the files that are being written, and outside checkers.
    pub(super) leftovers: Leftovers,
    staging: Staging,
    /// The rows of the manifest, by name. Whoever has them may write it.
    rows: Mutex<Rows>,
}

type Rows = BTreeMap<String, Row>;

/// What a directory holds.
#[derive(Clone, Debug, Serialize)]
pub struct Contents {
    /// The file that lists the proofs.
    pub manifest: String,
    /// The form of its files.
    pub format: Format,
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
    /// Opens a directory for a search. It refuses finished evidence, which would be lost or mixed in, and moves
    /// aside that of a search that was stopped.
    pub fn create(directory: &Path, checker: Checker, leftovers: &Leftovers) -> Result<Folder> {
        if let Some(lines) = read_manifest(directory)? {
            let is_untied = |line: &String| Row::parse(line).is_none_or(|row| row.entry.tie.is_none());
            if !lines.is_empty() && !lines.iter().any(is_untied) && !directory.join(UNFINISHED).exists() {
                return Err(occupied(
                    directory,
                    "the evidence of a certificate, which `qgt evidence` can add to",
                ));
            }
            set_aside(directory).map_err(|error| Error::writing(directory, error))?;
        }
        refuse_files(directory)?;
        Folder::with_rows(directory, Medium { format: Format::Drat, checker }, leftovers, Vec::new())
    }

    /// Opens a directory that is new, or holds evidence for the certificate with this CRC-32. A row stays if
    /// its files are as they were written, and `is_current` accepts it.
    pub fn resume(
        directory: &Path,
        medium: Medium,
        leftovers: &Leftovers,
        certificate: u32,
        is_current: impl Fn(&Entry) -> bool + Sync,
        control: &Control,
    ) -> Result<Folder> {
        let Some(lines) = read_manifest(directory)? else {
            refuse_files(directory)?;
            return Folder::with_rows(directory, medium, leftovers, Vec::new());
        };
        let mut rows: Vec<Row> = lines.iter().filter_map(|line| Row::parse(line)).collect();
        if rows.iter().any(|row| row.entry.tie.as_ref().is_none_or(|tie| tie.certificate != certificate)) {
            return Err(occupied(directory, "evidence that is not for this certificate"));
        }
        let mut formats = rows.iter().map(|row| Format::of_encoding(&row.entry.encoding));
        if let Some(other) = formats.find(|&format| format != medium.format) {
            return Err(occupied(directory, &format!("{}s", other.nouns().0)));
        }
        *control.progress.task.lock() = format!("reading {}", counted(rows.len(), "earlier proof"));
        let is_intact = |row: &Row| {
            let files =
                medium.format.extensions().map(|extension| file(directory, &row.entry.name, extension));
            checksum(&files).is_ok_and(|found| found == row.checksum)
        };
        let is_kept = |row: &Row| control.check().is_ok() && is_current(&row.entry) && is_intact(row);
        rows = rows.into_par_iter().filter(is_kept).collect();
        control.check()?;
        Folder::with_rows(directory, medium, leftovers, rows)
    }

    fn with_rows(directory: &Path, medium: Medium, leftovers: &Leftovers, rows: Vec<Row>) -> Result<Folder> {
        let folder = Folder {
            directory: directory.to_owned(),
            format: medium.format,
            checker: medium.checker,
            leftovers: leftovers.clone(),
            staging: Purpose::Evidence.staging(leftovers),
            rows: Mutex::new(rows.into_iter().map(|row| (row.entry.name.clone(), row)).collect()),
        };
        folder.tidy().map(|()| folder)
    }

    /// Has `write` fill a formula file and a proof file and return the numbers of variables and clauses.
    /// Checks the two files, and only then names and lists them.
    pub fn keep(
        &self,
        entry: Entry,
        stop: &StopSignal,
        write: impl FnOnce(&Path, &Path) -> Result<(usize, usize), encodings::Error>,
    ) -> Result<(), encodings::Error> {
        let staging = self.staging.directory_in(&self.directory)?;
        let files = self.format.extensions().map(|extension| file(staging.path(), &entry.name, extension));
        let [formula, proof] = &files;
        let (variables, clauses) = write(formula, proof)?;
        self.format.check(&self.checker, [formula, proof], stop)?;
        let (proof_bytes, checked) = (fs::metadata(proof)?.len(), excerpt(self.checker.name()));
        let row = Row { variables, clauses, proof_bytes, checked, checksum: checksum(&files)?, entry };

        let mut rows = self.rows();
        for (staged, extension) in files.iter().zip(self.format.extensions()) {
            fs::rename(staged, file(&self.directory, &row.entry.name, extension))?;
        }
        // It is not kept open, since Windows could then not replace it.
        File::options().append(true).open(self.directory.join(MANIFEST))?.write_all(row.line().as_bytes())?;
        rows.insert(row.entry.name.clone(), row);
        Ok(())
    }

    /// Whether a proof of this name is listed, and needs no further check: this folder's checker has accepted
    /// it, or this folder has none.
    pub fn has(&self, name: &str) -> bool {
        let suffices =
            |row: &Row| self.checker == Checker::Unchecked || row.checked == excerpt(self.checker.name());
        self.rows().get(name).is_some_and(suffices)
    }

    /// Sets what each row is to a certificate. The manifest says so only after [`Folder::tidy`], and the search
    /// counts as stopped until [`Folder::mark_finished`].
    pub fn tie(&self, mut tie: impl FnMut(&Entry) -> Tie) -> Result<()> {
        self.staging.write_with(&self.directory.join(UNFINISHED), |out| {
            writeln!(out, "Some steps have no proof here yet. Run the same command again, or `qgt evidence`.")
        })?;
        self.rows().values_mut().for_each(|row| row.entry.tie = Some(tie(&row.entry)));
        Ok(())
    }

    /// Notes that every step that was asked for has its proof.
    pub fn mark_finished(&self) -> Result<()> {
        let mark = self.directory.join(UNFINISHED);
        match fs::remove_file(&mark) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::writing(&mark, error)),
            _ => Ok(()),
        }
    }

    /// Writes the manifest anew, with one row for each name, in their order.
    pub fn tidy(&self) -> Result<()> {
        let rows = self.rows();
        self.staging.write_with(&self.directory.join(MANIFEST), |out| {
            writeln!(out, "{HEADER}")?;
            rows.values().try_for_each(|row| out.write_all(row.line().as_bytes()))
        })
    }

    /// What it holds so far. Only the caller knows whether that is `complete`.
    pub fn contents(&self, complete: bool) -> Contents {
        let listed = self.rows();
        let rows = || listed.values();
        Contents {
            manifest: self.directory.join(MANIFEST).display().to_string(),
            format: self.format,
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

    fn rows(&self) -> MutexGuard<'_, Rows> {
        self.rows.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Moves the formulas and proofs that `qgt` named to a folder `stopped-N`, if there are any. The manifest goes
/// last, so a move that was cut short goes on into the same folder.
fn set_aside(directory: &Path) -> io::Result<()> {
    let mut folders = (1u64..).map(|number| directory.join(format!("stopped-{number}")));
    let aside =
        folders.find(|folder| !folder.join(MANIFEST).exists()).expect("there are more names than folders");
    let is_number = |digits: &str| digits.parse::<u32>().is_ok();
    let is_ours = |name: &String| {
        let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
        let (number, budget) = stem.trim_start_matches("step").split_once("-k").unwrap_or_default();
        Format::Drat.extensions().contains(&extension) && is_number(number) && is_number(budget)
    };
    let names = fs::read_dir(directory)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.retain(is_ours);
    if names.is_empty() && !aside.exists() {
        return Ok(());
    }
    fs::create_dir_all(&aside)?;
    names.push(MANIFEST.to_owned());
    names.iter().try_for_each(|name| fs::rename(directory.join(name), aside.join(name)))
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

/// Refuses a directory that holds a formula or a proof.
fn refuse_files(directory: &Path) -> Result<()> {
    let failed = |error| Error::reading(directory, error);
    let extensions = Format::ALL.map(Format::extensions);
    for entry in fs::read_dir(directory).map_err(failed)? {
        let name = entry.map_err(failed)?.file_name().to_string_lossy().into_owned();
        if name.rsplit_once('.').is_some_and(|(_, extension)| extensions.as_flattened().contains(&extension))
        {
            return Err(occupied(directory, &name));
        }
    }
    Ok(())
}

fn occupied(directory: &Path, by: &str) -> Error {
    let shown = directory.display();
    Error::input(format!(
        "cannot keep evidence in {shown}: it already holds {by}; empty it, or name another directory"
    ))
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
