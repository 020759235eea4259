//! The one way in which a run keeps others out of a folder whose files belong together.
//!
//! The system holds a lock on a file in the folder, and releases it however the process ends. Whoever gets the
//! lock clears away the temporary files of earlier runs. Every other file is whole, so the work can go on from
//! what is there.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use qgt_encodings::leftovers::Leftovers;

use super::output::Staging;
use crate::error::{Error, Result};

/// What a run writes, and so has to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose<'a> {
    /// A store. Its lock file stays, under the name that earlier releases lock.
    Store,
    /// The jobs and the plan of a campaign.
    Campaign,
    /// The pieces of the job of this name. Other runs may write to the rest of the campaign.
    Pieces(&'a str),
    /// Formulas and proofs, with their manifest.
    Evidence,
}

impl Purpose<'_> {
    /// How the names of its temporary files start.
    fn prefix(self) -> String {
        match self {
            Purpose::Pieces(job) => format!(".qgt-{job}."),
            _ => ".qgt.".to_owned(),
        }
    }

    /// Where the holder of its lock prepares files.
    pub fn staging(self, leftovers: &Leftovers) -> Staging {
        Staging::named(self.prefix(), leftovers)
    }

    /// Its lock file in `directory`.
    pub fn lock_path(self, directory: &Path) -> PathBuf {
        directory.join(if self == Purpose::Store { "lock".to_owned() } else { self.prefix() + "lock" })
    }

    fn in_use(self, directory: &Path) -> Error {
        let (shown, busy) = (directory.display(), "is in use by another qgt process; wait for it");
        let elsewhere = "or give another directory";
        match self {
            Purpose::Store => Error::failure(format!("the store {shown} {busy}, {elsewhere}")),
            Purpose::Pieces(job) => {
                Error::input(format!("job {job} in {shown} {busy}, since it is splitting it"))
            }
            Purpose::Campaign | Purpose::Evidence => Error::input(format!("{shown} {busy}, {elsewhere}")),
        }
    }
}

/// A folder that this run has to itself, until this is dropped.
#[derive(Debug)]
pub struct LockedFolder {
    /// Where it is.
    pub directory: PathBuf,
    /// Prepares its files.
    pub staging: Staging,
    lock: File,
    lock_path: PathBuf,
    keeps_lock_file: bool,
    /// Whether this run has made the directory.
    is_new: bool,
}

