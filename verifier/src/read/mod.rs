//! Text to [`Certificate`]: the kinds of record and their order.

mod chunk;
mod fields;
mod good;
mod lines;
mod steps;

use std::collections::BTreeSet;
use std::io::Read;

use crate::certificate::{Certificate, Function, Goal, Id, No, Step, TestList, miscited};
use crate::rejection::{Checked, Stop, ensure};
use crate::sizes::{BUDGET, Memory, SHORE};
use crate::{Reason, Rejection, Statement};
pub use chunk::parse_chunk;
use fields::{Fields, number, quoted, unexpected};
use lines::Lines;

#[derive(Default)]
struct Parser {
    certificate: Certificate,
    /// How many records were read, the first included.
    records: u64,
    version: u32,
    ended: bool,
    /// The levels whose barred parts some record has relied on.
    settled_levels: BTreeSet<u32>,
}

/// Reads a whole certificate. Checks its grammar, its sizes, and that records cite only earlier steps.
pub fn parse(input: impl Read, stop: Stop) -> Result<Certificate, Rejection> {
    let (mut parser, mut memory) = (Parser::default(), Memory::RECORDS);
    parser.read(input, &mut memory, stop, |_, _| Ok(()))?;
    parser.finish().map_err(|reason| reason.at(None, None))
}

impl Parser {
    /// Reads records to the end of the input. `admit` may refuse one that is not a step, given its first word and
    /// the number of steps before it.
    fn read(
        &mut self,
        input: impl Read,
        memory: &mut Memory,
        stop: Stop,
        admit: impl Fn(&str, usize) -> Checked,
    ) -> Result<(), Rejection> {
        let mut lines = Lines::new(input, stop).map_err(|reason| reason.at(None, None))?;
        while let Some(text) = lines.next().map_err(|reason| reason.at(Some(lines.number()), None))? {
            let line = lines.number();
            let text = text.trim_start_matches('\u{feff}').trim_ascii();
            let Some(kind) = text.split_ascii_whitespace().next().filter(|kind| !kind.starts_with('#'))
            else {
                continue;
            };
            let earlier = self.certificate.steps.len() as Id;
            let is_step = self.records > 0 && !self.ended && text.starts_with(|c: char| c.is_ascii_digit());
            let mut fields = Fields { tokens: text.split_ascii_whitespace(), earlier, memory };
            let admitted = if is_step { Ok(()) } else { admit(kind, earlier as usize) };
            let outcome = admitted.and_then(|()| match self.records {
                0 => self.header(text),
                _ => self.record(line, is_step, &mut fields),
            });
            outcome.map_err(|reason| reason.at(Some(line), is_step.then_some(earlier + 1)))?;
            self.records += 1;
        }
        Ok(())
    }

    fn header(&mut self, text: &str) -> Checked {
        let tokens: Vec<&str> = text.split_ascii_whitespace().take(3).collect();
        if tokens.first() == Some(&"qgt-receipt") {
            return Err(Reason::Receipt);
        }
        ensure!(!text.contains('\r'), Header, "lines end in a carriage return without a line feed");
        let known = matches!(tokens[..], ["qgt-certificate", "1" | "2" | "3"]);
        ensure!(known, Header, "expected `qgt-certificate` and a version, found {}", quoted(text));
        self.version = number(tokens[1], "a version", u32::MAX)?;
        Ok(())
    }

    fn record(&mut self, line: u64, is_step: bool, fields: &mut Fields) -> Checked {
        ensure!(!self.ended, Syntax, "a record follows `end`");
        fields.memory.charge(2, size_of::<(u64, Step)>())?;
        match fields.token("a record")? {
            id if is_step => self.step(line, id, fields)?,
            "limits" => self.limits(fields)?,
            "good" => self.good(line, fields)?,
            "names" => {
                ensure!(self.certificate.names.is_none(), Syntax, "a second `names` record");
                self.certificate.names = Some(fields.names()?);
            }
            "end" => {
                let (count, found) =
                    (number(fields.token("a count")?, "a count", u64::MAX)?, self.records - 1);
                ensure!(count == found, Incomplete, "`end` counts {count} records, but there are {found}");
                self.ended = true;
            }
            kind => self.certificate.goals.push((line, goal(kind, fields)?)),
        }
        match fields.tokens.next() {
            Some(extra) => Err(unexpected(extra, "the end of the line")),
            None => Ok(()),
        }
    }

    fn step(&mut self, line: u64, id: &str, fields: &mut Fields) -> Checked {
        let (id, next) = (number(id, "a step number", Id::MAX)?, fields.earlier + 1);
        ensure!(id == next, Syntax, "expected step {next}, found step {id}");
        let step = steps::step(fields)?;
        ensure!(
            self.version >= 2 || !step.is_given(),
            Syntax,
            "`given` needs version 2, but this file is of version 1"
        );
        if let Step::Price(k, Function::Split(_)) | Step::No(Statement { budget: k, .. }, No::Cuts(_)) = &step
            && *k >= 1
        {
            self.settled_levels.insert(k - 1);
        }
        self.certificate.steps.push((line, step));
        Ok(())
    }

    fn good(&mut self, line: u64, fields: &mut Fields) -> Checked {
        ensure!(
            self.version >= 3,
            Syntax,
            "`good` needs version 3, but this file is of version {}",
            self.version
        );
        let goal = good::record(fields)?;
        if let Goal::Good { budget: k @ 1.., list: TestList::State { .. } } = goal {
            self.settled_levels.insert(k - 1);
        }
        self.certificate.goals.push((line, goal));
        Ok(())
    }

    /// The order of `limits` records is what keeps a barred part out of its own refutation.
    fn limits(&mut self, fields: &mut Fields) -> Checked {
        let level = fields.number("a level", BUDGET)?;
        ensure!(!self.certificate.limits.contains_key(&level), Syntax, "a second `limits {level}` record");
        let in_time = !self.settled_levels.contains(&level);
        ensure!(
            in_time,
            Syntax,
            "`limits {level}` follows a `split` or `cuts` step of level {}, or such a `good` record",
            level + 1
        );
        let part = |&id: &Id| {
            self.certificate
                .no(id, level)?
                .subject
                .single_part()
                .ok_or_else(|| miscited(id, "on a single part"))
        };
        let parts = fields.ids()?.iter().map(part).collect::<Checked<_>>()?;
        self.certificate.limits.insert(level, parts);
        Ok(())
    }

    fn finish(self) -> Checked<Certificate> {
        ensure!(self.records > 0, Header, "the file has no record");
        ensure!(self.ended, Incomplete, "there is no `end` record; the file may be truncated");
        ensure!(!self.certificate.goals.is_empty(), Incomplete, "there is no conclusion");
        Ok(self.certificate)
    }
}

fn goal(kind: &str, fields: &mut Fields) -> Result<Goal, Reason> {
    Ok(match kind {
        "claim" => Goal::Claim(fields.id()?),
        "frontier" => {
            let (budget, first) = (fields.number("a budget", BUDGET)?, fields.number("a shore", SHORE)?);
            let last = match fields.token("a shore or `all`")? {
                "all" => None,
                token => Some(number(token, "a shore", SHORE)?),
            };
            ensure!(first >= 1 && last.unwrap_or(first) >= first, Syntax, "a range A B needs 1 <= A <= B");
            Goal::Frontier { budget, first, last, cited: fields.ids()? }
        }
        "threshold" => Goal::Threshold { budget: fields.number("a budget", BUDGET)?, cited: fields.ids()? },
        other => return Err(unexpected(other, "a step number or the name of a record")),
    })
}
