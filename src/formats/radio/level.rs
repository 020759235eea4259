//! Negative certificates of version 2: the claims of one level, over a dictionary of parts.
//!
//! Each section declares its size, and the sizes are checked, so that a file that was cut short is noticed. The
//! order of the parts and the hints for the search mean nothing here.

use std::collections::HashMap;
use std::iter::Peekable;

use qgt_engine::model::{Budget, Part, State};
use qgt_engine::proof::Question;

use super::negative::Denial;
use super::parse_line;
use super::scanner::Scanner;
use crate::error::Result;
use crate::formats::notation::MAX_WRITTEN_PARTS;
use crate::formats::text::Text;
use crate::formats::words::counted;

/// The first record, up to its version.
pub(super) const HEADER_STEM: &str = "radio-negative-level-certificate";

/// Reads `records` as one level after another, as in files that were joined. The result is in file order.
pub(super) fn read<'a>(text: &Text, records: impl Iterator<Item = (usize, &'a str)>) -> Result<Vec<Denial>> {
    let mut reader = Reader { text, records: records.peekable(), parts: HashMap::new(), denials: Vec::new() };
    while reader.records.peek().is_some() {
        reader.level()?;
    }
    Ok(reader.denials)
}

struct Reader<'t, I: Iterator> {
    text: &'t Text,
    records: Peekable<I>,
    /// The dictionary of the present level.
    parts: HashMap<u64, Part>,
    denials: Vec<Denial>,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Reader<'_, I> {
    fn level(&mut self) -> Result<()> {
        self.heading(&format!("{HEADER_STEM}-v2"), |_| Ok(()))?;
        let (_, level) = self.heading("level", |scanner| scanner.budget())?;
        self.dictionary()?;
        self.states("support", "fact", level.checked_sub(1))?;
        self.hints()?;
        self.states("claims", "claim", Some(level))
    }

    fn dictionary(&mut self) -> Result<()> {
        let (line, declared) = self.heading("parts", count)?;
        self.parts.clear();
        while let Some(record) = self.next_record("part") {
            let (id, part) = parse_line(self.text, record, definition)?;
            if self.parts.insert(id, part).is_some() {
                return Err(self.text.error(record.0, format!("part {id} is defined twice")));
            }
        }
        self.check_count(line, "`part` line", declared, self.parts.len())
    }

    fn hints(&mut self) -> Result<()> {
        let (line, declared) = self.heading("split-hints", count)?;
        let mut found = 0;
        while let Some(record) = self.next_record("split") {
            parse_line(self.text, record, |scanner| {
                scanner.expect("split")?;
                part(scanner, &self.parts)?;
                scanner.expect("uses")?;
                count(scanner)
            })?;
            found += 1;
        }
        self.check_count(line, "`split` line", declared, found)
    }

    /// A section of states that are unsolvable in `budget` tests. Level 0 has no budget below it.
    fn states(&mut self, heading: &str, word: &str, budget: Option<Budget>) -> Result<()> {
        let (line, (stated, declared, declared_parts)) =
            self.heading(heading, |scanner| Ok((scanner.budget()?, count(scanner)?, count(scanner)?)))?;
        match budget {
            Some(budget) if budget == stated => {}
            Some(budget) => {
                return Err(self
                    .text
                    .error(line, format!("`{heading}` must be for level {budget}, not {stated}")));
            }
            None => return Err(self.text.error(line, "level 0 has no level below it")),
        }
        let (mut found, mut found_parts) = (0, 0);
        while let Some(record) = self.next_record(word) {
            let state = parse_line(self.text, record, |scanner| {
                scanner.expect(word)?;
                state(scanner, &self.parts)
            })?;
            found += 1;
            found_parts += state.parts().len();
            let question = Question::new(state.into(), stated);
            self.denials.push(Denial { line: record.0, question, is_support: word == "fact" });
        }
        self.check_count(line, &format!("`{word}` line"), declared, found)?;
        self.check_count(line, "part", declared_parts, found_parts)
    }

    /// Reads the next record, which must start with `word`. Returns its line too.
    fn heading<T>(
        &mut self,
        word: &str,
        parse: impl FnOnce(&mut Scanner) -> Result<T, String>,
    ) -> Result<(usize, T)> {
        let Some(record) = self.records.next() else {
            return Err(self.text.refusal(format!("the file ends before its `{word}` line")));
        };
        let parsed =
            parse_line(self.text, record, |scanner| scanner.expect(word).and_then(|()| parse(scanner)))?;
        Ok((record.0, parsed))
    }

    /// The next record, if it starts with `word`.
    fn next_record(&mut self, word: &str) -> Option<(usize, &'a str)> {
        self.records.next_if(|(_, line)| Scanner::new(line).eat(word))
    }

    fn check_count(&mut self, line: usize, noun: &str, declared: u64, found: usize) -> Result<()> {
        if declared == found as u64 {
            return Ok(());
        }
        let end =
            self.records.peek().map_or("the end of the file".to_owned(), |(line, _)| format!("line {line}"));
        let cause = format!("the section declares {}, and has {found} before {end}", counted(declared, noun));
        Err(self.text.error(line, cause))
    }
}

fn count(scanner: &mut Scanner) -> Result<u64, String> {
    scanner.number("a count", u64::MAX)
}

/// `part ID n:m`.
fn definition(scanner: &mut Scanner) -> Result<(u64, Part), String> {
    scanner.expect("part")?;
    let id = scanner.number("the number of a part", u64::MAX)?;
    let first = scanner.size()?;
    scanner.expect(":")?;
    Ok((id, Part::new(first, scanner.size()?).ok_or("a shore of a part cannot be empty")?))
}

/// A number of the dictionary.
fn part(scanner: &mut Scanner, parts: &HashMap<u64, Part>) -> Result<Part, String> {
    let id = scanner.number("the number of a part", u64::MAX)?;
    parts.get(&id).copied().ok_or_else(|| format!("no `part` line has the number {id}"))
}

/// One or more numbers of the dictionary.
fn state(scanner: &mut Scanner, parts: &HashMap<u64, Part>) -> Result<State, String> {
    let mut listed = vec![part(scanner, parts)?];
    while scanner.at_number() {
        if listed.len() == MAX_WRITTEN_PARTS {
            return Err(format!("a state has at most {MAX_WRITTEN_PARTS} parts"));
        }
        listed.push(part(scanner, parts)?);
    }
    Ok(listed.into_iter().collect())
}
