//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use qgt_encodings::leftovers::{Leftovers, Temporary};
use tempfile::TempDir;

use crate::error::{Error, Result};

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Writes one file by [`Staging::write_with`]. It starts a sweeper, so whoever writes many keeps a [`Staging`].
pub fn write_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Staging::among(&Leftovers::default()).write_with(path, write)
}

/// Where files wait, beside their places, until they are whole.
#[derive(Clone, Debug)]
pub struct Staging {
    /// Its one sweeper removes them if the process ends first.
    leftovers: Leftovers,
    /// How their names start.
    prefix: String,
}

impl Staging {
    /// For files that go anywhere.
    pub fn among(leftovers: &Leftovers) -> Staging {
        Staging::named(".qgt-".to_owned(), leftovers)
    }

    pub(super) fn named(prefix: String, leftovers: &Leftovers) -> Staging {
        Staging { leftovers: leftovers.clone(), prefix }
    }

    /// Writes beside `path`, syncs, and renames. After a failure, whatever was at `path` is untouched.
    pub fn write_with(
        &self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.replace(&resolved(path), write).map_err(|error| Error::writing(path, error))
    }

    /// The same for many files of one directory. Syncing them all before any is renamed spares most of the
    /// waits for the disk.
    pub fn write_all(&self, directory: &Path, files: impl Iterator<Item = (String, String)>) -> Result<()> {
        let write = || {
            let staged = self.directory_in(directory)?;
            let stage = |(name, text)| fs::write(staged.path().join(&name), text).map(|()| name);
            let names = files.map(stage).collect::<io::Result<Vec<_>>>()?;
            for name in &names {
                File::options().write(true).open(staged.path().join(name))?.sync_all()?;
            }
            names.iter().try_for_each(|name| fs::rename(staged.path().join(name), directory.join(name)))
        };
        write().map_err(|error| Error::writing(directory, error))
    }

    /// A temporary directory inside `directory`.
    pub fn directory_in(&self, directory: &Path) -> io::Result<Temporary<TempDir>> {
        self.leftovers.temporary(|| tempfile::Builder::new().prefix(&self.prefix).tempdir_in(directory))
    }

    fn replace(&self, target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let fill = |file: &File| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        };
        if is_device(target) {
            return fill(&File::options().write(true).open(target)?);
        }
        // Opened like any new file, so that it gets the usual permissions.
        let temporary = self.leftovers.temporary(|| {
            let create = |path: &Path| File::create_new(path);
            tempfile::Builder::new().prefix(&self.prefix).make_in(directory_of(target), create)
        })?;
        if let Ok(old) = fs::metadata(target) {
            temporary.as_file().set_permissions(old.permissions())?;
        }
        fill(temporary.as_file())?;
        temporary.as_file().sync_all()?;
        temporary.finish(|file| file.persist(target))?;
        Ok(())
    }
}

/// Refuses, before any long work, an output that cannot be created or that is one of the `inputs`.
pub fn check(path: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let refuse = |cause: &str| Err(Error::input(format!("cannot write {}: {cause}", path.display())));
    let target = resolved(path);
    if path == Path::new("-") {
        return refuse("give the name of a file, since standard output carries the report");
    } else if target.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return refuse("it is a directory");
    } else if target.exists() && inputs.into_iter().any(|input| resolved(input.as_ref()) == target) {
        return refuse("it is also an input of this command");
    } else if !is_device(&target) {
        // This file has no name, so it needs no sweeper.
        tempfile::tempfile_in(directory_of(&target)).map_err(|error| Error::writing(path, error.kind()))?;
    }
    Ok(())
}

/// Follows links, so that a rename replaces the file and not the link.
fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// A device or pipe must be written in place: a rename would replace it with a plain file.
fn is_device(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The directory that holds a file, which for a bare name is `.`.
pub fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("proof.cert");
        write_bytes(&path, b"old").unwrap();
        let failed =
            write_with(&path, |out| out.write_all(&[b'x'; 100_000]).and(Err(io::Error::other("disk full"))));
        assert!(failed.unwrap_err().to_string().ends_with("proof.cert: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    }
}
