//! The clauses of a DIMACS formula, or of a DRAT proof in text or binary.

use std::io::BufRead;

use crate::{Error, StopSignal};

/// What a line does with its literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Clause,
    Deletion,
}

/// Reads one clause at a time.
pub(super) struct Reader<R> {
    input: R,
    /// What messages call the file.
    name: &'static str,
    is_binary: bool,
    /// The number of the clause in hand, from 1.
    count: u64,
    /// The present line of text, and how much of it has been used.
    text: Vec<u8>,
    used: usize,
}

impl<R: BufRead> Reader<R> {
    /// A reader of text. It skips the lines that start with `c` or `p`.
    pub fn text(input: R, name: &'static str) -> Reader<R> {
        Reader { input, name, is_binary: false, count: 0, text: Vec::new(), used: 0 }
    }

    /// A binary proof starts with `a` or `d`, and ends each clause with a zero byte. Text has no `a` or zero.
    pub fn proof(mut input: R) -> Result<Reader<R>, Error> {
        let start = input.fill_buf()?;
        if let Some(format) = other_format(start) {
            return Err(Error::Failed(format!("the proof is in the format {format}, and only DRAT is read")));
        }
        let is_binary = start.starts_with(b"a") || (start.starts_with(b"d") && start.contains(&0));
        Ok(Reader { is_binary, ..Reader::text(input, "proof") })
    }

    /// Replaces `literals` with those of the next clause. `None` at the end of the file.
    pub fn next(&mut self, literals: &mut Vec<i32>, stop: &StopSignal) -> Result<Option<Line>, Error> {
        literals.clear();
        self.count += 1;
        if self.count.is_multiple_of(256) {
            stop.check()?;
        }
        if self.is_binary { self.next_binary(literals) } else { self.next_text(literals) }
    }

    fn next_text(&mut self, literals: &mut Vec<i32>) -> Result<Option<Line>, Error> {
        let mut line = Line::Clause;
        loop {
            let rest = self.text[self.used..].trim_ascii_start();
            let word = &rest[..rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len())];
            self.used = self.text.len() - rest.len() + word.len();
            let is_first = literals.is_empty() && line == Line::Clause;
            match word {
                b"" => match self.read_line()? {
                    true => {}
                    false if is_first => return Ok(None),
                    false => return Err(self.truncated()),
                },
                b"0" => return Ok(Some(line)),
                b"d" if is_first => line = Line::Deletion,
                _ => {
                    let number = str::from_utf8(word).ok().and_then(|word| word.parse::<i32>().ok());
                    let literal = number.filter(|&number| number != 0 && number != i32::MIN);
                    literals.push(literal.ok_or_else(|| self.malformed())?);
                }
            }
        }
    }

    /// Returns false at the end of the file. A last line without a line break was cut short.
    fn read_line(&mut self) -> Result<bool, Error> {
        self.text.clear();
        self.used = 0;
        if self.input.read_until(b'\n', &mut self.text)? == 0 {
            return Ok(false);
        } else if !self.text.ends_with(b"\n") {
            return Err(self.truncated());
        }
        if matches!(self.text[0], b'c' | b'p') {
            self.text.clear();
        }
        Ok(true)
    }

    /// A literal v is the number 2v, and its negation 2v + 1, in groups of seven bits, lowest first.
    fn next_binary(&mut self, literals: &mut Vec<i32>) -> Result<Option<Line>, Error> {
        let line = match self.byte()? {
            None => return Ok(None),
            Some(b'a') => Line::Clause,
            Some(b'd') => Line::Deletion,
            Some(_) => return Err(self.malformed()),
        };
        let (mut number, mut shift) = (0u64, 0);
        loop {
            let byte = self.byte()?.ok_or_else(|| self.truncated())?;
            number |= u64::from(byte & 0x7f) << shift;
            shift += 7;
            if byte >= 0x80 && shift < 35 {
                continue;
            }
            match i32::try_from(number / 2) {
                _ if byte >= 0x80 => return Err(self.malformed()),
                _ if number == 0 => return Ok(Some(line)),
                Ok(0) | Err(_) => return Err(self.malformed()),
                Ok(variable) => literals.push(if number % 2 == 0 { variable } else { -variable }),
            }
            (number, shift) = (0, 0);
        }
    }

    fn byte(&mut self) -> Result<Option<u8>, Error> {
        let byte = self.input.fill_buf()?.first().copied();
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    fn truncated(&self) -> Error {
        Error::Failed(format!("the {} is truncated: it ends inside clause {}", self.name, self.count))
    }

    fn malformed(&self) -> Error {
        Error::Failed(format!("clause {} of the {} is malformed", self.count, self.name))
    }
}

/// The format that the start of a proof shows, if that is not DRAT. FRAT marks each original clause by `o`, and
/// in text each lemma by `a`. Text LRAT starts a deletion with a number.
fn other_format(start: &[u8]) -> Option<&'static str> {
    let first = start.split(|&byte| byte == b'\n').find(|line| !line.starts_with(b"c"))?;
    let words: Vec<&[u8]> = first.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
    let is_text = !start.contains(&0);
    match words[..] {
        [b"pseudo-Boolean", ..] => Some("of VeriPB"),
        [[b'o', ..], ..] => Some("FRAT"),
        [b"a", _, ..] if is_text => Some("FRAT"),
        [[b'1'..=b'9', ..], b"d", ..] if is_text => Some("LRAT"),
        _ => None,
    }
}
