//! `CHECKERS.txt`: which further checkers have accepted which certificates of a folder.
//!
//! A line is `SHA256  FILE  CHECKER`. It counts only for a file with exactly that content.

use std::collections::BTreeSet;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::formats::text::{self, Text};

const FILE_NAME: &str = "CHECKERS.txt";

/// The checkers that the list of `folder` names for this file.
pub fn of(file: &Path, folder: &Path) -> Result<BTreeSet<String>> {
    let list = folder.join(FILE_NAME);
    if !list.is_file() {
        return Ok(BTreeSet::new());
    }
    let (list, mut listed) = (Text::read(&list)?, Vec::new());
    for (number, line) in list.lines().filter(|(_, line)| !line.starts_with('#')) {
        let [digest, name, checker] = fields(line).map_err(|cause| list.error(number, cause))?;
        if Path::new(name).file_name() == file.file_name() {
            listed.push((digest, checker));
        }
    }
    if !listed.is_empty() && file.is_file() {
        let actual: String =
            Sha256::digest(text::read_bytes(file)?).iter().map(|byte| format!("{byte:02x}")).collect();
        let passed = listed.into_iter().filter(|(digest, _)| digest.eq_ignore_ascii_case(&actual));
        return Ok(passed.map(|(_, checker)| checker.to_owned()).collect());
    }
    Ok(BTreeSet::new())
}

fn fields(line: &str) -> Result<[&str; 3], &'static str> {
    let (digest, rest) = line.split_once(char::is_whitespace).unwrap_or_default();
    let Some((file, checker)) = rest.trim().rsplit_once(char::is_whitespace) else {
        return Err("expected a SHA-256 sum, a file and the name of a checker");
    };
    if digest.len() != 64 || !digest.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err("a SHA-256 sum has 64 hexadecimal digits");
    } else if !checker.chars().all(|c| c.is_ascii_alphanumeric() || "-_.+".contains(c)) {
        return Err("the name of a checker has only letters, digits and - _ . +");
    }
    // `sha256sum` marks a file that it read as binary with a star.
    Ok([digest, file.trim().trim_start_matches('*'), checker])
}
