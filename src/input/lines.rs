//! Queries that are read one at a time, so that each can be answered before the next is written.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use super::graphs;
use super::queries::{self, Questions};
use crate::error::{Error, Result};
use crate::formats::text::{self, MAX_LINE_BYTES};
use crate::formats::unpack::{is_compressed, unpack};

/// The lines of a file or a pipe that are neither blank nor comments. It never waits for more than one.
pub struct Lines {
    name: PathBuf,
    input: Box<dyn BufRead>,
    /// How many lines have ended.
    ended: usize,
    /// Whether the last line ended in a carriage return, which a line feed may still follow.
    is_after_return: bool,
    /// Whether the line in hand was too long, and has been given already.
    is_skipping: bool,
}

/// One line, without the blanks around it.
pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// The line, or its start if it is too long.
    pub text: String,
    is_too_long: bool,
}

impl Lines {
    /// Opens a file, or standard input for `-`, and waits for its first bytes.
    pub fn open(path: &Path) -> Result<Lines> {
        let (name, mut input) = (PathBuf::from(text::name(path)), text::open(path)?);
        let head = input.fill_buf().map_err(|error| Error::reading(&name, error))?;
        // Unpacking reads ahead, so on a pipe it is kept for what is plainly not UTF-8.
        let is_utf16 = head.iter().take(2).any(|byte| matches!(byte, 0 | 0xfe | 0xff));
        let input: Box<dyn BufRead> = match is_compressed(head) || is_utf16 || path.is_file() {
            true => unpack(input).map_err(|error| Error::reading(&name, error))?.bytes,
            false => input,
        };
        Ok(Lines { name, input, ended: 0, is_after_return: false, is_skipping: false })
    }

    /// The next line, even a blank one. One that is too long is given at once, since it may have no end.
    fn read(&mut self) -> io::Result<Option<Line>> {
        let mut bytes = Vec::new();
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            let Some(&first) = buffer.first() else {
                return Ok((!bytes.is_empty()).then(|| Line::new(self.ended + 1, &bytes)));
            };
            if std::mem::take(&mut self.is_after_return) && first == b'\n' {
                self.input.consume(1);
                continue;
            }
            let length = buffer.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(buffer.len());
            let end = buffer.get(length).copied();
            if !self.is_skipping {
                bytes.extend_from_slice(&buffer[..length]);
            }
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() || bytes.len() > MAX_LINE_BYTES {
                let line = Line::new(self.ended + 1, &bytes);
                self.ended += usize::from(end.is_some());
                (self.is_after_return, self.is_skipping) = (end == Some(b'\r'), end.is_none());
                return Ok(Some(line));
            }
        }
    }
}

impl Iterator for Lines {
    type Item = Result<Line>;

    fn next(&mut self) -> Option<Result<Line>> {
        loop {
            match self.read().transpose()? {
                Ok(line) if line.text.is_empty() || line.text.starts_with('#') => {}
                line => return Some(line.map_err(|error| Error::reading(&self.name, error))),
            }
        }
    }
}

impl Line {
    fn new(number: usize, bytes: &[u8]) -> Line {
        // A byte-order mark starts a file, and Ctrl-Z may end one.
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\x1a');
        let text = String::from_utf8_lossy(bytes).trim_matches(is_padding).to_owned();
        Line { number, text, is_too_long: bytes.len() > MAX_LINE_BYTES }
    }

    /// The query on a plain line of a list, as a list of one.
    pub fn query(&self) -> Result<Questions, String> {
        queries::one_line(self.number, self.whole()?)
    }

    /// The same for a code in graph6 or sparse6.
    pub fn graph(&self) -> Result<Questions, String> {
        graphs::one_code(self.number, self.whole()?)
    }

    fn whole(&self) -> Result<&str, String> {
        match self.is_too_long {
            true => Err(format!("a line is at most {} MiB", MAX_LINE_BYTES >> 20)),
            false => Ok(&self.text),
        }
    }
}
