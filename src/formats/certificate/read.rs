//! From records to typed steps. What is read is well formed, so that other code can index with it:
//! citations point backwards, and a test fits its subject.

use std::io::{BufRead, Read};
use std::str::{FromStr, SplitAsciiWhitespace};

use qgt_engine::model::{Budget, Part, Pick};
use qgt_engine::proof::{
    Certificate, Conclusion, GoodTests, Hint, Limits, Mix, Recipe, Refutation, Step, StepId, Strategy,
    Subject, Test,
};
use qgt_engine::search::MAX_SEARCHED_PARTS;

use super::repeats::Postponed;
use super::{Claim, HEADER};
use crate::formats::notation::{MAX_WRITTEN_BUDGET, MAX_WRITTEN_PARTS, MAX_WRITTEN_SHORE};
use crate::formats::unpack::unpack;
use crate::formats::words::excerpt;

pub const MAX_LINE_BYTES: u64 = 64 << 20;
const MAX_FILE_BYTES: u64 = 8 << 30;

pub(super) type Parsed<T> = Result<T, String>;

/// Parses a file's bytes, plain or compressed. The error names the place and the cause.
/// Unused steps with very many repeated parts may be replaced by trivial ones; see `repeats`.
pub fn read(bytes: &[u8]) -> Parsed<Certificate> {
    let (mut certificate, mut postponed) = (Certificate::default(), Postponed::default());
    for_each_record(bytes, |text, earlier_records| {
        let earlier_steps = certificate.steps.len();
        let stand_in = postponed.stand_in(text, earlier_steps);
        Record::new(stand_in.as_deref().unwrap_or(text), earlier_steps)
            .add_to(&mut certificate, earlier_records)
    })?;
    postponed.restore(&mut certificate, parse_step)?;
    Ok(certificate)
}

/// Calls `visit` on each record after the header, with the number of those before it. It returns whether
/// that is the `end` record.
pub(super) fn for_each_record(bytes: &[u8], mut visit: impl FnMut(&str, u64) -> Parsed<bool>) -> Parsed<()> {
    let mut reader = unpack(bytes).map_err(|error| format!("line 1: {error}"))?.bytes.take(MAX_FILE_BYTES);
    let (mut line, mut number, mut records, mut ended) = (String::new(), 0u64, 0u64, false);
    loop {
        line.clear();
        number += 1;
        let at = |cause: String| format!("line {number}: {cause}");
        let length = reader.by_ref().take(MAX_LINE_BYTES + 2).read_line(&mut line);
        match length.map_err(|error| at(error.to_string()))? as u64 {
            0 if ended => return Ok(()),
            0 => return Err(at("the file ends before its `end` record".into())),
            length if length > MAX_LINE_BYTES + 1 => return Err(at("the line is too long".into())),
            _ => {}
        }
        let text = line.trim_start_matches('\u{feff}').trim_ascii();
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        if records == 0 {
            if !matches!(Vec::from_iter(text.split_ascii_whitespace())[..], [HEADER, "1" | "2" | "3"]) {
                return Err(at(format!("expected `{HEADER} 1`, or version 2 or 3")));
            }
        } else if ended {
            return Err(at("a record follows `end`".into()));
        } else {
            ended = visit(text, records - 1).map_err(at)?;
        }
        records += 1;
    }
}

/// Parses the record of the step that has `earlier` steps before it.
pub fn parse_step(line: &str, earlier: usize) -> Parsed<Step> {
    let mut record = Record::new(line, earlier);
    let number = record.token()?;
    let step = record.step(number)?;
    record.finish().map(|()| step)
}

/// Parses a statement as a step writes it, such as `no 5 12:11`.
pub fn parse_claim(text: &str) -> Parsed<Claim> {
    let mut record = Record::new(text, 0);
    let solvable = match record.token()? {
        "yes" => true,
        "no" => false,
        kind => return Err(unexpected("`yes` or `no`", kind)),
    };
    let claim = Claim { solvable, budget: record.budget()?, subject: subject(record.token()?)? };
    record.finish().map(|()| claim)
}

struct Record<'a> {
    tokens: SplitAsciiWhitespace<'a>,
    earlier: usize,
}

impl<'a> Record<'a> {
    fn new(line: &'a str, earlier: usize) -> Self {
        Record { tokens: line.split_ascii_whitespace(), earlier }
    }

