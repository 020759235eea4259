//! Finding the certificates in a folder.

use std::fs;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use super::is_certificate;
use crate::error::{Error, Result};
use crate::formats::text;

/// The certificates in a folder and its subfolders, in order of name. Having none is an error.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let files = any_under(folder)?;
    if files.is_empty() {
        return Err(Error::input(format!("{} holds no certificate", folder.display())));
    }
    Ok(files)
}

/// The same, but there may be none. A file counts by its name or its start, and if it cannot be opened, so a
/// damaged one is not passed over.
pub fn any_under(folder: &Path) -> Result<Vec<PathBuf>> {
    walk(folder, &|path| {
        Ok(path.extension().is_some_and(|extension| extension == "cert" || extension == "zst")
            || path.is_file()
                && text::open(path).map_or(true, |mut file| file.fill_buf().is_ok_and(is_certificate)))
    })
}

/// The wanted files in a folder and its subfolders, in order of name. Hidden files are passed over.
pub fn walk(folder: &Path, is_wanted: &dyn Fn(&Path) -> Result<bool>) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
    let mut entries = entries.map_err(|error| Error::reading(folder, error))?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(fs::DirEntry::file_name);
    let mut files = Vec::new();
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            files.extend(walk(&path, is_wanted)?);
        } else if is_wanted(&path)? {
            files.push(path);
        }
    }
    Ok(files)
}
