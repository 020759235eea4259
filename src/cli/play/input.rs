//! The lines that `play` reads. Waiting for one ends at Ctrl-C and at the time limit.

use std::io::{BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::run::Supervisor;

/// A longer line is not an answer.
const MAX_LINE_BYTES: u64 = 4096;
/// How long to wait for a line between two looks for a signal.
const POLL_PERIOD: Duration = Duration::from_millis(50);

struct Line {
    text: String,
    /// Whether another whole line arrived together with it.
    is_followed: bool,
}

/// Lines from a thread of their own, since a signal does not end a read.
pub struct Input {
    lines: Receiver<Result<Line>>,
    is_followed: bool,
    /// Says when to stop waiting.
    pub supervisor: Arc<Supervisor>,
}

impl Input {
    /// Starts to read.
    pub fn new(source: impl Read + Send + 'static, supervisor: Arc<Supervisor>) -> Result<Input> {
        let (sender, lines) = mpsc::sync_channel(0);
        let forward = move || {
            let mut source = BufReader::new(source);
            while let Some(line) = read_line(&mut source).transpose() {
                if sender.send(line).is_err() {
                    break;
                }
            }
        };
        thread::Builder::new().spawn(forward).map_err(Error::no_thread)?;
        Ok(Input { lines, is_followed: false, supervisor })
    }

    /// The next line, in lower case and without spaces, quotes or a byte-order mark around it.
    /// `None` at the end of the input, after a signal, or past the time limit.
    pub fn line(&mut self) -> Result<Option<String>> {
        while self.supervisor.stop_requested().is_none() {
            match self.lines.recv_timeout(POLL_PERIOD) {
                Ok(line) => {
                    let Line { text, is_followed } = line?;
                    self.is_followed = is_followed;
                    return Ok(Some(text));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Ok(None)
    }

    /// Whether a whole line came with the last one, so that reading it will not wait.
    pub fn has_more(&self) -> bool {
        self.is_followed
    }
}

fn read_line(source: &mut BufReader<impl Read>) -> Result<Option<Line>> {
    let mut bytes = Vec::new();
    let read = source.take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes);
    match read.map_err(|error| Error::input(format!("cannot read standard input: {error}")))? as u64 {
        0 => Ok(None),
        MAX_LINE_BYTES => Err(Error::input(format!("an answer is at most {MAX_LINE_BYTES} bytes long"))),
        _ => {
            let is_padding = |c: char| c.is_whitespace() || c == '"' || c == '\u{feff}';
            let text = String::from_utf8_lossy(&bytes).trim_matches(is_padding).to_lowercase();
            Ok(Some(Line { text, is_followed: source.buffer().contains(&b'\n') }))
        }
    }
}
