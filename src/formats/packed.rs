//! Files that are compressed as their names say.

use std::io::{self, Write};
use std::path::Path;

use flate2::write::GzEncoder;

use super::output;
use crate::error::{Error, Result};

/// The extensions of the compressions that `qgt` writes, and of those that it does not, each with its program.
const WRITTEN: [&str; 2] = ["gz", "zst"];
const NOT_WRITTEN: [(&str, &str); 6] =
    [("xz", "xz"), ("bz2", "bzip2"), ("lzma", "lzma"), ("lz4", "lz4"), ("zip", "zip"), ("7z", "7z")];

/// The extension that names the format inside a file, in lower case. Refuses a compression that is not written.
pub fn inner_extension(path: &Path) -> Result<Option<String>> {
    let outer = extension(path);
    if let Some((_, program)) = NOT_WRITTEN.iter().find(|(it, _)| Some(*it) == outer.as_deref()) {
        return Err(Error::input(format!(
            "cannot write {}: qgt compresses only to .gz and .zst; or pipe its standard output through {program}",
            path.display()
        )));
    }
    let is_packed = outer.as_deref().is_some_and(|outer| WRITTEN.contains(&outer));
    Ok(if is_packed { extension(&path.with_extension("")) } else { outer })
}

/// Like [`output::write_with`], through gzip or zstd if the name ends in `.gz` or `.zst`.
pub fn write(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    output::write_with(path, |out| match extension(path).as_deref() {
        Some("gz") => {
            let mut packed = GzEncoder::new(out, flate2::Compression::default());
            write(&mut packed).and_then(|()| packed.finish().map(drop))
        }
        Some("zst") => {
            let mut packed = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
            write(&mut packed).and_then(|()| packed.finish().map(drop))
        }
        _ => write(out),
    })
}

fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}