    /// Returns whether this is the `end` record.
    fn add_to(&mut self, certificate: &mut Certificate, records: u64) -> Parsed<bool> {
        let keyword = self.token()?;
        match keyword {
            "end" if number::<u64>(self.token()?)? == records => {}
            "end" => return Err(format!("the file has {records} records, and `end` counts otherwise")),
            "names" => certificate.names = self.tokens.by_ref().map(unescaped).collect::<Parsed<_>>()?,
            "limits" => {
                let limits =
                    Limits { level: self.budget()?, before: self.earlier, cites: self.rest(Self::id)? };
                certificate.limits.push(limits);
            }
            "claim" => certificate.conclusions.push(Conclusion::Claim(self.next_id()?)),
            "frontier" => certificate.conclusions.push(Conclusion::Frontier {
                budget: self.budget()?,
                first: number(self.token()?)?,
                last: Some(self.token()?).filter(|&last| last != "all").map(number).transpose()?,
                cites: self.rest(Self::id)?,
            }),
            "threshold" => certificate
                .conclusions
                .push(Conclusion::Threshold { budget: self.budget()?, cites: self.rest(Self::id)? }),
            "good" => certificate.conclusions.push(Conclusion::Good(self.good_tests()?)),
            id => certificate.steps.push(self.step(id)?),
        }
        self.finish().map(|()| keyword == "end")
    }

    fn good_tests(&mut self) -> Parsed<GoodTests> {
        let (budget, written) = (self.budget()?, self.token()?);
        let subject = subject(written)?;
        if matches!(&subject, Subject::Parts(parts) if parts.len() > MAX_SEARCHED_PARTS) {
            return Err(unexpected(&format!("at most {MAX_SEARCHED_PARTS} parts"), written));
        }
        let mut leaders = Vec::new();
        for _ in 0..number::<u32>(self.token()?)? {
            let leader = test(self.token()?, &subject)?;
            leaders.push((leader, [self.next_id()?, self.next_id()?, self.next_id()?]));
        }
        let hints = match subject {
            Subject::Clique(_) => self.rest(|record, id| record.id(id).map(Hint::Refuted))?,
            _ => self.rest(Self::hint)?,
        };
        Ok(GoodTests { budget, subject, leaders, hints })
    }

    fn step(&mut self, id: &str) -> Parsed<Step> {
        if number(id) != Ok(self.earlier + 1) {
            return Err(unexpected(&format!("step {}", self.earlier + 1), id));
        }
        let (kind, budget) = (self.token()?, self.budget()?);
        match kind {
            "yes" => {
                let subject = subject(self.token()?)?;
                Ok(Step::Solvable { budget, by: self.strategy(&subject)?, subject })
            }
            "no" => Ok(Step::Unsolvable { budget, subject: subject(self.token()?)?, by: self.refutation()? }),
            "price" => Ok(Step::Price { level: budget, recipe: self.recipe()? }),
            _ => Err(unexpected("`yes`, `no` or `price`", kind)),
        }
    }

    fn strategy(&mut self, subject: &Subject) -> Parsed<Strategy> {
        Ok(match self.token()? {
            "given" => Strategy::Given,
            "edge" => Strategy::Edge,
            "within" => Strategy::Within(self.next_id()?),
            "test" => Strategy::Test {
                test: test(self.token()?, subject)?,
                children: [self.next_id()?, self.next_id()?, self.next_id()?],
            },
            "slots" => Strategy::Slots(list(self.token()?, ',', number)?),
            "blocks" => Strategy::Blocks { outer: self.next_id()?, inner: self.next_id()? },
            "map" => Strategy::Map { onto: self.next_id()?, vertices: list(self.token()?, ',', size)? },
            rule => return Err(unexpected("a rule for `yes`", rule)),
        })
    }

    fn refutation(&mut self) -> Parsed<Refutation> {
        Ok(match self.token()? {
            "given" => Refutation::Given,
            "mass" => Refutation::Mass,
            "stars" => Refutation::Stars,
            "price" => Refutation::Price(self.next_id()?),
            "contains" => Refutation::Contains(self.next_id()?),
            "cuts" => Refutation::Cuts(self.rest(Self::hint)?),
            "induction" => Refutation::Induction(self.rest(Self::id)?),
            "subsets" => Refutation::Subsets(self.rest(Self::id)?),
            "map" => Refutation::Map { from: self.next_id()?, vertices: list(self.token()?, ',', size)? },
            rule => return Err(unexpected("a rule for `no`", rule)),
        })
    }

    fn recipe(&mut self) -> Parsed<Recipe> {
        Ok(match self.token()? {
            "stars" => Recipe::Stars(number(self.token()?)?),
            "table" => Recipe::Table(list(self.token()?, ',', |entry| {
                let (shores, price) = halves(entry, '=')?;
                Ok((part(shores)?, number(price)?))
            })?),
            "split" => {
                let (pure, mixed) = (self.token()?, self.token()?);
                Recipe::Split { pure: self.mix(pure)?, mixed: self.mix(mixed)? }
            }
            rule => return Err(unexpected("a rule for `price`", rule)),
        })
    }

    fn hint(&self, token: &str) -> Parsed<Hint> {
        match token.split_at_checked(1) {
            Some(("s", id)) => self.id(id).map(Hint::Split),
            Some(("m", id)) => self.id(id).map(Hint::Mixed),
            Some(("p", id)) => self.id(id).map(Hint::Pure),
            Some(("n", id)) => self.id(id).map(Hint::Refuted),
            _ => {
                let (zero, rest) = halves(token, '/')?;
                let (one, two) = halves(rest, '/')?;
                Ok(Hint::Inequality(Box::new([self.mix(zero)?, self.mix(one)?, self.mix(two)?])))
            }
        }
    }