impl LockedFolder {
    /// Makes the directory if need be, and locks it.
    pub fn open(directory: &Path, purpose: Purpose, leftovers: &Leftovers) -> Result<LockedFolder> {
        let shown = directory.display();
        if directory.exists() && !directory.is_dir() {
            return Err(Error::input(format!("cannot use {shown} as a directory: it is a file")));
        }
        let (lock_path, is_new) = (purpose.lock_path(directory), !directory.exists());
        let lock = loop {
            fs::create_dir_all(directory).map_err(|error| Error::writing(directory, error))?;
            // Windows neither locks nor truncates a file that is open only for appending.
            let lock =
                match File::options().read(true).write(true).create(true).truncate(false).open(&lock_path) {
                    Err(error) if error.kind() == ErrorKind::NotFound && !directory.exists() => continue,
                    opened => opened.map_err(|error| Error::writing(directory, error))?,
                };
            match lock.try_lock() {
                Ok(()) if is_at(&lock, &lock_path) => break lock,
                // The last holder has removed this file since it was opened.
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Err(purpose.in_use(directory)),
                Err(TryLockError::Error(error)) if purpose == Purpose::Store => {
                    return Err(Error::failure(format!("cannot lock the store {shown}: {error}")));
                }
                // Some file systems of clusters have no locks, and a campaign has to work there too.
                Err(TryLockError::Error(_)) => break lock,
            }
        };
        let folder = LockedFolder {
            directory: directory.to_owned(),
            staging: purpose.staging(leftovers),
            lock,
            lock_path,
            // Only on Unix can the next holder tell that the file which it has locked was removed.
            keeps_lock_file: purpose == Purpose::Store || cfg!(not(unix)),
            is_new,
        };
        for name in folder.names()?.into_iter().filter(|name| name.starts_with(&purpose.prefix())) {
            // The sweeper of a killed run may be removing it too.
            let path = directory.join(name);
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
        Ok(folder)
    }

    /// The names of all that it holds, but for the lock file.
    pub fn names(&self) -> Result<Vec<String>> {
        let list = || {
            let names = fs::read_dir(&self.directory)?.map(|entry| Ok(entry?.file_name()));
            names.collect::<io::Result<Vec<_>>>()
        };
        let mut names = list().map_err(|error| Error::reading(&self.directory, error))?;
        names.retain(|name| Some(&**name) != self.lock_path.file_name());
        names.sort();
        Ok(names.iter().map(|name| name.to_string_lossy().into_owned()).collect())
    }

    /// Notes in the lock file that the files which follow are this run's, until [`LockedFolder::finish`].
    pub fn begin(&self) -> Result<()> {
        let noted = self.lock.set_len(0).and_then(|()| (&self.lock).write_all(b"unfinished\n"));
        noted.and_then(|()| self.lock.sync_all()).map_err(|error| Error::writing(&self.lock_path, error))
    }

    /// Whether a run has begun here, and not finished.
    pub fn is_unfinished(&self) -> bool {
        self.lock.metadata().is_ok_and(|lock| lock.len() > 0)
    }

    /// Takes that note back.
    pub fn finish(&self) -> Result<()> {
        self.lock.set_len(0).map_err(|error| Error::writing(&self.lock_path, error))
    }
}

/// A run that has written nothing leaves nothing.
impl Drop for LockedFolder {
    fn drop(&mut self) {
        let has_work_to_resume = self.is_unfinished() && !self.names().is_ok_and(|names| names.is_empty());
        if !self.keeps_lock_file && !has_work_to_resume {
            let _ = fs::remove_file(&self.lock_path);
        }
        // Closing would not do while a child process that is being started shares the file.
        let _ = self.lock.unlock();
        if self.is_new {
            let _ = fs::remove_dir(&self.directory);
        }
    }
}

/// Whether `path` still names the open file.
#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: io::Result<fs::Metadata>| found.ok().map(|found| (found.dev(), found.ino()));
    identity(file.metadata()) == identity(fs::metadata(path))
}

#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::thread;

    use super::*;

    fn open(directory: &Path, purpose: Purpose) -> Result<LockedFolder> {
        LockedFolder::open(directory, purpose, &Leftovers::default())
    }

    #[test]
    fn no_two_hold_a_folder_though_each_removes_the_lock_file() {
        let (root, holders) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
        let hold_often = || {
            let held = std::iter::repeat_with(|| open(root.path(), Purpose::Campaign));
            for _folder in held.filter_map(Result::ok).take(100) {
                assert_eq!(holders.fetch_add(1, Ordering::SeqCst), 0);
                thread::yield_now();
                holders.fetch_sub(1, Ordering::SeqCst);
            }
        };
        thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(hold_often)));
    }

    #[test]
    fn a_holder_clears_its_own_temporary_files_and_no_others() {
        let root = tempfile::tempdir().unwrap();
        let names = [".qgt-7-1.abcdef", ".qgt-7.abcdef", ".qgt-abcdef", "7.job"];
        names.iter().for_each(|name| fs::write(root.path().join(name), "").unwrap());
        let seven = open(root.path(), Purpose::Pieces("7")).unwrap();
        assert_eq!(seven.names().unwrap(), [names[0], names[2], names[3]]);
        assert!(open(root.path(), Purpose::Pieces("7")).unwrap_err().to_string().contains("in use"));
        assert!(open(root.path(), Purpose::Pieces("8")).is_ok());
    }

    #[test]
    #[cfg(unix)]
    fn only_work_that_was_begun_leaves_a_note() {
        let root = tempfile::tempdir().unwrap();
        let jobs = root.path().join("jobs");
        let open = || open(&jobs, Purpose::Campaign).unwrap();
        open().begin().unwrap();
        assert!(!jobs.exists());
        let folder = open();
        folder.begin().unwrap();
        fs::write(jobs.join("1.job"), "").unwrap();
        drop(folder);
        assert!(open().is_unfinished());
        open().finish().unwrap();
        assert_eq!(fs::read_dir(&jobs).unwrap().count(), 1);
    }
}
