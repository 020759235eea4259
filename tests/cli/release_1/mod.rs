//! What release 1 promised: its library, flags, output, exit codes and stored files.
//!
//! A later release may add to all of these, so each test asks for "at least this". None pins a count that
//! changes with tuning. If one fails, mend the code: changing the test breaks somebody's program.
//!
//! The release 1 binary wrote the certificates, job directories and store in `tests/fixtures/release-1/files`.
//! Never write them again.

pub mod flags;
mod library;
mod pattern;
pub mod scripts;
mod stored;
pub mod transcripts;

use std::fs;
use std::path::Path;

use crate::support::{Sandbox, repository};

/// A scratch directory with a copy of the files of a release.
pub fn with_files_of_release(release: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    copy_directory(&repository(&format!("tests/fixtures/release-{release}/files")), &sandbox.path(""));
    sandbox
}

fn copy_directory(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_directory(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
