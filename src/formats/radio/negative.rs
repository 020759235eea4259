//! Negative certificates: claims that states are unsolvable, without reasons. `level.rs` reads version 2.

use qgt_engine::proof::Question;

use super::scanner::Scanner;
use super::{level, parse_line, records};
use crate::error::Result;
use crate::formats::text::Text;

/// The first record, up to its version.
pub(super) const HEADER_STEM: &str = "radio-negative-certificate";

/// A `root`, `fact` or `claim` line. It says that the answer to its question is no.
pub struct Denial {
    /// Its number in the file.
    pub line: usize,
    /// What it says cannot be done.
    pub question: Question,
    /// Whether it is a `fact` of version 2, which repeats a claim of the level below.
    pub is_support: bool,
}

/// The claims in file order. There is at least one.
pub fn read(text: &Text) -> Result<Vec<Denial>> {
    let mut records = records(text).filter(|(_, line)| !Scanner::new(line).eat("meta")).peekable();
    let (claims, words) = match records.peek() {
        Some((_, header)) if Scanner::new(header).eat(level::HEADER_STEM) => {
            (level::read(text, records)?, "`claim`")
        }
        _ => (read_version_1(text, records)?, "`root` or `fact`"),
    };
    if claims.iter().all(|claim| claim.is_support) {
        return Err(text.refusal(format!("there is no {words} line")));
    }
    Ok(claims)
}

fn read_version_1<'a>(
    text: &Text,
    mut records: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Vec<Denial>> {
    if let Some(header) = records.next() {
        parse_line(text, header, |scanner| scanner.expect(&format!("{HEADER_STEM}-v1")))?;
    }
    let claims = records.map(|record| {
        parse_line(text, record, |scanner| {
            if !scanner.eat("root") && !scanner.eat("fact") {
                return Err(scanner.expected("`root`, `fact` or `meta`"));
            }
            let budget = scanner.budget()?;
            let question = Question::new(scanner.named_state()?.subject().clone(), budget);
            Ok(Denial { line: record.0, question, is_support: false })
        })
    });
    claims.collect()
}
