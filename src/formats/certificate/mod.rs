//! The text of a certificate, as `docs/certificates.md` specifies it. Nothing here checks a proof.

mod claim;
mod folder;
mod read;
mod repeats;
mod skim;
#[cfg(test)]
mod tests;
mod write;

use std::io::{self, Read};
use std::path::Path;

use qgt_engine::proof::Certificate;

use super::unpack::{is_compressed, unpack};

pub use claim::Claim;
pub use folder::{any_under, files_under, walk};
pub use read::{MAX_LINE_BYTES, parse_step, read};
pub use skim::skim;
pub use write::{StepText, write};

/// The first record, before the version.
const HEADER: &str = "qgt-certificate";
const ZSTD_LEVEL: i32 = 9;
/// A sixth smaller, at about 2 MB of text a second.
const TIGHTEST_ZSTD_LEVEL: i32 = 19;

/// Whether a file that starts with these bytes is meant as a certificate, of any version. So is a compressed
/// file of which no line can be read, so that the verifier names the damage.
pub fn is_certificate(start: &[u8]) -> bool {
    let mut text = Vec::new();
    // `start` may end anywhere, and what comes before the error is enough.
    let _ = unpack(start).and_then(|unpacked| unpacked.bytes.take(1 << 16).read_to_end(&mut text));
    let text = String::from_utf8_lossy(&text);
    match text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')) {
        Some(first) => first.starts_with(HEADER),
        None => is_compressed(start),
    }
}

/// The bytes of the file at `path`: compressed if its name ends in `.zst`.
pub fn to_bytes(certificate: &Certificate, path: Option<&Path>) -> io::Result<Vec<u8>> {
    encode(certificate, path, ZSTD_LEVEL)
}

/// The same, compressed with much more effort.
pub fn to_fewest_bytes(certificate: &Certificate, path: &Path) -> io::Result<Vec<u8>> {
    encode(certificate, Some(path), TIGHTEST_ZSTD_LEVEL)
}

fn encode(certificate: &Certificate, path: Option<&Path>, level: i32) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    write(certificate, &mut text)?;
    if !path.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("zst")) {
        return Ok(text);
    }
    let mut compressor = zstd::bulk::Compressor::new(level)?;
    compressor.include_checksum(true)?;
    compressor.compress(&text)
}
