//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use qgt_encodings::leftovers::{Leftovers, Temporary};
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Writes beside `path`, syncs, and renames. After a failure, whatever was at `path` is untouched.
pub fn write_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    replace(&resolved(path), write).map_err(|error| Error::writing(path, error))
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
        temporary_beside(&target).map_err(|error| Error::writing(path, error.kind()))?;
    }
    Ok(())
}

fn replace(target: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out).and_then(|()| out.flush())
    };
    if is_device(target) {
        return fill(&File::options().write(true).open(target)?);
    }
    let temporary = temporary_beside(target)?;
    if let Ok(old) = fs::metadata(target) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    fill(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.finish(|file| file.persist(target))?;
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

fn temporary_beside(target: &Path) -> io::Result<Temporary<NamedTempFile>> {
    let directory = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened like any new file, so that it gets the usual permissions.
    // It has a list of its own, whose sweeper removes it if the process ends first.
    Leftovers::default().temporary(|| {
        tempfile::Builder::new().prefix(".qgt-").make_in(directory, |path| File::create_new(path))
    })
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
