//! The record of a screening, from which it resumes.
//!
//! Lines are only added, and each is synced before the next test is shown. So a crash can cut off the last line and
//! damage no other. The file is locked for as long as it is open, and is not changed until all of it is accepted.

mod records;

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use qgt_engine::control::Control;
use serde::Serialize;
use serde_json::Value;

use self::records::{Answer, Event, Header, MAGIC, VERSION};
use super::protocol::{Protocol, Rules};
use super::search::Search;
use crate::error::{Error, Result};
use crate::formats::notation::Population;
use crate::strategy::{Playbook, Pool};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A log, and what it held when it was opened.
pub struct Log {
    /// Where it is.
    pub path: PathBuf,
    /// What the user should know of its content.
    pub warnings: Vec<String>,
    /// `None` until a new log is begun.
    file: Option<File>,
    header: Option<Header>,
    /// Those that were not taken back, each with its line.
    answers: Vec<(usize, Answer)>,
    /// The length of the whole records, and whether the last of them lacks its line break.
    sound_bytes: u64,
    lacks_line_break: bool,
}

impl Log {
    /// Locks and reads the log, if there is one.
    pub fn open(path: &Path) -> Result<Log> {
        let mut log = Log {
            path: path.to_owned(),
            warnings: Vec::new(),
            file: None,
            header: None,
            answers: Vec::new(),
            sound_bytes: 0,
            lacks_line_break: false,
        };
        if path.exists() && !path.is_file() {
            return Err(log.refusal("is not a plain file"));
        }
        let mut file = match File::options().read(true).write(true).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(log),
            opened => log.locked(opened)?,
        };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(|error| Error::reading(path, error))?;
        log.read(&bytes)?;
        Ok(Log { file: Some(file), ..log })
    }

    /// The strategy that the log's answers were given to, verified again. A new log has none.
    pub fn playbook(&self, population: &Population, control: &Control) -> Result<Option<Playbook>> {
        let Some(header) = &self.header else { return Ok(None) };
        match header.other_state(population) {
            Some(difference) => Err(self.foreign(&difference)),
            None => header.playbook(&self.path.display().to_string(), population, control).map(Some),
        }
    }

    /// Refuses other items and other rules. Confirmation may be added, since it changes no earlier test. It may not be
    /// dropped, since that would pass over a test that disagreed.
    pub(super) fn check(&self, protocol: &Protocol) -> Result<()> {
        let Some(header) = &self.header else { return Ok(()) };
        if let Some(difference) = header.other_items(protocol.playbook) {
            return Err(self.foreign(&difference));
        }
        let (logged, now) = (header.rules, protocol.rules);
        if (Rules { confirm: logged.confirm || now.confirm, ..logged }) == now {
            return Ok(());
        }
        Err(self.refusal(format!(
            "was made with {}, and this run has {}; give the same flags, or name a new log",
            flags(logged),
            flags(now)
        )))
    }

    /// Gives the answers to a search that has had none, and returns them. Each must be for the pool that the search
    /// asks about, and agree with the defectives if those are simulated.
    pub(super) fn replay(&self, search: &mut Search, simulated: Option<&Pool>) -> Result<Vec<u64>> {
        let give = |(line, Answer { test, answer, ranges, .. }): &(usize, Answer)| {
            let asked = search.test().map(|asked| &asked.pool).filter(|pool| pool.positions() == *ranges);
            let Some(pool) = asked else {
                return Err(self.damage(
                    *line,
                    format!("the answers before it do not lead to this pool as test {test}"),
                ));
            };
            if simulated.is_some_and(|defectives| pool.count_among(defectives) != *answer) {
                return Err(self.refusal(format!("has another answer to test {test} than --simulate gives")));
            }
            search.answer(*answer).map(|()| *answer).map_err(|refusal| self.damage(*line, refusal.cause))
        };
        self.answers.iter().map(give).collect()
    }

    /// Makes the file ready for more answers.
    pub(super) fn begin(mut self, protocol: &Protocol) -> Result<Log> {
        let mut file = match self.file.take() {
            Some(file) => file,
            None => self.locked(File::create_new(&self.path))?,
        };
        let line_break: &[u8] = if self.lacks_line_break { b"\n" } else { b"" };
        (file.set_len(self.sound_bytes))
            .and_then(|()| file.seek(SeekFrom::End(0)))
            .and_then(|_| file.write_all(line_break))
            .map_err(|error| Error::writing(&self.path, error))?;
        self.file = Some(file);
        match &self.header {
            None => self.add(&Header::new(protocol.playbook, protocol.rules)?)?,
            Some(header) if header.rules != protocol.rules => self.add(&Event::Confirm { confirm: true })?,
            Some(_) => {}
        }
        Ok(self)
    }

    pub(super) fn add_answer(
        &mut self,
        test: usize,
        pool: &Pool,
        count: u64,
        playbook: &Playbook,
        is_simulated: bool,
    ) -> Result<()> {
        self.add(&Event::Answer(Answer::new(test, pool, count, playbook, is_simulated)))
    }

    pub(super) fn add_undo(&mut self, test: usize) -> Result<()> {
        self.add(&Event::Undo { undo: test })
    }

    fn add(&mut self, record: &impl Serialize) -> Result<()> {
        let line = serde_json::to_string(record).map_err(Error::failure)? + "\n";
        let file = self.file.as_mut().expect("a log is begun before it is written");
        let written = file.write_all(line.as_bytes()).and_then(|()| file.sync_data());
        written.map_err(|error| Error::writing(&self.path, error))
    }

    fn locked(&self, opened: io::Result<File>) -> Result<File> {
        let in_use = || {
            let log = self.path.display();
            Error::failure(format!("the log {log} is in use by another qgt process; end that one first"))
        };
        let file = opened.map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists if self.path.exists() => in_use(),
            _ => Error::writing(&self.path, error),
        })?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => Err(in_use()),
            Err(TryLockError::Error(error)) => {
                Err(Error::writing(&self.path, format!("it cannot be locked: {error}")))
            }
        }
    }

    fn read(&mut self, bytes: &[u8]) -> Result<()> {
        for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')) {
            // After a crash, some file systems have zeros in place of what was not yet written.
            let written = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
            let text = written.strip_prefix(BYTE_ORDER_MARK).unwrap_or(written).trim_ascii();
            let is_ended = written.ends_with(b"\n");
            let starts_a_log = text.starts_with(MAGIC.as_bytes()) || MAGIC.as_bytes().starts_with(text);
            // A record that was cut off is the start of a JSON object, and nothing else is ever dropped.
            match serde_json::from_slice::<Value>(text) {
                _ if text.is_empty() && (self.header.is_some() || written == line) => {}
                Ok(record) if self.header.is_some() => self.read_event(number, record)?,
                Ok(record) if record.get("qgt_log").is_some() => self.read_header(number, record)?,
                _ if self.header.is_none() && (text.is_empty() || !starts_a_log) => {
                    return Err(self.not_a_log());
                }
                Err(error) if error.is_eof() && !is_ended => {
                    let log = self.path.display();
                    self.warnings.push(format!("line {number} of {log} was cut off, and is left out"));
                    break;
                }
                _ => return Err(self.damage(number, "this is not one whole record")),
            }
            self.sound_bytes += written.len() as u64;
            self.lacks_line_break = !is_ended && !written.is_empty();
        }
        if self.answers.iter().any(|(_, answer)| answer.simulated) {
            let log = self.path.display();
            self.warnings.push(format!("{log} has answers that come from --simulate, and from no real test"));
        }
        Ok(())
    }

    fn read_header(&mut self, line: usize, record: Value) -> Result<()> {
        if record["qgt_log"] != VERSION {
            return Err(
                self.refusal(format!("is of version {}, and this qgt reads {VERSION}", record["qgt_log"]))
            );
        }
        self.header = Some(serde_json::from_value(record).map_err(|error| self.damage(line, error))?);
        Ok(())
    }

    fn read_event(&mut self, line: usize, record: Value) -> Result<()> {
        let made = self.answers.len();
        match serde_json::from_value(record) {
            Ok(Event::Answer(answer)) if answer.test == made + 1 => self.answers.push((line, answer)),
            Ok(Event::Undo { undo }) if undo == made && made > 0 => _ = self.answers.pop(),
            Ok(Event::Confirm { confirm }) => {
                self.header.iter_mut().for_each(|header| header.rules.confirm |= confirm)
            }
            Ok(Event::Answer(Answer { test, .. }) | Event::Undo { undo: test }) => {
                return Err(
                    self.damage(line, format!("it is about test {test}, but the next test is {}", made + 1))
                );
            }
            Err(_) => return Err(self.damage(line, "this is neither an answer nor an undo")),
        }
        Ok(())
    }

    fn refusal(&self, predicate: impl Display) -> Error {
        Error::input(format!("the log {} {predicate}", self.path.display()))
    }

    fn foreign(&self, difference: &str) -> Error {
        self.refusal(format!("belongs to another list: {difference}; give the same list, or name a new log"))
    }

    fn damage(&self, line: usize, cause: impl Display) -> Error {
        self.refusal(format!("is damaged at line {line}: {cause}"))
    }

    fn not_a_log(&self) -> Error {
        Error::input(format!(
            "--log {}: this file does not start as a log of `qgt play` in UTF-8 does, and is left as it is",
            self.path.display()
        ))
    }
}

fn flags(Rules { confirm, any_count, max_pool }: Rules) -> String {
    let given = [
        confirm.then(|| "--confirm".to_owned()),
        any_count.then(|| "--defectives any".to_owned()),
        max_pool.map(|cap| format!("--max-pool {cap}")),
    ];
    match Vec::from_iter(given.into_iter().flatten()).join(" ").as_str() {
        "" => "none of --confirm, --defectives any and --max-pool".to_owned(),
        flags => format!("`{flags}`"),
    }
}