    fn mix(&self, token: &str) -> Parsed<Mix> {
        list(token, '+', |term| {
            let (weight, id) = halves(term, '*')?;
            Ok((number(weight)?, self.id(id)?))
        })
    }

    fn id(&self, token: &str) -> Parsed<StepId> {
        match number::<u32>(token)? {
            id if (1..=self.earlier).contains(&(id as usize)) => Ok(StepId(id - 1)),
            _ => Err(unexpected("an earlier step", token)),
        }
    }

    fn next_id(&mut self) -> Parsed<StepId> {
        self.token().and_then(|token| self.id(token))
    }

    fn budget(&mut self) -> Parsed<Budget> {
        at_most(self.token()?, MAX_WRITTEN_BUDGET)
    }

    fn rest<T>(&mut self, item: impl Fn(&Self, &str) -> Parsed<T>) -> Parsed<Vec<T>> {
        let tokens = std::mem::replace(&mut self.tokens, "".split_ascii_whitespace());
        tokens.map(|token| item(self, token)).collect()
    }

    fn token(&mut self) -> Parsed<&'a str> {
        self.tokens.next().ok_or_else(|| "the record ends early".to_owned())
    }

    fn finish(&mut self) -> Parsed<()> {
        self.tokens.next().map_or(Ok(()), |token| Err(unexpected("the end of the record", token)))
    }
}

fn subject(token: &str) -> Parsed<Subject> {
    if let Some(items) = token.strip_prefix('K') {
        return size(items).map(Subject::Clique);
    }
    if let Some(edges) = token.strip_prefix('G') {
        let edge = |edge| match pair(edge, '-')? {
            (u, v) if u < v => Ok((u, v)),
            _ => Err(unexpected("an edge u-v with u < v", edge)),
        };
        return edges.split_terminator(',').map(edge).collect::<Parsed<_>>().map(Subject::Graph);
    }
    let mut parts = Vec::new();
    for run in list(token, ',', Ok)? {
        let (shores, count) = run.split_once('^').unwrap_or((run, "1"));
        let count = at_most(count, (MAX_WRITTEN_PARTS - parts.len()) as u32)?;
        parts.extend(std::iter::repeat_n(part(shores)?, count as usize));
    }
    Ok(Subject::Parts(parts))
}

fn test(token: &str, subject: &Subject) -> Parsed<Test> {
    match subject {
        Subject::Clique(items) => at_most(token, *items).map(Test::Items),
        Subject::Graph(_) => list(token, ',', size).map(Test::Vertices),
        Subject::Parts(parts) => {
            let cut = list(token, ',', |pick| pair(pick, ':').map(|(a, b)| Pick { a, b }))?;
            let fits = |(pick, part): (&Pick, &Part)| pick.a <= part.n && pick.b <= part.m;
            if cut.len() != parts.len() || !cut.iter().zip(parts).all(fits) {
                return Err(unexpected("a cut of the subject", token));
            }
            Ok(Test::Cut(cut))
        }
    }
}

fn part(token: &str) -> Parsed<Part> {
    let (n, m) = pair(token, ':')?;
    Part::new(n, m).filter(|_| n >= m).ok_or_else(|| unexpected("a part n:m with n >= m >= 1", token))
}

fn pair(token: &str, separator: char) -> Parsed<(u32, u32)> {
    let (left, right) = halves(token, separator)?;
    Ok((size(left)?, size(right)?))
}

fn halves(token: &str, separator: char) -> Parsed<(&str, &str)> {
    token.split_once(separator).ok_or_else(|| unexpected(&format!("`{separator}`"), token))
}

fn list<'a, T>(token: &'a str, separator: char, item: impl Fn(&'a str) -> Parsed<T>) -> Parsed<Vec<T>> {
    if token == "-" { Ok(Vec::new()) } else { token.split(separator).map(item).collect() }
}

fn size(token: &str) -> Parsed<u32> {
    at_most(token, MAX_WRITTEN_SHORE)
}

fn at_most(token: &str, most: u32) -> Parsed<u32> {
    let value = number(token)?;
    if value <= most { Ok(value) } else { Err(unexpected(&format!("at most {most}"), token)) }
}

fn number<T: FromStr>(token: &str) -> Parsed<T> {
    token.parse().ok().filter(|_| !token.starts_with('+')).ok_or_else(|| unexpected("a number", token))
}

fn unescaped(token: &str) -> Parsed<String> {
    let mut pieces = token.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let byte = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.ok_or_else(|| unexpected("two hex digits after `%`", token))?);
        bytes.extend(piece[2..].bytes());
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn unexpected(wanted: &str, found: &str) -> String {
    format!("expected {wanted}, found `{}`", excerpt(found))
}
