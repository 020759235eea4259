//! The log: a header, then one line a step, each with its CRC-32.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{Ledger, Step, StepId};

use super::shape;
use crate::formats::certificate::{MAX_LINE_BYTES, StepText, parse_step};

const HEADER: &str = "qgt-store 1";
/// Replaces the header, which is as long, before the first `given` step is written.
const LINKED_HEADER: &str = "qgt-store 2";
/// What a power cut can cost. A killed process loses only what it had not yet written.
const SYNC_PERIOD: Duration = Duration::from_secs(5);

/// Why loading ended.
pub enum Ending {
    /// At the end of the file, or at a last line that a killed writer left unfinished.
    Clean,
    /// At a bad record, for this reason.
    Damaged(String),
    /// At the header of this unknown version.
    Version(u32),
    /// At a limit or a signal.
    Stopped(Stop),
}

/// Pushes steps up to the first bad record, since only a prefix of a ledger is sound.
/// Returns the length of that prefix in bytes.
pub fn load(mut log: impl BufRead, ledger: &Ledger, control: &Control) -> io::Result<(u64, Ending)> {
    let (mut length, mut line) = (0, Vec::new());
    let ending = loop {
        line.clear();
        let read = log.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line)? as u64;
        let Some(bytes) = line.strip_suffix(b"\n") else {
            let is_torn = read < MAX_LINE_BYTES && (length > 0 || HEADER.as_bytes().starts_with(&line));
            break if is_torn { Ending::Clean } else { Ending::Damaged("a line does not end".into()) };
        };
        let text = String::from_utf8_lossy(bytes.trim_ascii_end());
        if length > 0 {
            match record(&text, ledger) {
                Ok(step) => _ = ledger.push(step),
                Err(cause) => break Ending::Damaged(cause),
            }
        } else if text != HEADER && text != LINKED_HEADER {
            let version = text.strip_prefix("qgt-store ").and_then(|version| version.parse().ok());
            break version.map_or(Ending::Damaged("the header is wrong".into()), Ending::Version);
        }
        length += read;
        if let Err(stop) = control.check() {
            break Ending::Stopped(stop);
        }
    };
    Ok((length, ending))
}

fn record(line: &str, ledger: &Ledger) -> Result<Step, String> {
    let (checksum, text) = line.split_once(' ').unwrap_or_default();
    if u32::from_str_radix(checksum, 16) != Ok(crc32fast::hash(text.as_bytes())) {
        return Err("a checksum does not match".into());
    }
    let step = parse_step(text, ledger.len())?;
    if shape::is_usable(&step, ledger) { Ok(step) } else { Err("a step is malformed".into()) }
}

/// Writes the whole log of a ledger.
pub fn write(ledger: &Ledger, out: &mut dyn Write) -> io::Result<()> {
    let has_given = ledger.since(0).any(|(_, step)| step.is_given());
    writeln!(out, "{}", if has_given { LINKED_HEADER } else { HEADER })?;
    let mut text = String::new();
    ledger.since(0).try_for_each(|(id, step)| write_record(id, step, &mut text, out))
}

/// `text` is a buffer.
fn write_record(id: StepId, step: &Step, text: &mut String, out: &mut dyn Write) -> io::Result<()> {
    text.clear();
    write!(text, "{}", StepText(id, step)).map_err(io::Error::other)?;
    writeln!(out, "{:08x} {text}", crc32fast::hash(text.as_bytes()))
}

/// Writes the new steps of a ledger to the end of its log.
pub struct Appender {
    log: BufWriter<File>,
    /// Whether the header has been replaced.
    is_linked: bool,
    ledger: Arc<Ledger>,
    written: usize,
    unsynced_since: Option<Instant>,
}

impl Appender {
    /// `log` holds exactly the steps that are in `ledger`.
    pub fn resume(mut log: File, ledger: Arc<Ledger>) -> io::Result<Appender> {
        if log.seek(SeekFrom::End(0))? == 0 {
            log.write_all(format!("{HEADER}\n").as_bytes())?;
        }
        Ok(Appender {
            log: BufWriter::with_capacity(1 << 16, log),
            is_linked: false,
            written: ledger.len(),
            ledger,
            unsynced_since: None,
        })
    }

    /// Writes the steps that the ledger has gained, and syncs the log now and then.
    pub fn catch_up(&mut self) -> io::Result<()> {
        let mut text = String::new();
        for (id, step) in self.ledger.since(self.written) {
            if step.is_given() && !std::mem::replace(&mut self.is_linked, true) {
                self.log.rewind()?;
                self.log.write_all(LINKED_HEADER.as_bytes())?;
                self.log.seek(SeekFrom::End(0))?;
            }
            write_record(id, step, &mut text, &mut self.log)?;
            self.written += 1;
            self.unsynced_since.get_or_insert_with(Instant::now);
        }
        self.log.flush()?;
        match self.unsynced_since.take_if(|since| since.elapsed() > SYNC_PERIOD) {
            Some(_) => self.log.get_ref().sync_data(),
            None => Ok(()),
        }
    }
}
